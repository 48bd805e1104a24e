//! Single letters that end a sentence, as in `витамина С. Он полезен`, and are not initials or
//! abbreviations.

use super::classifier::{BoundaryClassifier, RuleSet};
use super::known_words::WordProfile;
use super::pretokens::leading_letters;
use super::span::{TokenShape, TokenSpan, is_space};
use super::word_counts::Capitalization;

/// How many bytes before the letter are read.
const LOOKBEHIND: usize = 96;
/// How many words before the letter are searched for the noun, as in `витамины А, В и С`.
const MAX_WORDS_BACK: usize = 6;
/// A word of up to this many letters may be the conjunction in a series of letters.
const MAX_CONJUNCTION_LENGTH: usize = 3;

/// Whether a token is a single letter, and a full stop follows it.
#[inline]
pub(super) fn letter_ends_sentence(
    text: &str,
    token: TokenSpan,
    classifier: &impl BoundaryClassifier,
) -> bool {
    matches!(token.shape, TokenShape::Letter | TokenShape::Initial)
        && classifier.rule_set() >= RuleSet::Third
        && token.text(text).chars().nth(1).is_none()
        && text[token.end..].strip_prefix('.').is_some_and(|after| {
            is_full_stop((&text[..token.start], token.shape, after), classifier)
        })
}

/// `before` is the text up to the letter, and `after` is the text after the dot.
fn is_full_stop(
    (before, letter, after): (&str, TokenShape, &str),
    classifier: &impl BoundaryClassifier,
) -> bool {
    let words = classifier.known_words();
    let previous = before.trim_end_matches(is_space);
    let stands_alone = previous.len() < before.len()
        && previous.ends_with(|last: char| last.is_alphabetic() || last == ',');
    if !stands_alone || words.dictionary().is_none() {
        return false;
    }
    let after = after.trim_start_matches(is_space);
    let (length, shape) = leading_letters(after);
    let (next, rest) = after.split_at(length);
    if after.is_empty() {
        return follows_thing(previous, classifier);
    } else if !shape.is_capitalized() || !rest.starts_with([' ', ',', ':', '\n', '\r', '\u{a0}']) {
        return false;
    }
    let profile = WordProfile::of(next, words);
    let capitalization = classifier.case_counts(next).capitalization();
    let is_starter = capitalization == Capitalization::SentenceStarter;
    if profile.is_other && (is_starter || !profile.is_nominal()) {
        return letter == TokenShape::Initial || follows_thing(previous, classifier);
    }
    // A surname may be spelled like a common word. After a noun, it would be in the genitive.
    let may_be_surname = profile.is_name
        || capitalization >= Capitalization::Usual
        || profile.is_noun && profile.is_genitive && !profile.is_nominative;
    letter == TokenShape::Initial
        && shape == TokenShape::Title
        && profile.is_known
        && !may_be_surname
        && follows_thing(previous, classifier)
}

/// Whether a text ends in a noun that a letter can label, or in such a noun and a series of letters.
fn follows_thing(text: &str, classifier: &impl BoundaryClassifier) -> bool {
    let mut starts = text.len().saturating_sub(LOOKBEHIND)..text.len();
    let start = starts.find(|&at| text.is_char_boundary(at)).unwrap_or(0);
    let backwards = text[start..].split(is_space).rev().take(MAX_WORDS_BACK);
    let words = Vec::from_iter(backwards);
    let is_letter = |word: &str| {
        let word = word.trim_end_matches(|last: char| last == ',' || last.is_ascii_digit());
        leading_letters(word) == (word.len(), TokenShape::Initial)
    };
    let is_short = |word: &str| word.chars().nth(MAX_CONJUNCTION_LENGTH).is_none();
    let noun = match words[..] {
        [last, ..] if is_letter(last) => words.iter().find(|word| !is_letter(word)),
        [last, before, ..] if is_short(last) && is_letter(before) => {
            words[1..].iter().find(|word| !is_letter(word))
        }
        _ => words.first(),
    };
    noun.is_some_and(|noun| {
        let profile = WordProfile::of(noun, classifier.known_words());
        let is_name = profile.is_name && noun.starts_with(char::is_uppercase);
        profile.is_thing && !is_short(noun) && !is_name && !profile.is_adposition
    })
}
