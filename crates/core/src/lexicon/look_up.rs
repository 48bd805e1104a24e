//! The lexicon, and looking a form up in it.

use std::sync::Arc;

use super::{Attestation, CorpusCounts, Place, TagSet, TextCounts, WordType, word_key};
use crate::base::orthography::{Capitals, Orthography, Shape, TokenKind, WritingSystem};
use crate::dictionary::{Dictionary, Entries, Entry, Match};
use crate::store::Key;

/// The maximum number of dictionary entries whose lemmas become features. It is part of the model
/// format.
const MAX_LEMMA_ENTRIES: usize = 6;

/// The number of words that are looked up together. Larger groups overlap more of their cache
/// misses, until they start to evict each other from the CPU cache.
pub(crate) const LOOK_UP_GROUP: usize = 32;

/// The tagset, the counts from the training corpus and from plain text, and the dictionary.
#[derive(Clone)]
pub struct Lexicon {
    pub tags: Arc<TagSet>,
    pub corpus: CorpusCounts,
    pub text: Option<TextCounts>,
    pub dictionary: Option<Dictionary>,
    orthography: Orthography,
}

impl Lexicon {
    pub fn new(
        tags: Arc<TagSet>,
        corpus: CorpusCounts,
        text: Option<TextCounts>,
        dictionary: Option<Dictionary>,
    ) -> Self {
        Self {
            orthography: orthography_of(dictionary.as_ref(), &corpus.summary.writing),
            tags,
            corpus,
            text,
            dictionary,
        }
    }

    #[inline]
    pub fn orthography(&self) -> &Orthography {
        &self.orthography
    }

    /// Whether the readings of a dictionary word are the cells of its lexemes.
    #[inline]
    pub fn is_tied(&self) -> bool {
        self.corpus.summary.is_tied
    }

    /// The tags of an entry, in the dictionary's own tagset.
    #[inline]
    pub fn dictionary_tags(&self, entry: &Entry) -> &[u32] {
        self.dictionary
            .as_ref()
            .map_or(&[], |dictionary| dictionary.tags(entry.cell))
    }

    /// The bare lemma: the lemma without its marker, capitals and marked letters, all of which vary
    /// between treebanks.
    pub fn bare_lemma(&self, lemma: &str) -> String {
        self.corpus.summary.bare(lemma, self.orthography())
    }

    /// The key of a lemma's bare spelling. `buffer` is a scratch buffer.
    #[inline]
    pub fn lemma_key(&self, lemma: &str, buffer: &mut String) -> Key {
        if self.orthography().is_bare(lemma) {
            return Key::of(lemma);
        }
        buffer.clear();
        self.corpus
            .summary
            .push_bare(lemma, self.orthography(), buffer);
        word_key(buffer)
    }

    /// Fills `word` with all that is known of a form.
    pub fn look_up(&self, form: &str, place: Place, word: &mut WordType) {
        self.look_up_with(form, place, Dictionary::analyze, word);
    }

    /// Like [`Self::look_up`], but calls `consult` to find the word's entries in the dictionary.
    #[inline]
    pub fn look_up_with(
        &self,
        form: &str,
        place: Place,
        consult: impl Fn(&Dictionary, &str, &mut Entries),
        word: &mut WordType,
    ) {
        self.normalize(form, place, word);
        self.find_entries(consult, word);
        self.find_attestations(word);
    }

    /// Like [`Self::look_up`], for up to [`LOOK_UP_GROUP`] words. Each step runs over all the
    /// words, and prefetches what the next step will read.
    pub fn look_up_each<'a>(
        &self,
        forms: impl Iterator<Item = (&'a str, Place)>,
        words: &mut [WordType],
    ) {
        for (word, (form, place)) in words.iter_mut().zip(forms) {
            self.normalize(form, place, word);
        }
        let letters = std::array::from_fn::<_, LOOK_UP_GROUP, _>(|at| {
            let word = words
                .get(at)
                .filter(|word| word.shape.kind == TokenKind::Word);
            word.map(|word| word.lower.as_str())
        });
        let ends = self.dictionary.as_ref().map(|own| own.walk_each(letters));
        for (word, end) in words.iter_mut().zip(ends.unwrap_or_default()) {
            self.corpus.words.prefetch_row(word.key);
            self.find_entries(
                |own, lower, entries| own.analyze_walked(lower, end, entries),
                word,
            );
        }
        for word in words {
            self.find_attestations(word);
            for &(lemma, _) in &word.lemmas {
                self.corpus.lemmas.prefetch_row(lemma);
            }
        }
    }

    #[inline]
    fn find_entries(&self, consult: impl Fn(&Dictionary, &str, &mut Entries), word: &mut WordType) {
        match &self.dictionary {
            Some(dictionary) if word.shape.kind == TokenKind::Word => {
                consult(dictionary, &word.lower, &mut word.entries);
                if !self.orthography.writing.is_default() && !word.is_in_dictionary() {
                    retry_in_own_spelling(dictionary, word);
                }
                if !word.is_in_dictionary() && self.corpus.summary.respells {
                    self.respell(dictionary, word);
                }
                if let Some(text) = self.text.as_ref().filter(|_| word.is_in_dictionary()) {
                    let may_be_name = word.may_be_name();
                    text.weigh_entries(dictionary, &mut word.entries, may_be_name);
                }
            }
            _ => word.entries.clear(),
        }
        self.find_lemma_keys(word);
    }

    #[inline]
    fn normalize(&self, form: &str, place: Place, word: &mut WordType) {
        let writing = &self.orthography.writing;
        word.clean.clear();
        self.orthography().push_clean(form, &mut word.clean);
        if place == Place::Shouted {
            let rest = writing.lower_chars(&word.clean).skip(1);
            word.clean = word.clean.chars().take(1).chain(rest).collect();
        }
        word.shape = Shape::of(&word.clean);
        word.starts = place != Place::Inner && word.shape.capitals != Capitals::None;
        word.lower.clear();
        writing.push_lower(&word.clean, &mut word.lower);
        word.key = word_key(&word.lower);
        self.corpus.words.prefetch(word.key);
        word.is_unpaired = place == Place::Unpaired;
        word.uses_placeholder = false;
        word.is_respelled = false;
    }

    /// If a word is in neither the dictionary nor the corpus, tries to look it up by its standard
    /// spelling.
    fn respell(&self, dictionary: &Dictionary, word: &mut WordType) {
        // In a tied model, an attestation without a lemma may be a tagger's guess at a misspelling.
        let is_known = |seen: &Attestation| !self.is_tied() || seen.lemma != Attestation::NO_LEMMA;
        if self.corpus.words.get(word.key).iter().any(is_known) {
            return;
        }
        let mut entries = std::mem::take(&mut word.spare_entries);
        if let Some(standard) = self.standard_spelling(dictionary, word, &mut entries) {
            dictionary.look_up(&standard, &mut word.entries);
            word.shape = Shape {
                capitals: word.shape.capitals,
                ..Shape::of(&standard)
            };
            word.key = word_key(&standard);
            word.lower = standard;
            word.is_respelled = true;
        }
        word.spare_entries = entries;
    }

    #[inline]
    fn find_lemma_keys(&self, word: &mut WordType) {
        word.lemmas.clear();
        let mut last = None;
        for entry in word.entries.iter().take(MAX_LEMMA_ENTRIES) {
            let lemma = word.entries.lemma(entry);
            if last.replace(lemma) == Some(lemma) {
                continue;
            }
            let key = self.lemma_key(lemma, &mut word.buffer);
            if word.lemmas.iter().all(|known| known.0 != key) {
                self.corpus.lemmas.prefetch(key);
                word.lemmas.push((key, entry.by == Match::Whole));
            }
        }
    }

    #[inline]
    fn find_attestations(&self, word: &mut WordType) {
        let mut seen = self.corpus.words.get(word.key);
        if seen.is_empty()
            && let Some(key) = self.substitute(word)
        {
            word.key = key;
            seen = self.corpus.words.get(key);
        }
        word.seen.clear();
        word.seen.extend_from_slice(seen);
        word.count = seen
            .iter()
            .fold(0, |sum, seen| sum.saturating_add(seen.count));
    }

    /// The key of a substitute for a word that the corpus does not have: the word without marked
    /// letters, or a placeholder for a punctuation mark.
    fn substitute(&self, word: &mut WordType) -> Option<Key> {
        let orthography = self.orthography();
        if word.shape.kind == TokenKind::Word {
            let has_marks = orthography.has_marks(&word.lower);
            return has_marks.then(|| word_key(&orthography.without_marks(&word.lower)));
        }
        // Several punctuation marks in a row may be a smiley, which the model can recognize by its
        // shape.
        if word.shape.kind == TokenKind::Punctuation && word.lower.chars().nth(1).is_some() {
            return None;
        }
        let stand_in = self.corpus.summary.stand_in(word.shape.kind)?;
        word.lower.replace_range(.., stand_in);
        word.shape = Shape::of(stand_in);
        word.uses_placeholder = true;
        Some(word_key(stand_in))
    }
}

/// Looks a word up as the dictionary itself would normalize it. That differs from the model's way
/// if the dictionary is of an older format, or its word list did not show the [`WritingSystem`].
#[cold]
fn retry_in_own_spelling(dictionary: &Dictionary, word: &mut WordType) {
    let spelling = dictionary.orthography().normalized(&word.clean);
    if spelling != word.lower {
        dictionary.look_up(&spelling, &mut word.spare_entries);
        if word.spare_entries.found_by().is_some() {
            std::mem::swap(&mut word.entries, &mut word.spare_entries);
        }
    }
}

/// A model's orthography: that of its dictionary, if it has one, together with the writing system
/// of its corpus.
pub fn orthography_of(dictionary: Option<&Dictionary>, writing: &WritingSystem) -> Orthography {
    let mut orthography = dictionary.map_or(Orthography::NEUTRAL, |own| own.orthography().clone());
    orthography.writing.include(writing);
    orthography
}
