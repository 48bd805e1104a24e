//! Tags: a part of speech with its features.

use std::cmp::Ordering;
use std::fmt::{self, Display};

use bytemuck::{Pod, Zeroable};
use serde::Deserialize;

/// What CoNLL-U writes in an empty column.
pub const EMPTY: &str = "_";

/// The parts of speech of Universal Dependencies.
pub const UPOS: [&str; 17] = [
    "ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN",
    "PUNCT", "SCONJ", "SYM", "VERB", "X",
];

/// The number of a tag in a tag set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub struct TagId(pub u32);

impl TagId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The (name, value) pairs of a FEATS column. An item without `=` has an empty value.
pub fn features(feats: &str) -> impl Iterator<Item = (&str, &str)> + Clone {
    feats
        .split('|')
        .filter(|item| !item.is_empty() && *item != EMPTY)
        .map(|item| item.split_once('=').unwrap_or((item, "")))
}

/// The value of one feature in a FEATS column.
pub fn feature<'a>(feats: &'a str, name: &str) -> Option<&'a str> {
    features(feats)
        .find(|pair| pair.0 == name)
        .map(|pair| pair.1)
}

fn caseless(a: &str, b: &str) -> Ordering {
    a.bytes()
        .map(|byte| byte.to_ascii_lowercase())
        .cmp(b.bytes().map(|byte| byte.to_ascii_lowercase()))
}

/// A FEATS column in UD's order, which ignores case. Of two values for one name, the later stays.
pub fn join_features<'a>(pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    let mut pairs: Vec<_> = pairs.into_iter().collect();
    pairs.reverse();
    pairs.sort_by(|a, b| caseless(a.0, b.0));
    pairs.dedup_by_key(|pair| pair.0);
    let items: Vec<_> = pairs
        .iter()
        .map(|&(name, value)| {
            if value.is_empty() {
                name.into()
            } else {
                format!("{name}={value}")
            }
        })
        .collect();
    if items.is_empty() {
        EMPTY.into()
    } else {
        items.join("|")
    }
}

/// UPOS, XPOS and sorted FEATS, each `_` where empty.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tag {
    pub upos: String,
    pub xpos: String,
    pub feats: String,
}

impl Tag {
    pub fn new(upos: &str, xpos: &str, feats: &str) -> Self {
        Self {
            upos: upos.into(),
            xpos: xpos.into(),
            feats: join_features(features(feats)),
        }
    }

    /// Whether UPOS and FEATS are the same. XPOS may differ.
    pub fn is_alike(&self, other: &Self) -> bool {
        self.upos == other.upos && self.feats == other.feats
    }

    pub fn is_abbreviation(&self) -> bool {
        // The features are sorted, and UD has none that comes before this.
        self.feats.starts_with("Abbr=Yes")
    }

    /// Whether UPOS differs, or the value of a feature that both tags have.
    pub fn contradicts(&self, other: &Self) -> bool {
        let clashes =
            |(name, value)| feature(&other.feats, name).is_some_and(|theirs| theirs != value);
        self.upos != other.upos || features(&self.feats).any(clashes)
    }

    /// 0 for the same UPOS and FEATS. A feature with another value weighs more than a missing one.
    pub fn distance(&self, upos: &str, feats: &str) -> u32 {
        let own = features(&self.feats).map(|(name, value)| match feature(feats, name) {
            Some(other) if other == value => 0,
            Some(_) if name == "Case" => 4,
            Some(_) => 3,
            None => 1,
        });
        let lacking = features(feats)
            .filter(|pair| feature(&self.feats, pair.0).is_none())
            .count() as u32;
        own.sum::<u32>() + lacking + 5 * u32::from(self.upos != upos)
    }
}

/// A description that many tags may fit: perhaps a part of speech, and any number of features.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct Pattern {
    pub upos: Option<String>,
    pub feats: Vec<(String, String)>,
}

impl Pattern {
    /// Reads `NOUN Case=Gen|Number=Plur`. Either half may be missing, and `*` fits every tag.
    pub fn parse(text: &str) -> Result<Self, String> {
        let mut pattern = Self::default();
        for item in text
            .split([' ', '\t', '|'])
            .filter(|item| !["", "*", EMPTY].contains(item))
        {
            match item.split_once('=') {
                Some((name, value))
                    if name.is_empty() || value.is_empty() || value.contains('=') =>
                {
                    return Err(format!("expected Feature=Value, found {item:?}"));
                }
                Some((name, _)) if pattern.feats.iter().any(|pair| pair.0 == name) => {
                    return Err(format!("the feature {name} is given twice"));
                }
                Some((name, value)) => pattern.feats.push((name.into(), value.into())),
                None if pattern.upos.is_none() && pattern.feats.is_empty() => {
                    pattern.upos = Some(item.into())
                }
                None => return Err(format!("expected Feature=Value, found {item:?}")),
            }
        }
        Ok(pattern)
    }

    pub fn features(&self) -> impl Iterator<Item = (&str, &str)> + Clone {
        self.feats
            .iter()
            .map(|(name, value)| (name.as_str(), value.as_str()))
    }

    pub fn fits(&self, upos: &str, feats: &str) -> bool {
        self.upos.as_ref().is_none_or(|own| own == upos)
            && self
                .features()
                .all(|(name, value)| feature(feats, name) == Some(value))
    }
}

impl TryFrom<String> for Pattern {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        Self::parse(&text)
    }
}

impl Display for Pattern {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "{} {}",
            self.upos.as_deref().unwrap_or("*"),
            join_features(self.features())
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn features_sort_without_regard_to_case() {
        assert_eq!(
            Tag::new("NUM", "_", "NumType=Card|Number=Sing|Case=Nom").feats,
            "Case=Nom|Number=Sing|NumType=Card"
        );
        assert_eq!(
            join_features([("Case", "Nom"), ("Case", "Gen")]),
            "Case=Gen"
        );
        assert_eq!(join_features([]), "_");
    }

    #[test]
    fn patterns_fit_by_subset() {
        let pattern = Pattern::parse("NOUN Case=Gen").unwrap();
        assert!(pattern.fits("NOUN", "Case=Gen|Number=Plur"));
        assert!(!pattern.fits("ADJ", "Case=Gen"));
        assert!(!pattern.fits("NOUN", "_"));
        assert!(Pattern::parse("*").unwrap().fits("X", "_"));
        assert!(Pattern::parse("NOUN Gen").is_err());
        assert!(Pattern::parse("Case=").is_err());
    }
}
