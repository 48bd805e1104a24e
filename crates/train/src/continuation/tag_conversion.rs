//! The new tagset, and how the parent's tags map to it.
//!
//! Hashed features contain the numbers of tags, so those numbers must keep their meaning. A tag
//! that the parent has keeps its number, even if it falls out of use. A new tag takes over the
//! number of a source that has fallen out of use, or else gets a number after the old ones.

use std::collections::BTreeMap;

use flexia_core::base::numbering::Numbering;
use flexia_core::base::tag::{Tag, TagId};
use flexia_core::lexicon::Lexicon;
use rustc_hash::FxHashMap;

use super::batch::ComparedBatch;
use super::tag_changes::Distribution;

/// The count that is assumed for a tag that only the dictionary gives.
const UNSEEN_TAG_COUNT: f32 = 0.5;

pub(super) struct TagConversion {
    pub tags: Numbering<Tag>,
    /// For each tag of the parent, the tags that it becomes.
    targets: Vec<Distribution<TagId>>,
    /// For each new tag, the parent's tags whose mixture it is, the largest share first.
    pub sources: Vec<Distribution<TagId>>,
}

impl TagConversion {
    pub fn new(parent: &Lexicon, converted: &[Distribution<Tag>], batch: &ComparedBatch) -> Self {
        let flows = flows(parent, converted, batch);
        let mut names: Vec<_> = parent.tags.iter().map(|(_, tag)| tag).collect();
        let ids = FxHashMap::from_iter(parent.tags.iter().map(|(id, tag)| (tag, id)));
        let mut is_free: Vec<_> = names.iter().map(|tag| !flows.contains_key(tag)).collect();
        let mut added = Vec::from_iter(flows.iter().filter(|own| !ids.contains_key(own.0)));
        added.sort_by(|a, b| b.1[0].1.total_cmp(&a.1[0].1));
        for (&tag, sources) in added {
            let is_heir = |source: TagId| converted[source.index()].iter().any(|own| own.0 == *tag);
            let mut sources = sources.iter().map(|own| own.0);
            match sources.find(|&source| is_free[source.index()] && is_heir(source)) {
                Some(free) => (names[free.index()], is_free[free.index()]) = (tag, false),
                None => names.push(tag),
            }
        }
        let mut tags = Numbering::default();
        for tag in names {
            tags.number(tag);
        }
        let numbered = |outcomes: &Distribution<Tag>| {
            let id = |tag| TagId(tags.find(tag).unwrap_or(0));
            outcomes.iter().map(|own| (id(&own.0), own.1)).collect()
        };
        let mixture = |tag: &Tag| match flows.get(tag) {
            Some(sources) => {
                let total: f32 = sources.iter().map(|own| own.1).sum();
                sources.iter().map(|own| (own.0, own.1 / total)).collect()
            }
            None => vec![(ids[tag], 1.0)],
        };
        Self {
            targets: converted.iter().map(numbered).collect(),
            sources: tags.iter().map(mixture).collect(),
            tags,
        }
    }

    /// The tags that a tag of the parent becomes, the likeliest first. There is at least one.
    pub fn targets(&self, source: TagId) -> &Distribution<TagId> {
        self.targets.get(source.index()).unwrap_or(&self.targets[0])
    }

    pub fn likeliest(&self, source: TagId) -> TagId {
        self.targets(source)[0].0
    }
}

/// Divides a count among outcomes. What rounding leaves over goes to the likeliest.
pub(super) fn divide(count: u32, outcomes: &[(TagId, f32)]) -> impl Iterator<Item = (TagId, u32)> {
    let others = outcomes[1..].iter();
    let others = others.map(move |&(tag, share)| (tag, (count as f32 * share) as u32));
    let rest = others
        .clone()
        .fold(count, |rest, own| rest.saturating_sub(own.1));
    let all = std::iter::once((outcomes[0].0, rest)).chain(others);
    all.filter(|own| own.1 > 0)
}

/// For each tag that is in use, how many words it gets from each of the parent's tags, the most
/// first. A tag that only single words of the batch have comes from their sources, unless the
/// parent has it.
fn flows<'a>(
    parent: &'a Lexicon,
    converted: &'a [Distribution<Tag>],
    batch: &'a ComparedBatch,
) -> BTreeMap<&'a Tag, Distribution<TagId>> {
    let mut flows = BTreeMap::<_, Distribution<TagId>>::new();
    for ((source, _), outcomes) in parent.tags.iter().zip(converted) {
        let count = (parent.corpus.tag_count(source) as f32).max(UNSEEN_TAG_COUNT);
        for (tag, share) in outcomes {
            flows.entry(tag).or_default().push((source, count * share));
        }
    }
    let mut annotated = BTreeMap::<TagId, BTreeMap<TagId, f32>>::new();
    for (token, &source) in batch.text.tokens.iter().zip(&batch.sources) {
        let sources = annotated.entry(token.tag).or_default();
        *sources.entry(source).or_default() += 1.0;
    }
    for (tag, sources) in annotated {
        let tag = &batch.text.tags[tag.index()];
        flows
            .entry(tag)
            .or_insert_with(|| match parent.tags.iter().find(|own| own.1 == tag) {
                Some((id, _)) => vec![(id, 1.0)],
                None => sources.into_iter().collect(),
            });
    }
    for sources in flows.values_mut() {
        sources.sort_by(|a, b| b.1.total_cmp(&a.1));
    }
    flows
}
