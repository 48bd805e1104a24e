//! The training loop: synchronous data-parallel descent on shuffled minibatches, with linear
//! warm-up and linear decay of the learning rate.
//!
//! The number of replicas (workers) depends only on the text. Each has its own random number
//! stream, and their gradients are summed in a fixed order. The result therefore does not depend on
//! the number of threads.

use flexia_core::base::Result;
use flexia_core::network::{ContextModel, Embeddings, LexicalModel, WORD};
use rayon::prelude::*;

use super::algebra::Random;
use super::compile;
use super::context::{self, ContextLearner};
use super::context_weights::{self, ContextWeights, TAG_WIDTH};
use super::data::NetworkData;
use super::lexical::{self, LexicalLearner};
use super::lexical_weights::{self, LexicalWeights};
use super::noise::NoiseLevels;
use super::schedule::{Batching, Rates, epoch};
use crate::stop::StopFlag;
use crate::text::Sequence;

pub(crate) struct TrainedNetwork {
    pub embeddings: Embeddings,
    pub lexical: LexicalModel,
    pub context: ContextModel,
}

/// A worker that computes the gradients for its share of a batch.
struct Replica<'a> {
    lexical: LexicalLearner<'a>,
    context: ContextLearner<'a>,
    noise: NoiseLevels,
    random: Random,
}

impl Replica<'_> {
    fn learn(
        &mut self,
        sequences: &[&Sequence],
        lexical: &LexicalWeights,
        context: &ContextWeights,
    ) {
        for sequence in sequences {
            let noise = self.noise.of(sequence.labels);
            lexical::forward(
                &mut self.lexical,
                lexical,
                sequence,
                &noise,
                &mut self.random,
            );
            context::forward_backward(
                &mut self.context,
                context,
                &mut self.lexical.output,
                sequence,
                &noise,
                &mut self.random,
            );
            lexical::backward(&mut self.lexical);
        }
    }
}

/// The weights of a trained network, arranged for the tagset of the text. The embeddings that the
/// text can change are in its examples.
pub(crate) struct InheritedNetwork<'a> {
    pub embeddings: &'a Embeddings,
    pub evidence: Vec<f32>,
    pub context: &'a ContextModel,
    pub lexical_tags: Vec<[f32; WORD]>,
    pub context_tags: Vec<[f32; TAG_WIDTH]>,
}

/// How long and how strongly the weights are changed.
#[derive(Clone, Copy)]
pub(crate) struct FineTuning {
    pub epochs: usize,
    pub rates: Rates,
    /// The share of the usual masking and dropout.
    pub noise: f32,
}

/// Trains a network from random weights.
pub fn train(
    data: &NetworkData,
    epochs: usize,
    stop: &StopFlag,
    progress: impl Fn(f32),
) -> Result<TrainedNetwork> {
    let mut random = Random::default();
    let mut lexical = LexicalWeights::new(data, &mut random);
    let mut context = ContextWeights::new(data, &mut random);
    let schedule = (epochs, Rates::FULL, NoiseLevels::new(data.text));
    let weights = (&mut lexical, &mut context);
    descend(data, weights, schedule, random, stop, progress)?;
    Ok(TrainedNetwork {
        embeddings: compile::embeddings(&lexical, &data.examples.features),
        lexical: compile::lexical_model(&lexical),
        context: compile::context_model(&context),
    })
}

/// Continues the training of a network.
pub fn fine_tune(
    data: &NetworkData,
    start: &InheritedNetwork,
    tuning: FineTuning,
    stop: &StopFlag,
    progress: impl Fn(f32),
) -> Result<TrainedNetwork> {
    let mut lexical = LexicalWeights::inherited(data, &start.lexical_tags, &start.evidence);
    let mut context = ContextWeights::inherited(data, start.context, &start.context_tags);
    let schedule = (
        tuning.epochs,
        tuning.rates,
        NoiseLevels::scaled(tuning.noise),
    );
    let weights = (&mut lexical, &mut context);
    descend(data, weights, schedule, Random::default(), stop, progress)?;
    Ok(TrainedNetwork {
        embeddings: compile::updated_embeddings(
            start.embeddings,
            &lexical,
            &data.examples.features,
        ),
        lexical: compile::lexical_model(&lexical),
        context: compile::context_model(&context),
    })
}

/// `random` is the generator of the first replica.
fn descend(
    data: &NetworkData,
    (lexical, context): (&mut LexicalWeights, &mut ContextWeights),
    (epochs, rates, noise): (usize, Rates, NoiseLevels),
    random: Random,
    stop: &StopFlag,
    progress: impl Fn(f32),
) -> Result<()> {
    let mut sequences = epoch(data.text);
    let epoch_words = words(&sequences);
    let batching = Batching::new(epoch_words);
    let randoms = std::iter::once(random).chain((1..batching.replicas).map(Random::stream));
    let replicas = randoms.map(|random| Replica {
        lexical: LexicalLearner::new(data),
        context: ContextLearner::new(data, context),
        noise,
        random,
    });
    let mut replicas: Vec<_> = replicas.collect();
    let (mut words_done, mut words_pending) = (0, 0);
    for _ in 0..epochs {
        replicas[0].random.shuffle(&mut sequences);
        for shares in batching.shares(&sequences).chunks(batching.replicas) {
            stop.check()?;
            let done = words_done as f32 / (epoch_words * epochs) as f32;
            let rates = rates.at(done);
            let work = replicas.par_iter_mut().zip(shares);
            work.for_each(|(replica, share)| replica.learn(share, lexical, context));
            let round_words: usize = shares.iter().map(|share| words(share)).sum();
            words_done += round_words;
            words_pending += round_words;
            let ends_batch = words_pending >= batching.batch_words;
            update(&mut replicas, lexical, context, &rates, ends_batch);
            if ends_batch {
                words_pending = 0;
                progress(done);
            }
        }
    }
    Ok(())
}

/// Updates the embeddings and, at the end of a batch, all the other weights.
fn update(
    replicas: &mut [Replica],
    lexical: &mut LexicalWeights,
    context: &mut ContextWeights,
    rates: &Rates,
    ends_batch: bool,
) {
    let is_parallel = replicas.len() > 1;
    let gradients = replicas.iter_mut().map(|replica| {
        (
            &mut replica.lexical.gradients,
            &mut replica.context.gradients,
        )
    });
    let (mut lexical_gradients, mut context_gradients): (Vec<_>, Vec<_>) = gradients.unzip();
    let mut update_lexical = || {
        lexical_weights::update_embeddings(lexical, &mut lexical_gradients, rates);
        if ends_batch {
            lexical_weights::step(lexical, &mut lexical_gradients, rates);
        }
    };
    let mut update_context = || {
        if ends_batch {
            context_weights::step(context, &mut context_gradients, rates);
        }
    };
    if is_parallel {
        rayon::join(update_lexical, update_context);
    } else {
        // Waking another thread would take longer than the work.
        update_lexical();
        update_context();
    }
}

fn words(sequences: &[&Sequence]) -> usize {
    sequences.iter().map(|sequence| sequence.tokens.len()).sum()
}
