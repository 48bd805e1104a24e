//! The layout of a matrix in a model file, and the conversion of integer sums to outputs.

/// The number of outputs that are computed together, as one block.
pub(crate) const BLOCK: usize = 64;
/// The weights of four consecutive inputs, for each output of a block. A matrix is stored block by
/// block, and each block as a sequence of tiles.
pub(crate) type Tile = [i8; 4 * BLOCK];

/// The buffer for a kernel's results, with the scale and offset that dequantize each integer sum.
pub(crate) struct Outputs<'a> {
    pub scales: &'a [f32],
    pub offsets: &'a [f32],
    pub values: &'a mut [f32],
}

impl Outputs<'_> {
    /// Fills the outputs block by block. `sums` computes the integer sums of one block.
    #[inline(always)]
    pub(super) fn fill<B>(
        self,
        blocks: impl IntoIterator<Item = B>,
        sums: impl Fn(B) -> [i32; BLOCK],
    ) {
        let scales = self.scales.as_chunks::<BLOCK>().0;
        let factors = scales.iter().zip(self.offsets.as_chunks::<BLOCK>().0);
        let outputs = self.values.as_chunks_mut::<BLOCK>().0.iter_mut();
        for ((values, (scales, offsets)), block) in outputs.zip(factors).zip(blocks) {
            let sums = sums(block);
            let scaled = |lane: usize| sums[lane] as f32 * scales[lane] + offsets[lane];
            *values = std::array::from_fn(scaled);
        }
    }
}
