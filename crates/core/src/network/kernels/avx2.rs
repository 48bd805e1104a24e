//! The AVX2 kernel, which accumulates in 16 bits.
//!
//! Widening a vector of products to 32 bits costs as much as multiplying. The products of four
//! tiles are therefore first summed in 16 bits, with wrapping arithmetic. The sum starts from an
//! offset that has the same effect as centring the inputs on 0. The result is exact as long as the
//! weights of each lane are small enough. The few vectors of weights that could cause an overflow
//! are set aside as outliers, which are multiplied and widened separately.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::{BLOCK, Outputs, Tile};
use crate::base::simd::Aligned;

/// The midpoint of the inputs' range, and the maximum distance of an input from it.
const CENTRE: i32 = 64;
const MAX_DEVIATION: i32 = 63;
/// The number of tiles that are summed before widening. With more, most weights would be outliers.
const TILES: usize = 4;
/// The number of SIMD vectors that hold a block's sums, and the number of 16-bit lanes in a vector.
const VECTORS: usize = BLOCK / 8;
const LANES: usize = 16;

/// One tile's weights for eight outputs: two for each lane.
type LaneWeights = [[i8; 2]; LANES];

/// The starting offsets and the weights for one vector of 16-bit sums.
#[repr(align(32))]
struct NarrowSum {
    offsets: [i16; LANES],
    weights: [LaneWeights; TILES],
}

#[repr(align(32))]
struct Outlier {
    weights: LaneWeights,
    tile: usize,
    vector: usize,
}

pub(super) struct NarrowBlock {
    /// The initial 32-bit sums, which cancel the offsets of the 16-bit sums.
    start: Aligned<[i32; BLOCK]>,
    groups: Vec<[NarrowSum; VECTORS]>,
    outliers: Vec<Outlier>,
}

/// For each lane, the sum of `measure` over its weights.
fn lane_totals(weights: &[LaneWeights; TILES], measure: impl Fn(i32) -> i32) -> [i32; LANES] {
    std::array::from_fn(|lane| {
        let lane_weights = weights.iter().flat_map(|tile| tile[lane]);
        lane_weights.map(|weight| measure(weight.into())).sum()
    })
}

/// The largest absolute value that the sum in any lane can reach.
fn bound(weights: &[LaneWeights; TILES]) -> i32 {
    MAX_DEVIATION * lane_totals(weights, i32::abs).into_iter().fold(0, i32::max)
}

impl NarrowBlock {
    pub fn new(tiles: &[Tile]) -> Self {
        let mut block = Self {
            start: Aligned([0; BLOCK]),
            groups: Vec::new(),
            outliers: Vec::new(),
        };
        for (group, tiles) in tiles.as_chunks::<TILES>().0.iter().enumerate() {
            let tiles = tiles.map(cast::<_, [LaneWeights; VECTORS]>);
            let sums = std::array::from_fn(|vector| {
                let weights = std::array::from_fn(|tile| tiles[tile][vector]);
                block.narrow_sum(weights, group * TILES, vector)
            });
            block.groups.push(sums);
        }
        block
    }

    fn narrow_sum(
        &mut self,
        mut weights: [LaneWeights; TILES],
        first_tile: usize,
        vector: usize,
    ) -> NarrowSum {
        while bound(&weights) > i16::MAX.into() {
            let bound_without = |&tile: &usize| {
                let mut rest = weights;
                rest[tile] = LaneWeights::default();
                bound(&rest)
            };
            let remaining = (0..TILES).filter(|&tile| weights[tile] != LaneWeights::default());
            let Some(tile) = remaining.min_by_key(bound_without) else {
                break;
            };
            self.outliers.push(Outlier {
                weights: std::mem::take(&mut weights[tile]),
                tile: first_tile + tile,
                vector,
            });
        }
        let at_centre = lane_totals(&weights, |weight| CENTRE * weight);
        for (lane, sum) in at_centre.into_iter().enumerate() {
            self.start.0[(vector * LANES + lane) / 2] += sum;
        }
        NarrowSum {
            offsets: at_centre.map(|sum| -sum as i16),
            weights,
        }
    }
}

#[target_feature(enable = "avx2")]
pub(super) fn apply<const N: usize>(blocks: &[NarrowBlock], input: &[u8; N], outputs: Outputs) {
    let input = input.as_chunks::<4>().0;
    let broadcast = |four: [u8; 4]| _mm256_set1_epi32(i32::from_ne_bytes(four));
    let widen = |narrow| _mm256_madd_epi16(narrow, _mm256_set1_epi16(1));
    outputs.fill(blocks, |block| {
        let mut start: [__m256i; VECTORS] = cast(block.start.0);
        for outlier in &block.outliers {
            let four = broadcast(input[outlier.tile]);
            let sum = &mut start[outlier.vector % VECTORS];
            *sum = _mm256_add_epi32(
                *sum,
                widen(_mm256_maddubs_epi16(four, cast(outlier.weights))),
            );
        }
        let mut sums = start;
        for (group, fours) in block.groups.iter().zip(input.as_chunks::<TILES>().0) {
            let fours = [0, 1, 2, 3].map(|tile| broadcast(fours[tile]));
            for (sum, terms) in sums.iter_mut().zip(group) {
                let mut narrow = cast(terms.offsets);
                for (four, weights) in fours.iter().zip(&terms.weights) {
                    narrow = _mm256_add_epi16(narrow, _mm256_maddubs_epi16(*four, cast(*weights)));
                }
                *sum = _mm256_add_epi32(*sum, widen(narrow));
            }
        }
        cast(sums)
    });
}
