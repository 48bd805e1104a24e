//! Adds the batch's edit rules to the parent's.
//!
//! The parent stores the shares of the rules for a suffix, but not the number of words behind them.
//! That number is estimated from the size of the parent's corpus and the length of the suffix.

use std::collections::BTreeMap;

use flexia_core::base::numbering::Numbering;
use flexia_core::lexicon::{Edit, Edits, Lexicon, MappedTag, RuleShare, TagSet};
use flexia_core::store::{Key, Rows};
use rustc_hash::FxHashMap;

use super::lemma_changes::LemmaChanges;
use super::sightings::Sighting;

const MAX_RULES: usize = 4;
/// The parent is assumed to have had one word of a class for this many words of its corpus, up to
/// a limit. Each letter of a suffix divides their number by `NARROWING`.
const CORPUS_WORDS_PER_TYPE: f32 = 500.0;
const MAX_TYPES: f32 = 200.0;
const NARROWING: f32 = 4.0;

/// The rules for one suffix within a class of words.
struct SuffixEvidence<'a> {
    shorter: Option<Key>,
    /// The parent's rules for the longest part of the suffix that has any, and their weight.
    inherited: &'a [RuleShare],
    inherited_words: f32,
    counts: BTreeMap<u32, f32>,
}

impl SuffixEvidence<'_> {
    fn shares(&self) -> Vec<RuleShare> {
        let mut counts = self.counts.clone();
        let total = counts.values().sum::<f32>() + self.inherited_words.max(1.0);
        for old in self.inherited {
            *counts.entry(old.rule).or_default() += self.inherited_words * old.share;
        }
        let shares = counts
            .into_iter()
            .filter(|own| own.1 > 0.0)
            .map(|(rule, count)| RuleShare {
                rule,
                share: count / total,
            });
        let mut shares = Vec::from_iter(shares);
        shares.sort_by(|a, b| b.share.total_cmp(&a.share));
        shares.truncate(MAX_RULES);
        shares
    }
}

pub(super) struct EditUpdater<'a> {
    parent: &'a Lexicon,
    tags: &'a TagSet,
    lemma_changes: &'a LemmaChanges<'a>,
    rules: Numbering<String>,
}

impl<'a> EditUpdater<'a> {
    pub fn new(
        parent: &'a Lexicon,
        tags: &'a TagSet,
        lemma_changes: &'a LemmaChanges,
        sightings: &[Sighting],
    ) -> Self {
        let (old, mut rules) = (&parent.corpus.edits.rules, Numbering::<String>::default());
        for rule in 0..old.len() {
            rules.number(old.get(rule));
        }
        for rule in sightings.iter().filter_map(|seen| rule_of(parent, seen)) {
            rules.number(&rule);
        }
        Self {
            parent,
            tags,
            lemma_changes,
            rules,
        }
    }

    pub fn edits<'b>(
        &self,
        types: impl Iterator<Item = &'b Sighting<'b>>,
        tag_map: &Rows<MappedTag>,
    ) -> Edits {
        let old = &self.parent.corpus.edits;
        let suffixes = self.count(types);
        let shares = suffixes.iter().map(|(&key, suffix)| (key, suffix.shares()));
        let shares = FxHashMap::from_iter(shares);
        // As in the parent, a suffix is stored only if it is an exception to the shorter one.
        let stored = shares.iter().filter(|&(key, own)| {
            let shorter = suffixes[key].shorter;
            !old.by_suffix.get(*key).is_empty()
                || shorter.is_none_or(|shorter| shares[&shorter][0].rule != own[0].rule)
        });
        let stored = stored.map(|(&key, own)| (key, own.clone()));
        let dictionary = self.parent.dictionary.as_ref();
        let mut disputed = Vec::new();
        for dictionary_tag in 0..dictionary.map_or(0, |own| own.tag_count()) {
            let tags = tag_map.get(dictionary_tag).iter().map(|mapped| mapped.tag);
            for tag in tags.filter(|&tag| self.lemma_changes.is_relearned(tag)) {
                // The value 0 leaves the choice between the headword and the rules to the ranker.
                let pair = Edits::pair_key(self.tags.upos_key(tag), dictionary_tag as u32);
                disputed.push((pair, 0));
            }
        }
        Edits {
            rules: self.rules.iter().collect(),
            by_suffix: old.by_suffix.updated(<[_]>::to_vec, stored),
            disputed: old.disputed.updated(|value| value, disputed),
        }
    }

    fn count<'b>(
        &self,
        types: impl Iterator<Item = &'b Sighting<'b>>,
    ) -> FxHashMap<Key, SuffixEvidence<'a>> {
        let corpus = &self.parent.corpus;
        let class_words = (corpus.summary.words as f32 / CORPUS_WORDS_PER_TYPE).min(MAX_TYPES);
        let mut suffixes = FxHashMap::default();
        for seen in types {
            let rule = rule_of(self.parent, seen);
            let Some(rule) = rule.and_then(|rule| self.rules.find(&rule)) else {
                continue;
            };
            let is_relearned = self.lemma_changes.is_relearned(seen.tag);
            for class in [seen.tag.0.into(), self.tags.upos_key(seen.tag)] {
                let (mut shorter, mut inherited, mut words) = (None, &[][..], class_words);
                for key in Edits::keys(class, &seen.lower, self.parent.orthography()) {
                    let own = corpus.edits.by_suffix.get(key);
                    inherited = if own.is_empty() { inherited } else { own };
                    let suffix = suffixes.entry(key).or_insert(SuffixEvidence {
                        shorter,
                        inherited,
                        inherited_words: f32::from(!inherited.is_empty()) * words.max(1.0),
                        counts: BTreeMap::new(),
                    });
                    if is_relearned && class == u64::from(seen.tag.0) {
                        suffix.inherited_words = 0.0;
                    }
                    *suffix.counts.entry(rule).or_default() += 1.0;
                    (shorter, words) = (Some(key), words / NARROWING);
                }
            }
        }
        suffixes
    }
}

fn rule_of(parent: &Lexicon, seen: &Sighting) -> Option<String> {
    (seen.has_letters && !seen.lemma.is_empty()).then(|| {
        let form = parent.orthography().without_marks(&seen.lower);
        Edit::between(&form, &seen.bare).encode()
    })
}
