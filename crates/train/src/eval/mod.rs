//! Scoring a prediction against gold annotation.

mod accuracy;
mod agreement;
mod align;
mod bootstrap;
mod columns;
mod coverage;
mod evaluation;
mod figures;
mod morphorueval;
#[cfg(feature = "report")]
pub mod report;
mod spans;
mod table;
mod ud;

pub use evaluation::{Evaluation, EvaluationSetup, Metric, evaluate};
pub use figures::Share;
pub use table::Table;
