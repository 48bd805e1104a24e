//! The learned models as the tagger runs them, in 8-bit arithmetic.
//!
//! A word's cues sum to its vector. The lexical model scores tags against that vector. The context model reads the
//! vectors of a sentence in both directions with gated recurrent units, and corrects those scores.

mod context;
mod layer;
mod lexical;

pub(crate) use context::{ContextModel, CrfTransitions, Recurrence, SentenceEncoding};
pub(crate) use layer::{Layer, TagVectors};
pub(crate) use lexical::{Embeddings, LexicalModel, Shortlist};

// These sizes are part of the model format.
/// Of a word's vector.
pub(crate) const WORD: usize = 64;
/// Of the recurrent state in each direction.
pub(crate) const STATE: usize = 64;
/// Of what each of a recurrent unit's two layers gives.
pub(crate) const GATES: usize = 2 * STATE;
/// Of what the context model knows at one word: both states, and the word's own vector.
pub(crate) const ENCODING: usize = 2 * STATE + WORD;
/// Of the vector that the context model holds against tags.
pub(crate) const CONTEXT: usize = 64;
/// Of the two vectors by which a tag suits the next one and the one before.
pub(crate) const TRANSITION: usize = 32;

/// A word's vector, quantized.
pub(crate) type Vector = [u8; WORD];

/// Values from -1 to 1 travel as bytes from 1 to 127: with seven bits, no vector instruction that we use saturates.
const ZERO: f32 = 64.0;
const STEPS: f32 = 63.0;

#[inline(always)]
pub(crate) fn quantize(value: f32) -> u8 {
    // Adding 2^23 leaves the rounded number in the low bits.
    (value * STEPS + (8_388_608.0 + ZERO)).to_bits() as u8 & 0x7f
}

/// Within 0.002 of the real thing, in arithmetic that vectorizes and is the same everywhere.
#[inline(always)]
pub(crate) fn tanh(value: f32) -> f32 {
    let x = value.clamp(-3.6, 3.6);
    let square = x * x;
    x * (945.0 + square * (105.0 + square)) / (945.0 + square * (420.0 + 15.0 * square))
}

#[inline(always)]
pub(crate) fn sigmoid(value: f32) -> f32 {
    0.5 + 0.5 * tanh(0.5 * value)
}

/// The dot product of slices whose length is a multiple of 16, summed in an order that vectorizes.
#[inline(always)]
pub(crate) fn dot(a: &[f32], b: &[f32]) -> f32 {
    let mut sums = [0.0; 16];
    for (a, b) in a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    let half: [f32; 8] = std::array::from_fn(|lane| sums[lane] + sums[lane + 8]);
    let quarter: [f32; 4] = std::array::from_fn(|lane| half[lane] + half[lane + 4]);
    (quarter[0] + quarter[2]) + (quarter[1] + quarter[3])
}
