//! Adapts Flexia's own engines to the [`Method`] trait.

use std::sync::Arc;

use flexia_core::base::sentence::Corpus;
use flexia_core::base::tag::{EMPTY, TagId};
use flexia_core::model::Model;
use flexia_core::tagger::{Engine, Options, Tagger};
use rustc_hash::FxHashMap;

use super::method::{Method, MethodName};
use super::tags::{GoldSentence, TagInterner};

impl Method for Tagger {
    fn tag(&mut self, words: &[&str], interner: &mut TagInterner) -> Vec<TagId> {
        let readings = Tagger::tag(self, words);
        readings
            .iter()
            .map(|reading| interner.id(reading.upos(), reading.feats()))
            .collect()
    }
}

pub(super) fn tagger(name: MethodName, model: &Model) -> Box<dyn Method> {
    let engine = match name {
        MethodName::Hmm => Engine::Hmm,
        _ => Engine::Context,
    };
    Box::new(Tagger::with_options(
        model,
        &Options::default().engine(engine),
    ))
}

/// The sentences with their original annotation.
pub(super) fn original_corpus(sentences: &[&GoldSentence]) -> Corpus {
    Corpus {
        name: "the training data".into(),
        sentences: sentences.iter().map(|gold| gold.original.clone()).collect(),
    }
}

/// The sentences with each word's tag replaced by its target, such as its class or only its UPOS.
pub(super) fn relabelled_corpus(sentences: &[&GoldSentence], interner: &TagInterner) -> Corpus {
    let mut corpus = original_corpus(sentences);
    let words = corpus
        .sentences
        .iter_mut()
        .flat_map(|sentence| &mut sentence.words);
    let targets = sentences.iter().flat_map(|gold| &gold.target.tags);
    // Words with the same tag share the same strings.
    let mut columns = FxHashMap::<TagId, [Arc<str>; 3]>::default();
    for (word, &id) in words.zip(targets) {
        let tag = interner.get(id);
        let shared = columns
            .entry(id)
            .or_insert_with(|| [&*tag.upos, EMPTY, &tag.feats].map(Arc::from));
        [word.upos, word.xpos, word.feats] = shared.clone();
    }
    corpus
}
