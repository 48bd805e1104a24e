//! The full tags that a word can have, and those that are left once a method has chosen its class.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::lexicon::{Estimate, Lexicon, Vocabulary};
use super::tagset::Labelled;
use super::unknown::Unknown;
use crate::base::tag::TagId;
use crate::eval::Share;

pub(super) struct Readings<'a> {
    lexicon: Lexicon<'a>,
    /// For each class, its full tags in the training data, the commonest first.
    members: FxHashMap<TagId, Vec<TagId>>,
}

impl<'a> Readings<'a> {
    /// Takes the same sentences with full tags and with classes.
    pub fn new(full: &[Labelled<'a>], classes: &[Labelled]) -> Self {
        let lexicon = Lexicon::new(Vocabulary::new(full), Estimate::default(), Unknown::Suffix);
        let mut members = FxHashMap::<TagId, Vec<TagId>>::default();
        for (&tag, &class) in full
            .iter()
            .zip(classes)
            .flat_map(|(full, classes)| full.tags.iter().zip(&classes.tags))
        {
            let tags = members.entry(class).or_default();
            if !tags.contains(&tag) {
                tags.push(tag);
            }
        }
        for tags in members.values_mut() {
            tags.sort_by_key(|&tag| std::cmp::Reverse(lexicon.vocabulary.tags.get(tag) as u64));
        }
        Self { lexicon, members }
    }

    /// The tags that training showed with a word, or else the guesses from its suffix.
    pub fn before(&self, word: &str) -> Vec<TagId> {
        match self.lexicon.vocabulary.get(word) {
            Some(_) => self
                .lexicon
                .candidates(word)
                .iter()
                .map(|candidate| candidate.tag)
                .collect(),
            None => self.lexicon.choices(word),
        }
    }

    /// The word's readings in a class. If it has none there, the class's commonest tag, or else the class itself.
    pub fn after(&self, word: &str, class: TagId) -> Vec<TagId> {
        let Some(members) = self.members.get(&class) else {
            return vec![class];
        };
        let mut tags = self.before(word);
        tags.retain(|tag| members.contains(tag));
        if tags.is_empty() {
            vec![members[0]]
        } else {
            tags
        }
    }
}

/// How ambiguous the words of a text are.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(super) struct Ambiguity {
    #[serde(skip)]
    readings: usize,
    pub per_word: f64,
    /// Words with more than one reading.
    pub ambiguous: Share,
    /// Words whose gold tag is among their readings.
    pub recall: Share,
}

impl Ambiguity {
    pub fn count(&mut self, readings: &[TagId], gold: TagId) {
        self.readings += readings.len();
        self.ambiguous.count(readings.len() > 1);
        self.recall.count(readings.contains(&gold));
        self.per_word = self.readings as f64 / self.recall.whole as f64;
    }
}
