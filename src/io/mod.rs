//! Files as people save them: compression, encodings, formats, limits, and output that is never
//! half written.

mod chunks;
pub(crate) mod column;
mod compression;
mod corpus;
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
#[cfg(test)]
pub(crate) use corpus::read_corpus_from;
pub(crate) use corpus::{read_corpus, read_corpus_verbatim, read_sentences};
pub(crate) use lines::{read_line_batches, read_lines, read_to_string};
pub(crate) use options::ReadOptions;
pub(crate) use settings::parse_toml;
pub(crate) use soft_label::SoftLabel;
pub(crate) use table::{Header, Schema, TableRow, read_table};

// Streams, for the pipeline: chunks of whole sentences, and the rows in them.
pub(crate) use chunks::{Chunks, Unit};
pub(crate) use format::{Format, is_row};
pub(crate) use layout::{ColumnLayout, LayoutColumn, header};
pub(crate) use limits::check_word_length;
pub(crate) use row::{Row, RowKind, later_parts};
pub(crate) use row_parser::RowParser;
pub(crate) use source::open;
pub(crate) use text::{comment_value, count_lines, excerpt, is_blank, trim_line, utf8};

// Tables whose rows are passed on as they came.
pub(crate) use compression::{Content, Stream, unpack_text_or_zip};
pub(crate) use limits::MAX_LINE;
pub(crate) use lookalike::{Lookalike, starts_like_json_object};
pub(crate) use row_scanner::{NO_SEPARATOR, QuoteFlaw, RowScanner, SEPARATORS, commonest};

// Writing.
pub(crate) use output::{Output, write_atomically};
pub(crate) use overwrite::{Product, check_overwrite, is_replaced};
