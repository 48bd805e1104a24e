//! Dense layers and tag vectors, with weights quantized to 8 bits.

use std::sync::{Arc, OnceLock};

use super::arithmetic::{QUANTIZATION_SCALE, ZERO_POINT};
use super::kernels::{BLOCK, MAX_INPUTS, Matrix, Outputs, Tile};
use crate::base::Result;
use crate::base::simd::Level;
use crate::base::tag::TagId;
use crate::store::{Array, Reader, Stored, Writer, stored};

/// Quantizes the weights of one output. Also returns the scale and offset that convert their
/// integer dot product with a quantized input back to the real output.
fn quantize(weights: &[f32], bias: f32) -> (Vec<i8>, f32, f32) {
    let unit = weights
        .iter()
        .fold(1e-6_f32, |max, weight| max.max(weight.abs()))
        / 127.0;
    let weights: Vec<i8> = weights
        .iter()
        .map(|weight| (weight / unit + 128.5) as u8 ^ 0x80)
        .map(u8::cast_signed)
        .collect();
    let sum: i32 = weights.iter().map(|&weight| i32::from(weight)).sum();
    (
        weights,
        unit / QUANTIZATION_SCALE,
        bias - sum as f32 * ZERO_POINT * unit / QUANTIZATION_SCALE,
    )
}

/// The inverse of [`quantize`], apart from rounding. Returns the weights and the bias.
fn dequantize(weights: &[i8], scale: f32, offset: f32) -> (Vec<f32>, f32) {
    let sum: i32 = weights.iter().map(|&weight| i32::from(weight)).sum();
    let real = |&weight: &i8| f32::from(weight) * scale * QUANTIZATION_SCALE;
    (
        weights.iter().map(real).collect(),
        offset + sum as f32 * ZERO_POINT * scale,
    )
}

/// A weight matrix in the layout of the model file. On first use it is also converted to the layout
/// that this processor's kernel needs.
#[derive(Clone)]
struct LayerWeights {
    tiles: Array<Tile>,
    matrix: Arc<OnceLock<Matrix>>,
}

impl From<Array<Tile>> for LayerWeights {
    fn from(tiles: Array<Tile>) -> Self {
        Self {
            tiles,
            matrix: Arc::default(),
        }
    }
}

impl Stored for LayerWeights {
    fn save(&self, writer: &mut Writer, name: &str) {
        self.tiles.save(writer, name);
    }

    fn load(reader: &Reader, name: &str) -> Result<Self> {
        Array::load(reader, name).map(Self::from)
    }
}

/// A dense layer: a weight matrix and a bias.
#[derive(Clone)]
pub struct Layer {
    weights: LayerWeights,
    scales: Array<f32>,
    offsets: Array<f32>,
}
stored!(Layer as layer { weights: TILES, scales: SCALES, offsets: OFFSETS });

impl Layer {
    /// Builds a layer from the weights and bias of each output. `inputs` must be a multiple of 16.
    /// The outputs are padded to a whole number of blocks, and the padding always has a very low
    /// value.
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
            weights: Array::from(tiles).into(),
            scales: scales.into(),
            offsets: offsets.into(),
        }
    }

    pub fn outputs(&self) -> usize {
        self.scales.len()
    }

    /// The weights and the bias of one output, as [`Self::new`] took them, apart from rounding.
    pub fn dequantized(&self, output: usize) -> (Vec<f32>, f32) {
        let per_block = self.weights.tiles.len() * BLOCK / self.outputs();
        let tiles = &self.weights.tiles[output / BLOCK * per_block..][..per_block];
        let fours = tiles.iter().map(|tile| &tile[output % BLOCK * 4..][..4]);
        let weights: Vec<_> = fours.flatten().copied().collect();
        dequantize(&weights, self.scales[output], self.offsets[output])
    }

    pub fn has_shape(&self, inputs: usize, outputs: usize) -> bool {
        let padded = outputs.next_multiple_of(BLOCK);
        self.weights.tiles.len() == padded / BLOCK * inputs / 4
            && self.scales.len() == padded
            && self.offsets.len() == padded
    }

    #[inline(always)]
    pub fn apply<const N: usize>(&self, input: &[u8; N], output: &mut [f32]) {
        self.matrix(N).apply(input, self.outputs_in(output));
    }

    /// Like [`Self::apply`], but for up to [`MAX_INPUTS`] input vectors at once, which is faster
    /// with some kernels.
    #[inline(always)]
    pub(super) fn apply_each<const N: usize, const OUTPUTS: usize>(
        &self,
        inputs: &[&[u8; N]],
        outputs: &mut [[f32; OUTPUTS]; MAX_INPUTS],
    ) {
        self.matrix(N)
            .apply_each(inputs, self.outputs_in(outputs.as_flattened_mut()));
    }

    #[inline(always)]
    fn matrix(&self, inputs: usize) -> &Matrix {
        let LayerWeights { tiles, matrix } = &self.weights;
        matrix.get_or_init(|| Matrix::new(Level::best(), tiles, inputs))
    }

    #[inline(always)]
    fn outputs_in<'a>(&'a self, values: &'a mut [f32]) -> Outputs<'a> {
        Outputs {
            scales: &self.scales,
            offsets: &self.offsets,
            values,
        }
    }
}

/// A vector for each tag. Unlike in a [`Layer`], each vector is stored contiguously, because only a
/// few tags are scored for each word.
#[derive(Clone)]
pub struct TagVectors {
    weights: Array<i8>,
    /// The scale and offset of each vector.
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

    /// A tag's vector as [`Self::new`] took it, apart from rounding.
    pub fn dequantized<const N: usize>(&self, tag: TagId) -> [f32; N] {
        let TagVectorTable::<N> { rows, factors } = self.table();
        let row = rows.get(tag.index()).zip(factors.get(tag.index()));
        let weights = row.map(|(row, &[scale, offset])| dequantize(row, scale, offset).0);
        std::array::from_fn(|lane| weights.as_ref().map_or(0.0, |weights| weights[lane]))
    }

    #[inline(always)]
    pub fn table<const N: usize>(&self) -> TagVectorTable<'_, N> {
        TagVectorTable {
            rows: self.weights.as_chunks().0,
            factors: &self.factors,
        }
    }
}

/// A borrowed view of [`TagVectors`] with `N` weights for each tag.
#[derive(Clone, Copy)]
pub struct TagVectorTable<'a, const N: usize> {
    rows: &'a [[i8; N]],
    factors: &'a [[f32; 2]],
}

impl<const N: usize> TagVectorTable<'_, N> {
    /// The dot product of a tag's vector with a quantized vector that has been widened to 16 bits.
    /// The caller does the widening, because the compiler emits the 16-bit multiply-add instruction
    /// only if that happens outside the vectorized function.
    #[inline(always)]
    pub fn score(self, tag: TagId, vector: &[i16; N]) -> f32 {
        let (Some(row), Some([scale, offset])) =
            (self.rows.get(tag.index()), self.factors.get(tag.index()))
        else {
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

    proptest! {
        #![proptest_config(flexia_testing::seeded(32))]

        #[test]
        fn quantized_outputs_are_close(
            weights in vec(prop_oneof![-1f32..1.0, Just(1.0), Just(-1.0)], 70 * 16),
            values in vec(prop_oneof![-1f32..1.0, Just(1.0)], 16),
        ) {
            let layer = Layer::new(16, weights.chunks(16).map(|row| (row, 0.5)));
            let input: [u8; 16] = std::array::from_fn(|at| crate::network::quantize(values[at]));
            let mut outputs = vec![0.0; layer.outputs()];
            layer.apply(&input, &mut outputs);
            for (number, (row, output)) in weights.chunks(16).zip(&outputs).enumerate() {
                let (restored, bias) = layer.dequantized(number);
                prop_assert!(row.iter().zip(restored).all(|(a, b)| (a - b).abs() < 0.005));
                prop_assert!((bias - 0.5).abs() < 0.001);
                prop_assert!((crate::network::dot(row, &values) + 0.5 - output).abs() < 0.1);
            }
        }
    }
}
