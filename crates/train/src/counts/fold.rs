//! The lexicon and counts that are used to train on one fold. They come from all the other folds.

use std::collections::BTreeMap;

use flexia_core::base::tag::TagId;
use flexia_core::lexicon::{CountModel, Lexicon, TagCount, WordType};
use flexia_core::store::{Json, Key};
use rustc_hash::FxHashMap;

use super::observation::MAX_RARE_WORD_COUNT;
use crate::text::TrainingText;

pub(crate) struct Fold {
    pub lexicon: Lexicon,
    /// Set if p(t|w) comes from counts.
    pub counts: Option<CountModel>,
}

/// Counts the tags of rare words by their suffixes, as TnT does.
pub(crate) fn count_model(
    alpha: f32,
    text: &TrainingText,
    lexicon: &Lexicon,
    excluded_fold: Option<usize>,
) -> CountModel {
    let mut counts = FxHashMap::<Key, BTreeMap<TagId, u32>>::default();
    let mut word = WordType::default();
    let sequences = text
        .sequences
        .iter()
        .filter(|sequence| Some(sequence.fold) != excluded_fold);
    let weight = text.count_weights();
    for sequence in sequences {
        for token in text.tokens(sequence) {
            lexicon.look_up(text.form(token), token.place, &mut word);
            for key in CountModel::suffix_keys(&word).filter(|_| word.count <= MAX_RARE_WORD_COUNT)
            {
                *counts.entry(key).or_default().entry(token.tag).or_default() +=
                    weight(sequence.labels);
            }
        }
    }
    let rows = counts.into_iter().map(|(key, row)| {
        let row = row.into_iter().map(|(tag, count)| TagCount { tag, count });
        (key, row.collect())
    });
    CountModel {
        alpha: Json(alpha),
        suffixes: rows.collect(),
    }
}
