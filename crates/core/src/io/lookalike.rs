//! Detecting that a file given as running text is really a table, JSON Lines, HTML or a corpus, so
//! that the user can be warned.

use super::chunks::Chunks;
use super::dialect::{SEPARATORS, most_common};
use super::format::Format;
use super::options::ReadOptions;
use super::row_scanner::RowScanner;
use super::structure::VerticalStart;

/// How many bytes of text are examined.
const SAMPLE_LENGTH: usize = 32 << 10;
/// How many rows are examined.
const MAX_ROWS: usize = 50;
/// A table without a header needs this many rows. Fewer could have equal widths by chance.
const MIN_ROWS: usize = 5;
/// The maximum number of words in a column name.
const MAX_NAME_WORDS: usize = 5;
/// A text that starts with a tag is HTML if it has at least this many end tags.
const MIN_END_TAGS: usize = 2;

/// A format that can be mistaken for running text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lookalike {
    Table,
    JsonLines,
    Html,
    /// CoNLL-U, MorphoRuEval, or the vertical format with its tags.
    Corpus,
}

impl Lookalike {
    /// Detects the format from a file's first bytes, which may be compressed and in any encoding.
    pub fn of(head: &[u8], options: &ReadOptions) -> Option<Self> {
        let mut chunks = Chunks::new(head, "", options).ok()?;
        if chunks.detect().ok()? != Format::Text
            || chunks
                .vertical_start(false)
                .is_ok_and(|start| start == VerticalStart::TagsAndWords)
        {
            return Some(Self::Corpus);
        }
        // `head` may stop in the middle of compressed data, so a read error just ends the sample.
        while chunks.pending().len() < SAMPLE_LENGTH && chunks.read().unwrap_or(false) {}
        let sample = &chunks.pending()[..chunks.pending().len().min(SAMPLE_LENGTH)];
        Self::of_text(
            &String::from_utf8_lossy(sample),
            sample.len() < SAMPLE_LENGTH,
        )
    }

    fn of_text(text: &str, is_whole: bool) -> Option<Self> {
        if starts_like_json_object(text.as_bytes()) {
            let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
            let first = lines.next()?;
            let is_closed = first.ends_with('}') || !is_whole && lines.next().is_none();
            return is_closed.then_some(Self::JsonLines);
        }
        if is_html(text) {
            return Some(Self::Html);
        }
        let has_columns = |&separator: &u8| is_table(text, is_whole, separator);
        SEPARATORS.iter().any(has_columns).then_some(Self::Table)
    }
}

pub fn starts_like_json_object(text: &[u8]) -> bool {
    let inside = text.trim_ascii_start().strip_prefix(b"{");
    inside.is_some_and(|inside| matches!(inside.trim_ascii_start(), [b'"' | b'}', ..]))
}

fn is_html(text: &str) -> bool {
    let text = text.trim_start().to_ascii_lowercase();
    let is_declared = text.starts_with("<!doctype html") || text.starts_with("<html");
    let end_tags = "p div span a li td b i h1 h2 h3 title head body".split(' ');
    let count = |name| text.matches(&format!("</{name}>")).count();
    is_declared || text.starts_with('<') && end_tags.map(count).sum::<usize>() >= MIN_END_TAGS
}

/// Whether nearly all rows below any title have the same number of cells, and at least two. This is
/// stricter than separator detection, which already knows that the file is a table.
fn is_table(text: &str, is_whole: bool, separator: u8) -> bool {
    let mut rows = RowScanner::new(separator).first_rows(text.as_bytes(), is_whole, MAX_ROWS);
    rows.retain(|cells| cells.iter().any(|cell| !cell.trim().is_empty()));
    let width = most_common(rows.iter().map(Vec::len));
    let titles = rows.iter().take_while(|cells| cells.len() != width).count();
    let rows = &rows[titles..];
    let regular = Vec::from_iter(rows.iter().filter(|cells| cells.len() == width));
    if width < 2 || regular.len() < 2.max(titles) || 4 * regular.len() < 3 * rows.len() {
        return false;
    }
    let is_name = |cell: &String| {
        cell.starts_with(|first: char| first.is_alphabetic() || "_#№".contains(first))
            && !cell.ends_with(['.', '!', '?'])
            && cell.split(' ').count() <= MAX_NAME_WORDS
    };
    // In prose, a comma is followed by a space or is a decimal comma, and a tab indents a paragraph.
    let has_cell_boundary = |cells: &&&Vec<String>| {
        let is_boundary = |pair: &[String]| {
            let is_digit = |character: char| character.is_ascii_digit();
            let is_number = pair[0].ends_with(is_digit) && pair[1].starts_with(is_digit);
            let is_prose = pair[1].starts_with(' ') || is_number || pair[1].is_empty();
            !pair[0].is_empty() && (separator == b'\t' || !is_prose)
        };
        cells.windows(2).any(is_boundary)
    };
    let is_header = |cells: &&Vec<String>| {
        let names = cells.iter().filter(|cell| is_name(cell)).count();
        names >= 2 && cells.iter().all(|cell| is_name(cell) || cell.is_empty())
    };
    let has_header = regular.iter().take(MIN_ROWS).any(is_header);
    let divided = regular.iter().filter(has_cell_boundary).count();
    match has_header {
        true => 4 * divided >= 3 * regular.len(),
        false => divided == regular.len() && divided >= MIN_ROWS,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tables_json_lines_and_html_are_recognized() {
        for (text, kind) in [
            ("id,text\n1,\"Кошки спят, а мыши нет\"\n", Lookalike::Table),
            ("Отзывы за май\n\nНомер;Отзыв\n1;Хорошо\n", Lookalike::Table),
            ("Отзывы;;\n№;Текст;Балл\n1;Да;5\n2;Нет;1", Lookalike::Table),
            ("id\ttext\nа\tКошки спят.\n", Lookalike::Table),
            (&"7,кошки спят,5\n".repeat(6), Lookalike::Table),
            ("{\"text\": \"Кошки спят\"}\n", Lookalike::JsonLines),
            ("<!DOCTYPE html>\n<title>Кошки", Lookalike::Html),
            ("<p>Кошки <b>спят</b></p>", Lookalike::Html),
        ] {
            assert_eq!(Lookalike::of_text(text, true), Some(kind), "{text}");
        }
    }

    #[test]
    fn prose_is_left_alone() {
        for text in [
            "",
            "кошки,собаки",
            "Кошки спят,собаки лают\nМы едим, вы пьёте\n",
            &"Кошки спят, собаки лают\n".repeat(9),
            &"Ветер по морю гуляет,\n".repeat(9),
            &"Первый пункт;\n".repeat(9),
            &"\tАбзац с отступом.\n".repeat(9),
            &"Вес 1,5 кг\n".repeat(9),
            "{Вздыхает} Да.\n",
            "<Нрзб.> Он ушёл.\n",
            "Тег </p> закрывает абзац, а </b> выделение.\n",
        ] {
            assert_eq!(Lookalike::of_text(text, true), None, "{text}");
        }
    }
}
