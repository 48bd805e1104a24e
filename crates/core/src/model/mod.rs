//! A trained model: its components and file format, the bundled models, and inflection.

mod bundled;
mod card;
mod description;
mod file;
mod inflect;
mod parts;
mod precomputed;

pub use bundled::open_dictionary;
pub use card::{Calibration, ModelCard, Notes, ParentCard, TrainingFile};
pub use description::as_text;
pub use inflect::Inflection;
pub use parts::{LexicalEstimator, Model, Parts};
pub use precomputed::{PrecomputedCandidate, PrecomputedWords, form_key};
pub(crate) use precomputed::{PrecomputedWord, SCORE_UNIT};
