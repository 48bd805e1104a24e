//! A model's metadata.

use serde::{Deserialize, Serialize};

#[derive(Clone, Default, Deserialize, Serialize)]
pub struct ModelCard {
    #[serde(rename = "notes")]
    pub notes: Notes,
    #[serde(rename = "sources")]
    pub sources: Vec<TrainingFile>,
    /// The model that training continued from, then that model's parent, and so on. Their corpora
    /// are the first of `sources`.
    #[serde(rename = "parents", default, skip_serializing_if = "Vec::is_empty")]
    pub parents: Vec<ParentCard>,
    /// The smoothing constant, if p(t|w) is estimated from counts.
    #[serde(rename = "alpha")]
    pub alpha: Option<f32>,
    #[serde(rename = "epochs")]
    pub epochs: usize,
    /// The calibration of the context engine, and that of the HMM.
    #[serde(rename = "calibrations")]
    pub calibrations: [Calibration; 2],
    /// Set if the dictionary is stored in a separate file.
    #[serde(rename = "link")]
    pub link: Option<DictionaryLink>,
}

/// Free text from the person who trained the model.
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

/// A model that training continued from.
#[derive(Clone, Deserialize, Serialize)]
pub struct ParentCard {
    /// The name on its card or, failing that, the name of its file.
    #[serde(rename = "name")]
    pub name: String,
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

/// The parameters that turn an engine's scores into calibrated probabilities.
#[derive(Clone, Copy, Deserialize, Serialize)]
pub struct Calibration {
    /// Scores are divided by it.
    #[serde(rename = "temperature")]
    pub temperature: f32,
    /// How often the correct tag is among the candidates at all, indexed by the origin of the
    /// chosen reading.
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
