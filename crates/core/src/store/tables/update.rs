//! Changing a hash table that has been built, for training that continues from a model.
//!
//! A table does not store the upper half of a key, which selects the home slot. All that is known
//! of an old entry is that its home lies between the start of its run of occupied slots and its own
//! slot. A larger table therefore makes the entry reachable from every home in that range, and
//! occupies the free slots on the way with fillers. Look-ups need no change.

use bytemuck::Pod;
use rustc_hash::FxHashMap;

use super::{Array, Index, Keyed};
use crate::store::Key;

/// A slot that only keeps a probe going.
const FILLER: [u32; 2] = [1, 0];
/// A table keeps its size until this percentage of its homes is used.
const MAX_LOAD: usize = 72;
/// One copy of an entry serves this many homes. The rest of the reach allows for collisions.
const HOMES_PER_COPY: usize = 96;
/// Only the entries of a forged table still do not fit after it has been enlarged this often.
const MAX_ENLARGEMENTS: usize = 8;

/// The lowest and the highest possible upper half of the key, the fingerprint, and the value.
type LooseEntry = [u32; 4];

fn exact(key: Key, value: u32) -> LooseEntry {
    let upper = (key.0 >> 32) as u32;
    [upper, upper, Index::place(key, 0).1, value]
}

impl Index {
    /// A copy in which each old value has gone through `convert`, and then each key of `changes`
    /// has been given its value. The result does not depend on the order of the changes.
    pub fn updated(
        &self,
        mut convert: impl FnMut(u32) -> u32,
        changes: impl IntoIterator<Item = (Key, u32)>,
    ) -> Self {
        let changes = Vec::from_iter(changes);
        let mut entries = self.entries_without(changes.iter().map(|change| change.0));
        for [.., value] in &mut entries {
            *value = convert(*value);
        }
        entries.extend(changes.into_iter().map(|(key, value)| exact(key, value)));
        self.rebuilt(entries)
    }

    fn entries_without(&self, keys: impl Iterator<Item = Key>) -> Vec<LooseEntry> {
        let mut uppers = FxHashMap::<u32, Vec<u32>>::default();
        for [upper, _, mark, _] in keys.map(|key| exact(key, 0)) {
            uppers.entry(mark).or_default().push(upper);
        }
        let mut entries = match &self.entries {
            Some(entries) => entries.to_vec(),
            None => self.entries_in_slots(),
        };
        entries.retain(|[low, high, mark, _]| {
            let mut uppers = uppers.get(mark).into_iter().flatten();
            !uppers.any(|upper| (low..=high).contains(&upper))
        });
        entries
    }

    fn entries_in_slots(&self) -> Vec<LooseEntry> {
        let homes = self.slots.len().saturating_sub(Self::REACH).max(1) as u64;
        let first_upper = |home: usize| ((home as u64).min(homes) << 32).div_ceil(homes);
        let (mut entries, mut run_start) = (Vec::new(), 0);
        for (at, &[mark, value]) in self.slots.iter().enumerate() {
            if mark == 0 {
                run_start = at + 1;
            } else if [mark, value] != FILLER {
                let low = first_upper(run_start.max((at + 1).saturating_sub(Self::REACH)));
                let high = first_upper(at + 1) - 1;
                entries.push([low.min(high) as u32, high as u32, mark, value]);
            }
        }
        entries
    }

    /// A table of these entries, which is as large as this one if they fit.
    fn rebuilt(&self, mut entries: Vec<LooseEntry>) -> Self {
        entries.sort_unstable();
        entries.dedup_by_key(|&mut [low, high, mark, _]| [low, high, mark]);
        let mut size = self.slots.len().max(Self::REACH);
        if entries.len() * 100 > (size - Self::REACH) * MAX_LOAD {
            size = entries.len() * 2 + Self::REACH;
        }
        let mut enlargements = 0;
        let slots = loop {
            let (slots, is_complete) = Self::arrange(&entries, size);
            if is_complete || enlargements == MAX_ENLARGEMENTS {
                break slots;
            }
            (size, enlargements) = (size + size / 4, enlargements + 1);
        };
        let is_resized = self.entries.is_some() || size != self.slots.len();
        Self {
            slots: slots.into(),
            entries: is_resized.then(|| Array::from(entries)),
        }
    }

    /// Returns the slots, and whether every entry found one.
    fn arrange(entries: &[LooseEntry], size: usize) -> (Vec<[u32; 2]>, bool) {
        let home = |upper: u32| Self::place(Key(u64::from(upper) << 32), size).0;
        let mut copies = Vec::new();
        for &[low, high, mark, value] in entries {
            for first in (home(low)..=home(high)).step_by(HOMES_PER_COPY) {
                let last = home(high).min(first + HOMES_PER_COPY - 1);
                copies.push((last, first, [mark, value]));
            }
        }
        copies.sort_unstable();
        let (mut slots, mut is_complete) = (vec![[0; 2]; size], true);
        for &(last, first, slot) in &copies {
            let mut reachable = slots[last..first + Self::REACH].iter_mut();
            match reachable.find(|slot| slot[0] == 0) {
                Some(free) => *free = slot,
                None => is_complete = false,
            }
        }
        for &(last, first, _) in &copies {
            for free in slots[first..last].iter_mut().filter(|slot| slot[0] == 0) {
                *free = FILLER;
            }
        }
        (slots, is_complete)
    }
}

impl<T: Pod> Keyed<T> {
    /// A copy in which each old row has gone through `convert`, and then each key of `changes` has
    /// been given its row.
    pub fn updated(
        &self,
        mut convert: impl FnMut(&[T]) -> Vec<T>,
        changes: impl IntoIterator<Item = (Key, Vec<T>)>,
    ) -> Self {
        let mut changes = Vec::from_iter(changes);
        changes.sort_by_key(|change| change.0);
        let keys = changes.iter().map(|change| change.0);
        let mut entries = self.index.entries_without(keys);
        // Old rows keep their order, and rows that were shared stay so.
        entries.sort_unstable_by_key(|&[.., start]| start);
        let mut words = Vec::new();
        for sharing in entries.chunk_by_mut(|a, b| a[3] == b[3]) {
            let row = convert(self.row(sharing[0][3]).unwrap_or_default());
            let start = Self::push_row(&row, &mut words);
            sharing.iter_mut().for_each(|entry| entry[3] = start);
        }
        for (key, row) in changes {
            entries.push(exact(key, Self::push_row(&row, &mut words)));
        }
        Self {
            index: self.index.rebuilt(entries),
            words: words.into(),
            items: self.items,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::store::{FileKind, Reader, Stored, Writer};

    proptest! {
        #![proptest_config(flexia_testing::seeded(32))]

        #[test]
        fn a_table_that_is_updated_and_saved_again_and_again_loses_no_row(
            sizes in vec(prop_oneof![0_u64..4, 0_u64..200, 0_u64..5000], 1..6),
        ) {
            let rows = |round: usize| (0..sizes[round]).map(move |at| {
                (Key::new(at * (round as u64 + 1)), vec![at as u16; round % 3])
            });
            let mut expected = BTreeMap::from_iter(rows(0));
            let mut table: Keyed<u16> = rows(0).collect();
            for round in 1..sizes.len() {
                expected.values_mut().for_each(|row| row.push(7));
                expected.extend(rows(round));
                let mut writer = Writer::new(FileKind::Model);
                table.updated(|row| [row, &[7]].concat(), rows(round)).save(&mut writer, "table");
                let reader = Reader::open(writer.finish(), FileKind::Model, "test").unwrap();
                table = Keyed::load(&reader, "table").unwrap();
                for (&key, row) in &expected {
                    prop_assert_eq!(table.get(key), &row[..]);
                }
                prop_assert!(table.get(Key::of("absent")).is_empty());
            }
        }
    }
}
