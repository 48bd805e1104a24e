//! The context model, which scores each candidate tag given the rest of the sentence, and each pair
//! of adjacent tags.

use super::{CONTEXT, ENCODING, GATES, Layer, STATE, TRANSITION, TagVectors, WORD};
use crate::base::tag::TagId;
use crate::store::{Array, Json, stored};

/// A gated recurrent unit (GRU) without a reset gate. One layer reads the input and the other the
/// previous state. In both, the first half of the output is for the update gate, and the second
/// half for the candidate state.
#[derive(Clone)]
pub struct Recurrence {
    pub input: Layer,
    pub state: Layer,
}
stored!(Recurrence as recurrence { input: INPUT, state: STATE });

#[derive(Clone)]
pub struct ContextModel {
    pub forward: Recurrence,
    pub backward: Recurrence,
    pub hidden: Layer,
    pub vectors: TagVectors,
    /// Two vectors for each tag: one for transitions from it, and one for transitions to it.
    pub transitions: Array<[[i8; TRANSITION]; 2]>,
    /// The quantization scale of the dot product of two transition vectors.
    pub transition_unit: Json<f32>,
}
stored!(ContextModel as context_model {
    forward: FORWARD,
    backward: BACKWARD,
    hidden: HIDDEN,
    vectors: VECTORS,
    transitions: TRANSITIONS,
    transition_unit: TRANSITION_UNIT,
});

impl ContextModel {
    /// Whether the layers have the expected sizes.
    pub fn has_valid_shape(&self) -> bool {
        let has_valid_shape = |unit: &Recurrence| {
            unit.input.has_shape(WORD, GATES) && unit.state.has_shape(STATE, GATES)
        };
        has_valid_shape(&self.forward)
            && has_valid_shape(&self.backward)
            && self.hidden.has_shape(ENCODING, CONTEXT)
    }

    /// The forward unit, then the backward one.
    #[inline(always)]
    pub(super) fn units(&self) -> [&Recurrence; 2] {
        [&self.forward, &self.backward]
    }

    pub fn transitions(&self) -> CrfTransitions<'_> {
        CrfTransitions {
            vectors: &self.transitions,
            unit: *self.transition_unit,
        }
    }
}

/// The CRF's transition matrix, stored as a low-rank factorization.
pub struct CrfTransitions<'a> {
    vectors: &'a [[[i8; TRANSITION]; 2]],
    unit: f32,
}

impl CrfTransitions<'_> {
    #[inline(always)]
    pub fn between(&self, last: TagId, next: TagId) -> f32 {
        let (Some([outward, _]), Some([_, inward])) = (
            self.vectors.get(last.index()),
            self.vectors.get(next.index()),
        ) else {
            return 0.0;
        };
        let mut sum = 0;
        for lane in 0..TRANSITION {
            sum += i32::from(outward[lane]) * i32::from(inward[lane]);
        }
        sum as f32 * self.unit
    }
}
