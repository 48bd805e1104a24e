//! The counts of words, lemmas and stems, with count pruning of what the gold lacks.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use flexia_core::base::orthography::Orthography;
use flexia_core::lexicon::{Attestation, TagSet, word_key};
use flexia_core::store::{Index, Key, Keyed, Strings, stored_size};
use rustc_hash::FxHashMap;

use super::observation::Observation;

/// What an entry that gold lacks must be worth in any case: one reading by a model says nothing
/// that the dictionary does not.
pub(super) const MIN_WORTH: u32 = 2;
// What one occurrence is worth. The ratios decide what goes first when a model must be small.
/// Of a word whose lemma the dictionary implies.
const IMPLIED_WORTH: u32 = 1;
/// Of any other word, and of a stem, which the dictionary lacks.
const OTHER_WORTH: u32 = 3;
const LEMMA_WORTH: u32 = 2;

pub(super) struct WordTables {
    pub words: Keyed<Attestation>,
    pub lemmas: Keyed<Attestation>,
    pub stems: Index,
    pub spellings: Strings,
    /// How many words occur once, before pruning.
    pub singletons: u64,
}

/// The attestations of one key.
#[derive(Default)]
struct Attestations {
    list: Vec<Attestation>,
    worth: u32,
}

#[derive(Default)]
struct AttestationTable(FxHashMap<Key, Attestations>);

impl AttestationTable {
    fn add(&mut self, key: Key, seen: &Observation, attestation: Attestation, worth: u32) {
        let entry = self.0.entry(key).or_default();
        // Most keys have one attestation, and a vector would start with room for four.
        entry.list.reserve_exact(usize::from(entry.list.is_empty()));
        entry.list.push(attestation);
        let worth = if seen.is_gold() {
            u32::MAX
        } else {
            worth.saturating_mul(attestation.count)
        };
        entry.worth = entry.worth.saturating_add(worth);
    }

    /// The rows that are worth enough, each with the attestations that are the `same` merged.
    fn finish(
        self,
        least_worth: u32,
        same: impl Fn(&Attestation, &Attestation) -> bool,
    ) -> Vec<(Key, Vec<Attestation>)> {
        let kept = self
            .0
            .into_iter()
            .filter(|(_, entry)| entry.worth >= least_worth);
        kept.map(|(key, entry)| (key, merge(entry.list, &same)))
            .collect()
    }
}

impl WordTables {
    /// `spellings` are those of all observations. Stems are counted only of words that the
    /// dictionary lacks.
    pub fn count(
        counted: &[(&Observation, u32)],
        tags: &TagSet,
        orthography: &Orthography,
        spellings: &Strings,
        least_worth: u32,
    ) -> Self {
        let [mut words, mut lemmas, mut stems] = <[AttestationTable; 3]>::default();
        for &(seen, count) in counted {
            let of_word = Attestation {
                tag: seen.tag,
                lemma: seen.word_spelling,
                count,
            };
            let worth = if seen.word_spelling == Attestation::BARE {
                IMPLIED_WORTH
            } else {
                OTHER_WORTH
            };
            words.add(word_key(&seen.lower), seen, of_word, worth);
            if orthography.has_marks(&seen.lower) {
                words.add(
                    word_key(&orthography.without_marks(&seen.lower)),
                    seen,
                    of_word,
                    worth,
                );
            }
            if let Some(stem) = seen.stem {
                let of_lemma = Attestation {
                    lemma: seen.lemma_spelling,
                    ..of_word
                };
                lemmas.add(seen.bare_key, seen, of_lemma, LEMMA_WORTH);
                if seen.dictionary_tags.is_empty() {
                    stems.add(stem, seen, of_lemma, OTHER_WORTH);
                }
            }
        }
        let is_singleton =
            |entry: &&Attestations| matches!(entry.list[..], [Attestation { count: 1, .. }]);
        let singletons = words.0.values().filter(is_singleton).count() as u64;
        let same_upos =
            |a: &Attestation, b: &Attestation| tags.upos_key(a.tag) == tags.upos_key(b.tag);
        let mut words = words.finish(least_worth, |a, b| (a.tag, a.lemma) == (b.tag, b.lemma));
        let mut lemmas = lemmas.finish(least_worth, |a, b| a.lemma == b.lemma && same_upos(a, b));
        let stems = stems.finish(least_worth, same_upos);
        let attestations = words.iter_mut().chain(&mut lemmas).flat_map(|(_, row)| row);
        Self {
            spellings: keep_used_spellings(attestations.collect(), spellings),
            words: words.into_iter().collect(),
            lemmas: lemmas.into_iter().collect(),
            stems: stems
                .into_iter()
                .map(|(key, row)| (key, row[0].tag.0))
                .collect(),
            singletons,
        }
    }

    /// In a model's file.
    pub fn size(&self) -> usize {
        stored_size(&self.words)
            + stored_size(&self.lemmas)
            + stored_size(&self.stems)
            + stored_size(&self.spellings)
    }
}

/// The spellings that the attestations name, in their order. The attestations are renumbered.
fn keep_used_spellings(mut attestations: Vec<&mut Attestation>, spellings: &Strings) -> Strings {
    attestations.retain(|seen| seen.lemma != Attestation::BARE);
    let used = attestations
        .iter()
        .map(|seen| seen.lemma)
        .chain([Attestation::NO_LEMMA]);
    let mut numbers: BTreeMap<u32, u32> = used.map(|old| (old, 0)).collect();
    for (new, number) in (0..).zip(numbers.values_mut()) {
        *number = new;
    }
    for seen in attestations {
        seen.lemma = numbers[&seen.lemma];
    }
    numbers
        .keys()
        .map(|&old| spellings.get(old as usize))
        .collect()
}

/// Adds up the counts of items that are the `same`, under the tag of the commonest, and puts the
/// commonest first.
fn merge(
    mut row: Vec<Attestation>,
    same: impl Fn(&Attestation, &Attestation) -> bool,
) -> Vec<Attestation> {
    if row.len() == 1 {
        return row;
    }
    row.sort_by_key(|seen| Reverse(seen.count));
    let mut merged: Vec<Attestation> = Vec::new();
    for seen in row {
        match merged.iter_mut().find(|other| same(other, &seen)) {
            Some(other) => other.count += seen.count,
            None => merged.push(seen),
        }
    }
    merged.sort_by_key(|seen| Reverse(seen.count));
    merged
}
