//! The counts of words, lemmas and stems.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::edit_rules;
use super::observation::{Observation, Observer, RARE_WORD};
use super::tag_map::TagMapLearner;
use crate::base::Result;
use crate::base::orthography::{Shape, TokenKind};
use crate::base::tag::{EMPTY, Tag, TagId};
use crate::dictionary::Dictionary;
use crate::lexicon::{
    Attestation, CorpusCounts, CorpusSummary, Edits, TagSet, orthography_of, word_key,
};
use crate::store::{Index, Json, Key, Keyed, Strings};
use crate::train::stop::StopFlag;
use crate::train::text::TrainingText;

type Attestations = FxHashMap<Key, Vec<Attestation>>;

/// The observations of a text, from which the counts without any one fold are quickly made.
pub(in crate::train) struct Census<'a> {
    dictionary: Option<&'a Dictionary>,
    observations: Vec<Observation>,
    summary: CorpusSummary,
    spellings: Strings,
    rules: Strings,
    tag_map: TagMapLearner,
}

impl<'a> Census<'a> {
    /// Adds to the text's tags those that the dictionary composes.
    pub fn take(
        text: &mut TrainingText,
        dictionary: Option<&'a Dictionary>,
        tag_counts: &[u32],
        stop: &StopFlag,
    ) -> Result<Self> {
        let mut observer = Observer::new(text, dictionary);
        let observations = observer.observe_all(text, stop)?;
        let mut summary = CorpusSummary {
            stand_ins: stand_ins(&observations),
            ..observer.summary
        };
        let uses_ud_tags = text.tags.iter().any(|tag| tag.upos == "PUNCT");
        if uses_ud_tags && summary.stand_in(TokenKind::Emoji).is_none() {
            summary.emoji = Some(text.tags.number(&Tag::new("SYM", EMPTY, EMPTY)));
        }
        let tag_map = match dictionary {
            Some(dictionary) => {
                TagMapLearner::new(dictionary, &observations, &mut text.tags, tag_counts)
            }
            None => TagMapLearner::default(),
        };
        Ok(Self {
            dictionary,
            observations,
            summary,
            spellings: observer.spellings.iter().collect(),
            rules: observer.rules.iter().collect(),
            tag_map,
        })
    }

    /// The tags of rare words: those that a new word may have.
    pub fn open_tags(&self) -> Vec<TagId> {
        let is_rare = |word: &&[Observation]| {
            word.iter().map(|seen| seen.count(None)).sum::<u32>() <= RARE_WORD
        };
        let words = self.observations.chunk_by(|a, b| a.lower == b.lower);
        let mut tags: Vec<_> = words
            .filter(is_rare)
            .flatten()
            .map(|seen| seen.tag)
            .collect();
        if tags.is_empty() {
            tags.extend(self.observations.iter().map(|seen| seen.tag));
        }
        tags.sort_unstable();
        tags.dedup();
        tags
    }

    pub fn compile(&self, tags: &TagSet, without: Option<usize>) -> CorpusCounts {
        let counted = self
            .observations
            .iter()
            .map(|seen| (seen, seen.count(without)));
        let counted: Vec<_> = counted.filter(|&(_, count)| count > 0).collect();
        let mut tag_counts = vec![0; tags.len()];
        for (seen, count) in &counted {
            tag_counts[seen.tag.index()] += count;
        }
        let (words, singletons) = self.count_words(&counted);
        let (lemmas, stems) = count_lemmas_and_stems(&counted, tags);
        let observed = || counted.iter().map(|&(seen, _)| seen);
        CorpusCounts {
            summary: Json(CorpusSummary {
                words: tag_counts.iter().copied().map(u64::from).sum(),
                singletons,
                ..self.summary.clone()
            }),
            words,
            lemmas,
            spellings: self.spellings.clone(),
            stems,
            tag_map: self
                .tag_map
                .estimate(|at| self.observations[at].count(without) > 0, &tag_counts),
            tag_counts: tag_counts.into(),
            edits: Edits {
                rules: self.rules.clone(),
                by_suffix: edit_rules::by_suffix(observed(), tags, orthography_of(self.dictionary)),
                disputed: edit_rules::disputed(observed(), tags, self.dictionary),
            },
        }
    }

    /// Also returns how many words occur once.
    fn count_words(&self, counted: &[(&Observation, u32)]) -> (Keyed<Attestation>, u64) {
        let orthography = orthography_of(self.dictionary);
        let mut words = Attestations::default();
        for &(seen, count) in counted {
            let attestation = Attestation {
                tag: seen.tag,
                lemma: seen.word_spelling,
                count,
            };
            words
                .entry(word_key(&seen.lower))
                .or_default()
                .push(attestation);
            if orthography.has_marks(&seen.lower) {
                let unmarked = word_key(&orthography.without_marks(&seen.lower));
                words.entry(unmarked).or_default().push(attestation);
            }
        }
        for row in words.values_mut() {
            merge(row, |a, b| (a.tag, a.lemma) == (b.tag, b.lemma));
        }
        let is_singleton =
            |row: &Vec<Attestation>| matches!(row[..], [Attestation { count: 1, .. }]);
        let singletons = words.values().filter(|row| is_singleton(row)).count();
        // One reading by a model says nothing that the dictionary does not.
        for &(seen, count) in counted {
            let key = word_key(&seen.lower);
            let is_redundant =
                !seen.is_gold() && seen.word_spelling == Attestation::BARE && count == 1;
            if is_redundant && words.get(&key).is_some_and(is_singleton) {
                words.remove(&key);
            }
        }
        (words.into_iter().collect(), singletons as u64)
    }
}

/// Stems are counted only of words that the dictionary lacks.
fn count_lemmas_and_stems(
    counted: &[(&Observation, u32)],
    tags: &TagSet,
) -> (Keyed<Attestation>, Index) {
    let (mut lemmas, mut stems) = (Attestations::default(), Attestations::default());
    for &(seen, count) in counted {
        let Some((_, stem)) = seen.edit else { continue };
        let attestation = Attestation {
            tag: seen.tag,
            lemma: seen.lemma_spelling,
            count,
        };
        lemmas.entry(seen.bare_key).or_default().push(attestation);
        if seen.dictionary_tags.is_empty() {
            stems.entry(stem).or_default().push(attestation);
        }
    }
    let same_upos = |a: &Attestation, b: &Attestation| tags.upos_key(a.tag) == tags.upos_key(b.tag);
    for row in lemmas.values_mut() {
        merge(row, |a, b| a.lemma == b.lemma && same_upos(a, b));
    }
    let stems = stems.into_iter().map(|(key, mut row)| {
        merge(&mut row, same_upos);
        (key, row[0].tag.0)
    });
    (lemmas.into_iter().collect(), stems.collect())
}

/// Adds up the counts of items that are the `same`, under the tag of the commonest, and puts the
/// commonest first.
fn merge(row: &mut Vec<Attestation>, same: impl Fn(&Attestation, &Attestation) -> bool) {
    row.sort_by_key(|seen| Reverse(seen.count));
    let mut merged: Vec<Attestation> = Vec::new();
    for seen in row.drain(..) {
        match merged.iter_mut().find(|other| same(other, &seen)) {
            Some(other) => other.count += seen.count,
            None => merged.push(seen),
        }
    }
    merged.sort_by_key(|seen| Reverse(seen.count));
    *row = merged;
}

/// The commonest mark of each kind.
fn stand_ins(observations: &[Observation]) -> Vec<(u8, String)> {
    let mut commonest = BTreeMap::<u8, (u32, &str)>::new();
    for seen in observations {
        let kind = Shape::of(&seen.lower).kind;
        if ![TokenKind::Word, TokenKind::Number, TokenKind::Symbol].contains(&kind) {
            let best = commonest.entry(kind as u8).or_default();
            *best = (*best).max((seen.count(None), &seen.lower));
        }
    }
    commonest
        .into_iter()
        .map(|(kind, (_, mark))| (kind, mark.into()))
        .collect()
}
