//! The kernel for AVX-512 with VNNI, whose dot product reads tiles as they are.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::{Outputs, Tile};

#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vnni")]
pub(super) fn apply<const N: usize>(tiles: &[Tile], input: &[u8; N], outputs: Outputs) {
    let input = input.as_chunks::<4>().0;
    outputs.fill(tiles.chunks_exact(N / 4), |tiles| {
        // Two sets of sums hide the instruction's latency.
        let mut sums = [[_mm512_setzero_si512(); 4]; 2];
        for (tiles, fours) in tiles
            .as_chunks::<2>()
            .0
            .iter()
            .zip(input.as_chunks::<2>().0)
        {
            for set in 0..2 {
                let four = _mm512_set1_epi32(i32::from_ne_bytes(fours[set]));
                for (sum, weights) in sums[set].iter_mut().zip(tiles[set].as_chunks::<64>().0) {
                    *sum = _mm512_dpbusd_epi32(*sum, four, cast(*weights));
                }
            }
        }
        let both = |at: usize| _mm512_add_epi32(sums[0][at], sums[1][at]);
        cast([both(0), both(1), both(2), both(3)])
    });
}
