//! Positional tags in the style of MULTEXT-East, such as `Ncmsny`, to and from Universal Dependencies.

mod file;
mod listed;
#[cfg(test)]
mod tests;
mod write;

use std::path::Path;

use write::Condition;
pub(crate) use write::Writer;

use crate::base::tag::{EMPTY, Pattern, Tag, join_features};
use crate::base::{Error, Result};
use crate::io::{ReadOptions, read_to_string};

const BUILT_IN: [(&str, &str); 2] = [
    ("ru", include_str!("ru.toml")),
    ("bg", include_str!("bg.toml")),
];

/// Fills a position that does not apply.
const UNSET: char = '-';

/// One letter of a tag, in one position.
#[derive(Clone, Debug)]
struct Code {
    letter: char,
    /// What the letter says in UD.
    read: Pattern,
    /// The words that get the letter. The two differ where one tagset is finer than the other.
    write: Vec<Condition>,
}

/// An attribute such as gender, with its letters in the order of the file.
#[derive(Clone, Debug)]
struct Attribute {
    name: String,
    codes: Vec<Code>,
}

/// A first letter, and what each later position holds.
#[derive(Clone, Debug)]
struct Category {
    code: Code,
    positions: Vec<Attribute>,
    /// The only tags that are written, unless it is empty.
    listed: Vec<String>,
}

/// The correspondence between one positional tagset and UD.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    categories: Vec<Category>,
}

fn spaced(letters: impl Iterator<Item = char>) -> String {
    letters.map(String::from).collect::<Vec<_>>().join(" ")
}

impl Category {
    /// What each letter of a tag of this category says in UD.
    fn readings(&self, tag: &str) -> Result<Vec<&Pattern>, String> {
        let mut readings = vec![&self.code.read];
        for (position, letter) in tag
            .chars()
            .skip(1)
            .enumerate()
            .filter(|&(_, letter)| letter != UNSET)
        {
            let fault = |expected| {
                format!(
                    "the positional tag {tag:?} has {letter:?} as letter {}, where {expected}",
                    position + 2
                )
            };
            let attribute = self
                .positions
                .get(position)
                .filter(|attribute| !attribute.codes.is_empty());
            let attribute =
                attribute.ok_or_else(|| fault(format!("{} has no attribute", self.code.letter)))?;
            let code = attribute
                .codes
                .iter()
                .find(|code| code.letter == letter)
                .ok_or_else(|| {
                    let known = spaced(attribute.codes.iter().map(|code| code.letter));
                    fault(format!("{} is one of {known}", attribute.name))
                })?;
            readings.push(&code.read);
        }
        Ok(readings)
    }
}

impl Table {
    /// The built-in table `ru` or `bg`, or else the table in a TOML file.
    pub fn load(name_or_path: &str) -> Result<Self> {
        if let Some((name, text)) = BUILT_IN.iter().find(|table| table.0 == name_or_path) {
            return file::parse(text, name);
        }
        let path = Path::new(name_or_path);
        if !path.exists() {
            return Err(Error::input(
                name_or_path,
                "no such file, and no such built-in table (there are ru and bg)",
            ));
        }
        let text = read_to_string(path, &ReadOptions::default())?;
        file::parse(&text, name_or_path)
    }

    /// The UD reading of a positional tag, which stays as its XPOS. The caller adds file and line to an error.
    pub fn to_ud(&self, tag: &str) -> Result<Tag, String> {
        let category = self
            .categories
            .iter()
            .find(|category| tag.starts_with(category.code.letter))
            .ok_or_else(|| {
                let known = spaced(self.categories.iter().map(|category| category.code.letter));
                format!("the positional tag {tag:?} starts with none of the categories {known}")
            })?;
        let readings = category.readings(tag)?;
        let upos = readings
            .iter()
            .rev()
            .find_map(|reading| reading.upos.as_deref())
            .unwrap_or(EMPTY);
        let feats = join_features(readings.iter().flat_map(|reading| reading.features()));
        Ok(Tag {
            upos: upos.into(),
            xpos: tag.into(),
            feats,
        })
    }
}
