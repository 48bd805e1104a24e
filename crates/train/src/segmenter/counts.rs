//! Counts how often words are capitalized, followed by a dot, joined by a hyphen, or used with
//! numbers.
//!
//! The counts are jackknifed: each block of sentences is trained on with counts from the other
//! folds only, so that it contains as many unseen words as new text would.

use flexia_core::base::sentence::{Sentence, Word};
use flexia_core::base::tag::feature;
use flexia_core::segment::{
    CaseCounts, CompoundCounts, CountTriple, DotCounts, DotFrequency, MAX_UNIT_LENGTH,
    NumberCounts, TruncationCounts, after_number_key, compound_part_key, is_consonant,
    leading_letters, may_be_truncated, stem_key, truncation_key, word_key,
};
use flexia_core::store::{Index, Key};
use rustc_hash::FxHashMap;

/// With more folds, the counts used in training are closer to the final ones, but take more memory.
const FOLDS: usize = 8;
/// An abbreviation from the supplied list counts as seen with its dot this many times. A higher
/// value trusts the list more than the corpus.
const LISTED_COUNT: u32 = 5;
/// A word of at most this many characters counts as an abbreviation if it is followed by a dot
/// token and the sentence then continues. A higher limit finds longer abbreviations, but also more
/// ordinary words that precede a stray dot.
const MAX_DETACHED_ABBREVIATION_LENGTH: usize = 4;
/// The minimum number of letters that an abbreviation omits. With fewer, a word would look like an
/// abbreviation of its own inflected forms.
const MIN_SAVED_LETTERS: usize = 4;
/// How many of the last letters of a numeral may be written after its digits.
const MAX_ENDING_LENGTH: usize = 3;

#[derive(Clone, Default)]
struct TripleTable(FxHashMap<Key, CountTriple>);

impl TripleTable {
    fn get(&self, key: Key) -> CountTriple {
        self.0.get(&key).copied().unwrap_or_default()
    }

    fn add(&mut self, key: Key, counts: impl Into<CountTriple>) {
        let sum = self.0.entry(key).or_default();
        *sum = sum.plus(counts.into());
    }

    fn count_sentence(&mut self, sentence: &Sentence) {
        let forms = sentence.forms();
        let mut is_first = true;
        for (index, form) in forms.iter().enumerate() {
            self.count_use_with_numbers(&sentence.words[index], &forms[..index]);
            let (length, shape) = leading_letters(form);
            if !shape.is_letters() {
                continue;
            }
            // A capital after a quote, a colon or a verse's line break says nothing about the word.
            let follows_word = index > 0 && forms[index - 1].ends_with(char::is_alphanumeric);
            let case = CaseCounts {
                lower: shape.is_lower().into(),
                inside: (shape.is_capitalized() && follows_word && !is_first).into(),
                first: (shape.is_capitalized() && is_first).into(),
            };
            self.add(stem_key(form), case);
            is_first = false;
            self.count_compound(form);

            let rest = &forms[index + 1..];
            let has_own_dot = form.ends_with('.') && !form.ends_with("..");
            let is_all_letters = length == form.len();
            if has_own_dot || is_all_letters && has_detached_dot(form, rest) {
                self.count_abbreviation(form, rest);
            } else {
                if is_all_letters {
                    self.count_truncations(form);
                }
                self.add(
                    word_key(form),
                    DotCounts {
                        bare: 1,
                        ..DotCounts::default()
                    },
                );
            }
        }
    }

    fn count_use_with_numbers(&mut self, word: &Word, before: &[&str]) {
        if let Some(letters) = short_word(&word.form) {
            let is_number = |form: &&str| form.ends_with(char::is_numeric);
            let follows_number = before.last().is_some_and(is_number);
            let counts = NumberCounts {
                after_number: follows_number.into(),
                elsewhere: (!follows_number).into(),
                ending: 0,
            };
            self.add(after_number_key(letters), counts);
        }
        for ending in numeral_endings(word) {
            let counts = NumberCounts {
                ending: 1,
                ..NumberCounts::default()
            };
            self.add(after_number_key(ending), counts);
        }
    }

    fn count_compound(&mut self, form: &str) {
        for (left, right) in form.split('-').zip(form.split('-').skip(1)) {
            self.add(
                compound_part_key(left),
                CompoundCounts { left: 1, right: 0 },
            );
            self.add(
                compound_part_key(right),
                CompoundCounts { left: 0, right: 1 },
            );
        }
    }

    fn count_truncations(&mut self, word: &str) {
        for start in truncations(word) {
            self.add(
                truncation_key(start),
                TruncationCounts {
                    whole: 0,
                    continued: 1,
                },
            );
        }
        if may_be_truncated(word) {
            self.add(
                truncation_key(word),
                TruncationCounts {
                    whole: 1,
                    continued: 0,
                },
            );
        }
    }

    /// Counts each part of a form such as `т.д.`, given the rest of its sentence.
    fn count_abbreviation(&mut self, form: &str, rest: &[&str]) {
        let is_last = !rest.iter().any(|next| next.contains(char::is_alphanumeric));
        let counts = DotCounts {
            bare: 0,
            dotted: 1,
            dotted_last: is_last.into(),
        };
        for part in form.split_terminator('.') {
            self.add(word_key(part), counts);
        }
    }
}

/// The letters of a word that is short enough to be a unit, without any dot.
fn short_word(form: &str) -> Option<&str> {
    let letters = form.trim_end_matches('.');
    let is_short = (1..=MAX_UNIT_LENGTH).contains(&letters.chars().count());
    (is_short && letters.chars().all(char::is_alphabetic)).then_some(letters)
}

/// The letters that could be attached to digits to spell a numeral: the last few if it is spelled
/// out, and otherwise those after its digits and hyphen.
fn numeral_endings(word: &Word) -> Vec<&str> {
    let form = &*word.form;
    if let Some((digits, ending)) = form.rsplit_once('-')
        && digits.ends_with(char::is_numeric)
    {
        return Vec::from_iter(
            short_word(ending).filter(|_| ending.chars().all(char::is_lowercase)),
        );
    }
    // The last consonant of a cardinal in its base form is a part of its stem.
    let is_oblique =
        feature(&word.feats, "Case").is_some_and(|case| !matches!(case, "Nom" | "Acc"));
    let is_numeral = feature(&word.feats, "NumType") == Some("Ord")
        || &*word.upos == "NUM" && (is_oblique || !form.ends_with(is_consonant));
    let is_spelled_out = form.chars().all(char::is_lowercase) && short_word(form).is_none();
    let starts = form.char_indices().rev().take(MAX_ENDING_LENGTH);
    let endings = starts.map(|(start, _)| &form[start..]);
    Vec::from_iter(endings.filter(|_| is_numeral && is_spelled_out))
}

/// The prefixes of a word that could be abbreviations of it.
fn truncations(word: &str) -> impl Iterator<Item = &str> {
    let ends = word.char_indices().rev().skip(MIN_SAVED_LETTERS - 1);
    ends.map(|(end, _)| &word[..end])
        .filter(|start| may_be_truncated(start))
}

/// Whether a word is an abbreviation whose dot is a separate token in the treebank. `rest` is the
/// remainder of the sentence.
fn has_detached_dot(form: &str, rest: &[&str]) -> bool {
    let [".", next, ..] = rest else {
        return false;
    };
    let continues = next.starts_with(|c: char| c.is_lowercase() || c.is_numeric() || c == ',');
    continues && form.chars().count() <= MAX_DETACHED_ABBREVIATION_LENGTH
}

/// The counts of a corpus. Blocks of sentences are assigned to the folds in rotation.
pub(super) struct FoldedCounts {
    folds: Vec<TripleTable>,
    /// The sum of all folds, plus the listed abbreviations.
    total: TripleTable,
}

impl FoldedCounts {
    pub fn new<'a>(
        blocks: impl Iterator<Item = &'a [&'a Sentence]>,
        abbreviations: &[String],
    ) -> Self {
        let mut folds = vec![TripleTable::default(); FOLDS];
        for (block, sentences) in blocks.enumerate() {
            for sentence in sentences {
                folds[block % FOLDS].count_sentence(sentence);
            }
        }
        let mut total = TripleTable::default();
        for (&key, &counts) in folds.iter().flat_map(|fold| &fold.0) {
            total.add(key, counts);
        }
        let listed = DotCounts {
            dotted: LISTED_COUNT,
            ..DotCounts::default()
        };
        let parts = abbreviations
            .iter()
            .flat_map(|abbreviation| abbreviation.split(['.', ' ']));
        for part in parts.filter(|part| !part.is_empty()) {
            total.add(word_key(part), listed);
        }
        Self { folds, total }
    }

    pub fn outside_fold_of(&self, block: usize, key: Key) -> CountTriple {
        self.total
            .get(key)
            .minus(self.folds[block % FOLDS].get(key))
    }

    /// Builds the table for the model file. It omits words of `sentences` that never had a dot,
    /// prefixes that are unlikely to be abbreviations, and words that are neither units nor endings,
    /// because the segmenter treats those like unseen words anyway.
    pub fn into_index(mut self, sentences: &[&Sentence]) -> Index {
        for word in sentences.iter().flat_map(|sentence| &sentence.words) {
            let key = word_key(&word.form);
            if DotCounts::from(self.total.get(key)).frequency() == DotFrequency::Never {
                self.total.0.remove(&key);
            }
            if let Some(key) = short_word(&word.form).map(after_number_key) {
                let counts = NumberCounts::from(self.total.get(key));
                if !counts.suggests_unit() && counts.ending == 0 {
                    self.total.0.remove(&key);
                }
            }
            for key in truncations(&word.form)
                .chain([&*word.form])
                .map(truncation_key)
            {
                if !TruncationCounts::from(self.total.get(key)).suggests_truncation() {
                    self.total.0.remove(&key);
                }
            }
        }
        let entries = self.total.0.into_iter();
        entries.map(|(key, counts)| (key, counts.pack())).collect()
    }
}
