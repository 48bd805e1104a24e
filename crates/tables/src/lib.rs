//! `flexia lemmatize`. A reader turns lines, rows or objects into batches of records, the runner
//! finds the lemmas of their texts, and a writer puts the two together.
//!
//! This crate is a part of `flexia` and has no stable interface. Depend on `flexia` instead.

mod columns;
mod counts;
mod delimited;
mod earlier_result;
mod input;
mod job;
mod json_lines;
mod lines;
mod records;
mod runner;
mod table;
mod table_file;
mod xlsx;

pub use delimited::can_separate;
pub use input::RecordFormat;
pub use job::LemmatizeJob;
