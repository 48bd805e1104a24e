//! Words with punctuation that are never split: those of the user dictionary, such as `C++`, and
//! abbreviations with a slash, such as `б/у`.

use super::classifier::{BoundaryClassifier, RuleSet};
use super::dotted_names::is_other_script;
use super::span::{TokenShape, TokenSpan};

/// The maximum number of pre-tokens in a word of the user dictionary. The limit avoids quadratic
/// time on a long run without spaces.
const MAX_PRETOKENS: usize = 9;
/// A word, a slash and a word.
const SLASH_WORD_PRETOKENS: usize = 3;

/// Joins the pre-tokens of each such word into one.
#[inline]
pub(super) fn join(
    text: &str,
    pretokens: &mut Vec<TokenSpan>,
    classifier: &impl BoundaryClassifier,
) {
    let has_user_words = classifier.known_words().has_user_dictionary();
    let joins_slashes = classifier.rule_set() >= RuleSet::Third;
    if !has_user_words && pretokens.len() < SLASH_WORD_PRETOKENS {
        return;
    }
    let (mut kept, mut next) = (0_usize, 0);
    while next < pretokens.len() {
        let rest = &pretokens[next..];
        let previous = kept.checked_sub(1).map(|last| pretokens[last].shape);
        let listed = has_user_words.then(|| user_word_length(text, rest, classifier));
        let length = match listed.flatten() {
            Some(length) => length,
            None if joins_slashes && is_slash_word(text, previous, rest, classifier) => {
                SLASH_WORD_PRETOKENS
            }
            None => 1,
        };
        pretokens[kept] = joined(&rest[..length]);
        (kept, next) = (kept + 1, next + length);
    }
    pretokens.truncate(kept);
}

fn joined(parts: &[TokenSpan]) -> TokenSpan {
    if let [only] = parts {
        return *only;
    }
    let mut shapes = parts.iter().map(|part| part.shape);
    let shape = match shapes.find(|shape| shape.is_letters()) {
        Some(TokenShape::Letter) => TokenShape::Lower,
        Some(TokenShape::Initial) => TokenShape::Capitals,
        shape => shape.unwrap_or(TokenShape::Other),
    };
    TokenSpan::new(parts[0].start..parts[parts.len() - 1].end, shape)
}

/// The number of pre-tokens in the longest word of the user dictionary that starts at the first.
fn user_word_length(
    text: &str,
    pretokens: &[TokenSpan],
    classifier: &impl BoundaryClassifier,
) -> Option<usize> {
    let is_word = |&length: &usize| {
        let (first, last) = (pretokens[0], pretokens[length - 1]);
        // After a plain word, the dot may be a full stop even if the user lists the abbreviation.
        let may_be_full_stop = length == 2 && last.shape == TokenShape::Dot && {
            let next = text[last.end..].trim_start().chars().next();
            next.is_none_or(char::is_uppercase)
        };
        let words = classifier.known_words();
        !may_be_full_stop && words.is_user_word(&text[first.start..last.end])
    };
    (2..=pretokens.len().min(MAX_PRETOKENS)).rev().find(is_word)
}

/// Whether the pre-tokens start with a word of the dictionary that has a slash, or with two single
/// letters and a slash. Latin letters are more often variables or options, so they must be listed.
fn is_slash_word(
    text: &str,
    previous: Option<TokenShape>,
    pretokens: &[TokenSpan],
    classifier: &impl BoundaryClassifier,
) -> bool {
    use TokenShape::*;
    let [left, slash, right, rest @ ..] = pretokens else {
        return false;
    };
    if slash.shape != Slash || !left.shape.is_letters() || !right.shape.is_letters() {
        return false;
    }
    let is_in_series =
        previous == Some(Slash) || rest.first().is_some_and(|next| next.shape == Slash);
    let is_letter = |side: &TokenSpan| {
        matches!(side.shape, Letter | Initial) && side.text(text).starts_with(is_other_script)
    };
    is_letter(left) && is_letter(right) && !is_in_series
        || classifier.known_words().has(&text[left.start..right.end])
}
