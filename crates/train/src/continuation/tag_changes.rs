//! Learns what each of the parent's tags becomes in the batch's conventions.
//!
//! The estimate is refined in three steps, from general evidence to specific: the words with the
//! same UPOS or feature, those whose source has the same signature, and those with the very same
//! source. A step changes the estimate only if enough different words contradict it, so the
//! parent's ordinary errors change nothing.

use std::collections::{BTreeMap, BTreeSet};

use flexia_core::base::numbering::Numbering;
use flexia_core::base::tag::{EMPTY, Tag, TagId, feature, features, join_features};
use flexia_core::lexicon::TagSet;

use super::batch::{ComparedBatch, Completeness};
use crate::counts::signature;

// All were checked together on dev files, but not tuned.
/// The number of different words that must show a change.
const MIN_WORDS: usize = 3;
/// The share of the words that must agree on the change of a UPOS or of one feature.
const MAJORITY: f32 = 0.6;
/// The share of the evidence that must contradict an estimate before it is revised.
const MIN_DISSENT: f32 = 0.35;
/// The weight of the more general estimate, in words.
const PRIOR_WORDS: f32 = 1.5;
/// An outcome is dropped if it is less likely than this, relative to the likeliest one.
const MIN_RELATIVE_SHARE: f32 = 0.15;
const MAX_OUTCOMES: usize = 8;

/// Outcomes with their probabilities, the likeliest first.
pub(super) type Distribution<T> = Vec<(T, f32)>;

/// The posterior mean. Outcomes that the prior lacks are ignored, unless a good share of the
/// observations, with a weight of at least `min_dissent`, contradict its likeliest outcome.
pub(super) fn revised<T: Clone + Ord>(
    prior: Distribution<T>,
    mut observed: Distribution<T>,
    min_dissent: f32,
) -> Distribution<T> {
    let total: f32 = observed.iter().map(|own| own.1).sum();
    let dissenting = observed.iter().filter(|own| own.0 != prior[0].0);
    let dissent: f32 = dissenting.map(|own| own.1).sum();
    if dissent < min_dissent || dissent < MIN_DISSENT * total {
        observed.retain(|own| prior.iter().any(|known| known.0 == own.0));
    }
    let mut weights = BTreeMap::<T, f32>::new();
    let prior = prior.into_iter().map(|own| (own.0, PRIOR_WORDS * own.1));
    for (outcome, weight) in prior.chain(observed) {
        *weights.entry(outcome).or_default() += weight;
    }
    let mut outcomes = Vec::from_iter(weights);
    outcomes.sort_by(|a, b| b.1.total_cmp(&a.1));
    let floor = MIN_RELATIVE_SHARE * outcomes[0].1;
    outcomes.retain(|own| own.1 >= floor);
    outcomes.truncate(MAX_OUTCOMES);
    let total: f32 = outcomes.iter().map(|own| own.1).sum();
    outcomes.iter_mut().for_each(|own| own.1 /= total);
    outcomes
}

/// A change of a tag's UPOS and of the set of features that it has.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct TagChange<'a> {
    upos: &'a str,
    dropped: Vec<&'a str>,
    added: Vec<(&'a str, &'a str)>,
}

impl<'a> TagChange<'a> {
    pub fn between(source: &'a Tag, tag: &'a Tag) -> Self {
        let missing = |from: &'a Tag, other: &'a Tag| {
            features(&from.feats).filter(|(name, _)| feature(&other.feats, name).is_none())
        };
        Self {
            upos: &tag.upos,
            dropped: missing(source, tag).map(|(name, _)| name).collect(),
            added: missing(tag, source).collect(),
        }
    }

    /// The result has no XPOS.
    pub fn apply(&self, feats: &str) -> Tag {
        let kept = features(feats).filter(|(name, _)| !self.dropped.contains(name));
        Tag {
            upos: self.upos.into(),
            xpos: EMPTY.into(),
            feats: join_features(kept.chain(self.added.iter().copied())),
        }
    }
}

/// The words that have one source and one annotated tag.
struct TagWitnesses<'a> {
    source: &'a Tag,
    tag: &'a Tag,
    /// Each word counts once, and is divided among its tags if it has several with this source.
    weight: f32,
    words: BTreeSet<u32>,
}

/// For each tag of the parent, the tags that it becomes.
pub(super) fn learn(parent: &TagSet, batch: &ComparedBatch) -> Vec<Distribution<Tag>> {
    let witnesses = witnesses(parent, batch);
    let (mut by_upos, mut by_signature) = (BTreeMap::new(), BTreeMap::new());
    for own in &witnesses {
        let Tag { upos, feats, .. } = own.source;
        for group in [
            by_upos.entry(upos.clone()),
            by_signature.entry(signature(upos, feats)),
        ] {
            group.or_insert_with(Vec::new).push(own);
        }
    }
    let general = GeneralRules::learn(&witnesses);
    let keeps_xpos = {
        let weight = |own: &TagWitnesses| {
            if own.source.xpos == own.tag.xpos {
                own.weight
            } else {
                -own.weight
            }
        };
        witnesses.iter().map(weight).sum::<f32>() >= 0.0
    };
    let outcomes = |(_, source): (TagId, &Tag)| {
        let similar = by_signature.get(&signature(&source.upos, &source.feats));
        let similar = similar.map_or(&[][..], Vec::as_slice);
        let (usual, renamed) = general.apply(source);
        let changed = shared_changes(similar).into_iter();
        let observed = changed.map(|(change, weight)| (change.apply(&renamed), weight));
        let mut outcomes = revised(vec![(usual, 1.0)], observed.collect(), MIN_WORDS as f32);
        for (tag, _) in &mut outcomes {
            tag.xpos = if !keeps_xpos {
                let related = by_upos.get(&source.upos);
                likeliest_xpos(source, tag, related.map_or(&[], Vec::as_slice), &witnesses)
            } else if tag.upos == source.upos {
                source.xpos.clone()
            } else {
                parent[parent.nearest(&tag.upos, &tag.feats)].xpos.clone()
            };
        }
        let same = similar.iter().filter(|own| own.source == source);
        let observed = same.map(|own| (own.tag.clone(), own.weight));
        revised(outcomes, observed.collect(), MIN_WORDS as f32)
    };
    parent.iter().map(outcomes).collect()
}

fn witnesses<'a>(parent: &'a TagSet, batch: &'a ComparedBatch) -> Vec<TagWitnesses<'a>> {
    let text = &batch.text;
    let mut words = Numbering::<String>::default();
    let normalized = |form: &String| words.number(&text.orthography.normalized(form));
    let word_of_form: Vec<_> = text.forms.iter().map(normalized).collect();
    let mut counts = BTreeMap::<_, BTreeMap<TagId, f32>>::new();
    for (at, token) in text.tokens.iter().enumerate() {
        if batch.annotations[at] == Completeness::Complete {
            let word = (word_of_form[token.form as usize], batch.sources[at]);
            *counts
                .entry(word)
                .or_default()
                .entry(token.tag)
                .or_default() += 1.0;
        }
    }
    let mut witnesses = BTreeMap::new();
    for ((word, source), tags) in counts {
        let total: f32 = tags.values().sum();
        for (tag, count) in tags {
            let own = witnesses.entry((source, tag)).or_insert(TagWitnesses {
                source: &parent[source],
                tag: &text.tags[tag.index()],
                weight: 0.0,
                words: BTreeSet::new(),
            });
            own.weight += count / total;
            own.words.insert(word);
        }
    }
    witnesses.into_values().collect()
}

/// The changes that the witnesses show, with their weights. A change that only one word shows is
/// taken for a fact about that word.
fn shared_changes<'a>(witnesses: &[&TagWitnesses<'a>]) -> Distribution<TagChange<'a>> {
    let mut changes = BTreeMap::<_, (f32, BTreeSet<u32>)>::new();
    for own in witnesses {
        let change = TagChange::between(own.source, own.tag);
        let (weight, words) = changes.entry(change).or_default();
        *weight += own.weight;
        if words.len() < 2 {
            words.extend(own.words.iter().take(2));
        }
    }
    changes.retain(|_, (_, words)| words.len() > 1);
    let weighted = changes.into_iter().map(|(change, own)| (change, own.0));
    weighted.collect()
}

/// The XPOS of the witnesses that are most like `source` becoming `tag`.
fn likeliest_xpos(
    source: &Tag,
    tag: &Tag,
    related: &[&TagWitnesses],
    all: &[TagWitnesses],
) -> String {
    let rank = |own: &&TagWitnesses| {
        let distance = 2 * own.tag.distance(&tag.upos, &tag.feats)
            + own.source.distance(&source.upos, &source.feats)
            + u32::from(own.source.xpos != source.xpos);
        (distance, std::cmp::Reverse(own.words.len()))
    };
    let related = related
        .iter()
        .copied()
        .filter(|own| own.tag.upos == tag.upos);
    let nearest = related
        .min_by_key(rank)
        .or_else(|| all.iter().min_by_key(rank));
    nearest.map_or(EMPTY, |own| &own.tag.xpos).into()
}

/// What most words do with a UPOS, or with a feature.
#[derive(Default)]
struct GeneralRules<'a> {
    upos: BTreeMap<&'a str, BTreeMap<&'a str, f32>>,
    /// The key is a UPOS, a feature's name and its value, where an empty UPOS or value stands for
    /// any. The outcome is the new value. It is empty if the value stays, and `None` if the feature
    /// is dropped.
    features: BTreeMap<[&'a str; 3], BTreeMap<Option<&'a str>, f32>>,
}

/// The keys of a feature in [`GeneralRules::features`], the most specific first.
fn feature_keys<'a>(upos: &'a str, (name, value): (&'a str, &'a str)) -> [[&'a str; 3]; 4] {
    [
        [upos, name, value],
        [upos, name, ""],
        ["", name, value],
        ["", name, ""],
    ]
}

/// Returns `None` if there are too few words to tell, and `Some(None)` if they disagree.
fn majority<T: Copy>(weights: &BTreeMap<T, f32>) -> Option<Option<T>> {
    let total: f32 = weights.values().sum();
    let found = weights.iter().find(|own| *own.1 >= MAJORITY * total);
    (total >= MIN_WORDS as f32).then_some(found.map(|own| *own.0))
}

impl<'a> GeneralRules<'a> {
    fn learn(witnesses: &[TagWitnesses<'a>]) -> Self {
        let mut rules = Self::default();
        for own in witnesses {
            let upos = rules.upos.entry(&own.source.upos).or_default();
            *upos.entry(&own.tag.upos).or_default() += own.weight;
        }
        for own in witnesses {
            // Another part of speech has other features in any convention.
            if rules.upos_of(own.source) != own.tag.upos {
                continue;
            }
            for (name, value) in features(&own.source.feats) {
                let outcome = feature(&own.tag.feats, name);
                for key in feature_keys(&own.source.upos, (name, value)) {
                    let stays = |new: &str| new == value || key[2].is_empty();
                    let outcome = outcome.map(|new| if stays(new) { "" } else { new });
                    let weights = rules.features.entry(key).or_default();
                    *weights.entry(outcome).or_default() += own.weight;
                }
            }
        }
        rules
    }

    fn upos_of(&self, source: &'a Tag) -> &'a str {
        let weights = self.upos.get(&*source.upos);
        weights.and_then(majority).flatten().unwrap_or(&source.upos)
    }

    /// The tag that `source` usually becomes, without an XPOS. Also returns all of the source's
    /// features with their new values.
    fn apply(&self, source: &'a Tag) -> (Tag, String) {
        let outcomes = features(&source.feats).map(|(name, value)| {
            let keys = feature_keys(&source.upos, (name, value));
            let decided = keys
                .iter()
                .find_map(|key| majority(self.features.get(key)?));
            match decided.flatten() {
                Some(None) => ((name, value), false),
                Some(Some(new)) if !new.is_empty() => ((name, new), true),
                _ => ((name, value), true),
            }
        });
        let kept = outcomes.clone().filter(|own| own.1).map(|own| own.0);
        let usual = Tag {
            upos: self.upos_of(source).into(),
            xpos: EMPTY.into(),
            feats: join_features(kept),
        };
        (usual, join_features(outcomes.map(|own| own.0)))
    }
}
