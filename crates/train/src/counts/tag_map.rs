//! Estimates the tag map, p(treebank tag | dictionary tag), by expectation maximization over the
//! words that are in both the treebank and the dictionary.
//!
//! A word may have several dictionary tags. Which one corresponds to its treebank tag is a hidden
//! variable, like an alignment in IBM Model 1. The tags composed by [`Departures`] serve as a
//! prior.

use std::collections::BTreeMap;

use flexia_core::base::numbering::Numbering;
use flexia_core::base::tag::{Tag, TagId};
use flexia_core::dictionary::Dictionary;
use flexia_core::lexicon::MappedTag;
use flexia_core::store::Rows;
use rustc_hash::FxHashMap;

use super::departures::{Departures, MIN_PROBABILITY, MIN_SHARE_FOR_NEW_TAG};
use super::observation::Observation;
use crate::cells::Conventions;

const ITERATIONS: usize = 4;
/// The weight of the composed tags, in observations. A higher weight trusts the dictionary's
/// mapping more and the corpus less. Tuned on dev files and by cross-validation.
const PRIOR_WEIGHT: f32 = 2.0;
/// The maximum number of treebank tags for one dictionary tag, and the minimum expected count of
/// each. Looser limits improve recall but slow tagging down. Tuned on dev files and by
/// cross-validation.
const MAX_TAGS: usize = 20;
const MIN_EXPECTED_COUNT: f32 = 0.05;
/// The distance assumed for a dictionary tag that has no mapping to UD, and the cap on all
/// distances.
const UNMAPPED_DISTANCE: u32 = 8;
const MAX_DISTANCE: u32 = 30;

/// A dictionary tag and a treebank tag that occur with the same word.
struct TagPair {
    dictionary_tag: usize,
    tag: TagId,
    /// How similar the two tags are according to the dictionary's mapping, from 0 to 1.
    agreement: f32,
}

#[derive(Default)]
pub(super) struct TagMapLearner {
    pairs: Vec<TagPair>,
    /// For each observation, the pairs that could explain it.
    explanations: Vec<Vec<u32>>,
    /// For each dictionary tag, the tags composed by applying the departures to it.
    composed: Vec<Vec<MappedTag>>,
}

impl TagMapLearner {
    /// Adds the composed tags to `tags`. With `conventions`, a dictionary tag maps only to the tags
    /// that they allow.
    pub fn new(
        dictionary: &Dictionary,
        conventions: Option<&Conventions>,
        observations: &[Observation],
        tags: &mut Numbering<Tag>,
        counts: &[u32],
    ) -> Self {
        let mut pairs = Numbering::<(u32, TagId)>::default();
        let allows = |reading: (&str, &str), tag: &Tag| {
            conventions.is_none_or(|own| own.allow(dictionary, reading, tag))
        };
        let mut allowed = FxHashMap::default();
        let mut is_allowed = |dictionary_tag: u32, tag: TagId| {
            *allowed.entry((dictionary_tag, tag)).or_insert_with(|| {
                let mut readings = dictionary.readings(dictionary_tag).peekable();
                readings.peek().is_none() || readings.any(|own| allows(own, &tags[tag.index()]))
            })
        };
        let explain = |seen: &Observation| {
            let dictionary_tags = seen.dictionary_tags.iter();
            dictionary_tags
                .filter(|&&dictionary_tag| is_allowed(dictionary_tag, seen.tag))
                .map(|&dictionary_tag| pairs.number(&(dictionary_tag, seen.tag)))
                .collect()
        };
        let explanations: Vec<Vec<u32>> = observations.iter().map(explain).collect();
        let nearest_reading = |&(dictionary_tag, tag): &(u32, TagId)| {
            let readings = dictionary.readings(dictionary_tag);
            readings
                .filter(|&reading| allows(reading, &tags[tag.index()]))
                .map(|(upos, feats)| (tags[tag.index()].distance(upos, feats), (upos, feats)))
                .min()
        };
        let nearest: Vec<_> = pairs.iter().map(nearest_reading).collect();

        let mut departures = Departures::default();
        for (seen, pairs) in observations.iter().zip(&explanations) {
            if let Some((_, reading)) = pairs
                .iter()
                .filter_map(|&pair| nearest[pair as usize])
                .min()
            {
                departures.observe(reading, &tags[seen.tag.index()], (seen.lemma, seen.tag));
            }
        }
        let pairs = pairs
            .iter()
            .zip(nearest)
            .map(|(&(dictionary_tag, tag), nearest)| {
                let distance = nearest.map_or(UNMAPPED_DISTANCE, |(distance, _)| {
                    distance.min(MAX_DISTANCE)
                });
                TagPair {
                    dictionary_tag: dictionary_tag as usize,
                    tag,
                    agreement: libm::expf(-(distance as f32)),
                }
            });
        Self {
            pairs: pairs.collect(),
            explanations,
            composed: departures.compose(dictionary, conventions, tags, counts),
        }
    }

    /// Estimates the map from the observations whose index satisfies `counted`.
    pub fn estimate(&self, counted: impl Fn(usize) -> bool, tag_counts: &[u32]) -> Rows<MappedTag> {
        let mut probabilities = vec![1.0_f32; self.pairs.len()];
        let (mut counts, mut totals) = (Vec::new(), Vec::new());
        for _ in 0..ITERATIONS {
            (counts, totals) = self.expected_counts(&probabilities, &counted);
            for ((probability, count), pair) in
                probabilities.iter_mut().zip(&counts).zip(&self.pairs)
            {
                *probability = (count + 0.01) / (totals[pair.dictionary_tag] + 1.0);
            }
        }
        let mut rows = vec![BTreeMap::<TagId, f32>::new(); self.composed.len()];
        for (pair, count) in self.pairs.iter().zip(counts) {
            if count > MIN_EXPECTED_COUNT {
                rows[pair.dictionary_tag].insert(pair.tag, count);
            }
        }
        for (row, composed) in rows.iter_mut().zip(&self.composed) {
            for &MappedTag { tag, probability } in composed {
                // Skip a tag that occurs only in the excluded fold, unless it would have been
                // composed anyway. Otherwise that fold would leak into its own counts.
                if probability >= MIN_SHARE_FOR_NEW_TAG || tag_counts[tag.index()] > 0 {
                    *row.entry(tag).or_default() += PRIOR_WEIGHT * probability;
                }
            }
        }
        rows.into_iter()
            .zip(totals)
            .map(|(row, total)| likeliest(row, total + PRIOR_WEIGHT))
            .collect()
    }

    /// The E-step. Returns the expected counts of each pair and of each dictionary tag.
    fn expected_counts(
        &self,
        probabilities: &[f32],
        counted: impl Fn(usize) -> bool,
    ) -> (Vec<f32>, Vec<f32>) {
        let mut counts = vec![0.0; self.pairs.len()];
        let mut totals = vec![0.0; self.composed.len()];
        let weight =
            |&pair: &u32| probabilities[pair as usize] * self.pairs[pair as usize].agreement;
        for (_, pairs) in self
            .explanations
            .iter()
            .enumerate()
            .filter(|&(at, _)| counted(at))
        {
            let total = pairs.iter().map(weight).sum::<f32>().max(f32::MIN_POSITIVE);
            for pair in pairs {
                let share = weight(pair) / total;
                counts[*pair as usize] += share;
                totals[self.pairs[*pair as usize].dictionary_tag] += share;
            }
        }
        (counts, totals)
    }
}

fn likeliest(counts: BTreeMap<TagId, f32>, total: f32) -> Vec<MappedTag> {
    let row = counts.into_iter().map(|(tag, count)| MappedTag {
        tag,
        probability: count / total,
    });
    let mut row: Vec<_> = row
        .filter(|mapped| mapped.probability >= MIN_PROBABILITY)
        .collect();
    row.sort_by(|a, b| b.probability.total_cmp(&a.probability));
    row.truncate(MAX_TAGS);
    row
}
