//! The kernel for any processor: dot products of 16-bit rows, which compilers vectorize.

use super::{BLOCK, Outputs, Tile};

/// The weights of a block, output by output.
pub(super) fn rows(tiles: &[Tile]) -> Vec<i16> {
    let row = |output: usize| {
        tiles
            .iter()
            .flat_map(move |tile| tile.as_chunks::<4>().0[output])
    };
    (0..BLOCK).flat_map(row).map(i16::from).collect()
}

pub(super) fn apply<const N: usize>(rows: &[i16], input: &[u8; N], outputs: Outputs) {
    multiply(rows.as_chunks().0, &input.map(i16::from), outputs);
}

/// Inlined, it would see that the inputs are bytes, and lose the 16-bit multiply-add.
#[inline(never)]
fn multiply<const N: usize>(rows: &[[i16; N]], input: &[i16; N], outputs: Outputs) {
    outputs.fill(rows.as_chunks::<BLOCK>().0, |rows| {
        let mut sums = [0; BLOCK];
        for (sum, row) in sums.iter_mut().zip(rows) {
            let products = row
                .iter()
                .zip(input)
                .map(|(&a, &b)| i32::from(a) * i32::from(b));
            *sum = products.sum();
        }
        sums
    });
}
