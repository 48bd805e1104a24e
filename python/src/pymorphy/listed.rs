//! The parses that come straight from the dictionary: those of its words, and those of its endings.

use std::rc::Rc;

use flexia_core::dictionary::{Entries, Entry};

use super::analysis::{Analysis, Method, Source};
use super::vocabulary::Vocabulary;

/// A word is compared with the dictionary's words by at most this many of its last letters.
const MAX_ENDING_LENGTH: usize = 5;
/// The prefixes that make comparatives and superlatives.
const INFLECTIONAL_PREFIXES: [&str; 2] = ["по", "наи"];

/// Which letters of the input may stand for other letters.
pub enum Substitutes {
    /// `е` may stand for `ё`, which the dictionary allows by itself.
    Usual,
    Custom(Vec<(char, char)>),
}

pub struct Lister<'a> {
    pub vocabulary: &'a Vocabulary,
    pub substitutes: &'a Substitutes,
    /// Whether the score of a dictionary word reflects its lexeme's frequency. If not, it is 1.
    pub uses_frequency: bool,
}

impl Lister<'_> {
    /// The parses of a lower-case word in the dictionary. Their mean score is 1.
    pub fn look_up(&self, lower: &str, unit: usize) -> Vec<Analysis> {
        let (mut found, mut entries) = (Vec::new(), Entries::default());
        match self.substitutes {
            Substitutes::Usual => self.add_word(lower, unit, &mut entries, &mut found),
            Substitutes::Custom(pairs) => {
                for spelling in self.spellings(lower, pairs) {
                    let mut own = Vec::new();
                    self.add_word(&spelling, unit, &mut entries, &mut own);
                    found.extend(own.into_iter().filter(|own| own.source.word == spelling));
                }
            }
        }
        // The dictionary gives the spellings with `ё` first.
        found.sort_by_key(|analysis| analysis.source.word != lower);
        let mean = found.iter().map(|own| own.score).sum::<f64>() / found.len() as f64;
        found.iter_mut().for_each(|own| own.score /= mean);
        found
    }

    /// The spellings of a word that the substitutes allow, and with which a dictionary word starts.
    fn spellings(&self, lower: &str, pairs: &[(char, char)]) -> Vec<String> {
        let mut starts = vec![String::new()];
        for letter in lower.chars() {
            let others = pairs
                .iter()
                .filter(|pair| pair.0 == letter && pair.1 != letter);
            let letters = [letter].into_iter().chain(others.map(|pair| pair.1));
            let longer = starts
                .iter()
                .flat_map(|start| letters.clone().map(move |own| format!("{start}{own}")));
            starts = longer
                .filter(|start| self.vocabulary.dictionary.known_start(start) == start.len())
                .collect();
        }
        starts
    }

    fn add_word(&self, lower: &str, unit: usize, entries: &mut Entries, found: &mut Vec<Analysis>) {
        self.vocabulary.dictionary.look_up(lower, entries);
        let is_weighed = self.uses_frequency && entries.iter().len() > 1;
        for entry in entries.iter() {
            let (cell, stem) = (entry.cell, entries.stem(entry));
            let source = Source {
                word: self.vocabulary.form(cell, stem),
                normal_form: self.vocabulary.normal_form(cell, stem),
                unit,
                method: Method::Listed { cell },
            };
            let score = is_weighed.then(|| self.frequency(entries, entry)).flatten();
            self.add_cell(source, cell, score.unwrap_or(1.0), found);
        }
    }

    /// The expected count of an entry in plain text, shared equally among its tags.
    fn frequency(&self, entries: &Entries, entry: &Entry) -> Option<f64> {
        let dictionary = &self.vocabulary.dictionary;
        let counts = self.vocabulary.model.lexicon().text.as_ref()?;
        let total = counts.expected_count(dictionary, (entries, entry), |_| 1.0);
        let tags = dictionary.tags(entry.cell).len().max(1);
        Some(f64::from(total.max(f32::MIN_POSITIVE)) / tags as f64)
    }

    /// Adds each tag of a cell, in the order of the lexeme.
    fn add_cell(&self, source: Source, cell: u32, score: f64, found: &mut Vec<Analysis>) {
        let (source, first) = (Rc::new(source), found.len());
        let tags = self.vocabulary.dictionary.tags(cell).iter();
        found.extend(tags.map(|&tag| Analysis {
            source: source.clone(),
            tag,
            score,
        }));
        found[first..].sort_by_key(|analysis| self.vocabulary.tags.get(analysis.tag).rank);
    }

    /// The parses that are usual for words that end like this one: for each part of speech, those of
    /// the most frequent paradigm.
    pub fn guess_by_ending(&self, lower: &str, unit: usize) -> Vec<Analysis> {
        let (vocabulary, dictionary) = (self.vocabulary, &self.vocabulary.dictionary);
        // The dictionary does not count the first letter that it is given as part of the ending.
        let start = lower.char_indices().rev().nth(MAX_ENDING_LENGTH);
        let (head, tail) = lower.split_at(start.map_or(0, |(at, _)| at));
        let mut entries = Entries::default();
        dictionary.guess(tail, &mut entries);
        // The guesses by ending come last, after any by the word that follows a hyphen.
        let by_ending = entries.iter().last().map(|entry| entry.by);
        let guesses = entries.iter().filter(|entry| Some(entry.by) == by_ending);
        let (mut found, mut classes) = (Vec::new(), Vec::new());
        let class_of = |entry: &Entry| {
            let tag = dictionary.tags(entry.cell).first();
            tag.map(|&tag| vocabulary.tags.get(tag).class)
        };
        for entry in guesses.clone() {
            let Some(&tag) = dictionary.tags(entry.cell).first() else {
                continue;
            };
            let facts = vocabulary.tags.get(tag);
            let stem = &lower[..(head.len() + entries.stem(entry).len()).min(lower.len())];
            if !facts.is_productive
                || classes.contains(&facts.class)
                || vocabulary.form(entry.cell, stem) != lower
            {
                continue;
            }
            classes.push(facts.class);
            let alike = guesses
                .clone()
                .filter(|other| class_of(other) == Some(facts.class));
            let share = alike.map(|other| f64::from(other.share)).sum();
            let prefixed = self.with_inflectional_prefix(lower, entry.cell, stem);
            for (cell, stem) in prefixed.into_iter().chain([(entry.cell, stem)]) {
                let ending = tail.chars().skip(1).collect();
                let source = Source {
                    word: lower.to_owned(),
                    normal_form: vocabulary.normal_form(cell, stem),
                    unit,
                    method: Method::Analogy { cell, ending },
                };
                self.add_cell(source, cell, share, &mut found);
            }
        }
        found.retain(|analysis| vocabulary.tags.get(analysis.tag).is_productive);
        found
    }

    /// Another cell of the same paradigm, with its stem, in which the start of a word is an
    /// inflectional prefix and not a part of the stem.
    fn with_inflectional_prefix<'a>(
        &self,
        lower: &str,
        cell: u32,
        stem: &'a str,
    ) -> Option<(u32, &'a str)> {
        let mut prefixes = INFLECTIONAL_PREFIXES.iter();
        let stem = prefixes.find_map(|prefix| stem.strip_prefix(prefix))?;
        let dictionary = &self.vocabulary.dictionary;
        let tag = self.vocabulary.tags.get(*dictionary.tags(cell).first()?);
        if !tag.is_superlative && !tag.has("COMP") {
            return None;
        }
        let mut cells = dictionary.siblings(cell);
        let cell = cells.find(|&other| self.vocabulary.form(other, stem) == lower)?;
        Some((cell, stem))
    }
}
