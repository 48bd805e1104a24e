//! Ratios and named lists of scores, and their JSON form.

use std::fmt::{self, Display};

use serde::{Serialize, Serializer};

/// A count out of a total. It is serialized and displayed as a percentage, or as `null` and `-` if
/// the total is zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Share {
    pub part: u64,
    pub whole: u64,
}

impl Share {
    pub fn count(&mut self, hit: bool) {
        self.part += u64::from(hit);
        self.whole += 1;
    }

    pub fn percent(self) -> Option<f64> {
        // Uses the same order of operations as the official scorer, so that rounding is identical.
        (self.whole > 0).then(|| 100.0 * (self.part as f64 / self.whole as f64))
    }
}

impl std::ops::AddAssign for Share {
    fn add_assign(&mut self, other: Self) {
        self.part += other.part;
        self.whole += other.whole;
    }
}

impl std::iter::Sum for Share {
    fn sum<I: Iterator<Item = Self>>(shares: I) -> Self {
        let mut sum = Self::default();
        shares.for_each(|share| sum += share);
        sum
    }
}

impl FromIterator<bool> for Share {
    fn from_iter<I: IntoIterator<Item = bool>>(hits: I) -> Self {
        let mut share = Self::default();
        hits.into_iter().for_each(|hit| share.count(hit));
        share
    }
}

impl Serialize for Share {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        self.percent().serialize(out)
    }
}

impl Display for Share {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.percent() {
            Some(percent) => write!(out, "{percent:.2}"),
            None => out.write_str("-"),
        }
    }
}

/// A list of named values, serialized as a map that keeps their order.
#[derive(Clone, Debug)]
pub(super) struct Named<T>(pub Vec<(&'static str, T)>);

impl<T> Named<T> {
    pub fn map<U>(&self, convert: impl Fn(&T) -> U) -> Named<U> {
        let entries = self.0.iter().map(|(name, value)| (*name, convert(value)));
        Named(entries.collect())
    }
}

impl<T: Serialize> Serialize for Named<T> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}
