//! The evidence for and against a sentence boundary at one gap: the prior from the rules, and the
//! features for the classifier.

use std::ops::Range;

use super::classifier::{BoundaryClassifier, RuleSet, feature};
use super::prior::{
    LIKELY, NEARLY_CERTAIN, NEARLY_IMPOSSIBLE, QUITE_UNLIKELY, SLIGHTLY_LIKELY, SLIGHTLY_UNLIKELY,
    UNLIKELY, VERY_UNLIKELY,
};
use super::sentence_gap::{FinalMark, SentenceGap};
use super::span::TokenShape;
use super::word_counts::{Capitalization, DotCounts, DotFrequency};
use super::word_keys::{suffix_key, word_key};
use crate::store::Key;
use crate::store::format::segment_features::SentenceEndTemplate;

/// How many tokens ahead to search for the mark that closes an open quote or bracket. A higher
/// value keeps longer quotations and parentheticals together, but costs time at each sentence end.
const CLOSING_MARK_LOOKAHEAD: usize = 16;
/// A word of up to this many characters may be an unknown abbreviation. A higher value misses more
/// sentence ends where the space after the dot was omitted.
const MAX_SHORT_WORD_LENGTH: usize = 3;
/// The number of tokens in a list item's number, such as `1 .`
const LIST_NUMBER_TOKENS: usize = 2;
/// A sequence of shapes is encoded as one feature value, with one digit in this base for each
/// shape. Model files depend on it.
const SHAPE_BASE: u64 = 32;

/// Whether a gap is inside quotes or brackets. Model files use the numbers as feature values.
#[derive(Clone, Copy, PartialEq)]
enum Enclosure {
    None = 0,
    /// A quote or bracket is open, but no matching closing mark was found ahead.
    Unclosed = 1,
    Quotes = 2,
    Brackets = 3,
}

impl Enclosure {
    fn of(gap: &SentenceGap) -> Self {
        if gap.open_brackets + gap.open_quotes == 0 {
            return Self::None;
        }
        let opens_or_closes = |&token: &usize| {
            gap.is_closing(token)
                || matches!(gap.shape(token), TokenShape::Open | TokenShape::Quote)
        };
        let nearest = (gap.right..gap.right + CLOSING_MARK_LOOKAHEAD).find(opens_or_closes);
        let closing = nearest.filter(|&token| gap.is_closing(token));
        match closing.map(|token| gap.shape(token)) {
            Some(TokenShape::Close) if gap.open_brackets > 0 => Self::Brackets,
            Some(TokenShape::Quote) if gap.open_quotes > 0 => Self::Quotes,
            _ => Self::Unclosed,
        }
    }
}

/// A gap with the tokens around it. In `he left . » — Then`, with the gap after the quote, `word`
/// is `left`, `last` is the dot and `next` is `Then`.
pub(super) struct SentenceEndCandidate<'a> {
    gap: &'a SentenceGap<'a>,
    /// The word before the final punctuation, or the abbreviation whose dot is that punctuation.
    word: usize,
    /// The nearest tokens before (`last`) and after (`next`) the gap, skipping quotes, brackets and
    /// dashes.
    last: usize,
    next: usize,
    /// The form of `word`, without its trailing dot.
    form: &'a str,
    dot_counts: DotCounts,
    /// The shape of the token before `word`.
    shape_before: TokenShape,
    mark: FinalMark,
    next_shape: TokenShape,
    /// How the corpus capitalizes `next`, which shows whether its capital suggests a new sentence.
    capitalization: Capitalization,
    enclosure: Enclosure,
    /// The gap contains a space, or the writer has clearly omitted one.
    is_spaced: bool,
    rule_set: RuleSet,
}

impl<'a> SentenceEndCandidate<'a> {
    pub fn new(
        gap: &'a SentenceGap,
        last: usize,
        next: usize,
        classifier: &impl BoundaryClassifier,
    ) -> Self {
        let last_is_word = gap.shape(last).is_alphanumeric() || last == gap.first;
        let word = if last_is_word { last } else { last - 1 };
        let form = gap.form(word).trim_end_matches('.');
        let dot_counts = classifier.dot_counts(form);
        let shape_before = if word > gap.first {
            gap.shape(word - 1)
        } else {
            TokenShape::None
        };
        let next_shape = gap.shape(next);
        let capitalization = match next_shape {
            TokenShape::Initial if gap.ends_in_dot(next) => Capitalization::Always,
            _ if next_shape.is_capitalized() => {
                classifier.case_counts(gap.form(next)).capitalization()
            }
            _ => Capitalization::Unseen,
        };
        // Some treebanks make the dot of an abbreviation or initial a separate token.
        let is_lone_capital =
            gap.shape(word) == TokenShape::Initial && form.chars().nth(1).is_none();
        let is_initial = is_lone_capital && form.is_ascii() == gap.form(next).is_ascii();
        let mark = match gap.final_mark(last) {
            FinalMark::Dot if is_initial => FinalMark::Initial,
            FinalMark::Dot if dot_counts.frequency() == DotFrequency::Usually => {
                FinalMark::Abbreviation
            }
            mark => mark,
        };
        let mut candidate = Self {
            gap,
            word,
            last,
            next,
            form,
            dot_counts,
            shape_before,
            mark,
            next_shape,
            capitalization,
            enclosure: Enclosure::of(gap),
            is_spaced: gap.has_space_before(gap.right),
            rule_set: classifier.rule_set(),
        };
        if !candidate.is_spaced && candidate.rule_set != RuleSet::First {
            candidate.is_spaced = candidate.is_space_omitted(classifier);
        }
        candidate
    }

    /// Whether a gap without a space should be treated as if it had one. This cannot be learned
    /// from a treebank, because training joins its sentences with spaces.
    fn is_space_omitted(&self, classifier: &impl BoundaryClassifier) -> bool {
        match self.mark {
            FinalMark::Stop => return true,
            // An ellipsis that is attached only to the next word belongs to that word.
            FinalMark::Ellipsis => {
                let is_after_word = self.gap.shape(self.word).is_alphanumeric();
                return is_after_word && !self.gap.has_space_before(self.last);
            }
            FinalMark::Abbreviation => return self.capitalization <= Capitalization::Rare,
            FinalMark::Dot if self.capitalization == Capitalization::SentenceStarter => {
                return true;
            }
            FinalMark::Dot => {}
            _ => return false,
        }
        // The dot could also be inside a product name, or between an unknown abbreviation and a
        // name.
        let counts = classifier.case_counts(self.form);
        let next_is_common = self.capitalization <= Capitalization::OnlyFirst;
        match self.gap.shape(self.word) {
            TokenShape::Number => next_is_common || classifier.is_word(self.gap.form(self.next)),
            shape if shape.is_capitalized() => counts.lower > counts.inside,
            shape if shape.is_lower() => next_is_common || !self.is_short() || counts.lower > 0,
            _ => true,
        }
    }

    /// The prior log-odds that the sentence ends here. `None` means that the rules reject the
    /// boundary, and the classifier may not override them.
    pub fn prior(&self) -> Option<f32> {
        if self.precedes_name() || self.precedes_reporting_clause() {
            return None;
        }
        let Self {
            gap,
            mark,
            next_shape,
            is_spaced,
            ..
        } = *self;
        let is_plain_ending = !self.has_opening_marks() && mark != FinalMark::Ellipsis;
        let opens_parenthetical =
            gap.shape(gap.right) == TokenShape::Open && !next_shape.is_capitalized();
        Some(match mark {
            _ if !self.has_final_punctuation() => NEARLY_IMPOSSIBLE,
            _ if self.is_list_number() || self.enclosure == Enclosure::Brackets => QUITE_UNLIKELY,

            _ if !is_spaced && self.rule_set != RuleSet::First => QUITE_UNLIKELY,
            // The writer may have forgotten the space.
            _ if !is_spaced
                && is_plain_ending
                && next_shape == TokenShape::Title
                && !self.is_short() =>
            {
                SLIGHTLY_LIKELY
            }
            _ if !is_spaced => QUITE_UNLIKELY,

            FinalMark::Initial => self.prior_after_initial(),
            FinalMark::Abbreviation => self.prior_after_abbreviation(),
            FinalMark::Emoji if next_shape.is_capitalized() => SLIGHTLY_LIKELY,
            FinalMark::Emoji => QUITE_UNLIKELY,

            // The writer may use no capitals at all.
            _ if next_shape.is_lower() && is_plain_ending && self.began_in_lower_case() => {
                SLIGHTLY_LIKELY
            }
            _ if next_shape.is_lower() => VERY_UNLIKELY,

            _ if matches!(next_shape, TokenShape::Emoji | TokenShape::Comma)
                || opens_parenthetical =>
            {
                UNLIKELY
            }
            _ if gap.is_trailing_dash(gap.left()) && mark != FinalMark::Dot => SLIGHTLY_UNLIKELY,
            _ if self.enclosure == Enclosure::Quotes => SLIGHTLY_LIKELY,
            FinalMark::Ellipsis => LIKELY,
            _ => NEARLY_CERTAIN,
        })
    }

    /// Whether the dot belongs to a title or initial before a name. This is a fixed rule, because
    /// in corpora such cases are outweighed by bibliographies, where an initial often ends a
    /// sentence.
    fn precedes_name(&self) -> bool {
        let is_title_or_initial = match self.mark {
            FinalMark::Initial => !self.has_closing_marks(),
            FinalMark::Abbreviation => !self.abbreviation_may_end(),
            _ => false,
        };
        is_title_or_initial
            && !self.has_opening_marks()
            && self.capitalization != Capitalization::SentenceStarter
    }

    /// Whether quoted speech is followed by a dash and a lower-case word, as in
    /// `«Да!» — сказал он`. This is a fixed rule, because some corpora split the sentence there.
    fn precedes_reporting_clause(&self) -> bool {
        self.rule_set != RuleSet::First
            && self.has_closing_marks()
            && matches!(
                self.gap.shape(self.gap.right),
                TokenShape::Dash | TokenShape::Hyphen
            )
            && self.next_shape.is_lower()
    }

    fn prior_after_initial(&self) -> f32 {
        let is_closed = self.has_closing_marks() && self.next_shape.is_capitalized();
        if is_closed || self.capitalization == Capitalization::SentenceStarter {
            LIKELY
        } else {
            VERY_UNLIKELY
        }
    }

    fn prior_after_abbreviation(&self) -> f32 {
        let often_ends =
            self.shape_before != TokenShape::Number && self.dot_counts.often_ends_sentence();
        match self.capitalization {
            Capitalization::SentenceStarter => LIKELY,
            _ if !self.abbreviation_may_end() || !self.next_shape.is_capitalized() => VERY_UNLIKELY,
            Capitalization::Rare => LIKELY,
            _ if often_ends => SLIGHTLY_LIKELY,
            _ => SLIGHTLY_UNLIKELY,
        }
    }

    /// Whether the abbreviation can end a sentence, unlike a title. Examples are a unit after a
    /// number, and the last part of `и т. д.`
    fn abbreviation_may_end(&self) -> bool {
        let is_unit = self.shape_before == TokenShape::Number;
        let ends_series =
            self.shape_before == TokenShape::Letter && self.gap.ends_in_dot(self.word - 1);
        is_unit || ends_series || self.dot_counts.may_end_sentence() || self.has_closing_marks()
    }

    fn is_list_number(&self) -> bool {
        let gap = self.gap;
        !gap.has_word
            && gap.sentence_length() <= LIST_NUMBER_TOKENS
            && gap.shape(gap.first) == TokenShape::Number
    }

    fn has_final_punctuation(&self) -> bool {
        !matches!(self.mark, FinalMark::None | FinalMark::Colon)
    }

    fn is_short(&self) -> bool {
        self.form.chars().nth(MAX_SHORT_WORD_LENGTH).is_none()
    }

    fn began_in_lower_case(&self) -> bool {
        self.gap.shape(self.gap.first).is_lower()
    }

    fn has_closing_marks(&self) -> bool {
        self.last < self.gap.left()
    }

    fn has_opening_marks(&self) -> bool {
        self.next > self.gap.right
    }

    /// Encodes the shapes of a range of tokens as one feature value.
    fn shapes(&self, tokens: Range<usize>) -> u64 {
        tokens.fold(0, |shapes, token| {
            shapes * SHAPE_BASE + self.gap.shape(token) as u64
        })
    }

    /// Adds the features of this boundary. If [`SentenceEndTemplate::Unmarked`] is among them, it
    /// must come first, because training relies on that.
    pub fn add_features(&self, classifier: &impl BoundaryClassifier, features: &mut Vec<Key>) {
        use SentenceEndTemplate::*;
        let Self {
            gap,
            word,
            next,
            form,
            next_shape,
            ..
        } = *self;
        let next_case = match next_shape {
            _ if next_shape.is_capitalized() => 0,
            _ if next_shape.is_lower() => 1,
            _ => next_shape as u64,
        };
        let is_spaced = u64::from(self.is_spaced);
        let key = |template: SentenceEndTemplate| {
            feature(template.key(), [self.mark as u64, is_spaced, next_case])
        };

        let closing_marks = self.shapes(self.last + 1..gap.right);
        let opening_marks = self.shapes(gap.right..next);
        let capitalization = self.capitalization as u64;
        let length = u64::from(gap.sentence_length().ilog2());
        let shape = gap.shape(word) as u64;
        let never_dotted = self.dot_counts.frequency() == DotFrequency::Never;
        let next_form = gap.form(next);
        if !self.has_final_punctuation() {
            features.push(Unmarked.key());
        }
        features.extend([
            key(Bias),
            feature(key(Marks), [closing_marks, opening_marks]),
            feature(key(NextCapitalization), [capitalization, next_shape as u64]),
            feature(key(OpenMarks), [self.enclosure as u64]),
            feature(
                key(LastShape),
                [shape, self.is_short().into(), never_dotted.into()],
            ),
            feature(key(LowerCaseStart), [self.began_in_lower_case().into()]),
            feature(key(Length), [length]),
            feature(key(LastWord), [word_key(form).0]),
            feature(key(NextWord), [word_key(next_form).0]),
        ]);
        // Full stops, question marks and exclamation marks are the most common case, and are clear
        // enough without the features of the wider context.
        if matches!(self.mark, FinalMark::Dot | FinalMark::Stop) {
            return;
        }

        // If `word` starts the sentence, use it in place of the token before it.
        let form_before = gap.form(if word > gap.first { word - 1 } else { word });
        let shape_after = gap.shape(next + 1) as u64;
        let next_is_known = next_shape.is_capitalized() && classifier.is_word(next_form);
        let last_capitalization = classifier.case_counts(form).capitalization() as u64;
        features.extend([
            feature(
                key(ShapesBefore),
                [capitalization, shape, self.shape_before as u64],
            ),
            feature(key(ShapeAfter), [capitalization, shape_after]),
            feature(
                key(CapitalizationAndMarks),
                [capitalization, opening_marks, closing_marks],
            ),
            feature(
                key(NextInDictionary),
                [capitalization, next_is_known.into()],
            ),
            feature(key(LastSuffix2), [suffix_key(form, 2).0]),
            feature(key(NextSuffix2), [suffix_key(next_form, 2).0]),
            feature(key(NextSuffix3), [suffix_key(next_form, 3).0]),
            feature(key(WordAfter), [word_key(gap.form(next + 1)).0]),
            feature(key(LastCapitalization), [last_capitalization, shape]),
            feature(key(CapitalizationAndLength), [capitalization, length]),
            feature(key(WordBefore), [word_key(form_before).0]),
            feature(key(LastSuffix1), [capitalization, suffix_key(form, 1).0]),
            feature(key(LastSuffix3), [suffix_key(form, 3).0]),
            feature(key(CommaAndLength), [gap.has_comma.into(), length]),
            feature(
                key(ShapesAround),
                [shape, next_shape as u64, shape_after, opening_marks],
            ),
        ]);
    }
}
