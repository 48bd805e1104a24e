//! Generates the standard spellings that a word may stand for, for use when the dictionary does not
//! have the word as it was typed.

use serde::{Deserialize, Serialize};

/// Longer words are not respelled, which bounds the work on one.
const MAX_WORD_LENGTH: usize = 40;
/// A letter that is repeated this many times is stretched for emphasis. Standard spelling rarely
/// repeats a letter more than twice.
const MIN_STRETCHED_RUN: usize = 3;

/// Replaces some letters of a lower-case word. In a file it is a pair such as `["ъ$", ""]`, where
/// `^` and `$` anchor the letters to the start and the end of the word.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(try_from = "(String, String)", into = "(String, String)")]
pub struct Rewrite {
    typed: String,
    standard: String,
    at_start: bool,
    at_end: bool,
}

impl TryFrom<(String, String)> for Rewrite {
    type Error = String;

    fn try_from((pattern, standard): (String, String)) -> Result<Self, String> {
        let typed = pattern.trim_start_matches('^').trim_end_matches('$');
        if typed.is_empty() {
            return Err(format!("expected letters to replace, found {pattern:?}"));
        }
        Ok(Self {
            typed: typed.to_lowercase(),
            standard: standard.to_lowercase(),
            at_start: pattern.starts_with('^'),
            at_end: pattern.ends_with('$'),
        })
    }
}

impl From<Rewrite> for (String, String) {
    fn from(rewrite: Rewrite) -> Self {
        let start = if rewrite.at_start { "^" } else { "" };
        let end = if rewrite.at_end { "$" } else { "" };
        ([start, &rewrite.typed, end].concat(), rewrite.standard)
    }
}

impl Rewrite {
    /// Whether the rewrite matches at a byte offset.
    #[inline]
    fn applies(&self, word: &str, at: usize) -> bool {
        let (rest, typed) = (&word.as_bytes()[at..], self.typed.as_bytes());
        // Letters of one script mostly differ in their last byte, so it is compared first.
        rest.get(typed.len() - 1) == typed.last()
            && rest.starts_with(typed)
            && (at == 0 || !self.at_start)
            && (rest.len() == typed.len() || !self.at_end)
    }

    fn applied(&self, word: &str, at: usize) -> String {
        [&word[..at], &self.standard, &word[at + self.typed.len()..]].concat()
    }
}

/// Applies every rewrite wherever it matches. Returns `None` if none does.
pub(crate) fn modernized(word: &str, obsolete: &[Rewrite]) -> Option<String> {
    if word.len() > 4 * MAX_WORD_LENGTH {
        return None;
    }
    let mut modern: Option<String> = None;
    for rewrite in obsolete {
        let old = modern.as_deref().unwrap_or(word);
        if !old.contains(&rewrite.typed) {
            continue;
        }
        let (mut new, mut done) = (String::new(), 0);
        for (at, _) in old.char_indices() {
            if at >= done && rewrite.applies(old, at) {
                new.extend([&old[done..at], &rewrite.standard]);
                done = at + rewrite.typed.len();
            }
        }
        if done > 0 {
            modern = Some(new + &old[done..]);
        }
    }
    modern
}

/// The spellings that result from one correction: a rewrite in one place, or a double letter made
/// single. The correction must start no later than the byte offset `latest`.
pub(crate) fn corrections(word: &str, misspellings: &[Rewrite], latest: usize) -> Vec<String> {
    if word.chars().nth(MAX_WORD_LENGTH).is_some() {
        return Vec::new();
    }
    let mut spellings = Vec::new();
    for (at, letter) in word.char_indices().take_while(|&(at, _)| at <= latest) {
        let applying = misspellings
            .iter()
            .filter(|rewrite| rewrite.applies(word, at));
        spellings.extend(applying.map(|rewrite| rewrite.applied(word, at)));
        let tail = &word[at + letter.len_utf8()..];
        if tail.starts_with(letter) {
            spellings.push([&word[..at], tail].concat());
        }
    }
    spellings
}

/// The possible standard spellings of a word with stretched letters, such as `sooo` or `so-o-o`.
/// The first has each stretched letter once, and each of the others has one of them twice.
pub(crate) fn unstretched(word: &str) -> Vec<String> {
    // A fast exit, since few words have a double letter or a hyphen.
    let mut pairs = word.chars().zip(word.chars().skip(1));
    if !pairs.any(|(letter, next)| letter == next || next == '-') {
        return Vec::new();
    }
    let runs = runs(word);
    let is_stretched = |&(_, length): &(char, usize)| length >= MIN_STRETCHED_RUN;
    if runs.len() < 2 || runs.len() > MAX_WORD_LENGTH || !runs.iter().any(is_stretched) {
        return Vec::new();
    }
    let spell = |doubled: Option<usize>| {
        let letters = runs.iter().enumerate().flat_map(|(at, run)| {
            let length = match run {
                _ if doubled == Some(at) => 2,
                _ if is_stretched(run) => 1,
                &(_, length) => length,
            };
            std::iter::repeat_n(run.0, length)
        });
        letters.collect()
    };
    let stretched = (0..runs.len()).filter(|&at| is_stretched(&runs[at]));
    [None]
        .into_iter()
        .chain(stretched.map(Some))
        .map(spell)
        .collect()
}

/// The run-length encoding of a word. A hyphen between two equal letters counts as another
/// repetition.
fn runs(word: &str) -> Vec<(char, usize)> {
    let mut runs: Vec<(char, usize)> = Vec::new();
    let mut letters = word.chars().peekable();
    while let Some(letter) = letters.next() {
        match runs.last_mut() {
            Some((last, length))
                if last.is_alphabetic()
                    && (letter == *last || (letter == '-' && letters.peek() == Some(last))) =>
            {
                *length += 1
            }
            _ => runs.push((letter, 1)),
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rewrites(pairs: &[(&str, &str)]) -> Vec<Rewrite> {
        let parse = |&(typed, standard): &(&str, &str)| (typed.into(), standard.into()).try_into();
        pairs.iter().map(parse).collect::<Result<_, _>>().unwrap()
    }

    #[test]
    fn obsolete_spelling_changes_everywhere_within_its_anchors() {
        let obsolete = rewrites(&[("ѣ", "е"), ("ъ$", "")]);
        assert_eq!(modernized("съѣздъ", &obsolete).unwrap(), "съезд");
        assert_eq!(modernized("бѣлѣть", &obsolete).unwrap(), "белеть");
        assert_eq!(modernized("съезд", &obsolete), None);
    }

    #[test]
    fn a_misspelling_is_corrected_in_one_place() {
        let misspellings = rewrites(&[("a", "e"), ("^k", "c")]);
        assert_eq!(
            corrections("kakka", &misspellings, 4),
            ["cakka", "kekka", "kaka", "kakke"]
        );
        assert!(Rewrite::try_from(("^$".into(), "a".into())).is_err());
    }

    #[test]
    fn a_stretched_letter_stood_once_or_twice() {
        assert_eq!(unstretched("goooodddd"), ["god", "good", "godd"]);
        assert_eq!(unstretched("so-o-o"), ["so", "soo"]);
        assert!(
            ["good", "www", "1000", "a-b"]
                .map(unstretched)
                .iter()
                .all(Vec::is_empty)
        );
    }
}
