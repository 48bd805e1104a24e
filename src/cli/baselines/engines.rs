//! Flexia's own engines as methods.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Item;
use super::method::Method;
use super::tagset::Tagset;
use crate::base::sentence::{Corpus, Sentence};
use crate::base::tag::{EMPTY, TagId};
use crate::tagger::Tagger;

impl Method for Tagger {
    fn tag(&mut self, words: &[&str], tagset: &mut Tagset) -> Vec<TagId> {
        Tagger::tag(self, words)
            .iter()
            .map(|reading| tagset.id(reading.upos(), reading.feats()))
            .collect()
    }
}

/// The sentences as their files have them or, given the tag set, with each word's target in place of its own tag.
pub(super) fn corpus(items: &[&Item], targets: Option<&Tagset>) -> Corpus {
    let mut sentences: Vec<Sentence> = items.iter().map(|item| item.sentence.clone()).collect();
    if let Some(tagset) = targets {
        let mut columns = FxHashMap::<TagId, [Arc<str>; 3]>::default();
        let words = sentences
            .iter_mut()
            .flat_map(|sentence| &mut sentence.words);
        for (word, &id) in words.zip(items.iter().flat_map(|item| &item.target.tags)) {
            let tag = tagset.get(id);
            let shared = columns
                .entry(id)
                .or_insert_with(|| [&*tag.upos, EMPTY, &tag.feats].map(Arc::from));
            [word.upos, word.xpos, word.feats] = shared.clone();
        }
    }
    Corpus {
        name: "the training data".into(),
        sentences,
    }
}
