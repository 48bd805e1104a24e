//! The context model: what the rest of the sentence says about each candidate, and how neighbouring tags go together.

use super::{
    CONTEXT, ENCODING, GATES, Layer, STATE, TRANSITION, TagVectors, Vector, WORD, quantize,
    sigmoid, tanh,
};
use crate::base::simd::{Aligned, vectorized};
use crate::base::tag::TagId;
use crate::decode::{Node, Transitions};
use crate::store::{Array, Json, stored};

/// A gated recurrent unit. Both layers give the update gate, then the new state.
#[derive(Clone)]
pub(crate) struct Recurrence {
    pub input: Layer,
    pub state: Layer,
}
stored!(Recurrence { input, state });

#[derive(Clone)]
pub(crate) struct ContextModel {
    pub forward: Recurrence,
    pub backward: Recurrence,
    pub hidden: Layer,
    pub vectors: TagVectors,
    /// For each tag, its vector towards the next word and its vector towards the one before.
    pub links: Array<[[i8; TRANSITION]; 2]>,
    /// What a product of 1 between them stands for.
    pub link_unit: Json<f32>,
}
stored!(ContextModel {
    forward,
    backward,
    hidden,
    vectors,
    links,
    link_unit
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

    pub fn read<'a>(
        &self,
        vectors: impl Iterator<Item = &'a Vector>,
        memory: &mut SentenceEncoding,
    ) {
        memory.0.clear();
        memory.0.extend(vectors.map(|vector| {
            let mut view = [0; ENCODING];
            view[2 * STATE..].copy_from_slice(vector);
            view
        }));
        recur(&self.forward, &mut memory.0, false);
        recur(&self.backward, &mut memory.0, true);
    }

    /// Adds the sentence's opinion to the scores of one word's nodes.
    pub fn score(&self, memory: &SentenceEncoding, word: usize, nodes: &mut [Node]) {
        score(self, &memory.0[word], nodes);
    }

    pub fn links(&self) -> CrfTransitions<'_> {
        CrfTransitions {
            vectors: &self.links,
            unit: *self.link_unit,
        }
    }
}

/// How well each tag goes before each other.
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

impl Transitions for CrfTransitions<'_> {
    const TRIGRAMS: bool = false;
    type History = Option<TagId>;

    #[inline(always)]
    fn history(&self, _: Option<&Node>, last: Option<&Node>) -> Option<TagId> {
        last.map(|node| node.tag)
    }

    #[inline(always)]
    fn score(&self, last: Option<TagId>, next: Option<&Node>) -> f32 {
        if let (Some(last), Some(next)) = (last, next) {
            self.between(last, next.tag)
        } else {
            0.0
        }
    }
}

vectorized! {
    /// One direction at a time, since the weights of both would not fit in the first-level cache.
    fn recur(unit: &Recurrence, views: &mut [[u8; ENCODING]], backward: bool) {
        let (mut state, mut bytes) = ([0.0; STATE], [quantize(0.0); STATE]);
        let (mut fresh, mut kept) = (Aligned([[0.0; GATES]; 2]), Aligned([0.0; GATES]));
        let words = views.len();
        let place = |step: usize| if backward { words - 1 - step } else { step };
        for step in 0..=words {
            if step > 0 {
                unit.state.apply(&bytes, &mut kept.0);
                let (fresh, kept) = (&fresh.0[step % 2], &kept.0);
                for lane in 0..STATE {
                    let update = sigmoid(fresh[lane] + kept[lane]);
                    let new = tanh(fresh[STATE + lane] + kept[STATE + lane]);
                    state[lane] = new + update * (state[lane] - new);
                }
                for lane in 0..STATE {
                    bytes[lane] = quantize(state[lane]);
                }
                views[place(step - 1)][usize::from(backward) * STATE..][..STATE].copy_from_slice(&bytes);
            }
            // The next word's input does not wait for the gates, so the processor works on both at once.
            if step < words {
                unit.input.apply(&views[place(step)].as_chunks::<WORD>().0[2 * STATE / WORD], &mut fresh.0[(step + 1) % 2]);
            }
        }
    }
}

vectorized! {
    fn score(model: &ContextModel, view: &[u8; ENCODING], nodes: &mut [Node]) {
        let (mut sums, mut vector) = ([0.0; CONTEXT], [0; CONTEXT]);
        model.hidden.apply(view, &mut sums);
        for lane in 0..CONTEXT {
            vector[lane] = quantize(tanh(sums[lane]));
        }
        for node in nodes {
            node.score += model.vectors.score(node.tag, &vector);
        }
    }
}
