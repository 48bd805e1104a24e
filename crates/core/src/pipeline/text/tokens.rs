//! Cutting a whole text into words, for users of the library.

use std::ops::Range;

use crate::model::Model;

/// A word of a text, from [`Model::tokenize`]. A slice of them is a sentence for
/// [`Tagger::tag`](crate::Tagger::tag).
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
    /// A word of a multiword token may be spelled otherwise than in the text. The model keeps one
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
        let (segmenter, is_word) = (self.segmenter(), dictionary_of(self));
        let words = |ranges: Vec<Range<usize>>| {
            let forms = ranges.iter().map(|range| &text[range.clone()]);
            let mut analyses = segmenter.expand(forms, &is_word).into_iter().peekable();
            let mut tokens = Vec::with_capacity(ranges.len());
            for (at, range) in ranges.into_iter().enumerate() {
                let form = &text[range.clone()];
                match analyses.next_if(|(token, _)| *token == at) {
                    Some((_, analysis)) => tokens.extend(analysis.split('\t').map(|word| Token {
                        form: segmenter.lend(word, form),
                        range: range.clone(),
                    })),
                    None => tokens.push(Token { form, range }),
                }
            }
            tokens
        };
        split(self, text).into_iter().map(words).collect()
    }
}

/// The sentences of a text as the pipeline cuts them, each as the byte ranges of its tokens.
pub(crate) fn split(model: &Model, text: &str) -> Vec<Vec<Range<usize>>> {
    model.segmenter().split(text, &dictionary_of(model))
}

/// What the segmenter was trained to consult. Words of the corpus do not count: in training, all
/// would be known.
pub(crate) fn dictionary_of(model: &Model) -> impl Fn(&str) -> bool {
    |form| {
        model
            .dictionary()
            .is_some_and(|dictionary| dictionary.has(form))
    }
}
