//! The noise that regularizes the network. Each kind trades fit for generalization.

use flexia_core::lexicon::FeatureGroup;

use crate::text::{Labels, TrainingText};

#[derive(Clone, Copy)]
pub(super) struct Noise {
    /// The share of words that are masked, for the context model to tell their tags from the
    /// sentence alone.
    pub masked_words: f32,
    /// Of a word's vector, and of its encoding.
    pub dropout: f32,
    /// How often each group of features is dropped: letters one by one, the others as a whole.
    pub feature_dropout: [(FeatureGroup, f32); 6],
    /// Whether one more embedding marks the text, and takes up what is left in it of other
    /// conventions. Tagging never has it.
    pub has_domain_feature: bool,
}

/// Tuned on dev files and folds.
const GOLD: Noise = Noise {
    masked_words: 0.14,
    dropout: 0.22,
    feature_dropout: feature_dropout(0.3),
    has_domain_feature: false,
};

/// What is peculiar to one word or lemma should be learned mostly from the target's conventions.
const PSEUDO: Noise = Noise {
    feature_dropout: feature_dropout(0.7),
    has_domain_feature: true,
    ..GOLD
};

/// In the order of the groups. `identity` is for the features that name a word or a lemma.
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

/// Up to this many words, silver needs as much noise as gold. Beyond, the noise falls with the
/// square root of the words, since a large text is not overfitted. Tuned on et-ewt dev, held-out
/// Taiga sentences and GICRYA.
const FULL_NOISE_WORDS: f32 = 100_000.0;
const MIN_NOISE: f32 = 0.2;

/// The noise for each kind of labels.
pub(super) struct NoiseLevels {
    silver: Noise,
}

impl NoiseLevels {
    pub fn new(text: &TrainingText) -> Self {
        let words = text.words(Labels::Silver).max(1) as f32;
        let scale = f32::sqrt(FULL_NOISE_WORDS / words).clamp(MIN_NOISE, 1.0);
        let silver = Noise {
            masked_words: GOLD.masked_words * scale,
            dropout: GOLD.dropout * scale,
            // New words lack features however large the text was, so this falls more slowly.
            feature_dropout: GOLD
                .feature_dropout
                .map(|(group, share)| (group, share * scale.sqrt())),
            has_domain_feature: false,
        };
        Self { silver }
    }

    #[inline(always)]
    pub fn of(&self, labels: Labels) -> Noise {
        match labels {
            Labels::Gold => GOLD,
            Labels::Pseudo => PSEUDO,
            Labels::Silver => self.silver,
        }
    }
}
