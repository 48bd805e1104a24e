//! Which source vouches for a reading.

/// Where a reading comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Origin {
    /// The training corpus had the word with this tag.
    Corpus,
    /// The dictionary has the word, with an entry that speaks for this tag.
    Dictionary,
    /// The user dictionary has it.
    User,
    /// It is inferred from the word's shape and context.
    Guess,
}

impl Origin {
    /// The name in lower case.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Corpus => "corpus",
            Self::Dictionary => "dictionary",
            Self::User => "user",
            Self::Guess => "guess",
        }
    }
}
