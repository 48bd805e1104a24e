//! Trains the context model: a bidirectional gated RNN followed by a linear-chain CRF with low-rank
//! transitions. The loss has a softmax margin on UPOS errors. The model chooses among the tags that
//! the lexical model finds likely, and adds their lexical scores as constants.
//!
//! The loss also includes a softmax over each word's own scores, so that tagging can prune
//! candidates by those scores before the search.
//!
//! Unambiguous words contribute nothing to either loss, so there are two auxiliary tasks. One is to
//! pick the tag of a masked word from among negative samples. The other is to predict the parts of
//! each word's tag from the recurrent state before that word.

use flexia_core::base::simd::vectorized;
use flexia_core::base::tag::TagId;
use flexia_core::decode::{Bigrams, Lattice, Node, Trellis};
use flexia_core::network::{CONTEXT, ENCODING, STATE, WORD, dot, sigmoid, tanh};

use super::algebra::{Random, add_scaled, softmax, zeroed};
use super::context_weights::{AUXILIARY_PARTS, ContextGradients, ContextWeights, INWARD, OUTWARD};
use super::data::NetworkData;
use super::lexical::{LexicalOutput, ScoredWord};
use super::noise::Noise;
use super::recurrence::{self, Activations};
use crate::text::{LabelledToken, Sequence};

// Both were tuned on dev files and by cross-validation.
/// A bonus added in training to tags with the wrong UPOS, which the right tag must overcome. A
/// larger margin improves UPOS at the expense of FEATS.
const UPOS_MARGIN: f32 = 1.25;
/// The weight of the auxiliary loss on tag parts, relative to the main loss.
const AUXILIARY_WEIGHT: f32 = 0.04;

// These limits speed up training at the cost of less exact gradients.
/// The maximum number of lattice nodes for a word, and the minimum lexical probability of a node.
const MAX_NODES: usize = 12;
const MIN_PROBABILITY: f32 = 0.0005;
const BEAM: f32 = 12.0;
/// Smaller gradients are skipped.
const MIN_NODE_GRADIENT: f32 = 1e-4;
const MIN_PAIR_GRADIENT: f32 = 1e-3;
/// The number of negative samples for a masked word. Every second sample is redrawn up to
/// `DRAWS_FOR_SAME_UPOS` times to find a tag with the right UPOS.
const NEGATIVE_SAMPLES: usize = 7;
const DRAWS_FOR_SAME_UPOS: usize = 5;
/// Most parts are absent from most tags. Subtracting this offset means that the biases of the
/// auxiliary heads do not have to learn that.
const AUXILIARY_OFFSET: f32 = 2.0;

pub(super) struct ContextLearner<'a> {
    data: &'a NetworkData<'a>,
    pub gradients: ContextGradients,
    passes: [Activations; 2],
    lattice: Lattice,
    /// For each word, the index of the node with its gold tag.
    gold: Vec<usize>,
    /// For each node, the probability that the word's label gives it.
    targets: Vec<f32>,
    trellis: Trellis,
    /// Each word's encoding. The backward pass overwrites it with its gradients.
    encodings: Vec<f32>,
    dropout_mask: Vec<f32>,
    contexts: Vec<f32>,
    /// The output gradients of the hidden layer. The buffer is then reused for each auxiliary head.
    output_gradients: Vec<f32>,
    scratch: Vec<f32>,
}

impl<'a> ContextLearner<'a> {
    pub fn new(data: &'a NetworkData<'a>, weights: &ContextWeights) -> Self {
        Self {
            data,
            gradients: ContextGradients::new(data, weights),
            passes: Default::default(),
            lattice: Lattice::default(),
            gold: Vec::new(),
            targets: Vec::new(),
            trellis: Trellis::default(),
            encodings: Vec::new(),
            dropout_mask: Vec::new(),
            contexts: Vec::new(),
            output_gradients: Vec::new(),
            scratch: Vec::new(),
        }
    }

    #[inline(always)]
    fn add_node(&mut self, tag: TagId, score: f32, is_gold: bool, target: f32) {
        if is_gold {
            self.gold.push(self.lattice.nodes.len());
        }
        self.targets.push(target);
        self.lattice.nodes.push(Node {
            tag,
            score,
            source: 0,
        });
    }

    #[inline(always)]
    fn add_likely_tags(&mut self, lexical: &LexicalOutput, word: &ScoredWord) {
        let probabilities = &lexical.probabilities[word.tags.clone()];
        let mut floor = MIN_PROBABILITY;
        while probabilities
            .iter()
            .filter(|&&probability| probability > floor)
            .count()
            > MAX_NODES
        {
            floor *= 2.0;
        }
        let tags = self.data.tags();
        // The total probability that the label gives to tags with the same UPOS as `tag`.
        let upos_share = |tag| -> f32 {
            let labelled = word
                .tags
                .clone()
                .filter(|&place| lexical.targets[place] > 0.0);
            let alike = labelled
                .filter(|&place| tags.upos_key(lexical.tags[place].tag) == tags.upos_key(tag));
            alike.map(|place| lexical.targets[place]).sum()
        };
        for place in word.tags.clone() {
            let is_gold = place == word.gold;
            let target = lexical.targets[place];
            if is_gold || target > 0.0 || (word.is_exact && lexical.probabilities[place] > floor) {
                let candidate = lexical.tags[place];
                let margin = UPOS_MARGIN * (1.0 - upos_share(candidate.tag));
                self.add_node(candidate.tag, candidate.score + margin, is_gold, target);
            }
        }
    }

    /// Samples are drawn from the text's own tag distribution, so the model learns how much more
    /// likely the context makes a tag than its prior.
    #[inline(always)]
    fn add_negative_samples(&mut self, gold: TagId, random: &mut Random) {
        let (tokens, tags) = (&self.data.text.tokens, self.data.tags());
        self.add_node(gold, 0.0, true, 1.0);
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
            self.add_node(same_upos.unwrap_or_else(draw), 0.0, false, 0.0);
        }
    }

    /// Encodes the sequence, and adds the context's score for each tag to its node.
    #[inline(always)]
    fn score_nodes(
        &mut self,
        weights: &ContextWeights,
        lexical: &LexicalOutput,
        dropout: f32,
        random: &mut Random,
    ) {
        let words = lexical.words.len();
        for (unit, pass) in weights.units.iter().zip(&mut self.passes) {
            recurrence::forward(unit, pass, &lexical.inputs);
        }
        random.dropout(dropout, zeroed(&mut self.dropout_mask, words * ENCODING));
        self.encodings.clear();
        for at in 0..words {
            for pass in &self.passes {
                self.encodings
                    .extend_from_slice(&pass.after[at * STATE..][..STATE]);
            }
            self.encodings
                .extend_from_slice(&lexical.vectors[at * WORD..][..WORD]);
        }
        self.apply_dropout();
        weights
            .hidden
            .forward(&self.encodings, zeroed(&mut self.contexts, words * CONTEXT));
        for value in &mut self.contexts {
            *value = tanh(*value);
        }
        for (at, context) in self.contexts.chunks_exact(CONTEXT).enumerate() {
            for number in self.lattice.range(at) {
                let node = &mut self.lattice.nodes[number];
                self.gradients.tags.include(&weights.tags, node.tag);
                node.score += dot(context, &self.gradients.tags.vector(node.tag)[..CONTEXT]);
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
        let (tags, nodes) = (&mut self.gradients.tags, &self.lattice.nodes);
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
            .filter(|&(_, _, probability)| probability > MIN_PAIR_GRADIENT);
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

    /// Stores the gradients of the hidden layer's pre-activations in `self.output_gradients`.
    #[inline(always)]
    fn backward_through_nodes(&mut self) {
        let gradients = zeroed(&mut self.output_gradients, self.contexts.len());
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
                // The CRF's target is only the most likely path, because soft labels of single
                // words do not say which tags go together. The per-word softmax uses the soft
                // label.
                let target = f32::from(number == self.gold[at]) + self.targets[number];
                let gradient = self.trellis.marginals[number] + local - target;
                if gradient.abs() > MIN_NODE_GRADIENT {
                    let tag = self.lattice.nodes[number].tag;
                    add_scaled(
                        gradients,
                        gradient,
                        &self.gradients.tags.vector(tag)[..CONTEXT],
                    );
                    add_scaled(
                        &mut self.gradients.tags.gradients(tag)[..CONTEXT],
                        gradient,
                        context,
                    );
                }
            }
            for (gradient, value) in gradients.iter_mut().zip(context) {
                *gradient *= 1.0 - value * value;
            }
        }
    }

    /// Backpropagates to the recurrent states and the word vectors.
    #[inline(always)]
    fn backward_through_hidden_layer(
        &mut self,
        weights: &ContextWeights,
        lexical: &mut LexicalOutput,
    ) {
        self.gradients
            .hidden
            .accumulate(&self.encodings, &self.output_gradients);
        self.encodings.fill(0.0);
        weights
            .hidden
            .backward(&self.output_gradients, &mut self.encodings);
        self.apply_dropout();
        for (at, gradients) in self.encodings.chunks_exact(ENCODING).enumerate() {
            for (pass, gradients) in self.passes.iter_mut().zip(gradients.chunks(STATE)) {
                pass.after[at * STATE..][..STATE].copy_from_slice(gradients);
            }
            lexical.vector_gradients[at * WORD..][..WORD].copy_from_slice(&gradients[2 * STATE..]);
        }
    }

    /// Adds the auxiliary heads' logistic loss, and backpropagates through time.
    #[inline(always)]
    fn backward_through_recurrence(
        &mut self,
        weights: &ContextWeights,
        lexical: &mut LexicalOutput,
        tokens: &[LabelledToken],
    ) {
        for (side, pass) in self.passes.iter_mut().enumerate() {
            let head = &weights.auxiliary_heads[side];
            let errors = zeroed(&mut self.output_gradients, tokens.len() * AUXILIARY_PARTS);
            head.forward(&pass.before, errors);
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
            self.gradients.auxiliary_heads[side].accumulate(&pass.before, errors);
            head.backward(errors, zeroed(&mut self.scratch, pass.before.len()));
            recurrence::backward(
                &weights.units[side],
                pass,
                &lexical.inputs,
                &self.scratch,
                &mut self.gradients.units[side],
                &mut lexical.input_gradients,
            );
        }
    }
}

vectorized! {
    /// Runs the forward and backward passes for one sequence. Adds the gradients of the weights to
    /// `learner`, and those of the word vectors to `lexical`.
    pub(super) fn forward_backward(
        learner: &mut ContextLearner,
        weights: &ContextWeights,
        lexical: &mut LexicalOutput,
        sequence: &Sequence,
        noise: &Noise,
        random: &mut Random,
    ) {
        let tokens = learner.data.text.tokens(sequence);
        learner.lattice.clear();
        learner.gold.clear();
        learner.targets.clear();
        for (word, token) in lexical.words.iter().zip(tokens) {
            match word {
                Some(word) => learner.add_likely_tags(lexical, word),
                None => learner.add_negative_samples(token.tag, random),
            }
            learner.lattice.end_word();
        }
        learner.score_nodes(weights, lexical, noise.dropout, random);
        learner.backward_through_transitions();
        learner.backward_through_nodes();
        learner.backward_through_hidden_layer(weights, lexical);
        learner.backward_through_recurrence(weights, lexical, tokens);
    }
}
