//! The training loop: synchronous data-parallel descent on shuffled minibatches, with linear
//! warm-up and linear decay of the learning rate.
//!
//! The number of replicas (workers) depends only on the text. Each has its own random number
//! stream, and their gradients are summed in a fixed order. The result therefore does not depend on
//! the number of threads.

use flexia_core::base::Result;
use flexia_core::network::{ContextModel, Embeddings, LexicalModel};
use rayon::prelude::*;

use super::algebra::Random;
use super::compile;
use super::context::{self, ContextLearner};
use super::context_weights::{self, ContextWeights};
use super::data::NetworkData;
use super::lexical::{self, LexicalLearner};
use super::lexical_weights::{self, LexicalWeights};
use super::noise::NoiseLevels;
use super::schedule::{Batching, epoch, learning_rate};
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

pub fn train(
    data: &NetworkData,
    epochs: usize,
    stop: &StopFlag,
    progress: impl Fn(f32),
) -> Result<TrainedNetwork> {
    let mut sequences = epoch(data.text);
    let epoch_words = words(&sequences);
    let batching = Batching::new(epoch_words);
    let mut randoms: Vec<_> = (0..batching.replicas).map(Random::stream).collect();
    let mut lexical = LexicalWeights::new(data, &mut randoms[0]);
    let mut context = ContextWeights::new(data, &mut randoms[0]);
    let replicas = randoms.into_iter().map(|random| Replica {
        lexical: LexicalLearner::new(data),
        context: ContextLearner::new(data, &context),
        noise: NoiseLevels::new(data.text),
        random,
    });
    let mut replicas: Vec<_> = replicas.collect();
    let (mut words_done, mut words_pending) = (0, 0);
    for _ in 0..epochs {
        replicas[0].random.shuffle(&mut sequences);
        for shares in batching.shares(&sequences).chunks(batching.replicas) {
            stop.check()?;
            let done = words_done as f32 / (epoch_words * epochs) as f32;
            let rate = learning_rate(done);
            let work = replicas.par_iter_mut().zip(shares);
            work.for_each(|(replica, share)| replica.learn(share, &lexical, &context));
            let round_words: usize = shares.iter().map(|share| words(share)).sum();
            words_done += round_words;
            words_pending += round_words;
            let ends_batch = words_pending >= batching.batch_words;
            update(&mut replicas, &mut lexical, &mut context, rate, ends_batch);
            if ends_batch {
                words_pending = 0;
                progress(done);
            }
        }
    }
    Ok(TrainedNetwork {
        embeddings: compile::embeddings(&lexical, &data.examples.features),
        lexical: compile::lexical_model(&lexical),
        context: compile::context_model(&context),
    })
}

/// Updates the embeddings and, at the end of a batch, all the other weights.
fn update(
    replicas: &mut [Replica],
    lexical: &mut LexicalWeights,
    context: &mut ContextWeights,
    rate: f32,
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
        lexical_weights::update_embeddings(lexical, &mut lexical_gradients, rate);
        if ends_batch {
            lexical_weights::step(lexical, &mut lexical_gradients, rate);
        }
    };
    let mut update_context = || {
        if ends_batch {
            context_weights::step(context, &mut context_gradients, rate);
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
