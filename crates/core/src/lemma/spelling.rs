//! The ways in which a treebank might spell a lemma: capitals, marked letters and markers.
//!
//! As with the lemma candidates, the priors decide wherever training has seen no examples. They are
//! part of the model format.

use super::candidates::{LemmaCandidates, LemmaSource, Likeness};
use super::query::LemmaQuery;
use super::ranking::Ranking;
use crate::base::orthography::{Capitals, is_capital, lower};
use crate::lexicon::{Attestation, count_bucket, share_bucket, word_key};
use crate::store::Key;
use crate::store::format::LemmaTemplate;

/// The prior of a name that is capitalized like its form.
const NAME_PRIOR: f32 = 2.5;
/// The prior of a lower-case spelling for any other word.
const LOWER_CASE_PRIOR: f32 = 0.5;
/// The prior of an acronym that is spelled as in the dictionary, in a tied model.
const ACRONYM_PRIOR: f32 = 3.0;
const MARKER_PENALTY: f32 = 0.4;

/// The spellings of one lemma. The buffers are reused from word to word.
#[derive(Clone, Default)]
pub struct Spellings {
    pub ranking: Ranking,
    buffer: String,
}

impl Spellings {
    /// Finds at least one spelling of the `winner` among the candidates.
    pub fn gather(&mut self, query: LemmaQuery, candidates: &LemmaCandidates, winner: usize) {
        self.ranking.clear();
        for (text, source) in candidates.spellings(winner) {
            self.add_from_source(query, text, source);
        }
        self.add_from_corpus(query, candidates.ranking.text(winner));
        // If all sources agree on a plain lower-case spelling of a common word, a capital at the
        // start of a sentence is no reason to consider others.
        let is_attested = candidates
            .spellings(winner)
            .any(|(_, source)| source != LemmaSource::Guess);
        if self.ranking.len() == 1
            && (query.word.shape.capitals == Capitals::None || (query.word.starts && is_attested))
            && query.lexicon.orthography().is_bare(self.ranking.text(0))
            && query.is_spelled_plainly()
        {
            return;
        }
        self.add_variants(query);
        if self.ranking.len() > 1 {
            (0..self.ranking.len()).for_each(|spelling| self.describe(query, spelling));
        }
    }

    fn add_from_source(&mut self, query: LemmaQuery, text: &str, source: LemmaSource) {
        let (word, known) = (query.word, self.ranking.len());
        let spelling = self.ranking.add(text, 0.0);
        match source {
            LemmaSource::Corpus { likeness, count } => {
                if likeness != Likeness::OtherUpos && spelling >= known {
                    self.ranking.raise(spelling, 1.0);
                }
                let values = [
                    likeness as u64,
                    count_bucket(count, 4).into(),
                    word.casing().min(2),
                ];
                self.ranking
                    .mark(spelling, LemmaTemplate::SpellingOfForm, values);
            }
            LemmaSource::Dictionary => {
                if query.lexicon.is_tied() && Capitals::of(text) == Capitals::All {
                    self.ranking.raise(spelling, ACRONYM_PRIOR);
                }
                let values = [Capitals::of(text) as u64, word.casing()];
                self.ranking
                    .mark(spelling, LemmaTemplate::SpellingOfDictionary, values);
            }
            LemmaSource::Guess => {}
        }
    }

    /// Adds the spellings that the corpus gave the lemma, with any of its forms.
    fn add_from_corpus(&mut self, query: LemmaQuery, bare: &str) {
        let LemmaQuery { lexicon, word, .. } = query;
        let has_marks = lexicon.orthography().has_marks(&word.lower);
        let uses = lexicon.corpus.lemmas.get(word_key(bare));
        let spelled = uses
            .iter()
            .filter(|seen| seen.lemma != Attestation::NO_LEMMA);
        let total: f32 = spelled.map(|seen| seen.count as f32).sum();
        for seen in uses {
            let text = match seen.lemma {
                Attestation::BARE => bare,
                row => lexicon.corpus.spellings.get(row as usize),
            };
            if text.is_empty() {
                continue;
            }
            let same_upos = lexicon.tags.upos_key(seen.tag) == query.upos_key();
            let share = seen.count as f32 / total;
            let spelling = self.ranking.add(text, 0.0);
            if same_upos {
                self.ranking.raise(spelling, share);
            }
            let values = [
                same_upos.into(),
                share_bucket(share, 4).into(),
                count_bucket(seen.count, 4).into(),
            ];
            self.ranking
                .mark(spelling, LemmaTemplate::SpellingShare, values);
            let values = [
                same_upos.into(),
                word.casing(),
                has_marks.into(),
                Capitals::of(text) as u64,
            ];
            self.ranking
                .mark(spelling, LemmaTemplate::SpellingWithShape, values);
        }
    }

    fn add_variants(&mut self, query: LemmaQuery) {
        let orthography = query.lexicon.orthography();
        let writing = &orthography.writing;
        self.vary(|lemma, out| {
            if orthography.has_marks(lemma) {
                out.extend(lemma.chars().map(|letter| orthography.unmarked(letter)));
            }
        });
        for marker in query.markers() {
            self.vary(|lemma, out| out.extend([query.lexicon.corpus.summary.plain(lemma), marker]));
        }
        self.vary(|lemma, out| {
            if lemma.chars().any(is_capital) {
                writing.push_lower(lemma, out);
            }
        });
        if query.word.shape.capitals != Capitals::None || query.is_name() {
            self.vary(|lemma, out| {
                out.extend(lemma.chars().next().map(|first| writing.upper(first)));
                out.extend(writing.lower_chars(lemma).skip(1));
            });
            self.vary(|lemma, out| push_like_form(lemma, query, out));
        }
    }

    /// Applies `change` to each spelling so far, and adds every result that is not empty.
    fn vary(&mut self, change: impl Fn(&str, &mut String)) {
        for spelling in 0..self.ranking.len() {
            self.buffer.clear();
            change(self.ranking.text(spelling), &mut self.buffer);
            if !self.buffer.is_empty() {
                self.ranking.add(&self.buffer, 0.0);
            }
        }
    }

    fn describe(&mut self, query: LemmaQuery, spelling: usize) {
        let LemmaQuery { lexicon, word, tag } = query;
        let (upos, tag, casing) = (query.upos_key(), u64::from(tag.0), word.casing());
        let text = self.ranking.text(spelling);
        self.buffer.clear();
        push_like_form(text, query, &mut self.buffer);
        let is_like_form = self.buffer == text;
        let capitals = Capitals::of(text) as u64 * 2 + u64::from(is_like_form);
        let [lemma_marks, form_marks] =
            [text, &word.lower].map(|text| lexicon.orthography().has_marks(text).into());
        let marker = marker_keys(text, lexicon.corpus.summary.plain(text));
        let prior = match query.is_name() {
            true if is_like_form => NAME_PRIOR,
            false if Capitals::of(text) == Capitals::None => LOWER_CASE_PRIOR,
            _ => 0.0,
        };
        let penalty = if marker.is_some() {
            MARKER_PENALTY
        } else {
            0.0
        };

        let ranking = &mut self.ranking;
        ranking.raise(spelling, prior - penalty);
        ranking.mark(
            spelling,
            LemmaTemplate::CapitalsWithUpos,
            [capitals, casing, upos],
        );
        ranking.mark(
            spelling,
            LemmaTemplate::CapitalsWithTag,
            [capitals, casing.min(2), tag],
        );
        let values = [
            capitals,
            casing,
            word.shape.outline,
            word.shape.letters.min(5) as u64,
        ];
        ranking.mark(spelling, LemmaTemplate::CapitalsWithOutline, values);
        let values = [
            capitals,
            casing,
            word.is_in_dictionary().into(),
            query.is_name().into(),
        ];
        ranking.mark(spelling, LemmaTemplate::CapitalsOfName, values);
        ranking.mark(
            spelling,
            LemmaTemplate::MarkedLetters,
            [lemma_marks, form_marks],
        );
        ranking.mark(
            spelling,
            LemmaTemplate::MarkedLettersWithUpos,
            [lemma_marks, form_marks, upos],
        );
        if let Some(keys) = marker {
            for key in keys {
                ranking.mark(spelling, LemmaTemplate::Marker, [key.0]);
            }
            ranking.mark(spelling, LemmaTemplate::MarkerWithTag, [keys[0].0, tag]);
        }
    }
}

/// If a lemma has a marker, returns three keys: the marker alone, the marker with the lemma's first
/// letters, and the marker with its last letters.
fn marker_keys(lemma: &str, plain: &str) -> Option<[Key; 3]> {
    if plain.len() == lemma.len() {
        return None;
    }
    let marker = Key::of(&lemma[plain.len()..]);
    let letters = plain.chars().map(lower);
    let with_start = marker.number(1).letters(letters.clone().take(3));
    let with_end = marker.letters(letters.rev().take(4));
    Some([marker, with_start, with_end])
}

/// Appends a lemma, with capitals in the positions where the form has them.
fn push_like_form(lemma: &str, query: LemmaQuery, out: &mut String) {
    let (word, writing) = (query.word, &query.lexicon.orthography().writing);
    let is_all_capitals = word.shape.capitals == Capitals::All;
    // An inflected first part may differ in length from its lemma, so parts are matched one by one.
    let mut form_parts = word.clean.split('-');
    for part in lemma.split_inclusive('-') {
        let mut capitals = form_parts
            .next()
            .unwrap_or_default()
            .chars()
            .map(is_capital);
        for (letter, small) in part.chars().zip(writing.lower_chars(part)) {
            let is_capital = capitals.next().unwrap_or(is_all_capitals);
            out.push(if is_capital {
                writing.upper(letter)
            } else {
                small
            });
        }
    }
}
