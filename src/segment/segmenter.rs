//! The segmenter as a model file holds it.

use super::classifier::{BoundaryClassifier, IsWord};
use super::segments::Segments;
use super::word_counts::CountTriple;
use super::word_keys::multiword_key;
use super::{sentences, tokens};
use crate::store::{Index, Key, Strings, stored};

#[derive(Clone)]
pub(crate) struct Segmenter {
    /// Features to the bits of their weights.
    pub weights: Index,
    /// Words and stems to their packed [`CountTriple`].
    pub usage: Index,
    /// Multiword tokens to rows of `expansions`.
    pub multiwords: Index,
    /// Words apart by tabs.
    pub expansions: Strings,
}
stored!(Segmenter as segmenter {
    weights: WEIGHTS,
    usage: USAGE,
    multiwords: MULTIWORDS,
    expansions: EXPANSIONS,
});

impl Segmenter {
    /// Cuts one part of a paragraph into tokens and sentences.
    pub fn segment(&self, text: &str, is_word: IsWord, segments: &mut Segments) {
        segment_with(text, &mut self.classifier(is_word), segments);
    }

    /// Cuts a text that is known to be one sentence, or none, into tokens.
    pub fn tokenize(&self, sentence: &str, is_word: IsWord, segments: &mut Segments) {
        tokens::split(sentence, &mut self.classifier(is_word), segments);
        segments.make_one_sentence();
    }

    /// The words of a token that the treebank takes for several.
    #[inline]
    pub fn expand(&self, token: &str) -> Option<impl Iterator<Item = &str> + Clone + use<'_>> {
        if self.expansions.len() == 0 {
            return None;
        }
        let row = self.multiwords.get(multiword_key(token))?;
        let words = self.expansions.get(row as usize).split('\t');
        let has_empty_word = words.clone().any(str::is_empty);
        (!has_empty_word).then_some(words)
    }

    pub(super) fn classifier<'a>(&'a self, is_word: IsWord<'a>) -> impl BoundaryClassifier {
        LogisticClassifier {
            segmenter: self,
            is_word,
        }
    }
}

/// Cuts a text into tokens and sentences at those of the rules' boundaries that a classifier
/// accepts.
pub(crate) fn segment_with(
    text: &str,
    classifier: &mut impl BoundaryClassifier,
    segments: &mut Segments,
) {
    tokens::split(text, classifier, segments);
    sentences::split(text, classifier, segments);
}

/// Accepts a boundary whose prior and weights add up to better than even odds.
struct LogisticClassifier<'a> {
    segmenter: &'a Segmenter,
    is_word: IsWord<'a>,
}

impl LogisticClassifier<'_> {
    fn log_odds(&self, prior: f32, features: &[Key]) -> f32 {
        let weights = features
            .iter()
            .filter_map(|&feature| self.segmenter.weights.get(feature));
        prior + weights.map(f32::from_bits).sum::<f32>()
    }
}

impl BoundaryClassifier for LogisticClassifier<'_> {
    fn ends_token(&mut self, _: usize, prior: f32, features: &[Key]) -> bool {
        self.log_odds(prior, features) > 0.0
    }

    fn ends_sentence(&mut self, _: usize, prior: f32, features: &[Key]) -> bool {
        self.log_odds(prior, features) > 0.0
    }

    fn is_word(&self, form: &str) -> bool {
        (self.is_word)(form)
    }

    fn counts(&self, key: Key) -> CountTriple {
        let packed = self.segmenter.usage.get(key);
        packed.map(CountTriple::unpack).unwrap_or_default()
    }
}
