//! The lemmas of many texts: found in chunks, and then converted into Python's lists.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;

use flexia::Model;
use flexia_core::io::ReadOptions;
use flexia_core::pipeline::{LemmaFilter, LemmaLists, LemmaRequest, StopWordList, TextInput};
use flexia_core::tagger::TaggerPool;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};
use rustc_hash::FxHashMap;

use crate::input::Input;
use crate::interrupt;

/// A thread takes texts of about this many bytes at once.
const SHARE: usize = 32 << 10;

/// The keyword arguments that choose and spell lemmas.
#[derive(FromPyObject)]
pub struct LemmaKeywords {
    pos: Option<Vec<String>>,
    content_words: bool,
    punctuation: bool,
    stop_words: Vec<String>,
    stop_word_file: Option<PathBuf>,
    negation: Option<String>,
    lowercase: bool,
}

impl LemmaKeywords {
    /// The request, and any warning about the file of stop words.
    pub fn request(
        &self,
        model: &Model,
        plain: bool,
    ) -> flexia::Result<(LemmaRequest, Option<String>)> {
        let filter = LemmaFilter::new(
            model,
            self.pos.as_deref(),
            self.content_words,
            self.punctuation,
        )?;
        let (mut filter, mut warning) = (filter.stop_words(model, &self.stop_words), None);
        if let Some(path) = &self.stop_word_file {
            let list =
                StopWordList::read(path, &ReadOptions::default().in_language(model.letters()))?;
            (filter, warning) = (filter.stop_words(model, &list.words), list.warning);
        }
        let negation = self.negation.as_deref().map(str::parse).transpose()?;
        let request = LemmaRequest {
            filter: filter.negation(model, negation)?,
            plain,
            lowercase: self.lowercase,
        };
        Ok((request, warning))
    }
}

/// In bytes. A missing text has the size of an empty one.
pub fn size(text: &Option<Input>) -> usize {
    text.as_ref().map_or(1, Input::size)
}

/// A list for each text, in order. That of a missing text is empty.
pub fn find(
    pool: &TaggerPool,
    request: &LemmaRequest,
    texts: &[Option<Input>],
    threads: Option<NonZeroUsize>,
    stop: &AtomicBool,
) -> Vec<LemmaLists> {
    let mut filled = 0;
    let shares = Vec::from_iter(texts.split_inclusive(|text| {
        filled = size(text) + if filled < SHARE { filled } else { 0 };
        filled >= SHARE
    }));
    crate::threads::map(pool, &shares, threads, stop, |tagger, share| {
        let texts = share.iter().map(Option::as_ref);
        let texts = texts.map(|text| text.map_or(TextInput::Running(""), Input::borrowed));
        let mut lists = LemmaLists::default();
        request.lemmatize(tagger, texts, stop, &mut lists);
        lists
    })
}

/// A list of strings for each text that is present, and `None` for the others.
pub fn to_python<'py>(
    py: Python<'py>,
    found: &[LemmaLists],
    presence: &[bool],
) -> PyResult<Bound<'py, PyList>> {
    // Equal lemmas share one string, which saves most of the time and the memory.
    let mut strings = FxHashMap::default();
    let all = PyList::empty(py);
    for (list, &is_present) in found.iter().flat_map(LemmaLists::iter).zip(presence) {
        py.check_signals()?;
        let lemmas = list.words().map(|(lemma, _)| {
            let string = strings.entry(lemma);
            string.or_insert_with(|| PyString::new(py, lemma)).clone()
        });
        all.append(
            is_present
                .then(|| interrupt::list(py, lemmas))
                .transpose()?,
        )?;
    }
    Ok(all)
}
