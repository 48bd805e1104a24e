//! The training loop: shuffled minibatches, with linear warm-up and linear decay of the learning
//! rate.

use super::algebra::Random;
use super::compile;
use super::context::{self, ContextLearner};
use super::data::NetworkData;
use super::lexical::{self, LexicalLearner};
use crate::base::Result;
use crate::network::{ContextModel, Embeddings, LexicalModel};
use crate::train::stop::StopFlag;
use crate::train::text::{Labels, Sequence, TrainingText};

/// The default number of epochs is this over the fourth root of the words. More trade time for a
/// little accuracy; tuned on dev files and folds.
const EPOCH_SCALE: f32 = 240.0;
const FEWEST_EPOCHS: usize = 4;
const MOST_EPOCHS: usize = 40;
/// Gold is read once for every so many times that pseudo-labelled text outnumbers it, up to a
/// limit. It trades the target's conventions against overfitting; tuned on dev files and folds.
const PSEUDO_WORDS_PER_GOLD_WORD: usize = 5;
const MOST_GOLD_REPEATS: usize = 4;
/// Words in a batch. A small corpus needs small batches to get enough steps; tuned on dev files and
/// folds.
const LEAST_STEPS_PER_EPOCH: usize = 100;
const SMALLEST_BATCH: usize = 8;
const LARGEST_BATCH: usize = 128;

pub(in crate::train) struct TrainedNetwork {
    pub embeddings: Embeddings,
    pub lexical: LexicalModel,
    pub context: ContextModel,
}

/// Fewer passes over a larger text, down to a floor from which time grows linearly.
pub(in crate::train) fn default_epochs(text: &TrainingText, is_first_pass: bool) -> usize {
    let mut epochs = (EPOCH_SCALE / (text.tokens.len() as f32).sqrt().sqrt()) as usize;
    if is_first_pass && text.words(Labels::Pseudo) > 0 {
        epochs /= 2;
    }
    epochs.clamp(FEWEST_EPOCHS, MOST_EPOCHS)
}

/// The sequences of one epoch. Where pseudo-labelled text dwarfs the gold, the gold is oversampled.
fn epoch(text: &TrainingText) -> Vec<&Sequence> {
    let ratio = text.words(Labels::Pseudo) / text.words(Labels::Gold).max(1);
    let gold_repeats = (ratio / PSEUDO_WORDS_PER_GOLD_WORD).clamp(1, MOST_GOLD_REPEATS);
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
fn schedule(done: f32) -> f32 {
    let warm_up = done * 50.0 + 0.1;
    warm_up.min(1.0 - done)
}

pub(in crate::train) fn train(
    data: &NetworkData,
    epochs: usize,
    stop: &StopFlag,
    progress: impl Fn(f32),
) -> Result<TrainedNetwork> {
    let mut sequences = epoch(data.text);
    let epoch_words: usize = sequences.iter().map(|sequence| sequence.tokens.len()).sum();
    let batch = (epoch_words / LEAST_STEPS_PER_EPOCH).clamp(SMALLEST_BATCH, LARGEST_BATCH);
    let mut random = Random::default();
    let mut lexical = LexicalLearner::new(data, &mut random);
    let mut context = ContextLearner::new(data, &mut random);
    let (mut words_done, mut words_pending) = (0, 0);
    for _ in 0..epochs {
        random.shuffle(&mut sequences);
        for sequence in &sequences {
            stop.check()?;
            let done = words_done as f32 / (epoch_words * epochs) as f32;
            let rate = schedule(done);
            lexical::forward(&mut lexical, sequence, &mut random);
            context::forward_backward(
                &mut context,
                &mut lexical.output,
                data.text.tokens(sequence),
                &mut random,
            );
            lexical::backward(&mut lexical, rate);
            words_done += sequence.tokens.len();
            words_pending += sequence.tokens.len();
            if words_pending >= batch {
                lexical::step(&mut lexical, rate);
                context::step(&mut context, rate);
                words_pending = 0;
                progress(done);
            }
        }
    }
    Ok(TrainedNetwork {
        embeddings: compile::embeddings(&lexical),
        lexical: compile::lexical_model(&lexical),
        context: compile::context_model(&context),
    })
}
