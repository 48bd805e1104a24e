//! Read-only tables that lie in a file as they lie in memory.
//!
//! A row number that is out of range gives an empty row. A damaged file therefore cannot cause a
//! panic, and loading need not validate every row.

mod update;

use std::hint::select_unpredictable;
use std::marker::PhantomData;
use std::ops::{Deref, Range};

use bytemuck::{Pod, cast};
use bytes::Bytes;
use bytestring::ByteString;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::container::aligned;
use super::format::sections;
use super::{Key, Reader, Stored, Writer, stored};
use crate::base::Result;
use crate::base::simd::prefetch;

/// A slice of plain values.
#[derive(Clone)]
pub struct Array<T>(Bytes, PhantomData<T>);

impl<T: Pod> Deref for Array<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        bytemuck::try_cast_slice(&self.0).unwrap_or_default()
    }
}

impl<T: Pod> From<Vec<T>> for Array<T> {
    fn from(values: Vec<T>) -> Self {
        Self(
            aligned(Bytes::copy_from_slice(bytemuck::cast_slice(&values))),
            PhantomData,
        )
    }
}

impl<T: Pod> FromIterator<T> for Array<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Vec::from_iter(values).into()
    }
}

impl<T: Pod> Stored for Array<T> {
    fn save(&self, writer: &mut Writer, name: &str) {
        writer.section(name, &self.0);
    }

    fn load(reader: &Reader, name: &str) -> Result<Self> {
        let bytes = reader.section(name)?;
        reader.require(name, bytes.len().is_multiple_of(size_of::<T>()))?;
        Ok(Self(bytes, PhantomData))
    }
}

#[inline]
fn span(bounds: &[u32], row: usize) -> Range<usize> {
    match bounds.get(row..) {
        Some(&[start, end, ..]) => start as usize..end as usize,
        _ => 0..0,
    }
}

/// Rows of differing lengths.
#[derive(Clone)]
pub struct Rows<T> {
    bounds: Array<u32>,
    items: Array<T>,
}

impl<T: Pod> Rows<T> {
    #[inline]
    pub fn get(&self, row: usize) -> &[T] {
        self.items.get(span(&self.bounds, row)).unwrap_or_default()
    }
}

impl<T: Pod, R: AsRef<[T]>> FromIterator<R> for Rows<T> {
    fn from_iter<I: IntoIterator<Item = R>>(rows: I) -> Self {
        let (mut bounds, mut items) = (vec![0], Vec::new());
        for row in rows {
            items.extend_from_slice(row.as_ref());
            bounds.push(items.len() as u32);
        }
        Self {
            bounds: bounds.into(),
            items: items.into(),
        }
    }
}

impl<T: Pod> Stored for Rows<T> {
    fn save(&self, writer: &mut Writer, name: &str) {
        self.bounds
            .save(writer, &format!("{name}.{}", sections::rows::BOUNDS));
        self.items.save(writer, name);
    }

    fn load(reader: &Reader, name: &str) -> Result<Self> {
        Ok(Self {
            bounds: Array::load(reader, &format!("{name}.{}", sections::rows::BOUNDS))?,
            items: Array::load(reader, name)?,
        })
    }
}

/// A list of strings.
#[derive(Clone)]
pub struct Strings {
    bounds: Array<u32>,
    text: ByteString,
}
stored!(Strings as strings { bounds: BOUNDS, text: TEXT });

impl Stored for ByteString {
    fn save(&self, writer: &mut Writer, name: &str) {
        writer.section(name, self.as_bytes());
    }

    fn load(reader: &Reader, name: &str) -> Result<Self> {
        Self::try_from(reader.section(name)?).map_err(|_| reader.damaged(name, "is not UTF-8"))
    }
}

impl Strings {
    pub fn len(&self) -> usize {
        self.bounds.len().saturating_sub(1)
    }

    #[inline]
    pub fn get(&self, index: usize) -> &str {
        self.text.get(span(&self.bounds, index)).unwrap_or_default()
    }
}

impl<S: AsRef<str>> FromIterator<S> for Strings {
    fn from_iter<I: IntoIterator<Item = S>>(strings: I) -> Self {
        let (mut bounds, mut text) = (vec![0], String::new());
        for string in strings {
            text.push_str(string.as_ref());
            bounds.push(text.len() as u32);
        }
        Self {
            bounds: bounds.into(),
            text: text.into(),
        }
    }
}

/// A hash table from keys to 32-bit values. Besides the bits that select the slot, it stores only
/// 32 bits of each key, so about one look-up in a billion finds a key that is not there.
#[derive(Clone)]
pub struct Index {
    slots: Array<[u32; 2]>,
    /// What [`Self::updated`] knows of the keys, once it has enlarged the table. Look-ups do not
    /// read it.
    entries: Option<Array<[u32; 4]>>,
}
stored!(Index as index { slots: SLOTS, entries: ENTRIES });

impl Index {
    /// Probes before a look-up gives up. Building grows the table until no key lies further from
    /// home.
    const REACH: usize = 128;

    /// The first slot to probe, and the key's fingerprint. The fingerprint is never 0, which
    /// denotes a free slot.
    #[inline]
    fn place(key: Key, slots: usize) -> (usize, u32) {
        (
            (((key.0 >> 32) * slots.saturating_sub(Self::REACH) as u64) >> 32) as usize,
            (key.0 as u32).max(1),
        )
    }

    /// For many look-ups in a row.
    #[inline(always)]
    pub fn table(&self) -> IndexTable<'_> {
        IndexTable(&self.slots)
    }

    #[inline(always)]
    pub fn get(&self, key: Key) -> Option<u32> {
        self.table().get(key)
    }

    #[inline(always)]
    pub fn prefetch(&self, key: Key) {
        self.table().prefetch(key);
    }

    fn fill(entries: &[(Key, u32)], size: usize) -> Option<Vec<[u32; 2]>> {
        let mut slots = vec![[0; 2]; size];
        for &(key, value) in entries {
            let (home, mark) = Self::place(key, size);
            *slots[home..home + Self::REACH]
                .iter_mut()
                .find(|slot| slot[0] == 0)? = [mark, value];
        }
        Some(slots)
    }
}

/// The slots of an [`Index`], borrowed.
#[derive(Clone, Copy)]
pub struct IndexTable<'a>(&'a [[u32; 2]]);

impl IndexTable<'_> {
    #[inline(always)]
    pub fn get(self, key: Key) -> Option<u32> {
        let (home, mark) = Index::place(key, self.0.len());
        // Slots are read four at a time, since where a probe ends cannot be predicted.
        for four in self.0.get(home..home + Index::REACH)?.as_chunks::<4>().0 {
            let mut first = four[3];
            for &slot in four[..3].iter().rev() {
                let ends = (slot[0] == mark) | (slot[0] == 0);
                first = cast(select_unpredictable::<u64>(ends, cast(slot), cast(first)));
            }
            if first[0] == mark {
                return Some(first[1]);
            } else if first[0] == 0 {
                break;
            }
        }
        None
    }

    #[inline(always)]
    pub fn prefetch(self, key: Key) {
        let (home, _) = Index::place(key, self.0.len());
        if let Some([first, _, _, fourth]) = self.0.get(home..home + 4) {
            prefetch(first);
            prefetch(fourth);
        }
    }
}

impl FromIterator<(Key, u32)> for Index {
    /// The result does not depend on the order of the entries.
    fn from_iter<I: IntoIterator<Item = (Key, u32)>>(entries: I) -> Self {
        let mut entries = Vec::from_iter(entries);
        entries.sort_unstable();
        entries.dedup_by_key(|entry| entry.0);
        let mut size = entries.len() * 8 / 5 + Self::REACH;
        loop {
            match Self::fill(&entries, size) {
                Some(slots) => {
                    return Self {
                        slots: slots.into(),
                        entries: None,
                    };
                }
                None => size += size / 4,
            }
        }
    }
}

/// A map from keys to rows. Items must need no more alignment than a `u32`. Equal rows are stored
/// once.
#[derive(Clone)]
pub struct Keyed<T> {
    /// The offset of each row in `words`. A row starts with its number of items.
    index: Index,
    words: Array<u32>,
    items: PhantomData<T>,
}

impl<T: Pod> Keyed<T> {
    /// The row of a key, empty if there is none.
    #[inline]
    pub fn get(&self, key: Key) -> &[T] {
        let row = self.index.get(key).and_then(|start| self.row(start));
        row.unwrap_or_default()
    }

    #[inline(always)]
    fn row(&self, start: u32) -> Option<&[T]> {
        let (&count, rest) = self.words.get(start as usize..)?.split_first()?;
        bytemuck::try_cast_slice(
            bytemuck::cast_slice::<_, u8>(rest).get(..count as usize * size_of::<T>())?,
        )
        .ok()
    }

    /// Appends a row to `words`, and returns its offset.
    fn push_row(row: &[T], words: &mut Vec<u32>) -> u32 {
        let (start, bytes) = (words.len(), bytemuck::cast_slice::<_, u8>(row));
        words.push(row.len() as u32);
        words.resize(start + 1 + bytes.len().div_ceil(4), 0);
        bytemuck::cast_slice_mut(&mut words[start + 1..])[..bytes.len()].copy_from_slice(bytes);
        start as u32
    }

    /// Prefetches the memory that a look-up of this key reads first.
    #[inline]
    pub fn prefetch(&self, key: Key) {
        self.index.prefetch(key);
    }

    /// Prefetches the start of a key's row, and returns whether the key has a row.
    #[inline]
    pub fn prefetch_row(&self, key: Key) -> bool {
        const WORDS_IN_CACHE_LINE: usize = 16;
        /// A row's length is not known until it is read. Prefetching more cache lines helps long
        /// rows, but is wasted on short ones.
        const CACHE_LINES: usize = 3;
        let row = self
            .index
            .get(key)
            .and_then(|start| self.words.get(start as usize..))
            .unwrap_or_default();
        let lines = row.iter().step_by(WORDS_IN_CACHE_LINE);
        lines.take(CACHE_LINES).for_each(prefetch);
        !row.is_empty()
    }

    /// Lays the rows out in the order given.
    pub fn in_order(entries: &[(Key, Vec<T>)]) -> Self {
        let (mut starts, mut words) = (rustc_hash::FxHashMap::<&[u8], u32>::default(), Vec::new());
        let index = entries.iter().map(|(key, row)| {
            let start = starts.entry(bytemuck::cast_slice(row));
            (
                *key,
                *start.or_insert_with(|| Self::push_row(row, &mut words)),
            )
        });
        Self {
            index: index.collect(),
            words: words.into(),
            items: PhantomData,
        }
    }
}

impl<T: Pod> FromIterator<(Key, Vec<T>)> for Keyed<T> {
    /// The result does not depend on the order of the entries.
    fn from_iter<I: IntoIterator<Item = (Key, Vec<T>)>>(entries: I) -> Self {
        let mut entries = Vec::from_iter(entries);
        entries.sort_unstable_by_key(|entry| entry.0);
        Self::in_order(&entries)
    }
}

impl<T: Pod> Stored for Keyed<T> {
    fn save(&self, writer: &mut Writer, name: &str) {
        self.index.save(writer, name);
        self.words.save(writer, name);
    }

    fn load(reader: &Reader, name: &str) -> Result<Self> {
        Ok(Self {
            index: Index::load(reader, name)?,
            words: Array::load(reader, name)?,
            items: PhantomData,
        })
    }
}

/// A small value kept as JSON and parsed on load.
#[derive(Clone, Default)]
pub struct Json<T>(pub T);

impl<T> Deref for Json<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Serialize + DeserializeOwned> Stored for Json<T> {
    fn save(&self, writer: &mut Writer, name: &str) {
        writer.section(name, serde_json::json!(self.0).to_string().as_bytes());
    }

    fn load(reader: &Reader, name: &str) -> Result<Self> {
        let parsed = serde_json::from_slice(&reader.section(name)?);
        parsed
            .map(Self)
            .map_err(|error| reader.damaged(name, format!("cannot be read: {error}")))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use proptest::prelude::*;

    use super::*;
    use crate::store::FileKind;

    proptest! {
        #![proptest_config(flexia_testing::seeded(64))]

        #[test]
        fn keyed_rows_survive_a_file(entries: BTreeMap<String, Vec<u16>>) {
            let key = |text: &str| Key::of(text);
            let table: Keyed<u16> = entries.iter().map(|(text, row)| (key(text), row.clone())).collect();
            let mut writer = Writer::new(FileKind::Model);
            table.save(&mut writer, "table");
            let reader = Reader::open(writer.finish(), FileKind::Model, "test").unwrap();
            let table = Keyed::<u16>::load(&reader, "table").unwrap();
            for (text, row) in &entries {
                prop_assert_eq!(table.get(key(text)), &row[..]);
            }
            prop_assert!(table.get(Key::new(1)).is_empty());
        }
    }
}
