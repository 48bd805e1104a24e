//! The frequencies of lexemes, by expectation maximization.
//!
//! A word of the text is drawn by choosing a lexeme, and then one of its forms in proportion to the
//! weight of that form's tag. An ambiguous word is shared among its entries accordingly. So a
//! lexeme whose other forms never come loses it to one with no others, or with common ones.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use flexia_core::base::Result;
use flexia_core::base::numbering::Numbering;
use flexia_core::base::orthography::{Capitals, Shape, TokenKind, lowered};
use flexia_core::dictionary::{Dictionary, Entries};
use flexia_core::lexicon::{
    Place, TextCounts, UNSEEN_LEXEME, WRONG_CASE, lexeme_key, orthography_of, word_key,
};
use flexia_core::store::{Index, Strings};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::PlainText;
use super::plurals::{WordCounts, pluralia_tantum};
use crate::stop::StopFlag;

/// The shares hardly move after this many.
const ITERATIONS: usize = 20;
/// How many occurrences a tag's weight is shrunk by, towards that of an average tag.
const TAG_PRIOR: f32 = 1.0;
/// What a word type counts for when the weights of tags are estimated, at most. Otherwise a few
/// common words would set the weights for their whole class.
const MAX_TAG_VOTES: f32 = 50.0;

/// One way to read a word.
struct Analysis {
    lexeme: usize,
    tag: usize,
    /// Whether the word's capitals suit the lexeme.
    likelihood: f32,
}

/// The word types that the dictionary has, each with its count and its analyses.
#[derive(Default)]
struct AnalyzedText {
    words: Vec<(f32, Vec<Analysis>)>,
    /// Stems with their paradigms.
    lexemes: Numbering<(String, usize)>,
}

/// `most_entries` bounds each of the two large tables.
pub(crate) fn count_text(
    text: &PlainText,
    dictionary: Option<&Dictionary>,
    gold_lemmas: &[String],
    most_entries: usize,
    stop: &StopFlag,
) -> Result<TextCounts> {
    let (mut analyzed, mut entries) = (AnalyzedText::default(), Entries::default());
    let mut unlisted = BTreeMap::<_, u32>::new();
    let mut words = WordCounts::default();
    for ((form, place), count) in text.word_types() {
        let clean = orthography_of(dictionary).cleaned(text.form(form));
        let (shape, lower) = (Shape::of(&clean), lowered(&clean));
        if let Some(dictionary) = dictionary {
            dictionary.look_up(&lower, &mut entries);
            let has_capital = shape.capitals != Capitals::None;
            let is_name = (!has_capital || place == Place::Inner).then_some(has_capital);
            analyzed.add(dictionary, &entries, is_name, count);
            let key = word_key(&dictionary.orthography().without_marks(&lower));
            *words.entry(key).or_default() += count;
        }
        if shape.kind == TokenKind::Word && entries.found_by().is_none() {
            *unlisted.entry(word_key(&lower)).or_default() += count;
        }
    }
    let mut unlisted: Vec<_> = unlisted
        .into_iter()
        .filter(|&(_, count)| count > 1)
        .collect();
    unlisted.sort_by_key(|&(_, count)| Reverse(count));
    let mut counts = TextCounts {
        lexemes: Index::from_iter([]),
        tag_weights: Vec::new().into(),
        paradigm_weights: Vec::new().into(),
        words: unlisted.into_iter().take(most_entries).collect(),
        plural_nouns: Index::from_iter([]),
        plurals: Strings::from_iter([""; 0]),
    };
    if let Some(dictionary) = dictionary {
        let mut estimate = LexemeModel::new(dictionary, &analyzed);
        for _ in 0..ITERATIONS {
            stop.check()?;
            estimate.improve(&analyzed);
        }
        counts.lexemes = estimate.ambiguous_lexemes(dictionary, &analyzed, most_entries);
        let bare =
            |lemma: &String| word_key(&dictionary.orthography().without_marks(&lowered(lemma)));
        let gold: FxHashSet<_> = gold_lemmas.iter().map(bare).collect();
        let lexemes = analyzed.lexemes.iter().zip(estimate.counts.iter().copied());
        let nouns = pluralia_tantum(dictionary, lexemes, &words, &gold);
        counts.plural_nouns = nouns.iter().map(|noun| noun.0).zip(0..).collect();
        counts.plurals = nouns.iter().map(|noun| &noun.1).collect();
        counts.tag_weights = estimate.tag_weights.into();
        counts.paradigm_weights = estimate.paradigm_weights.into();
    }
    Ok(counts)
}

impl AnalyzedText {
    /// `is_name` is what the word's capitals say, if anything.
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
            let suits = is_name.is_none_or(|is_name| is_name == dictionary.is_name(entries, entry));
            analyses.extend(dictionary.tags(entry.cell).iter().map(|&tag| Analysis {
                lexeme,
                tag: tag as usize,
                likelihood: if suits { 1.0 } else { WRONG_CASE },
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

    /// One step of EM. The weights of tags take a step of iterative scaling.
    fn improve(&mut self, text: &AnalyzedText) {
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
        let mut chances = vec![0.0; self.tag_weights.len()];
        for (paradigm, tags) in self.paradigm_tags.iter().enumerate() {
            for &tag in tags {
                chances[tag] += paradigm_votes[paradigm] / self.paradigm_weights[paradigm];
            }
        }
        let scaled = |(votes, chances): (f32, f32)| (votes + TAG_PRIOR) / (chances + TAG_PRIOR);
        self.tag_weights = tag_votes.into_iter().zip(chances).map(scaled).collect();
        self.counts = counts;
        self.sum_paradigms();
    }

    /// The counts that can matter: those of lexemes that share a form with another lemma.
    fn ambiguous_lexemes(
        &self,
        dictionary: &Dictionary,
        text: &AnalyzedText,
        most: usize,
    ) -> Index {
        let lexemes = text.lexemes.par_iter().zip(&self.counts);
        let common = lexemes.filter(|&(_, &count)| count > UNSEEN_LEXEME);
        let ambiguous = common.map_init(Entries::default, |entries, ((stem, paradigm), &count)| {
            let is_ambiguous = dictionary.cells_of(*paradigm).any(|cell| {
                let form = dictionary
                    .orthography()
                    .without_marks(&dictionary.form(cell, stem));
                dictionary.look_up(&lowered(&form), entries);
                entries.unique_dictionary_lemma().is_none()
            });
            is_ambiguous.then(|| (lexeme_key(stem, *paradigm), count))
        });
        let mut kept: Vec<_> = ambiguous.flatten().collect();
        kept.sort_by(|a, b| b.1.total_cmp(&a.1));
        let kept = kept.into_iter().take(most);
        kept.map(|(key, count)| (key, count.to_bits())).collect()
    }
}
