//! How the dictionary's tags relate to the treebank's.
//!
//! Words that both have show which tags go together. With a mapping, they also show how the treebank departs from it,
//! and those departures, applied to every dictionary tag, compose the tags that the treebank never showed.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexicon::Observation;
use crate::base::numbering::Numbering;
use crate::base::tag::{EMPTY, Tag, TagId, feature, features, join_features};
use crate::dictionary::Dictionary;
use crate::lexicon::{MappedTag, TagSet};
use crate::store::Rows;

/// The weight of the composed tags, in observations.
const SMOOTHING: f32 = 2.0;
const LEAST_PROBABILITY: f32 = 0.002;
/// The least share of a departure that may make a new tag.
const LEAST_FOR_NEW: f32 = 0.012;
const MOST_TAGS: usize = 20;

/// What turns a mapped reading into the treebank's tag.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Departure {
    upos: String,
    dropped: Vec<String>,
    set: String,
}

/// For each signature and departure, the lemmas and tags that showed it.
type Departures = BTreeMap<String, BTreeMap<Departure, FxHashSet<(u32, TagId)>>>;

impl Departure {
    fn between(feats: &str, tag: &Tag) -> Self {
        Self {
            upos: tag.upos.clone(),
            dropped: features(feats)
                .filter(|pair| feature(&tag.feats, pair.0).is_none())
                .map(|pair| pair.0.into())
                .collect(),
            set: join_features(
                features(&tag.feats).filter(|&(name, value)| feature(feats, name) != Some(value)),
            ),
        }
    }

    fn apply(&self, feats: &str) -> String {
        join_features(
            features(feats)
                .filter(|pair| self.dropped.iter().all(|name| name != pair.0))
                .chain(features(&self.set)),
        )
    }
}

/// A tag without its values: tags with one signature depart alike from one convention to another.
pub(super) fn signature(upos: &str, feats: &str) -> String {
    let names = features(feats).map(|(name, value)| if name == "VerbForm" { value } else { name });
    std::iter::once(upos)
        .chain(names)
        .collect::<Vec<_>>()
        .join(" ")
}

#[derive(Default)]
pub(super) struct Affinities {
    /// A dictionary tag and a treebank tag that some word has both of, and how well the mapping says they agree.
    pairs: Vec<(u32, TagId, f32)>,
    /// For each observation, the pairs that could explain it.
    explanations: Vec<Vec<u32>>,
    /// For each dictionary tag, the tags that departures give it.
    composed: Vec<Vec<MappedTag>>,
}

impl Affinities {
    /// Adds the composed tags to `tags`.
    pub fn learn(
        dictionary: &Dictionary,
        observations: &[Observation],
        tags: &mut Numbering<Tag>,
        counts: &[u32],
    ) -> Self {
        let mut pairs = Numbering::<(u32, TagId)>::default();
        let explain = |seen: &Observation| {
            seen.dictionary_tags
                .iter()
                .map(|&own| pairs.number(&(own, seen.tag)))
                .collect()
        };
        let explanations: Vec<Vec<u32>> = observations.iter().map(explain).collect();
        let nearest = |&(own, tag): &(u32, TagId)| {
            dictionary
                .readings(own)
                .map(|(upos, feats)| (tags[tag.index()].distance(upos, feats), upos, feats))
                .min()
        };
        let nearest: Vec<_> = pairs.iter().map(nearest).collect();
        // Lemmas are counted, and not words, so that what is peculiar to a few common words stays theirs.
        let mut lemmas = Departures::new();
        for (seen, pairs) in observations.iter().zip(&explanations) {
            if let Some((_, upos, feats)) = pairs
                .iter()
                .filter_map(|&pair| nearest[pair as usize])
                .min()
            {
                let departures = lemmas.entry(signature(upos, feats)).or_default();
                departures
                    .entry(Departure::between(feats, &tags[seen.tag.index()]))
                    .or_default()
                    .insert((seen.lemma, seen.tag));
            }
        }
        let composed = compose(dictionary, &lemmas, tags, counts);
        let agreement = |distance: Option<(u32, _, _)>| {
            libm::expf(-(distance.map_or(8, |nearest| nearest.0).min(30) as f32))
        };
        let pairs = pairs
            .iter()
            .zip(nearest)
            .map(|(&(own, tag), nearest)| (own, tag, agreement(nearest)))
            .collect();
        Self {
            pairs,
            explanations,
            composed,
        }
    }

    /// p(treebank tag | dictionary tag) from the observations that count, by expectation maximization.
    pub fn estimate(&self, counts: impl Fn(usize) -> bool, tag_counts: &[u32]) -> Rows<MappedTag> {
        let mut shares = vec![1.0_f32; self.pairs.len()];
        let (mut sums, mut totals) = (Vec::new(), Vec::new());
        for _ in 0..4 {
            (sums, totals) = (
                vec![0.0; self.pairs.len()],
                vec![0.0_f32; self.composed.len()],
            );
            for (_, pairs) in self
                .explanations
                .iter()
                .enumerate()
                .filter(|&(at, _)| counts(at))
            {
                let weight = |pair: u32| shares[pair as usize] * self.pairs[pair as usize].2;
                let total = pairs
                    .iter()
                    .map(|&pair| weight(pair))
                    .sum::<f32>()
                    .max(f32::MIN_POSITIVE);
                for &pair in pairs {
                    sums[pair as usize] += weight(pair) / total;
                    totals[self.pairs[pair as usize].0 as usize] += weight(pair) / total;
                }
            }
            for ((share, sum), pair) in shares.iter_mut().zip(&sums).zip(&self.pairs) {
                *share = (sum + 0.01) / (totals[pair.0 as usize] + 1.0);
            }
        }
        let mut rows = vec![BTreeMap::<TagId, f32>::new(); self.composed.len()];
        for (&(own, tag, _), sum) in self.pairs.iter().zip(sums).filter(|pair| pair.1 > 0.05) {
            *rows[own as usize].entry(tag).or_default() += sum;
        }
        let finish = |((mut row, composed), total): ((BTreeMap<_, f32>, &Vec<MappedTag>), f32)| {
            // A tag that only the fold at hand showed must be as absent as it would be without that fold.
            let exists = |own: &&MappedTag| {
                own.probability >= LEAST_FOR_NEW || tag_counts[own.tag.index()] > 0
            };
            composed
                .iter()
                .filter(exists)
                .for_each(|own| *row.entry(own.tag).or_default() += SMOOTHING * own.probability);
            let mut row: Vec<_> = row
                .into_iter()
                .map(|(tag, sum)| MappedTag {
                    tag,
                    probability: sum / (total + SMOOTHING),
                })
                .collect();
            row.retain(|affinity| affinity.probability >= LEAST_PROBABILITY);
            row.sort_by(|a, b| b.probability.total_cmp(&a.probability));
            row.truncate(MOST_TAGS);
            row
        };
        rows.into_iter()
            .zip(&self.composed)
            .zip(totals)
            .map(finish)
            .collect()
    }
}

fn compose(
    dictionary: &Dictionary,
    lemmas: &Departures,
    tags: &mut Numbering<Tag>,
    counts: &[u32],
) -> Vec<Vec<MappedTag>> {
    let seen = TagSet::new(tags.to_vec());
    let mut variants = FxHashMap::<(String, String), Vec<TagId>>::default();
    seen.iter().for_each(|(id, tag)| {
        variants
            .entry((tag.upos.clone(), tag.feats.clone()))
            .or_default()
            .push(id)
    });
    let mut of_reading = |upos: &str, feats: &str| {
        let mut row = Vec::new();
        let Some(departures) = lemmas.get(&signature(upos, feats)) else {
            // No word showed how the treebank writes such a reading. The nearest tag will do, if it does not say otherwise.
            let (tag, reading) = (seen.nearest(upos, feats), Tag::new(upos, EMPTY, feats));
            row.extend((!seen[tag].contradicts(&reading)).then_some(MappedTag {
                tag,
                probability: 0.5,
            }));
            return row;
        };
        let total: usize = departures.values().map(FxHashSet::len).sum();
        for (departure, lemmas) in departures {
            let share = lemmas.len() as f32 / total as f32;
            if share < LEAST_PROBABILITY {
                continue;
            }
            let key = (departure.upos.clone(), departure.apply(feats));
            if !variants.contains_key(&key)
                && share >= LEAST_FOR_NEW
                && (lemmas.len() > 1 || share > 0.3)
            {
                let xpos = if seen[TagId(0)].xpos == EMPTY {
                    EMPTY
                } else {
                    &seen[seen.nearest(&key.0, &key.1)].xpos
                };
                variants.insert(
                    key.clone(),
                    vec![TagId(tags.number(&Tag::new(&key.0, xpos, &key.1)))],
                );
            }
            // Tags that differ only in XPOS divide the share as they do the corpus.
            let variants = variants.get(&key).map_or(&[][..], Vec::as_slice);
            let count = |tag: &TagId| counts.get(tag.index()).map_or(1.0, |&count| count as f32);
            let sum: f32 = variants.iter().map(count).sum();
            row.extend(variants.iter().map(|tag| MappedTag {
                tag: *tag,
                probability: share * count(tag) / sum,
            }));
        }
        row
    };
    let mut known = FxHashMap::default();
    let of_tag = |tag: u32| {
        let forks = dictionary.readings(tag).count() as f32;
        let mut row = Vec::new();
        for reading in dictionary.readings(tag) {
            let composed = known
                .entry(reading)
                .or_insert_with(|| of_reading(reading.0, reading.1));
            row.extend(composed.iter().map(|own| MappedTag {
                probability: own.probability / forks,
                ..*own
            }));
        }
        row
    };
    (0..dictionary.tag_count() as u32).map(of_tag).collect()
}
