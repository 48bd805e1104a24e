//! Converts the parent's tag map, and updates it by one step of expectation maximization over the
//! batch's words, with the converted map as the prior.

use std::collections::BTreeMap;

use flexia_core::base::tag::TagId;
use flexia_core::dictionary::Dictionary;
use flexia_core::lexicon::{Lexicon, MappedTag, TagSet};
use flexia_core::store::Rows;

use super::sightings::Sighting;
use super::tag_conversion::TagConversion;

/// The weight of the parent's row, in words.
const PRIOR_WORDS: f32 = 10.0;
/// The prior probability of a tag that a row lacks, before its distance is taken into account.
const UNSEEN_PROBABILITY: f32 = 0.01;
/// The limits of a row, as in training from nothing.
const MIN_PROBABILITY: f32 = 0.002;
const MAX_TAGS: usize = 20;

pub(super) struct TagMapUpdater<'a> {
    dictionary: Option<&'a Dictionary>,
    tags: &'a TagSet,
    converted: Vec<BTreeMap<TagId, f32>>,
}

impl<'a> TagMapUpdater<'a> {
    pub fn new(parent: &'a Lexicon, conversion: &TagConversion, tags: &'a TagSet) -> Self {
        let dictionary = parent.dictionary.as_ref();
        let convert = |dictionary_tag: usize| {
            let mut row = BTreeMap::<TagId, f32>::new();
            for mapped in parent.corpus.mapped_tags(dictionary_tag as u32) {
                for &(tag, share) in conversion.targets(mapped.tag) {
                    *row.entry(tag).or_default() += share * mapped.probability;
                }
            }
            row
        };
        Self {
            dictionary,
            tags,
            converted: (0..dictionary.map_or(0, Dictionary::tag_count))
                .map(convert)
                .collect(),
        }
    }

    pub fn estimate<'b>(&self, types: impl Iterator<Item = &'b Sighting<'b>>) -> Rows<MappedTag> {
        let mut counts = vec![BTreeMap::<TagId, f32>::new(); self.converted.len()];
        for seen in types {
            let weights = seen
                .dictionary_tags
                .iter()
                .map(|&own| (own, self.prior(own, seen.tag)));
            let weights: Vec<_> = weights.filter(|own| own.1 > 0.0).collect();
            let total: f32 = weights.iter().map(|own| own.1).sum();
            for (own, weight) in weights {
                *counts[own as usize].entry(seen.tag).or_default() += weight / total;
            }
        }
        let updated = counts
            .into_iter()
            .zip(&self.converted)
            .map(|(mut counts, prior)| {
                let total = PRIOR_WORDS + counts.values().sum::<f32>();
                for (&tag, probability) in prior {
                    *counts.entry(tag).or_default() += PRIOR_WORDS * probability;
                }
                let row = counts.into_iter().map(|(tag, count)| MappedTag {
                    tag,
                    probability: count / total,
                });
                let mut row: Vec<_> = row
                    .filter(|own| own.probability >= MIN_PROBABILITY)
                    .collect();
                row.sort_by(|a, b| b.probability.total_cmp(&a.probability));
                row.truncate(MAX_TAGS);
                row
            });
        updated.collect()
    }

    /// A row gains no tag that contradicts the inflection of its dictionary tag.
    fn prior(&self, dictionary_tag: u32, tag: TagId) -> f32 {
        let row = self.converted.get(dictionary_tag as usize);
        let (Some(dictionary), Some(row)) = (self.dictionary, row) else {
            return 0.0;
        };
        row.get(&tag).copied().unwrap_or_else(|| {
            let tag = &self.tags[tag];
            if dictionary.readings(dictionary_tag).next().is_none() {
                return UNSEEN_PROBABILITY;
            }
            let readings = dictionary.readings(dictionary_tag);
            let agreeing = readings.filter(|&own| dictionary.inflectional().agree(own, &tag.feats));
            let distance = agreeing
                .map(|(upos, feats)| tag.distance(upos, feats))
                .min();
            distance.map_or(0.0, |own| {
                UNSEEN_PROBABILITY * libm::expf(-(own.min(30) as f32))
            })
        })
    }
}
