//! Tagging streams of any length: batches are read in turn, tagged side by side and written in order.

mod cells;
mod conllu;
mod feed;
mod jsonl;
mod render;
mod text;
mod threads;
mod worker;

use std::io::{Read, Write};
use std::ops::Range;

pub use self::text::Token;
use crate::base::{Error, Result};
use crate::dictionary::positional;
use crate::io::ReadOptions;
use crate::model::Model;
use crate::tagger::Options;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum OutputFormat {
    #[default]
    Conllu,
    Lemmas,
    Jsonl,
    MorphoRuEval,
}

/// The default tags on one thread into CoNLL-U, and stops at the first fault.
#[derive(Default)]
pub(crate) struct Settings {
    pub read: ReadOptions,
    pub output: OutputFormat,
    /// Fill only what the input leaves open.
    pub keep: bool,
    /// Each line of running text is one sentence.
    pub sentence_per_line: bool,
    /// A person is typing, so no sentence goes on past the end of a line.
    pub is_typed: bool,
    /// Pass a broken sentence on untagged instead of stopping.
    pub skip_errors: bool,
    /// Whether lemmas lose their markers. `None` leaves it to the output format.
    pub plain_lemmas: Option<bool>,
    /// Write the probabilities that the tagger's options ask for.
    pub confidence: bool,
    /// Write the readings that the tagger's options keep besides the best.
    pub alternatives: bool,
    /// Write XPOS by this table.
    pub positional: Option<positional::Table>,
    /// Give a head to each word that has none, for programs that insist on a tree.
    pub placeholder_tree: bool,
    /// Say in the output which input each sentence comes from.
    pub name_inputs: bool,
    pub threads: usize,
}

/// A stream, and what messages call it.
pub(crate) struct Input<'a> {
    pub name: String,
    pub stream: Box<dyn Read + Send + 'a>,
}

/// What has been written since the last report.
pub(crate) struct Report<'a> {
    pub words: u64,
    /// The faults of the sentences that were passed on untagged.
    pub skipped: &'a [Error],
}

pub(crate) struct Pipeline<'a> {
    pub model: &'a Model,
    pub options: &'a Options,
    pub settings: &'a Settings,
}

impl Pipeline<'_> {
    /// Tags the inputs one after another. Before an error, every sentence that precedes the fault is written.
    ///
    /// `output` is flushed after each batch, and a batch never waits for input that has not arrived.
    pub fn run<'a>(
        &self,
        inputs: impl Iterator<Item = Result<Input<'a>>> + Send + 'a,
        (output, output_name): (&mut (dyn Write + Send), &str),
        report: &mut (dyn FnMut(Report) + Send),
    ) -> Result<()> {
        threads::run(
            self,
            feed::Feed::new(Box::new(inputs)),
            output,
            output_name,
            report,
        )
    }

    /// Tags one stream, which messages call `name`.
    pub fn tag(
        &self,
        input: impl Read + Send,
        name: &str,
        output: &mut (dyn Write + Send),
    ) -> Result<()> {
        let input = Input {
            name: name.into(),
            stream: Box::new(input),
        };
        self.run(
            std::iter::once(Ok(input)),
            (output, "<output>"),
            &mut |_| (),
        )
    }
}

/// The sentences of a text as the pipeline cuts them, each as the byte ranges of its tokens.
pub(crate) fn split(model: &Model, text: &str) -> Vec<Vec<Range<usize>>> {
    model.segmenter().split(text, &dictionary_of(model))
}

/// What the segmenter was trained to consult. Words of the corpus do not count: in training, all would be known.
fn dictionary_of(model: &Model) -> impl Fn(&str) -> bool {
    |form| {
        model
            .dictionary()
            .is_some_and(|dictionary| dictionary.has(form))
    }
}

#[cfg(all(test, feature = "ru"))]
mod tests;
