//! The frequencies of words, from plain text or a frequency list.

use std::path::Path;

use flexia_core::base::Result;
use flexia_core::base::orthography::{Capitals, Orthography, is_letter};
use flexia_core::dictionary::Dictionary;
use flexia_core::io::{ReadOptions, Schema, excerpt, read_lines, read_table};
use rustc_hash::FxHashMap;

/// Longer strings of letters are not counted as words.
const MAX_LETTERS: usize = 40;
/// A spelling with marks, such as ё, is preferred if it has at least this share of a word's count.
const MIN_MARKED_SHARE: f64 = 0.05;
/// A frequency list may start with this many rows that are not data, such as a header in any language.
const MAX_HEADING_ROWS: usize = 3;

const SCHEMA: Schema = Schema {
    columns: &["form", "count", "frequency", "freq"],
    is_comment: |cells| cells[0].starts_with("# "),
};

/// What is known about one word, whatever its capitals and optional marks.
#[derive(Default)]
pub(crate) struct WordFrequency {
    pub count: f64,
    /// How often it has a capital inside a sentence.
    pub capitalized: f64,
    /// How often it is in lower case, in a source that has capitals.
    pub lower_case: f64,
    /// A spelling with optional marks, and its count.
    marked: Option<(String, f64)>,
}

/// The words of the sources that have been read, in lower case and without optional marks.
pub struct Frequencies<'a> {
    orthography: &'a Orthography,
    words: FxHashMap<String, WordFrequency>,
}

impl<'a> Frequencies<'a> {
    /// Empty counts, which normalize words as `dictionary` does.
    pub fn new(dictionary: &'a Dictionary) -> Self {
        Self {
            orthography: dictionary.orthography(),
            words: FxHashMap::default(),
        }
    }

    /// Counts the words of a plain text.
    pub fn read_text(&mut self, path: &Path, options: &ReadOptions) -> Result<()> {
        let mut source = self.empty();
        read_lines(path, options, |_, line| {
            let line = self.orthography.cleaned(line);
            for sentence in line.split(['.', '!', '?', '…', ':', '«', '„', '"', '—']) {
                let is_separator = |own: char| !(is_word_part(own) || own.is_numeric());
                let words = sentence.split(is_separator).filter(|word| !word.is_empty());
                for (at, word) in words.enumerate() {
                    source.add(word, 1.0, at > 0);
                }
            }
            Ok(())
        })?;
        self.merge(source);
        Ok(())
    }

    /// Reads a table with a word and its frequency in each row, in either order. The frequency is
    /// the last number, so a rank may come before it.
    pub fn read_frequencies(&mut self, path: &Path, options: &ReadOptions) -> Result<()> {
        let (mut source, mut heading_rows) = (self.empty(), MAX_HEADING_ROWS);
        read_table(path, options, &SCHEMA, |row| {
            let cells = match row.cells {
                [line] => Vec::from_iter(line.split_whitespace()),
                cells => Vec::from_iter(cells.iter().map(AsRef::as_ref)),
            };
            match word_and_frequency(&cells) {
                Some((word, count)) => {
                    source.add(&self.orthography.cleaned(word), count, true);
                    heading_rows = 0;
                }
                None if row.may_be_title => {}
                None if row.header.is_none() && heading_rows > 0 => heading_rows -= 1,
                None => {
                    let found = excerpt(&cells.join(" "));
                    return Err(format!("expected a word and its frequency, found {found}"));
                }
            }
            Ok(())
        })?;
        self.merge(source);
        Ok(())
    }

    /// Whether no word has been counted.
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub(crate) fn get(&self, word: &str) -> Option<&WordFrequency> {
        self.words.get(word)
    }

    pub(crate) fn count(&self, word: &str) -> f64 {
        self.get(word).map_or(0.0, |own| own.count)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, f64)> {
        self.words.iter().map(|(word, own)| (&**word, own.count))
    }

    /// A word with its optional marks, if writers use them often enough.
    pub(crate) fn spelling<'w>(&'w self, word: &'w str) -> &'w str {
        let marked = self.get(word).and_then(|own| own.marked.as_ref());
        marked
            .filter(|marked| marked.1 >= MIN_MARKED_SHARE * self.count(word))
            .map_or(word, |marked| &marked.0)
    }

    fn empty(&self) -> Self {
        Self {
            orthography: self.orthography,
            words: FxHashMap::default(),
        }
    }

    fn add(&mut self, word: &str, count: f64, is_inside_sentence: bool) {
        let is_word = word.starts_with(is_letter)
            && word.ends_with(is_letter)
            && word.chars().all(is_word_part)
            && word.chars().count() <= MAX_LETTERS;
        if !is_word || count == 0.0 {
            return;
        }
        let lower = self.orthography.writing.lowered(word);
        let plain = self.orthography.without_marks(&lower);
        let is_marked = plain != lower;
        let own = self.words.entry(plain).or_default();
        own.count += count;
        match Capitals::of(word) {
            Capitals::None => own.lower_case += count,
            Capitals::First if is_inside_sentence => own.capitalized += count,
            _ => {}
        }
        if is_marked {
            own.add_marked(lower, count);
        }
    }

    fn merge(&mut self, source: Self) {
        // In a source without capitals, lower case does not show that a word is not a name.
        let has_capitals = source.words.values().any(|own| own.capitalized > 0.0);
        for (word, new) in source.words {
            let own = self.words.entry(word).or_default();
            own.count += new.count;
            own.capitalized += new.capitalized;
            own.lower_case += if has_capitals { new.lower_case } else { 0.0 };
            if let Some((spelling, count)) = new.marked {
                own.add_marked(spelling, count);
            }
        }
    }
}

impl WordFrequency {
    fn add_marked(&mut self, spelling: String, count: f64) {
        match &mut self.marked {
            Some(own) if own.0 == spelling => own.1 += count,
            Some(own) if own.1 >= count => {}
            _ => self.marked = Some((spelling, count)),
        }
    }
}

fn is_word_part(character: char) -> bool {
    is_letter(character) || matches!(character, '-' | '\'' | '’')
}

/// A row of two numbers counts a number, whose empty word is ignored.
fn word_and_frequency<'a>(cells: &[&'a str]) -> Option<(&'a str, f64)> {
    let number = |cell: &&str| cell.parse::<f64>().ok().filter(|own| own.is_finite());
    let count = cells.iter().rev().find_map(number);
    let word = cells
        .iter()
        .find(|cell| !cell.is_empty() && number(cell).is_none());
    let count = count.filter(|&count| count >= 0.0 && cells.len() > 1)?;
    Some((word.copied().unwrap_or_default(), count))
}
