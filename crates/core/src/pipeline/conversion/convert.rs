//! Making the output of one batch, with a tagger or without.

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

/// No batch of real text has so many words. After one, a tagger holds much scratch memory.
const OUTSIZE_WORDS: u64 = 30_000;

/// What is to be made of an input.
pub struct Conversion {
    pub settings: StreamOptions,
    /// Add `TokenRange` to CoNLL-U that is made from running text.
    pub ranges: bool,
    /// What untagged batches are written as, in place of the output format.
    pub forms: Option<FormOutput>,
}

pub struct ConvertedBatch(Rendered);

impl ConvertedBatch {
    pub fn words(&self) -> u64 {
        self.0.words
    }

    pub fn size(&self) -> usize {
        self.0.bytes.len()
    }

    /// The output in UTF-8. Between each two stretches belongs the number of the next sentence,
    /// which depends on the batches before.
    pub fn stretches(&self) -> impl Iterator<Item = &[u8]> {
        self.0.stretches()
    }
}

impl Conversion {
    /// Tags a batch with a tagger from the pool.
    pub fn tag(&self, stored: &StoredBatch, taggers: &TaggerPool) -> Result<ConvertedBatch> {
        let (tagger, mut out) = (taggers.lend(), Rendered::default());
        let model = tagger.model().clone();
        let mut worker = Worker::new(&model, tagger, &self.settings);
        worker.tag(&stored.document, &stored.batch, &mut out);
        if out.words > OUTSIZE_WORDS {
            worker.tagger.free_memory();
        }
        match out.failure.take() {
            Some(failure) => Err(failure),
            None => self.finish(stored, &model, out),
        }
    }

    /// Finds the sentences and words, and adds no annotation.
    pub fn tokenize(&self, stored: &StoredBatch, model: &Model) -> Result<ConvertedBatch> {
        let mut parser = BatchParser::new(model, &self.settings);
        if let Some(forms) = self.forms {
            return write_forms(forms, stored, &mut parser).map(ConvertedBatch);
        }
        let mut sink = UntaggedSink {
            renderer: Renderer::new(model, &Options::default(), &self.settings),
            out: Rendered::default(),
        };
        parser.parse(&stored.document, &stored.batch, &mut sink)?;
        self.finish(stored, model, sink.out)
    }

    fn finish(&self, stored: &StoredBatch, model: &Model, out: Rendered) -> Result<ConvertedBatch> {
        if !self.ranges {
            return Ok(ConvertedBatch(out));
        }
        let mut parser = BatchParser::new(model, &self.settings);
        add_token_ranges(&out, stored, &mut parser).map(ConvertedBatch)
    }
}

/// Copies CoNLL-U with the annotation that it has, and writes other input with empty columns.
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
