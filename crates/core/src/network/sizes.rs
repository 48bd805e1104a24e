//! The widths of the network's layers. They are part of the model format.

/// Of a word's vector.
pub const WORD: usize = 64;
/// Of the recurrent state in each direction.
pub const STATE: usize = 64;
/// Of what each of a recurrent unit's two layers gives.
pub const GATES: usize = 2 * STATE;
/// Of a word in its sentence: both states, and the word's own vector.
pub const ENCODING: usize = 2 * STATE + WORD;
/// Of the vector against which the context model scores tags.
pub const CONTEXT: usize = 64;
/// The rank of the CRF's transition matrix.
pub const TRANSITION: usize = 32;

/// A word's vector, quantized.
pub(crate) type Vector = [u8; WORD];
