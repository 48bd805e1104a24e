//! Quantization and activation functions whose results are bit-identical on every processor.

/// Activations from -1 to 1 are quantized to bytes from 1 to 127, as
/// `ZERO_POINT + value * QUANTIZATION_SCALE`. Using only seven bits ensures that none of the
/// kernels' SIMD instructions saturates.
pub(super) const ZERO_POINT: f32 = 64.0;
pub(super) const QUANTIZATION_SCALE: f32 = 63.0;

#[inline(always)]
pub fn quantize(value: f32) -> u8 {
    // Adding 2^23 rounds the float to an integer, which ends up in the low bits of its mantissa.
    (value * QUANTIZATION_SCALE + (8_388_608.0 + ZERO_POINT)).to_bits() as u8 & 0x7f
}

/// A Padé approximation of tanh, accurate to 0.002. Unlike the standard library's function, it can
/// be vectorized and gives the same result on every platform.
#[inline(always)]
pub fn tanh(value: f32) -> f32 {
    let x = value.clamp(-3.6, 3.6);
    let square = x * x;
    x * (945.0 + square * (105.0 + square)) / (945.0 + square * (420.0 + 15.0 * square))
}

/// Applies [`tanh`] to each value. Each stage is a separate loop over all values, so that the
/// processor can pipeline the independent operations.
#[inline(always)]
pub(super) fn tanh_each<const N: usize>(values: &mut [f32; N]) {
    let (mut numerator, mut denominator) = ([0.0; N], [0.0; N]);
    for value in values.iter_mut() {
        *value = value.clamp(-3.6, 3.6);
    }
    for lane in 0..N {
        let square = values[lane] * values[lane];
        numerator[lane] = square * (105.0 + square);
        denominator[lane] = square * (420.0 + 15.0 * square);
    }
    for lane in 0..N {
        values[lane] = values[lane] * (945.0 + numerator[lane]) / (945.0 + denominator[lane]);
    }
}

#[inline(always)]
pub fn sigmoid(value: f32) -> f32 {
    0.5 + 0.5 * tanh(0.5 * value)
}

/// The dot product of two slices whose length is a multiple of 16. The order of summation is fixed,
/// and chosen so that the compiler can vectorize it.
#[inline(always)]
pub fn dot(a: &[f32], b: &[f32]) -> f32 {
    let mut sums = [0.0; 16];
    for (a, b) in a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    let half: [f32; 8] = std::array::from_fn(|lane| sums[lane] + sums[lane + 8]);
    let quarter: [f32; 4] = std::array::from_fn(|lane| half[lane] + half[lane + 4]);
    (quarter[0] + quarter[2]) + (quarter[1] + quarter[3])
}
