//! The widths of the network's layers. They are part of the model format.

/// The width of a word vector.
pub const WORD: usize = 64;
/// The width of the recurrent state in each direction.
pub const STATE: usize = 64;
/// The output width of each of a recurrent unit's two layers: the update gate and the candidate
/// state.
pub const GATES: usize = 2 * STATE;
/// The width of a word's encoding in its sentence: the forward state, the backward state and the
/// word vector.
pub const ENCODING: usize = 2 * STATE + WORD;
/// The width of the context vector, against which the context model scores tags.
pub const CONTEXT: usize = 64;
/// The rank of the CRF's transition matrix.
pub const TRANSITION: usize = 32;

/// A word's vector, quantized.
pub(crate) type Vector = [u8; WORD];
