//! The portable kernel. It uses 16-bit multiply-adds, which the `wide` crate compiles to the
//! target's baseline SIMD instructions, or to scalar code.

use bytemuck::cast;
use wide::{i16x8, i32x4};

use super::{BLOCK, Outputs, Tile};

/// The number of accumulator vectors that fit in registers, and the number of outputs that they
/// hold. A block is computed in parts of that size.
const VECTORS: usize = 8;
const PART: usize = 4 * VECTORS;

/// The weights of two inputs for a part of a block's outputs.
pub(super) type PairWeights = [i16x8; VECTORS];

/// Widens a block's weights to 16 bits, and reorders them part by part.
pub(super) fn widen(tiles: &[Tile]) -> Vec<PairWeights> {
    let mut pairs = Vec::new();
    for part in 0..BLOCK / PART {
        for tile in tiles {
            let fours = &tile.as_chunks::<4>().0[part * PART..][..PART];
            for first in [0, 2] {
                let weights: [[i16; 2]; PART] = std::array::from_fn(|output| {
                    [fours[output][first].into(), fours[output][first + 1].into()]
                });
                pairs.push(cast(weights));
            }
        }
    }
    pairs
}

#[inline(never)]
pub(super) fn apply<const N: usize>(weights: &[PairWeights], input: &[u8; N], outputs: Outputs) {
    let input = input.map(i16::from);
    let sum_part = |weights: &[PairWeights]| {
        let mut sums = [i32x4::ZERO; VECTORS];
        for (weights, &pair) in weights.iter().zip(input.as_chunks::<2>().0) {
            let pair: i16x8 = cast(i32x4::splat(cast(pair)));
            for (sum, weights) in sums.iter_mut().zip(weights) {
                *sum += weights.dot(pair);
            }
        }
        sums
    };
    outputs.fill(weights.chunks_exact(N), |block| {
        let (first, second) = block.split_at(N / 2);
        cast([sum_part(first), sum_part(second)])
    });
}
