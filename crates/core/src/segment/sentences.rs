//! Sentence boundary detection: finding the gaps between tokens where a sentence could end, and
//! passing them to the classifier.

use super::classifier::{BoundaryClassifier, RuleSet};
use super::letter_labels::letter_ends_sentence;
use super::list_items::{self, MarkerCandidate};
use super::quoted_titles::is_mark_of_title;
use super::segments::Segments;
use super::sentence_end::SentenceEndCandidate;
use super::sentence_gap::{FinalMark, SentenceGap};
use super::span::TokenShape;
use crate::store::Key;

/// How many quotes, brackets and dashes are skipped on each side of a gap. A higher limit handles
/// deeper nesting, but is slower on a long run of punctuation.
const MAX_SKIPPED_MARKS: usize = 3;

/// Groups the tokens in `segments` into sentences.
pub(super) fn split(text: &str, classifier: &mut impl BoundaryClassifier, segments: &mut Segments) {
    let Segments {
        tokens,
        sentence_ends,
        features,
        ..
    } = segments;
    sentence_ends.clear();
    let mut gap = SentenceGap::at_start(text, tokens, 0);
    let items = match classifier.rule_set() >= RuleSet::Third {
        true => list_items::find(&gap),
        false => Vec::new(),
    };
    let mut items = items.iter().peekable();
    for right in 1..tokens.len() {
        gap.advance();
        if let Some(item) = items.peek().filter(|item| item.marker.start <= right) {
            if right == item.marker.start && item.starts_sentence && gap.has_word {
                sentence_ends.push(right);
                gap = SentenceGap::at_start(text, tokens, right);
            }
            let end = item.marker.end;
            items.next_if(|_| right >= end);
            continue;
        }
        // Fast path: most gaps are between a word and a lower-case word.
        let is_between_words =
            tokens[right].shape.is_lower() && tokens[right - 1].shape.is_letters();
        if is_between_words && !gap.ends_in_dot(right - 1) {
            continue;
        }
        if is_boundary(&gap, classifier, features) {
            sentence_ends.push(right);
            gap = SentenceGap::at_start(text, tokens, right);
        }
    }
    segments.end_last_sentence();
}

fn is_boundary(
    gap: &SentenceGap,
    classifier: &mut impl BoundaryClassifier,
    features: &mut Vec<Key>,
) -> bool {
    if cannot_start_sentence(gap) || cannot_end_sentence(gap) {
        return false;
    }
    let last = skip_closing_marks(gap);
    let next = skip_opening_marks(gap);
    let next_shape = gap.shape(next);
    if classifier.rule_set() >= RuleSet::Third {
        let is_final_letter =
            |token| letter_ends_sentence(gap.text(), gap.tokens()[token], classifier);
        if is_only_marker(gap)
            || is_mark_of_title(gap, last, classifier)
            || is_final_letter(gap.right)
        {
            return false;
        } else if gap.shape(gap.left()) == TokenShape::Dot
            && gap.sentence_length() > 1
            && is_final_letter(gap.left() - 1)
        {
            return true;
        }
    }
    let may_follow_heading = next_shape.is_capitalized() || next_shape == TokenShape::Number;
    if may_follow_heading && gap.has_word && gap.is_deliberate_break() {
        return true;
    }
    if !is_candidate(gap, last, next_shape) {
        return false;
    }
    let candidate = SentenceEndCandidate::new(gap, last, next, classifier);
    let Some(prior) = candidate.prior() else {
        return false;
    };
    features.clear();
    candidate.add_features(classifier, features);
    classifier.ends_sentence(gap.offset(), prior, features)
}

/// Whether the sentence so far could be the marker of a list item, and nothing else.
fn is_only_marker(gap: &SentenceGap) -> bool {
    gap.sentence_length() <= MarkerCandidate::MAX_TOKENS
        && MarkerCandidate::at(gap, gap.first)
            .is_some_and(|marker| marker.tokens.end == gap.right && !marker.is_capital_and_dot())
}

/// Whether the token after the gap belongs to the text before it, as a colon or closing quote does.
fn cannot_start_sentence(gap: &SentenceGap) -> bool {
    use TokenShape::*;
    match gap.shape(gap.right) {
        Colon | Semicolon | Dot | Stop => true,
        Comma => !gap.has_space_before(gap.right),
        _ => gap.is_closing(gap.right),
    }
}

/// Whether the token before the gap needs a continuation, as a comma or opening bracket does.
fn cannot_end_sentence(gap: &SentenceGap) -> bool {
    use TokenShape::*;
    matches!(gap.shape(gap.left()), Comma | Open | Hyphen | Dash | Slash)
        && !gap.is_trailing_dash(gap.left())
}

/// The last token before the gap that is not a closing quote, closing bracket or trailing dash.
fn skip_closing_marks(gap: &SentenceGap) -> usize {
    let mut backwards = (gap.first..gap.right).rev().take(MAX_SKIPPED_MARKS + 1);
    let last = backwards.find(|&token| !gap.is_closing(token) && !gap.is_trailing_dash(token));
    last.unwrap_or(gap.left())
}

/// The first token after the gap that is not a quote, opening bracket, dash or ellipsis.
fn skip_opening_marks(gap: &SentenceGap) -> usize {
    use TokenShape::*;
    let is_opening = |token| matches!(gap.shape(token), Quote | Open | Hyphen | Dash | Ellipsis);
    let furthest = gap.right + MAX_SKIPPED_MARKS;
    (gap.right..furthest)
        .find(|&token| !is_opening(token))
        .unwrap_or(furthest)
}

/// Whether a gap should go to the classifier. A gap that lacks a space or final punctuation is
/// considered only if the next word is capitalized.
fn is_candidate(gap: &SentenceGap, last: usize, next_shape: TokenShape) -> bool {
    if !gap.has_space_before(gap.right) {
        return gap.shape(gap.left()).is_terminal() && next_shape.is_capitalized();
    }
    match gap.final_mark(last) {
        FinalMark::None | FinalMark::Colon => {
            next_shape.is_capitalized() && gap.shape(last) != TokenShape::Quote
        }
        _ => next_shape != TokenShape::None,
    }
}
