//! Tagging streams of any length. Batches are read one at a time, tagged in parallel, and written
//! in the order of the input.

pub mod conversion;
mod input;
mod options;
mod output;
mod separate;
mod stream;
mod tagging;
#[cfg(all(test, feature = "ru"))]
mod tests;
mod text;
mod threads;
mod worker;

pub use input::feed::Input;
pub use input::sentence::InputSentence;
pub use input::untagged::SentenceReader;
pub use options::{InputFormat, OutputFormat, StreamOptions};
pub use output::json::{inflection_as_json, reading_as_json};
pub use output::jsonl::escape_line_breaks;
pub use separate::FileTask;
pub use tagging::{Pipeline, Report};
pub use text::lemma_filter::{LemmaFilter, Negation};
pub use text::lemmas::{LemmaList, LemmaLists, LemmaRequest, TextInput};
#[cfg(feature = "tantivy")]
pub use text::search::{LemmaTokenStream, LemmaTokenizer};
pub use text::stop_words::StopWordList;
pub use text::tokens::Token;
pub use threads::{lock, run_in_order};
