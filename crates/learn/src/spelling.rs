//! Recognizes unknown words that are probably misspellings of known ones.

use crate::counts::Frequencies;

/// A word is taken for a misspelling of a known word that is this many times as frequent. With a
/// doubled letter or a hyphen, any more frequent word is enough.
const MIN_TYPO_RATIO: f64 = 8.0;
/// Shorter words are too often one letter away from an unrelated word.
const MIN_TYPO_LETTERS: usize = 6;

/// Whether one edit turns `word` into a much more frequent word for which `is_known` holds. An edit
/// inserts, deletes or replaces a letter, swaps two, or inserts a hyphen.
pub(crate) fn is_misspelling(
    word: &str,
    alphabet: &[char],
    counts: &Frequencies,
    is_known: impl Fn(&str) -> bool,
) -> bool {
    let letters = Vec::from_iter(word.char_indices());
    let count = counts.count(word);
    let mut edited = String::new();
    let mut is_better = |start: usize, new: &[char], end: usize, ratio: f64| {
        edited.clear();
        edited.push_str(&word[..start]);
        edited.extend(new);
        edited.push_str(&word[end..]);
        counts.count(&edited) > ratio * count && is_known(&edited)
    };
    letters.iter().enumerate().any(|(index, &(at, letter))| {
        let end = at + letter.len_utf8();
        let next = letters.get(index + 1).map(|own| own.1);
        if is_better(at, &[letter, letter], end, 1.0)
            || (next == Some(letter) && is_better(at, &[], end, 1.0))
            || is_better(at, &['-'], at, 1.0)
        {
            return true;
        }
        letters.len() >= MIN_TYPO_LETTERS
            && (is_better(at, &[], end, MIN_TYPO_RATIO)
                || next.is_some_and(|next| {
                    is_better(at, &[next, letter], end + next.len_utf8(), MIN_TYPO_RATIO)
                })
                || alphabet.iter().any(|&new| {
                    is_better(at, &[new], at, MIN_TYPO_RATIO)
                        || is_better(at, &[new], end, MIN_TYPO_RATIO)
                }))
    })
}
