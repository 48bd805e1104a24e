//! Learns how a treebank's tags differ from the dictionary's own mapping to UD. Each such
//! difference is a *departure*. Applying the departures to every dictionary tag *composes* tags
//! that follow the treebank's conventions but never occur in it.

use std::collections::BTreeMap;

use flexia_core::base::numbering::Numbering;
use flexia_core::base::tag::{EMPTY, Tag, TagId, feature, features, join_features};
use flexia_core::dictionary::Dictionary;
use flexia_core::lexicon::{MappedTag, TagSet};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::cells::Conventions;

// Lower thresholds improve recall, but give a larger tagset and more candidates. All were tuned on
// dev files and by cross-validation.
/// The minimum probability of an entry in the tag map.
pub(super) const MIN_PROBABILITY: f32 = 0.002;
/// The minimum relative frequency that a departure needs to create a new tag.
pub(super) const MIN_SHARE_FOR_NEW_TAG: f32 = 0.012;
/// The same minimum for a departure that was seen with only one lemma.
const MIN_SHARE_FOR_SINGLE_LEMMA: f32 = 0.3;
/// The probability given to the most similar tag when no word in the treebank had a reading with
/// the same signature.
const NEAREST_TAG_PROBABILITY: f32 = 0.5;
/// If the composed tags have less probability than this, the dictionary's own reading is added.
const MIN_COMPOSED_MASS: f32 = 0.2;

/// A tag's UPOS and feature names, without the values (except that of VerbForm). Tags with the same
/// signature tend to change in the same way between conventions.
pub(crate) fn signature(upos: &str, feats: &str) -> String {
    let mut parts = vec![upos];
    parts
        .extend(features(feats).map(|(name, value)| if name == "VerbForm" { value } else { name }));
    parts.join(" ")
}

/// The changes that turn a dictionary reading, mapped to UD, into the treebank's tag.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Departure {
    upos: String,
    dropped: Vec<String>,
    set: String,
}

impl Departure {
    fn between(feats: &str, tag: &Tag) -> Self {
        let dropped = features(feats).filter(|(name, _)| feature(&tag.feats, name).is_none());
        let set = features(&tag.feats).filter(|&(name, value)| feature(feats, name) != Some(value));
        Self {
            upos: tag.upos.clone(),
            dropped: dropped.map(|(name, _)| name.into()).collect(),
            set: join_features(set),
        }
    }

    fn apply(&self, feats: &str) -> String {
        let kept =
            features(feats).filter(|(name, _)| self.dropped.iter().all(|dropped| dropped != name));
        join_features(kept.chain(features(&self.set)))
    }
}

/// The pairs of lemma and tag with which a departure was seen. Counting lemmas instead of tokens
/// stops the quirks of a few frequent words from being generalized.
type Witnesses = FxHashSet<(u32, TagId)>;

/// The departures seen for each signature.
#[derive(Default)]
pub(super) struct Departures(BTreeMap<String, BTreeMap<Departure, Witnesses>>);

impl Departures {
    /// Records that the treebank gave `tag` to a word that the dictionary analyzes as `upos` and
    /// `feats`.
    pub fn observe(&mut self, (upos, feats): (&str, &str), tag: &Tag, witness: (u32, TagId)) {
        let departures = self.0.entry(signature(upos, feats)).or_default();
        departures
            .entry(Departure::between(feats, tag))
            .or_default()
            .insert(witness);
    }

    /// Applies the departures to each dictionary tag, and returns the resulting tags. New ones are
    /// added to `tags`.
    pub fn compose(
        &self,
        dictionary: &Dictionary,
        conventions: Option<&Conventions>,
        tags: &mut Numbering<Tag>,
        counts: &[u32],
    ) -> Vec<Vec<MappedTag>> {
        let mut composer = Composer::new(tags, counts);
        let mut by_reading = FxHashMap::default();
        let mut rows = Vec::new();
        for tag in 0..dictionary.tag_count() as u32 {
            let readings = dictionary.readings(tag).count() as f32;
            let mut row = Vec::new();
            for (upos, feats) in dictionary.readings(tag) {
                let composed = by_reading.entry((upos, feats)).or_insert_with(|| {
                    let allows = |tag: &Tag| {
                        conventions.is_none_or(|own| own.allow(dictionary, (upos, feats), tag))
                    };
                    let mut row = match self.0.get(&signature(upos, feats)) {
                        Some(departures) => composer.apply(departures, feats, allows),
                        None => composer.nearest(upos, feats),
                    };
                    row.retain(|mapped| allows(&composer.tags[mapped.tag.index()]));
                    // In a tied model, every cell needs a tag with which it can be chosen.
                    let mass: f32 = row.iter().map(|mapped| mapped.probability).sum();
                    if conventions.is_some() && mass < MIN_COMPOSED_MASS {
                        row.push(composer.own(upos, feats));
                    }
                    row
                });
                row.extend(
                    composed
                        .iter()
                        .map(|&MappedTag { tag, probability }| MappedTag {
                            tag,
                            probability: probability / readings,
                        }),
                );
            }
            rows.push(row);
        }
        rows
    }
}

struct Composer<'a> {
    tags: &'a mut Numbering<Tag>,
    counts: &'a [u32],
    /// The tags that existed before any were composed.
    seen: TagSet,
    /// For each UPOS and FEATS, the tags that have them. These differ only in XPOS.
    variants: FxHashMap<(String, String), Vec<TagId>>,
}

impl<'a> Composer<'a> {
    fn new(tags: &'a mut Numbering<Tag>, counts: &'a [u32]) -> Self {
        let seen = TagSet::new(tags.to_vec());
        let mut variants = FxHashMap::<_, Vec<_>>::default();
        for (id, tag) in seen.iter() {
            variants
                .entry((tag.upos.clone(), tag.feats.clone()))
                .or_default()
                .push(id);
        }
        Self {
            tags,
            counts,
            seen,
            variants,
        }
    }

    /// Falls back to the most similar existing tag, unless that tag contradicts the reading.
    fn nearest(&self, upos: &str, feats: &str) -> Vec<MappedTag> {
        let tag = self.seen.nearest(upos, feats);
        if self.seen[tag].contradicts(&Tag::new(upos, EMPTY, feats)) {
            return Vec::new();
        }
        vec![MappedTag {
            tag,
            probability: NEAREST_TAG_PROBABILITY,
        }]
    }

    fn apply(
        &mut self,
        departures: &BTreeMap<Departure, Witnesses>,
        feats: &str,
        allows: impl Fn(&Tag) -> bool,
    ) -> Vec<MappedTag> {
        let total: usize = departures.values().map(Witnesses::len).sum();
        let mut row = Vec::new();
        for (departure, witnesses) in departures {
            let share = witnesses.len() as f32 / total as f32;
            if share < MIN_PROBABILITY {
                continue;
            }
            let columns = (departure.upos.clone(), departure.apply(feats));
            if !allows(&Tag::new(&columns.0, EMPTY, &columns.1)) {
                continue;
            }
            let may_be_new = share >= MIN_SHARE_FOR_NEW_TAG
                && (witnesses.len() > 1 || share > MIN_SHARE_FOR_SINGLE_LEMMA);
            if may_be_new && !self.variants.contains_key(&columns) {
                let tag = self.add_tag(&columns.0, &columns.1);
                self.variants.insert(columns.clone(), vec![tag]);
            }
            // Divide the probability among the XPOS variants in proportion to their corpus counts.
            let Some(variants) = self.variants.get(&columns) else {
                continue;
            };
            let count = |tag: &TagId| {
                self.counts
                    .get(tag.index())
                    .map_or(1.0, |&count| count as f32)
            };
            let sum: f32 = variants.iter().map(count).sum();
            row.extend(variants.iter().map(|&tag| MappedTag {
                tag,
                probability: share * count(&tag) / sum,
            }));
        }
        row
    }

    /// The tag that is exactly the dictionary's reading.
    fn own(&mut self, upos: &str, feats: &str) -> MappedTag {
        let known = self.variants.get(&(upos.into(), feats.into()));
        let known = known.and_then(|variants| variants.first().copied());
        MappedTag {
            tag: known.unwrap_or_else(|| self.add_tag(upos, feats)),
            probability: NEAREST_TAG_PROBABILITY,
        }
    }

    /// A new tag takes the XPOS of the nearest one, if the treebank has XPOS.
    fn add_tag(&mut self, upos: &str, feats: &str) -> TagId {
        let seen = &self.seen;
        let xpos = if seen[TagId(0)].xpos == EMPTY {
            EMPTY
        } else {
            &seen[seen.nearest(upos, feats)].xpos
        };
        TagId(self.tags.number(&Tag::new(upos, xpos, feats)))
    }
}
