//! Finding the tabs and line breaks that end the cells of CoNLL-U and similar formats.

use wide::u8x16;

/// An iterator over the positions of tabs and line feeds. Cells are too short for a `memchr` call
/// per cell to be efficient, so this searches 64 bytes at a time with SIMD.
#[derive(Clone)]
pub(crate) struct Separators<'a> {
    bytes: &'a [u8],
    next_block: usize,
    found: u64,
}

impl<'a> Separators<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self {
            bytes,
            next_block: 0,
            found: 0,
        }
    }
}

impl Iterator for Separators<'_> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.found == 0 {
            let rest = self.bytes.get(self.next_block..)?;
            self.found = match rest.first_chunk() {
                Some(block) => separators_in(block),
                None => separators_in(&std::array::from_fn(|at| *rest.get(at).unwrap_or(&0))),
            };
            self.next_block += 64;
        }
        let at = self.next_block - 64 + self.found.trailing_zeros() as usize;
        self.found &= self.found - 1;
        Some(at)
    }
}

/// A bit mask of the bytes that are tabs or line feeds.
#[inline(always)]
fn separators_in(block: &[u8; 64]) -> u64 {
    let mut found = 0;
    for (index, &sixteen) in block.as_chunks::<16>().0.iter().enumerate() {
        let is = |byte| u8x16::from(sixteen).simd_eq(u8x16::splat(byte));
        found |= u64::from((is(b'\t') | is(b'\n')).to_bitmask()) << (16 * index);
    }
    found
}
