//! Quoted titles with a question mark, exclamation mark or ellipsis that does not end the sentence.

use super::classifier::BoundaryClassifier;
use super::known_words::WordProfile;
use super::sentence_gap::SentenceGap;
use super::span::TokenShape;
use super::word_counts::Capitalization;

/// The maximum number of tokens in a title. A higher limit keeps longer titles whole, but joins
/// more sentences of quoted speech.
const MAX_TITLE_LENGTH: usize = 14;
/// The corresponding limit for a title before a dash, which looks just like reported speech.
const MAX_TITLE_LENGTH_BEFORE_DASH: usize = 7;
/// How many words before a title are searched for a verb.
const MAX_WORDS_BACK: usize = 12;

/// Whether the sentence continues because `last`, the mark before the gap, belongs to a title.
pub(super) fn is_mark_of_title(
    gap: &SentenceGap,
    last: usize,
    classifier: &impl BoundaryClassifier,
) -> bool {
    let is_mark = matches!(gap.shape(last), TokenShape::Stop | TokenShape::Ellipsis);
    let is_closed = last < gap.left() && gap.shape(gap.left()) == TokenShape::Quote;
    if is_mark && is_closed && gap.shape(gap.right).is_lower() {
        return true;
    }
    let Some(opening) = gap.last_opening_quote.filter(|_| is_mark) else {
        return false;
    };
    let mut inside = opening + 1..=opening + 1 + MAX_TITLE_LENGTH;
    let closing = inside.find(|&token| gap.shape(token) == TokenShape::Quote);
    let Some(closing) = closing.filter(|&token| token > last && gap.is_closing(token)) else {
        return false;
    };
    // Quoted speech starts its sentence, or follows a colon or a dash.
    let follows_word = opening > gap.first && gap.shape(opening - 1).is_alphanumeric();
    if closing >= gap.right {
        follows_word || continues_after(gap, opening, closing)
    } else {
        follows_word && next_word_continues(gap, opening, classifier)
    }
}

/// Whether the tokens after a quotation show that it is a part of a larger sentence.
fn continues_after(gap: &SentenceGap, opening: usize, closing: usize) -> bool {
    use TokenShape::*;
    let is_short = closing - opening - 1 <= MAX_TITLE_LENGTH_BEFORE_DASH;
    match [1, 2].map(|offset| gap.shape(closing + offset)) {
        [Lower | Letter | Close, _] | [Comma, Lower | Letter | Quote] | [Open, Number] => true,
        [Dash | Hyphen, Lower | Letter] | [Dot, _] => is_short,
        _ => is_short && opening > gap.first && gap.shape(opening - 1) == Comma,
    }
}

/// Whether what follows a closed title has another reason for its capital than a new sentence.
fn next_word_continues(
    gap: &SentenceGap,
    opening: usize,
    classifier: &impl BoundaryClassifier,
) -> bool {
    let words = classifier.known_words();
    let profile = |token| WordProfile::of(gap.form(token), words);
    let has_verb = || {
        let mut before = (gap.first..opening).rev().take(MAX_WORDS_BACK);
        words.dictionary().is_none()
            || before.any(|token| profile(token).is_verb && !profile(token).is_nominal())
    };
    match gap.shape(gap.right) {
        _ if gap.starts_line(gap.right) && has_verb() => return false,
        TokenShape::Number => return gap.shape(gap.right + 1).is_lower(),
        TokenShape::Open => return !has_verb() || gap.shape(gap.right + 1) == TokenShape::Number,
        TokenShape::Initial if gap.ends_in_dot(gap.right) => return true,
        shape if !shape.is_capitalized() => return false,
        _ => {}
    }
    let next = profile(gap.right);
    let capitalization = classifier.case_counts(gap.form(gap.right)).capitalization();
    if capitalization == Capitalization::SentenceStarter && next.is_other {
        return false;
    }
    let is_name = next.is_name || !next.is_known;
    if has_verb() {
        // A name in the genitive is the author, and one in the nominative is a new subject.
        return is_name && next.is_genitive;
    }
    let is_attribute = next.is_nominal() && next.is_genitive && !next.is_nominative;
    // After a phrase such as `В сказке «…»`, the subject may be a character with a common name.
    let is_character = next.is_noun && !next.is_thing && profile(gap.first).is_adposition;
    is_name || is_attribute || is_character
}
