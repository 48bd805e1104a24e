//! Finding the ends of cells.

/// The places of tabs and line breaks. Cells are too short for `memchr` to pay, so 64 bytes are
/// searched at once.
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

/// A bit for each byte that is a separator.
#[inline(never)]
fn separators_in(block: &[u8; 64]) -> u64 {
    let mut flags = [0; 64];
    for (flag, &byte) in flags.iter_mut().zip(block) {
        *flag = u8::from(byte == b'\t' || byte == b'\n');
    }
    let mut found = 0;
    for (index, eight) in flags.as_chunks::<8>().0.iter().enumerate() {
        // The product gathers the lowest bit of each byte in its top byte.
        let bits = u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        found |= bits << (8 * index);
    }
    found
}
