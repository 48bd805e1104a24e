//! The numerical routines and random number generator used in training.

use flexia_core::base::simd::vectorized;

/// A view of a slice as a matrix. The steps allow it to be transposed, or part of a wider matrix.
#[derive(Clone, Copy)]
pub(super) struct Strided<'a> {
    pub values: &'a [f32],
    pub row_step: usize,
    pub column_step: usize,
}

/// Computes `ROWS` rows of the product, `LANES` columns at a time. The block shape does not affect
/// the result.
#[inline(always)]
fn multiply_block<const ROWS: usize, const LANES: usize>(
    a: Strided,
    row: usize,
    b: &[f32],
    width: usize,
    sums: &mut [f32],
) {
    for block in 0..width / LANES {
        let mut totals = [[0.0; LANES]; ROWS];
        for (inner, b) in b.chunks_exact(width).enumerate() {
            let b = &b.as_chunks::<LANES>().0[block];
            for (offset, totals) in totals.iter_mut().enumerate() {
                let factor = a.values[(row + offset) * a.row_step + inner * a.column_step];
                for lane in 0..LANES {
                    totals[lane] += factor * b[lane];
                }
            }
        }
        for (offset, totals) in totals.iter().enumerate() {
            let start = (row + offset) * width + block * LANES;
            add_scaled(&mut sums[start..][..LANES], 1.0, totals);
        }
    }
}

vectorized! {
    /// Adds `a` times `b` to `sums`. The rows of `b` and `sums` have `width` values, a multiple of
    /// 64.
    pub(super) fn multiply(a: Strided, b: &[f32], width: usize, sums: &mut [f32]) {
        // The accumulators for either block shape fit in the 16 registers of AVX2.
        let rows = sums.len() / width;
        for row in (0..rows / 2).map(|pair| pair * 2) {
            multiply_block::<2, 32>(a, row, b, width, sums);
        }
        if rows % 2 == 1 {
            multiply_block::<1, 64>(a, rows - 1, b, width, sums);
        }
    }
}

#[inline(always)]
pub(super) fn add_scaled(sums: &mut [f32], factor: f32, values: &[f32]) {
    for (sums, values) in sums
        .as_chunks_mut::<32>()
        .0
        .iter_mut()
        .zip(values.as_chunks::<32>().0)
    {
        *sums = std::array::from_fn(|lane| sums[lane] + factor * values[lane]);
    }
}

/// Sets a buffer to `length` zeros.
pub(super) fn zeroed(buffer: &mut Vec<f32>, length: usize) -> &mut [f32] {
    buffer.clear();
    buffer.resize(length, 0.0);
    buffer
}

/// Turns scores into probabilities.
pub(crate) fn softmax(scores: &mut [f32]) {
    let best = scores.iter().copied().fold(f32::NEG_INFINITY, f32::max);
    scores.iter_mut().for_each(|score| {
        *score = if *score > best - 12.0 {
            libm::expf(*score - best)
        } else {
            0.0
        }
    });
    let total: f32 = scores.iter().sum();
    scores.iter_mut().for_each(|score| *score /= total);
}

/// A random number generator. It is implemented here so that trained models do not depend on a
/// library's version or on the platform's word size.
#[derive(Default)]
pub(crate) struct Random(u64);

impl Random {
    /// Returns one of several generators whose sequences never overlap. Stream 0 is the default
    /// generator.
    pub(super) fn stream(number: usize) -> Self {
        Self((number as u64) << 56)
    }

    #[inline(always)]
    pub fn bits(&mut self) -> u64 {
        self.0 += 1;
        flexia_core::store::Key::new(self.0).number(0).0
    }

    /// A uniform sample from [0, 1).
    #[inline(always)]
    pub fn unit(&mut self) -> f32 {
        (self.bits() >> 40) as f32 / (1 << 24) as f32
    }

    pub fn symmetric_uniform(&mut self, bound: f32) -> f32 {
        (2.0 * self.unit() - 1.0) * bound
    }

    #[inline(always)]
    pub fn below(&mut self, end: usize) -> usize {
        (self.bits() % end as u64) as usize
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|at| items.swap(at, self.below(at + 1)));
    }

    /// Fills a dropout mask, which zeroes the given share of values and scales up the rest. The
    /// mask's length must be a multiple of 8.
    #[inline(always)]
    pub(super) fn dropout(&mut self, share: f32, mask: &mut [f32]) {
        let (threshold, scale) = ((share * 256.0) as u8, 1.0 / (1.0 - share));
        for mask in mask.as_chunks_mut::<8>().0 {
            *mask = self
                .bits()
                .to_le_bytes()
                .map(|byte| if byte < threshold { 0.0 } else { scale });
        }
    }
}
