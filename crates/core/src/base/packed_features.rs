//! A FEATS column stored as hashes, for fast comparison.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::tag::features;

/// The hashes of each feature's name and value.
#[derive(Clone)]
pub struct PackedFeatures(Box<[[u64; 2]]>);

impl PackedFeatures {
    pub fn new(feats: &str) -> Self {
        let hashes = |(name, value)| [name, value].map(|text| FxBuildHasher.hash_one(text));
        Self(features(feats).map(hashes).collect())
    }

    /// Counts the features that have a different value in `others`.
    pub fn differing_values(&self, others: &Self) -> usize {
        let differs = |[name, value]: &&[u64; 2]| {
            let others = others.0.iter();
            others.fold(false, |found, other| {
                found | ((other[0] == *name) & (other[1] != *value))
            })
        };
        self.0.iter().filter(differs).count()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_shared_names_count() {
        let own = PackedFeatures::new("Case=Gen|Gender=Fem|Number=Sing");
        let count = |other| own.differing_values(&PackedFeatures::new(other));
        assert_eq!(count("_"), 0);
        assert_eq!(count("Case=Gen|Tense=Past"), 0);
        assert_eq!(count("Case=Nom|Gender=Fem|Number=Plur"), 2);
    }
}
