//! Abbreviation detection: whether the dot after a word is the word's own or the sentence's.

use super::classifier::{BoundaryClassifier, RuleSet, feature};
use super::pretokens::leading_letters;
use super::prior::{VERY_LIKELY, VERY_UNLIKELY};
use super::span::TokenShape;
use super::token_gap::TokenGap;
use super::word_counts::{Capitalization, DotCounts, DotFrequency, TruncationCounts};
use super::word_keys::{truncation_key, word_key};
use crate::base::orthography::{is_capital, lower};
use crate::store::Key;
use crate::store::format::segment_features::DotTemplate;

// Lengths in characters. A larger limit in a rule finds more abbreviations, and misses more
// sentence ends.

/// Up to this length, a word that sometimes has a dot keeps it before an unseen capitalized word.
const MAX_TITLE_LENGTH: usize = 2;
/// Up to this length, a word never seen with a dot keeps one if the sentence goes on. Features call
/// longer ones long.
const MAX_SHORT_WORD_LENGTH: usize = 3;
/// The same for a word that the dictionary lacks.
const MAX_UNKNOWN_ABBREVIATION_LENGTH: usize = 6;
/// A longer word is looked up only if the sentence goes on, which spares a lookup at most sentence
/// ends.
const MAX_ALWAYS_LOOKED_UP_LENGTH: usize = 4;
/// Longer words share one feature value, so that it has examples enough.
const MAX_COUNTED_LENGTH: usize = 7;
/// No longer word is taken for the start of another.
const MAX_TRUNCATION_LENGTH: usize = 9;
/// Up to this length, a word that often starts sentences is taken for a function word.
const MAX_FUNCTION_WORD_LENGTH: usize = 5;
/// The characters that are searched for a sign that the writer uses capitals.
const CAPITAL_LOOKBEHIND: usize = 600;
/// The Latin, Cyrillic and Greek letters after which words are not cut short: vowels and signs.
const OPEN_LETTERS: &str = "aeiouyàáâãäåèéêëìíîïòóôõöùúûüýаеёиоуыэюяіїєйьъαεηιουωάέήίόύώ";

/// Whether letters have the look of a word cut short.
pub fn may_be_truncated(letters: &str) -> bool {
    let mut backwards = letters.chars().rev();
    let is_closed = |last| !OPEN_LETTERS.contains(lower(last));
    backwards.next().is_some_and(is_closed)
        && (1..MAX_TRUNCATION_LENGTH).contains(&backwards.take(MAX_TRUNCATION_LENGTH).count())
}

/// The prior for a boundary between letters and a dot. Adds its features.
pub(super) fn weigh_dot(
    gap: &TokenGap,
    classifier: &impl BoundaryClassifier,
    features: &mut Vec<Key>,
) -> f32 {
    let word = DottedWord::new(gap, classifier);
    // Treebanks have few unlisted abbreviations, and many sentences that start in lower case. With
    // all features they would unlearn this rule; with two, only one that detaches such dots can.
    if classifier.rule_set() != RuleSet::First && word.is_inside_sentence(classifier) {
        features.extend([
            DotTemplate::InsideSentence.key(),
            feature(DotTemplate::Word.key(), [word.key.0]),
        ]);
        return VERY_UNLIKELY;
    }
    let is_abbreviation = word.is_abbreviation();
    features.extend(word.features(is_abbreviation));
    if is_abbreviation {
        VERY_UNLIKELY
    } else {
        VERY_LIKELY
    }
}

/// A word before a dot, and what is known of it and of its neighbours.
struct DottedWord<'a> {
    gap: &'a TokenGap<'a>,
    key: Key,
    shape: TokenShape,
    /// At most [`MAX_COUNTED_LENGTH`].
    length: usize,
    dot_frequency: DotFrequency,
    in_dictionary: bool,
    previous_shape: TokenShape,
    previous_has_dot: bool,
    /// The letters after the dot, if any.
    next_word: &'a str,
    next_shape: TokenShape,
    next_capitalization: Capitalization,
    /// A small letter or a comma follows, so the sentence is not over.
    goes_on: bool,
    /// The next word's capital suggests a new sentence.
    next_starts_sentence: bool,
}

impl<'a> DottedWord<'a> {
    fn new(gap: &'a TokenGap, classifier: &impl BoundaryClassifier) -> Self {
        let after = gap.text_after();
        let (next_word, next_shape) = word_or_mark(after);
        let next_capitalization = if next_shape.is_capitalized() {
            classifier.case_counts(next_word).capitalization()
        } else {
            Capitalization::Unseen
        };
        let goes_on = next_shape.is_lower() || next_shape == TokenShape::Comma;

        let previous = gap.pretoken(-2).or(gap.previous_token.as_ref());
        let previous_shape = previous.map_or(TokenShape::None, |token| token.shape);

        let form = gap.form(-1);
        let key = word_key(form);
        let length = form.chars().take(MAX_COUNTED_LENGTH).count();
        let counts = DotCounts::from(classifier.counts(key));
        let dot_frequency = counts.frequency();
        let is_looked_up = length <= MAX_ALWAYS_LOOKED_UP_LENGTH || goes_on;

        let may_end_sentence = dot_frequency != DotFrequency::Usually
            || counts.may_end_sentence()
            || previous_shape == TokenShape::Number;
        let capital_suggests_start = match next_capitalization {
            Capitalization::SentenceStarter => true,
            Capitalization::Rare => may_end_sentence,
            _ => false,
        };
        let next_has_dot = after[next_word.len()..].starts_with('.');
        Self {
            gap,
            key,
            shape: gap.shape(-1),
            length,
            dot_frequency,
            in_dictionary: is_looked_up && classifier.is_word(form),
            previous_shape,
            previous_has_dot: previous.is_some_and(|token| token.text(gap.text).ends_with('.')),
            next_word,
            next_shape,
            next_capitalization,
            goes_on,
            next_starts_sentence: capital_suggests_start && !next_has_dot,
        }
    }

    /// Whether the word is plainly an abbreviation, and the next one goes on with its sentence.
    fn is_inside_sentence(&self, classifier: &impl BoundaryClassifier) -> bool {
        use TokenShape::*;
        let is_usual = self.dot_frequency == DotFrequency::Usually;
        if is_usual && matches!(self.shape, Lower | Letter | Title) {
            return self.next_shape.is_lower() || self.next_shape == Number;
        }
        let form = self.gap.form(-1);
        if !self.next_shape.is_lower() || self.shape == Capitals || !may_be_truncated(form) {
            return false;
        }
        let next_may_start = self
            .next_word
            .chars()
            .nth(MAX_FUNCTION_WORD_LENGTH)
            .is_none()
            && classifier
                .case_counts(self.next_word)
                .often_starts_sentence();
        if self.dot_frequency == DotFrequency::Sometimes {
            return !next_may_start || self.previous_shape == Number;
        }
        let counts = TruncationCounts::from(classifier.counts(truncation_key(form)));
        if !counts.suggests_truncation() {
            // A word's absence says something only if there is a dictionary, as the next one shows.
            let is_no_word = !self.in_dictionary && classifier.is_word(self.next_word);
            return is_no_word && self.shape == Lower && !next_may_start;
        }
        // A word in its own right may also end the sentence of someone who types no capitals.
        let is_word = self.in_dictionary || counts.whole > 0;
        !is_word
            || !next_may_start && (self.length <= MAX_SHORT_WORD_LENGTH || self.follows_capital())
    }

    fn follows_capital(&self) -> bool {
        let before = self.gap.text_before().chars().rev();
        before.take(CAPITAL_LOOKBEHIND).any(is_capital)
    }

    /// The rules' answer.
    fn is_abbreviation(&self) -> bool {
        if self.shape == TokenShape::Initial {
            return self.is_initial();
        }
        if self.next_shape == TokenShape::Comma {
            return true;
        }
        let is_letter_in_series = self.length == 1 && self.previous_has_dot;
        match self.dot_frequency {
            DotFrequency::Usually => true,
            DotFrequency::Sometimes => {
                let is_by_number =
                    [self.previous_shape, self.next_shape].contains(&TokenShape::Number);
                self.goes_on || is_by_number || is_letter_in_series || self.precedes_name()
            }
            DotFrequency::Never if self.length == 1 => {
                let seems_last = self.next_starts_sentence || self.next_shape == TokenShape::None;
                self.goes_on || is_letter_in_series || !seems_last && !self.in_dictionary
            }
            DotFrequency::Never => {
                let longest = if self.in_dictionary {
                    MAX_SHORT_WORD_LENGTH
                } else {
                    MAX_UNKNOWN_ABBREVIATION_LENGTH
                };
                self.goes_on && self.shape != TokenShape::Capitals && self.length <= longest
            }
        }
    }

    /// Whether a lone capital stands for a name.
    fn is_initial(&self) -> bool {
        // A Latin letter in text of another script is a numeral or a symbol.
        if self.gap.form(-1).is_ascii() && !self.next_word.is_ascii() {
            return false;
        }
        match self.gap.shape(-2) {
            TokenShape::Dot => true,
            // As in `5A.` and `4-B.`, the letter ends a longer name.
            TokenShape::Number => false,
            _ => !self.gap.shape(-3).is_alphanumeric(),
        }
    }

    fn precedes_name(&self) -> bool {
        match self.next_capitalization {
            Capitalization::Usual | Capitalization::Always => true,
            Capitalization::Unseen => {
                self.next_shape.is_capitalized() && self.length <= MAX_TITLE_LENGTH
            }
            _ => false,
        }
    }

    fn features(&self, is_abbreviation: bool) -> [Key; 7] {
        use DotTemplate::*;
        let rules = u64::from(is_abbreviation);
        let frequency = self.dot_frequency as u64;
        let shape = self.shape as u64;
        let is_long = u64::from(self.length > MAX_SHORT_WORD_LENGTH);
        let next = self.next_shape as u64 * 2 + u64::from(self.next_starts_sentence);
        let in_dictionary = u64::from(self.in_dictionary);
        let goes_on = u64::from(self.goes_on);
        [
            feature(Rules.key(), [rules]),
            feature(RulesAndShape.key(), [rules, frequency, shape]),
            feature(Word.key(), [self.key.0]),
            feature(Next.key(), [frequency, next, is_long]),
            feature(
                LengthAndDictionary.key(),
                [frequency, self.length as u64, in_dictionary, goes_on],
            ),
            feature(
                Neighbours.key(),
                [shape, self.gap.class(-2), self.gap.class(1)],
            ),
            feature(
                Previous.key(),
                [frequency, self.previous_shape as u64, is_long],
            ),
        ]
    }
}

/// The letters that start a text, with their shape. Without letters, a rough shape of what does
/// start it.
fn word_or_mark(text: &str) -> (&str, TokenShape) {
    let (length, shape) = leading_letters(text);
    if length > 0 {
        return (&text[..length], shape);
    }
    let shape = match text.chars().next() {
        None => TokenShape::None,
        Some(',' | ';' | ':') => TokenShape::Comma,
        Some(other) if other.is_numeric() => TokenShape::Number,
        Some(_) => TokenShape::Other,
    };
    ("", shape)
}
