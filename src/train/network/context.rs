//! The context model in training, on the tags that the lexical model leaves and with its scores as a fixed term.
//!
//! The main loss is that of a conditional random field. A softmax over each word's own scores is added, so that they
//! alone can rule tags out before the search. Unambiguous words teach neither loss anything, so there are two more
//! tasks: telling the tags of blanked words, and foretelling the parts of each tag from the state before it.

use std::ops::Range;

use super::Lesson;
use super::algebra::{Random, add_scaled, softmax, zeroed};
use super::parameters::{Dense, TagTable};
use super::recurrence::{self, Unit};
use super::words::{Reading, Verdict};
use crate::base::simd::vectorized;
use crate::base::tag::TagId;
use crate::decode::{Bigrams, Lattice, Node, Trellis};
use crate::network::{CONTEXT, ENCODING, STATE, TRANSITION, WORD, dot, sigmoid, tanh};
use crate::train::text::Token;

/// A tag's vector for the context, then its links to the next tag and to the one before.
const TAG_WIDTH: usize = CONTEXT + 2 * TRANSITION;
pub(super) const OUTWARD: Range<usize> = CONTEXT..CONTEXT + TRANSITION;
pub(super) const INWARD: Range<usize> = CONTEXT + TRANSITION..TAG_WIDTH;

const RATE: f32 = 0.006;
const DROPOUT: f32 = 0.22;
const MOST_NODES: usize = 12;
/// A head start for tags with a wrong part of speech, which the right one must make up: that error costs users most.
const UPOS_MARGIN: f32 = 1.25;
/// Wrong tags offered for a blanked word.
const DECOYS: usize = 7;
/// The parts that are foretold are the first, which belong to the commonest tags.
const FORETOLD: usize = 128;
const FORETELLING_WEIGHT: f32 = 0.04;

pub(super) struct ContextLearner<'a> {
    lesson: &'a Lesson<'a>,
    pub units: [Unit; 2],
    pub hidden: Dense,
    pub tags: TagTable<'a, TAG_WIDTH>,
    seers: [Dense; 2],
    lattice: Lattice,
    /// For each word, its right node.
    gold: Vec<usize>,
    trellis: Trellis,
    views: Vec<f32>,
    mask: Vec<f32>,
    contexts: Vec<f32>,
    slopes: Vec<f32>,
    scores: Vec<f32>,
}

impl<'a> ContextLearner<'a> {
    pub fn new(lesson: &'a Lesson<'a>, random: &mut Random) -> Self {
        let [views, mask, contexts, slopes, scores] = Default::default();
        Self {
            lesson,
            units: [false, true].map(|from_the_end| Unit::new(from_the_end, random)),
            hidden: Dense::new(ENCODING, CONTEXT, random),
            tags: TagTable::new(lesson.parts, random),
            seers: [(); 2].map(|()| Dense::new(STATE, FORETOLD, random)),
            lattice: Lattice::default(),
            gold: Vec::new(),
            trellis: Trellis::default(),
            views,
            mask,
            contexts,
            slopes,
            scores,
        }
    }

    #[inline(always)]
    fn add_node(&mut self, tag: TagId, score: f32, is_gold: bool) {
        self.gold
            .extend(is_gold.then_some(self.lattice.nodes.len()));
        self.tags.touch(tag);
        self.lattice.nodes.push(Node {
            tag,
            score,
            source: 0,
        });
    }

    #[inline(always)]
    fn add_likely(&mut self, reading: &Reading, verdict: &Verdict) {
        let mut floor = 0.0005;
        while reading.probabilities[verdict.choices.clone()]
            .iter()
            .filter(|&&own| own > floor)
            .count()
            > MOST_NODES
        {
            floor *= 2.0;
        }
        for place in verdict.choices.clone() {
            if place == verdict.gold || (reading.probabilities[place] > floor && verdict.is_exact) {
                let (choice, tags) = (reading.choices[place], &self.lesson.folds[0].lexicon.tags);
                let is_other =
                    tags.upos_key(choice.tag) != tags.upos_key(reading.choices[verdict.gold].tag);
                self.add_node(
                    choice.tag,
                    choice.base + if is_other { UPOS_MARGIN } else { 0.0 },
                    place == verdict.gold,
                );
            }
        }
    }

    /// Decoys are drawn from the text, so the model learns how much likelier the context makes a tag. About half have
    /// the right UPOS.
    #[inline(always)]
    fn add_decoys(&mut self, gold: TagId, random: &mut Random) {
        let (tokens, tags) = (&self.lesson.text.tokens, &self.lesson.folds[0].lexicon.tags);
        self.add_node(gold, 0.0, true);
        for decoy in 0..DECOYS {
            let mut draw = || tokens[random.below(tokens.len())].tag;
            let alike = std::iter::repeat_with(&mut draw)
                .take(5 * (1 - decoy % 2))
                .find(|&tag| tags.upos_key(tag) == tags.upos_key(gold));
            self.add_node(alike.unwrap_or_else(draw), 0.0, false);
        }
    }

    #[inline(always)]
    fn read(&mut self, reading: &Reading, random: &mut Random) {
        let words = reading.verdicts.len();
        self.units
            .iter_mut()
            .for_each(|unit| recurrence::forward(unit, &reading.inputs));
        random.dropout(DROPOUT, zeroed(&mut self.mask, words * ENCODING));
        self.views.clear();
        for at in 0..words {
            self.units.iter().for_each(|unit| {
                self.views
                    .extend_from_slice(&unit.after[at * STATE..][..STATE])
            });
            self.views
                .extend_from_slice(&reading.vectors[at * WORD..][..WORD]);
        }
        self.views
            .iter_mut()
            .zip(&self.mask)
            .for_each(|(value, mask)| *value *= mask);
        self.hidden
            .forward(&self.views, zeroed(&mut self.contexts, words * CONTEXT));
        self.contexts
            .iter_mut()
            .for_each(|value| *value = tanh(*value));
        for (at, context) in self.contexts.chunks_exact(CONTEXT).enumerate() {
            for number in self.lattice.range(at) {
                let node = &mut self.lattice.nodes[number];
                node.score += dot(context, &self.tags.vector(node.tag)[..CONTEXT]);
            }
        }
    }

    #[inline(always)]
    fn learn_links(&mut self) {
        let (tags, nodes) = (&mut self.tags, &self.lattice.nodes);
        let links = Bigrams(|last: Option<&Node>, next: Option<&Node>| {
            last.zip(next).map_or(0.0, |(last, next)| {
                dot(
                    &tags.vector(last.tag)[OUTWARD],
                    &tags.vector(next.tag)[INWARD],
                )
            })
        });
        self.trellis
            .forward_backward(&self.lattice, &links, 12.0, 1.0);
        let gold_pairs = self.gold.windows(2).map(|pair| (pair[0], pair[1], -1.0));
        for (last, next, slope) in self
            .trellis
            .pairs()
            .filter(|pair| pair.2 > 1e-3)
            .chain(gold_pairs)
        {
            let (last, next) = (nodes[last].tag, nodes[next].tag);
            let (outward, inward) = (*tags.vector(last), *tags.vector(next));
            add_scaled(&mut tags.slopes(last)[OUTWARD], slope, &inward[INWARD]);
            add_scaled(&mut tags.slopes(next)[INWARD], slope, &outward[OUTWARD]);
        }
    }

    #[inline(always)]
    fn learn_nodes(&mut self) {
        let slopes = zeroed(&mut self.slopes, self.contexts.len());
        for (at, (context, slopes)) in self
            .contexts
            .chunks_exact(CONTEXT)
            .zip(slopes.chunks_exact_mut(CONTEXT))
            .enumerate()
        {
            self.scores.clear();
            self.scores
                .extend(self.lattice.word(at).iter().map(|node| node.score));
            softmax(&mut self.scores);
            for (number, alone) in self.lattice.range(at).zip(&self.scores) {
                let slope = self.trellis.marginals[number] + alone
                    - 2.0 * f32::from(number == self.gold[at]);
                if slope.abs() > 1e-4 {
                    let tag = self.lattice.nodes[number].tag;
                    add_scaled(slopes, slope, &self.tags.vector(tag)[..CONTEXT]);
                    add_scaled(&mut self.tags.slopes(tag)[..CONTEXT], slope, context);
                }
            }
            slopes
                .iter_mut()
                .zip(context)
                .for_each(|(slope, value)| *slope *= 1.0 - value * value);
        }
    }

    #[inline(always)]
    fn learn_states(&mut self, reading: &mut Reading, tokens: &[Token]) {
        self.hidden.learn(&self.views, &self.slopes);
        self.views.fill(0.0);
        self.hidden.backward(&self.slopes, &mut self.views);
        self.views
            .iter_mut()
            .zip(&self.mask)
            .for_each(|(slope, mask)| *slope *= mask);
        for (at, slopes) in self.views.chunks_exact(ENCODING).enumerate() {
            for (unit, slopes) in self.units.iter_mut().zip(slopes.chunks(STATE)) {
                unit.after[at * STATE..][..STATE].copy_from_slice(slopes);
            }
            reading.vector_slopes[at * WORD..][..WORD].copy_from_slice(&slopes[2 * STATE..]);
        }
        for (unit, seer) in self.units.iter_mut().zip(&mut self.seers) {
            let forecasts = zeroed(&mut self.slopes, tokens.len() * FORETOLD);
            seer.forward(&unit.before, forecasts);
            // Most parts are absent from most tags, which the offset spares the biases from learning.
            forecasts
                .iter_mut()
                .for_each(|value| *value = FORETELLING_WEIGHT * sigmoid(*value - 2.0));
            for (row, token) in forecasts.chunks_exact_mut(FORETOLD).zip(tokens) {
                for &part in self.lesson.parts.of_tag[token.tag.index()]
                    .iter()
                    .filter(|&&part| (part as usize) < FORETOLD)
                {
                    row[part as usize] -= FORETELLING_WEIGHT;
                }
            }
            seer.learn(&unit.before, forecasts);
            seer.backward(forecasts, zeroed(&mut self.scores, unit.before.len()));
            recurrence::backward(
                unit,
                &reading.inputs,
                &self.scores,
                &mut reading.input_slopes,
            );
        }
    }
}

vectorized! {
    /// Adds a passage's slopes to the batch and to the reading.
    pub(super) fn study(learner: &mut ContextLearner, reading: &mut Reading, tokens: &[Token], random: &mut Random) {
        learner.lattice.clear();
        learner.gold.clear();
        for (verdict, token) in reading.verdicts.iter().zip(tokens) {
            match verdict {
                Some(verdict) => learner.add_likely(reading, verdict),
                None => learner.add_decoys(token.tag, random),
            }
            learner.lattice.end_word();
        }
        learner.read(reading, random);
        learner.learn_links();
        learner.learn_nodes();
        learner.learn_states(reading, tokens);
    }
}

vectorized! {
    /// Ends a batch.
    pub(super) fn step(learner: &mut ContextLearner, pace: f32) {
        let units = learner.units.iter_mut().flat_map(|unit| [&mut unit.input, &mut unit.state]);
        units.chain(&mut learner.seers).chain([&mut learner.hidden]).for_each(|layer| layer.step(RATE * pace));
        learner.tags.step(pace);
    }
}
