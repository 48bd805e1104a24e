//! Runs the bidirectional recurrent network over a batch of sentences.
//!
//! A *run* is one pass over one sentence in one direction. Each step of a run depends on the
//! previous step, so the runs are interleaved, as with PyTorch's packed sequences: all take their
//! first step, then all take their second, and so on. Runs advance in small groups, so that the
//! weights are loaded once for the whole group.

use std::cmp::Reverse;
use std::ops::Range;

use super::arithmetic::tanh_each;
use super::kernels::MAX_INPUTS;
use super::projections::{Projection, ProjectionCache};
use super::{CONTEXT, ContextModel, ENCODING, GATES, STATE, Vector, WORD, quantize};
use crate::base::simd::{Aligned, prefetch, vectorized};
use crate::store::Key;

const FORWARD: usize = 0;
const BACKWARD: usize = 1;

/// One pass over one sentence in one direction.
#[derive(Clone, Copy)]
struct Run {
    first_word: usize,
    steps: usize,
}

/// The outputs of a recurrent unit's two layers, for one group of words.
#[derive(Clone, Copy)]
struct Gates {
    from_input: Aligned<[[f32; GATES]; MAX_INPUTS]>,
    from_state: Aligned<[[f32; GATES]; MAX_INPUTS]>,
}

/// The encodings of the current batch, with buffers that are reused for the next batch.
#[derive(Default)]
pub(crate) struct SentenceEncoder {
    /// For each word, the forward state, the backward state and the word vector. The word's context
    /// vector later overwrites the two states.
    words: Vec<Aligned<[u8; ENCODING]>>,
    /// For each word, its row in the projection cache, if it has one.
    rows: Vec<Option<u16>>,
    /// The indices of the words that need a context vector.
    wanted: Vec<usize>,
    /// The runs in each direction, longest first.
    runs: [Vec<Run>; 2],
    states: [Vec<Aligned<[f32; STATE]>>; 2],
    cache: ProjectionCache,
    /// For each direction, the output of the state layer for the initial (zero) state.
    initial: Vec<Projection>,
}

impl SentenceEncoder {
    /// Shrinks the projection cache so that `encoders` encoders together stay within a fixed memory
    /// budget.
    pub fn share_budget(&mut self, encoders: usize) {
        self.cache.share_budget(encoders);
    }

    /// Computes the context vectors of the wanted words, running the network over only as much of
    /// each sentence as they depend on.
    ///
    /// `words` gives each word's key, its vector, and whether its context vector is wanted. Because
    /// of caching, words with the same key must have the same vector, and every call must pass the
    /// same model.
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
        // The buffers need no clearing, because old values are overwritten before they are read.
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
        run_recurrence(self, model);
        apply_hidden_layer(model, &self.wanted, &mut self.words);
    }

    /// The context vector of a wanted word, against which its tags are scored.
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
    }

    /// Plans two runs for each sentence that has wanted words. A run stops at the last wanted word
    /// in its direction.
    fn plan_runs(&mut self, sentences: &[Range<usize>]) {
        self.runs.iter_mut().for_each(Vec::clear);
        let mut later = &self.wanted[..];
        for sentence in sentences {
            let in_sentence;
            (in_sentence, later) =
                later.split_at(later.partition_point(|&word| word < sentence.end));
            if let (Some(first), Some(last)) = (in_sentence.first(), in_sentence.last()) {
                self.runs[FORWARD].push(Run {
                    first_word: sentence.start,
                    steps: last + 1 - sentence.start,
                });
                self.runs[BACKWARD].push(Run {
                    first_word: sentence.end - 1,
                    steps: sentence.end - first,
                });
            }
        }
        for (runs, states) in self.runs.iter_mut().zip(&mut self.states) {
            runs.sort_unstable_by_key(|run| Reverse(run.steps));
            states.clear();
            states.resize(runs.len(), Aligned([0.0; STATE]));
        }
    }

    /// Advances the first `count` runs in one direction by one step.
    #[inline(always)]
    fn advance(
        &mut self,
        model: &ContextModel,
        direction: usize,
        (step, count): (usize, usize),
        gates: &mut Gates,
    ) {
        let (words, rows, unit) = (
            &mut self.words[..],
            &self.rows[..],
            model.units()[direction],
        );
        let word_at = |run: &Run, step: usize| match direction {
            FORWARD => run.first_word + step,
            _ => run.first_word - step,
        };
        let states = self.states[direction].chunks_mut(MAX_INPUTS);
        for (runs, states) in self.runs[direction][..count].chunks(MAX_INPUTS).zip(states) {
            let (mut inputs, mut uncached) = ([&[0; WORD]; MAX_INPUTS], 0);
            for run in runs {
                let word = word_at(run, step);
                if let Some(row) = rows[word] {
                    self.cache.get(row)[direction]
                        .0
                        .iter()
                        .step_by(16)
                        .for_each(prefetch);
                } else {
                    inputs[uncached] = &words[word].0.as_chunks().0[2 * STATE / WORD];
                    uncached += 1;
                }
            }
            unit.input
                .apply_each(&inputs[..uncached], &mut gates.from_input.0);
            if step > 0 {
                for (input, run) in inputs.iter_mut().zip(runs) {
                    *input = &words[word_at(run, step - 1)].0.as_chunks().0[direction];
                }
                unit.state
                    .apply_each(&inputs[..runs.len()], &mut gates.from_state.0);
            }
            let mut uncached = 0;
            for ((run, state), from_state) in runs.iter().zip(states).zip(&gates.from_state.0) {
                let word = word_at(run, step);
                let from_input = match rows[word] {
                    Some(row) => &self.cache.get(row)[direction].0,
                    None => &gates.from_input.0[uncached],
                };
                uncached += usize::from(rows[word].is_none());
                let from_state = if step > 0 {
                    from_state
                } else {
                    &self.initial[direction].0
                };
                words[word].0.as_chunks_mut().0[direction] =
                    next_state(from_input, from_state, &mut state.0);
            }
        }
    }
}

/// One step of the gated unit. Returns the new state, quantized.
#[inline(always)]
fn next_state(
    from_input: &[f32; GATES],
    from_state: &[f32; GATES],
    state: &mut [f32; STATE],
) -> [u8; STATE] {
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
    /// Executes all runs in both directions.
    fn run_recurrence(encoder: &mut SentenceEncoder, model: &ContextModel) {
        let empty = Aligned([[0.0; GATES]; MAX_INPUTS]);
        let mut gates = Gates { from_input: empty, from_state: empty };
        let (mut steps, mut counts) = ([0; 2], encoder.runs.each_ref().map(Vec::len));
        let mut direction = FORWARD;
        while counts != [0; 2] {
            encoder.advance(model, direction, (steps[direction], counts[direction]), &mut gates);
            steps[direction] += 1;
            let runs = &encoder.runs[direction][..counts[direction]];
            counts[direction] -= runs.iter().rev().take_while(|run| run.steps == steps[direction]).count();
            // Stay with one direction while it has enough runs to keep the processor busy, so that
            // its weights remain in the L1 cache. After that, alternate between the directions.
            if counts[direction] < MAX_INPUTS && counts[1 - direction] > 0 {
                direction = 1 - direction;
            }
        }
    }
}

vectorized! {
    /// Computes the context vector of each wanted word, and writes it over the word's states.
    fn apply_hidden_layer(model: &ContextModel, wanted: &[usize], words: &mut [Aligned<[u8; ENCODING]>]) {
        let mut sums = Aligned([[0.0; CONTEXT]; MAX_INPUTS]);
        for wanted in wanted.chunks(MAX_INPUTS) {
            let mut inputs = [&[0; ENCODING]; MAX_INPUTS];
            for (input, &word) in inputs.iter_mut().zip(wanted) {
                *input = &words[word].0;
            }
            model.hidden.apply_each(&inputs[..wanted.len()], &mut sums.0);
            for (&word, &(mut sums)) in wanted.iter().zip(&sums.0) {
                let mut context = [0_i16; CONTEXT];
                tanh_each(&mut sums);
                for lane in 0..CONTEXT {
                    context[lane] = quantize(sums[lane]).into();
                }
                words[word].0[..2 * CONTEXT].copy_from_slice(bytemuck::bytes_of(&context));
            }
        }
    }
}
