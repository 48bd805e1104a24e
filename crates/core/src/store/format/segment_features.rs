//! The segmenter's feature templates.
//!
//! A feature's key is a hash of its template's number followed by its values, so neither the
//! numbers nor the order of the values may change. A new template must take a number that has never
//! been used.

use crate::store::Key;

/// The kinds of key under which the segmenter stores a word, in its tables and among the values of
/// a feature.
#[derive(Clone, Copy)]
pub(crate) enum SegmenterWordKey {
    /// A multiword token, exactly as written.
    Multiword = 0,
    /// The first letters, in lower case.
    Stem = 1,
    /// The whole word, in lower case.
    Word = 2,
    /// The last letters, in lower case and from the end.
    Suffix = 3,
    /// A whole token, in lower case and with plain apostrophes.
    Folded = 4,
    /// The first letters of longer words, in lower case.
    Truncation = 5,
    /// A word as a part of hyphenated ones, in lower case.
    CompoundPart = 6,
    /// The first letters of a folded token, which may be proclitics.
    Proclitics = 7,
    /// The last letters of a folded token, in reverse order, which may be enclitics.
    Enclitics = 8,
    /// A short word or an ending that may follow a number, in lower case.
    AfterNumber = 9,
}

/// For a token boundary between a word and the dot after it.
#[derive(Clone, Copy)]
pub(crate) enum DotTemplate {
    /// Whether the built-in rules consider the word an abbreviation.
    Rules = 100,
    /// The same, with how often the word has a dot, and its shape.
    RulesAndShape = 101,
    /// The word.
    Word = 102,
    /// How often the word has a dot, what follows the dot, and whether the word is long.
    Next = 103,
    /// How often the word has a dot, its length, whether the dictionary has it, and whether the
    /// sentence goes on.
    LengthAndDictionary = 104,
    /// The word's shape, and the classes of the characters just before the word and just after the
    /// dot.
    Neighbours = 105,
    /// How often the word has a dot, the shape before it, and whether it is long.
    Previous = 106,
    /// The sentence continues after an ordinary abbreviation. This feature has no values, and
    /// replaces all others except [`Self::Word`].
    InsideSentence = 107,
    /// A single letter ends the sentence. This feature has no values, and replaces all others.
    FinalLetter = 108,
}

/// For the token boundaries around a mark between two words or numbers. Each starts with the class
/// of the mark.
#[derive(Clone, Copy)]
pub(crate) enum InfixTemplate {
    /// Whether each side is a number, and whether the dictionary has the compound.
    Numbers = 200,
    /// The class of each side, and whether the dictionary has the compound.
    Classes = 201,
    /// The class and the length of each side.
    Lengths = 202,
    /// The class of each side, and of the characters just before and after the compound.
    Neighbours = 203,
    /// The compound.
    Compound = 204,
    /// The word on the left.
    LeftWord = 205,
    /// The word on the right.
    RightWord = 206,
    /// The left word's last letter, and whether the dictionary has that word.
    LeftSuffix1 = 207,
    /// The left word's last two letters.
    LeftSuffix2 = 208,
    /// The right word's last two letters.
    RightSuffix2 = 209,
    /// Which of the compound and its two sides the dictionary has.
    Dictionary = 210,
    /// Whether the two sides are the same word.
    Reduplication = 211,
    /// Which kind of compound the spelling shows. Only [`Self::Numbers`] and [`Self::Compound`] go
    /// with it.
    Kind = 212,
    /// How often the left word starts the corpus's compounds, and whether the dictionary has it.
    LeftInCompounds = 213,
    /// How often the right word ends the corpus's compounds, and whether the dictionary has it.
    RightInCompounds = 214,
    /// For a compound that is split: the side of the mark, and the class of each word.
    Side = 215,
    /// The side of the mark, and the word on the left.
    SideAndLeftWord = 216,
    /// The side of the mark, and the word on the right.
    SideAndRightWord = 217,
}

/// For any other token boundary that has no space. Each starts with the classes of the two
/// pre-tokens that meet.
#[derive(Clone, Copy)]
pub(crate) enum AdjacencyTemplate {
    /// No further values.
    Bias = 300,
    /// The class one further to the left.
    FarLeft = 301,
    /// The class one further to the right.
    FarRight = 302,
    /// The classes one further to the left and to the right.
    FarBoth = 303,
    /// After a word and a dot: that word, and what follows the dot.
    WordsAroundDot = 304,
    /// Between a number and a dot: the shape of the next word.
    AfterOrdinal = 305,
    /// Where neither side is a dot: the left one.
    LeftWord = 306,
    /// Where neither side is a dot: the right one.
    RightWord = 307,
    /// Whether the rules take the letters after a number for a unit or an ending, alone and with
    /// those letters. This feature replaces all others, and does not start with the classes.
    Attachment = 308,
}

/// For a sentence boundary. All but [`Self::Unmarked`] start with the final mark, whether a space
/// follows, and the case of the next word. "Capitalization" is how the corpus capitalizes the next
/// word.
#[derive(Clone, Copy)]
pub enum SentenceEndTemplate {
    /// No further values.
    Bias = 400,
    /// The closing marks before the boundary, and the opening ones after it.
    Marks = 401,
    /// Capitalization, and the next word's shape.
    NextCapitalization = 402,
    /// The quotes or brackets that are open.
    OpenMarks = 403,
    /// The last word's shape, whether it is short, and whether it never has a dot.
    LastShape = 404,
    /// Whether the sentence began in lower case.
    LowerCaseStart = 405,
    /// The logarithm of the sentence's length so far.
    Length = 406,
    /// The last word.
    LastWord = 407,
    /// The next word.
    NextWord = 408,
    /// Capitalization, and the shapes of the last word and of the token before it.
    ShapesBefore = 409,
    /// Capitalization, and the shape of the token after the next word.
    ShapeAfter = 410,
    /// Capitalization, the opening marks and the closing ones.
    CapitalizationAndMarks = 411,
    /// Capitalization, and whether the next word has a capital and is in the dictionary.
    NextInDictionary = 412,
    /// The last word's last two letters.
    LastSuffix2 = 413,
    /// The next word's last two letters.
    NextSuffix2 = 414,
    /// The next word's last three letters.
    NextSuffix3 = 415,
    /// The token after the next word.
    WordAfter = 416,
    /// How the corpus capitalizes the last word, and its shape.
    LastCapitalization = 417,
    /// Capitalization, and the logarithm of the sentence's length.
    CapitalizationAndLength = 418,
    /// The token before the last word.
    WordBefore = 419,
    /// Capitalization, and the last word's last letter.
    LastSuffix1 = 420,
    /// The last word's last three letters.
    LastSuffix3 = 421,
    /// Whether the sentence has had a comma, and the logarithm of its length.
    CommaAndLength = 422,
    /// The shapes of the last word, the next one and the token after that, and the opening marks.
    ShapesAround = 423,
    /// No punctuation marks the boundary. It has no values.
    Unmarked = 499,
}

/// For expanding a token that the treebank has as a multiword token. All but [`Self::Shapes`] start
/// with the token.
#[derive(Clone, Copy)]
pub(crate) enum MultiwordTemplate {
    /// The shapes of the token and of those on either side.
    Shapes = 500,
    /// No further values.
    Token = 501,
    /// The shapes of the token and of the one before it.
    ShapeBefore = 502,
    /// The token before.
    Previous = 503,
    /// The token after.
    Next = 504,
    /// The last letters of the token before: how many, and which.
    PreviousSuffix = 505,
    /// The same for the token after.
    NextSuffix = 506,
}

/// For splitting clitics from an unseen token by one rule. Each feature starts with the side on
/// which the clitics are. The host is the word that remains.
#[derive(Clone, Copy)]
pub(crate) enum CliticTemplate {
    /// The token's shape.
    Shape = 600,
    /// The logarithms of two counts: the words that follow the rule, and the words that match it
    /// but do not follow it.
    Support = 601,
    /// The length of the rule's affix, and whether a rule with a longer one fits.
    Affix = 602,
    /// The rule, with zero or more of the letters next to its affix.
    Rule = 603,
    /// The letters of the host that are next to the clitics.
    HostEdge = 604,
    /// The clitic next to the host, with zero or more of the host's adjacent letters.
    Clitic = 605,
    /// How the host occurs in the corpus, and how it occurs without its outermost letter.
    HostInCorpus = 606,
    /// The host's length.
    HostLength = 607,
    /// Which of the token and the host the dictionary has.
    Dictionary = 608,
}

macro_rules! keyed_by_number {
    ($($template:ty),+) => {$(
        impl $template {
            /// The start of a key, to which the values are added.
            #[inline]
            pub const fn key(self) -> Key {
                Key::new(self as u64)
            }
        }
    )+};
}

keyed_by_number!(
    SegmenterWordKey,
    DotTemplate,
    InfixTemplate,
    AdjacencyTemplate,
    SentenceEndTemplate,
    MultiwordTemplate,
    CliticTemplate
);
