//! What is known without one fold of the text.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::observation::RARE_WORD;
use crate::base::tag::TagId;
use crate::lexicon::{CountModel, Lexicon, TagCount, WordType};
use crate::store::{Json, Key};
use crate::train::text::TrainingText;

pub(in crate::train) struct Fold {
    pub lexicon: Lexicon,
    /// Set if p(t|w) comes from counts.
    pub counts: Option<CountModel>,
}

/// Counts the tags of rare words by their suffixes, as TnT does.
pub(in crate::train) fn count_model(
    alpha: f32,
    text: &TrainingText,
    lexicon: &Lexicon,
    without: Option<usize>,
) -> CountModel {
    let mut counts = FxHashMap::<Key, BTreeMap<TagId, u32>>::default();
    let mut word = WordType::default();
    let sequences = text
        .sequences
        .iter()
        .filter(|sequence| Some(sequence.fold) != without);
    for token in sequences.flat_map(|sequence| text.tokens(sequence)) {
        lexicon.look_up(text.form(token), token.place, &mut word);
        if word.count <= RARE_WORD {
            for key in CountModel::suffix_keys(&word) {
                *counts.entry(key).or_default().entry(token.tag).or_default() += 1;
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
