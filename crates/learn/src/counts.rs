//! The frequencies of words, from plain text or a frequency list.

use std::path::Path;

use flexia_core::base::orthography::{Capitals, Orthography, is_letter};
use flexia_core::base::{Error, Result};
use flexia_core::dictionary::Dictionary;
use flexia_core::io::{ReadOptions, excerpt, read_lines};
use rustc_hash::FxHashMap;

/// Longer strings of letters are not counted as words.
const MAX_LETTERS: usize = 40;
/// A spelling with marks, such as ё, is preferred if it has at least this share of a word's count.
const MIN_MARKED_SHARE: f64 = 0.05;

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

    /// Reads lines of a word and its frequency, in either order. The first line may be a header.
    pub fn read_frequencies(&mut self, path: &Path, options: &ReadOptions) -> Result<()> {
        let name = match path.to_str() {
            Some("-") => "<stdin>".into(),
            _ => path.display().to_string(),
        };
        let (mut source, mut is_first) = (self.empty(), true);
        read_lines(path, options, |number, line| {
            let line = line.trim();
            if line.is_empty() || line.starts_with("# ") {
                return Ok(());
            }
            let may_be_header = std::mem::take(&mut is_first);
            match word_and_frequency(line) {
                Some((word, count)) => source.add(&self.orthography.cleaned(word), count, true),
                None if may_be_header => {}
                None => {
                    let cause =
                        format!("expected a word and its frequency, found {}", excerpt(line));
                    return Err(Error::at(&name, number, cause));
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

fn word_and_frequency(line: &str) -> Option<(&str, f64)> {
    const SEPARATORS: [char; 4] = ['\t', ' ', ',', ';'];
    let bare = |cell| str::trim_matches(cell, |own| own == '"' || SEPARATORS.contains(&own));
    let frequency = |cell| {
        let number = bare(cell).parse::<f64>().ok();
        number.filter(|number| number.is_finite() && *number >= 0.0)
    };
    let (start, last) = line.rsplit_once(SEPARATORS)?;
    let (first, rest) = line.split_once(SEPARATORS)?;
    let word_first = frequency(last).map(|count| (bare(start), count));
    word_first.or_else(|| Some((bare(rest), frequency(first)?)))
}
