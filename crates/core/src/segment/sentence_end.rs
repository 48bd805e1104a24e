//! The evidence for and against a sentence's end at one gap: the rules' prior, and the classifier's
//! features.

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

/// The tokens that are searched for the end of an open quote or bracket. More keeps longer asides
/// whole, and costs time at each sentence end.
const CLOSING_MARK_LOOKAHEAD: usize = 16;
/// A word of up to this many characters may be an unknown abbreviation. More misses more ends that
/// lack their space.
const MAX_SHORT_WORD_LENGTH: usize = 3;
/// The tokens of a list item's number, as in `1 .`
const LIST_NUMBER_TOKENS: usize = 2;
/// A row of shapes is one feature value, with a digit in this base for each. Model files depend on
/// it.
const SHAPE_BASE: u64 = 32;

/// What surrounds a gap. The numbers are feature values in model files.
#[derive(Clone, Copy, PartialEq)]
enum Enclosure {
    None = 0,
    /// A quote or bracket is open, with no end in sight.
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
    /// The word before the final mark, or the one that carries it.
    word: usize,
    /// The tokens before and after the gap, past quotes, brackets and dashes.
    last: usize,
    next: usize,
    /// The form of `word`, less its dot.
    form: &'a str,
    dot_counts: DotCounts,
    /// The shape of the token before `word`.
    shape_before: TokenShape,
    mark: FinalMark,
    next_shape: TokenShape,
    /// What a capital on `next` says.
    capitalization: Capitalization,
    enclosure: Enclosure,
    /// The gap has a space, or the writer has plainly left one out.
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
        // Some treebanks cut the dot off an abbreviation.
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
            candidate.is_spaced = candidate.lacks_its_space(classifier);
        }
        candidate
    }

    /// Whether a gap without a space is to be judged as if it had one. A treebank cannot teach
    /// this, since its sentences are joined by spaces for training.
    fn lacks_its_space(&self, classifier: &impl BoundaryClassifier) -> bool {
        match self.mark {
            FinalMark::Stop => return true,
            // An ellipsis that touches only the next word leads into it.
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
        // A dot also joins the parts of a product's name, and an unknown abbreviation to a name.
        let counts = classifier.case_counts(self.form);
        let next_is_common = self.capitalization <= Capitalization::OnlyFirst;
        match self.gap.shape(self.word) {
            TokenShape::Number => next_is_common || classifier.is_word(self.gap.form(self.next)),
            shape if shape.is_capitalized() => counts.lower > counts.inside,
            shape if shape.is_lower() => next_is_common || !self.is_short() || counts.lower > 0,
            _ => true,
        }
    }

    /// The rules' log-odds for an end, or `None` where no corpus may overrule their no.
    pub fn prior(&self) -> Option<f32> {
        if self.leads_name() || self.leads_reporting_clause() {
            return None;
        }
        let Self {
            gap,
            mark,
            next_shape,
            is_spaced,
            ..
        } = *self;
        let is_firm = !self.has_opening_marks() && mark != FinalMark::Ellipsis;
        let opens_aside = gap.shape(gap.right) == TokenShape::Open && !next_shape.is_capitalized();
        Some(match mark {
            _ if !self.is_marked() => NEARLY_IMPOSSIBLE,
            _ if self.is_list_number() || self.enclosure == Enclosure::Brackets => QUITE_UNLIKELY,

            _ if !is_spaced && self.rule_set != RuleSet::First => QUITE_UNLIKELY,
            // The writer may have forgotten the space.
            _ if !is_spaced && is_firm && next_shape == TokenShape::Title && !self.is_short() => {
                SLIGHTLY_LIKELY
            }
            _ if !is_spaced => QUITE_UNLIKELY,

            FinalMark::Initial => self.prior_after_initial(),
            FinalMark::Abbreviation => self.prior_after_abbreviation(),
            FinalMark::Emoji if next_shape.is_capitalized() => SLIGHTLY_LIKELY,
            FinalMark::Emoji => QUITE_UNLIKELY,

            // The writer may use no capitals at all.
            _ if next_shape.is_lower() && is_firm && self.began_in_lower_case() => SLIGHTLY_LIKELY,
            _ if next_shape.is_lower() => VERY_UNLIKELY,

            _ if matches!(next_shape, TokenShape::Emoji | TokenShape::Comma) || opens_aside => {
                UNLIKELY
            }
            _ if gap.is_trailing_dash(gap.left()) && mark != FinalMark::Dot => SLIGHTLY_UNLIKELY,
            _ if self.enclosure == Enclosure::Quotes => SLIGHTLY_LIKELY,
            FinalMark::Ellipsis => LIKELY,
            _ => NEARLY_CERTAIN,
        })
    }

    /// Titles and initials stand before names. Corpora have too few of them to outweigh their
    /// bibliographies.
    fn leads_name(&self) -> bool {
        let is_title_or_initial = match self.mark {
            FinalMark::Initial => !self.has_closing_marks(),
            FinalMark::Abbreviation => !self.abbreviation_may_end(),
            _ => false,
        };
        is_title_or_initial
            && !self.has_opening_marks()
            && self.capitalization != Capitalization::SentenceStarter
    }

    /// A dash and a small letter after quoted speech say who spoke. Some corpora cut there.
    fn leads_reporting_clause(&self) -> bool {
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

    /// A unit after a number, or the last part of `и т. д.`, is no title.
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

    fn is_marked(&self) -> bool {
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

    /// The shapes of some tokens as one feature value.
    fn shapes(&self, tokens: Range<usize>) -> u64 {
        tokens.fold(0, |shapes, token| {
            shapes * SHAPE_BASE + self.gap.shape(token) as u64
        })
    }

    /// Training relies on [`SentenceEndTemplate::Unmarked`] being the first feature where it is
    /// one.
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
        if !self.is_marked() {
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
        // A full stop is the commonest case, and plain enough without a wider look.
        if matches!(self.mark, FinalMark::Dot | FinalMark::Stop) {
            return;
        }

        // A sentence's first word stands in for the token before it.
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
