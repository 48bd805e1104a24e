//! Tagging streams of any length: batches are read in turn, tagged side by side and written in
//! order.

mod cells;
mod conllu;
#[cfg(feature = "server")]
pub(crate) mod conversion;
mod feed;
mod formats;
mod jsonl;
mod options;
mod parser;
mod render;
mod rendered;
mod sentence;
mod stream;
#[cfg(all(test, feature = "ru"))]
mod tests;
mod threads;
mod tokens;
mod untagged;
mod worker;

pub(crate) use feed::Input;
pub(crate) use jsonl::escape_line_breaks;
pub use options::{InputFormat, OutputFormat, StreamOptions};
pub(crate) use sentence::InputSentence;
pub(crate) use threads::{Pipeline, Report};
pub use tokens::Token;
pub(crate) use untagged::SentenceReader;
