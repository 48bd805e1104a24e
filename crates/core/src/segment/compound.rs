//! Compounds: whether a mark between two words or numbers (an infix) joins them into one token and,
//! if not, whether it stays attached to one of them.

use super::classifier::{BoundaryClassifier, RuleSet, feature, magnitude};
use super::dotted_names::is_other_script;
use super::prior::{
    LIKELY, SLIGHTLY_LIKELY, SLIGHTLY_UNLIKELY, UNLIKELY, VERY_LIKELY, VERY_UNLIKELY,
};
use super::span::{TokenShape, TokenSpan};
use super::token_gap::TokenGap;
use super::word_counts::CompoundCounts;
use super::word_keys::{compound_part_key, suffix_key, word_key};
use crate::store::Key;
use crate::store::format::segment_features::InfixTemplate;

/// The length feature of each side of a compound is capped at this many characters, so that every
/// value has enough training examples.
const SIDE_LENGTH_FEATURE_CAP: usize = 5;
/// The cap on the [`magnitude`] of how often a word occurs in compounds, for the same reason.
const MAX_MAGNITUDE: u64 = 3;
/// How many hyphens of a chain are followed in each direction. The limit avoids quadratic time on a
/// long chain.
const MAX_HYPHENS: isize = 4;

/// Whether a mark may join its two sides into a compound, as in `well-known` and `3,5`.
pub(super) fn is_infix(left: TokenShape, mark: TokenShape, right: TokenShape) -> bool {
    use TokenShape::*;
    match mark {
        Hyphen | Dash | Slash | Quote | Other => left.is_alphanumeric() && right.is_alphanumeric(),
        Dot | Comma | Colon => left == Number && right == Number,
        _ => false,
    }
}

/// Whether a token ends at a gap next to an infix. `mark` is the offset of the infix from the gap.
///
/// There are two decisions. The first is whether to split the compound at all, and is shared by the
/// gaps on both sides of the infix. If it is split, each gap then decides whether the mark is
/// detached on that side. It stays attached on the left in `l' uomo`, and on the right in
/// `dit -il`.
pub(super) fn is_cut_at_infix(
    gap: &TokenGap,
    mark: isize,
    classifier: &mut impl BoundaryClassifier,
    features: &mut Vec<Key>,
) -> bool {
    use InfixTemplate::*;
    let is_first_rule_set = classifier.rule_set() == RuleSet::First;
    let range = gap.pretoken(mark).map_or(0..0, TokenSpan::range);
    let is_cut = classifier.known_cut(range.start).unwrap_or_else(|| {
        let whole_kind = (!is_first_rule_set).then(|| CompoundKind::of(gap, mark));
        let prior = match whole_kind.flatten() {
            Some((kind, compound)) => kind_prior_and_features(kind, compound, classifier, features),
            None => infix_prior_and_features(gap, mark, classifier, features),
        };
        classifier.cuts_compound(range, prior, features)
    });
    if !is_cut || is_first_rule_set {
        return is_cut;
    }
    let key =
        |template: InfixTemplate| feature(template.key(), [gap.class(mark), u64::from(mark == 0)]);
    let is_number = |side| u64::from(gap.shape(side) == TokenShape::Number);
    features.clear();
    features.extend([
        feature(key(Side), [is_number(mark - 1), is_number(mark + 1)]),
        feature(key(SideAndLeftWord), [word_key(gap.form(mark - 1)).0]),
        feature(key(SideAndRightWord), [word_key(gap.form(mark + 1)).0]),
    ]);
    classifier.ends_token(gap.pretokens[gap.right].start, LIKELY, features)
}

/// Kinds of hyphenated words that a treebank tokenizes consistently, whatever their parts are.
/// Model files use the numbers as feature values.
#[derive(Clone, Copy)]
enum CompoundKind {
    /// `Baden-Baden`, `Stratford-upon-Avon`
    Name = 0,
    /// A word in Latin script followed by one in another script, where only the second inflects:
    /// `USB-порт`.
    Borrowed = 1,
}

impl CompoundKind {
    /// The kind of the whole chain of hyphenated words around a mark, and its text.
    fn of<'a>(gap: &TokenGap<'a>, mark: isize) -> Option<(Self, &'a str)> {
        let joins_words = |mark: isize| {
            gap.shape(mark) == TokenShape::Hyphen
                && gap.shape(mark - 1).is_letters()
                && gap.shape(mark + 1).is_letters()
        };
        let chain_end = |step: isize| {
            let marks = (0..MAX_HYPHENS).map(|index| mark + 2 * step * index);
            Some(marks.take_while(|&mark| joins_words(mark)).last()? + step)
        };
        let (first, last) = (chain_end(-1)?, chain_end(1)?);
        let is_title = |part| gap.shape(part) == TokenShape::Title;
        let kind = if is_title(first) && is_title(last) {
            Self::Name
        } else if gap.form(first).is_ascii() && gap.form(last).starts_with(is_other_script) {
            Self::Borrowed
        } else {
            return None;
        };
        Some((kind, gap.text_between(first, last)))
    }
}

/// Adds the features for splitting a compound of a known kind, and returns the prior.
fn kind_prior_and_features(
    kind: CompoundKind,
    compound: &str,
    classifier: &impl BoundaryClassifier,
    features: &mut Vec<Key>,
) -> f32 {
    use InfixTemplate::*;
    let key = |template: InfixTemplate| template.key().number(TokenShape::Hyphen as u64);
    let is_known = classifier.is_word(compound);
    features.extend([
        feature(key(Numbers), [0, 0, is_known.into()]),
        feature(key(Kind), [kind as u64]),
        feature(key(Compound), [word_key(compound).0]),
    ]);
    if is_known { VERY_UNLIKELY } else { UNLIKELY }
}

/// Adds the features for splitting any other compound, and returns the prior.
fn infix_prior_and_features(
    gap: &TokenGap,
    mark: isize,
    classifier: &impl BoundaryClassifier,
    features: &mut Vec<Key>,
) -> f32 {
    use InfixTemplate::*;
    let sides = [mark - 1, mark + 1];
    let [left, right] = sides.map(|side| gap.form(side));
    let [left_class, right_class] = sides.map(|side| gap.class(side));
    let [left_is_number, right_is_number] = sides.map(|side| gap.shape(side) == TokenShape::Number);
    let both_numbers = left_is_number && right_is_number;
    let compound = gap.text_between(mark - 1, mark + 1);
    let is_known = |form| !left_is_number && !right_is_number && classifier.is_word(form);
    let is_known_compound = is_known(compound);

    let mark_class = gap.class(mark);
    let with_mark = |template: InfixTemplate| template.key().number(mark_class);
    let with_classes = |template| feature(with_mark(template), [left_class, right_class]);
    let length = |form: &str| form.chars().take(SIDE_LENGTH_FEATURE_CAP).count() as u64;
    let known = u64::from(is_known_compound);
    features.extend([
        feature(
            with_mark(Numbers),
            [left_is_number.into(), right_is_number.into(), known],
        ),
        feature(with_classes(Classes), [known]),
        feature(with_classes(Lengths), [length(left), length(right)]),
        feature(
            with_classes(Neighbours),
            [gap.class(mark - 2), gap.class(mark + 2)],
        ),
    ]);
    if !both_numbers {
        let [left_known, right_known] = [left, right].map(|side| u64::from(is_known(side)));
        let [left_key, right_key] = [left, right].map(word_key);
        features.extend([
            feature(with_mark(Compound), [word_key(compound).0]),
            feature(with_mark(LeftWord), [left_key.0]),
            feature(with_mark(RightWord), [right_key.0]),
            feature(with_mark(LeftSuffix1), [suffix_key(left, 1).0, left_known]),
            feature(with_mark(LeftSuffix2), [suffix_key(left, 2).0]),
            feature(with_mark(RightSuffix2), [suffix_key(right, 2).0]),
            feature(with_mark(Dictionary), [known, left_known * 2 + right_known]),
            feature(with_mark(Reduplication), [u64::from(left_key == right_key)]),
        ]);
        if gap.shape(mark) == TokenShape::Hyphen {
            let counts = |part| CompoundCounts::from(classifier.counts(compound_part_key(part)));
            let [as_left, as_right] = [counts(left).left, counts(right).right]
                .map(|count| magnitude(count, MAX_MAGNITUDE));
            features.extend([
                feature(with_mark(LeftInCompounds), [as_left, left_known]),
                feature(with_mark(RightInCompounds), [as_right, right_known]),
            ]);
        }
    }

    match gap.shape(mark) {
        _ if is_known_compound => VERY_UNLIKELY,
        TokenShape::Dot | TokenShape::Comma | TokenShape::Colon => VERY_UNLIKELY,
        TokenShape::Hyphen if right_is_number => SLIGHTLY_LIKELY,
        TokenShape::Hyphen => UNLIKELY,
        TokenShape::Slash if both_numbers => SLIGHTLY_UNLIKELY,
        _ if matches!(
            gap.form(mark),
            "'" | "’" | "`" | "_" | "&" | "@" | "*" | "·"
        ) =>
        {
            UNLIKELY
        }
        _ => VERY_LIKELY,
    }
}
