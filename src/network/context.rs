//! The context model: what the rest of the sentence says about each candidate, and how neighbouring
//! tags go together.

use super::{
    CONTEXT, ENCODING, GATES, Layer, STATE, TRANSITION, TagVectors, Vector, WORD, quantize,
    sigmoid, tanh,
};
use crate::base::simd::{Aligned, vectorized};
use crate::base::tag::TagId;
use crate::store::{Array, Json, stored};

/// A gated recurrent unit without a reset gate. Both layers give the update gate, then the new
/// state.
#[derive(Clone)]
pub(crate) struct Recurrence {
    pub input: Layer,
    pub state: Layer,
}
stored!(Recurrence as recurrence { input: INPUT, state: STATE });

#[derive(Clone)]
pub(crate) struct ContextModel {
    pub forward: Recurrence,
    pub backward: Recurrence,
    pub hidden: Layer,
    pub vectors: TagVectors,
    /// For each tag, its vector towards the next word and its vector towards the one before.
    pub transitions: Array<[[i8; TRANSITION]; 2]>,
    /// What a product of 1 between them stands for.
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

/// What the model has read of a sentence: at each word both states, then the word's vector.
#[derive(Clone, Default)]
pub(crate) struct SentenceEncoding(Vec<[u8; ENCODING]>);

impl ContextModel {
    pub fn is_sound(&self) -> bool {
        let is_sound = |unit: &Recurrence| {
            unit.input.has_shape(WORD, GATES) && unit.state.has_shape(STATE, GATES)
        };
        is_sound(&self.forward)
            && is_sound(&self.backward)
            && self.hidden.has_shape(ENCODING, CONTEXT)
    }

    pub fn encode<'a>(
        &self,
        vectors: impl Iterator<Item = &'a Vector>,
        encoding: &mut SentenceEncoding,
    ) {
        encoding.0.clear();
        encoding.0.extend(vectors.map(|vector| {
            let mut word = [0; ENCODING];
            word[2 * STATE..].copy_from_slice(vector);
            word
        }));
        recur(&self.forward, &mut encoding.0, false);
        recur(&self.backward, &mut encoding.0, true);
    }

    /// The vector against which a word's tags are scored. Meant to be inlined into vectorized code.
    #[inline(always)]
    pub fn context_vector(&self, encoding: &SentenceEncoding, word: usize) -> [u8; CONTEXT] {
        let (mut sums, mut vector) = ([0.0; CONTEXT], [0; CONTEXT]);
        self.hidden.apply(&encoding.0[word], &mut sums);
        for lane in 0..CONTEXT {
            vector[lane] = quantize(tanh(sums[lane]));
        }
        vector
    }

    pub fn transitions(&self) -> CrfTransitions<'_> {
        CrfTransitions {
            vectors: &self.transitions,
            unit: *self.transition_unit,
        }
    }
}

/// The CRF's transition scores, as a product of two low-rank factors.
pub(crate) struct CrfTransitions<'a> {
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

vectorized! {
    /// One direction at a time, since the weights of both would not fit in the first-level cache.
    fn recur(unit: &Recurrence, encoded: &mut [[u8; ENCODING]], backward: bool) {
        let (mut state, mut bytes) = ([0.0; STATE], [quantize(0.0); STATE]);
        let (mut from_input, mut from_state) = (Aligned([[0.0; GATES]; 2]), Aligned([0.0; GATES]));
        let words = encoded.len();
        let place = |step: usize| if backward { words - 1 - step } else { step };
        for step in 0..=words {
            if step > 0 {
                unit.state.apply(&bytes, &mut from_state.0);
                let (from_input, from_state) = (&from_input.0[step % 2], &from_state.0);
                for lane in 0..STATE {
                    let update = sigmoid(from_input[lane] + from_state[lane]);
                    let new = tanh(from_input[STATE + lane] + from_state[STATE + lane]);
                    state[lane] = new + update * (state[lane] - new);
                }
                for lane in 0..STATE {
                    bytes[lane] = quantize(state[lane]);
                }
                encoded[place(step - 1)][usize::from(backward) * STATE..][..STATE].copy_from_slice(&bytes);
            }
            // The next word's input does not wait for the gates, so the processor works on both at
            // once.
            if step < words {
                let vector = &encoded[place(step)].as_chunks::<WORD>().0[2 * STATE / WORD];
                unit.input.apply(vector, &mut from_input.0[(step + 1) % 2]);
            }
        }
    }
}
