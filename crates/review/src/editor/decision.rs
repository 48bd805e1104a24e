//! A reading that the annotator has chosen or typed, held to the rules of CoNLL-U.

use std::sync::LazyLock;

use flexia_core::base::tag::{EMPTY, Tag, UPOS, features, join_features};
use regex::Regex;
use serde::Deserialize;
use unicode_normalization::UnicodeNormalization;

use super::columns::WordReading;

/// The form that <https://universaldependencies.org/format.html> gives a feature.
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
    /// `None` leaves it to follow the tag.
    pub xpos: Option<String>,
    pub feats: String,
}

impl Decision {
    /// The reading to write, with `old`'s XPOS if none is stated. A column that is as in `old`
    /// stays byte for byte, and a part of a `known` tag passes even if UD has no such thing.
    pub fn reading(&self, old: &WordReading, known: &[&Tag]) -> Result<WordReading, String> {
        let column = |new: &str, old: &str, check: &dyn Fn(&str) -> Result<String, String>| {
            if new == old {
                Ok(old.into())
            } else {
                check(new.trim())
            }
        };
        if self.upos == EMPTY {
            return Err("A reviewed word needs a UPOS.".into());
        }
        let xpos = self.xpos.as_ref().unwrap_or(&old.xpos);
        Ok(WordReading {
            lemma: column(&self.lemma, &old.lemma, &checked_lemma)?,
            upos: column(&self.upos, &old.upos, &|new| checked_upos(new, known))?,
            xpos: column(xpos, &old.xpos, &checked_xpos)?,
            feats: column(&self.feats, &old.feats, &|new| checked_feats(new, known))?,
        })
    }
}

fn checked_lemma(lemma: &str) -> Result<String, String> {
    let is_break = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{feff}');
    if lemma.is_empty() {
        return Err("The lemma is empty. Type _ if the word has none.".into());
    } else if lemma.contains(is_break) {
        return Err("A lemma cannot hold a tab, a line break or a control character.".into());
    } else if lemma.split(char::is_whitespace).any(str::is_empty) {
        return Err("A lemma cannot hold two spaces in a row.".into());
    }
    flexia_core::io::check_word_length(lemma.len())?;
    Ok(lemma.nfc().collect())
}

fn checked_upos(upos: &str, known: &[&Tag]) -> Result<String, String> {
    if UPOS.contains(&upos) || upos != EMPTY && known.iter().any(|tag| tag.upos == upos) {
        return Ok(upos.into());
    }
    Err(format!("“{upos}” is no UPOS. UD has {}.", UPOS.join(", ")))
}

fn checked_xpos(xpos: &str) -> Result<String, String> {
    if xpos.contains(|c: char| c.is_whitespace() || c.is_control()) {
        return Err("XPOS cannot hold a space or a control character.".into());
    }
    Ok(if xpos.is_empty() { EMPTY } else { xpos }.nfc().collect())
}

/// The features and their values in UD's order.
fn checked_feats(feats: &str, known: &[&Tag]) -> Result<String, String> {
    let mut pairs = Vec::<(&str, String)>::new();
    for item in feats.split('|').filter(|item| !["", EMPTY].contains(item)) {
        let (name, values) = item.split_once('=').unwrap_or((item, ""));
        let has_it = |tag: &&Tag| features(&tag.feats).any(|pair| pair == (name, values));
        if !FEATURE.is_match(item) && !known.iter().any(has_it) {
            return Err(format!("“{item}” is no feature. Write it like Case=Gen."));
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
