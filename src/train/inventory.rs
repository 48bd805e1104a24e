//! The model's tags, and the parts that they share.

use std::cmp::Reverse;

use super::text::Text;
use crate::base::numbering::Numbering;
use crate::base::tag::{EMPTY, Tag, TagId, feature, features, join_features};
use crate::decode::Hmm;
use crate::lexicon::TagSet;

/// Numbers the tags that occur from the commonest down, and returns their counts.
pub(super) fn renumber(text: &mut Text) -> Vec<u32> {
    let mut counts = vec![0_u32; text.tags.len()];
    text.tokens
        .iter()
        .for_each(|token| counts[token.tag.index()] += 1);
    let mut order: Vec<usize> = (0..counts.len()).filter(|&tag| counts[tag] > 0).collect();
    order.sort_by_key(|&tag| (Reverse(counts[tag]), &text.tags[tag]));
    let (mut tags, mut numbers) = (Numbering::default(), vec![TagId(0); counts.len()]);
    order
        .iter()
        .for_each(|&old| numbers[old] = TagId(tags.number(&text.tags[old])));
    text.tokens
        .iter_mut()
        .for_each(|token| token.tag = numbers[token.tag.index()]);
    text.tags = tags;
    order.into_iter().map(|old| counts[old]).collect()
}

/// The parts of each tag. What is learned of a part holds for every tag that has it, seen or not.
pub(super) struct TagParts {
    pub count: usize,
    /// How many tags the corpus showed.
    pub seen: usize,
    /// For each tag: its UPOS and features, then the rest.
    pub of_tag: Vec<Vec<u32>>,
    /// For each tag, how many parts at the start of its list are not combinations of others.
    pub basic: Vec<usize>,
}

impl TagParts {
    pub fn new(tags: &TagSet, counts: &[u32]) -> Self {
        /// A rarer tag is nothing but the sum of its parts, as the unseen ones must be.
        const LEAST_COUNT: u32 = 3;
        let mut names = Numbering::<String>::default();
        let (mut of_tag, mut basic) = (Vec::new(), Vec::new());
        for (id, tag) in tags.iter() {
            let Tag { upos, xpos, feats } = tag;
            let mut parts = vec![upos.clone()];
            parts.extend(features(feats).map(|(name, value)| format!("{name}={value}")));
            if counts
                .get(id.index())
                .is_some_and(|&count| count >= LEAST_COUNT)
            {
                parts.push(format!("{upos}\t{feats}\t"));
                parts.extend((xpos != EMPTY).then(|| format!("\t{xpos}")));
            }
            basic.push(parts.len());
            parts.extend(features(feats).map(|(name, value)| format!("{upos} {name}={value}")));
            let agreement = ["Case", "Number", "Gender"]
                .into_iter()
                .filter_map(|name| Some((name, feature(feats, name)?)));
            if agreement.clone().count() > 1 {
                parts.push(format!("\t\t{}", join_features(agreement)));
            }
            of_tag.push(parts.iter().map(|part| names.number(part)).collect());
        }
        Self {
            count: names.len(),
            seen: counts.len(),
            of_tag,
            basic,
        }
    }
}

pub(super) fn estimate_hmm(text: &Text, tags: &TagSet, counts: &[u32]) -> Hmm {
    // A tag seen once or twice has no transitions to speak of, unless the corpus is so small that few have more.
    let least = if text.tokens.len() < 5000 { 1 } else { 3 };
    let common = counts
        .iter()
        .take(Hmm::MOST_STATES)
        .take_while(|&&count| count >= least)
        .count()
        .max(1);
    let state = |(id, tag): (TagId, &Tag)| {
        let nearest = || {
            tags.iter()
                .take(common)
                .min_by_key(|other| other.1.distance(&tag.upos, &tag.feats))
        };
        1 + if id.index() < common {
            id.0
        } else {
            nearest().map_or(0, |nearest| nearest.0.0)
        } as u16
    };
    let sequence: Vec<_> = text.tokens.iter().map(|token| token.tag).collect();
    Hmm::estimate(
        tags.iter().map(state).collect(),
        text.passages
            .iter()
            .map(|passage| &sequence[passage.tokens.clone()]),
    )
}
