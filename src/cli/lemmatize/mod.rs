//! `flexia lemmatize`. A reader turns lines, rows or objects into batches of records, the runner
//! finds the lemmas of their texts, and a writer puts the two together.

mod columns;
mod command;
mod counts;
mod delimited;
mod input;
mod json_lines;
mod lines;
mod records;
mod runner;
mod table;
mod table_file;
mod xlsx;

pub(super) use command::{Args, run};
