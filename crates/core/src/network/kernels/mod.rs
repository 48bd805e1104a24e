//! Kernels that multiply an 8-bit matrix by a vector, one for each instruction set. The sums are
//! exact integers, so all kernels give bit-identical results.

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
