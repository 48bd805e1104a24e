//! Turning texts into lemmas, many at a time. `flexia lemmatize` and the Python package share it.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use super::lemma_filter::{LemmaFilter, Negation, NegationRole};
use super::markup::without_markup;
use super::words::{SentenceBatch, TextWord, paragraph_parts};
use crate::tagger::{Reading, Readings, Tagger, TaggerDictionaries};

/// How many words are collected before they are tagged. More would take memory, and delay stopping.
const WORDS_AT_ONCE: usize = 8 << 10;

/// A text to lemmatize.
#[derive(Debug)]
pub enum TextInput<'t> {
    /// Running text, from which any HTML markup is removed.
    Running(&'t str),
    /// The words of one sentence.
    Words(Vec<&'t str>),
}

/// Which lemmas to return, and how to spell them.
#[derive(Clone, Debug)]
pub struct LemmaRequest {
    /// The words to keep.
    pub filter: LemmaFilter,
    /// Whether to give plain lemmas in place of the treebank's.
    pub plain: bool,
    pub lowercase: bool,
}

impl LemmaRequest {
    /// Fills `lists` with a list of lemmas for each text. Once `stop` is set, the remaining texts
    /// are skipped.
    pub fn lemmatize<'t>(
        &self,
        tagger: &mut Tagger,
        texts: impl IntoIterator<Item = TextInput<'t>>,
        stop: &AtomicBool,
        lists: &mut LemmaLists,
    ) {
        lists.clear();
        let model = tagger.model().clone();
        let dictionaries = TaggerDictionaries::new(&model, tagger.options());
        let texts = texts.into_iter().map(|text| match text {
            TextInput::Running(text) => (without_markup(text), None),
            TextInput::Words(words) => (Cow::default(), Some(words)),
        });
        let texts = Vec::from_iter(texts);
        let (mut batch, mut count) = (SentenceBatch::default(), 0);
        let mut goes_on = |batch: &mut SentenceBatch| {
            if batch.word_count() >= WORDS_AT_ONCE {
                self.tag(tagger, batch, lists);
            }
            !stop.load(Ordering::Relaxed)
        };
        for (text, words) in &texts {
            match words {
                Some(words) => batch.add_words(count, words),
                None => {
                    for part in paragraph_parts(&model, text) {
                        if !goes_on(&mut batch) {
                            return;
                        }
                        batch.add_part(&dictionaries, count, text, part);
                    }
                }
            }
            if !goes_on(&mut batch) {
                return;
            }
            count += 1;
        }
        self.tag(tagger, &mut batch, lists);
        lists.end_lists(count);
    }

    /// Tags a batch, moves its lemmas to `lists`, and leaves it empty.
    fn tag(&self, tagger: &mut Tagger, batch: &mut SentenceBatch, lists: &mut LemmaLists) {
        let mut buffer = String::new();
        batch.tag(tagger, |text, words, readings| {
            lists.end_lists(text);
            self.add_sentence(words, readings, &mut buffer, lists);
        });
        lists.words += batch.word_count() as u64;
        batch.clear();
    }

    fn add_sentence(
        &self,
        words: &[TextWord],
        readings: Readings,
        buffer: &mut String,
        lists: &mut LemmaLists,
    ) {
        // A negative particle that waits for the word to which it is joined.
        let mut negator: Option<Reading> = None;
        for (word, reading) in words.iter().zip(readings) {
            let role = match self.filter.negation {
                Some(Negation::Join) => NegationRole::of(word.as_ref(), &reading),
                _ => NegationRole::None,
            };
            let mut prefix = negator.take_if(|_| role != NegationRole::None);
            if let Some(alone) = prefix.take_if(|_| role != NegationRole::Target) {
                lists.push("", &self.lemma(&alone), alone.upos());
            }
            if role == NegationRole::Negator {
                negator = Some(reading);
            } else if self.filter.keeps(word.as_ref(), &reading, buffer) {
                let prefix = prefix.map(|prefix| format!("{}_", self.lemma(&prefix)));
                lists.push(
                    prefix.as_deref().unwrap_or(""),
                    &self.lemma(&reading),
                    reading.upos(),
                );
            }
        }
        if let Some(alone) = negator {
            lists.push("", &self.lemma(&alone), alone.upos());
        }
    }

    #[inline]
    fn lemma<'r>(&self, reading: &Reading<'r>) -> Cow<'r, str> {
        let lemma = match self.plain {
            true => reading.plain_lemma(),
            false => reading.lemma(),
        };
        match self.lowercase && lemma.contains(char::is_uppercase) {
            true => reading
                .model()
                .lexicon()
                .orthography()
                .writing
                .lowered(lemma)
                .into(),
            false => lemma.into(),
        }
    }
}

/// The lemmas of several texts in shared buffers, which saves an allocation for each text.
#[derive(Debug, Default)]
pub struct LemmaLists {
    /// A space follows each lemma.
    lemmas: String,
    parts_of_speech: String,
    /// Where each word ends in `lemmas` and in `parts_of_speech`.
    word_ends: Vec<(usize, usize)>,
    /// Where each list ends in `word_ends`.
    list_ends: Vec<usize>,
    /// The words that were tagged, kept or not.
    pub words: u64,
}

impl LemmaLists {
    /// The lists, in the order of their texts.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = LemmaList<'_>> {
        let mut start = 0;
        self.list_ends.iter().map(move |&end| LemmaList {
            lists: self,
            words: std::mem::replace(&mut start, end)..end,
        })
    }

    fn clear(&mut self) {
        self.lemmas.clear();
        self.parts_of_speech.clear();
        self.word_ends.clear();
        self.list_ends.clear();
        self.words = 0;
    }

    #[inline]
    fn push(&mut self, prefix: &str, lemma: &str, upos: &str) {
        self.lemmas.push_str(prefix);
        self.lemmas.push_str(lemma);
        self.lemmas.push(' ');
        self.parts_of_speech.push_str(upos);
        self.word_ends
            .push((self.lemmas.len(), self.parts_of_speech.len()));
    }

    /// Closes the current list, and adds empty ones until there are `count`.
    fn end_lists(&mut self, count: usize) {
        self.list_ends.resize(count, self.word_ends.len());
    }

    #[inline]
    fn start_of(&self, word: usize) -> (usize, usize) {
        word.checked_sub(1)
            .map_or((0, 0), |last| self.word_ends[last])
    }
}

/// The lemmas of one text.
#[derive(Clone, Debug)]
pub struct LemmaList<'a> {
    lists: &'a LemmaLists,
    words: Range<usize>,
}

impl<'a> LemmaList<'a> {
    /// Each word's lemma and UPOS.
    pub fn words(&self) -> impl ExactSizeIterator<Item = (&'a str, &'a str)> + use<'a> {
        let lists = self.lists;
        self.words.clone().map(move |word| {
            let (start, end) = (lists.start_of(word), lists.word_ends[word]);
            (
                &lists.lemmas[start.0..end.0 - 1],
                &lists.parts_of_speech[start.1..end.1],
            )
        })
    }

    /// The lemmas, separated by spaces.
    pub fn joined(&self) -> &'a str {
        let [start, end] = [self.words.start, self.words.end].map(|at| self.lists.start_of(at).0);
        let spaced = &self.lists.lemmas[start..end];
        spaced.strip_suffix(' ').unwrap_or(spaced)
    }
}
