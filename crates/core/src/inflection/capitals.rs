//! Gives a new form the capitals of the word that it was made from.

use crate::base::orthography::{Capitals, WritingSystem, is_capital};

/// Copies the lemma's capitalization to a form. Each part of a compound is handled separately,
/// because inflection may change its length.
pub(super) fn with_capitals_of(lemma: &str, form: &str, writing: &WritingSystem) -> String {
    const JOINERS: [char; 2] = ['-', ' '];
    let parts = |word| Vec::from_iter(str::split_inclusive(word, JOINERS));
    let (mut patterns, parts) = (parts(lemma), parts(form));
    // If the form adds a hyphenated prefix, such as Bulgarian `най-`, the initial capital moves to
    // the prefix.
    while !patterns.is_empty() && patterns.len() < parts.len() {
        patterns.insert(1, "");
    }
    let mut cased = String::new();
    for (at, part) in parts.into_iter().enumerate() {
        let pattern = patterns.get(at).copied().unwrap_or_default();
        let pattern = pattern.trim_end_matches(JOINERS);
        let all = [lemma, pattern].map(Capitals::of).contains(&Capitals::All);
        let mut capitals = pattern.chars().map(is_capital);
        for letter in part.chars() {
            let is_upper = capitals.next().unwrap_or(all);
            cased.push(if is_upper {
                writing.upper(letter)
            } else {
                letter
            });
        }
    }
    cased
}
