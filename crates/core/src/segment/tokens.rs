//! Tokenization: deciding which adjacent pre-tokens form one token.

use super::abbreviation::dot_prior_and_features;
use super::classifier::{BoundaryClassifier, RuleSet, feature};
use super::compound::{is_cut_at_infix, is_infix};
use super::listed_words;
use super::pretokens::{Pretokenizer, leading_letters};
use super::prior::{SLIGHTLY_LIKELY, SLIGHTLY_UNLIKELY, UNLIKELY, VERY_LIKELY};
use super::segments::Segments;
use super::span::{TokenShape, TokenSpan, is_space};
use super::token_gap::TokenGap;
use super::units::unit_prior_and_features;
use super::word_keys::word_key;
use crate::store::Key;
use crate::store::format::segment_features::AdjacencyTemplate;

/// Tokenizes a text, replacing the tokens in `segments`.
pub(super) fn split(text: &str, classifier: &mut impl BoundaryClassifier, segments: &mut Segments) {
    let Segments {
        pretokens,
        tokens,
        features,
        ..
    } = segments;
    tokens.clear();
    let mut pretokenizer = Pretokenizer::new(classifier.rule_set());
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        if is_space(first) {
            at += first.len_utf8();
            continue;
        }
        if let Some(next) = push_plain_word(text, at, tokens) {
            at = next;
            continue;
        }
        pretokens.clear();
        at = pretokenizer.read_to_space(text, at, pretokens);
        listed_words::join(text, pretokens, classifier);
        let previous_token = tokens.last().copied();
        tokens.push(pretokens[0]);
        for right in 1..pretokens.len() {
            let gap = TokenGap {
                text,
                pretokens,
                right,
                previous_token,
            };
            if is_boundary(&gap, classifier, features) {
                tokens.push(pretokens[right]);
            } else if let Some(token) = tokens.last_mut() {
                token.end = pretokens[right].end;
            }
        }
    }
}

/// The fast path for the most common case: a word, an optional comma, and a space. Returns the
/// offset after the space, or `None` if the text does not match.
#[inline]
fn push_plain_word(text: &str, start: usize, tokens: &mut Vec<TokenSpan>) -> Option<usize> {
    let (length, shape) = leading_letters(&text[start..]);
    let end = start + length;
    match text.as_bytes()[end..] {
        _ if length == 0 => None,
        [b' ' | b'\n', ..] => {
            tokens.push(TokenSpan::new(start..end, shape));
            Some(end + 1)
        }
        [b',', b' ' | b'\n', ..] => {
            tokens.push(TokenSpan::new(start..end, shape));
            tokens.push(TokenSpan::new(end..end + 1, TokenShape::Comma));
            Some(end + 2)
        }
        _ => None,
    }
}

fn is_boundary(
    gap: &TokenGap,
    classifier: &mut impl BoundaryClassifier,
    features: &mut Vec<Key>,
) -> bool {
    use TokenShape::*;
    features.clear();
    let prior = match gap.shapes() {
        [_, Address, _, _] | [_, _, Address, _] | [_, _, Comma, None] => return true,
        [_, left, Dot, _] if left.is_letters() => dot_prior_and_features(gap, classifier, features),
        [_, left, mark, right] if is_infix(left, mark, right) => {
            return is_cut_at_infix(gap, 0, classifier, features);
        }
        [left, mark, right, _] if is_infix(left, mark, right) => {
            return is_cut_at_infix(gap, -1, classifier, features);
        }
        _ => {
            let has_units = classifier.rule_set() >= RuleSet::Third;
            let unit = has_units.then(|| unit_prior_and_features(gap, classifier, features));
            unit.flatten().unwrap_or_else(|| {
                add_adjacency_features(gap, features);
                adjacency_prior(gap)
            })
        }
    };
    classifier.ends_token(gap.pretokens[gap.right].start, prior, features)
}

/// Adds the features for a general gap: one that is neither between a word and a dot nor next to an
/// infix.
fn add_adjacency_features(gap: &TokenGap, features: &mut Vec<Key>) {
    use AdjacencyTemplate::*;
    use TokenShape::{Dot, Number};
    let [far_left, left, right, far_right] = [-2, -1, 0, 1].map(|offset| gap.class(offset));
    let with_classes = |template: AdjacencyTemplate| feature(template.key(), [left, right]);
    features.extend([
        with_classes(Bias),
        feature(with_classes(FarLeft), [far_left]),
        feature(with_classes(FarRight), [far_right]),
        feature(with_classes(FarBoth), [far_left, far_right]),
    ]);
    let word = |offset| word_key(gap.form(offset)).0;
    match gap.shapes() {
        [before, Dot, _, _] if before.is_letters() => {
            features.push(feature(with_classes(WordsAroundDot), [word(-2), word(0)]));
        }
        // Some languages write ordinal numbers with a dot, which does not end the sentence.
        [_, Number, Dot, _] => {
            let (_, next_shape) = leading_letters(gap.text_after());
            features.push(feature(with_classes(AfterOrdinal), [next_shape as u64]));
        }
        [_, Dot, _, _] | [_, _, Dot, _] => {}
        _ => features.extend([
            feature(with_classes(LeftWord), [word(-1)]),
            feature(with_classes(RightWord), [word(0)]),
        ]),
    }
}

fn adjacency_prior(gap: &TokenGap) -> f32 {
    use TokenShape::*;
    match gap.shapes() {
        // `A4`
        [_, left, right, _] if left.is_alphanumeric() && right.is_alphanumeric() => UNLIKELY,
        // `?!`
        [_, Stop, Stop | Ellipsis, _] => UNLIKELY,
        // Either side of the hyphen in `с.-х.`
        [left, Dot, Hyphen, right] if left.is_letters() && right.is_letters() => SLIGHTLY_UNLIKELY,
        [Dot, Hyphen, right, _] if right.is_lower() => SLIGHTLY_UNLIKELY,
        [_, Emoji, Emoji, _] if gap.form(-1) == gap.form(0) => SLIGHTLY_UNLIKELY,
        [_, Emoji, Emoji, _] => SLIGHTLY_LIKELY,
        // `e.g.`
        [Letter | Initial, Dot, Letter | Initial, Dot] => SLIGHTLY_LIKELY,
        _ => VERY_LIKELY,
    }
}
