//! Converts the parent's counts of words, lemmas and stems, and adds those of the batch.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use flexia_core::base::numbering::Numbering;
use flexia_core::base::tag::TagId;
use flexia_core::lexicon::{Attestation, Edit, Lexicon, TagSet, word_key};
use flexia_core::store::{Index, Key, Keyed, Strings};
use rustc_hash::FxHashMap;

use super::lemma_changes::LemmaChanges;
use super::sightings::Sighting;
use super::tag_changes::{Distribution, TagChange, revised};
use super::tag_conversion::{TagConversion, divide};
use crate::counts::signature;

/// One occurrence can replace the lemma of a word, unless the parent counted it more often than
/// this. Then a single occurrence is too likely to be a mistake.
const MAX_COUNT_OF_RARE_WORD: u32 = 30;
/// The number of occurrences that can replace one lexeme of a homograph by another.
const MIN_OCCURRENCES_FOR_HOMOGRAPH: u32 = 4;

/// A sighting with its count outside the excluded fold.
type Counted<'a> = (&'a Sighting<'a>, u32);

pub(super) struct WordCounter<'a> {
    parent: &'a Lexicon,
    conversion: &'a TagConversion,
    lemma_changes: &'a LemmaChanges<'a>,
    tags: &'a TagSet,
    /// How many times a word of the batch is counted.
    weight: u32,
    spellings: Numbering<String>,
    /// For each spelling of the parent, its number in `spellings`.
    respelled: Vec<u32>,
    /// For each tag of the parent, the number of its signature.
    signatures: Vec<u32>,
    /// The first new tag with each UPOS and FEATS.
    ids: FxHashMap<(&'a str, &'a str), TagId>,
}

impl<'a> WordCounter<'a> {
    pub fn new(
        parent: &'a Lexicon,
        (conversion, tags): (&'a TagConversion, &'a TagSet),
        lemma_changes: &'a LemmaChanges,
        sightings: &[Sighting],
        weight: u32,
    ) -> Self {
        let (old, mut spellings) = (&parent.corpus.spellings, Numbering::<String>::default());
        spellings.number("");
        let respell = |row| spellings.number(&lemma_changes.respell(old.get(row)));
        let respelled = (0..old.len()).map(respell).collect();
        for seen in sightings {
            if !is_implied(parent, seen) {
                spellings.number(seen.lemma);
            }
        }
        let (mut names, mut ids) = (Numbering::<String>::default(), FxHashMap::default());
        let signatures = parent.tags.iter();
        let signatures = signatures.map(|(_, tag)| names.number(&signature(&tag.upos, &tag.feats)));
        for (id, tag) in tags.iter() {
            ids.entry((&*tag.upos, &*tag.feats)).or_insert(id);
        }
        Self {
            parent,
            conversion,
            lemma_changes,
            tags,
            weight,
            spellings,
            respelled,
            signatures: signatures.collect(),
            ids,
        }
    }

    pub fn spellings(&self) -> Strings {
        self.spellings.iter().collect()
    }

    pub fn words(&self, counted: &[Counted]) -> Keyed<Attestation> {
        let orthography = self.parent.orthography();
        let mut by_word = BTreeMap::<Key, Vec<Counted>>::new();
        for &(seen, count) in counted {
            let unmarked = orthography.has_marks(&seen.lower);
            let unmarked = unmarked.then(|| word_key(&orthography.without_marks(&seen.lower)));
            for key in unmarked.into_iter().chain([word_key(&seen.lower)]) {
                by_word.entry(key).or_default().push((seen, count));
            }
        }
        let words = &self.parent.corpus.words;
        let rows = by_word
            .iter()
            .map(|(&key, own)| (key, self.word_row(words.get(key), own)));
        words.updated(|row| self.word_row(row, &[]), rows)
    }

    fn word_row(&self, inherited: &[Attestation], counted: &[Counted]) -> Vec<Attestation> {
        let mut row = Vec::new();
        for old in inherited {
            let own_targets = self.targets_of_word(old.tag, counted);
            let targets = own_targets
                .as_ref()
                .unwrap_or(self.conversion.targets(old.tag));
            for (tag, count) in divide(old.count, targets) {
                let lemma = if self.lemma_changes.is_relearned(tag) {
                    Attestation::NO_LEMMA
                } else {
                    let replaced = self.replaced_lemma(old, tag, counted);
                    replaced.unwrap_or(self.respelled(old.lemma))
                };
                row.push(Attestation { tag, lemma, count });
            }
        }
        row.extend(counted.iter().map(|&(seen, count)| Attestation {
            tag: seen.tag,
            lemma: self.word_spelling(seen),
            count: count * self.weight,
        }));
        merged(row, |a, b| (a.tag, a.lemma) == (b.tag, b.lemma))
    }

    /// What a tag of the parent becomes in one word, if the batch has that word with a similar
    /// source, and either its tag is unexpected or several were expected.
    fn targets_of_word(&self, source: TagId, counted: &[Counted]) -> Option<Distribution<TagId>> {
        let signature = |tag: TagId| self.signatures.get(tag.index());
        let similar = counted
            .iter()
            .filter(|(seen, _)| seen.is_complete && signature(seen.source) == signature(source));
        let is_expected = |seen: &Sighting| self.conversion.likeliest(seen.source) == seen.tag;
        let prior = self.conversion.targets(source);
        similar
            .clone()
            .find(|(seen, _)| prior.len() > 1 || !is_expected(seen))?;
        let observed = similar.filter_map(|&(seen, count)| {
            let tag = if seen.source == source {
                seen.tag
            } else if is_expected(seen) {
                self.conversion.likeliest(source)
            } else {
                let change =
                    TagChange::between(&self.parent.tags[seen.source], &self.tags[seen.tag]);
                let tag = change.apply(&self.parent.tags[source].feats);
                let usual = self.conversion.likeliest(source);
                match self.tags[usual].is_alike(&tag) {
                    true => usual,
                    false => *self.ids.get(&(&*tag.upos, &*tag.feats))?,
                }
            };
            Some((tag, count as f32))
        });
        Some(revised(
            prior.clone(),
            observed.collect(),
            counted[0].0.min_corrections as f32,
        ))
    }

    /// The spelling that replaces the lemma of an attestation whose tag has become `tag`, if most
    /// occurrences for which the parent gives that lemma have one other.
    fn replaced_lemma(&self, old: &Attestation, tag: TagId, counted: &[Counted]) -> Option<u32> {
        let relevant = counted.iter().filter(|(seen, _)| {
            let old_lemma = match old.lemma {
                Attestation::BARE => seen.unique_lemma.as_deref(),
                row => Some(self.parent.corpus.spellings.get(row as usize)),
            };
            !seen.lemma.is_empty()
                && old_lemma == Some(&seen.parent_lemma)
                && self.tags.upos_key(seen.tag) == self.tags.upos_key(tag)
        });
        let total: u32 = relevant.clone().map(|own| own.1).sum();
        let mut corrections = relevant
            .clone()
            .filter(|own| own.0.lemma != own.0.parent_lemma);
        corrections.find_map(|(seen, _)| {
            let agreeing = relevant.clone().filter(|own| own.0.lemma == seen.lemma);
            let count: u32 = agreeing.map(|own| own.1).sum();
            let is_homograph = seen.is_listed
                && seen.unique_lemma.is_none()
                && seen.bare != self.parent.bare_lemma(&seen.parent_lemma);
            let is_replaced = match is_homograph {
                true => count >= MIN_OCCURRENCES_FOR_HOMOGRAPH && count == total,
                false => 2 * count > total && (count > 1 || old.count <= MAX_COUNT_OF_RARE_WORD),
            };
            is_replaced.then(|| self.word_spelling(seen))
        })
    }

    fn respelled(&self, lemma: u32) -> u32 {
        self.respelled.get(lemma as usize).copied().unwrap_or(lemma)
    }

    fn word_spelling(&self, seen: &Sighting) -> u32 {
        let row = self.spellings.find(seen.lemma);
        row.filter(|_| !is_implied(self.parent, seen))
            .unwrap_or(Attestation::BARE)
    }

    pub fn lemmas(&self, counted: &[Counted]) -> Keyed<Attestation> {
        let mut by_lemma = BTreeMap::<Key, Vec<Attestation>>::new();
        for &(seen, count) in counted.iter().filter(|own| has_stem(own.0)) {
            let row = self
                .spellings
                .find(seen.lemma)
                .filter(|_| seen.lemma != seen.bare);
            by_lemma
                .entry(word_key(&seen.bare))
                .or_default()
                .push(Attestation {
                    tag: seen.tag,
                    lemma: row.unwrap_or(Attestation::BARE),
                    count: count * self.weight,
                });
        }
        let row = |inherited: &[Attestation], added: Vec<Attestation>| {
            let converted = inherited.iter().map(|old| Attestation {
                tag: self.conversion.likeliest(old.tag),
                lemma: self.respelled(old.lemma),
                count: old.count,
            });
            merged(converted.chain(added).collect(), |a, b| {
                a.lemma == b.lemma && self.tags.upos_key(a.tag) == self.tags.upos_key(b.tag)
            })
        };
        let lemmas = &self.parent.corpus.lemmas;
        let rows = by_lemma
            .into_iter()
            .map(|(key, added)| (key, row(lemmas.get(key), added)));
        lemmas.updated(|inherited| row(inherited, Vec::new()), rows)
    }

    /// A stem that the parent has keeps its tag.
    pub fn stems(&self, counted: &[Counted]) -> Index {
        let stems = &self.parent.corpus.stems;
        let mut added = BTreeMap::<Key, (u32, TagId)>::new();
        for &(seen, count) in counted {
            if has_stem(seen) && seen.dictionary_tags.is_empty() {
                let form = self.parent.orthography().without_marks(&seen.lower);
                let suffix = Edit::between(&form, &seen.bare).suffix;
                let commonest = added
                    .entry(word_key(&form[..form.len() - suffix.len()]))
                    .or_default();
                *commonest = (*commonest).max((count, seen.tag));
            }
        }
        added.retain(|&key, _| stems.get(key).is_none());
        let added = added.into_iter().map(|(key, (_, tag))| (key, tag.0));
        stems.updated(|tag| self.conversion.likeliest(TagId(tag)).0, added)
    }
}

fn has_stem(seen: &Sighting) -> bool {
    seen.has_letters && !seen.lemma.is_empty()
}

/// Whether the table of words can do without the text of the lemma; see [`Attestation::BARE`].
fn is_implied(parent: &Lexicon, seen: &Sighting) -> bool {
    seen.lemma == seen.bare
        && seen.unique_lemma.as_deref() == Some(seen.lemma)
        && !parent.orthography().has_marks(&seen.lower)
}

/// Sums the attestations that are `alike` into the most frequent of them, and sorts by count.
fn merged(
    mut row: Vec<Attestation>,
    alike: impl Fn(&Attestation, &Attestation) -> bool,
) -> Vec<Attestation> {
    row.sort_by_key(|own| Reverse(own.count));
    for at in (1..row.len()).rev() {
        if let Some(first) = (0..at).find(|&first| alike(&row[first], &row[at])) {
            row[first].count = row[first].count.saturating_add(row[at].count);
            row.remove(at);
        }
    }
    row.sort_by_key(|own| Reverse(own.count));
    row
}
