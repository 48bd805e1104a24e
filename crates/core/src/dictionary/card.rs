//! A dictionary's metadata.

use serde::{Deserialize, Serialize};

/// Where a dictionary comes from.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct About {
    #[serde(rename = "name")]
    pub name: String,
    #[serde(rename = "source")]
    pub source: String,
    #[serde(rename = "credit")]
    pub credit: String,
    #[serde(rename = "license")]
    pub license: String,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Card {
    #[serde(rename = "about")]
    pub about: About,
    #[serde(rename = "entries")]
    pub entries: u64,
    #[serde(rename = "forms")]
    pub forms: u64,
    #[serde(rename = "lemmas")]
    pub lemmas: u64,
    #[serde(rename = "paradigms")]
    pub paradigms: u64,
    #[serde(rename = "tags")]
    pub tags: u64,
}
