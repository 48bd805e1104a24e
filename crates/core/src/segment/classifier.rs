//! What the rules ask of a model.

use std::ops::Range;

use super::word_counts::{CaseCounts, CountTriple, DotCounts};
use super::word_keys::{stem_key, word_key};
use crate::store::Key;

/// Whether the dictionary has a form.
pub type IsWord<'a> = &'a dyn Fn(&str) -> bool;

/// The rules that a model's weights were fitted with, and only make sense with. The numbers are in
/// model files.
#[derive(Clone, Copy, PartialEq)]
pub enum RuleSet {
    /// Those of release 0.1.
    First = 1,
    /// With elision, truncated words, hyphenated and dotted names, sentence ends without a space,
    /// and clitics.
    Second = 2,
}

/// Decides on the boundaries that the rules propose, and supplies what is known of words.
///
/// A trained segmenter answers from its weights. Training answers from the gold text, and so sees
/// the very features that tagging will.
pub trait BoundaryClassifier {
    /// Whether a token ends at a byte offset. `prior` is the rules' log-odds for it.
    fn ends_token(&mut self, at: usize, prior: f32, features: &[Key]) -> bool;

    /// The same for a sentence.
    fn ends_sentence(&mut self, at: usize, prior: f32, features: &[Key]) -> bool;

    /// Whether a token ends on either side of a mark.
    fn cuts_compound(&mut self, mark: Range<usize>, prior: f32, features: &[Key]) -> bool;

    /// What [`Self::cuts_compound`] has just answered for the mark that starts here, if the
    /// classifier need not be asked again for the mark's other side.
    fn known_cut(&self, _mark: usize) -> Option<bool> {
        None
    }

    fn rule_set(&self) -> RuleSet;

    /// Whether the dictionary has a form.
    fn is_word(&self, form: &str) -> bool;

    /// What the corpus counted under a key, or zeros.
    fn counts(&self, key: Key) -> CountTriple;

    fn case_counts(&self, form: &str) -> CaseCounts {
        self.counts(stem_key(form)).into()
    }

    fn dot_counts(&self, form: &str) -> DotCounts {
        self.counts(word_key(form)).into()
    }
}

/// A count as a feature value: 0, 1, 2 for 2 and 3, and so on up to `largest`.
pub(super) fn magnitude(count: u32, largest: u64) -> u64 {
    u64::from(u32::BITS - count.leading_zeros()).min(largest)
}

/// A feature: a template's key with its values, in order.
#[inline]
pub(super) fn feature<const N: usize>(template: Key, values: [u64; N]) -> Key {
    values.into_iter().fold(template, Key::number)
}
