//! The formats and other options for tagging a stream.

use crate::dictionary::PositionalTable;
use crate::io::{Format, ReadOptions};

/// The format of a stream to tag, for [`StreamOptions::input`].
///
/// ```
/// use flexia::{InputFormat, Model, OutputFormat, StreamOptions, Tagger};
///
/// let options = StreamOptions::default().input(InputFormat::Vertical).output(OutputFormat::Lemmas);
/// let mut output = Vec::new();
/// Tagger::new(&Model::bundled("ru")?).tag_stream("Кошки\nспят\n".as_bytes(), &mut output, &options)?;
/// assert_eq!(output, "кошка спать\n".as_bytes());
/// # Ok::<(), flexia::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputFormat {
    /// CoNLL-U, MorphoRuEval, a vertical file with tags, or running text, detected from the first lines.
    #[default]
    Auto,
    /// CoNLL-U or CoNLL-U Plus.
    Conllu,
    /// Running text.
    Text,
    /// A sentence on each line, with its words separated by spaces.
    Tokens,
    /// A word on each line. A blank line or a tag such as `</s>` ends a sentence.
    Vertical,
    /// ID and FORM, perhaps with LEMMA, POS and FEATS.
    MorphoRuEval,
}

/// The format in which tagged sentences are written, for [`StreamOptions::output`].
///
/// ```
/// use flexia::{Model, OutputFormat, StreamOptions, Tagger};
///
/// let options = StreamOptions::default().output(OutputFormat::Jsonl);
/// let mut output = Vec::new();
/// Tagger::new(&Model::bundled("ru")?).tag_stream("Кошки спят.".as_bytes(), &mut output, &options)?;
/// assert!(String::from_utf8_lossy(&output).contains(r#""start":0,"end":5,"lemma":"кошка""#));
/// # Ok::<(), flexia::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputFormat {
    /// CoNLL-U. Input in CoNLL-U keeps its comments and the columns that are not predicted.
    #[default]
    Conllu,
    /// A sentence on each line, with its lemmas separated by spaces.
    Lemmas,
    /// A JSON object for each sentence, with character offsets.
    Jsonl,
    /// ID, FORM, LEMMA, POS and FEATS.
    MorphoRuEval,
    /// For CWB and Sketch Engine: the form, UPOS, lemma, FEATS and XPOS of a word on each line,
    /// between tags such as `<doc>` and `<s>`.
    Vertical,
    /// For a spreadsheet: a header, and then a word on each row.
    Tsv,
}

/// How [`Tagger::tag_stream`](crate::tagger::Tagger::tag_stream) reads and writes. The default detects the
/// input's format, and writes CoNLL-U on one thread.
///
/// ```
/// use flexia::{InputFormat, Model, OutputFormat, StreamOptions, Tagger};
///
/// let options = StreamOptions::default()
///     .input(InputFormat::Conllu)
///     .output(OutputFormat::Lemmas)
///     .keep(true)
///     .threads(4);
/// let input = "1\tстали\t_\tNOUN\t_\t_\t_\t_\t_\t_\n\n";
/// let mut output = Vec::new();
/// Tagger::new(&Model::bundled("ru")?).tag_stream(input.as_bytes(), &mut output, &options)?;
/// assert_eq!(output, "сталь\n".as_bytes());
/// # Ok::<(), flexia::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct StreamOptions {
    #[doc(hidden)]
    pub read: ReadOptions,
    #[doc(hidden)]
    pub output: OutputFormat,
    #[doc(hidden)]
    pub keep: bool,
    /// Each line of running text is one sentence.
    #[doc(hidden)]
    pub sentence_per_line: bool,
    /// A person is typing, so the end of a line always ends a sentence.
    #[doc(hidden)]
    pub is_typed: bool,
    /// Copy a malformed sentence to the output untagged, instead of stopping.
    #[doc(hidden)]
    pub skip_errors: bool,
    /// Whether to write plain lemmas in place of the treebank's. With `None`, the output format
    /// decides.
    #[doc(hidden)]
    pub plain_lemmas: Option<bool>,
    /// Write XPOS by this table.
    #[doc(hidden)]
    pub positional: Option<PositionalTable>,
    /// Give a head to each word that has none, for programs that insist on a tree.
    #[doc(hidden)]
    pub placeholder_tree: bool,
    /// Say in the output which input each sentence comes from.
    #[doc(hidden)]
    pub name_inputs: bool,
    /// Start a table with a byte-order mark, which Excel needs to read UTF-8.
    #[doc(hidden)]
    pub byte_order_mark: bool,
    #[doc(hidden)]
    pub threads: usize,
}

impl StreamOptions {
    /// Sets the format of the input, as `--input-format` does.
    ///
    /// ```
    /// # use flexia::*;
    /// # let (tagger, mut output) = (Tagger::new(&Model::bundled("ru")?), Vec::new());
    /// let options = StreamOptions::default().input(InputFormat::Tokens);
    /// tagger.tag_stream("Кошки спят.".as_bytes(), &mut output, &options)?;
    /// assert!(String::from_utf8_lossy(&output).contains("2\tспят.\t"));
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn input(mut self, format: InputFormat) -> Self {
        self.read.format = match format {
            InputFormat::Auto => None,
            InputFormat::Conllu => Some(Format::Conllu),
            InputFormat::Text => Some(Format::Text),
            InputFormat::Tokens => Some(Format::Tokens),
            InputFormat::Vertical => Some(Format::Vertical),
            InputFormat::MorphoRuEval => Some(Format::MorphoRuEval),
        };
        self
    }

    /// Sets the format of the output, as `--output-format` does.
    ///
    /// ```
    /// # use flexia::*;
    /// # let (tagger, mut output) = (Tagger::new(&Model::bundled("ru")?), Vec::new());
    /// let options = StreamOptions::default().output(OutputFormat::Lemmas);
    /// tagger.tag_stream("Кошки спят.".as_bytes(), &mut output, &options)?;
    /// assert_eq!(output, "кошка спать .\n".as_bytes());
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn output(mut self, format: OutputFormat) -> Self {
        self.output = format;
        self
    }

    /// Whether to keep the lemmas, tags and features that the input states, and fill only the gaps.
    ///
    /// ```
    /// # use flexia::*;
    /// # let (tagger, mut output) = (Tagger::new(&Model::bundled("ru")?), Vec::new());
    /// let options = StreamOptions::default().keep(true);
    /// tagger.tag_stream("1\tкот\tКОТ\t_\t_\t_\t_\t_\t_\t_\n".as_bytes(), &mut output, &options)?;
    /// assert!(String::from_utf8_lossy(&output).contains("КОТ\tNOUN"));
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn keep(mut self, keep: bool) -> Self {
        self.keep = keep;
        self
    }

    /// Sets the maximum number of threads, including the caller's; 0 counts as 1. The output is the
    /// same for any number.
    ///
    /// ```
    /// # use flexia::*;
    /// # let (tagger, mut output) = (Tagger::new(&Model::bundled("ru")?), Vec::new());
    /// let options = StreamOptions::default().threads(2);
    /// tagger.tag_stream("Кошки спят.".as_bytes(), &mut output, &options)?;
    /// assert_eq!(output, tagger.tag_conllu("Кошки спят.")?.as_bytes());
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }
}
