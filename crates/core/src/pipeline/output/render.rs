//! What the writers of all output formats share: the predicted columns of a word, and offsets.

use std::ops::Range;

use super::rendered::Rendered;
use super::rendered_tags::RenderedTags;
use crate::base::tag::EMPTY;
use crate::dictionary::PositionalWriter;
use crate::model::Model;
use crate::pipeline::input::feed::count_characters;
use crate::pipeline::input::sentence::InputSentence;
use crate::pipeline::options::{OutputFormat, StreamOptions};
use crate::tagger::{Options, Reading, Readings};

/// A length in bytes that few words exceed.
pub(crate) const TYPICAL_WORD_LENGTH: usize = 32;

/// The UPOS of the words that must have the relation `punct`, even in a placeholder tree.
pub(super) const PUNCT: &str = "PUNCT";

/// The columns that are predicted for a word.
pub(crate) struct Predicted<'a> {
    pub lemma: &'a str,
    pub upos: &'a str,
    pub xpos: Option<&'a str>,
    pub feats: &'a str,
}

pub(crate) struct Renderer<'a> {
    model: &'a Model,
    pub settings: &'a StreamOptions,
    /// The tagger gives probabilities.
    pub has_probabilities: bool,
    /// The tagger gives other readings than the best.
    pub has_alternatives: bool,
    plain_lemmas: bool,
    positional: Option<PositionalWriter<'a>>,
    rendered_tags: RenderedTags,
    /// The last byte offset into the current text that was converted, and its character offset in
    /// the input.
    last_offset: (usize, u64),
}

impl<'a> Renderer<'a> {
    pub fn new(model: &'a Model, options: &Options, settings: &'a StreamOptions) -> Self {
        let is_plain_by_default = !matches!(
            settings.output,
            OutputFormat::Conllu | OutputFormat::MorphoRuEval
        );
        let plain_lemmas = settings.plain_lemmas.unwrap_or(is_plain_by_default);
        let positional = settings.positional.as_ref().map(PositionalWriter::new);
        Self {
            model,
            settings,
            has_probabilities: options.needs_marginals(),
            has_alternatives: options.alternatives.is_some(),
            plain_lemmas,
            positional,
            rendered_tags: RenderedTags::default(),
            last_offset: (0, 0),
        }
    }

    /// Whether the model's treebank had its tags in XPOS alone.
    pub fn has_only_xpos(&self) -> bool {
        let tags = &self.model.lexicon().tags;
        tags.iter().all(|(_, tag)| tag.upos == EMPTY)
    }

    /// Must be called before [`Self::offset`] is used for a sentence.
    #[inline]
    pub fn start(&mut self, sentence: &InputSentence) {
        if let Some(offset) = sentence.text_offset {
            self.last_offset = (0, offset);
        }
    }

    /// Converts a byte offset in the current text to a character offset in the input. The cost is
    /// proportional to the distance from the previous call.
    pub fn offset(&mut self, text: &str, at: usize) -> u64 {
        let (last, characters) = self.last_offset;
        let between = count_characters(&text.as_bytes()[last.min(at)..last.max(at)]);
        let offset = if at >= last {
            characters + between
        } else {
            characters - between
        };
        self.last_offset = (at, offset);
        offset
    }

    #[inline]
    pub fn columns<'r>(&self, reading: Option<&'r Reading>) -> Predicted<'r> {
        let Some(reading) = reading else {
            return Predicted {
                lemma: EMPTY,
                upos: EMPTY,
                xpos: None,
                feats: EMPTY,
            };
        };
        let lemma = if self.plain_lemmas {
            reading.plain_lemma()
        } else {
            reading.lemma()
        };
        Predicted {
            lemma,
            upos: reading.upos(),
            xpos: reading.xpos(),
            feats: reading.feats(),
        }
    }

    /// Returns a buffer, and the span in it of the lemma to write for a word.
    #[inline(always)]
    pub fn lemma_span<'r>(&self, tagged: &Readings<'r>, index: usize) -> (&'r str, Range<usize>) {
        let (text, span) = tagged.lemma_span(index);
        let reading = tagged.get(index).filter(|_| self.plain_lemmas);
        match reading.map(|reading| reading.plain_lemma()) {
            Some(plain) if !std::ptr::eq(plain, &text[span.clone()]) => (plain, 0..plain.len()),
            _ => (text, span),
        }
    }

    /// A fast path that writes the columns from LEMMA to FEATS, each after a tab. It applies if the
    /// word has one of the model's own tags and no positional tag is wanted. Returns whether it
    /// applied.
    #[inline(always)]
    pub fn put_model_columns(
        &mut self,
        tagged: Option<&Readings>,
        index: usize,
        out: &mut Rendered,
    ) -> bool {
        let tagged = tagged.filter(|_| self.positional.is_none());
        let Some((tagged, tag)) = tagged.and_then(|own| Some((own, own.model_tag(index)?))) else {
            return false;
        };
        let (lemmas, lemma) = self.lemma_span(tagged, index);
        out.put(["\t"]);
        out.put_span::<TYPICAL_WORD_LENGTH>(lemmas, lemma);
        self.rendered_tags.put(&self.model.lexicon().tags, tag, out);
        true
    }

    /// The columns of the word at `index`, with the positional tag as XPOS if that is asked for.
    #[inline]
    pub fn columns_at<'r>(
        &'r mut self,
        reading: Option<&'r Reading>,
        (sentence, tagged, index): (&InputSentence, Option<Readings>, usize),
    ) -> Predicted<'r> {
        let mut columns = self.columns(reading);
        if let (Some(writer), Some(tagged)) = (&mut self.positional, tagged) {
            let later = (index + 1..).map_while(|later| Some(tagged.get(later)?.feats()));
            let form = &sentence.words[index].form;
            columns.xpos = Some(writer.tag(form, columns.upos, columns.feats, later));
        }
        columns
    }
}
