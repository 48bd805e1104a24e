//! Quantization and activation functions that give the same bits on every processor.

/// Values from -1 to 1 travel as bytes from 1 to 127: with seven bits, no vector instruction that
/// we use saturates.
pub(super) const ZERO: f32 = 64.0;
pub(super) const STEPS: f32 = 63.0;

#[inline(always)]
pub fn quantize(value: f32) -> u8 {
    // Adding 2^23 leaves the rounded number in the low bits.
    (value * STEPS + (8_388_608.0 + ZERO)).to_bits() as u8 & 0x7f
}

/// Within 0.002 of the real thing, in arithmetic that vectorizes and is the same everywhere.
#[inline(always)]
pub fn tanh(value: f32) -> f32 {
    let x = value.clamp(-3.6, 3.6);
    let square = x * x;
    x * (945.0 + square * (105.0 + square)) / (945.0 + square * (420.0 + 15.0 * square))
}

/// [`tanh`] of each value. Taking each operation for all before the next lets the processor overlap
/// them.
#[inline(always)]
pub(super) fn tanh_each<const N: usize>(values: &mut [f32; N]) {
    let (mut above, mut below) = ([0.0; N], [0.0; N]);
    for value in values.iter_mut() {
        *value = value.clamp(-3.6, 3.6);
    }
    for lane in 0..N {
        let square = values[lane] * values[lane];
        above[lane] = square * (105.0 + square);
        below[lane] = square * (420.0 + 15.0 * square);
    }
    for lane in 0..N {
        values[lane] = values[lane] * (945.0 + above[lane]) / (945.0 + below[lane]);
    }
}

#[inline(always)]
pub fn sigmoid(value: f32) -> f32 {
    0.5 + 0.5 * tanh(0.5 * value)
}

/// The dot product of slices whose length is a multiple of 16, summed in an order that vectorizes.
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
