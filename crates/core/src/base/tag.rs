//! Tags: a part of speech with its features.

use std::cmp::Ordering;
use std::fmt::{self, Display};

use bytemuck::{Pod, Zeroable};
use serde::Deserialize;

/// What CoNLL-U writes in an empty column.
pub const EMPTY: &str = "_";

/// The feature that gives the part of speech of a whole fixed expression, on its first word.
pub const EXT_POS: &str = "ExtPos";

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

/// Joins features into a FEATS column. If a name occurs twice, the later value is kept.
///
/// The order is that of the official validator, which compares whole `Name=Value` items in lower
/// case. A digit sorts before `=`, so `Case2` precedes `Case`.
pub fn join_features<'a>(pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    let mut pairs: Vec<_> = pairs.into_iter().collect();
    pairs.reverse();
    pairs.sort_by_key(|pair| pair.0);
    pairs.dedup_by_key(|pair| pair.0);
    let item = |&(name, value): &(&str, &str)| match value {
        "" => name.into(),
        _ => format!("{name}={value}"),
    };
    let mut items: Vec<String> = pairs.iter().map(item).collect();
    items.sort_by(|a, b| compare_ignoring_case(a, b));
    if items.is_empty() {
        EMPTY.into()
    } else {
        items.join("|")
    }
}

fn compare_ignoring_case(a: &str, b: &str) -> Ordering {
    a.bytes()
        .map(|byte| byte.to_ascii_lowercase())
        .cmp(b.bytes().map(|byte| byte.to_ascii_lowercase()))
}

/// Returns `feats` with the `ExtPos` of the FEATS column `stated`, or `None` if that has none.
pub fn with_ext_pos_of(stated: &str, feats: &str) -> Option<String> {
    let ext_pos = (EXT_POS, feature(stated, EXT_POS)?);
    Some(join_features(features(feats).chain([ext_pos])))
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
        // The features are sorted, and no UD feature sorts before `Abbr`.
        self.feats.starts_with("Abbr=Yes")
    }

    /// Whether the tag marks a name, a misspelling, an abbreviation or a foreign word. Such a word
    /// may be spelled like a dictionary word without being a form of it.
    pub fn is_outside_paradigms(&self) -> bool {
        matches!(&*self.upos, "PROPN" | "X" | "SYM")
            || self.is_abbreviation()
            || self.feats.contains("Typo=Yes")
    }

    /// Whether UPOS differs, or the value of a feature that both tags have.
    pub fn contradicts(&self, other: &Self) -> bool {
        let clashes =
            |(name, value)| feature(&other.feats, name).is_some_and(|theirs| theirs != value);
        self.upos != other.upos || features(&self.feats).any(clashes)
    }

    /// How much this tag differs from another: 0 for the same UPOS and FEATS. A feature with a
    /// different value counts more than a missing feature.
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

/// A pattern that matches tags: an optional part of speech, and any number of features.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct Pattern {
    pub upos: Option<String>,
    pub feats: Vec<(String, String)>,
}

impl Pattern {
    /// Parses a pattern such as `NOUN Case=Gen|Number=Plur`. Either part may be missing, and `*`
    /// matches every tag.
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
    fn features_sort_as_whole_items() {
        assert_eq!(
            Tag::new("X", "_", "Case[psor]=Gen|Case=Nom|Case2=Loc|Case=Acc").feats,
            "Case2=Loc|Case=Acc|Case[psor]=Gen"
        );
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
