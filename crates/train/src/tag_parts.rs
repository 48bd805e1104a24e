//! Splits tags into parts, such as the UPOS and each feature. What the network learns about a part
//! applies to every tag that contains it, including tags never seen in training.

use flexia_core::base::numbering::Numbering;
use flexia_core::base::tag::{EMPTY, Tag, feature, features, join_features};
use flexia_core::lexicon::TagSet;

/// A tag needs this many occurrences to get a parameter vector of its own. A rarer tag is only the
/// sum of its parts, like an unseen tag. A lower value captures more detail but generalizes worse.
/// Tuned on dev files and by cross-validation.
const MIN_COUNT: u32 = 3;
/// The features in which neighbouring words agree.
const AGREEMENT: [&str; 3] = ["Case", "Number", "Gender"];

pub(super) struct TagParts {
    pub count: usize,
    /// The number of tags that occur in the corpus.
    pub seen: usize,
    /// For each tag, the ids of its basic parts followed by those of its combined parts.
    pub of_tag: Vec<Vec<u32>>,
    /// For each tag, how many of its parts are basic.
    pub basic: Vec<usize>,
}

impl TagParts {
    pub fn new(tags: &TagSet, counts: &[u32]) -> Self {
        let mut names = Numbering::<String>::default();
        let (mut of_tag, mut basic) = (Vec::new(), Vec::new());
        for (id, tag) in tags.iter() {
            let is_common = counts
                .get(id.index())
                .is_some_and(|&count| count >= MIN_COUNT);
            let mut parts = basic_parts(tag, is_common);
            basic.push(parts.len());
            parts.extend(combined_parts(tag));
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

/// The UPOS and each feature. A frequent tag also has a part for the whole tag and one for its
/// XPOS. The tabs prevent names of different kinds from colliding.
fn basic_parts(Tag { upos, xpos, feats }: &Tag, is_common: bool) -> Vec<String> {
    let mut parts = vec![upos.clone()];
    parts.extend(features(feats).map(|(name, value)| format!("{name}={value}")));
    if is_common {
        parts.push(format!("{upos}\t{feats}\t"));
        if xpos != EMPTY {
            parts.push(format!("\t{xpos}"));
        }
    }
    parts
}

/// Each feature paired with the UPOS, and one part for the combination of agreement features.
fn combined_parts(Tag { upos, feats, .. }: &Tag) -> Vec<String> {
    let mut parts: Vec<_> = features(feats)
        .map(|(name, value)| format!("{upos} {name}={value}"))
        .collect();
    let agreement = AGREEMENT
        .into_iter()
        .filter_map(|name| Some((name, feature(feats, name)?)));
    if agreement.clone().count() > 1 {
        parts.push(format!("\t\t{}", join_features(agreement)));
    }
    parts
}
