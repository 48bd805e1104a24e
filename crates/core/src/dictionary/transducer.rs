//! A reader for the finite-state transducers that the `fst` crate builds.
//!
//! The crate's own reader decodes a whole node at each step, which took a seventh of all tagging
//! time, and it panics on corrupt data. This reader decodes only what a step needs. It reads
//! version 3 of the crate's format, in which a node's address is that of its last byte, and its
//! fields are laid out backwards from there.

use bytes::Bytes;

use crate::base::Result;
use crate::store::{Reader, Stored, Writer};

/// The input bytes that the format can encode within a node's header byte. The header holds the
/// index in this table plus one.
pub(super) const COMMON_INPUTS: &[u8; 63] =
    b"te/oasripcnw.hlm-du012g=:bf3y5&_4v9678k%?xCDASFIBEjPTzRNM+LOqHG";
const VERSION: u64 = 3;
/// A node with more transitions than this also has an index of them, with an entry for each of the
/// 256 input bytes.
const MAX_UNINDEXED: usize = 32;
/// The address of the final node without transitions.
const EMPTY_FINAL_NODE: usize = 0;

#[derive(Clone)]
pub(super) struct Transducer(Bytes);

/// A transducer's bytes, borrowed for a walk.
#[derive(Clone, Copy)]
pub(super) struct Nodes<'a>(&'a [u8]);

/// A node's address, and the sum of the outputs on the path to it.
#[derive(Clone, Copy)]
pub(super) struct Position {
    address: usize,
    value: u64,
}

/// The layout of a node in the format's general encoding, which allows any number of transitions.
struct NodeLayout {
    transitions: usize,
    target_size: usize,
    output_size: usize,
    /// The offset of the transitions' input bytes. Their targets are stored before them, and their
    /// outputs before the targets.
    inputs: usize,
    is_final: bool,
}

impl NodeLayout {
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

    pub fn bytes(&self) -> &[u8] {
        &self.0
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

    /// Reads a little-endian number of up to 8 bytes. Thanks to the file's footer, 8 bytes can be
    /// read at any offset within a node.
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
    fn layout(&self, address: usize, head: usize) -> Option<NodeLayout> {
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
        Some(NodeLayout {
            transitions,
            target_size: sizes >> 4,
            output_size: sizes & 15,
            inputs,
            is_final: head & 0x40 != 0,
        })
    }

    #[inline(always)]
    pub fn step(&self, Position { address, value }: Position, input: u8) -> Option<Position> {
        let head = self.byte(address).filter(|_| address != EMPTY_FINAL_NODE)?;
        let (start, distance, output) = if head & 0x80 == 0 {
            let layout = self.layout(address, head)?;
            let index = if layout.transitions > MAX_UNINDEXED {
                self.byte(layout.inputs + layout.transitions + usize::from(input))
                    .filter(|&index| index < layout.transitions)?
            } else {
                let index_from_end = self.find(layout.inputs, layout.transitions, input)?;
                layout.transitions - 1 - index_from_end
            };
            let distance = self.number(
                layout.inputs.wrapping_sub((index + 1) * layout.target_size),
                layout.target_size,
            )?;
            let output = self.number(
                layout
                    .outputs()
                    .wrapping_sub((index + 1) * layout.output_size),
                layout.output_size,
            )?;
            (layout.start(), distance, output)
        } else {
            let at = address - usize::from(head & 0x3f == 0);
            if input
                != COMMON_INPUTS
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
            EMPTY_FINAL_NODE
        } else {
            start.wrapping_sub(distance as usize)
        };
        Some(Position {
            address,
            value: value.wrapping_add(output),
        })
    }

    /// Prefetches the node at a position.
    #[inline(always)]
    pub fn prefetch(&self, Position { address, .. }: Position) {
        let ends = [address, address.wrapping_sub(48)];
        ends.into_iter()
            .filter_map(|at| self.0.get(at))
            .for_each(crate::base::simd::prefetch);
    }

    /// The index of `byte` among the `count` bytes that start at `at`. It compares eight bytes at a
    /// time within a `u64` (SWAR).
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
        if address == EMPTY_FINAL_NODE {
            return Some(value);
        }
        let layout = self.layout(
            address,
            self.byte(address).filter(|head| head & 0xc0 == 0x40)?,
        )?;
        Some(value.wrapping_add(self.number(layout.start(), layout.output_size)?))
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
                // On corrupt data any result is acceptable, but a panic is not.
                get(&damaged, key);
            }
        }
    }
}
