//! Estimates the frequencies of lexemes from plain text, by expectation maximization (EM).
//!
//! The model generates a word by choosing a lexeme, and then one of its forms in proportion to the
//! weight of that form's tag. The count of an ambiguous word is divided among its dictionary
//! entries accordingly. If a lexeme's other forms never occur, most of the count therefore goes to
//! a competing lexeme whose other forms are frequent, or which has no other forms.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use flexia_core::base::Result;
use flexia_core::base::numbering::Numbering;
use flexia_core::base::orthography::{Capitals, Orthography, Shape, TokenKind};
use flexia_core::dictionary::{Dictionary, Entries};
use flexia_core::lexicon::{Place, TextCounts, UNSEEN_LEXEME, WRONG_CASE, lexeme_key, word_key};
use flexia_core::store::{Index, Strings};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::PlainText;
use super::plurals::{WordCounts, pluralia_tantum};
use crate::stop::StopFlag;

/// The estimates barely change after this many iterations.
const ITERATIONS: usize = 20;
/// The number of pseudo-counts that shrink a tag's weight towards the average.
const TAG_PRIOR: f32 = 1.0;
/// The cap on a word type's count when tag weights are estimated. Without it, a few frequent words
/// would determine the weights for their whole word class.
const MAX_TAG_VOTES: f32 = 50.0;

/// One possible analysis of a word.
struct Analysis {
    lexeme: usize,
    tag: usize,
    /// 1 if the word's capitalization fits the lexeme, and a penalty otherwise.
    likelihood: f32,
}

/// The word types that the dictionary has, each with its count and its analyses.
#[derive(Default)]
struct AnalyzedText {
    words: Vec<(f32, Vec<Analysis>)>,
    /// Stems with their paradigms.
    lexemes: Numbering<(String, usize)>,
}

/// Counts lexemes, and words that the dictionary lacks. `max_entries` limits the size of each of
/// these two tables.
pub(crate) fn count_text(
    text: &PlainText,
    dictionary: Option<&Dictionary>,
    orthography: &Orthography,
    gold_lemmas: &[String],
    max_entries: usize,
    stop: &StopFlag,
) -> Result<TextCounts> {
    let (mut analyzed, mut entries) = (AnalyzedText::default(), Entries::default());
    let mut unknown_words = BTreeMap::<_, u32>::new();
    let mut words = WordCounts::default();
    for ((form, place), count) in text.word_types() {
        let clean = orthography.cleaned(text.form(form));
        let (shape, lower) = (Shape::of(&clean), orthography.writing.lowered(&clean));
        if let Some(dictionary) = dictionary {
            dictionary.look_up(&lower, &mut entries);
            let has_capital = shape.capitals != Capitals::None;
            let is_name = (!has_capital || place == Place::Inner).then_some(has_capital);
            analyzed.add(dictionary, &entries, is_name, count);
            let key = word_key(&dictionary.orthography().without_marks(&lower));
            *words.entry(key).or_default() += count;
        }
        if shape.kind == TokenKind::Word && entries.found_by().is_none() {
            *unknown_words.entry(word_key(&lower)).or_default() += count;
        }
    }
    // The share of the running text in all that is counted.
    let listed: f64 = text.listed.iter().map(|&(_, count)| f64::from(count)).sum();
    let share = (text.words.len() as f64 / (text.words.len() as f64 + listed)) as f32;
    if let Some(dictionary) = dictionary {
        for (form, count) in &text.listed {
            let lower = orthography.normalized(form);
            dictionary.look_up(&lower, &mut entries);
            // A list does not show capitals.
            analyzed.add(dictionary, &entries, None, *count);
            // A word that does not even start like a dictionary word is foreign.
            if entries.found_by().is_none() && dictionary.known_start(&lower) > 1 {
                let own = unknown_words.entry(word_key(&lower)).or_default();
                *own = (*own).max((*count as f32 * share) as u32);
            }
        }
    }
    let mut unknown_words: Vec<_> = unknown_words
        .into_iter()
        .filter(|&(_, count)| count > 1)
        .collect();
    unknown_words.sort_by_key(|&(_, count)| Reverse(count));
    let mut counts = TextCounts {
        lexemes: Index::from_iter([]),
        tag_weights: Vec::new().into(),
        paradigm_weights: Vec::new().into(),
        words: unknown_words.into_iter().take(max_entries).collect(),
        plural_nouns: Index::from_iter([]),
        plurals: Strings::from_iter([""; 0]),
    };
    if let Some(dictionary) = dictionary {
        let mut estimate = LexemeModel::new(dictionary, &analyzed);
        for _ in 0..ITERATIONS {
            stop.check()?;
            estimate.iterate(&analyzed);
        }
        counts.lexemes = estimate.ambiguous_lexemes(dictionary, &analyzed, max_entries);
        let bare =
            |lemma: &String| word_key(&orthography.without_marks(&dictionary.lowered(lemma)));
        let gold: FxHashSet<_> = gold_lemmas.iter().map(bare).collect();
        // The singulars are counted in the running text alone, so the lexemes must be too.
        let in_text = estimate.counts.iter().map(|count| count * share);
        let lexemes = analyzed.lexemes.iter().zip(in_text);
        let nouns = pluralia_tantum(dictionary, lexemes, &words, &gold);
        counts.plural_nouns = nouns.iter().map(|noun| noun.0).zip(0..).collect();
        counts.plurals = nouns.iter().map(|noun| &noun.1).collect();
        counts.tag_weights = estimate.tag_weights.into();
        counts.paradigm_weights = estimate.paradigm_weights.into();
    }
    Ok(counts)
}

impl AnalyzedText {
    /// `is_name` says whether the word's capitalization marks it as a name. It is `None` if the
    /// capital is uninformative, as at the start of a sentence.
    fn add(
        &mut self,
        dictionary: &Dictionary,
        entries: &Entries,
        is_name: Option<bool>,
        count: u32,
    ) {
        let mut analyses = Vec::new();
        for entry in entries.iter() {
            let lexeme = (
                entries.stem(entry).to_owned(),
                dictionary.paradigm_number(entry.cell),
            );
            let lexeme = self.lexemes.number(&lexeme) as usize;
            let fits_case =
                is_name.is_none_or(|is_name| is_name == dictionary.is_name(entries, entry));
            analyses.extend(dictionary.tags(entry.cell).iter().map(|&tag| Analysis {
                lexeme,
                tag: tag as usize,
                likelihood: if fits_case { 1.0 } else { WRONG_CASE },
            }));
        }
        analyses.retain(|analysis| analysis.tag < dictionary.tag_count());
        if !analyses.is_empty() {
            self.words.push((count as f32, analyses));
        }
    }
}

struct LexemeModel {
    counts: Vec<f32>,
    tag_weights: Vec<f32>,
    paradigm_weights: Vec<f32>,
    paradigm_tags: Vec<Vec<usize>>,
}

impl LexemeModel {
    fn new(dictionary: &Dictionary, text: &AnalyzedText) -> Self {
        let tags_of = |paradigm| {
            let cells = dictionary.cells_of(paradigm);
            let tags = cells
                .flat_map(|cell| dictionary.tags(cell))
                .map(|&tag| tag as usize);
            tags.filter(|&tag| tag < dictionary.tag_count()).collect()
        };
        let mut model = Self {
            counts: vec![1.0; text.lexemes.len()],
            tag_weights: vec![1.0; dictionary.tag_count()],
            paradigm_weights: Vec::new(),
            paradigm_tags: (0..dictionary.paradigm_count().max(1))
                .map(tags_of)
                .collect(),
        };
        model.sum_paradigms();
        model
    }

    fn sum_paradigms(&mut self) {
        let sum = |tags: &Vec<usize>| tags.iter().map(|&tag| self.tag_weights[tag]).sum::<f32>();
        self.paradigm_weights = self.paradigm_tags.iter().map(sum).collect();
    }

    /// One iteration of EM. The tag weights are updated by one step of iterative scaling.
    fn iterate(&mut self, text: &AnalyzedText) {
        let paradigm_of = |analysis: &Analysis| text.lexemes[analysis.lexeme].1;
        let weight = |analysis: &Analysis| {
            let form =
                self.tag_weights[analysis.tag] / self.paradigm_weights[paradigm_of(analysis)];
            (self.counts[analysis.lexeme] + UNSEEN_LEXEME) * form * analysis.likelihood
        };
        let mut counts = vec![0.0; self.counts.len()];
        let mut tag_votes = vec![0.0; self.tag_weights.len()];
        let mut paradigm_votes = vec![0.0; self.paradigm_weights.len()];
        for (count, analyses) in &text.words {
            let total = analyses
                .iter()
                .map(weight)
                .sum::<f32>()
                .max(f32::MIN_POSITIVE);
            for analysis in analyses {
                let share = weight(analysis) / total;
                counts[analysis.lexeme] += share * count;
                tag_votes[analysis.tag] += share * count.min(MAX_TAG_VOTES);
                paradigm_votes[paradigm_of(analysis)] += share * count.min(MAX_TAG_VOTES);
            }
        }
        let mut expected_votes = vec![0.0; self.tag_weights.len()];
        for (paradigm, tags) in self.paradigm_tags.iter().enumerate() {
            for &tag in tags {
                expected_votes[tag] += paradigm_votes[paradigm] / self.paradigm_weights[paradigm];
            }
        }
        let scaled = |(votes, expected_votes): (f32, f32)| {
            (votes + TAG_PRIOR) / (expected_votes + TAG_PRIOR)
        };
        self.tag_weights = tag_votes
            .into_iter()
            .zip(expected_votes)
            .map(scaled)
            .collect();
        self.counts = counts;
        self.sum_paradigms();
    }

    /// Returns the counts of the lexemes that share a form with another lemma. Other counts could
    /// never affect the choice of a lemma.
    fn ambiguous_lexemes(
        &self,
        dictionary: &Dictionary,
        text: &AnalyzedText,
        max_entries: usize,
    ) -> Index {
        let lexemes = text.lexemes.par_iter().zip(&self.counts);
        let common = lexemes.filter(|&(_, &count)| count > UNSEEN_LEXEME);
        let ambiguous = common.map_init(Entries::default, |entries, ((stem, paradigm), &count)| {
            let is_ambiguous = dictionary.cells_of(*paradigm).any(|cell| {
                let form = dictionary
                    .orthography()
                    .without_marks(&dictionary.form(cell, stem));
                dictionary.look_up(&dictionary.lowered(&form), entries);
                entries.unique_dictionary_lemma().is_none()
            });
            is_ambiguous.then(|| (lexeme_key(stem, *paradigm), count))
        });
        let mut kept: Vec<_> = ambiguous.flatten().collect();
        kept.sort_by(|a, b| b.1.total_cmp(&a.1));
        let kept = kept.into_iter().take(max_entries);
        kept.map(|(key, count)| (key, count.to_bits())).collect()
    }
}
