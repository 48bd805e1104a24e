//! The source of a reading.

/// Where a reading comes from.
///
/// ```
/// use flexia::{Model, Origin, Tagger};
///
/// let mut tagger = Tagger::new(&Model::bundled("ru")?);
/// let readings = tagger.tag(&["Он", "будланул"]);
/// let origins: Vec<_> = readings.iter().map(|reading| reading.origin()).collect();
/// assert_eq!(origins, [Origin::Corpus, Origin::Guess]);
/// # Ok::<(), flexia::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Origin {
    /// The training corpus had the word with this tag.
    Corpus,
    /// The dictionary has the word, with an entry that maps to this tag.
    Dictionary,
    /// The user dictionary has it.
    User,
    /// It is inferred from the word's shape and context.
    Guess,
}

impl Origin {
    /// The name in lower case.
    ///
    /// ```
    /// assert_eq!(flexia::Origin::Guess.as_str(), "guess");
    /// ```
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Corpus => "corpus",
            Self::Dictionary => "dictionary",
            Self::User => "user",
            Self::Guess => "guess",
        }
    }
}
