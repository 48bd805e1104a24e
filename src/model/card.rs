//! What a model says about itself.

use serde::{Deserialize, Serialize};

#[derive(Clone, Default, Deserialize, Serialize)]
pub(crate) struct Card {
    pub notes: Notes,
    pub sources: Vec<Source>,
    /// Set if p(t|w) comes from counts.
    pub alpha: Option<f32>,
    pub epochs: usize,
    pub temperatures: Temperatures,
    /// Set in a file that does not hold its dictionary.
    pub link: Option<Link>,
}

/// The trainer's own words.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Notes {
    pub name: String,
    pub description: String,
    pub credit: String,
    pub license: String,
}

/// A corpus that training read.
#[derive(Clone, Deserialize, Serialize)]
pub(crate) struct Source {
    pub file: String,
    pub role: String,
    pub sentences: usize,
    pub words: usize,
}

/// What each engine's scores are divided by to make honest probabilities.
#[derive(Clone, Copy, Deserialize, Serialize)]
pub(crate) struct Temperatures {
    pub context: f32,
    pub hmm: f32,
}

impl Default for Temperatures {
    fn default() -> Self {
        Self { context: 1.0, hmm: 1.0 }
    }
}

#[derive(Clone, Deserialize, Serialize)]
pub(crate) struct Link {
    /// Relative to the model's folder.
    pub file: String,
    pub checksum: u32,
}
