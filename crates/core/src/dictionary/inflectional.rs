//! Which features identify a cell of a paradigm. A treebank's conventions may change a reading's
//! other features, but not these.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::base::tag::feature;

/// The features that are inflectional unless the mapping says otherwise.
const USUAL_NAMES: [&str; 7] = [
    "Case", "Gender", "Mood", "Number", "Person", "Tense", "VerbForm",
];

/// The `[inflectional]` table of a mapping: the names of the features for each UPOS.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(transparent)]
pub struct InflectionalFeatures(BTreeMap<String, Vec<String>>);

impl InflectionalFeatures {
    pub const USUAL: Self = Self(BTreeMap::new());

    pub fn is_default(&self) -> bool {
        self.0.is_empty()
    }

    /// The inflectional features of a part of speech.
    pub fn names(&self, upos: &str) -> impl Iterator<Item = &str> {
        let stated = self.0.get(upos);
        let usual = if stated.is_some() {
            &[][..]
        } else {
            &USUAL_NAMES
        };
        let stated = stated.into_iter().flatten().map(String::as_str);
        stated.chain(usual.iter().copied())
    }

    /// Whether `feats` gives no inflectional feature of a dictionary reading another value.
    pub fn agree(&self, (upos, reading): (&str, &str), feats: &str) -> bool {
        self.names(upos).all(|name| {
            let values = feature(reading, name).zip(feature(feats, name));
            values.is_none_or(|(own, other)| general(own) == general(other))
        })
    }
}

/// A plurale tantum is a plural, whether or not a treebank says more.
fn general(value: &str) -> &str {
    if value == "Ptan" { "Plur" } else { value }
}
