//! Converting one batch to the output format, with or without tagging it.

use super::batches::StoredBatch;
use super::forms::{FormOutput, write_forms};
use super::ranges::add_token_ranges;
use crate::base::Result;
use crate::io::column::{ID, MISC};
use crate::io::{Format, RowKind};
use crate::model::Model;
use crate::pipeline::input::group::SentenceSink;
use crate::pipeline::input::parser::BatchParser;
use crate::pipeline::input::sentence::InputSentence;
use crate::pipeline::options::StreamOptions;
use crate::pipeline::output::render::Renderer;
use crate::pipeline::output::rendered::Rendered;
use crate::pipeline::worker::Worker;
use crate::tagger::{Options, TaggerPool};

/// After a batch with more words than this, the tagger's scratch memory has grown large, and is
/// freed. No batch of ordinary text has so many.
const MAX_WORDS_TO_KEEP_MEMORY: u64 = 30_000;

/// How an input is read, and what is written for it.
pub struct Conversion {
    pub settings: StreamOptions,
    /// Add `TokenRange` to the MISC column. This applies only to running text.
    pub ranges: bool,
    /// If set, [`Self::tokenize`] writes only the word forms, and ignores the output format.
    pub forms: Option<FormOutput>,
}

pub struct ConvertedBatch(Rendered);

impl ConvertedBatch {
    pub fn size(&self) -> usize {
        self.0.bytes.len()
    }

    /// The output in UTF-8, split wherever a sentence number has to be inserted. The caller
    /// inserts the numbers, because they depend on the earlier batches.
    pub fn chunks(&self) -> impl Iterator<Item = &[u8]> {
        self.0.chunks()
    }
}

impl Conversion {
    /// Tags a batch with a tagger from the pool.
    pub fn tag(&self, stored: &StoredBatch, taggers: &TaggerPool) -> Result<ConvertedBatch> {
        let conllu = stored.word_list_as_conllu()?;
        let stored = conllu.as_ref().unwrap_or(stored);
        let (tagger, mut out) = (taggers.lend(), Rendered::default());
        let model = tagger.model().clone();
        let mut worker = Worker::new(&model, tagger, &self.settings);
        worker.tag(&stored.document, &stored.batch, &mut out);
        if out.words > MAX_WORDS_TO_KEEP_MEMORY {
            worker.tagger.free_memory();
        }
        match out.failure.take() {
            Some(failure) => Err(failure),
            None => self.finish(stored, (&model, worker.tagger.options()), out),
        }
    }

    /// Splits a batch into sentences and words without tagging them.
    pub fn tokenize(&self, stored: &StoredBatch, model: &Model) -> Result<ConvertedBatch> {
        let conllu = stored.word_list_as_conllu()?;
        let stored = conllu.as_ref().unwrap_or(stored);
        let options = Options::default();
        let mut parser = BatchParser::new(model, &options, &self.settings);
        if let Some(forms) = self.forms {
            return write_forms(forms, stored, &mut parser).map(ConvertedBatch);
        }
        let mut sink = UntaggedSink {
            renderer: Renderer::new(model, &options, &self.settings),
            out: Rendered::default(),
        };
        parser.parse(&stored.document, &stored.batch, &mut sink)?;
        self.finish(stored, (model, &options), sink.out)
    }

    fn finish(
        &self,
        stored: &StoredBatch,
        (model, options): (&Model, &Options),
        out: Rendered,
    ) -> Result<ConvertedBatch> {
        if !self.ranges {
            return Ok(ConvertedBatch(out));
        }
        let mut parser = BatchParser::new(model, options, &self.settings);
        add_token_ranges(&out, stored, &mut parser).map(ConvertedBatch)
    }
}

/// Copies CoNLL-U input unchanged, and writes running text as CoNLL-U with empty columns.
struct UntaggedSink<'a> {
    renderer: Renderer<'a>,
    out: Rendered,
}

impl SentenceSink for UntaggedSink<'_> {
    fn sentence(&mut self, sentence: &InputSentence) -> Result<()> {
        let (text, out) = (sentence.text, &mut self.out);
        if sentence.document.format != Format::Conllu {
            self.renderer.sentence(sentence, None, out);
            return Ok(());
        }
        for row in sentence.rows {
            if row.kind == RowKind::Comment {
                out.put([row.cell(text, ID)]);
            } else if sentence.layout.is_standard() {
                out.put([&text[row.span(ID, MISC)]]);
            } else {
                out.put([&Vec::from_iter(row.plus_cells(text)).join("\t")]);
            }
            out.put(["\n"]);
        }
        out.put(["\n"]);
        Ok(())
    }
}
