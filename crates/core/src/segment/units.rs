//! Letters that are attached to a number. A unit, as in `5л`, is a token of its own. An ending, as
//! in `90е`, and the letter of a house or a product, as in `5а` and `3D`, stay with the number.

use super::abbreviation::is_consonant;
use super::classifier::{BoundaryClassifier, feature};
use super::known_words::WordProfile;
use super::pretokens::leading_letters;
use super::prior::{VERY_LIKELY, VERY_UNLIKELY};
use super::span::TokenShape;
use super::token_gap::TokenGap;
use super::word_counts::NumberCounts;
use super::word_keys::{after_number_key, word_key};
use crate::base::orthography::lower;
use crate::store::Key;
use crate::store::format::segment_features::AdjacencyTemplate;

/// The maximum number of letters in a unit or an ending. Longer words are left to the dictionary.
pub const MAX_UNIT_LENGTH: usize = 4;
/// International symbols of units, in lower case.
const UNIT_SYMBOLS: &str = "kg mg mcg ml cl mm cm km nm kb mb gb tb kib mib gib kbps mbps gbps kw \
    mw kwh wh kv mv ma mah ah hz khz mhz ghz db ms min sec kcal kj px pt dpi mp mpx fps rpm oz lb \
    pcs bar usd eur rub bgn";
/// Symbols of one letter. Their case matters: `5g` is a weight, and `5G` is a network.
const UNIT_LETTERS: [&str; 8] = ["g", "l", "L", "m", "t", "h", "W", "V"];
/// The letters that tell apart houses, school classes and the articles of a law.
const SUBDIVISION_LETTERS: &str = "абвгдеαβγδ";
/// A number with this many digits is rarely that of a house or a class.
const MIN_QUANTITY_DIGITS: usize = 3;

/// The decision of the rules. Model files use the numbers as feature values.
#[derive(Clone, Copy, PartialEq)]
enum Attachment {
    Unit = 0,
    Ending = 1,
    /// The next number of a quantity such as `1ч30мин`.
    NextQuantity = 2,
}

/// If the gap is next to a unit or an ending, adds the features and returns the prior.
pub(super) fn unit_prior_and_features(
    gap: &TokenGap,
    classifier: &impl BoundaryClassifier,
    features: &mut Vec<Key>,
) -> Option<f32> {
    use TokenShape::Number;
    let (attachment, letters) = match gap.shapes() {
        [_, Number, letters, _] if letters.is_letters() => (attachment(gap, classifier)?, 0),
        [Number, letters, Number, after] if letters.is_letters() && after.is_letters() => {
            let is_split = attachment(&gap.shifted(-1), classifier) == Some(Attachment::Unit);
            (is_split.then_some(Attachment::NextQuantity)?, -1)
        }
        _ => return None,
    };
    let kind = feature(AdjacencyTemplate::Attachment.key(), [attachment as u64]);
    features.extend([kind, feature(kind, [word_key(gap.form(letters)).0])]);
    Some(match attachment {
        Attachment::Ending => VERY_UNLIKELY,
        _ => VERY_LIKELY,
    })
}

/// Classifies the letters on the right of a gap, which has a number on its left.
fn attachment(gap: &TokenGap, classifier: &impl BoundaryClassifier) -> Option<Attachment> {
    use TokenShape::*;
    let letters = gap.form(0);
    let is_decimal = matches!(gap.shape(-2), Dot | Comma) && gap.shape(-3) == Number;
    let is_size = gap.shape(-3) == Number && gap.shape(-2).is_letters();
    // The number is itself a part of a name, as in `H2O` and `Ту-154М`.
    let is_in_name = gap.shape(-2).is_letters() && !is_size
        || gap.shape(-2) == Hyphen && gap.shape(-3).is_capitalized();
    let is_power = matches!(gap.form(1), "2" | "3" | "²" | "³") && !gap.shape(2).is_alphanumeric();
    let is_followed = gap.shape(1) == Number && !is_power;
    let is_word = if is_in_name {
        false
    } else if letters.is_ascii() {
        let mut symbols = UNIT_SYMBOLS.split(' ');
        let is_symbol = UNIT_LETTERS.contains(&letters)
            || symbols.any(|symbol| symbol.eq_ignore_ascii_case(letters));
        // Anything else in Latin letters is left to what the treebank shows.
        (is_symbol && !is_followed).then_some(true)?
    } else if is_followed {
        let counts = NumberCounts::from(classifier.counts(after_number_key(letters)));
        counts.suggests_unit() && gap.shape(2).is_letters()
    } else {
        is_separate_word(gap, is_decimal || is_size, classifier)?
    };
    Some(if is_word {
        Attachment::Unit
    } else {
        Attachment::Ending
    })
}

/// `is_measured` says that the number is a fraction or a size, which takes no ending.
fn is_separate_word(
    gap: &TokenGap,
    is_measured: bool,
    classifier: &impl BoundaryClassifier,
) -> Option<bool> {
    let (letters, shape) = (gap.form(0), gap.shape(0));
    let profile = WordProfile::of(letters, classifier.known_words());
    let length = letters.chars().take(MAX_UNIT_LENGTH + 1).count();
    if length > MAX_UNIT_LENGTH {
        // An adjective makes a compound with its number: `2комнатная`.
        return profile
            .is_known
            .then_some(profile.is_noun || profile.is_other);
    } else if is_measured {
        return Some(true);
    }
    let counts = NumberCounts::from(classifier.counts(after_number_key(letters)));
    let is_quantity = gap.form(-1).len() >= MIN_QUANTITY_DIGITS;
    let last = letters.chars().next_back().map_or(' ', lower);
    let is_subdivision = length == 1 && SUBDIVISION_LETTERS.contains(last);
    // As in `чл. 36г`.
    let is_numbered_part = gap
        .previous_token
        .is_some_and(|token| token.shape.is_lower() && token.text(gap.text).ends_with('.'));
    Some(match shape {
        _ if is_subdivision && is_numbered_part && !is_quantity => false,
        TokenShape::Initial if is_subdivision => is_quantity,
        _ if counts.suggests_unit() => counts.ending == 0 || !is_in_phrase(gap, classifier),
        TokenShape::Title => true,
        _ if counts.ending > 0 && shape.is_lower() => false,
        _ if length == 1 => {
            is_consonant(last) && !is_subdivision && counts.ending == 0 && !profile.is_adposition
        }
        TokenShape::Capitals => counts.ending == 0 && (length == 2 || is_quantity),
        _ => profile.is_noun || is_consonant(last),
    })
}

/// Whether the number stands between a preposition and a noun, as in `на 3м этаже`. Letters that
/// can be either a unit or an ending are then an ending.
fn is_in_phrase(gap: &TokenGap, classifier: &impl BoundaryClassifier) -> bool {
    let profile = |form| WordProfile::of(form, classifier.known_words());
    let previous = gap.previous_token.map_or("", |token| token.text(gap.text));
    let after = gap.text_after();
    let next = profile(&after[..leading_letters(after).0]);
    next.is_nominal() && !next.is_adposition && !next.is_genitive && profile(previous).is_adposition
}
