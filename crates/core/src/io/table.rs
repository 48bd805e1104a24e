//! Reading word lists, such as user dictionaries, in the forms that people type and spreadsheets
//! save: with or without a title, a header, quotes, comments and empty rows.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::Path;

use super::cell_splitter::{CellSplitter, normalized};
use super::dialect::{CellKind, HeaderMatch, SEPARATORS, TableHead, declared_separator};
use super::lines::read_lines;
use super::options::ReadOptions;
use super::text::is_blank;
use crate::base::{Error, Result};

/// The separator and the header are detected from this many rows, not counting comments, and from
/// at most `MAX_HEAD_LINES` lines.
const HEAD_ROWS: usize = 20;
const MAX_HEAD_LINES: usize = 10_000;
/// The maximum number of lines that the quoted cells of one row may span.
const MAX_ROW_LINES: usize = 100;

/// The columns and the comment syntax of one kind of word list.
pub struct Schema {
    /// The columns that a header may name. `columns.toml` lists their alternative names.
    pub columns: &'static [&'static str],
    /// Decides whether a row that starts with `#` and has several cells is a comment. Such a row
    /// with a single cell is always a comment.
    pub is_comment: fn(&[Cow<str>]) -> bool,
}

/// A row that is neither empty, a comment, nor the header.
pub struct TableRow<'a> {
    /// The cells, trimmed and normalized to NFC, without trailing empty cells.
    pub cells: &'a [Cow<'a, str>],
    /// The header above this row.
    pub header: Option<&'a Header>,
    /// Whether the row is above the header. If so, a row that cannot be parsed is just a title.
    pub may_be_title: bool,
}

impl TableRow<'_> {
    /// The cell at a position. It is empty past the row's end.
    pub fn at(&self, position: usize) -> &str {
        self.cells.get(position).map_or("", |cell| cell)
    }

    /// The cell in a column of the schema. It is empty if the header lacks that column.
    pub fn under(&self, column: &str) -> &str {
        self.header
            .and_then(|header| header.position(column))
            .map_or("", |position| self.at(position))
    }
}

/// The row that names the columns.
pub struct Header {
    /// The column names as the file spells them.
    pub names: Vec<String>,
    positions: Vec<(&'static str, usize)>,
}

impl Header {
    /// The position of a column of the schema.
    pub fn position(&self, column: &str) -> Option<usize> {
        self.positions
            .iter()
            .find(|own| own.0 == column)
            .map(|own| own.1)
    }

    /// Accepts a row as the header if it names at least two columns. A row whose first two cells are
    /// equal, such as `word` and `word`, is a form with its lemma and not a header.
    fn recognize(
        cells: &[Cow<str>],
        schema: &Schema,
        synonyms: &BTreeMap<String, Vec<String>>,
    ) -> Option<Self> {
        let bare = |cell: &Cow<str>| {
            cell.to_lowercase()
                .replace(|letter: char| !letter.is_alphanumeric(), "")
        };
        let names: Vec<String> = cells.iter().map(bare).collect();
        let locate = |&column: &&'static str| {
            let others = synonyms
                .get(column)
                .into_iter()
                .flatten()
                .map(String::as_str);
            let position = [column]
                .into_iter()
                .chain(others)
                .find_map(|name| names.iter().position(|own| own == name));
            Some((column, position?))
        };
        let positions: Vec<_> = schema.columns.iter().filter_map(locate).collect();
        let is_entry = matches!(&names[..], [form, lemma, ..] if form == lemma && !form.is_empty());
        (positions.len() >= schema.columns.len().min(2) && !is_entry).then(|| Self {
            names: cells.iter().map(ToString::to_string).collect(),
            positions,
        })
    }
}

/// Calls `each` for every row, and adds the file and line to any error. Returns the header, if
/// there is one.
pub fn read_table(
    path: &Path,
    options: &ReadOptions,
    schema: &Schema,
    mut each: impl FnMut(&TableRow) -> Result<(), String>,
) -> Result<Option<Header>> {
    let name = if path == Path::new("-") {
        "<stdin>".into()
    } else {
        path.display().to_string()
    };
    let (mut head, mut rows) = (Vec::new(), 0);
    let mut reader: Option<TableReader> = None;
    read_lines(path, options, |number, line| {
        if let Some(reader) = &mut reader {
            return reader.read(number, line, &mut each);
        }
        head.push(line.to_owned());
        rows += usize::from(holds_data(line));
        if rows == HEAD_ROWS || head.len() == MAX_HEAD_LINES {
            reader = Some(TableReader::start(&name, schema, &head, &mut each)?);
        }
        Ok(())
    })?;
    let reader = reader.map_or_else(|| TableReader::start(&name, schema, &head, &mut each), Ok)?;
    match reader.unfinished {
        Some((first, _)) => Err(Error::at(&name, first, OPEN_QUOTE)),
        None => Ok(reader.header.map(|(_, header)| header)),
    }
}

const OPEN_QUOTE: &str =
    "a quote opens a cell and is never closed; a quote that belongs to a word is written \"\"\"\"";

/// Whether a line is a Markdown code fence or Excel's `sep=` line, and so not part of the table.
fn is_wrapping(line: &str) -> bool {
    let fence = line
        .strip_prefix("```")
        .is_some_and(|rest| rest.trim().bytes().all(|byte| byte.is_ascii_alphabetic()));
    fence || declared_separator(line.as_bytes()).is_some()
}

struct TableReader<'a> {
    name: &'a str,
    schema: &'a Schema,
    splitter: CellSplitter,
    /// The header and its line number.
    header: Option<(u64, Header)>,
    /// The first line number and the text so far of a row whose quoted cell is still open.
    unfinished: Option<(u64, String)>,
}

impl<'a> TableReader<'a> {
    /// Detects the separator and the header from the first lines, and then reads those lines.
    fn start(
        name: &'a str,
        schema: &'a Schema,
        head: &[String],
        each: &mut impl FnMut(&TableRow) -> Result<(), String>,
    ) -> Result<Self> {
        let (splitter, header) = detect_layout(head, schema);
        let mut reader = Self {
            name,
            schema,
            splitter,
            header,
            unfinished: None,
        };
        for (number, line) in (1..).zip(head) {
            reader.read(number, line, each)?;
        }
        Ok(reader)
    }

    fn read(
        &mut self,
        number: u64,
        line: &str,
        each: &mut impl FnMut(&TableRow) -> Result<(), String>,
    ) -> Result<()> {
        let (first, text) = match self.unfinished.take() {
            Some((first, text)) => (first, Cow::Owned(text + "\n" + line)),
            None if is_blank(line.as_bytes()) || is_wrapping(line) => return Ok(()),
            None => (number, Cow::Borrowed(line)),
        };
        let may_be_title = self.header.as_ref().is_some_and(|header| first < header.0);
        let header = match &self.header {
            Some((_, header)) if !may_be_title => Some(header),
            _ => None,
        };
        let Some(cells) = self.splitter.split(&text, header.is_some()) else {
            if number - first >= MAX_ROW_LINES as u64 {
                return Err(Error::at(self.name, first, OPEN_QUOTE));
            }
            // Comments and titles are prose, whose quotes need not pair up.
            if !may_be_title && !text.starts_with("# ") {
                self.unfinished = Some((first, text.into_owned()));
            }
            return Ok(());
        };
        // Concatenated files have the header more than once.
        if cells.is_empty()
            || is_comment(&cells, self.schema)
            || header.is_some_and(|header| header.names == cells)
        {
            return Ok(());
        }
        each(&TableRow {
            cells: &cells,
            header,
            may_be_title,
        })
        .map_err(|cause| Error::at(self.name, first, cause))
    }
}

/// Detects the separator, and finds the header and its line number.
fn detect_layout(head: &[String], schema: &Schema) -> (CellSplitter, Option<(u64, Header)>) {
    let synonyms =
        toml::from_str(include_str!("columns.toml")).expect("the built-in names are valid TOML");
    let as_header = |cells: &[Cow<str>]| {
        Header::recognize(cells, schema, &synonyms).filter(|_| !is_comment(cells, schema))
    };
    let find_header = |rows: &[Vec<String>]| {
        let row = rows.iter().position(|cells| {
            let cells = Vec::from_iter(cells.iter().map(|cell| normalized(cell.trim().into())));
            as_header(&cells).is_some()
        })?;
        Some(HeaderMatch {
            row,
            has_names: true,
        })
    };
    // A header may start with `#` if tabs separate its cells.
    let lines = (1..).zip(head);
    let lines = lines.filter(|(_, line)| holds_data(line) || line.contains('\t'));
    let sample = Vec::from_iter(lines.clone().map(|(_, line)| line.as_str())).join("\n");
    // `|` is left out, because it separates the features of a tag.
    let separators = Vec::from_iter(SEPARATORS.into_iter().filter(|&byte| byte != b'|'));
    let detected = TableHead::detect(
        sample.as_bytes(),
        true,
        &separators,
        CellKind::Words,
        find_header,
    );
    let mut splitter = CellSplitter::new(detected.separator);
    let header = lines
        .into_iter()
        .find_map(|(number, line)| Some((number, as_header(&splitter.split(line, false)?)?)));
    (splitter, header)
}

/// Whether a line is neither blank nor a comment.
fn holds_data(line: &str) -> bool {
    !is_blank(line.as_bytes()) && !line.trim_start().starts_with('#')
}

fn is_comment(cells: &[Cow<str>], schema: &Schema) -> bool {
    cells.first().is_some_and(|first| first.starts_with('#'))
        && (cells.len() == 1 || (schema.is_comment)(cells))
}

#[cfg(test)]
mod tests {
    use super::*;

    const SCHEMA: Schema = Schema {
        columns: &["form", "lemma"],
        is_comment: |cells| cells[0].starts_with("# "),
    };

    /// Each row's cells, separated by `/`. Below a header, only the form and the lemma are given.
    fn rows(text: &str) -> Result<Vec<String>> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        let mut rows = Vec::new();
        read_table(file.path(), &ReadOptions::default(), &SCHEMA, |row| {
            match row.header {
                Some(_) => rows.push(format!("{}/{}", row.under("form"), row.under("lemma"))),
                None if row.may_be_title => {}
                None => rows.push(row.cells.join("/")),
            }
            Ok(())
        })?;
        Ok(rows)
    }

    #[test]
    fn every_layout_gives_the_same_rows() {
        for text in [
            "a\tb\nc\td\n",
            "# form, lemma\na\tb\t\t\n\t\t\n\"c\"\t d \n",
            "# a 5\" disk,\"and more\na,b\nc, \"d\"\n,,\n",
            "sep=;\n\"a\";\"b\";\"\"\nc;d",
            "```csv\na,b\nc,d\n```\n",
            "\"Words, 2024\";;\n;;\nNo;LEMMA ;Word form\n1;b;a\n2;d;c\n",
            "form\tlemma\tnote\na\tb\t\"two\n\nlines\"\nform\tlemma\tnote\nc\td\n",
            "note,form,lemma\n\"two\n# lines\",a,b\n,c,d\n",
            "\"form\"\t\"lemma\"\t\"\"\n\"a\"\t\"b\"\t\"\"\n\"\"\t\"\"\t\"\"\n\"c\"\t\"d\"\t\"\"\n",
            "Форма;Лемма\na;b\nc;d\n",
        ] {
            assert_eq!(rows(text).unwrap(), ["a/b", "c/d"], "{text}");
        }
    }

    #[test]
    fn delimiters_quotes_and_column_names_can_be_words() {
        assert_eq!(
            rows("\"\t\"\t\"\n,\t,\ta;b\n\"\"\t\"a\tx\n").unwrap(),
            ["\"/\"/\"", ",/,/a;b", "\"\"/\"a/x"]
        );
        assert_eq!(
            rows("a,b,N;SG;DAT\n\"\"\"\",\",\",x\n").unwrap(),
            ["a/b/N;SG;DAT", "\"/,/x"]
        );
        assert_eq!(rows("a;b;n,sg,dat\n").unwrap(), ["a/b/n,sg,dat"]);
        assert_eq!(rows("word\tword\tlemma\n").unwrap(), ["word/word/lemma"]);
    }

    #[test]
    fn rows_past_the_head_keep_the_layout() {
        assert_eq!(
            rows(&format!("lemma;form\n{}", "b;a\n".repeat(3 * HEAD_ROWS))).unwrap(),
            ["a/b"; 3 * HEAD_ROWS]
        );
    }

    #[test]
    fn an_open_quote_gets_its_line() {
        for rows_after in [1, 2 * MAX_ROW_LINES] {
            assert_eq!(
                rows(&format!("a,b\nc,\"d\n{}", "e,f\n".repeat(rows_after)))
                    .unwrap_err()
                    .line(),
                Some(2)
            );
        }
    }
}
