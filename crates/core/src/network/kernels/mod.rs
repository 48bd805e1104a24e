//! Products of an 8-bit matrix and a vector, for each set of instructions. The sums are exact
//! integers, so all kernels give the same bits.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod block;
mod matrix;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;

pub(super) use block::{BLOCK, Outputs, Tile};
pub(super) use matrix::{MAX_INPUTS, Matrix};
