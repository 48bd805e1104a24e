//! A reading that the annotator has chosen or typed, and its validation against the rules of
//! CoNLL-U.

use std::sync::LazyLock;

use flexia_core::base::tag::{EMPTY, Tag, UPOS, features, join_features};
use regex::Regex;
use serde::Deserialize;
use unicode_normalization::UnicodeNormalization;

use super::columns::WordReading;

/// The syntax of a feature, from <https://universaldependencies.org/format.html>.
static FEATURE: LazyLock<Regex> = LazyLock::new(|| {
    let value = "[A-Z0-9][A-Za-z0-9]*";
    let pattern = format!(r"^[A-Z][A-Za-z0-9]*(\[[a-z0-9]+\])?={value}(,{value})*$");
    Regex::new(&pattern).expect("the pattern is constant")
});

#[derive(Deserialize)]
pub(super) struct Decision {
    pub word: usize,
    pub lemma: String,
    pub upos: String,
    /// `None` means that XPOS is derived from the UPOS and features.
    pub xpos: Option<String>,
    pub feats: String,
    /// Whether only the lemma is decided, and the tag stays as unreviewed as it is.
    #[serde(default)]
    pub is_lemma_only: bool,
}

impl Decision {
    /// Returns the reading to write, with the XPOS of `old` if none is given. An unchanged column
    /// is kept byte for byte. A UPOS or feature that occurs in a `known` tag is accepted even if it
    /// is not valid UD.
    pub fn reading(&self, old: &WordReading, known: &[&Tag]) -> Result<WordReading, String> {
        let column = |new: &str, old: &str, check: &dyn Fn(&str) -> Result<String, String>| {
            if new == old {
                Ok(old.into())
            } else {
                check(new.trim())
            }
        };
        let lemma = column(&self.lemma, &old.lemma, &|new| checked_text(new, "lemma"))?;
        if self.is_lemma_only {
            return Ok(WordReading {
                lemma,
                ..old.clone()
            });
        } else if self.upos == EMPTY {
            return Err("A reviewed word needs a UPOS.".into());
        }
        let xpos = self.xpos.as_ref().unwrap_or(&old.xpos);
        Ok(WordReading {
            lemma,
            upos: column(&self.upos, &old.upos, &|new| checked_upos(new, known))?,
            xpos: column(xpos, &old.xpos, &checked_xpos)?,
            feats: column(&self.feats, &old.feats, &|new| checked_feats(new, known))?,
        })
    }
}

/// Validates and normalizes a lemma or a form, which messages call `name`.
pub(super) fn checked_text(text: &str, name: &str) -> Result<String, String> {
    let is_break = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{feff}');
    if text.is_empty() {
        return Err(format!("The {name} is empty. Type _ if the word has none."));
    } else if text.contains(is_break) {
        return Err(format!(
            "A {name} cannot contain a tab, a line break or a control character."
        ));
    } else if text.split(char::is_whitespace).any(str::is_empty) {
        return Err(format!("A {name} cannot contain two spaces in a row."));
    }
    flexia_core::io::check_word_length(text.len())?;
    Ok(text.nfc().collect())
}

fn checked_upos(upos: &str, known: &[&Tag]) -> Result<String, String> {
    if UPOS.contains(&upos) || upos != EMPTY && known.iter().any(|tag| tag.upos == upos) {
        return Ok(upos.into());
    }
    Err(format!(
        "“{upos}” is not a UPOS. UD has {}.",
        UPOS.join(", ")
    ))
}

fn checked_xpos(xpos: &str) -> Result<String, String> {
    if xpos.contains(|c: char| c.is_whitespace() || c.is_control()) {
        return Err("XPOS cannot contain a space or a control character.".into());
    }
    Ok(if xpos.is_empty() { EMPTY } else { xpos }.nfc().collect())
}

/// Validates the features, and sorts them and their values in UD's order.
fn checked_feats(feats: &str, known: &[&Tag]) -> Result<String, String> {
    let mut pairs = Vec::<(&str, String)>::new();
    for item in feats.split('|').filter(|item| !["", EMPTY].contains(item)) {
        let (name, values) = item.split_once('=').unwrap_or((item, ""));
        let has_it = |tag: &&Tag| features(&tag.feats).any(|pair| pair == (name, values));
        if !FEATURE.is_match(item) && !known.iter().any(has_it) {
            return Err(format!(
                "“{item}” is not a valid feature. Write it like Case=Gen."
            ));
        } else if pairs.iter().any(|pair| pair.0 == name) {
            return Err(format!("The feature {name} is given twice."));
        }
        let mut values: Vec<_> = values.split(',').collect();
        values.sort_by_key(|value| value.to_ascii_lowercase());
        values.dedup();
        pairs.push((name, values.join(",")));
    }
    Ok(join_features(
        pairs.iter().map(|(name, values)| (*name, values.as_str())),
    ))
}
