//! Interning: assigns consecutive numbers to distinct values, in order of first occurrence.

use std::borrow::Borrow;
use std::hash::Hash;
use std::ops::Deref;

use rustc_hash::FxHashMap;

#[derive(Clone)]
pub struct Numbering<T> {
    numbers: FxHashMap<T, u32>,
    values: Vec<T>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Self {
            numbers: FxHashMap::default(),
            values: Vec::new(),
        }
    }
}

impl<T> Deref for Numbering<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.values
    }
}

impl<T: Eq + Hash> Numbering<T> {
    /// Returns the number of a value, assigning the next free number if the value is new.
    pub fn number<Q: ToOwned<Owned = T> + Eq + Hash + ?Sized>(&mut self, value: &Q) -> u32
    where
        T: Borrow<Q>,
    {
        self.find(value).unwrap_or_else(|| {
            self.numbers
                .insert(value.to_owned(), self.values.len() as u32);
            self.values.push(value.to_owned());
            self.values.len() as u32 - 1
        })
    }

    pub fn find<Q: Eq + Hash + ?Sized>(&self, value: &Q) -> Option<u32>
    where
        T: Borrow<Q>,
    {
        self.numbers.get(value).copied()
    }

    /// Renumbers the values in sorted order. Returns a table from old numbers to new ones.
    pub fn sort(&mut self) -> Vec<u32>
    where
        T: Ord,
    {
        self.values.sort_unstable();
        let mut renumbered = vec![0; self.values.len()];
        for (new, value) in (0..).zip(&self.values) {
            if let Some(number) = self.numbers.get_mut(value) {
                renumbered[std::mem::replace(number, new) as usize] = new;
            }
        }
        renumbered
    }
}
