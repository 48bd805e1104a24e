//! Reading a list of stop words.

use std::path::Path;

use crate::base::{Error, Result};
use crate::io::{ReadOptions, excerpt, read_to_string};

/// The words of a file, and a warning if it has phrases, which no single word can match.
pub struct StopWordList {
    pub words: Vec<String>,
    pub warning: Option<String>,
}

impl StopWordList {
    /// Reads words that are separated by line breaks, commas, semicolons or tabs, or by spaces if
    /// the file has only one line. `|` starts a comment, as does `#` at the start of a line.
    pub fn read(path: &Path, options: &ReadOptions) -> Result<Self> {
        let text = read_to_string(path, options)?;
        let lines = text
            .lines()
            .map(|line| line.split('|').next().unwrap_or(line).trim());
        let lines = (1..)
            .zip(lines)
            .filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
        let lines: Vec<(u64, &str)> = lines.collect();
        let is_separator = |c: char| matches!(c, ',' | ';' | '\t') || c == ' ' && lines.len() == 1;
        let (mut words, mut warning) = (Vec::new(), None);
        for &(number, line) in &lines {
            for word in line.split(is_separator) {
                let word = word.trim_matches(|c: char| c.is_whitespace() || "\"'[]".contains(c));
                if word.contains(char::is_whitespace) && warning.is_none() {
                    let cause = format!(
                        "stop words are single words, so phrases such as {} are ignored",
                        excerpt(word)
                    );
                    warning = Some(Error::at(path.display(), number, cause).to_string());
                }
                words.extend((!word.is_empty()).then(|| word.to_owned()));
            }
        }
        Ok(Self { words, warning })
    }
}
