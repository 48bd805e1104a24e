//! Running the recurrent network over a sentence, in both directions at once.

use std::ops::Range;

use super::projections::{Projection, ProjectionCache};
use super::{ContextModel, ENCODING, GATES, STATE, Vector, WORD, quantize, sigmoid, tanh};
use crate::base::simd::{Aligned, prefetch, vectorized};
use crate::store::Key;

/// The steps whose inputs are projected before any of them is taken. The input layers and the state
/// layers would not fit in the first-level cache together.
const WINDOW: usize = 32;
const FORWARD: usize = 0;
const BACKWARD: usize = 1;

/// What the context model has read of a sentence, and the memory for reading the next.
#[derive(Default)]
pub(crate) struct SentenceEncoder {
    /// At each word both states, then the word's vector.
    words: Vec<[u8; ENCODING]>,
    /// Where the cache has each word's projections, if it does.
    rows: Vec<Option<u16>>,
    cache: ProjectionCache,
    /// The projections that the cache lacks, for each step of a window.
    window: Vec<[Projection; 2]>,
    /// What the state layers make of the initial state.
    initial: Option<Box<[Projection; 2]>>,
}

impl SentenceEncoder {
    /// Keeps the memory of `encoders` encoders together within what a few would take.
    pub fn share_budget(&mut self, encoders: usize) {
        self.cache.share_budget(encoders);
    }

    /// Reads as much of a sentence as the encodings of the `wanted` words depend on. Words with
    /// one key have one vector, and every call has the same model.
    pub fn encode<'a>(
        &mut self,
        model: &ContextModel,
        words: impl Iterator<Item = (Key, &'a Vector)>,
        wanted: Range<usize>,
    ) {
        if wanted.is_empty() {
            return;
        }
        self.words.clear();
        self.rows.clear();
        self.cache.clear_if_stale();
        for (key, vector) in words {
            let mut word = [0; ENCODING];
            word[2 * STATE..].copy_from_slice(vector);
            self.words.push(word);
            self.rows.push(self.cache.find(model, key, vector));
        }
        if self.window.is_empty() {
            self.window = vec![[Aligned([0.0; GATES]); 2]; WINDOW];
        }
        let steps = [wanted.end, self.words.len() - wanted.start];
        recur(self, model, steps);
    }

    #[inline(always)]
    pub fn encoding(&self, word: usize) -> &[u8; ENCODING] {
        &self.words[word]
    }

    /// The word that a direction reads at a step.
    #[inline(always)]
    fn word_at(&self, direction: usize, step: usize) -> usize {
        if direction == FORWARD {
            step
        } else {
            self.words.len() - 1 - step
        }
    }

    /// Fills the window, or asks for the memory of the cached projections.
    #[inline(always)]
    fn project(&mut self, model: &ContextModel, direction: usize, steps: Range<usize>) {
        for step in steps {
            let word = self.word_at(direction, step);
            if let Some(row) = self.rows[word] {
                self.cache.get(row)[direction]
                    .0
                    .iter()
                    .step_by(16)
                    .for_each(prefetch);
            } else {
                let vector = &self.words[word].as_chunks::<WORD>().0[2 * STATE / WORD];
                let projection = &mut self.window[step % WINDOW][direction];
                model.units()[direction]
                    .input
                    .apply(vector, &mut projection.0);
            }
        }
    }

    #[inline(always)]
    fn initial(&mut self, model: &ContextModel) -> [Projection; 2] {
        **self.initial.get_or_insert_with(|| {
            Box::new(model.units().map(|unit| {
                let mut projection = Aligned([0.0; GATES]);
                unit.state.apply(&[quantize(0.0); STATE], &mut projection.0);
                projection
            }))
        })
    }

    /// Takes one step in one direction, given what the state layer made of the last state.
    #[inline(always)]
    fn step(
        &mut self,
        direction: usize,
        step: usize,
        from_state: &Projection,
        state: &mut [f32; STATE],
    ) {
        let word = self.word_at(direction, step);
        let from_input = match self.rows[word] {
            Some(row) => &self.cache.get(row)[direction],
            None => &self.window[step % WINDOW][direction],
        };
        let (from_input, from_state) = (&from_input.0, &from_state.0);
        let mut bytes = [0; STATE];
        for lane in 0..STATE {
            let update = sigmoid(from_input[lane] + from_state[lane]);
            let new = tanh(from_input[STATE + lane] + from_state[STATE + lane]);
            state[lane] = new + update * (state[lane] - new);
        }
        for lane in 0..STATE {
            bytes[lane] = quantize(state[lane]);
        }
        self.words[word].as_chunks_mut::<STATE>().0[direction] = bytes;
    }
}

vectorized! {
    /// Takes so many steps forward and backward. The directions take turns, so that the processor
    /// works on one while the other waits for its last result.
    fn recur(encoder: &mut SentenceEncoder, model: &ContextModel, steps: [usize; 2]) {
        let mut from_state = encoder.initial(model);
        let mut states = Aligned([[0.0; STATE]; 2]);
        for step in 0..steps[FORWARD].max(steps[BACKWARD]) {
            if step % WINDOW == 0 {
                for direction in [FORWARD, BACKWARD] {
                    encoder.project(model, direction, step..steps[direction].min(step + WINDOW));
                }
            }
            for direction in [FORWARD, BACKWARD] {
                if step < steps[direction] {
                    encoder.step(direction, step, &from_state[direction], &mut states.0[direction]);
                }
            }
            for direction in [FORWARD, BACKWARD] {
                if step + 1 < steps[direction] {
                    let encoding = encoder.encoding(encoder.word_at(direction, step));
                    let state = &encoding.as_chunks::<STATE>().0[direction];
                    model.units()[direction].state.apply(state, &mut from_state[direction].0);
                }
            }
        }
    }
}
