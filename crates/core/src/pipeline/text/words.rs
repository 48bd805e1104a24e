//! Cutting many texts into the words that the tagger takes, with reusable buffers.

use std::borrow::Cow;
use std::ops::Range;

use crate::model::Model;
use crate::segment::{ParagraphSplitter, Segments};
use crate::tagger::{Readings, Tagger, TaggerDictionaries};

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
    pub fn add_part(
        &mut self,
        known: &TaggerDictionaries,
        number: usize,
        text: &'t str,
        part: Range<usize>,
    ) {
        let segmenter = known.model().segmenter();
        let (offset, text) = (part.start, &text[part]);
        segmenter.segment(text, known, &mut self.segments);
        for tokens in self.segments.sentences() {
            let first = self.words.len();
            segmenter.for_each_word(text, tokens, Some(known), |form, span, _| {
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
        let start = end;
        let rest = &text.as_bytes()[start..];
        end += splitter
            .next(rest, true, model.segmenter(), &model.dictionary())?
            .length;
        Some(start..end)
    })
}
