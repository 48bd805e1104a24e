//! The ways in which a treebank might spell a lemma: capitals, marked letters and markers.
//! The numbers of their features are part of the model format.

use super::candidates::LemmaSource;
use super::{LemmaCandidates, Ranking};
use crate::base::orthography::{Capitals, is_capital, lower, upper};
use crate::base::tag::TagId;
use crate::lexicon::{Attestation, Lexicon, WordType, count_bucket, share_bucket, word_key};
use crate::store::Key;

/// Appends a lemma with capitals where the form has them.
fn push_like_form(lemma: &str, word: &WordType, out: &mut String) {
    // An inflected first half may differ in length from its lemma, so halves are matched one by one.
    let mut halves = word.clean.split('-');
    for half in lemma.split_inclusive('-') {
        let mut capitals = halves.next().unwrap_or_default().chars().map(is_capital);
        let all = word.shape.capitals == Capitals::All;
        out.extend(half.chars().map(|letter| {
            if capitals.next().unwrap_or(all) {
                upper(letter)
            } else {
                lower(letter)
            }
        }));
    }
}

impl LemmaCandidates {
    /// Fills `spellings` with at least one spelling of the `winner`.
    pub fn spell(
        &mut self,
        lexicon: &Lexicon,
        word: &WordType,
        tag: TagId,
        winner: usize,
        spellings: &mut Ranking,
    ) {
        spellings.clear();
        let (corpus, upos) = (&lexicon.corpus, lexicon.tags.upos_key(tag));
        let case = word.shape.capitals as u64 * 2 + u64::from(word.starts);
        let marks = u64::from(lexicon.orthography().has_marks(&word.lower));
        for (_, range, source) in self
            .spellings
            .iter()
            .filter(|spelling| spelling.0 == winner)
        {
            let (text, known) = (&self.text[range.clone()], spellings.len());
            let choice = spellings.add(text, 0.0);
            match *source {
                LemmaSource::Corpus { likeness, count } => {
                    spellings.raise(
                        choice,
                        if likeness > 0 && choice >= known {
                            1.0
                        } else {
                            0.0
                        },
                    );
                    spellings.mark(
                        choice,
                        [20, likeness, count_bucket(count, 4).into(), case.min(2)],
                    );
                }
                LemmaSource::Dictionary => {
                    spellings.mark(choice, [21, Capitals::of(text) as u64, case])
                }
                LemmaSource::Guess => {}
            }
        }
        let known = corpus.lemmas.get(word_key(self.choices.text(winner)));
        let total: f32 = known.iter().map(|known| known.count as f32).sum();
        for known in known {
            let text = if known.lemma == Attestation::BARE {
                self.choices.text(winner)
            } else {
                corpus.spellings.get(known.lemma as usize)
            };
            if !text.is_empty() {
                let (same, share) = (
                    lexicon.tags.upos_key(known.tag) == upos,
                    known.count as f32 / total,
                );
                let choice = spellings.add(text, 0.0);
                spellings.raise(choice, if same { share } else { 0.0 });
                spellings.mark(
                    choice,
                    [
                        22,
                        same.into(),
                        share_bucket(share, 4).into(),
                        count_bucket(known.count, 4).into(),
                    ],
                );
                spellings.mark(
                    choice,
                    [23, same.into(), case, marks, Capitals::of(text) as u64],
                );
            }
        }
        // Where every source spells a common word alike and plainly, a sentence's capital is no reason to doubt them.
        let is_vouched = self
            .spellings
            .iter()
            .any(|spelling| spelling.0 == winner && spelling.2 != LemmaSource::Guess);
        if spellings.len() == 1
            && (word.shape.capitals == Capitals::None || (word.starts && is_vouched))
            && lexicon.orthography().is_bare(spellings.text(0))
            && lexicon.spells_plainly(tag)
        {
            return;
        }
        self.vary(lexicon, word, tag, spellings);
        if spellings.len() > 1 {
            (0..spellings.len())
                .for_each(|choice| self.describe_spelling(lexicon, word, tag, choice, spellings));
        }
    }

    fn vary(&mut self, lexicon: &Lexicon, word: &WordType, tag: TagId, spellings: &mut Ranking) {
        let (facts, upos) = (&lexicon.corpus.facts, &lexicon.tags[tag].upos);
        let text = &mut self.scratch[0];
        let mut vary = |change: &dyn Fn(&str, &mut String)| {
            for choice in 0..spellings.len() {
                text.clear();
                change(spellings.text(choice), text);
                if !text.is_empty() {
                    spellings.add(text, 0.0);
                }
            }
        };
        let orthography = lexicon.orthography();
        vary(&|lemma, out| {
            if orthography.has_marks(lemma) {
                out.extend(lemma.chars().map(|letter| orthography.unmarked(letter)));
            }
        });
        for (marker, _) in facts.markers.iter().filter(|marker| marker.1 == *upos) {
            vary(&|lemma, out| out.extend([facts.plain(lemma), marker]));
        }
        vary(&|lemma, out| {
            if lemma.chars().any(is_capital) {
                out.extend(lemma.chars().map(lower));
            }
        });
        if word.shape.capitals != Capitals::None || upos == "PROPN" {
            vary(&|lemma, out| {
                out.extend(lemma.char_indices().map(|(at, letter)| {
                    if at == 0 {
                        upper(letter)
                    } else {
                        lower(letter)
                    }
                }))
            });
            vary(&|lemma, out| push_like_form(lemma, word, out));
        }
    }

    fn describe_spelling(
        &mut self,
        lexicon: &Lexicon,
        word: &WordType,
        tag: TagId,
        choice: usize,
        spellings: &mut Ranking,
    ) {
        let (text, upos) = (spellings.text(choice), lexicon.tags.upos_key(tag));
        let case = word.shape.capitals as u64 * 2 + u64::from(word.starts);
        let like_form = &mut self.scratch[0];
        like_form.clear();
        push_like_form(text, word, like_form);
        let is_like_form = like_form == text;
        let capitals = Capitals::of(text) as u64 * 2 + u64::from(is_like_form);
        let marks =
            [text, &word.lower].map(|text| u64::from(lexicon.orthography().has_marks(text)));
        let plain = lexicon.corpus.facts.plain(text);
        let marker = (plain.len() < text.len()).then(|| {
            let letters = |key: Key, letter: char| key.number(lower(letter).into());
            let start = Key::new(0).text(&text[plain.len()..]);
            [
                start,
                plain.chars().take(3).fold(start.number(1), letters),
                plain.chars().rev().take(4).fold(start, letters),
            ]
        });
        let is_name = lexicon.tags[tag].upos == "PROPN";
        let is_expected = if is_name {
            is_like_form
        } else {
            Capitals::of(text) == Capitals::None
        };
        spellings.raise(
            choice,
            f32::from(u8::from(is_expected)) * if is_name { 2.5 } else { 0.5 }
                - f32::from(u8::from(marker.is_some())) * 0.4,
        );
        spellings.mark(choice, [24, capitals, case, upos]);
        spellings.mark(choice, [25, capitals, case.min(2), tag.0.into()]);
        spellings.mark(
            choice,
            [
                26,
                capitals,
                case,
                word.shape.outline,
                word.shape.letters.min(5) as u64,
            ],
        );
        spellings.mark(
            choice,
            [
                27,
                capitals,
                case,
                word.is_in_dictionary().into(),
                is_name.into(),
            ],
        );
        spellings.mark(choice, [28, marks[0], marks[1]]);
        spellings.mark(choice, [29, marks[0], marks[1], upos]);
        if let Some(keys) = marker {
            keys.into_iter()
                .for_each(|key| spellings.mark(choice, [30, key.0]));
            spellings.mark(choice, [31, keys[0].0, tag.0.into()]);
        }
    }
}
