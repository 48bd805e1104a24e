//! Walking the transducer that the `fst` crate builds.
//!
//! The crate's own reader decodes a whole node at each step, which made up a seventh of all tagging
//! time, and it panics on bytes that it did not write. This one reads only what a step needs, from
//! the crate's format version 3, in which a node is laid out backwards from its address.

use bytes::Bytes;

use crate::base::Result;
use crate::store::{Reader, Stored, Writer};

/// The bytes that the format packs into a node's first byte, by their number less one.
pub(super) const PACKED_INPUTS: &[u8; 63] =
    b"te/oasripcnw.hlm-du012g=:bf3y5&_4v9678k%?xCDASFIBEjPTzRNM+LOqHG";
const VERSION: u64 = 3;
/// A node with more transitions than this has a table of them by byte.
const MAX_UNINDEXED: usize = 32;
/// The address of the final node without transitions.
const END: usize = 0;

#[derive(Clone)]
pub(super) struct Transducer(Bytes);

/// A transducer's bytes, borrowed for a walk.
#[derive(Clone, Copy)]
pub(super) struct Nodes<'a>(&'a [u8]);

/// A node, and the sum of the outputs on the way to it.
#[derive(Clone, Copy)]
pub(super) struct Position {
    address: usize,
    value: u64,
}

/// The measures of a node with any number of transitions.
struct Fork {
    transitions: usize,
    target_size: usize,
    output_size: usize,
    /// Where the bytes of the transitions start. Targets lie below them, and outputs below those.
    inputs: usize,
    is_final: bool,
}

impl Fork {
    fn outputs(&self) -> usize {
        self.inputs
            .wrapping_sub(self.transitions * self.target_size)
    }

    fn start(&self) -> usize {
        self.outputs()
            .wrapping_sub((self.transitions + usize::from(self.is_final)) * self.output_size)
    }
}

impl Transducer {
    pub fn new(built: Vec<u8>) -> Self {
        Self(built.into())
    }

    #[inline]
    pub fn nodes(&self) -> Nodes<'_> {
        Nodes(&self.0)
    }
}

impl Nodes<'_> {
    #[inline]
    pub fn root(&self) -> Position {
        Position {
            address: self.number(self.0.len().wrapping_sub(12), 8).unwrap_or(0) as usize,
            value: 0,
        }
    }

    /// A little-endian number of up to 8 bytes. The footer leaves room to read 8 anywhere.
    #[inline(always)]
    fn number(&self, at: usize, size: usize) -> Option<u64> {
        let eight = u64::from_le_bytes(*self.0.get(at..)?.first_chunk()?);
        Some(eight & 1_u64.unbounded_shl(8 * size as u32).wrapping_sub(1))
    }

    #[inline(always)]
    fn byte(&self, at: usize) -> Option<usize> {
        self.0.get(at).map(|&byte| byte.into())
    }

    #[inline(always)]
    fn fork(&self, address: usize, head: usize) -> Option<Fork> {
        let (transitions, at) = match head & 0x3f {
            0 => (
                self.byte(address - 1)
                    .map(|count| if count == 1 { 256 } else { count })?,
                address.wrapping_sub(2),
            ),
            count => (count, address - 1),
        };
        let sizes = self.byte(at)?;
        let inputs =
            at.checked_sub(transitions + if transitions > MAX_UNINDEXED { 256 } else { 0 })?;
        Some(Fork {
            transitions,
            target_size: sizes >> 4,
            output_size: sizes & 15,
            inputs,
            is_final: head & 0x40 != 0,
        })
    }

    #[inline(always)]
    pub fn step(&self, Position { address, value }: Position, input: u8) -> Option<Position> {
        let head = self.byte(address).filter(|_| address != END)?;
        let (start, distance, output) = if head & 0x80 == 0 {
            let fork = self.fork(address, head)?;
            let index = if fork.transitions > MAX_UNINDEXED {
                self.byte(fork.inputs + fork.transitions + usize::from(input))
                    .filter(|&index| index < fork.transitions)?
            } else {
                let from_the_last = self.find(fork.inputs, fork.transitions, input)?;
                fork.transitions - 1 - from_the_last
            };
            let distance = self.number(
                fork.inputs.wrapping_sub((index + 1) * fork.target_size),
                fork.target_size,
            )?;
            let output = self.number(
                fork.outputs().wrapping_sub((index + 1) * fork.output_size),
                fork.output_size,
            )?;
            (fork.start(), distance, output)
        } else {
            let at = address - usize::from(head & 0x3f == 0);
            if input
                != PACKED_INPUTS
                    .get((head & 0x3f).wrapping_sub(1))
                    .or(self.0.get(at))
                    .copied()?
            {
                return None;
            } else if head & 0x40 != 0 {
                return Some(Position {
                    address: at.checked_sub(1)?,
                    value,
                });
            }
            let sizes = self.byte(at.wrapping_sub(1))?;
            let target = at.wrapping_sub(1 + (sizes >> 4));
            let start = target.wrapping_sub(sizes & 15);
            (
                start,
                self.number(target, sizes >> 4)?,
                self.number(start, sizes & 15)?,
            )
        };
        let address = if distance == 0 {
            END
        } else {
            start.wrapping_sub(distance as usize)
        };
        Some(Position {
            address,
            value: value.wrapping_add(output),
        })
    }

    /// Asks for the memory that a step from here reads.
    #[inline(always)]
    pub fn prefetch(&self, Position { address, .. }: Position) {
        let ends = [address, address.wrapping_sub(48)];
        ends.into_iter()
            .filter_map(|at| self.0.get(at))
            .for_each(crate::base::simd::prefetch);
    }

    /// Where a byte is among `count` bytes from `at` on, comparing eight at a time.
    #[inline(always)]
    fn find(&self, at: usize, count: usize, byte: u8) -> Option<usize> {
        const ONES: u64 = u64::MAX / 255;
        for offset in (0..count).step_by(8) {
            let differences = self.number(at + offset, 8)? ^ (ONES * u64::from(byte));
            let zeros = differences.wrapping_sub(ONES) & !differences & (ONES << 7);
            if zeros != 0 {
                return Some(offset + zeros.trailing_zeros() as usize / 8)
                    .filter(|&place| place < count);
            }
        }
        None
    }

    /// The value of the key that ends here, if one does.
    #[inline]
    pub fn value(&self, Position { address, value }: Position) -> Option<u64> {
        if address == END {
            return Some(value);
        }
        let fork = self.fork(
            address,
            self.byte(address).filter(|head| head & 0xc0 == 0x40)?,
        )?;
        Some(value.wrapping_add(self.number(fork.start(), fork.output_size)?))
    }
}

impl Stored for Transducer {
    fn save(&self, writer: &mut Writer, name: &str) {
        writer.section(name, &self.0);
    }

    fn load(reader: &Reader, name: &str) -> Result<Self> {
        let transducer = Self(reader.section(name)?);
        reader.require(name, transducer.nodes().number(0, 8) == Some(VERSION))?;
        Ok(transducer)
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::{btree_map, vec};
    use proptest::prelude::*;

    use super::*;

    fn get(transducer: &Transducer, key: &[u8]) -> Option<u64> {
        let nodes = transducer.nodes();
        let step = |position, &byte| nodes.step(position, byte);
        nodes.value(key.iter().try_fold(nodes.root(), step)?)
    }

    fn key() -> impl Strategy<Value = Vec<u8>> {
        vec(prop_oneof![any::<u8>(), b'a'..b'd'], 0..5)
    }

    proptest! {
        #![proptest_config(flexia_testing::seeded(64))]

        #[test]
        fn reads_what_the_crate_reads(
            entries in btree_map(key(), prop_oneof![0..3_u64, 0..u64::MAX], 0..3000),
            others in vec(key(), 100),
            damage in vec(any::<(prop::sample::Index, u8)>(), 20),
        ) {
            let map = fst::Map::from_iter(entries.clone()).unwrap();
            let mut bytes = map.as_fst().to_vec();
            let transducer = Transducer::new(bytes.clone());
            damage.iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = *byte);
            let damaged = Transducer::new(bytes);
            for key in entries.keys().chain(&others) {
                prop_assert_eq!(get(&transducer, key), map.get(key));
                // Any answer will do, but no panic.
                get(&damaged, key);
            }
        }
    }
}
