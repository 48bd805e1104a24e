//! The feature templates of a word type. `lexicon::features` fills them in.

use crate::store::hash::Key;

#[derive(Clone, Copy)]
pub enum WordTemplate {
    /// The kind of token, its capitals, and how the dictionary found it.
    ShapeClass = 1,
    /// Its sequence of letters, digits and marks.
    Outline = 2,
    Length = 3,
    /// How often the corpus had it, in buckets.
    Frequency = 4,
    Identity = 5,
    IdentityWithCapitals = 6,
    /// The set of its dictionary tags.
    AmbiguityClass = 7,
    LemmaIdentity = 8,
    /// None of its lemmas occurred in the corpus.
    UnseenLemma = 9,
    /// What follows a stem that the corpus knows, with that stem's UPOS.
    EndingAfterStem = 10,
    Suffix = 11,
    Prefix = 12,
    /// What precedes its first hyphen.
    FirstPart = 13,
    UnpairedBracket = 14,
    /// A treebank tag. Takes a number for each [`TagRelation`].
    CorpusTag = 100,
    /// A dictionary tag. Takes a number for each [`TagRelation`].
    DictionaryTag = 110,
}

/// How the tag in a feature relates to the word.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum TagRelation {
    /// The tag belongs to the word itself.
    Own = 0,
    /// The tag belongs to a word with the same lemma or stem. For a dictionary tag, it was guessed.
    Relative = 1,
    /// The tag belongs to a known word with which this word ends.
    Tail = 2,
    /// Only for dictionary tags: the tag belongs to the word itself, and the word is capitalized
    /// inside a sentence.
    Name = 3,
}

impl WordTemplate {
    /// The start of a key, to which the feature's values are added.
    #[inline]
    pub const fn key(self) -> Key {
        Key::new(self as u64)
    }

    /// The key of a feature whose value, a word or a lemma, is a key already.
    #[inline]
    pub const fn of(self, word: Key) -> Key {
        word.number(self as u64)
    }

    /// The key of a feature that names a tag.
    #[inline]
    pub const fn of_tag(self, relation: TagRelation, tag: u32) -> Key {
        Key::new(self as u64 + relation as u64).number(tag as u64)
    }
}

/// The classes of words in the suffix model.
#[derive(Clone, Copy)]
pub(crate) enum SuffixClass {
    AllWords = 0,
    /// The kind of token and its capitals, then the letters of a suffix.
    ByShape = 1,
}

impl SuffixClass {
    pub const fn key(self) -> Key {
        Key::new(self as u64)
    }
}
