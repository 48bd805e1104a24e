//! Parses and validates the TOML file that defines a positional tagset.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;
use toml::Spanned;

use super::listed;
use super::table::{Attribute, Category, Code, Condition, PositionalTable, UNSET};
use crate::base::orthography::lowered;
use crate::base::tag::{Pattern, UPOS};
use crate::base::{Error, Result};
use crate::io::{ReadOptions, read_to_string};

#[cfg(feature = "positional")]
const BUILT_IN: &[(&str, &str)] = flexia_positional_tags::TABLES;
#[cfg(not(feature = "positional"))]
const BUILT_IN: &[(&str, &str)] = &[];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(default)]
    attributes: BTreeMap<String, BTreeMap<String, Spanned<Meaning>>>,
    categories: Spanned<Vec<CategoryEntry>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CategoryEntry {
    letter: Spanned<String>,
    ud: Spanned<Meaning>,
    #[serde(default)]
    positions: Vec<Spanned<String>>,
    listed: Option<Spanned<String>>,
}

#[derive(Deserialize)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "expected \"PATTERN\" or { read = \"PATTERN\", write = [..] }, \
where each item of write is \"PATTERN\" or { ud = \"PATTERN\", forms = \"..\", next = \"Feature=Value\" }"
)]
enum Meaning {
    BothWays(String),
    Separate {
        #[serde(default)]
        read: String,
        #[serde(default)]
        write: Vec<ConditionEntry>,
    },
}

#[derive(Deserialize)]
#[serde(untagged, deny_unknown_fields)]
enum ConditionEntry {
    Tag(String),
    Word {
        #[serde(default)]
        ud: String,
        forms: Option<String>,
        next: Option<String>,
    },
}

/// The byte offset of an error in the file, and its message.
type TableError = (usize, String);

fn pattern(text: &str) -> Result<Pattern, String> {
    let pattern = Pattern::parse(text)?;
    match &pattern.upos {
        Some(upos) if !UPOS.contains(&upos.as_str()) => {
            Err(format!("{upos:?} is not a UD part of speech"))
        }
        _ => Ok(pattern),
    }
}

fn forms(text: &str) -> Result<Vec<String>, String> {
    let form = |form: &str| {
        let letters = form.strip_prefix('*').or(form.strip_suffix('*'));
        if letters.unwrap_or(form).contains('*') {
            return Err(format!(
                "expected at most one *, as the first or last character, found {form:?}"
            ));
        }
        Ok(lowered(form))
    };
    text.split_whitespace().map(form).collect()
}

fn one_feature(text: &str) -> Result<(String, String), String> {
    let Pattern { upos, feats } = Pattern::parse(text)?;
    match (upos, &feats[..]) {
        (None, [feature]) => Ok(feature.clone()),
        _ => Err(format!(
            "expected one Feature=Value for next, found {text:?}"
        )),
    }
}

impl ConditionEntry {
    fn condition(&self) -> Result<Condition, String> {
        Ok(match self {
            Self::Tag(ud) => Condition {
                ud: pattern(ud)?,
                ..Condition::default()
            },
            Self::Word {
                ud,
                forms: listed_forms,
                next,
            } => Condition {
                ud: pattern(ud)?,
                forms: listed_forms.as_deref().map(forms).transpose()?,
                next: next.as_deref().map(one_feature).transpose()?,
            },
        })
    }
}

fn code(letter: &str, meaning: &Spanned<Meaning>) -> Result<Code, TableError> {
    let error = |cause| (meaning.span().start, cause);
    let letter = (letter.parse::<char>().ok())
        .filter(|&letter| letter != UNSET && !letter.is_whitespace() && !letter.is_control())
        .ok_or_else(|| {
            error(format!(
                "expected one visible character other than {UNSET}, found {letter:?}"
            ))
        })?;
    let (read, write) = match meaning.get_ref() {
        // A letter with no UD meaning cannot be inferred from a UD tag, so it is never written.
        Meaning::BothWays(text) if text.is_empty() => (text, &[][..]),
        Meaning::BothWays(text) => (text, &[ConditionEntry::Tag(text.clone())][..]),
        Meaning::Separate { read, write } => (read, &write[..]),
    };
    let write = write
        .iter()
        .map(ConditionEntry::condition)
        .collect::<Result<_, _>>()
        .map_err(error)?;
    Ok(Code {
        letter,
        read: pattern(read).map_err(error)?,
        write,
    })
}

impl Category {
    fn checked_list(&self, list: &str) -> Result<Vec<String>, String> {
        let tags = listed::expand(list)?;
        for tag in &tags {
            if !tag.starts_with(self.code.letter) {
                return Err(format!(
                    "the listed tag {tag:?} is not of the category {}",
                    self.code.letter
                ));
            }
            self.readings(tag)?;
        }
        Ok(tags)
    }
}

impl File {
    fn attributes(&self) -> Result<Vec<Attribute>, TableError> {
        let mut attributes = vec![Attribute {
            name: UNSET.into(),
            codes: Vec::new(),
        }];
        for (name, letters) in &self.attributes {
            let mut letters: Vec<_> = letters.iter().collect();
            letters.sort_by_key(|(_, meaning)| meaning.span().start);
            let codes = letters
                .into_iter()
                .map(|(letter, meaning)| code(letter, meaning))
                .collect::<Result<_, _>>()?;
            attributes.push(Attribute {
                name: name.clone(),
                codes,
            });
        }
        Ok(attributes)
    }

    fn table(&self) -> Result<PositionalTable, TableError> {
        let attributes = self.attributes()?;
        let attribute = |name: &Spanned<String>| {
            let found = attributes
                .iter()
                .find(|attribute| attribute.name == *name.get_ref())
                .cloned();
            found.ok_or_else(|| {
                (
                    name.span().start,
                    format!("[attributes] has no {:?}", name.get_ref()),
                )
            })
        };
        let mut categories = Vec::<Category>::new();
        for entry in self.categories.get_ref() {
            let code = code(entry.letter.get_ref(), &entry.ud)?;
            if categories
                .iter()
                .any(|other| other.code.letter == code.letter)
            {
                return Err((
                    entry.letter.span().start,
                    format!("the category {} is given twice", code.letter),
                ));
            }
            if code.read.upos.is_none() {
                return Err((
                    entry.ud.span().start,
                    "the ud pattern of a category must include a part of speech".into(),
                ));
            }
            if code.write.iter().any(Condition::needs_word) {
                return Err((
                    entry.ud.span().start,
                    "forms and next can be used only in an attribute, not a category".into(),
                ));
            }
            let positions = entry
                .positions
                .iter()
                .map(attribute)
                .collect::<Result<_, _>>()?;
            let mut category = Category {
                code,
                positions,
                listed: Vec::new(),
            };
            if let Some(list) = &entry.listed {
                category.listed = category
                    .checked_list(list.get_ref())
                    .map_err(|cause| (list.span().start, cause))?;
            }
            categories.push(category);
        }
        if categories.is_empty() {
            return Err((
                self.categories.span().start,
                "the table has no categories".into(),
            ));
        }
        Ok(PositionalTable { categories })
    }
}

pub(super) fn parse(text: &str, name: &str) -> Result<PositionalTable> {
    let file: File = crate::io::parse_toml(text, name)?;
    file.table()
        .map_err(|(offset, cause)| Error::at_offset(name, text, offset, cause))
}

impl PositionalTable {
    /// Loads the built-in table `ru` or `bg`. Any other name is the path of a TOML file.
    pub fn load(name_or_path: &str) -> Result<Self> {
        if let Some((name, text)) = BUILT_IN.iter().find(|table| table.0 == name_or_path) {
            return parse(text, name);
        }
        let path = Path::new(name_or_path);
        if !path.exists() {
            return Err(Error::input(
                name_or_path,
                "no such file or built-in table (the built-in tables are ru and bg)",
            ));
        }
        let text = read_to_string(path, &ReadOptions::default())?;
        parse(&text, name_or_path)
    }
}
