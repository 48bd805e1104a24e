//! Unigram taggers, which look at one word at a time.

use flexia_core::base::tag::TagId;

use super::emissions::EmissionModel;
use super::method::Method;
use super::tags::TagInterner;

/// The most-frequent-tag baseline.
pub(super) struct MostFrequentTagger<'a>(pub EmissionModel<'a>);

impl Method for MostFrequentTagger<'_> {
    fn tag(&mut self, words: &[&str], _: &mut TagInterner) -> Vec<TagId> {
        words
            .iter()
            .map(|word| self.0.most_frequent_tag(word))
            .collect()
    }
}

/// An HMM of order zero: each word gets the tag with the best p(word|tag) · p(tag).
pub(super) struct ContextFreeTagger<'a>(pub EmissionModel<'a>);

impl Method for ContextFreeTagger<'_> {
    fn tag(&mut self, words: &[&str], _: &mut TagInterner) -> Vec<TagId> {
        words
            .iter()
            .map(|word| self.0.likeliest_tag(word))
            .collect()
    }
}
