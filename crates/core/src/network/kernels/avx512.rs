//! The AVX-512 kernel. The VNNI dot-product instruction reads tiles in the layout of the model
//! file.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::{BLOCK, Outputs, Tile};

#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vnni")]
pub(super) fn apply<const N: usize>(tiles: &[Tile], input: &[u8; N], outputs: Outputs) {
    let input = input.as_chunks::<4>().0;
    outputs.fill(tiles.chunks_exact(N / 4), |tiles| {
        // Two independent sets of accumulators hide the instruction's latency.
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

/// Multiplies the matrix by several input vectors at once. Loading a weight takes longer than
/// multiplying by it, and this way each weight is loaded only once. The outputs are stored
/// consecutively for each input vector.
#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vnni")]
#[inline(never)]
pub(super) fn apply_together<const N: usize, const M: usize>(
    tiles: &[Tile],
    inputs: [&[u8; N]; M],
    outputs: Outputs,
) {
    let scales = outputs.scales.as_chunks::<BLOCK>().0;
    let factors = scales.iter().zip(outputs.offsets.as_chunks::<BLOCK>().0);
    let values = outputs.values.as_chunks_mut::<BLOCK>().0;
    for (block, (tiles, (scale, offset))) in tiles.chunks_exact(N / 4).zip(factors).enumerate() {
        let mut sums = [[_mm512_setzero_si512(); 4]; M];
        for (at, tile) in tiles.iter().enumerate() {
            let weights: [__m512i; 4] = cast(*tile);
            for (sums, input) in sums.iter_mut().zip(inputs) {
                let four = _mm512_set1_epi32(i32::from_ne_bytes(input.as_chunks().0[at]));
                for (sum, weights) in sums.iter_mut().zip(weights) {
                    *sum = _mm512_dpbusd_epi32(*sum, four, weights);
                }
            }
        }
        let (scale, offset): ([__m512; 4], [__m512; 4]) = (cast(*scale), cast(*offset));
        for (input, sums) in sums.into_iter().enumerate() {
            let value = |at: usize| {
                _mm512_add_ps(
                    _mm512_mul_ps(_mm512_cvtepi32_ps(sums[at]), scale[at]),
                    offset[at],
                )
            };
            values[input * scales.len() + block] = cast([value(0), value(1), value(2), value(3)]);
        }
    }
}
