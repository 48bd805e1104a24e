//! The dictionary's headwords for the words to which the treebank gives another lemma.

use crate::base::tag::TagId;
use crate::store::{Index, Key, Strings, stored};

#[derive(Clone)]
pub struct PlainLemmas {
    /// The set of the treebank's lemmas that `rows` replaces for some word. Most lemmas are not in
    /// it, so their words need no look-up.
    pub conventional: Index,
    /// Maps a [`Self::key`] to a row of `headwords`.
    pub rows: Index,
    pub headwords: Strings,
}
stored!(PlainLemmas as plain_lemmas {
    conventional: CONVENTIONAL,
    rows: ROWS,
    headwords: HEADWORDS,
});

impl PlainLemmas {
    /// The key of a treebank's lemma and a lower-case word, with one tag or with any.
    pub fn key(lemma: Key, lower: &str, tag: Option<TagId>) -> Key {
        let key = lemma.text(lower);
        tag.map_or(key, |tag| key.number(tag.0.into()))
    }

    /// The headword that replaces a lemma, if any. `lower` gives the word in lower case.
    #[inline]
    pub fn get(&self, lemma: &str, tag: TagId, lower: impl FnOnce() -> String) -> Option<&str> {
        let lemma = Key::of(lemma);
        self.conventional.get(lemma)?;
        let lower = lower();
        let row = |tag| self.rows.get(Self::key(lemma, &lower, tag));
        let row = row(Some(tag)).or_else(|| row(None))?;
        Some(self.headwords.get(row as usize)).filter(|headword| !headword.is_empty())
    }
}
