//! The weights of the context model, and how their gradients move them.

use std::ops::Range;

use flexia_core::base::simd::vectorized;
use flexia_core::network::{CONTEXT, ENCODING, STATE, TRANSITION};

use super::algebra::Random;
use super::data::NetworkData;
use super::parameters::{Dense, DenseGradients};
use super::recurrence::{RecurrentUnit, UnitGradients};
use super::tag_table::{TagBatch, TagTable};

/// A tag's vector for the context, then its transition factors towards the next tag and towards the
/// one before.
const TAG_WIDTH: usize = CONTEXT + 2 * TRANSITION;
pub(super) const OUTWARD: Range<usize> = CONTEXT..CONTEXT + TRANSITION;
pub(super) const INWARD: Range<usize> = CONTEXT + TRANSITION..TAG_WIDTH;

/// The auxiliary heads predict the first tag parts, which belong to the commonest tags. More trade
/// time for signal.
pub(super) const AUXILIARY_PARTS: usize = 128;
/// Trades the speed of learning for noise; tuned on dev files and folds.
const LEARNING_RATE: f32 = 0.006;

pub(super) struct ContextWeights<'a> {
    pub units: [RecurrentUnit; 2],
    pub hidden: Dense,
    pub tags: TagTable<'a, TAG_WIDTH>,
    pub auxiliary_heads: [Dense; 2],
}

impl<'a> ContextWeights<'a> {
    pub fn new(data: &'a NetworkData<'a>, random: &mut Random) -> Self {
        Self {
            units: [false, true].map(|from_the_end| RecurrentUnit::new(from_the_end, random)),
            hidden: Dense::new(ENCODING, CONTEXT, random),
            tags: TagTable::new(data.parts, random),
            auxiliary_heads: std::array::from_fn(|_| Dense::new(STATE, AUXILIARY_PARTS, random)),
        }
    }
}

/// What one replica has gathered since the weights last moved.
pub(super) struct ContextGradients {
    pub units: [UnitGradients; 2],
    pub hidden: DenseGradients,
    pub tags: TagBatch<TAG_WIDTH>,
    pub auxiliary_heads: [DenseGradients; 2],
}

impl ContextGradients {
    pub fn new(data: &NetworkData, weights: &ContextWeights) -> Self {
        Self {
            units: weights.units.each_ref().map(UnitGradients::new),
            hidden: DenseGradients::new(&weights.hidden),
            tags: TagBatch::new(data.parts),
            auxiliary_heads: weights.auxiliary_heads.each_ref().map(DenseGradients::new),
        }
    }
}

vectorized! {
    /// Ends a batch. `rate` is the schedule's factor.
    pub(super) fn step(
        weights: &mut ContextWeights,
        replicas: &mut [&mut ContextGradients],
        rate: f32,
    ) {
        for gradients in replicas {
            for side in 0..2 {
                weights.units[side].input.absorb(&mut gradients.units[side].input);
                weights.units[side].state.absorb(&mut gradients.units[side].state);
                weights.auxiliary_heads[side].absorb(&mut gradients.auxiliary_heads[side]);
            }
            weights.hidden.absorb(&mut gradients.hidden);
            weights.tags.absorb(&mut gradients.tags);
        }
        let units = weights.units.iter_mut().flat_map(|unit| [&mut unit.input, &mut unit.state]);
        for layer in units.chain(&mut weights.auxiliary_heads).chain([&mut weights.hidden]) {
            layer.step(LEARNING_RATE * rate);
        }
        weights.tags.step(rate);
    }
}
