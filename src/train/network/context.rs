//! The context model in training: a bidirectional gated RNN under a linear-chain CRF with low-rank
//! transitions, and a softmax margin on UPOS errors. It works on the tags that the lexical model
//! leaves, with its scores as a fixed term.
//!
//! A softmax over each word's own scores is added to the loss, so that they alone can rule tags out
//! before the search. Unambiguous words teach neither loss anything, so there are two auxiliary
//! losses: the tags of masked words against negative samples, and the parts of each tag from the
//! state before it.

use std::ops::Range;

use super::algebra::{Random, add_scaled, softmax, zeroed};
use super::data::NetworkData;
use super::lexical::{LexicalOutput, ScoredWord};
use super::parameters::{Dense, TagTable};
use super::recurrence::{self, RecurrentUnit};
use crate::base::simd::vectorized;
use crate::base::tag::TagId;
use crate::decode::{Bigrams, Lattice, Node, Trellis};
use crate::network::{CONTEXT, ENCODING, STATE, TRANSITION, WORD, dot, sigmoid, tanh};
use crate::train::text::LabelledToken;

/// A tag's vector for the context, then its transition factors towards the next tag and towards the
/// one before.
const TAG_WIDTH: usize = CONTEXT + 2 * TRANSITION;
pub(super) const OUTWARD: Range<usize> = CONTEXT..CONTEXT + TRANSITION;
pub(super) const INWARD: Range<usize> = CONTEXT + TRANSITION..TAG_WIDTH;

// Tuned on dev files and folds.
/// Trades the speed of learning for noise.
const LEARNING_RATE: f32 = 0.006;
/// Trades fit for generalization.
const DROPOUT: f32 = 0.22;
/// A head start for tags with a wrong UPOS, which the right one must make up. It trades FEATS for
/// UPOS.
const UPOS_MARGIN: f32 = 1.25;
/// Trades the main loss for the auxiliary one on tag parts.
const AUXILIARY_WEIGHT: f32 = 0.04;

// These trade the time of training for the precision of its gradients.
/// The nodes of a word, and the least lexical probability of one.
const MOST_NODES: usize = 12;
const LEAST_PROBABILITY: f32 = 0.0005;
const BEAM: f32 = 12.0;
/// Smaller gradients are skipped.
const LEAST_NODE_GRADIENT: f32 = 1e-4;
const LEAST_PAIR_GRADIENT: f32 = 1e-3;
/// For a masked word, and the draws in which every other one may find the right UPOS.
const NEGATIVE_SAMPLES: usize = 7;
const DRAWS_FOR_SAME_UPOS: usize = 5;
/// The auxiliary heads predict the first tag parts, which belong to the commonest tags.
const AUXILIARY_PARTS: usize = 128;
/// Most parts are absent from most tags, which this offset spares the heads' biases from learning.
const AUXILIARY_OFFSET: f32 = 2.0;

pub(super) struct ContextLearner<'a> {
    data: &'a NetworkData<'a>,
    pub units: [RecurrentUnit; 2],
    pub hidden: Dense,
    pub tags: TagTable<'a, TAG_WIDTH>,
    auxiliary_heads: [Dense; 2],
    lattice: Lattice,
    /// For each word, its right node.
    gold: Vec<usize>,
    trellis: Trellis,
    /// For each word its encoding, and on the way back that encoding's gradients.
    encodings: Vec<f32>,
    dropout_mask: Vec<f32>,
    contexts: Vec<f32>,
    gradients: Vec<f32>,
    scratch: Vec<f32>,
}

impl<'a> ContextLearner<'a> {
    pub fn new(data: &'a NetworkData<'a>, random: &mut Random) -> Self {
        Self {
            data,
            units: [false, true].map(|from_the_end| RecurrentUnit::new(from_the_end, random)),
            hidden: Dense::new(ENCODING, CONTEXT, random),
            tags: TagTable::new(data.parts, random),
            auxiliary_heads: std::array::from_fn(|_| Dense::new(STATE, AUXILIARY_PARTS, random)),
            lattice: Lattice::default(),
            gold: Vec::new(),
            trellis: Trellis::default(),
            encodings: Vec::new(),
            dropout_mask: Vec::new(),
            contexts: Vec::new(),
            gradients: Vec::new(),
            scratch: Vec::new(),
        }
    }

    #[inline(always)]
    fn add_node(&mut self, tag: TagId, score: f32, is_gold: bool) {
        if is_gold {
            self.gold.push(self.lattice.nodes.len());
        }
        self.tags.touch(tag);
        self.lattice.nodes.push(Node {
            tag,
            score,
            source: 0,
        });
    }

    #[inline(always)]
    fn add_likely_tags(&mut self, lexical: &LexicalOutput, word: &ScoredWord) {
        let probabilities = &lexical.probabilities[word.tags.clone()];
        let mut floor = LEAST_PROBABILITY;
        while probabilities
            .iter()
            .filter(|&&probability| probability > floor)
            .count()
            > MOST_NODES
        {
            floor *= 2.0;
        }
        let tags = self.data.tags();
        let gold_upos = tags.upos_key(lexical.tags[word.gold].tag);
        for place in word.tags.clone() {
            let is_gold = place == word.gold;
            if is_gold || (word.is_exact && lexical.probabilities[place] > floor) {
                let candidate = lexical.tags[place];
                let margin = if tags.upos_key(candidate.tag) == gold_upos {
                    0.0
                } else {
                    UPOS_MARGIN
                };
                self.add_node(candidate.tag, candidate.score + margin, is_gold);
            }
        }
    }

    /// The samples are drawn from the text, so the model learns how much likelier the context makes
    /// a tag.
    #[inline(always)]
    fn add_negative_samples(&mut self, gold: TagId, random: &mut Random) {
        let (tokens, tags) = (&self.data.text.tokens, self.data.tags());
        self.add_node(gold, 0.0, true);
        for sample in 0..NEGATIVE_SAMPLES {
            let mut draw = || tokens[random.below(tokens.len())].tag;
            let draws = if sample % 2 == 0 {
                DRAWS_FOR_SAME_UPOS
            } else {
                0
            };
            let same_upos = (0..draws)
                .map(|_| draw())
                .find(|&tag| tags.upos_key(tag) == tags.upos_key(gold));
            self.add_node(same_upos.unwrap_or_else(draw), 0.0, false);
        }
    }

    /// Encodes the sequence, and adds to each node's score what the context says of it.
    #[inline(always)]
    fn score_nodes(&mut self, lexical: &LexicalOutput, random: &mut Random) {
        let words = lexical.words.len();
        for unit in &mut self.units {
            recurrence::forward(unit, &lexical.inputs);
        }
        random.dropout(DROPOUT, zeroed(&mut self.dropout_mask, words * ENCODING));
        self.encodings.clear();
        for at in 0..words {
            for unit in &self.units {
                self.encodings
                    .extend_from_slice(&unit.after[at * STATE..][..STATE]);
            }
            self.encodings
                .extend_from_slice(&lexical.vectors[at * WORD..][..WORD]);
        }
        self.apply_dropout();
        self.hidden
            .forward(&self.encodings, zeroed(&mut self.contexts, words * CONTEXT));
        for value in &mut self.contexts {
            *value = tanh(*value);
        }
        for (at, context) in self.contexts.chunks_exact(CONTEXT).enumerate() {
            for number in self.lattice.range(at) {
                let node = &mut self.lattice.nodes[number];
                node.score += dot(context, &self.tags.vector(node.tag)[..CONTEXT]);
            }
        }
    }

    #[inline(always)]
    fn apply_dropout(&mut self) {
        for (value, mask) in self.encodings.iter_mut().zip(&self.dropout_mask) {
            *value *= mask;
        }
    }

    /// Runs forward-backward, and adds the gradients of the transition factors.
    #[inline(always)]
    fn backward_through_transitions(&mut self) {
        let (tags, nodes) = (&mut self.tags, &self.lattice.nodes);
        let transitions = Bigrams(
            |last: Option<&Node>, next: Option<&Node>| match (last, next) {
                (Some(last), Some(next)) => dot(
                    &tags.vector(last.tag)[OUTWARD],
                    &tags.vector(next.tag)[INWARD],
                ),
                _ => 0.0,
            },
        );
        self.trellis
            .forward_backward(&self.lattice, &transitions, BEAM, 1.0);
        let expected = self
            .trellis
            .pairs()
            .filter(|&(_, _, probability)| probability > LEAST_PAIR_GRADIENT);
        let observed = self.gold.windows(2).map(|pair| (pair[0], pair[1], -1.0));
        for (last, next, gradient) in expected.chain(observed) {
            let (last, next) = (nodes[last].tag, nodes[next].tag);
            let (outward, inward) = (*tags.vector(last), *tags.vector(next));
            add_scaled(
                &mut tags.gradients(last)[OUTWARD],
                gradient,
                &inward[INWARD],
            );
            add_scaled(
                &mut tags.gradients(next)[INWARD],
                gradient,
                &outward[OUTWARD],
            );
        }
    }

    /// Leaves the gradients of the hidden layer's sums in `self.gradients`.
    #[inline(always)]
    fn backward_through_nodes(&mut self) {
        let gradients = zeroed(&mut self.gradients, self.contexts.len());
        let words = self
            .contexts
            .chunks_exact(CONTEXT)
            .zip(gradients.chunks_exact_mut(CONTEXT));
        for (at, (context, gradients)) in words.enumerate() {
            self.scratch.clear();
            self.scratch
                .extend(self.lattice.word(at).iter().map(|node| node.score));
            softmax(&mut self.scratch);
            for (number, local) in self.lattice.range(at).zip(&self.scratch) {
                let target = f32::from(number == self.gold[at]);
                let gradient = self.trellis.marginals[number] + local - 2.0 * target;
                if gradient.abs() > LEAST_NODE_GRADIENT {
                    let tag = self.lattice.nodes[number].tag;
                    add_scaled(gradients, gradient, &self.tags.vector(tag)[..CONTEXT]);
                    add_scaled(&mut self.tags.gradients(tag)[..CONTEXT], gradient, context);
                }
            }
            for (gradient, value) in gradients.iter_mut().zip(context) {
                *gradient *= 1.0 - value * value;
            }
        }
    }

    /// Hands the gradients on to the recurrent states and the word vectors.
    #[inline(always)]
    fn backward_through_hidden_layer(&mut self, lexical: &mut LexicalOutput) {
        self.hidden.accumulate(&self.encodings, &self.gradients);
        self.encodings.fill(0.0);
        self.hidden.backward(&self.gradients, &mut self.encodings);
        self.apply_dropout();
        for (at, gradients) in self.encodings.chunks_exact(ENCODING).enumerate() {
            for (unit, gradients) in self.units.iter_mut().zip(gradients.chunks(STATE)) {
                unit.after[at * STATE..][..STATE].copy_from_slice(gradients);
            }
            lexical.vector_gradients[at * WORD..][..WORD].copy_from_slice(&gradients[2 * STATE..]);
        }
    }

    /// Adds the auxiliary heads' logistic loss, and backpropagates through time.
    #[inline(always)]
    fn backward_through_recurrence(
        &mut self,
        lexical: &mut LexicalOutput,
        tokens: &[LabelledToken],
    ) {
        for (unit, head) in self.units.iter_mut().zip(&mut self.auxiliary_heads) {
            let errors = zeroed(&mut self.gradients, tokens.len() * AUXILIARY_PARTS);
            head.forward(&unit.before, errors);
            for value in errors.iter_mut() {
                *value = AUXILIARY_WEIGHT * sigmoid(*value - AUXILIARY_OFFSET);
            }
            for (row, token) in errors.chunks_exact_mut(AUXILIARY_PARTS).zip(tokens) {
                for &part in &self.data.parts.of_tag[token.tag.index()] {
                    if let Some(error) = row.get_mut(part as usize) {
                        *error -= AUXILIARY_WEIGHT;
                    }
                }
            }
            head.accumulate(&unit.before, errors);
            head.backward(errors, zeroed(&mut self.scratch, unit.before.len()));
            recurrence::backward(
                unit,
                &lexical.inputs,
                &self.scratch,
                &mut lexical.input_gradients,
            );
        }
    }
}

vectorized! {
    /// Adds a sequence's gradients to the batch and to the lexical model's output.
    pub(super) fn forward_backward(
        learner: &mut ContextLearner,
        lexical: &mut LexicalOutput,
        tokens: &[LabelledToken],
        random: &mut Random,
    ) {
        learner.lattice.clear();
        learner.gold.clear();
        for (word, token) in lexical.words.iter().zip(tokens) {
            match word {
                Some(word) => learner.add_likely_tags(lexical, word),
                None => learner.add_negative_samples(token.tag, random),
            }
            learner.lattice.end_word();
        }
        learner.score_nodes(lexical, random);
        learner.backward_through_transitions();
        learner.backward_through_nodes();
        learner.backward_through_hidden_layer(lexical);
        learner.backward_through_recurrence(lexical, tokens);
    }
}

vectorized! {
    /// Ends a batch. `rate` is the schedule's factor.
    pub(super) fn step(learner: &mut ContextLearner, rate: f32) {
        let units = learner.units.iter_mut().flat_map(|unit| [&mut unit.input, &mut unit.state]);
        for layer in units.chain(&mut learner.auxiliary_heads).chain([&mut learner.hidden]) {
            layer.step(LEARNING_RATE * rate);
        }
        learner.tags.step(rate);
    }
}
