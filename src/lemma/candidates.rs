//! The candidate lemmas of a word with a tag, and their features.
//!
//! Each source gives its candidates a prior, which orders the sources by trust where training has
//! shown nothing. The learned weights correct the priors, so those are part of the model format.

use std::ops::Range;

use super::query::{LEAST_FIT, LemmaQuery};
use super::ranking::Ranking;
use crate::base::orthography::Capitals;
use crate::dictionary::{Entries, Entry, Match, grammemes};
use crate::lexicon::{Edit, RuleShare, count_bucket, share_bucket, word_key};
use crate::store::Key;
use crate::store::format::LemmaTemplate;

/// The least prior of a lemma that corpus or dictionary gives for this very tag.
const ATTESTED_PRIOR: f32 = 5.0;
/// Of a lemma that the corpus gave the form, by [`Likeness`].
const CORPUS_PRIORS: [f32; 3] = [1.0, 3.5, 6.5];
/// Of a dictionary entry that does not fit the tag.
const MISFIT_PRIOR: f32 = 3.0;
/// The longest suffixes of a word whose edit rules are tried. More trade speed for recall; tuned on
/// dev files and folds.
const MOST_SUFFIXES: u64 = 3;

/// How like the wanted tag the one is with which the corpus showed a lemma.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Likeness {
    OtherUpos = 0,
    SameUpos = 1,
    SameTag = 2,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum LemmaSource {
    Corpus { likeness: Likeness, count: u32 },
    Dictionary,
    Guess,
}

/// A candidate as one source spelled it.
#[derive(Clone)]
struct SourceSpelling {
    candidate: usize,
    text: Range<usize>,
    source: LemmaSource,
}

/// Bare lemmas, in reused memory.
#[derive(Clone, Default)]
pub(crate) struct LemmaCandidates {
    pub ranking: Ranking,
    spellings: Vec<SourceSpelling>,
    spelling_text: String,
    bare: String,
    edited: String,
    entries: Entries,
}

/// How well an entry fits the query's tag, and by which of its dictionary tags.
fn best_fit(query: LemmaQuery, entry: &Entry) -> (f32, u32) {
    let tags = query.lexicon.dictionary_tags(entry).iter();
    let fits = tags.map(|&tag| (query.lexicon.corpus.mapped_probability(tag, query.tag), tag));
    let best = fits.reduce(|best, next| if next.0 > best.0 { next } else { best });
    best.unwrap_or((0.0, u32::MAX))
}

impl LemmaCandidates {
    /// Afterwards there is at least one candidate.
    pub fn gather(&mut self, query: LemmaQuery) {
        self.ranking.clear();
        self.spellings.clear();
        self.spelling_text.clear();
        let word = query.word;
        let fits = word.is_in_dictionary()
            && word
                .entries
                .iter()
                .any(|entry| best_fit(query, entry).0 >= LEAST_FIT);
        self.add_from_corpus(query, fits);
        let is_disputed = self.add_from_dictionary(query, fits);
        if !fits || is_disputed {
            self.add_from_edit_rules(query, fits);
        }
        if !fits {
            self.add(query, &word.lower, LemmaSource::Guess, 0.0);
        }
        if self.ranking.len() > 1 {
            (0..self.ranking.len()).for_each(|candidate| self.describe(query, candidate));
        }
    }

    pub fn is_attested(&self, candidate: usize) -> bool {
        self.ranking.prior(candidate) >= ATTESTED_PRIOR
    }

    /// How each source spelled a candidate.
    pub(super) fn spellings(&self, candidate: usize) -> impl Iterator<Item = (&str, LemmaSource)> {
        let own = self
            .spellings
            .iter()
            .filter(move |spelling| spelling.candidate == candidate);
        own.map(|spelling| (&self.spelling_text[spelling.text.clone()], spelling.source))
    }

    fn add(&mut self, query: LemmaQuery, lemma: &str, source: LemmaSource, prior: f32) -> usize {
        let lexicon = query.lexicon;
        self.bare.clear();
        lexicon
            .corpus
            .summary
            .push_bare(lemma, lexicon.orthography(), &mut self.bare);
        let candidate = self.ranking.add(&self.bare, prior);
        let start = self.spelling_text.len();
        self.spelling_text.push_str(lemma);
        self.spellings.push(SourceSpelling {
            candidate,
            text: start..self.spelling_text.len(),
            source,
        });
        candidate
    }

    fn add_from_corpus(&mut self, query: LemmaQuery, fits: bool) {
        for seen in &query.word.seen {
            let lemma = query.attested_lemma(seen);
            let likeness = if seen.tag == query.tag {
                Likeness::SameTag
            } else if query.lexicon.tags.upos_key(seen.tag) == query.upos_key() {
                Likeness::SameUpos
            } else {
                Likeness::OtherUpos
            };
            if lemma.is_empty() || (fits && likeness == Likeness::OtherUpos) {
                continue;
            }
            let share = seen.count as f32 / query.word.count as f32;
            let source = LemmaSource::Corpus {
                likeness,
                count: seen.count,
            };
            let candidate = self.add(
                query,
                lemma,
                source,
                CORPUS_PRIORS[likeness as usize] + share,
            );
            let values = [
                likeness as u64,
                count_bucket(seen.count, 5).into(),
                share_bucket(share, 4).into(),
            ];
            self.ranking
                .mark(candidate, LemmaTemplate::CorpusCount, values);
        }
    }

    /// Returns whether the treebank often differs from the dictionary over the lemma of such a
    /// word.
    fn add_from_dictionary(&mut self, query: LemmaQuery, fits: bool) -> bool {
        let Some(dictionary) = &query.lexicon.dictionary else {
            return false;
        };
        let (entries, upos) = (&query.word.entries, query.upos_key());
        let mut is_disputed = false;
        for entry in entries.iter() {
            let (fit, tag) = best_fit(query, entry);
            if fit < LEAST_FIT && (fits || entry.by == Match::Ending) {
                continue;
            }
            let (source, prior) = match entry.by {
                Match::Whole if fit >= LEAST_FIT => (LemmaSource::Dictionary, ATTESTED_PRIOR + fit),
                Match::Whole => (LemmaSource::Dictionary, MISFIT_PRIOR),
                Match::Tail | Match::Ending => {
                    (LemmaSource::Guess, 1.0 + 2.0 * f32::sqrt(fit * entry.share))
                }
            };
            let candidate = self.add(query, entries.lemma(entry), source, prior);
            let (ranking, by) = (&mut self.ranking, entry.by as u64);
            let values = [
                by,
                share_bucket(fit, 7).into(),
                share_bucket(entry.share, 4).into(),
            ];
            ranking.mark(candidate, LemmaTemplate::DictionaryFit, values);
            if entries.iter().len() > 1 || !fits {
                let class = grammemes(dictionary.tag(tag)).next().unwrap_or_default();
                ranking.mark(
                    candidate,
                    LemmaTemplate::DictionaryClass,
                    [by, Key::new(upos).text(class).0],
                );
            }
            ranking.mark(
                candidate,
                LemmaTemplate::DictionaryTag,
                [by, tag.into(), upos],
            );
            ranking.mark(
                candidate,
                LemmaTemplate::DictionaryRarity,
                [by, dictionary.rarity(tag).into()],
            );
            is_disputed |= query.lexicon.corpus.edits.is_disputed(upos, tag);
        }
        is_disputed
    }

    /// Tries the rules of words with the same tag, then backs off to those with the same UPOS.
    /// Where the dictionary `fits`, a rule may only pick another form of the same lexeme.
    fn add_from_edit_rules(&mut self, query: LemmaQuery, fits: bool) {
        let (edits, orthography) = (&query.lexicon.corpus.edits, query.lexicon.orthography());
        let mut lemma = std::mem::take(&mut self.edited);
        for (back_off, class) in (0..).zip([query.tag.0.into(), query.upos_key()]) {
            let suffixes = edits.longest_suffixes(class, &query.word.lower, orthography);
            for (rank, (length, rules)) in (0..MOST_SUFFIXES).zip(suffixes) {
                for &RuleShare { rule, share } in rules {
                    let edit = Edit::decode(edits.rules.get(rule as usize));
                    let applies = edit
                        .is_some_and(|edit| edit.apply(&query.word.lower, orthography, &mut lemma));
                    if !applies || (fits && !self.is_of_lexeme(query, &lemma)) {
                        continue;
                    }
                    let trust = 2.0 - 0.4 * rank as f32 - 0.6 * back_off as f32;
                    let known = self.ranking.len();
                    let candidate = self.add(
                        query,
                        &lemma,
                        LemmaSource::Guess,
                        trust * (0.5 + 0.5 * share),
                    );
                    let values = [back_off, rank, share_bucket(share, 5).into(), fits.into()];
                    self.ranking
                        .mark(candidate, LemmaTemplate::RuleShare, values);
                    let values = [back_off, length as u64, u64::from(share > 0.5)];
                    self.ranking
                        .mark(candidate, LemmaTemplate::RuleSuffixLength, values);
                    if candidate >= known {
                        self.ranking.mark(
                            candidate,
                            LemmaTemplate::RuleIdentity,
                            [rule.into(), query.upos_key()],
                        );
                    }
                }
            }
        }
        self.edited = lemma;
    }

    fn is_of_lexeme(&mut self, query: LemmaQuery, form: &str) -> bool {
        let dictionary = query.lexicon.dictionary.as_ref();
        dictionary.is_some_and(|dictionary| {
            dictionary.share_lexeme(&query.word.entries, form, &mut self.entries)
        })
    }

    /// Adds the features that do not depend on a candidate's source.
    fn describe(&mut self, query: LemmaQuery, candidate: usize) {
        let LemmaQuery { lexicon, word, tag } = query;
        let (upos, tag) = (query.upos_key(), u64::from(tag.0));
        let lemma = self.ranking.text(candidate);
        let key = word_key(lemma);
        let (mut with_upos, mut with_others) = (0_u32, 0_u32);
        for seen in lexicon.corpus.lemmas.get(key) {
            let count = if lexicon.tags.upos_key(seen.tag) == upos {
                &mut with_upos
            } else {
                &mut with_others
            };
            *count = count.saturating_add(seen.count);
        }
        let unmarked_form = word
            .lower
            .chars()
            .map(|letter| lexicon.orthography().unmarked(letter));
        let is_unchanged = u64::from(unmarked_form.eq(lemma.chars()));
        let suffixes =
            [1, 2, 3, 4].map(|length| Key::PLAIN.letters(lemma.chars().rev().take(length)).0);
        let mut is_listed = 0;
        if let Some(dictionary) = lexicon
            .dictionary
            .as_ref()
            .filter(|_| !word.is_in_dictionary())
        {
            dictionary.look_up(lemma, &mut self.entries);
            is_listed = u64::from(self.entries.found_by().is_some());
        }
        let has_capitals = u64::from(word.shape.capitals != Capitals::None);

        let ranking = &mut self.ranking;
        let values = [
            count_bucket(with_upos, 7).into(),
            count_bucket(with_others, 2).into(),
            word.is_in_dictionary().into(),
        ];
        ranking.mark(candidate, LemmaTemplate::LemmaFrequency, values);
        let values = [
            upos,
            is_unchanged,
            word.shape.capitals as u64,
            word.shape.outline,
        ];
        ranking.mark(candidate, LemmaTemplate::UnchangedWithShape, values);
        ranking.mark(
            candidate,
            LemmaTemplate::UnchangedWithTag,
            [tag, is_unchanged],
        );
        let values = [is_listed, has_capitals, is_unchanged];
        ranking.mark(candidate, LemmaTemplate::LemmaInDictionary, values);
        let values = [upos, u64::from(with_upos > 0), has_capitals];
        ranking.mark(candidate, LemmaTemplate::SeenWithUpos, values);
        if with_upos > 1 {
            ranking.mark(candidate, LemmaTemplate::LemmaIdentity, [key.0]);
        }
        for suffix in suffixes {
            ranking.mark(candidate, LemmaTemplate::LemmaSuffix, [upos, suffix]);
        }
        ranking.mark(
            candidate,
            LemmaTemplate::LastLetterWithTag,
            [tag, suffixes[0]],
        );
    }
}
