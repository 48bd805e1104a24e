//! The `flexia lemmatize` command. A reader turns lines, table rows or JSON objects into batches of
//! records. The runner lemmatizes the texts in them, and a writer adds the lemmas to the records.
//!
//! This crate is a part of `flexia` and has no stable interface. Depend on `flexia` instead.

mod columns;
mod counts;
mod csv_file;
mod csv_head;
mod delimited;
mod earlier_result;
mod file_names;
mod header;
mod input;
mod job;
mod json_lines;
mod lines;
mod pending_text;
mod records;
mod runner;
mod table;
mod table_file;
mod text_output;
mod xlsx;

pub use counts::CountOptions;
pub use input::RecordFormat;
pub use job::LemmatizeJob;
