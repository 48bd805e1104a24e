//! Choosing the words that a model works out ahead.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::stop::StopFlag;
use super::text::Text;
use crate::lexicon::Place;
use crate::model::Model;
use crate::tagger::{PrecomputedWords, Tagger};

/// At about 110 bytes each.
const MOST_WORDS: usize = 38_000;

pub(super) fn memorize(model: &Model, text: &Text, stop: &StopFlag) -> PrecomputedWords {
    let mut lemma_counts = vec![0_u32; text.lemmas.len()];
    let mut words = FxHashMap::<(u32, Place), (u32, u32)>::default();
    for token in text
        .tokens
        .iter()
        .filter(|token| token.place != Place::Shouted)
    {
        lemma_counts[token.lemma as usize] += u32::from(token.lemma > 0);
        words
            .entry((token.form, token.place))
            .or_insert((0, token.lemma))
            .0 += 1;
    }
    // Of words seen equally often, the one with the commoner lemma is likelier to come again.
    let mut words = Vec::from_iter(words);
    words.sort_unstable_by_key(|&((form, place), (count, lemma))| {
        let lemma_count =
            lemma_counts[lemma as usize].max(1).ilog2().min(5) * u32::from(place == Place::Inner);
        (Reverse(4 * count + lemma_count), form, place as u8)
    });
    let words = words
        .into_iter()
        .take(MOST_WORDS)
        .map(|((form, place), _)| (text.forms[form as usize].as_str(), place));
    Tagger::new(model).memorize(words.take_while(|_| !stop.is_set()))
}
