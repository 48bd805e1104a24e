//! Cutting many texts into the words that the tagger takes, in memory that is used again.

use std::borrow::Cow;
use std::ops::Range;

use super::tokens::dictionary_of;
use crate::model::Model;
use crate::segment::{ParagraphSplitter, Segments};
use crate::tagger::{BATCH_WORDS, Readings, Tagger};

pub(crate) struct TextWord<'t> {
    /// Owned only for a word of a multiword token.
    form: Cow<'t, str>,
    /// The bytes of its token in its text. Empty for a word that came apart from any text.
    #[cfg_attr(not(feature = "tantivy"), expect(dead_code))]
    pub span: Range<usize>,
}

impl AsRef<str> for TextWord<'_> {
    fn as_ref(&self) -> &str {
        &self.form
    }
}

/// Sentences of any number of texts, end to end.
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

    /// Each sentence, with the number of its text.
    #[cfg(feature = "tantivy")]
    pub fn sentences(&self) -> impl Iterator<Item = (usize, &[TextWord<'t>])> {
        let sentences = self.sentences.iter();
        sentences.map(|(text, words)| (*text, &self.words[words.clone()]))
    }

    /// Tags the sentences, and calls `each` with the number of each one's text, its words and their
    /// readings.
    pub fn tag(&self, tagger: &mut Tagger, mut each: impl FnMut(usize, &[TextWord<'t>], Readings)) {
        let (mut rest, mut ranges) = (&self.sentences[..], Vec::new());
        while let Some((_, Range { start, .. })) = rest.first() {
            let group;
            (group, rest) =
                rest.split_at(rest.partition_point(|(_, words)| words.start < start + BATCH_WORDS));
            ranges.clear();
            ranges.extend(
                group
                    .iter()
                    .map(|(_, words)| words.start - start..words.end - start),
            );
            let words = &self.words[*start..][..ranges.last().map_or(0, |last| last.end)];
            let readings = tagger.complete_each(words, &[], &ranges);
            for ((text, _), own) in group.iter().zip(&ranges) {
                each(*text, &words[own.clone()], readings.slice(own.clone()));
            }
        }
    }

    pub fn clear(&mut self) {
        self.words.clear();
        self.sentences.clear();
    }

    /// Adds a sentence whose words are apart already.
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
            let forms = tokens.iter().map(|token| &text[token.range()]);
            let mut analyses = segmenter.expand(forms, &is_word).into_iter().peekable();
            for (at, token) in tokens.iter().enumerate() {
                let word = |form| TextWord {
                    form,
                    span: offset + token.start..offset + token.end,
                };
                match analyses.next_if(|(token, _)| *token == at) {
                    None => self.words.push(word(text[token.range()].into())),
                    Some((_, analysis)) => {
                        let forms = analysis.split('\t').map(|form| form.to_owned().into());
                        self.words.extend(forms.map(word));
                    }
                }
            }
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
