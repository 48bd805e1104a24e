//! A positional tagset in memory, and how its tags read in UD.

use crate::base::tag::{EMPTY, Pattern, Tag, join_features};

/// Fills a position that does not apply.
pub(super) const UNSET: char = '-';

/// One letter of a tag, in one position.
#[derive(Clone, Debug)]
pub(super) struct Code {
    pub letter: char,
    /// What the letter says in UD.
    pub read: Pattern,
    /// The words that get the letter. The two differ where one tagset is finer than the other.
    pub write: Vec<Condition>,
}

/// An attribute such as gender, with its letters in the order of the file.
#[derive(Clone, Debug)]
pub(super) struct Attribute {
    pub name: String,
    pub codes: Vec<Code>,
}

/// A first letter, and what each later position holds.
#[derive(Clone, Debug)]
pub(super) struct Category {
    pub code: Code,
    pub positions: Vec<Attribute>,
    /// The only tags that are written, unless it is empty.
    pub listed: Vec<String>,
}

/// The correspondence between one positional tagset and UD.
#[derive(Clone, Debug)]
pub struct PositionalTable {
    pub(super) categories: Vec<Category>,
}

/// When a letter is written.
#[derive(Clone, Debug, Default)]
pub(super) struct Condition {
    pub ud: Pattern,
    /// Lower-case forms, of which the word must be one. A `*` at one end stands for any letters.
    pub forms: Option<Vec<String>>,
    /// A feature's name, and the value that the next word with that feature must have.
    pub next: Option<(String, String)>,
}

impl Condition {
    pub fn needs_word(&self) -> bool {
        self.forms.is_some() || self.next.is_some()
    }

    /// How many things it asks. That is none for `*`.
    pub fn size(&self) -> usize {
        let parts = [
            self.ud.upos.is_some(),
            self.forms.is_some(),
            self.next.is_some(),
        ];
        self.ud.feats.len() + parts.into_iter().filter(|&is_asked| is_asked).count()
    }
}

fn spaced(letters: impl Iterator<Item = char>) -> String {
    letters.map(String::from).collect::<Vec<_>>().join(" ")
}

impl Category {
    /// What each letter of a tag of this category says in UD.
    pub fn readings(&self, tag: &str) -> Result<Vec<&Pattern>, String> {
        let mut readings = vec![&self.code.read];
        for (position, letter) in tag.chars().skip(1).enumerate() {
            if letter == UNSET {
                continue;
            }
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

impl PositionalTable {
    /// The UD reading of a positional tag, which stays as its XPOS. The caller adds file and line
    /// to an error.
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
