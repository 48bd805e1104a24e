//! Running the recurrent network over several sentences, in both directions.
//!
//! Each step of a run waits for the one before. So several runs take turns, and the processor works
//! on one while the others wait.

use std::ops::Range;

use super::arithmetic::tanh_each;
use super::projections::{Projection, ProjectionCache};
use super::{
    CONTEXT, ContextModel, ENCODING, GATES, STATE, Vector, WORD, quantize, tanh,
};
use crate::base::simd::{Aligned, prefetch, vectorized};
use crate::store::Key;

/// Runs that take turns. More would not fit in the first-level cache with the weights.
const TURNS: usize = 6;
const FORWARD: usize = 0;
const BACKWARD: usize = 1;

/// What is left to read of one sentence in one direction.
#[derive(Clone, Copy, Default)]
struct Run {
    direction: usize,
    word: usize,
    steps: usize,
}

/// A run under way.
#[derive(Clone, Copy)]
struct ActiveRun {
    run: Run,
    state: Aligned<[f32; STATE]>,
    /// What the state layer makes of the last state, and the input layer of an uncached word.
    from_state: Projection,
    from_input: Projection,
}

/// What the context model has read of a batch, and the memory for reading the next.
#[derive(Default)]
pub(crate) struct SentenceEncoder {
    /// At each word both states, then the word's vector. Its context vector replaces the states.
    words: Vec<Aligned<[u8; ENCODING]>>,
    /// Where the cache has each word's projections, if it does.
    rows: Vec<Option<u16>>,
    /// The words that get a context vector.
    wanted: Vec<usize>,
    /// By direction.
    runs: [Vec<Run>; 2],
    active: Vec<ActiveRun>,
    cache: ProjectionCache,
    /// What the state layers make of the initial state.
    initial: Vec<Projection>,
}

impl SentenceEncoder {
    /// Keeps the memory of `encoders` encoders together within what a few would take.
    pub fn share_budget(&mut self, encoders: usize) {
        self.cache.share_budget(encoders);
    }

    /// Reads as much of the `sentences` as the context vectors of the wanted words depend on.
    /// `words` are each word's key and vector, and whether it is wanted. Words with one key have
    /// one vector, and every call has the same model.
    pub fn encode<'a>(
        &mut self,
        model: &ContextModel,
        words: impl ExactSizeIterator<Item = (Key, &'a Vector, bool)>,
        sentences: &[Range<usize>],
    ) {
        if self.initial.is_empty() {
            self.prepare(model);
        }
        self.cache.clear_if_stale();
        // What an earlier batch left is overwritten before it is read.
        let length = self.words.len().max(words.len());
        self.words.resize(length, Aligned([0; ENCODING]));
        self.rows.resize(length, None);
        self.wanted.resize(words.len(), 0);
        let mut wanted = 0;
        for (at, (key, vector, is_wanted)) in words.enumerate() {
            self.words[at].0[2 * STATE..].copy_from_slice(vector);
            self.rows[at] = self.cache.find(model, key, vector);
            self.wanted[wanted] = at;
            wanted += usize::from(is_wanted);
        }
        self.wanted.truncate(wanted);
        self.plan_runs(sentences);
        recur(self, model);
        apply_hidden_layer(model, &self.wanted, &mut self.words);
    }

    /// The vector against which the tags of a wanted word are scored.
    #[inline(always)]
    pub fn context(&self, word: usize) -> &[i16; CONTEXT] {
        bytemuck::from_bytes(&self.words[word].0[..2 * CONTEXT])
    }

    fn prepare(&mut self, model: &ContextModel) {
        let empty = Aligned([0.0; GATES]);
        self.initial = vec![empty; 2];
        for (unit, projection) in model.units().into_iter().zip(&mut self.initial) {
            unit.state.apply(&[quantize(0.0); STATE], &mut projection.0);
        }
        let idle = ActiveRun {
            run: Run::default(),
            state: Aligned([0.0; STATE]),
            from_state: empty,
            from_input: empty,
        };
        self.active = vec![idle; TURNS];
    }

    /// A run ends at the last wanted word on its way.
    fn plan_runs(&mut self, sentences: &[Range<usize>]) {
        self.runs.iter_mut().for_each(Vec::clear);
        let mut later = &self.wanted[..];
        for sentence in sentences {
            let own;
            (own, later) = later.split_at(later.partition_point(|&word| word < sentence.end));
            if let (Some(first), Some(last)) = (own.first(), own.last()) {
                self.runs[FORWARD].push(Run {
                    direction: FORWARD,
                    word: sentence.start,
                    steps: last + 1 - sentence.start,
                });
                self.runs[BACKWARD].push(Run {
                    direction: BACKWARD,
                    word: sentence.end - 1,
                    steps: sentence.end - first,
                });
            }
        }
    }
}

impl Run {
    /// The word that is read `steps` later. It may lie outside the batch.
    #[inline(always)]
    fn word_after(self, steps: isize) -> usize {
        let stride = 1 - 2 * self.direction as isize;
        self.word.wrapping_add_signed(steps * stride)
    }
}

/// One step of the gated unit. Returns the new state, quantized.
#[inline(always)]
fn step(from_input: &[f32; GATES], from_state: &[f32; GATES], state: &mut [f32; STATE]) -> [u8; STATE] {
    let (mut update, mut new, mut bytes) = ([0.0; STATE], [0.0; STATE], [0; STATE]);
    for lane in 0..STATE {
        update[lane] = 0.5 * (from_input[lane] + from_state[lane]);
        new[lane] = from_input[STATE + lane] + from_state[STATE + lane];
    }
    tanh_each(&mut update);
    tanh_each(&mut new);
    for lane in 0..STATE {
        let sigmoid = 0.5 + 0.5 * update[lane];
        state[lane] = new[lane] + sigmoid * (state[lane] - new[lane]);
    }
    for lane in 0..STATE {
        bytes[lane] = quantize(state[lane]);
    }
    bytes
}

vectorized! {
    /// Takes all runs. Those of one direction go together, since they share their weights.
    fn recur(encoder: &mut SentenceEncoder, model: &ContextModel) {
        let SentenceEncoder { words, rows, runs, active, cache, initial, .. } = encoder;
        let (words, rows, units) = (&mut words[..], &rows[..], model.units());
        let mut waiting = runs.iter().flatten();
        loop {
            let mut is_done = true;
            for ActiveRun { run, state, from_state, from_input } in active.iter_mut() {
                if run.steps > 0 {
                    let last = &words[run.word_after(-1)].0.as_chunks::<STATE>().0[run.direction];
                    units[run.direction].state.apply(last, &mut from_state.0);
                } else if let Some(&next) = waiting.next() {
                    (*run, state.0, *from_state) = (next, [0.0; STATE], initial[next.direction]);
                } else {
                    continue;
                }
                is_done = false;
                if let Some(row) = rows[run.word] {
                    cache.get(row)[run.direction].0.iter().step_by(16).for_each(prefetch);
                } else {
                    let vector = &words[run.word].0.as_chunks::<WORD>().0[2 * STATE / WORD];
                    units[run.direction].input.apply(vector, &mut from_input.0);
                }
            }
            if is_done {
                return;
            }
            for ActiveRun { run, state, from_state, from_input } in active.iter_mut() {
                if run.steps > 0 {
                    let from_input = match rows[run.word] {
                        Some(row) => &cache.get(row)[run.direction],
                        None => from_input,
                    };
                    words[run.word].0.as_chunks_mut::<STATE>().0[run.direction] =
                        step(&from_input.0, &from_state.0, &mut state.0);
                    (run.word, run.steps) = (run.word_after(1), run.steps - 1);
                }
            }
        }
    }
}

vectorized! {
    /// Puts the context vector of each wanted word in the place of its states.
    fn apply_hidden_layer(model: &ContextModel, wanted: &[usize], words: &mut [Aligned<[u8; ENCODING]>]) {
        let mut sums = Aligned([[0.0; CONTEXT]; TURNS]);
        for wanted in wanted.chunks(TURNS) {
            for (&word, sums) in wanted.iter().zip(&mut sums.0) {
                model.hidden.apply(&words[word].0, sums);
            }
            for (&word, sums) in wanted.iter().zip(&sums.0) {
                let mut context = [0_i16; CONTEXT];
                for lane in 0..CONTEXT {
                    context[lane] = quantize(tanh(sums[lane])).into();
                }
                words[word].0[..2 * CONTEXT].copy_from_slice(bytemuck::bytes_of(&context));
            }
        }
    }
}
