//! The interface between the segmentation rules and a trained model.

use std::ops::Range;

use super::known_words::KnownWords;
use super::word_counts::{CaseCounts, CountTriple, DotCounts};
use super::word_keys::{stem_key, word_key};
use crate::store::Key;

/// A version of the segmentation rules. A model's weights are valid only with the version that they
/// were trained with. The numbers are stored in model files.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum RuleSet {
    /// The rules of release 0.1.
    First = 1,
    /// Adds elision, truncated words, hyphenated and dotted names, sentence ends that lack a
    /// following space, and clitics.
    Second = 2,
    /// Adds list items, quoted titles, letters that end a sentence, abbreviations with a slash, and
    /// units that are attached to a number.
    Third = 3,
}

/// Accepts or rejects the boundaries that the rules propose, and gives the rules access to the
/// dictionary and the corpus counts.
///
/// A trained segmenter decides from its weights. The trainer implements this trait too, and answers
/// from the gold segmentation, so it sees exactly the same features as tagging does.
pub trait BoundaryClassifier {
    /// Whether a token ends at byte offset `at`. `prior` is the log-odds that the rules give to
    /// that.
    fn ends_token(&mut self, at: usize, prior: f32, features: &[Key]) -> bool;

    /// Whether a sentence ends at byte offset `at`.
    fn ends_sentence(&mut self, at: usize, prior: f32, features: &[Key]) -> bool;

    /// Whether to split a compound at the mark between its parts, such as a hyphen.
    fn cuts_compound(&mut self, mark: Range<usize>, prior: f32, features: &[Key]) -> bool;

    /// The cached result of [`Self::cuts_compound`] for the mark that starts at this offset. It
    /// avoids classifying a mark twice, once for each of its sides.
    fn known_cut(&self, _mark: usize) -> Option<bool> {
        None
    }

    fn rule_set(&self) -> RuleSet;

    fn known_words(&self) -> &dyn KnownWords;

    /// Whether the dictionary has a form.
    fn is_word(&self, form: &str) -> bool {
        self.known_words().has(form)
    }

    /// The corpus counts for a key, or zeros if there are none.
    fn counts(&self, key: Key) -> CountTriple;

    fn case_counts(&self, form: &str) -> CaseCounts {
        self.counts(stem_key(form)).into()
    }

    fn dot_counts(&self, form: &str) -> DotCounts {
        self.counts(word_key(form)).into()
    }
}

/// Puts a count in a logarithmic bucket, for use as a feature value: 0 and 1 stay as they are, 2
/// and 3 become 2, 4 to 7 become 3, and so on up to `largest`.
pub(super) fn magnitude(count: u32, largest: u64) -> u64 {
    u64::from(u32::BITS - count.leading_zeros()).min(largest)
}

/// The key of a feature: the hash of its template and then of its values, in order.
#[inline]
pub(super) fn feature<const N: usize>(template: Key, values: [u64; N]) -> Key {
    values.into_iter().fold(template, Key::number)
}
