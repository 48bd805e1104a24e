//! The weights of the context model, their gradients, and the update step.

use std::ops::Range;

use flexia_core::base::simd::vectorized;
use flexia_core::network::{CONTEXT, ContextModel, ENCODING, STATE, TRANSITION};

use super::algebra::Random;
use super::data::NetworkData;
use super::parameters::{Dense, DenseGradients};
use super::recurrence::{RecurrentUnit, UnitGradients};
use super::schedule::Rates;
use super::tag_table::{TagBatch, TagTable};

/// Each tag's row has three parts: the vector that is scored against the context, the transition
/// factors towards the next tag (`OUTWARD`), and those from the previous tag (`INWARD`).
pub(crate) const TAG_WIDTH: usize = CONTEXT + 2 * TRANSITION;
pub(super) const OUTWARD: Range<usize> = CONTEXT..CONTEXT + TRANSITION;
pub(super) const INWARD: Range<usize> = CONTEXT + TRANSITION..TAG_WIDTH;

/// The auxiliary heads predict this many tag parts, taken from the most frequent tags. More parts
/// give a stronger training signal but take longer.
pub(super) const AUXILIARY_PARTS: usize = 128;
/// Tuned on dev files and by cross-validation.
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
            units: [false, true]
                .map(|is_right_to_left| RecurrentUnit::new(is_right_to_left, random)),
            hidden: Dense::new(ENCODING, CONTEXT, random),
            tags: TagTable::new(data.parts, random),
            auxiliary_heads: std::array::from_fn(|_| Dense::new(STATE, AUXILIARY_PARTS, random)),
        }
    }

    /// A model does not store the auxiliary heads, so they start from nothing.
    pub fn inherited(
        data: &'a NetworkData<'a>,
        model: &ContextModel,
        tags: &'a [[f32; TAG_WIDTH]],
    ) -> Self {
        Self {
            units: [
                RecurrentUnit::inherited(false, &model.forward),
                RecurrentUnit::inherited(true, &model.backward),
            ],
            hidden: Dense::inherited(&model.hidden),
            tags: TagTable::inherited(data.parts, tags),
            auxiliary_heads: std::array::from_fn(|_| Dense::zeros(STATE, AUXILIARY_PARTS)),
        }
    }
}

/// The gradients that one replica has accumulated since the last update.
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
    /// Applies the replicas' gradients at the end of a batch.
    pub(super) fn step(
        weights: &mut ContextWeights,
        replicas: &mut [&mut ContextGradients],
        rates: &Rates,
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
            layer.step(LEARNING_RATE * rates.layers);
        }
        weights.tags.step(rates.tags);
    }
}
