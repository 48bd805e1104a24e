//! The lemmas of many texts: found in chunks, and then converted into Python's lists.

use std::num::NonZeroUsize;
use std::sync::atomic::AtomicBool;

use flexia_core::pipeline::{LemmaLists, LemmaRequest, TextInput};
use flexia_core::tagger::TaggerPool;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};
use rustc_hash::FxHashMap;

use crate::input::Input;
use crate::interrupt;

/// A thread takes texts of about this many bytes at once.
const SHARE: usize = 32 << 10;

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
