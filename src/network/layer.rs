//! Matrices of 8-bit weights.

use super::arithmetic::{STEPS, ZERO};
use crate::base::simd::{Instructions, Level};
use crate::base::tag::TagId;
use crate::store::{Array, stored};

/// Outputs computed together.
const BLOCK: usize = 64;
/// The weights of four inputs for each output of a block.
type Tile = [i8; 4 * BLOCK];

/// Quantizes the weights of one output. Returns them with the scale and offset that turn their sum
/// into the output.
fn quantize(weights: &[f32], bias: f32) -> (Vec<i8>, f32, f32) {
    let unit = weights
        .iter()
        .fold(1e-6_f32, |most, weight| most.max(weight.abs()))
        / 127.0;
    let weights: Vec<i8> = weights
        .iter()
        .map(|weight| (weight / unit + 128.5) as u8 ^ 0x80)
        .map(u8::cast_signed)
        .collect();
    let sum: i32 = weights.iter().map(|&weight| i32::from(weight)).sum();
    (
        weights,
        unit / STEPS,
        bias - sum as f32 * ZERO * unit / STEPS,
    )
}

/// A full matrix with a bias.
#[derive(Clone)]
pub(crate) struct Layer {
    tiles: Array<Tile>,
    scales: Array<f32>,
    offsets: Array<f32>,
}
stored!(Layer as layer { tiles: TILES, scales: SCALES, offsets: OFFSETS });

impl Layer {
    /// From the weights and bias of each output. Inputs must be a multiple of 8. Outputs are padded
    /// to whole blocks with very low ones.
    pub fn new<'a>(
        inputs: usize,
        outputs: impl ExactSizeIterator<Item = (&'a [f32], f32)>,
    ) -> Self {
        let padded = outputs.len().next_multiple_of(BLOCK);
        let mut tiles = vec![[0; 4 * BLOCK]; padded / BLOCK * inputs / 4];
        let (mut scales, mut offsets) = (vec![0.0; padded], vec![-1e9; padded]);
        for (output, (weights, bias)) in outputs.enumerate() {
            let quantized;
            (quantized, scales[output], offsets[output]) = quantize(weights, bias);
            for (tile, four) in tiles[output / BLOCK * inputs / 4..]
                .iter_mut()
                .zip(quantized.chunks(4))
            {
                tile[output % BLOCK * 4..][..4].copy_from_slice(four);
            }
        }
        Self {
            tiles: tiles.into(),
            scales: scales.into(),
            offsets: offsets.into(),
        }
    }

    pub fn outputs(&self) -> usize {
        self.scales.len()
    }

    pub fn has_shape(&self, inputs: usize, outputs: usize) -> bool {
        let padded = outputs.next_multiple_of(BLOCK);
        self.tiles.len() == padded / BLOCK * inputs / 4
            && self.scales.len() == padded
            && self.offsets.len() == padded
    }

    #[inline(always)]
    pub fn apply<const N: usize>(&self, input: &[u8; N], output: &mut [f32]) {
        self.apply_with(Level::best(), input, output);
    }

    #[inline(always)]
    #[allow(unsafe_code)]
    fn apply_with<const N: usize>(&self, level: Level, input: &[u8; N], output: &mut [f32]) {
        match level.instructions() {
            // SAFETY: a `Level` exists only for instructions that the processor has.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => unsafe { x86::apply_avx512(self, input, output) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe { x86::apply_avx2(self, input, output) },
            Instructions::Portable => self.each_block(input, output, |tiles, input| {
                let mut sums = [0; BLOCK];
                for (tile, four) in tiles.iter().zip(input) {
                    for (sum, weights) in sums.iter_mut().zip(tile.as_chunks::<4>().0) {
                        let product = |at: usize| i16::from(weights[at]) * i16::from(four[at]);
                        *sum +=
                            i32::from(product(0) + product(1)) + i32::from(product(2) + product(3));
                    }
                }
                sums
            }),
        }
    }

    #[inline(always)]
    fn each_block(
        &self,
        input: &[u8],
        output: &mut [f32],
        sum: impl Fn(&[Tile], &[[u8; 4]]) -> [i32; BLOCK],
    ) {
        let input = input.as_chunks::<4>().0;
        let factors = self
            .scales
            .as_chunks::<BLOCK>()
            .0
            .iter()
            .zip(self.offsets.as_chunks::<BLOCK>().0);
        let blocks = self.tiles.chunks_exact(input.len()).zip(factors);
        for (output, (tiles, (scales, offsets))) in
            output.as_chunks_mut::<BLOCK>().0.iter_mut().zip(blocks)
        {
            let sums = sum(tiles, input);
            for lane in 0..BLOCK {
                output[lane] = sums[lane] as f32 * scales[lane] + offsets[lane];
            }
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::Layer;

    #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vnni")]
    #[inline]
    pub fn apply_avx512<const N: usize>(layer: &Layer, input: &[u8; N], output: &mut [f32]) {
        layer.each_block(input, output, |tiles, input| {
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

    #[target_feature(enable = "avx2")]
    #[inline]
    pub fn apply_avx2<const N: usize>(layer: &Layer, input: &[u8; N], output: &mut [f32]) {
        layer.each_block(input, output, |tiles, input| {
            let (mut sums, ones) = ([_mm256_setzero_si256(); 8], _mm256_set1_epi16(1));
            for (tile, four) in tiles.iter().zip(input) {
                let four = _mm256_set1_epi32(i32::from_ne_bytes(*four));
                for (sum, weights) in sums.iter_mut().zip(tile.as_chunks::<32>().0) {
                    *sum = _mm256_add_epi32(
                        *sum,
                        _mm256_madd_epi16(_mm256_maddubs_epi16(four, cast(*weights)), ones),
                    );
                }
            }
            cast(sums)
        });
    }
}

/// A vector for each tag, of which only a few are wanted at a time.
#[derive(Clone)]
pub(crate) struct TagVectors {
    weights: Array<i8>,
    /// Scale and offset.
    factors: Array<[f32; 2]>,
}
stored!(TagVectors as tag_vectors { weights: WEIGHTS, factors: FACTORS });

impl TagVectors {
    pub fn new<'a>(vectors: impl Iterator<Item = &'a [f32]>) -> Self {
        let (mut weights, mut factors) = (Vec::new(), Vec::new());
        for (row, scale, offset) in vectors.map(|vector| quantize(vector, 0.0)) {
            weights.extend(row);
            factors.push([scale, offset]);
        }
        Self {
            weights: weights.into(),
            factors: factors.into(),
        }
    }

    /// The dot product of a tag's vector with another.
    #[inline(always)]
    pub fn score<const N: usize>(&self, tag: TagId, vector: &[u8; N]) -> f32 {
        let (Some(row), Some([scale, offset])) = (
            self.weights.as_chunks::<N>().0.get(tag.index()),
            self.factors.get(tag.index()),
        ) else {
            return 0.0;
        };
        let mut sum = 0;
        for at in 0..N {
            sum += i32::from(row[at]) * i32::from(vector[at]);
        }
        sum as f32 * scale + offset
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    /// Says what the test below compares. With only the portable kernel that is nothing, which CI
    /// must not accept.
    #[test]
    fn vector_kernels_are_compared() {
        let names: Vec<_> = Level::available().into_iter().map(Level::name).collect();
        println!("kernels compared: {}", names.join(", "));
        let is_required = std::env::var_os("FLEXIA_REQUIRE_SIMD").is_some();
        assert!(
            names.len() > 1 || !is_required,
            "only the portable kernel ran, and FLEXIA_REQUIRE_SIMD is set"
        );
    }

    proptest! {
        #![proptest_config(crate::base::seeded(32))]

        #[test]
        fn all_kernels_give_the_same_close_result(
            weights in vec(prop_oneof![-1f32..1.0, Just(1.0), Just(-1.0)], 70 * 16),
            values in vec(prop_oneof![-1f32..1.0, Just(1.0)], 16),
        ) {
            let layer = Layer::new(16, weights.chunks(16).map(|row| (row, 0.5)));
            let input: [u8; 16] = std::array::from_fn(|at| crate::network::quantize(values[at]));
            let run = |level| {
                let mut output = vec![0.0; layer.outputs()];
                layer.apply_with(level, &input, &mut output);
                output
            };
            let outputs: Vec<_> = Level::available().into_iter().map(run).collect();
            prop_assert!(outputs.iter().all(|output| *output == outputs[0]));
            for (row, output) in weights.chunks(16).zip(&outputs[0]) {
                prop_assert!((crate::network::dot(row, &values) + 0.5 - output).abs() < 0.1);
            }
        }
    }
}
