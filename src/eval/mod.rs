//! Scoring a prediction against gold annotation.

mod accuracy;
mod agreement;
mod align;
mod bootstrap;
mod coverage;
mod evaluation;
mod figures;
mod morphorueval;
#[cfg(feature = "cli")]
pub(crate) mod report;
mod spans;
mod table;
mod ud;

pub(crate) use evaluation::EvaluationSetup;
pub use evaluation::{Evaluation, Metric, evaluate};
pub(crate) use figures::Share;
pub(crate) use table::Table;
