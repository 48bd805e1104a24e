//! A trained model: its parts together, and their file.

mod bundled;
mod card;
mod description;
mod file;
mod inflect;
mod parts;
mod precomputed;

pub(crate) use bundled::open_dictionary;
pub(crate) use card::{Calibration, ModelCard, Notes, TrainingFile};
pub(crate) use description::as_text;
pub use inflect::Inflection;
pub use parts::Model;
pub(crate) use parts::{LexicalEstimator, Parts};
pub(crate) use precomputed::{
    PrecomputedCandidate, PrecomputedWord, PrecomputedWords, SCORE_UNIT, form_key,
};
