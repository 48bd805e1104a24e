//! Joins the parts of words that `goeswith` marks as split.

use std::ops::Range;

use super::Given;
use crate::base::goeswith::{is_hyphenated_like, spell};

/// The joined form and the given annotation of each word. `words` holds the range of each word's
/// parts.
pub(super) fn join<'a, S: AsRef<str>>(
    words: &[Range<usize>],
    parts: &[S],
    given: &[Given<'a>],
    is_known: impl Fn(&str) -> bool,
) -> (Vec<String>, Vec<Given<'a>>) {
    let join_word = |word: &Range<usize>| {
        let parts: Vec<_> = parts[word.clone()].iter().map(S::as_ref).collect();
        let given = given.get(word.start).copied().unwrap_or_default();
        let form = match given.stated_lemma() {
            Some(lemma) => spell(&parts, |form| is_hyphenated_like(form, lemma)),
            None => spell(&parts, &is_known),
        };
        (
            form,
            if parts.len() > 1 {
                given.of_first_part()
            } else {
                given
            },
        )
    };
    words.iter().map(join_word).unzip()
}
