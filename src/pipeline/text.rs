//! Whole texts, for users of the library: tokens, and CoNLL-U in and out.

use std::ops::Range;

use crate::base::Result;
use crate::io::ReadOptions;
use crate::model::Model;
use crate::pipeline::{Pipeline, Settings};
use crate::tagger::Tagger;

/// A word of a text, from [`Model::tokenize`]. A slice of them is a sentence for [`Tagger::tag`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token<'a> {
    form: &'a str,
    range: Range<usize>,
}

impl<'a> Token<'a> {
    /// The word.
    pub fn form(&self) -> &'a str {
        self.form
    }

    /// Its bytes in the text. Where the treebank takes one written token for several words, they share a range.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }
}

impl AsRef<str> for Token<'_> {
    fn as_ref(&self) -> &str {
        self.form
    }
}

impl Model {
    /// Cuts running text into sentences of words, as the model's treebank does.
    ///
    /// ```
    /// let model = flexia::Model::bundled("ru")?;
    /// let sentences = model.tokenize("Кошка спит. Собаки лают.");
    /// assert_eq!(sentences.len(), 2);
    /// assert_eq!(sentences[1][0].form(), "Собаки");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn tokenize<'a>(&'a self, text: &'a str) -> Vec<Vec<Token<'a>>> {
        let words = |ranges: Vec<Range<usize>>| {
            let mut tokens = Vec::with_capacity(ranges.len());
            for range in ranges {
                match self.segmenter().expand(&text[range.clone()]) {
                    Some(forms) => tokens.extend(forms.map(|form| Token {
                        form,
                        range: range.clone(),
                    })),
                    None => tokens.push(Token {
                        form: &text[range.clone()],
                        range,
                    }),
                }
            }
            tokens
        };
        crate::pipeline::split(self, text)
            .into_iter()
            .map(words)
            .collect()
    }
}

impl Tagger {
    /// Tags CoNLL-U or running text, whichever the input is, into CoNLL-U, as `flexia tag` does.
    ///
    /// ```
    /// let tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
    /// assert!(tagger.tag_conllu("Кошки спят.")?.contains("1\tКошки\tкошка\tNOUN"));
    /// # Ok::<(), flexia::Error>(())
    /// ```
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
    pub fn complete_conllu(&self, input: &str) -> Result<String> {
        self.annotate(input, true)
    }

    fn annotate(&self, input: &str, keep: bool) -> Result<String> {
        let options = self.options();
        let settings = Settings {
            read: ReadOptions {
                encoding: Some(encoding_rs::UTF_8),
                ..ReadOptions::default()
            },
            keep,
            confidence: options.needs_marginals(),
            alternatives: options.alternatives.is_some(),
            ..Settings::default()
        };
        let mut output = Vec::new();
        Pipeline {
            model: self.model(),
            options,
            settings: &settings,
        }
        .tag(input.as_bytes(), "<input>", &mut output)?;
        Ok(String::from_utf8_lossy(&output).into_owned())
    }
}
