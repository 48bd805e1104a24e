//! The tags that the methods choose among, and sentences tagged with them.

use flexia_core::base::sentence::{Sentence, Word};
use flexia_core::base::tag::{EMPTY, Tag, TagId};
use rustc_hash::FxHashMap;

/// The tag for positions before the start and after the end of a sentence.
pub(super) const BOUNDARY: TagId = TagId(u32::MAX);

/// What counts as a word's tag.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum TagColumns {
    /// UPOS with FEATS, or the tag of a word-and-tag file
    #[default]
    Full,
    /// UPOS alone
    Upos,
    /// XPOS alone
    Xpos,
}

impl TagColumns {
    /// The part of speech and the features.
    pub(super) fn of(self, word: &Word) -> (&str, &str) {
        match self {
            Self::Full => (&word.upos, &word.feats),
            Self::Upos => (&word.upos, EMPTY),
            Self::Xpos => (&word.xpos, EMPTY),
        }
    }
}

/// Assigns ids to tags in order of first use.
#[derive(Clone, Default)]
pub(super) struct TagInterner {
    tags: Vec<Tag>,
    /// Indexed by part of speech and then by FEATS string. Strings that differ only in the order of
    /// their features have the same id.
    ids: FxHashMap<String, FxHashMap<String, TagId>>,
}

impl TagInterner {
    pub fn id(&mut self, upos: &str, feats: &str) -> TagId {
        if let Some(&id) = self.ids.get(upos).and_then(|ids| ids.get(feats)) {
            return id;
        }
        let tag = Tag::new(upos, EMPTY, feats);
        let ids = self.ids.entry(upos.into()).or_default();
        let id = *ids.entry(tag.feats.clone()).or_insert_with(|| {
            self.tags.push(tag);
            TagId(self.tags.len() as u32 - 1)
        });
        ids.insert(feats.into(), id);
        id
    }

    pub fn get(&self, id: TagId) -> &Tag {
        &self.tags[id.index()]
    }

    /// The tag as it is written in prediction files and rules.
    pub fn name(&self, id: TagId) -> String {
        match self.tags.get(id.index()) {
            None => "(edge)".into(),
            Some(tag) if tag.feats == EMPTY => tag.upos.clone(),
            Some(tag) => format!("{} {}", tag.upos, tag.feats),
        }
    }
}

/// A sentence with a tag for each word.
#[derive(Clone)]
pub(super) struct TaggedSentence<'a> {
    pub words: Vec<&'a str>,
    pub tags: Vec<TagId>,
}

impl<'a> TaggedSentence<'a> {
    pub fn pairs(&self) -> impl Iterator<Item = (&'a str, TagId)> {
        self.words.iter().copied().zip(self.tags.iter().copied())
    }
}

/// A sentence to train or to test on.
pub(super) struct GoldSentence<'a> {
    /// The sentence as it was read from its file.
    pub original: &'a Sentence,
    /// With the tags in the chosen columns.
    pub full: TaggedSentence<'a>,
    /// The tags that the methods are trained and scored on: the classes if there is a class table,
    /// and otherwise the same as `full`.
    pub target: TaggedSentence<'a>,
}
