//! The context model: what the rest of the sentence says about each candidate, and how neighbouring tags go together.

use super::simd::vectorized;
use super::{CONTEXT, LINK, Layer, STATE, TagVectors, VIEW, Vector, WORD, dot, quantize, sigmoid, tanh};
use crate::search::Node;
use crate::store::{Array, stored};
use crate::tag::TagId;

/// A gated recurrent unit. Both layers give the reset gate, the update gate and the new state, in that order.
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
    pub links: Array<[[f32; LINK]; 2]>,
}
stored!(ContextModel { forward, backward, hidden, vectors, links });

/// What the model has read of a sentence: at each word both states, then the word's vector.
#[derive(Clone, Default)]
pub(crate) struct Memory(Vec<[u8; VIEW]>);

impl ContextModel {
    pub fn is_sound(&self) -> bool {
        let is_sound =
            |unit: &Recurrence| unit.input.has_shape(WORD, 3 * STATE) && unit.state.has_shape(STATE, 3 * STATE);
        is_sound(&self.forward) && is_sound(&self.backward) && self.hidden.has_shape(VIEW, CONTEXT)
    }

    pub fn read<'a>(&self, vectors: impl Iterator<Item = &'a Vector>, memory: &mut Memory) {
        memory.0.clear();
        memory.0.extend(vectors.map(|vector| {
            let mut view = [0; VIEW];
            view[2 * STATE..].copy_from_slice(vector);
            view
        }));
        recur(&self.forward, &mut memory.0, false);
        recur(&self.backward, &mut memory.0, true);
    }

    /// Adds the sentence's opinion to the scores of one word's nodes.
    pub fn score(&self, memory: &Memory, word: usize, nodes: &mut [Node]) {
        score(self, &memory.0[word], nodes);
    }

    /// How well one tag goes before another.
    #[inline]
    pub fn link(&self, last: TagId, next: TagId) -> f32 {
        match (self.links.get(last.index()), self.links.get(next.index())) {
            (Some(last), Some(next)) => dot(&last[0], &next[1]),
            _ => 0.0,
        }
    }
}

vectorized! {
    fn recur(unit: &Recurrence, views: &mut [[u8; VIEW]], backward: bool) {
        let (mut state, mut bytes) = ([0.0; STATE], [quantize(0.0); STATE]);
        let (mut fresh, mut kept) = ([0.0; 3 * STATE], [0.0; 3 * STATE]);
        for step in 0..views.len() {
            let view = &mut views[if backward { views.len() - 1 - step } else { step }];
            unit.input.apply(&view[2 * STATE..], &mut fresh);
            unit.state.apply(&bytes, &mut kept);
            for lane in 0..STATE {
                let reset = sigmoid(fresh[lane] + kept[lane]);
                let update = sigmoid(fresh[STATE + lane] + kept[STATE + lane]);
                let new = tanh(fresh[2 * STATE + lane] + reset * kept[2 * STATE + lane]);
                state[lane] = new + update * (state[lane] - new);
            }
            for lane in 0..STATE {
                bytes[lane] = quantize(state[lane]);
            }
            view[usize::from(backward) * STATE..][..STATE].copy_from_slice(&bytes);
        }
    }
}

vectorized! {
    fn score(model: &ContextModel, view: &[u8; VIEW], nodes: &mut [Node]) {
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
