//! A word's possible full tags (its readings), before and after a method has chosen its class.

use std::cmp::Reverse;

use flexia_core::base::tag::TagId;
use rustc_hash::FxHashMap;

use super::counts::{Smoothing, WordTagCounts};
use super::emissions::EmissionModel;
use super::tags::GoldSentence;
use super::unknown::UnknownWordModel;

pub(super) struct ClassReadings<'a> {
    /// An emission model over full tags, not classes.
    model: EmissionModel<'a>,
    /// For each class, its full tags in the training data, the commonest first.
    members: FxHashMap<TagId, Vec<TagId>>,
}

impl<'a> ClassReadings<'a> {
    pub fn new(train: &[&GoldSentence<'a>]) -> Self {
        let counts = WordTagCounts::new(train.iter().map(|gold| &gold.full));
        let mut members = FxHashMap::<TagId, Vec<TagId>>::default();
        for gold in train {
            for (&tag, &class) in gold.full.tags.iter().zip(&gold.target.tags) {
                let tags = members.entry(class).or_default();
                if !tags.contains(&tag) {
                    tags.push(tag);
                }
            }
        }
        for tags in members.values_mut() {
            tags.sort_by_key(|&tag| Reverse(counts.tags.get(tag) as u64));
        }
        let model = EmissionModel::new(counts, Smoothing::default(), UnknownWordModel::Suffix);
        Self { model, members }
    }

    /// The tags seen with a word in training, or guesses from its suffix if it is unknown.
    pub fn before(&self, word: &str) -> Vec<TagId> {
        if self.model.counts.get(word).is_none() {
            return self.model.candidates(word);
        }
        let emissions = self.model.emissions(word);
        emissions.iter().map(|emission| emission.tag).collect()
    }

    /// The word's readings that belong to a class. If there are none, returns the class's most
    /// frequent tag, or the class itself if it never occurred in training.
    pub fn after(&self, word: &str, class: TagId) -> Vec<TagId> {
        let Some(members) = self.members.get(&class) else {
            return vec![class];
        };
        let mut tags = self.before(word);
        tags.retain(|tag| members.contains(tag));
        if tags.is_empty() {
            tags.push(members[0]);
        }
        tags
    }
}
