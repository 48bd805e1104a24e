//! What the commands show in a terminal: warnings, progress bars, and results that are formatted
//! for people to read.
//!
//! This crate is a part of `flexia` and has no stable interface. Depend on `flexia` instead.

mod explanation;
mod lookalike;
mod output_warnings;
mod progress;
mod sentence_scores;
mod terminal;

pub use explanation::Explanation;
pub use lookalike::LookalikeWatch;
pub use output_warnings::warn_about_output;
pub use progress::Progress;
pub use sentence_scores::SentenceScorer;
pub use terminal::{first_warning, is_typed, print, printable, show_warning, warn};
