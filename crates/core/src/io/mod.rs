//! Files as people save them: compression, encodings, formats, limits, and output that is never
//! half written.

mod chunks;
pub mod column;
mod compression;
mod corpus;
mod destination;
mod encoding;
mod foreign;
mod format;
mod ids;
mod layout;
mod limits;
mod lines;
mod lookalike;
mod options;
mod output;
mod overwrite;
mod returns;
mod row;
mod row_parser;
mod row_scanner;
mod separators;
mod settings;
mod soft_label;
mod source;
mod splitter;
mod table;
mod text;

// Whole files.
// Streams, for the pipeline: chunks of whole sentences, and the rows in them.
pub use chunks::{Chunks, Unit};
// Tables whose rows are passed on as they came.
pub use compression::{Content, Stream, unpack_text_or_zip};
pub use corpus::{read_corpus, read_corpus_from, read_corpus_verbatim, read_sentences};
// Writing.
pub use destination::{check_model_output, write_to};
pub use format::{Format, is_row};
pub(crate) use layout::LayoutColumn;
pub use layout::{ColumnLayout, header};
pub use limits::{MAX_LINE, check_word_length};
pub use lines::{read_line_batches, read_lines, read_to_string};
pub use lookalike::{Lookalike, starts_like_json_object};
pub use options::ReadOptions;
pub use output::{Output, write_atomically};
pub use overwrite::{Product, check_overwrite, is_replaced};
pub use row::{Row, RowKind, later_parts};
pub use row_parser::RowParser;
pub use row_scanner::{NO_SEPARATOR, QuoteFlaw, RowScanner, SEPARATORS, commonest};
pub use settings::parse_toml;
pub use soft_label::SoftLabel;
pub use source::open;
pub(crate) use table::TableRow;
pub use table::{Header, Schema, read_table};
pub use text::{comment_value, count_lines, excerpt, is_blank, trim_line, utf8};
