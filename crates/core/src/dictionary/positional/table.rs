//! The in-memory form of a positional tagset, and conversion from its tags to UD.

use crate::base::tag::{EMPTY, Pattern, Tag, join_features};

/// The placeholder for a position that does not apply.
pub(super) const UNSET: char = '-';

/// One letter of a tag, in one position.
#[derive(Clone, Debug)]
pub(super) struct Code {
    pub letter: char,
    /// The meaning of the letter in UD.
    pub read: Pattern,
    /// The letter is written if any of these conditions holds. They differ from `read` where one
    /// tagset makes finer distinctions than the other.
    pub write: Vec<Condition>,
}

/// An attribute such as gender, with its letters in the order of the file.
#[derive(Clone, Debug)]
pub(super) struct Attribute {
    pub name: String,
    pub codes: Vec<Code>,
}

/// A part of speech: the first letter of a tag, and the attribute in each later position.
#[derive(Clone, Debug)]
pub(super) struct Category {
    pub code: Code,
    pub positions: Vec<Attribute>,
    /// If this list is not empty, only the tags in it are written.
    pub listed: Vec<String>,
}

/// The correspondence between one positional tagset and UD.
#[derive(Clone, Debug)]
pub struct PositionalTable {
    pub(super) categories: Vec<Category>,
}

/// A condition under which a letter is written.
#[derive(Clone, Debug, Default)]
pub(super) struct Condition {
    pub ud: Pattern,
    /// The word must match one of these lower-case forms. A `*` at the start or end matches any
    /// letters.
    pub forms: Option<Vec<String>>,
    /// A feature's name, and the value that the next word with that feature must have.
    pub next: Option<(String, String)>,
}

impl Condition {
    pub fn needs_word(&self) -> bool {
        self.forms.is_some() || self.next.is_some()
    }

    /// The number of constraints, which measures how specific the condition is. The pattern `*` has
    /// none.
    pub fn size(&self) -> usize {
        let parts = [
            self.ud.upos.is_some(),
            self.forms.is_some(),
            self.next.is_some(),
        ];
        self.ud.feats.len() + parts.into_iter().filter(|&is_present| is_present).count()
    }
}

fn join_with_spaces(letters: impl Iterator<Item = char>) -> String {
    letters.map(String::from).collect::<Vec<_>>().join(" ")
}

impl Category {
    /// The UD meaning of each letter of a tag in this category.
    pub fn readings(&self, tag: &str) -> Result<Vec<&Pattern>, String> {
        let mut readings = vec![&self.code.read];
        for (position, letter) in tag.chars().skip(1).enumerate() {
            if letter == UNSET {
                continue;
            }
            let error = |expected| {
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
                attribute.ok_or_else(|| error(format!("{} has no attribute", self.code.letter)))?;
            let code = attribute
                .codes
                .iter()
                .find(|code| code.letter == letter)
                .ok_or_else(|| {
                    let known = join_with_spaces(attribute.codes.iter().map(|code| code.letter));
                    error(format!("{} is one of {known}", attribute.name))
                })?;
            readings.push(&code.read);
        }
        Ok(readings)
    }
}

impl PositionalTable {
    /// Converts a positional tag to UD, and keeps the original as the XPOS. The caller must add the
    /// file and line to an error.
    pub fn to_ud(&self, tag: &str) -> Result<Tag, String> {
        let category = self
            .categories
            .iter()
            .find(|category| tag.starts_with(category.code.letter))
            .ok_or_else(|| {
                let known =
                    join_with_spaces(self.categories.iter().map(|category| category.code.letter));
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
