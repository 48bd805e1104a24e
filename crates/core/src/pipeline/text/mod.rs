//! Texts that are already in memory: cutting them into words, and finding their lemmas.

pub(super) mod lemma_filter;
pub(super) mod lemmas;
mod markup;
#[cfg(feature = "tantivy")]
pub(super) mod search;
pub(super) mod stop_words;
pub(super) mod tokens;
pub(super) mod words;
