//! The feature templates of the lemma ranker, and of the context of a homograph. `lemma` fills them
//! in.

use crate::store::hash::Key;

#[derive(Clone, Copy)]
pub enum LemmaTemplate {
    // Features for choosing the lexeme.
    /// The corpus gave the form this lemma. The values are how similar the tag was, and how often
    /// it occurred.
    CorpusCount = 1,
    /// How well a dictionary entry fits the tag.
    DictionaryFit = 2,
    /// The entry's word class, with the UPOS.
    DictionaryClass = 3,
    /// The entry's whole tag, with the UPOS.
    DictionaryTag = 4,
    /// Whether the entry is marked as a rare form.
    DictionaryRarity = 5,
    /// An edit rule's share among the words with this suffix.
    RuleShare = 6,
    /// The length of the suffix that selected the rule.
    RuleSuffixLength = 7,
    RuleIdentity = 8,
    /// How often the corpus had the lemma, with this UPOS and with others.
    LemmaFrequency = 9,
    /// Whether the lemma is the form itself, with the form's shape.
    UnchangedWithShape = 10,
    UnchangedWithTag = 11,
    /// Whether the dictionary has the lemma of a form that it lacks.
    LemmaInDictionary = 12,
    /// Whether the corpus had the lemma with this UPOS, and whether the form has capitals.
    SeenWithUpos = 13,
    LemmaIdentity = 14,
    LemmaSuffix = 15,
    LastLetterWithTag = 16,
    /// The expected frequency of the form as this lexeme in plain text, relative to the most
    /// frequent competing lexeme.
    LexemeShare = 17,
    /// How often plain text had the lemma as a word, if the dictionary lacks the form.
    LemmaInText = 18,
    /// The lemma is a form of the entry's lexeme, and a headword with the wanted UPOS.
    Headword = 19,
    /// The first part of a compound is lemmatized too.
    FirstPart = 32,

    // Features for choosing the spelling of the lemma.
    /// The corpus used this spelling of the lemma for this form.
    SpellingOfForm = 20,
    SpellingOfDictionary = 21,
    /// The spelling's share among the lemma's uses in the corpus.
    SpellingShare = 22,
    /// A spelling from the corpus, with the form's capitals and marked letters.
    SpellingWithShape = 23,
    CapitalsWithUpos = 24,
    CapitalsWithTag = 25,
    CapitalsWithOutline = 26,
    CapitalsOfName = 27,
    /// Whether lemma and form have marked letters, such as ё.
    MarkedLetters = 28,
    MarkedLettersWithUpos = 29,
    /// A marker such as `-(се)`: alone, and with the lemma's first or last letters.
    Marker = 30,
    MarkerWithTag = 31,
}

impl LemmaTemplate {
    #[inline]
    pub fn key<const N: usize>(self, values: [u64; N]) -> Key {
        let start = Key::PLAIN.number(self as u64);
        values.into_iter().fold(start, Key::number)
    }
}

/// Features of the words around a homograph.
#[derive(Clone, Copy)]
pub(crate) enum NeighbourTemplate {
    /// The first letters of a word a few places away.
    NearStem = 1,
    /// The first letters of the word at a given offset.
    Stem = 2,
    /// The last letters of the word at a given offset.
    Suffix = 3,
    /// Whether the word at a given offset starts with a capital or a digit.
    Shape = 4,
}

impl NeighbourTemplate {
    #[inline]
    pub fn key(self, offset: isize) -> Key {
        Key::new(self as u64).number(offset as u64)
    }
}
