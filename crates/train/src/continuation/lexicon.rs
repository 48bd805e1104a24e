//! Builds the new lexicon, from the whole batch or from all but one fold.

use std::collections::BTreeMap;
use std::sync::Arc;

use flexia_core::base::tag::TagId;
use flexia_core::lexicon::{
    CorpusCounts, CorpusSummary, CountModel, Lexicon, TagCount, TagSet, WordType,
};
use flexia_core::model::{LexicalEstimator, Model};
use flexia_core::store::{Json, Key, Strings};

use super::edit_rules::EditUpdater;
use super::lemma_changes::LemmaChanges;
use super::sightings::{Sighting, types};
use super::tag_conversion::{TagConversion, divide};
use super::tag_map::TagMapUpdater;
use super::word_counts::WordCounter;
use crate::counts::Fold;

/// Words seen at most this often are a model of unknown words.
pub(super) const MAX_RARE_WORD_COUNT: u32 = 10;
/// How many times a word of the batch is counted if the parent learned from silver, whose counts
/// are less reliable.
const WEIGHT_AGAINST_SILVER: u32 = 3;

pub(super) struct LexiconUpdater<'a> {
    parent: &'a Model,
    conversion: &'a TagConversion,
    tags: &'a Arc<TagSet>,
    sightings: &'a [Sighting<'a>],
    weight: u32,
    words: WordCounter<'a>,
    spellings: Strings,
    tag_map: TagMapUpdater<'a>,
    edits: EditUpdater<'a>,
}

impl<'a> LexiconUpdater<'a> {
    pub fn new(
        parent: &'a Model,
        (conversion, tags): (&'a TagConversion, &'a Arc<TagSet>),
        lemma_changes: &'a LemmaChanges,
        sightings: &'a [Sighting],
    ) -> Self {
        let sources = &parent.parts().card.sources;
        let has_silver = sources.iter().any(|file| file.role == "silver");
        let weight = if has_silver { WEIGHT_AGAINST_SILVER } else { 1 };
        let lexicon = parent.lexicon();
        let words = WordCounter::new(
            lexicon,
            (conversion, tags),
            lemma_changes,
            sightings,
            weight,
        );
        Self {
            parent,
            conversion,
            tags,
            sightings,
            weight,
            spellings: words.spellings(),
            words,
            tag_map: TagMapUpdater::new(lexicon, conversion, tags),
            edits: EditUpdater::new(lexicon, tags, lemma_changes, sightings),
        }
    }

    /// `alpha` is the smoothing constant, if p(t|w) comes from counts.
    pub fn without(&self, excluded_fold: Option<usize>, alpha: Option<f32>) -> Fold {
        let (parent, old) = (self.parent.lexicon(), &self.parent.lexicon().corpus);
        let counted = self
            .sightings
            .iter()
            .map(|seen| (seen, seen.count(excluded_fold)));
        let counted: Vec<_> = counted.filter(|own| own.1 > 0).collect();
        let added = counted
            .iter()
            .map(|(seen, count)| (seen.tag, count * self.weight));
        let inherited = parent.tags.iter().map(|(tag, _)| (tag, old.tag_count(tag)));
        let mut tag_counts = vec![0_u32; self.tags.len()];
        for (tag, count) in self.sum(inherited, added) {
            tag_counts[tag.index()] = count;
        }
        let tag_map = self.tag_map.estimate(types(self.sightings, excluded_fold));
        let emoji = old.summary.emoji.map(TagId);
        let corpus = CorpusCounts {
            summary: Json(CorpusSummary {
                words: tag_counts.iter().copied().map(u64::from).sum(),
                emoji: emoji.map(|tag| self.conversion.likeliest(tag).0),
                ..old.summary.0.clone()
            }),
            words: self.words.words(&counted),
            lemmas: self.words.lemmas(&counted),
            stems: self.words.stems(&counted),
            spellings: self.spellings.clone(),
            tag_counts: tag_counts.into(),
            edits: self
                .edits
                .edits(types(self.sightings, excluded_fold), &tag_map),
            tag_map,
            ..old.clone()
        };
        let (text, dictionary) = (parent.text.clone(), parent.dictionary.clone());
        let lexicon = Lexicon::new(self.tags.clone(), corpus, text, dictionary);
        Fold {
            counts: alpha.map(|alpha| self.count_model(alpha, &lexicon, &counted)),
            lexicon,
        }
    }

    /// Converts counts of the parent's tags, and adds counts of new tags.
    fn sum(
        &self,
        inherited: impl Iterator<Item = (TagId, u32)>,
        added: impl IntoIterator<Item = (TagId, u32)>,
    ) -> BTreeMap<TagId, u32> {
        let converted =
            inherited.flat_map(|(tag, count)| divide(count, self.conversion.targets(tag)));
        let mut sums = BTreeMap::<TagId, u32>::new();
        for (tag, count) in converted.chain(added) {
            let sum = sums.entry(tag).or_default();
            *sum = sum.saturating_add(count);
        }
        sums
    }

    /// A parent with a learned lexical model has no counts of suffixes, so all of the batch's words
    /// stand for unknown words then.
    fn count_model(
        &self,
        alpha: f32,
        lexicon: &Lexicon,
        counted: &[(&Sighting, u32)],
    ) -> CountModel {
        let (suffixes, max_count) = match &self.parent.parts().lexical {
            LexicalEstimator::Counts(counts) => (counts.suffixes.clone(), MAX_RARE_WORD_COUNT),
            LexicalEstimator::Learned(_) => (std::iter::empty().collect(), u32::MAX),
        };
        let mut added = BTreeMap::<Key, Vec<_>>::new();
        let mut word = WordType::default();
        for &(seen, count) in counted {
            lexicon.look_up(seen.form, seen.place, &mut word);
            for key in CountModel::suffix_keys(&word).filter(|_| word.count <= max_count) {
                let count = count.min(MAX_RARE_WORD_COUNT) * self.weight;
                added.entry(key).or_default().push((seen.tag, count));
            }
        }
        let row = |inherited: &[TagCount], added: Vec<_>| {
            let sums = self.sum(inherited.iter().map(|own| (own.tag, own.count)), added);
            Vec::from_iter(sums.into_iter().map(|(tag, count)| TagCount { tag, count }))
        };
        let rows = added
            .into_iter()
            .map(|(key, added)| (key, row(suffixes.get(key), added)));
        CountModel {
            alpha: Json(alpha),
            suffixes: suffixes.updated(|inherited| row(inherited, Vec::new()), rows),
        }
    }
}
