//! The kernels for 64-bit ARM. Inputs use only seven bits, so they can be treated as signed bytes.

use std::arch::aarch64::*;
use std::arch::asm;

use bytemuck::cast;

use super::{BLOCK, Outputs, Tile};

/// The number of SIMD vectors that hold a block's sums.
const VECTORS: usize = BLOCK / 4;

#[target_feature(enable = "neon")]
#[inline]
fn broadcast(four: [u8; 4]) -> int8x16_t {
    vreinterpretq_s8_s32(vdupq_n_s32(i32::from_ne_bytes(four)))
}

/// Adds a dot product of four bytes to each lane. This uses inline assembly, because the intrinsic
/// for `sdot` is not stable in the oldest supported Rust.
#[target_feature(enable = "neon,dotprod")]
#[inline]
#[allow(unsafe_code)]
fn add_dot_products(mut sums: int32x4_t, weights: int8x16_t, inputs: int8x16_t) -> int32x4_t {
    // SAFETY: the instruction touches only these registers, and the function's target features
    // include it.
    unsafe {
        asm!(
            "sdot {0:v}.4s, {1:v}.16b, {2:v}.16b",
            inout(vreg) sums,
            in(vreg) weights,
            in(vreg) inputs,
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    sums
}

#[target_feature(enable = "neon,dotprod")]
pub(super) fn apply_dot_product<const N: usize>(tiles: &[Tile], input: &[u8; N], outputs: Outputs) {
    outputs.fill(tiles.chunks_exact(N / 4), |tiles| {
        let mut sums = [vdupq_n_s32(0); VECTORS];
        for (tile, &four) in tiles.iter().zip(input.as_chunks::<4>().0) {
            let four = broadcast(four);
            for (sum, weights) in sums.iter_mut().zip(tile.as_chunks::<16>().0) {
                *sum = add_dot_products(*sum, cast(*weights), four);
            }
        }
        cast(sums)
    });
}

#[target_feature(enable = "neon")]
pub(super) fn apply<const N: usize>(tiles: &[Tile], input: &[u8; N], outputs: Outputs) {
    outputs.fill(tiles.chunks_exact(N / 4), |tiles| {
        // Each output takes two lanes, so the registers hold half a block.
        let half = |half| sum_half(tiles, input.as_chunks().0, half);
        cast([half(0), half(1)])
    });
}

/// The sums of the first or second half of a block. The sum of two products fits in 16 bits, so
/// tiles are processed in pairs.
#[target_feature(enable = "neon")]
#[inline]
fn sum_half(tiles: &[Tile], input: &[[u8; 4]], half: usize) -> [int32x4_t; VECTORS / 2] {
    let mut sums = [[vdupq_n_s32(0); 2]; VECTORS / 2];
    for (tiles, fours) in tiles
        .as_chunks::<2>()
        .0
        .iter()
        .zip(input.as_chunks::<2>().0)
    {
        let (first, second) = (broadcast(fours[0]), broadcast(fours[1]));
        for (vector, [low, high]) in sums.iter_mut().enumerate() {
            let weights = |tile: usize| -> int8x16_t {
                cast(tiles[tile].as_chunks::<16>().0[half * VECTORS / 2 + vector])
            };
            let products = vmull_s8(vget_low_s8(weights(0)), vget_low_s8(first));
            let products = vmlal_s8(products, vget_low_s8(weights(1)), vget_low_s8(second));
            *low = vpadalq_s16(*low, products);
            let products = vmlal_high_s8(vmull_high_s8(weights(0), first), weights(1), second);
            *high = vpadalq_s16(*high, products);
        }
    }
    std::array::from_fn(|vector| vpaddq_s32(sums[vector][0], sums[vector][1]))
}
