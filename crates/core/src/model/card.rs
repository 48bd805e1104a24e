//! What a model says about itself.

use serde::{Deserialize, Serialize};

#[derive(Clone, Default, Deserialize, Serialize)]
pub struct ModelCard {
    #[serde(rename = "notes")]
    pub notes: Notes,
    #[serde(rename = "sources")]
    pub sources: Vec<TrainingFile>,
    /// Set if p(t|w) comes from counts.
    #[serde(rename = "alpha")]
    pub alpha: Option<f32>,
    #[serde(rename = "epochs")]
    pub epochs: usize,
    /// Of the context engine and of the HMM.
    #[serde(rename = "calibrations")]
    pub calibrations: [Calibration; 2],
    /// Set in a file that does not hold its dictionary.
    #[serde(rename = "link")]
    pub link: Option<DictionaryLink>,
}

/// The trainer's own words.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct Notes {
    #[serde(rename = "name")]
    pub name: String,
    #[serde(rename = "description")]
    pub description: String,
    #[serde(rename = "credit")]
    pub credit: String,
    #[serde(rename = "license")]
    pub license: String,
}

/// A corpus that training read.
#[derive(Clone, Deserialize, Serialize)]
pub struct TrainingFile {
    #[serde(rename = "file")]
    pub file: String,
    #[serde(rename = "role")]
    pub role: String,
    #[serde(rename = "sentences")]
    pub sentences: usize,
    #[serde(rename = "words")]
    pub words: usize,
}

/// What turns an engine's scores into honest probabilities.
#[derive(Clone, Copy, Deserialize, Serialize)]
pub struct Calibration {
    /// Scores are divided by it.
    #[serde(rename = "temperature")]
    pub temperature: f32,
    /// By the origin of the chosen reading, how often the right tag is in the lattice at all.
    #[serde(rename = "coverage")]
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
pub struct DictionaryLink {
    /// Relative to the model's folder.
    #[serde(rename = "file")]
    pub file: String,
    #[serde(rename = "checksum")]
    pub checksum: u32,
}
