//! What a model says about itself.

use serde::{Deserialize, Serialize};

#[derive(Clone, Default, Deserialize, Serialize)]
pub(crate) struct ModelCard {
    pub notes: Notes,
    pub sources: Vec<TrainingFile>,
    /// Set if p(t|w) comes from counts.
    pub alpha: Option<f32>,
    pub epochs: usize,
    /// Of the context engine and of the HMM.
    pub calibrations: [Calibration; 2],
    /// Set in a file that does not hold its dictionary.
    pub link: Option<DictionaryLink>,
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
pub(crate) struct TrainingFile {
    pub file: String,
    pub role: String,
    pub sentences: usize,
    pub words: usize,
}

/// What turns an engine's scores into honest probabilities.
#[derive(Clone, Copy, Deserialize, Serialize)]
pub(crate) struct Calibration {
    /// Scores are divided by it.
    pub temperature: f32,
    /// By the origin of the chosen reading, how often the right tag is in the lattice at all.
    pub coverage: [f32; 4],
}

impl Default for Calibration {
    fn default() -> Self {
        Self {
            temperature: 1.0,
            coverage: [1.0; 4],
        }
    }
}

#[derive(Clone, Deserialize, Serialize)]
pub(crate) struct DictionaryLink {
    /// Relative to the model's folder.
    pub file: String,
    pub checksum: u32,
}
