//! Cutting a whole text into words, for users of the library.

use std::borrow::Cow;
use std::ops::Range;

use super::words::{SentenceBatch, TextWord, paragraph_parts};
use crate::model::Model;
use crate::tagger::{Options, TaggerDictionaries};

/// A word of a text, from [`Model::tokenize`]. A slice of them is a sentence for
/// [`Tagger::tag`](crate::tagger::Tagger::tag).
///
/// ```
/// let (model, text) = (flexia::Model::bundled("ru")?, "Кошки спят.");
/// let sentence = &model.tokenize(text)[0];
/// assert_eq!(sentence[1].form(), "спят");
/// assert_eq!(&text[sentence[1].range()], "спят");
/// assert_eq!(flexia::Tagger::new(&model).tag(sentence).len(), 3);
/// # Ok::<(), flexia::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token<'a> {
    form: &'a str,
    range: Range<usize>,
}

impl<'a> Token<'a> {
    /// The word.
    ///
    /// ```
    /// let model = flexia::Model::bundled("bg")?;
    /// assert_eq!(model.tokenize("Вали сняг.")[0][1].form(), "сняг");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn form(&self) -> &'a str {
        self.form
    }

    /// Its bytes in the text. Where the treebank takes one written token for several words, they
    /// share a range.
    ///
    /// ```
    /// let model = flexia::Model::bundled("bg")?;
    /// assert_eq!(model.tokenize("Вали сняг.")[0][1].range(), 9..17);
    /// # Ok::<(), flexia::Error>(())
    /// ```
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
    /// A word of a multiword token may be spelled differently from the text. The model keeps one
    /// copy of each such word for as long as it lives.
    ///
    /// ```
    /// let model = flexia::Model::bundled("ru")?;
    /// let sentences = model.tokenize("Кошка спит. Собаки лают.");
    /// assert_eq!(sentences.len(), 2);
    /// assert_eq!(sentences[1][0].form(), "Собаки");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn tokenize<'a>(&'a self, text: &'a str) -> Vec<Vec<Token<'a>>> {
        self.tokenize_with(text, &Options::default())
    }

    /// Like [`Self::tokenize`], but never splits a word that is in the user dictionary of `options`.
    ///
    /// ```
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let path = folder.path().join("words.tsv");
    /// let model = flexia::Model::bundled("ru")?;
    /// std::fs::write(&path, "C++\tC++\tPROPN\n").unwrap();
    /// let options = flexia::Options::default().user_dict(&path, &model)?;
    /// assert_eq!(model.tokenize_with("Я пишу на C++.", &options)[0][3].form(), "C++");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn tokenize_with<'a>(&'a self, text: &'a str, options: &Options) -> Vec<Vec<Token<'a>>> {
        let dictionaries = TaggerDictionaries::new(self, options);
        let (mut batch, mut sentences) = (SentenceBatch::default(), Vec::new());
        let token = |word: &TextWord<'a>| Token {
            form: match &word.form {
                Cow::Borrowed(form) => form,
                Cow::Owned(form) => self.segmenter().intern_word(form, &text[word.span.clone()]),
            },
            range: word.span.clone(),
        };
        for part in paragraph_parts(self, text) {
            batch.clear();
            batch.add_part(&dictionaries, 0, text, part);
            sentences.extend(
                batch
                    .sentences()
                    .map(|words| words.iter().map(token).collect()),
            );
        }
        sentences
    }
}
