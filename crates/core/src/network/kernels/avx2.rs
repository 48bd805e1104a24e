//! The kernel for AVX2, which accumulates in 16 bits.
//!
//! Widening a vector of products to 32 bits costs as much as multiplying. So the products of four
//! tiles are first added in 16 bits, with wrapping, to an offset that centres the inputs on 0. That
//! is exact while a lane's weights are small enough. The few that are not become outliers, which
//! are multiplied and widened one by one.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::{BLOCK, Outputs, Tile};
use crate::base::simd::Aligned;

/// The middle of the inputs' range, and how far they go from it.
const CENTRE: i32 = 64;
const REACH: i32 = 63;
/// Tiles that are added before widening. With more, most weights would be outliers.
const TILES: usize = 4;
/// The vectors that a block's sums fill, and the 16-bit lanes of one.
const VECTORS: usize = BLOCK / 8;
const LANES: usize = 16;

/// One tile's weights for eight outputs: two for each lane.
type LaneWeights = [[i8; 2]; LANES];

/// The terms of one vector of 16-bit sums.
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
    /// Gives back what the offsets take.
    start: Aligned<[i32; BLOCK]>,
    groups: Vec<[NarrowSum; VECTORS]>,
    outliers: Vec<Outlier>,
}

/// For each lane, the sum of what `measure` makes of its weights.
fn lane_totals(weights: &[LaneWeights; TILES], measure: impl Fn(i32) -> i32) -> [i32; LANES] {
    std::array::from_fn(|lane| {
        let own = weights.iter().flat_map(|tile| tile[lane]);
        own.map(|weight| measure(weight.into())).sum()
    })
}

/// The largest sum that any lane can reach.
fn bound(weights: &[LaneWeights; TILES]) -> i32 {
    REACH * lane_totals(weights, i32::abs).into_iter().fold(0, i32::max)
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
            let left = (0..TILES).filter(|&tile| weights[tile] != LaneWeights::default());
            let Some(tile) = left.min_by_key(bound_without) else {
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
