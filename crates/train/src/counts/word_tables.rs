//! The count tables for words, lemmas and stems. Entries that do not occur in gold are pruned by
//! importance, which is a weighted count.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use flexia_core::base::orthography::Orthography;
use flexia_core::lexicon::{Attestation, TagSet, word_key};
use flexia_core::store::{Index, Key, Keyed, Strings, stored_size};
use rustc_hash::FxHashMap;

use super::observation::Observation;

/// The minimum importance of a non-gold entry, even without a size limit. A single model-labelled
/// occurrence of a dictionary word adds no information.
pub(super) const MIN_IMPORTANCE: u32 = 2;
// The importance of one occurrence. The ratios determine what is pruned first under a size limit.
/// A word whose lemma follows from the dictionary.
const IMPLIED_WORD_IMPORTANCE: u32 = 1;
/// Any other word, or the stem of a word that is not in the dictionary.
const OTHER_IMPORTANCE: u32 = 3;
const LEMMA_IMPORTANCE: u32 = 2;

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
    importance: u32,
}

#[derive(Default)]
struct AttestationTable(FxHashMap<Key, Attestations>);

impl AttestationTable {
    fn add(&mut self, key: Key, seen: &Observation, attestation: Attestation, importance: u32) {
        let entry = self.0.entry(key).or_default();
        // Most keys have one attestation, and a vector would start with room for four.
        entry.list.reserve_exact(usize::from(entry.list.is_empty()));
        entry.list.push(attestation);
        let importance = if seen.is_gold() {
            u32::MAX
        } else {
            importance.saturating_mul(attestation.count)
        };
        entry.importance = entry.importance.saturating_add(importance);
    }

    /// Returns the rows that are important enough. Within a row, attestations for which `same` is
    /// true are merged.
    fn finish(
        self,
        min_importance: u32,
        same: impl Fn(&Attestation, &Attestation) -> bool,
    ) -> Vec<(Key, Vec<Attestation>)> {
        let kept = self
            .0
            .into_iter()
            .filter(|(_, entry)| entry.importance >= min_importance);
        kept.map(|(key, entry)| (key, merge(entry.list, &same)))
            .collect()
    }
}

impl WordTables {
    /// `spellings` holds the lemma spellings of all the observations. Stems are counted only for
    /// words that are not in the dictionary.
    pub fn count(
        counted: &[(&Observation, u32)],
        tags: &TagSet,
        orthography: &Orthography,
        spellings: &Strings,
        min_importance: u32,
    ) -> Self {
        let [mut words, mut lemmas, mut stems] = <[AttestationTable; 3]>::default();
        for &(seen, count) in counted {
            let of_word = Attestation {
                tag: seen.tag,
                lemma: seen.word_spelling,
                count,
            };
            let importance = if seen.word_spelling == Attestation::BARE {
                IMPLIED_WORD_IMPORTANCE
            } else {
                OTHER_IMPORTANCE
            };
            words.add(word_key(&seen.lower), seen, of_word, importance);
            if orthography.has_marks(&seen.lower) {
                words.add(
                    word_key(&orthography.without_marks(&seen.lower)),
                    seen,
                    of_word,
                    importance,
                );
            }
            if let Some(stem) = seen.stem {
                let of_lemma = Attestation {
                    lemma: seen.lemma_spelling,
                    ..of_word
                };
                lemmas.add(seen.bare_key, seen, of_lemma, LEMMA_IMPORTANCE);
                if seen.dictionary_tags.is_empty() {
                    stems.add(stem, seen, of_lemma, OTHER_IMPORTANCE);
                }
            }
        }
        let is_singleton =
            |entry: &&Attestations| matches!(entry.list[..], [Attestation { count: 1, .. }]);
        let singletons = words.0.values().filter(is_singleton).count() as u64;
        let same_upos =
            |a: &Attestation, b: &Attestation| tags.upos_key(a.tag) == tags.upos_key(b.tag);
        let mut words = words.finish(min_importance, |a, b| (a.tag, a.lemma) == (b.tag, b.lemma));
        let mut lemmas =
            lemmas.finish(min_importance, |a, b| a.lemma == b.lemma && same_upos(a, b));
        let stems = stems.finish(min_importance, same_upos);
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

    /// The number of bytes that the tables take in a model file.
    pub fn size(&self) -> usize {
        stored_size(&self.words)
            + stored_size(&self.lemmas)
            + stored_size(&self.stems)
            + stored_size(&self.spellings)
    }
}

/// Returns only the spellings that the attestations refer to, in their original order, and updates
/// the ids in the attestations.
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

/// Merges the attestations for which `same` is true, summing their counts and keeping the most
/// frequent one's tag. The result is sorted by descending count.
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
