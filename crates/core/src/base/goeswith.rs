//! Words that a stray space has split, whose parts UD ties together with the relation `goeswith`.
//!
//! The first part carries the whole word's lemma, UPOS and features, and `Typo=Yes`. Each later
//! part has the UPOS `X`, no lemma and no features. See
//! <https://universaldependencies.org/u/overview/typos.html>.

use std::ops::Range;

use crate::base::tag::{features, join_features};

/// The UPOS of a later part.
pub const LATER_UPOS: &str = "X";
/// The feature of a first part.
pub const TYPO: (&str, &str) = ("Typo", "Yes");

pub fn with_typo(feats: &str) -> String {
    join_features([TYPO].into_iter().chain(features(feats)))
}

/// Finds the later parts of split words, one word at a time.
#[derive(Default)]
pub(crate) struct PartFinder {
    /// The ID of the previous word, and the ID of the first part of the split word that it belongs
    /// to.
    last: usize,
    first_part: usize,
}

impl PartFinder {
    /// Whether the next word continues the previous one. `head` returns its HEAD, if it has one. A
    /// relation that points to the right or skips words violates UD's rules and is ignored.
    #[inline]
    pub fn is_later_part(&mut self, relation: &str, head: impl FnOnce() -> Option<usize>) -> bool {
        self.last += 1;
        let subtype = relation.strip_prefix("goeswith");
        let is_later = subtype.is_some_and(|rest| rest.is_empty() || rest.starts_with(':'))
            && self.last > 1
            && head().is_none_or(|head| (self.first_part..self.last).contains(&head));
        if !is_later {
            self.first_part = self.last;
        }
        is_later
    }
}

/// Groups the parts of a sentence into whole words, each as a range of indices. `continues` says
/// whether the word at an index is a later part.
pub(crate) fn whole_words(length: usize, continues: impl Fn(usize) -> bool) -> Vec<Range<usize>> {
    let mut words = Vec::<Range<usize>>::new();
    for at in 0..length {
        match words.last_mut().filter(|_| continues(at)) {
            Some(word) => word.end += 1,
            None => words.push(at..at + 1),
        }
    }
    words
}

/// Reconstructs the intended word by concatenating its parts. One space becomes a hyphen if `fits`
/// accepts only that spelling.
pub(crate) fn spell(parts: &[&str], fits: impl Fn(&str) -> bool) -> String {
    /// The maximum number of positions at which a hyphen is tried, which keeps the time linear.
    const MAX_SPACES: usize = 4;
    let closed = parts.concat();
    if parts.len() == 1 || fits(&closed) {
        return closed;
    }
    let hyphenated =
        |space: usize| format!("{}-{}", parts[..space].concat(), parts[space..].concat());
    (1..parts.len())
        .take(MAX_SPACES)
        .map(hyphenated)
        .find(|form| fits(form))
        .unwrap_or(closed)
}

/// Whether a form has as many hyphens as a lemma. The hyphen of a marker such as `-(se)` is not
/// counted.
pub(crate) fn is_hyphenated_like(form: &str, lemma: &str) -> bool {
    let hyphens = |text: &str| {
        text.split('-')
            .skip(1)
            .filter(|rest| rest.starts_with(char::is_alphanumeric))
            .count()
    };
    hyphens(form) == hyphens(lemma)
}
