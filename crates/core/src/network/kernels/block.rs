//! How a model file lays out a matrix, and how integer sums become outputs.

/// Outputs computed together.
pub(crate) const BLOCK: usize = 64;
/// The weights of four inputs for each output of a block. A matrix is the tiles of one block after
/// those of another.
pub(crate) type Tile = [i8; 4 * BLOCK];

/// Where a kernel's results go, and what turns each sum into one.
pub(crate) struct Outputs<'a> {
    pub scales: &'a [f32],
    pub offsets: &'a [f32],
    pub values: &'a mut [f32],
}

impl Outputs<'_> {
    /// Fills the outputs block by block, with the `sums` of each.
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
