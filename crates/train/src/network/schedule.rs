//! How long the network trains, on which mixture of sentences, in what batches and at what rate.

use crate::text::{Labels, Sequence, TrainingText};

/// The default number of epochs is this over the fourth root of the words. More trade time for a
/// little accuracy; tuned on dev files and folds.
const EPOCH_SCALE: f32 = 240.0;
const MIN_EPOCHS: usize = 4;
const MAX_EPOCHS: usize = 40;
/// Gold is read once for every so many times that other text outnumbers it, up to a limit. It
/// trades the target's conventions against overfitting; tuned on dev files and folds.
const OTHER_WORDS_PER_GOLD_WORD: usize = 5;
const MAX_GOLD_REPEATS: usize = 4;
/// Silver is in the gold's conventions already, so more repeats only overfit. Tuned on held-out
/// Taiga sentences and GICRYA.
const MAX_GOLD_REPEATS_WITH_SILVER: usize = 2;
/// Words in a batch. A small corpus needs small batches to get enough steps; tuned on dev files and
/// folds.
const MIN_STEPS_PER_EPOCH: usize = 100;
const SMALLEST_BATCH: usize = 8;
const LARGEST_BATCH: usize = 128;
/// From this many words in an epoch, a batch is shared among replicas. That makes it larger, which
/// only a large text can afford.
const MIN_PARALLEL_WORDS: usize = 1_000_000;
/// The most threads that can work on a batch.
const REPLICAS: usize = 4;

/// Fewer passes over a larger text, down to a floor from which time grows linearly.
pub(crate) fn default_epochs(text: &TrainingText, is_first_pass: bool) -> usize {
    let mut epochs = (EPOCH_SCALE / (text.tokens.len() as f32).sqrt().sqrt()) as usize;
    if is_first_pass && text.words(Labels::Gold) < text.tokens.len() {
        epochs /= 2;
    }
    epochs.clamp(MIN_EPOCHS, MAX_EPOCHS)
}

/// The sequences of one epoch. Where other text dwarfs the gold, the gold is oversampled.
pub(super) fn epoch(text: &TrainingText) -> Vec<&Sequence> {
    let repeats = |labels, most| {
        let ratio = text.words(labels) / text.words(Labels::Gold).max(1);
        (ratio / OTHER_WORDS_PER_GOLD_WORD).clamp(1, most)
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

/// The factor on every learning rate when this share of training is done.
pub(super) fn learning_rate(done: f32) -> f32 {
    let warm_up = done * 50.0 + 0.1;
    warm_up.min(1.0 - done)
}

/// In each round, every replica reads a share of the sequences, and then the embeddings move.
pub(super) struct Batching {
    pub replicas: usize,
    /// A share ends with the sequence that gives it this many words.
    share_words: usize,
    /// A batch ends with the round that gives it this many.
    pub batch_words: usize,
}

impl Batching {
    pub fn new(epoch_words: usize) -> Self {
        let batch_words = (epoch_words / MIN_STEPS_PER_EPOCH).clamp(SMALLEST_BATCH, LARGEST_BATCH);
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
