//! Tagging streams of any length: batches are read in turn, tagged side by side and written in
//! order.

mod cells;
mod conllu;
#[cfg(feature = "server")]
pub(crate) mod conversion;
mod feed;
mod formats;
mod group;
mod jsonl;
mod lemma_filter;
mod lemmas;
mod options;
mod parser;
mod render;
mod rendered;
mod rendered_tags;
#[cfg(feature = "tantivy")]
mod search;
mod sentence;
mod stream;
mod tagging;
#[cfg(all(test, feature = "ru"))]
mod tests;
mod threads;
mod tokens;
mod untagged;
mod words;
mod worker;

pub(crate) use feed::Input;
pub(crate) use jsonl::escape_line_breaks;
pub use lemma_filter::LemmaFilter;
pub use lemmas::{LemmaList, LemmaLists, LemmaRequest, TextInput};
pub use options::{InputFormat, OutputFormat, StreamOptions};
#[cfg(feature = "tantivy")]
pub use search::{LemmaTokenStream, LemmaTokenizer};
pub(crate) use sentence::InputSentence;
pub(crate) use tagging::{Pipeline, Report};
pub(crate) use threads::{lock, run_in_order};
pub use tokens::Token;
pub(crate) use untagged::SentenceReader;
