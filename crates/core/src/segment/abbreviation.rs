//! Abbreviation detection: whether the dot after a word is part of the word or a separate token.

use super::classifier::{BoundaryClassifier, RuleSet, feature};
use super::letter_labels::letter_ends_sentence;
use super::pretokens::leading_letters;
use super::prior::{VERY_LIKELY, VERY_UNLIKELY};
use super::span::TokenShape;
use super::token_gap::TokenGap;
use super::word_counts::{Capitalization, DotCounts, DotFrequency, TruncationCounts};
use super::word_keys::{truncation_key, word_key};
use crate::base::orthography::{is_capital, lower};
use crate::store::Key;
use crate::store::format::segment_features::DotTemplate;

// Lengths are in characters. Raising the limit of a rule finds more abbreviations, but misses more
// sentence ends.

/// A word of up to this length that sometimes has a dot is treated as a title, and keeps the dot,
/// when an unseen capitalized word follows.
const MAX_TITLE_LENGTH: usize = 2;
/// A dictionary word of up to this length keeps its dot if the sentence continues, even if the
/// corpus never has it with a dot. In features, any longer word counts as long.
const MAX_SHORT_WORD_LENGTH: usize = 3;
/// The corresponding limit for a word that is not in the dictionary.
const MAX_UNKNOWN_ABBREVIATION_LENGTH: usize = 6;
/// A longer word is looked up in the dictionary only if the sentence continues. This saves a lookup
/// at most sentence ends.
const MAX_ALWAYS_LOOKED_UP_LENGTH: usize = 4;
/// The length feature is capped at this value, so that every value has enough training examples.
const LENGTH_FEATURE_CAP: usize = 7;
/// The maximum length of a truncated word, such as `фин.` for `финансовый`.
const MAX_TRUNCATION_LENGTH: usize = 9;
/// A word of up to this length that often starts sentences is assumed to be a function word.
const MAX_FUNCTION_WORD_LENGTH: usize = 5;
/// How many preceding characters are searched for evidence that the writer uses capitals.
const CAPITAL_LOOKBEHIND: usize = 600;
/// The Latin, Cyrillic and Greek letters that do not end a truncated word: vowels, `й`, and the
/// soft and hard signs.
const NON_CONSONANTS: &str = "aeiouyàáâãäåèéêëìíîïòóôõöùúûüýаеёиоуыэюяіїєйьъαεηιουωάέήίόύώ";

pub fn is_consonant(letter: char) -> bool {
    !NON_CONSONANTS.contains(lower(letter))
}

/// Whether a string could be a truncated word: it has 2 to `MAX_TRUNCATION_LENGTH` letters, and
/// ends in a consonant.
pub fn may_be_truncated(letters: &str) -> bool {
    let mut backwards = letters.chars().rev();
    backwards.next().is_some_and(is_consonant)
        && (1..MAX_TRUNCATION_LENGTH).contains(&backwards.take(MAX_TRUNCATION_LENGTH).count())
}

/// Adds the features for a token boundary between a word and a dot, and returns the prior.
pub(super) fn dot_prior_and_features(
    gap: &TokenGap,
    classifier: &impl BoundaryClassifier,
    features: &mut Vec<Key>,
) -> f32 {
    if let Some(letter) = gap
        .pretoken(-1)
        .filter(|_| gap.shape(1) == TokenShape::None)
        && letter_ends_sentence(gap.text, *letter, classifier)
    {
        features.push(DotTemplate::FinalLetter.key());
        return VERY_LIKELY;
    }
    let word = DottedWord::new(gap, classifier);
    // Treebanks have few unlisted abbreviations and many sentences that start in lower case, so
    // training with the full feature set would override this rule. With only these two features, it
    // is overridden only by a treebank that really makes such dots separate tokens.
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

/// A word followed by a dot, with what is known about it and its neighbours.
struct DottedWord<'a> {
    gap: &'a TokenGap<'a>,
    key: Key,
    shape: TokenShape,
    /// The length in characters, capped at [`LENGTH_FEATURE_CAP`].
    length: usize,
    dot_frequency: DotFrequency,
    in_dictionary: bool,
    previous_shape: TokenShape,
    previous_has_dot: bool,
    /// The letters after the dot, if any.
    next_word: &'a str,
    next_shape: TokenShape,
    next_capitalization: Capitalization,
    /// The sentence continues: a lower-case letter, comma, colon or semicolon follows the dot.
    continues: bool,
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
        let continues = next_shape.is_lower() || next_shape == TokenShape::Comma;

        let previous = gap.pretoken(-2).or(gap.previous_token.as_ref());
        let previous_shape = previous.map_or(TokenShape::None, |token| token.shape);

        let form = gap.form(-1);
        let key = word_key(form);
        let length = form.chars().take(LENGTH_FEATURE_CAP).count();
        let counts = DotCounts::from(classifier.counts(key));
        let dot_frequency = counts.frequency();
        let is_looked_up = length <= MAX_ALWAYS_LOOKED_UP_LENGTH || continues;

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
            continues,
            next_starts_sentence: capital_suggests_start && !next_has_dot,
        }
    }

    /// Whether the word is clearly an abbreviation, and the next word continues the same sentence.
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
            // Being absent from the dictionary is evidence only if the model has a dictionary.
            // Finding the next word in it shows that it does.
            let is_unknown = !self.in_dictionary && classifier.is_word(self.next_word);
            return is_unknown && self.shape == Lower && !next_may_start;
        }
        // If the letters are also a complete word, they may end a sentence in text written without
        // capitals.
        let is_word = self.in_dictionary || counts.whole > 0;
        !is_word
            || !next_may_start
                && (self.length <= MAX_SHORT_WORD_LENGTH || self.writer_uses_capitals())
    }

    fn writer_uses_capitals(&self) -> bool {
        let before = self.gap.text_before().chars().rev();
        before.take(CAPITAL_LOOKBEHIND).any(is_capital)
    }

    /// Whether the rules alone consider the word an abbreviation.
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
                let is_next_to_number =
                    [self.previous_shape, self.next_shape].contains(&TokenShape::Number);
                self.continues || is_next_to_number || is_letter_in_series || self.precedes_name()
            }
            DotFrequency::Never if self.length == 1 => {
                let seems_last = self.next_starts_sentence || self.next_shape == TokenShape::None;
                self.continues || is_letter_in_series || !seems_last && !self.in_dictionary
            }
            DotFrequency::Never => {
                let max_length = if self.in_dictionary {
                    MAX_SHORT_WORD_LENGTH
                } else {
                    MAX_UNKNOWN_ABBREVIATION_LENGTH
                };
                self.continues && self.shape != TokenShape::Capitals && self.length <= max_length
            }
        }
    }

    /// Whether a single capital letter is the initial of a name.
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
        let continues = u64::from(self.continues);
        [
            feature(Rules.key(), [rules]),
            feature(RulesAndShape.key(), [rules, frequency, shape]),
            feature(Word.key(), [self.key.0]),
            feature(Next.key(), [frequency, next, is_long]),
            feature(
                LengthAndDictionary.key(),
                [frequency, self.length as u64, in_dictionary, continues],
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

/// The run of letters at the start of a text, and its shape. If the text starts with something
/// else, returns an empty string and an approximate shape.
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
