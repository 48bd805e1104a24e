//! Reading and writing files: compression, encodings, formats, size limits and atomic output.

mod cell_splitter;
mod chunks;
pub mod column;
mod compression;
mod corpus;
mod destination;
mod dialect;
mod encoding;
mod extensions;
mod folders;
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
mod partial_file;
mod permissions;
mod returns;
mod row;
mod row_parser;
mod row_scanner;
mod separators;
mod settings;
mod signals;
mod soft_label;
mod source;
mod spreadsheet;
mod structure;
mod table;
mod table_guard;
mod text;

pub use chunks::{Chunks, Unit};
pub use compression::{Content, Stream, decompress_text_or_zip};
pub use corpus::{read_corpus, read_corpus_from, read_corpus_verbatim, read_sentences};
pub use destination::write_to;
pub use dialect::{
    CellKind, HeaderMatch, MAX_HEAD_ROWS, SEPARATORS, TableHead, can_separate, declared_separator,
    most_common,
};
pub use extensions::{OutputShape, extension, extension_warning, is_json_name, separator_of};
pub use folders::{InputFile, input_files, result_paths};
pub use format::{Format, is_row};
pub(crate) use layout::LayoutColumn;
pub use layout::{ColumnLayout, header};
pub use limits::{MAX_LINE, check_word_length};
pub use lines::{read_line_batches, read_lines, read_to_string};
pub use lookalike::{Lookalike, starts_like_json_object};
pub use options::ReadOptions;
pub use output::{Output, write_atomically};
pub use overwrite::{
    Product, check_model_output, check_output, is_input, is_replaced, replacement_warnings,
};
pub use partial_file::PartialFile;
pub use permissions::{copy_permissions, options_to_create};
pub use row::{Row, RowKind, fixed_heads, later_parts};
pub use row_parser::RowParser;
pub use row_scanner::{NO_SEPARATOR, QuoteFlaw, RowScanner};
pub use settings::parse_toml;
pub use signals::delete_partial_files_on_signals;
pub use soft_label::SoftLabel;
pub use source::open;
pub use spreadsheet::{BYTE_ORDER_MARK, formula_guard};
pub(crate) use structure::{StructureLine, VerticalStart, unescaped};
pub(crate) use table::TableRow;
pub use table::{Header, Schema, read_table};
pub(crate) use table_guard::WORD_TABLE_HEADER;
pub use table_guard::{SAMPLED_ROWS, TableGuard, TableSample, sample_text};
pub use text::{comment_value, count_lines, excerpt, is_blank, trim_line, utf8};
