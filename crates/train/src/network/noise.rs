//! Masking and dropout, which regularize the network.

use flexia_core::lexicon::FeatureGroup;

use crate::text::{Labels, TrainingText};

#[derive(Clone, Copy)]
pub(super) struct Noise {
    /// The share of words that are masked, so that the context model must predict their tags from
    /// the rest of the sentence.
    pub masked_words: f32,
    /// The dropout rate for a word's vector and for its encoding.
    pub dropout: f32,
    /// The dropout rate for each group of features. Letter features are dropped individually, and
    /// every other group is dropped as a whole.
    pub feature_dropout: [(FeatureGroup, f32); 6],
    /// Whether words get an extra embedding that marks their text as pseudo-labelled. It absorbs
    /// any remaining differences in conventions, and is never used in tagging.
    pub has_domain_feature: bool,
}

/// Tuned on dev files and by cross-validation.
const GOLD: Noise = Noise {
    masked_words: 0.14,
    dropout: 0.22,
    feature_dropout: feature_dropout(0.3),
    has_domain_feature: false,
};

/// Drops identity features more often, so that facts about individual words and lemmas are learned
/// mostly from gold.
const PSEUDO: Noise = Noise {
    feature_dropout: feature_dropout(0.7),
    has_domain_feature: true,
    ..GOLD
};

/// The entries follow the order of [`FeatureGroup`]. `identity` is the rate for features that
/// identify a word or a lemma.
const fn feature_dropout(identity: f32) -> [(FeatureGroup, f32); 6] {
    [
        (FeatureGroup::Shape, 0.0),
        (FeatureGroup::Identity, identity),
        (FeatureGroup::Letters, 0.18),
        (FeatureGroup::Corpus, 0.15),
        (FeatureGroup::Dictionary, 0.05),
        (FeatureGroup::Lemma, identity),
    ]
}

/// Up to this many words, silver text gets as much noise as gold. Above it, the noise is inversely
/// proportional to the square root of the number of words, because a large text is harder to
/// overfit. Tuned on et-ewt dev, held-out Taiga sentences and GICRYA.
const FULL_NOISE_WORDS: f32 = 100_000.0;
const MIN_NOISE: f32 = 0.2;

fn reduced(scale: f32) -> Noise {
    Noise {
        masked_words: GOLD.masked_words * scale,
        dropout: GOLD.dropout * scale,
        // Unknown words lack features however large the training text is, so feature dropout
        // decreases more slowly.
        feature_dropout: GOLD
            .feature_dropout
            .map(|(group, share)| (group, share * scale.sqrt())),
        has_domain_feature: false,
    }
}

/// The noise for each kind of labels.
#[derive(Clone, Copy)]
pub(super) struct NoiseLevels {
    gold: Noise,
    silver: Noise,
}

impl NoiseLevels {
    pub fn new(text: &TrainingText) -> Self {
        let words = text.words(Labels::Silver).max(1) as f32;
        let scale = f32::sqrt(FULL_NOISE_WORDS / words).clamp(MIN_NOISE, 1.0);
        Self {
            gold: GOLD,
            silver: reduced(scale),
        }
    }

    /// The usual noise of gold times `scale`, for gold and silver alike.
    pub fn scaled(scale: f32) -> Self {
        Self {
            gold: reduced(scale),
            silver: reduced(scale),
        }
    }

    #[inline(always)]
    pub fn of(&self, labels: Labels) -> Noise {
        match labels {
            Labels::Gold => self.gold,
            Labels::Pseudo => PSEUDO,
            Labels::Silver => self.silver,
        }
    }
}
