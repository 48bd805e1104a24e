//! Tagging streams and whole texts, for users of the library.

use std::io::{Read, Write};

use super::input::feed::Input;
use super::options::StreamOptions;
use super::tagging::Pipeline;
use crate::base::Result;
use crate::tagger::{Tagger, TaggerPool};

impl Tagger {
    /// Tags a stream of any length in bounded memory, as `flexia tag` does.
    ///
    /// The input may be compressed with gzip or zstd, and its encoding is detected. Neither side needs
    /// a buffer: sentences are written in batches and in their order, and `output` is flushed after
    /// each batch. The first thread uses this tagger's cache, and every other thread starts with an
    /// empty one.
    ///
    /// ```
    /// use flexia::{Model, OutputFormat, StreamOptions, Tagger};
    ///
    /// let tagger = Tagger::new(&Model::bundled("ru")?);
    /// let options = StreamOptions::default().output(OutputFormat::Lemmas).threads(2);
    /// let mut output = Vec::new();
    /// tagger.tag_stream("Кошка спит. Собаки лают.".as_bytes(), &mut output, &options)?;
    /// assert_eq!(output, "кошка спать .\nсобака лаять .\n".as_bytes());
    /// # Ok::<(), flexia::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::base::ErrorKind::Input) at the first sentence that is malformed,
    /// cannot be decoded or is past a limit on length; all before it have been written.
    /// [`ErrorKind::Io`](crate::base::ErrorKind::Io) if reading or writing fails. The error's file is
    /// `<input>` or `<output>`.
    pub fn tag_stream(
        &self,
        input: impl Read + Send,
        mut output: impl Write + Send,
        options: &StreamOptions,
    ) -> Result<()> {
        let pipeline = Pipeline {
            model: self.model(),
            options: self.options(),
            settings: options,
        };
        let input = Input {
            name: "<input>".into(),
            stream: Box::new(input),
        };
        TaggerPool::around(self, options.threads, |taggers| {
            let inputs = std::iter::once(Ok(input));
            pipeline.run_on(taggers, inputs, (&mut output, "<output>"), &mut |_| ())
        })
    }

    /// Tags CoNLL-U or running text, whichever the input is, into CoNLL-U, as `flexia tag` does.
    ///
    /// ```
    /// let tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
    /// assert!(tagger.tag_conllu("Кошки спят.")?.contains("1\tКошки\tкошка\tNOUN"));
    /// # Ok::<(), flexia::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::base::ErrorKind::Input), with the line, if a sentence is malformed or
    /// past a limit on length.
    pub fn tag_conllu(&self, input: &str) -> Result<String> {
        self.annotate(input, false)
    }

    /// Fills only the gaps in CoNLL-U, as `flexia tag --keep` does.
    ///
    /// ```
    /// let tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
    /// assert!(tagger.complete_conllu("1\tстали\t_\tNOUN\t_\t_\t_\t_\t_\t_\n\n")?.contains("\tсталь\t"));
    /// # Ok::<(), flexia::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::base::ErrorKind::Input), with the line, if a sentence is malformed or
    /// past a limit on length.
    pub fn complete_conllu(&self, input: &str) -> Result<String> {
        self.annotate(input, true)
    }

    fn annotate(&self, input: &str, keep: bool) -> Result<String> {
        let mut options = StreamOptions::default().keep(keep);
        options.read.encoding = Some(encoding_rs::UTF_8);
        let mut output = Vec::new();
        self.tag_stream(input.as_bytes(), &mut output, &options)?;
        Ok(String::from_utf8_lossy(&output).into_owned())
    }
}
