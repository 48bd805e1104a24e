//! Cutting many texts into the words that the tagger takes, with reusable buffers.

use std::borrow::Cow;
use std::ops::Range;

use crate::model::Model;
use crate::segment::{ParagraphSplitter, Segments};
use crate::tagger::{Readings, Tagger};

pub(crate) struct TextWord<'t> {
    /// Owned only for a word of a multiword token.
    pub form: Cow<'t, str>,
    /// The bytes of its token in the text. It is empty if the input was a list of words.
    pub span: Range<usize>,
}

impl AsRef<str> for TextWord<'_> {
    fn as_ref(&self) -> &str {
        &self.form
    }
}

/// The sentences of any number of texts, stored one after another.
#[derive(Default)]
pub(crate) struct SentenceBatch<'t> {
    words: Vec<TextWord<'t>>,
    /// For each sentence, the number of its text and its place in `words`.
    sentences: Vec<(usize, Range<usize>)>,
    segments: Segments,
}

impl<'t> SentenceBatch<'t> {
    pub fn word_count(&self) -> usize {
        self.words.len()
    }

    pub fn sentences(&self) -> impl Iterator<Item = &[TextWord<'t>]> {
        let sentences = self.sentences.iter();
        sentences.map(|(_, words)| &self.words[words.clone()])
    }

    /// Tags the sentences, and calls `each` with the number of each one's text, its words and their
    /// readings.
    pub fn tag(&self, tagger: &mut Tagger, mut each: impl FnMut(usize, &[TextWord<'t>], Readings)) {
        tagger.tag_batch(&Vec::from_iter(self.sentences()), |sentence, readings| {
            let (text, words) = &self.sentences[sentence];
            each(*text, &self.words[words.clone()], readings);
        });
    }

    pub fn clear(&mut self) {
        self.words.clear();
        self.sentences.clear();
    }

    /// Adds a sentence that is already cut into words.
    pub fn add_words(&mut self, number: usize, forms: &[&'t str]) {
        let first = self.words.len();
        self.words.extend(forms.iter().map(|&form| TextWord {
            form: form.into(),
            span: 0..0,
        }));
        self.sentences.push((number, first..self.words.len()));
    }

    /// Adds the sentences in one of the [`paragraph_parts`] of a text.
    pub fn add_part(&mut self, model: &Model, number: usize, text: &'t str, part: Range<usize>) {
        let (segmenter, is_word) = (model.segmenter(), dictionary_of(model));
        let (offset, text) = (part.start, &text[part]);
        segmenter.segment(text, &is_word, &mut self.segments);
        for tokens in self.segments.sentences() {
            let first = self.words.len();
            segmenter.for_each_word(text, tokens, Some(&is_word), |form, span, _| {
                let span = offset + span.start..offset + span.end;
                self.words.push(TextWord { form, span });
            });
            self.sentences.push((number, first..self.words.len()));
        }
    }
}

/// The parts of a text that can be segmented alone. Their length is bounded.
pub(crate) fn paragraph_parts(model: &Model, text: &str) -> impl Iterator<Item = Range<usize>> {
    let (mut splitter, mut end) = (ParagraphSplitter::default(), 0);
    std::iter::from_fn(move || {
        let (start, is_word) = (end, dictionary_of(model));
        let rest = &text.as_bytes()[start..];
        end += splitter
            .next(rest, true, model.segmenter(), &is_word)?
            .length;
        Some(start..end)
    })
}

/// The test for known words that the segmenter was trained with. It consults only the dictionary,
/// because every word of the corpus would count as known during training.
pub(crate) fn dictionary_of(model: &Model) -> impl Fn(&str) -> bool {
    |form| {
        model
            .dictionary()
            .is_some_and(|dictionary| dictionary.has(form))
    }
}
