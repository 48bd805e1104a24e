//! Splitting the forms of a lexeme into a stem and affixes.

use crate::base::orthography::{WritingSystem, is_capital};

/// The prefix, suffix and capitalization that turn a lower-case stem into a word.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Affixes {
    pub prefix: String,
    pub suffix: String,
    /// One bit for each letter of the stem, set if the letter is a capital.
    pub capitals: u32,
}

/// The stem of a lexeme: the longest substring of the lemma that occurs in every form. Also returns
/// the bit mask of its capitals.
pub(super) fn stem<'a>(lemma: &'a str, forms: &[&str], writing: &WritingSystem) -> (&'a str, u32) {
    /// The stem must start within this many letters, which limits the search in a very long lemma.
    const MAX_STARTS_TRIED: usize = 8;
    let mut best = "";
    for (start, _) in lemma.char_indices().take(MAX_STARTS_TRIED) {
        let mut part = &lemma[start..];
        for form in forms {
            while part.len() > best.len() && !form.contains(part) {
                part = &part[..part.char_indices().next_back().map_or(0, |last| last.0)];
            }
        }
        if part.len() > best.len() {
            best = part;
        }
    }
    let mut capitals = 0;
    for (at, (offset, letter)) in best.char_indices().enumerate() {
        if !is_capital(letter) {
            continue;
        }
        // If the bit mask cannot restore this capital, end the stem here, so that the capital is
        // stored in the suffix.
        if at >= u32::BITS as usize || writing.upper(writing.lower(letter)) != letter {
            return (&best[..offset], capitals);
        }
        capitals |= 1 << at;
    }
    (best, capitals)
}

impl Affixes {
    /// The affixes of `word`, which must contain `stem`.
    pub fn around(word: &str, (stem, capitals): (&str, u32)) -> Self {
        let (prefix, suffix) = word.split_once(stem).unwrap_or(("", word));
        Self {
            prefix: prefix.into(),
            suffix: suffix.into(),
            capitals,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stem_may_follow_a_prefix() {
        let stem = |lemma, forms: &[&str]| stem(lemma, forms, &WritingSystem::default());
        assert_eq!(stem("добър", &["добра", "най-добрия"]), ("доб", 0));
        assert_eq!(stem("Ока", &["Оке", "Окой"]), ("Ок", 1));
        assert_eq!(stem("я", &["мне"]), ("", 0));
    }
}
