//! A matrix in the layout of the selected kernel, and the dispatch to that kernel.

#[cfg(target_arch = "aarch64")]
use super::neon;
use super::{Outputs, Tile, portable};
#[cfg(target_arch = "x86_64")]
use super::{avx2, avx512};
use crate::base::simd::{Instructions, Level};
use crate::store::Array;

/// The maximum number of input vectors in one call, limited by how many sums fit in registers.
pub(crate) const MAX_INPUTS: usize = 4;

pub(crate) struct Matrix(KernelLayout);

enum KernelLayout {
    #[cfg(target_arch = "x86_64")]
    Avx512(Array<Tile>),
    #[cfg(target_arch = "x86_64")]
    Avx2(Vec<avx2::NarrowBlock>),
    #[cfg(target_arch = "aarch64")]
    DotProduct(Array<Tile>),
    #[cfg(target_arch = "aarch64")]
    Neon(Array<Tile>),
    Portable(Vec<portable::PairWeights>),
}

impl Matrix {
    /// `inputs` is the length of an input vector, and must be a multiple of 16.
    pub fn new(level: Level, tiles: &Array<Tile>, inputs: usize) -> Self {
        let blocks = tiles.chunks_exact(inputs / 4);
        Self(match level.instructions() {
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => KernelLayout::Avx512(tiles.clone()),
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => KernelLayout::Avx2(blocks.map(avx2::NarrowBlock::new).collect()),
            #[cfg(target_arch = "aarch64")]
            Instructions::DotProduct => KernelLayout::DotProduct(tiles.clone()),
            #[cfg(target_arch = "aarch64")]
            Instructions::Neon => KernelLayout::Neon(tiles.clone()),
            Instructions::Portable => {
                KernelLayout::Portable(blocks.flat_map(portable::widen).collect())
            }
        })
    }

    /// Like [`Self::apply`], but for up to [`MAX_INPUTS`] input vectors. The outputs are stored
    /// consecutively for each input vector.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn apply_each<const N: usize>(&self, inputs: &[&[u8; N]], outputs: Outputs) {
        assert!(inputs.len() <= MAX_INPUTS);
        let Outputs {
            scales,
            offsets,
            values,
        } = outputs;
        #[cfg(target_arch = "x86_64")]
        if let (KernelLayout::Avx512(tiles), &[first, second, ..]) = (&self.0, inputs) {
            let outputs = Outputs {
                scales,
                offsets,
                values,
            };
            // SAFETY: as in `apply`.
            return unsafe {
                match *inputs {
                    [_, _, third, fourth] => {
                        avx512::apply_together(tiles, [first, second, third, fourth], outputs)
                    }
                    [_, _, third] => avx512::apply_together(tiles, [first, second, third], outputs),
                    _ => avx512::apply_together(tiles, [first, second], outputs),
                }
            };
        }
        for (input, values) in inputs.iter().zip(values.chunks_exact_mut(scales.len())) {
            self.apply(
                input,
                Outputs {
                    scales,
                    offsets,
                    values,
                },
            );
        }
    }

    /// Multiplies the matrix by a vector, whose values must be from 1 to 127.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn apply<const N: usize>(&self, input: &[u8; N], outputs: Outputs) {
        match &self.0 {
            // SAFETY: the layout was chosen from a `Level`, and a `Level` can be constructed only
            // for an instruction set that the processor supports.
            #[cfg(target_arch = "x86_64")]
            KernelLayout::Avx512(tiles) => unsafe { avx512::apply(tiles, input, outputs) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            KernelLayout::Avx2(blocks) => unsafe { avx2::apply(blocks, input, outputs) },
            // SAFETY: as above.
            #[cfg(target_arch = "aarch64")]
            KernelLayout::DotProduct(tiles) => unsafe {
                neon::apply_dot_product(tiles, input, outputs)
            },
            // SAFETY: as above.
            #[cfg(target_arch = "aarch64")]
            KernelLayout::Neon(tiles) => unsafe { neon::apply(tiles, input, outputs) },
            KernelLayout::Portable(pairs) => portable::apply(pairs, input, outputs),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::super::BLOCK;
    use super::*;

    const INPUTS: usize = 192;
    const OUTPUTS: usize = 2 * BLOCK;

    /// Compares every kernel with a naive matrix product. `weights` are in the layout of a model
    /// file.
    fn check(weights: &[i8], input: &[u8; INPUTS]) {
        let tiles: Array<Tile> = weights.as_chunks().0.to_vec().into();
        let value = |input: &[u8; INPUTS], output: usize| {
            let block = &tiles[output / BLOCK * INPUTS / 4..];
            let weight = |at: usize| block[at / 4][output % BLOCK * 4 + at % 4];
            let products = (0..INPUTS).map(|at| i32::from(weight(at)) * i32::from(input[at]));
            products.sum::<i32>() as f32 * 0.5 + 1.0
        };
        let inputs: [[u8; INPUTS]; MAX_INPUTS] =
            std::array::from_fn(|shift| std::array::from_fn(|at| input[(at + shift) % INPUTS]));
        let expected: Vec<_> = inputs
            .iter()
            .flat_map(|input| (0..OUTPUTS).map(move |output| value(input, output)))
            .collect();
        for level in Level::available() {
            let matrix = Matrix::new(level, &tiles, INPUTS);
            for count in 1..=MAX_INPUTS {
                let mut values = vec![0.0; count * OUTPUTS];
                let outputs = Outputs {
                    scales: &[0.5; OUTPUTS],
                    offsets: &[1.0; OUTPUTS],
                    values: &mut values,
                };
                matrix.apply_each(&inputs.each_ref()[..count], outputs);
                assert_eq!(values, expected[..count * OUTPUTS], "{}", level.name());
            }
        }
    }

    /// Prints which kernels the other tests compare. CI sets `FLEXIA_REQUIRE_SIMD`, so that this
    /// fails if only the portable kernel is available.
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

    #[test]
    fn extreme_values_overflow_nothing() {
        for weight in [-128, -127, -66, -65, 65, 66, 87, 127] {
            for value in [1, 127] {
                check(&[weight; INPUTS * OUTPUTS], &[value; INPUTS]);
            }
        }
    }

    proptest! {
        #![proptest_config(flexia_testing::seeded(16))]

        #[test]
        fn every_kernel_gives_the_exact_sums(
            weights in vec(any::<i8>(), INPUTS * OUTPUTS),
            input in vec(prop_oneof![1..=127_u8, Just(1), Just(127)], INPUTS),
        ) {
            check(&weights, &input.try_into().unwrap());
        }
    }
}
