//! The lemmas on offer for a word with a tag. The numbers of their features are part of the model format.

use std::ops::Range;

use super::Ranking;
use crate::base::orthography::Capitals;
use crate::base::tag::TagId;
use crate::dictionary::{Entries, Entry, Match, grammemes};
use crate::lexicon::{Edit, Edits, Lexicon, WordType, count_bucket, share_bucket, word_key};
use crate::store::Key;

/// The least affinity at which a dictionary entry counts as fitting a tag.
pub(super) const FITS: f32 = 0.002;
/// The least prior of a lemma that corpus or dictionary gives for this very tag.
const ATTESTED: f32 = 5.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum LemmaSource {
    /// With this form, and with the same tag (2), the same UPOS (1) or neither (0).
    Corpus {
        likeness: u64,
        count: u32,
    },
    Dictionary,
    Guess,
}

/// Bare lemmas, and the spellings in which they were offered.
#[derive(Clone, Default)]
pub(crate) struct LemmaCandidates {
    pub choices: Ranking,
    pub(super) spellings: Vec<(usize, Range<usize>, LemmaSource)>,
    pub(super) text: String,
    pub(super) scratch: [String; 2],
    entries: Entries,
}

fn fit(lexicon: &Lexicon, entry: &Entry, tag: TagId) -> (f32, u32) {
    let tags = lexicon
        .dictionary
        .as_ref()
        .map_or(&[][..], |dictionary| dictionary.tags(entry.cell));
    let fits = tags
        .iter()
        .map(|&own| (lexicon.corpus.affinity(own, tag), own));
    fits.reduce(|best, next| if next.0 > best.0 { next } else { best })
        .unwrap_or((0.0, u32::MAX))
}

impl LemmaCandidates {
    /// Afterwards there is at least one choice.
    pub fn gather(&mut self, lexicon: &Lexicon, word: &WordType, tag: TagId) {
        self.choices.clear();
        self.spellings.clear();
        self.text.clear();
        let fits = word.is_in_dictionary()
            && word
                .entries
                .iter()
                .any(|entry| fit(lexicon, entry, tag).0 >= FITS);
        self.offer_corpus(lexicon, word, tag, fits);
        let disputed = self.offer_dictionary(lexicon, word, tag, fits);
        if !fits || disputed {
            self.offer_edits(lexicon, word, tag, fits);
        }
        if !fits {
            self.offer(lexicon, &word.lower, LemmaSource::Guess, 0.0);
        }
        if self.choices.len() > 1 {
            (0..self.choices.len()).for_each(|choice| self.describe(lexicon, word, tag, choice));
        }
    }

    pub fn is_attested(&self, choice: usize) -> bool {
        self.choices.prior(choice) >= ATTESTED
    }

    fn offer(&mut self, lexicon: &Lexicon, lemma: &str, source: LemmaSource, prior: f32) -> usize {
        let bare = &mut self.scratch[0];
        bare.clear();
        lexicon
            .corpus
            .facts
            .push_bare(lemma, lexicon.orthography(), bare);
        let choice = self.choices.add(bare, prior);
        self.spellings.push((
            choice,
            self.text.len()..self.text.len() + lemma.len(),
            source,
        ));
        self.text.push_str(lemma);
        choice
    }

    fn offer_corpus(&mut self, lexicon: &Lexicon, word: &WordType, tag: TagId, fits: bool) {
        let upos = lexicon.tags.upos_key(tag);
        for seen in &word.seen {
            let lemma = lexicon.seen_lemma(word, seen);
            let likeness =
                u64::from(lexicon.tags.upos_key(seen.tag) == upos) + u64::from(seen.tag == tag);
            if lemma.is_empty() || (fits && likeness == 0) {
                continue;
            }
            let share = seen.count as f32 / word.count as f32;
            let prior = [1.0, 3.5, 6.5][likeness as usize] + share;
            let choice = self.offer(
                lexicon,
                lemma,
                LemmaSource::Corpus {
                    likeness,
                    count: seen.count,
                },
                prior,
            );
            self.choices.mark(
                choice,
                [
                    1,
                    likeness,
                    count_bucket(seen.count, 5).into(),
                    share_bucket(share, 4).into(),
                ],
            );
        }
    }

    /// Returns whether the treebank often differs from the dictionary over the lemma of such a word.
    fn offer_dictionary(
        &mut self,
        lexicon: &Lexicon,
        word: &WordType,
        tag: TagId,
        fits: bool,
    ) -> bool {
        let Some(dictionary) = &lexicon.dictionary else {
            return false;
        };
        let (upos, mut disputed) = (lexicon.tags.upos_key(tag), false);
        for entry in word.entries.iter() {
            let (fit, own) = fit(lexicon, entry, tag);
            if fit < FITS && (fits || entry.by == Match::Ending) {
                continue;
            }
            let (source, prior) = match entry.by {
                Match::Whole if fit >= FITS => (LemmaSource::Dictionary, ATTESTED + fit),
                Match::Whole => (LemmaSource::Dictionary, 3.0),
                Match::Tail | Match::Ending => {
                    (LemmaSource::Guess, 1.0 + 2.0 * f32::sqrt(fit * entry.share))
                }
            };
            let choice = self.offer(lexicon, word.entries.lemma(entry), source, prior);
            let by = entry.by as u64;
            self.choices.mark(
                choice,
                [
                    2,
                    by,
                    share_bucket(fit, 7).into(),
                    share_bucket(entry.share, 4).into(),
                ],
            );
            if word.entries.iter().len() > 1 || !fits {
                let class = grammemes(dictionary.tag(own)).next().unwrap_or_default();
                self.choices
                    .mark(choice, [3, by, Key::new(upos).text(class).0]);
            }
            self.choices.mark(choice, [4, by, own.into(), upos]);
            self.choices
                .mark(choice, [5, by, dictionary.rarity(own).into()]);
            disputed |= lexicon
                .corpus
                .edits
                .disputed
                .get(Edits::pair_key(upos, own))
                .is_some();
        }
        disputed
    }

    /// Where the dictionary `fits`, a rule may only pick another form of the same lexeme.
    fn offer_edits(&mut self, lexicon: &Lexicon, word: &WordType, tag: TagId, fits: bool) {
        let (edits, orthography) = (&lexicon.corpus.edits, lexicon.orthography());
        let mut lemma = std::mem::take(&mut self.scratch[1]);
        for (level, class) in (0..).zip([tag.0.into(), lexicon.tags.upos_key(tag)]) {
            let mut keys = [Key::default(); Edits::LONGEST_SUFFIX + 1];
            let length = keys
                .iter_mut()
                .zip(Edits::keys(class, &word.lower, orthography))
                .map(|(slot, key)| *slot = key)
                .count();
            let rows = (0..length)
                .rev()
                .map(|length| (length as u64, edits.votes.get(keys[length])));
            for (rank, (length, votes)) in (0..3).zip(rows.filter(|row| !row.1.is_empty())) {
                for vote in votes {
                    let edit = Edit::decode(edits.rules.get(vote.rule as usize));
                    if !edit.is_some_and(|edit| edit.apply(&word.lower, orthography, &mut lemma))
                        || (fits && !self.is_of_lexeme(lexicon, word, &lemma))
                    {
                        continue;
                    }
                    let prior =
                        (2.0 - 0.4 * rank as f32 - 0.6 * level as f32) * (0.5 + 0.5 * vote.share);
                    let known = self.choices.len();
                    let choice = self.offer(lexicon, &lemma, LemmaSource::Guess, prior);
                    self.choices.mark(
                        choice,
                        [
                            6,
                            level,
                            rank,
                            share_bucket(vote.share, 5).into(),
                            fits.into(),
                        ],
                    );
                    self.choices
                        .mark(choice, [7, level, length, u64::from(vote.share > 0.5)]);
                    if choice >= known {
                        self.choices
                            .mark(choice, [8, vote.rule.into(), lexicon.tags.upos_key(tag)]);
                    }
                }
            }
        }
        self.scratch[1] = lemma;
    }

    fn is_of_lexeme(&mut self, lexicon: &Lexicon, word: &WordType, form: &str) -> bool {
        lexicon.dictionary.as_ref().is_some_and(|dictionary| {
            dictionary.share_lexeme(&word.entries, form, &mut self.entries)
        })
    }

    /// Adds the features that do not depend on who offered a lemma.
    fn describe(&mut self, lexicon: &Lexicon, word: &WordType, tag: TagId, choice: usize) {
        let (upos, lemma) = (lexicon.tags.upos_key(tag), self.choices.text(choice));
        let key = word_key(lemma);
        let (mut same, mut other) = (0_u32, 0_u32);
        for known in lexicon.corpus.lemmas.get(key) {
            let count = if lexicon.tags.upos_key(known.tag) == upos {
                &mut same
            } else {
                &mut other
            };
            *count = count.saturating_add(known.count);
        }
        let unchanged = u64::from(
            word.lower
                .chars()
                .map(|letter| lexicon.orthography().unmarked(letter))
                .eq(lemma.chars()),
        );
        let suffix = |length| {
            lemma
                .chars()
                .rev()
                .take(length)
                .fold(Key::new(0), |key, letter| key.number(letter.into()))
                .0
        };
        let suffixes = [suffix(1), suffix(2), suffix(3), suffix(4)];
        let mut listed = 0;
        if let Some(dictionary) = lexicon
            .dictionary
            .as_ref()
            .filter(|_| !word.is_in_dictionary())
        {
            dictionary.look_up(lemma, &mut self.entries);
            listed = u64::from(self.entries.found_by().is_some());
        }
        let name = u64::from(word.shape.capitals != Capitals::None);
        self.choices.mark(
            choice,
            [
                9,
                count_bucket(same, 7).into(),
                count_bucket(other, 2).into(),
                word.is_in_dictionary().into(),
            ],
        );
        self.choices.mark(
            choice,
            [
                10,
                upos,
                unchanged,
                word.shape.capitals as u64,
                word.shape.outline,
            ],
        );
        self.choices.mark(choice, [11, tag.0.into(), unchanged]);
        self.choices.mark(choice, [12, listed, name, unchanged]);
        self.choices
            .mark(choice, [13, upos, u64::from(same > 0), name]);
        if same > 1 {
            self.choices.mark(choice, [14, key.0]);
        }
        for suffix in suffixes {
            self.choices.mark(choice, [15, upos, suffix]);
        }
        self.choices.mark(choice, [16, tag.0.into(), suffixes[0]]);
    }
}
