//! The training schedule: the number of epochs, the mix of sentences, batch sizes and the learning
//! rate.

use crate::text::{Labels, Sequence, TrainingText};

/// The default number of epochs is this divided by the fourth root of the number of words. More
/// epochs take longer and gain a little accuracy. Tuned on dev files and by cross-validation.
const EPOCH_SCALE: f32 = 240.0;
const MIN_EPOCHS: usize = 4;
const MAX_EPOCHS: usize = 40;
/// In each epoch, gold is repeated once for every this many other words per gold word, up to a
/// limit. More repeats follow the gold conventions more closely but risk overfitting. Tuned on dev
/// files and by cross-validation.
const OTHER_WORDS_PER_GOLD_WORD: usize = 5;
const MAX_GOLD_REPEATS: usize = 4;
/// Silver text already follows the gold conventions, so more repeats would only overfit. Tuned on
/// held-out Taiga sentences and GICRYA.
const MAX_GOLD_REPEATS_WITH_SILVER: usize = 2;
/// These determine the batch size in words. A small corpus needs small batches to get enough update
/// steps. Tuned on dev files and by cross-validation.
const MIN_STEPS_PER_EPOCH: usize = 100;
const MIN_BATCH_WORDS: usize = 8;
const MAX_BATCH_WORDS: usize = 128;
/// An epoch needs this many words before batches are split among replicas. Splitting makes batches
/// larger, which is harmless only with a large text.
const MIN_PARALLEL_WORDS: usize = 1_000_000;
/// The number of replicas, and so the maximum number of threads that work on a batch.
const REPLICAS: usize = 4;

/// A larger text gets fewer epochs, down to [`MIN_EPOCHS`].
pub(crate) fn default_epochs(text: &TrainingText, is_first_pass: bool) -> usize {
    let mut epochs = (EPOCH_SCALE / (text.tokens.len() as f32).sqrt().sqrt()) as usize;
    if is_first_pass && text.words(Labels::Gold) < text.tokens.len() {
        epochs /= 2;
    }
    epochs.clamp(MIN_EPOCHS, MAX_EPOCHS)
}

/// The sequences of one epoch. Gold is oversampled if there is much more other text.
pub(super) fn epoch(text: &TrainingText) -> Vec<&Sequence> {
    let repeats = |labels, max| {
        let ratio = text.words(labels) / text.words(Labels::Gold).max(1);
        (ratio / OTHER_WORDS_PER_GOLD_WORD).clamp(1, max)
    };
    let gold_repeats = repeats(Labels::Pseudo, MAX_GOLD_REPEATS)
        .max(repeats(Labels::Silver, MAX_GOLD_REPEATS_WITH_SILVER));
    let mut sequences = Vec::new();
    for sequence in text
        .sequences
        .iter()
        .filter(|sequence| !sequence.is_held_out)
    {
        let repeats = if sequence.is_gold() { gold_repeats } else { 1 };
        sequences.extend(std::iter::repeat_n(sequence, repeats));
    }
    sequences
}

/// The multipliers for the learning rates of each kind of weights.
#[derive(Clone, Copy)]
pub(crate) struct Rates {
    pub embeddings: f32,
    /// For the embeddings in `Examples::corrected_rows`.
    pub corrections: f32,
    pub evidence: f32,
    pub tags: f32,
    pub layers: f32,
}

impl Rates {
    pub(super) const FULL: Self = Self {
        embeddings: 1.0,
        corrections: 1.0,
        evidence: 1.0,
        tags: 1.0,
        layers: 1.0,
    };

    /// The multipliers when this fraction of training is done.
    pub(super) fn at(self, done: f32) -> Self {
        let warm_up = done * 50.0 + 0.1;
        self.times(warm_up.min(1.0 - done))
    }

    pub fn times(self, factor: f32) -> Self {
        Self {
            embeddings: factor * self.embeddings,
            corrections: factor * self.corrections,
            evidence: factor * self.evidence,
            tags: factor * self.tags,
            layers: factor * self.layers,
        }
    }
}

/// How an epoch is divided. In each round, every replica processes one share of the sequences, and
/// then the embeddings are updated. The other weights are updated after each batch, which is one or
/// more rounds.
pub(super) struct Batching {
    pub replicas: usize,
    /// A share ends as soon as it has at least this many words.
    share_words: usize,
    /// A batch ends after the round in which it reaches this many words.
    pub batch_words: usize,
}

impl Batching {
    pub fn new(epoch_words: usize) -> Self {
        let batch_words =
            (epoch_words / MIN_STEPS_PER_EPOCH).clamp(MIN_BATCH_WORDS, MAX_BATCH_WORDS);
        if epoch_words < MIN_PARALLEL_WORDS {
            return Self {
                replicas: 1,
                share_words: 1,
                batch_words,
            };
        }
        Self {
            replicas: REPLICAS,
            share_words: batch_words,
            batch_words,
        }
    }

    pub fn shares<'a, 'b>(&self, sequences: &'a [&'b Sequence]) -> Vec<&'a [&'b Sequence]> {
        let mut words = 0;
        let ends_share = |sequence: &&Sequence| {
            words += sequence.tokens.len();
            let is_full = words >= self.share_words;
            if is_full {
                words = 0;
            }
            is_full
        };
        sequences.split_inclusive(ends_share).collect()
    }
}
