//! Corpus statistics on how each word is written: with or without a capital, an abbreviation dot or
//! a hyphen.
//!
//! The Punkt sentence splitter (Kiss and Strunk 2006) uses the same kinds of evidence, but here
//! they are counted in annotated text.

/// The number of bits for each count in a model file.
const COUNT_BITS: u32 = 10;
const MAX_COUNT: u32 = (1 << COUNT_BITS) - 1;

/// A word is a sentence starter if it is capitalized at the start of a sentence more than this many
/// times as often as inside one. A lower ratio finds more sentence ends after abbreviations, but
/// wrongly splits more sentences before a name.
const STARTER_RATIO: u32 = 3;
/// A sentence starter must exceed that ratio by more than this many occurrences, so that one or two
/// occurrences are not enough.
const STARTER_MARGIN: u32 = 2;
/// A word is rarely capitalized if it is in lower case more than this many times as often as it is
/// capitalized inside a sentence. A lower ratio treats more capitals as sentence starts.
const RARE_CAPITAL_RATIO: u32 = 8;
/// An abbreviation may end a sentence if it does so more than once in this many uses. A higher
/// value finds more sentence ends, but separates more titles from the names that follow them.
const MAY_END_ONE_IN: u32 = 8;
/// If an abbreviation ends a sentence at least once in this many uses, any capital after it
/// suggests a sentence end. The trade-off is the same as for [`MAY_END_ONE_IN`].
const OFTEN_ENDS_ONE_IN: u32 = 3;

/// A string may be a truncated word if it occurs at least this many times as the start of a longer
/// word. A lower value finds rarer abbreviations, but makes the table larger.
const MIN_CONTINUATIONS: u32 = 3;
/// It must also start longer words at least this many times as often as it is a word itself. A
/// lower ratio finds more abbreviations that look like nouns, but mistakes more nouns for
/// abbreviations in text without capitals.
const CONTINUATION_RATIO: u32 = 2;
/// A word often starts sentences if it occurs at least this many times in lower case, and starts a
/// sentence more than once for every [`OFTEN_STARTS_ONE_IN`] of those occurrences. Looser limits
/// miss more abbreviations, and stricter ones miss more sentences that start in lower case.
const MIN_USES: u32 = 100;
const OFTEN_STARTS_ONE_IN: u32 = 16;

/// A short word is a unit if it follows a number at least this many times, and in at least one of
/// [`UNIT_ONE_IN`] of its uses. Looser limits take more prepositions for units.
const MIN_USES_AS_UNIT: u32 = 2;
const UNIT_ONE_IN: u32 = 4;

/// The common representation of all the count types in this file, which lets them share one table.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CountTriple([u32; 3]);

impl CountTriple {
    /// Encodes the three counts in one number. If any is too large for its bits, all are scaled
    /// down by the same factor to keep their proportions.
    pub fn pack(self) -> u32 {
        let largest = self.0.into_iter().max().unwrap_or(0);
        let scale = largest / (MAX_COUNT + 1) + 1;
        let [first, second, third] = self.0.map(|count| count.div_ceil(scale).min(MAX_COUNT));
        first << (2 * COUNT_BITS) | second << COUNT_BITS | third
    }

    pub fn unpack(bits: u32) -> Self {
        Self([2 * COUNT_BITS, COUNT_BITS, 0].map(|shift| bits >> shift & MAX_COUNT))
    }

    pub fn plus(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] + other.0[index]))
    }

    pub fn minus(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] - other.0[index]))
    }
}

/// How often the words with a given stem occur in lower case and capitalized.
#[derive(Clone, Copy)]
pub struct CaseCounts {
    pub lower: u32,
    /// Capitalized inside a sentence.
    pub inside: u32,
    /// Capitalized as the first word of a sentence.
    pub first: u32,
}

impl CaseCounts {
    pub(super) fn often_starts_sentence(self) -> bool {
        self.lower >= MIN_USES && self.first * OFTEN_STARTS_ONE_IN > self.lower
    }

    pub(super) fn capitalization(self) -> Capitalization {
        let Self {
            lower,
            inside,
            first,
        } = self;
        let mostly_first = first > STARTER_RATIO * inside + STARTER_MARGIN;
        match (lower, inside, first) {
            (0, 0, 0) => Capitalization::Unseen,
            (0, 0, _) => Capitalization::OnlyFirst,
            (0, _, _) => Capitalization::Always,
            _ if lower <= inside => Capitalization::Usual,
            _ if mostly_first => Capitalization::SentenceStarter,
            _ if lower > RARE_CAPITAL_RATIO * inside => Capitalization::Rare,
            _ => Capitalization::Mixed,
        }
    }
}

impl From<CountTriple> for CaseCounts {
    fn from(CountTriple([lower, inside, first]): CountTriple) -> Self {
        Self {
            lower,
            inside,
            first,
        }
    }
}

impl From<CaseCounts> for CountTriple {
    fn from(counts: CaseCounts) -> Self {
        Self([counts.lower, counts.inside, counts.first])
    }
}

/// How often a word is capitalized inside a sentence, from least to most often. Model files use the
/// numbers as feature values.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Capitalization {
    /// Its capital nearly always marks the start of a sentence.
    SentenceStarter = 0,
    Rare = 1,
    Mixed = 2,
    /// It was seen only as a sentence's first word.
    OnlyFirst = 3,
    Unseen = 4,
    Usual = 5,
    Always = 6,
}

/// How often a word was written as an abbreviation.
#[derive(Clone, Copy, Default)]
pub struct DotCounts {
    /// Occurrences without an abbreviation dot.
    pub bare: u32,
    /// Occurrences with an abbreviation dot.
    pub dotted: u32,
    /// How many of the `dotted` occurrences were the last word of a sentence.
    pub dotted_last: u32,
}

impl DotCounts {
    pub fn frequency(self) -> DotFrequency {
        match self.dotted {
            0 => DotFrequency::Never,
            dotted if dotted < self.bare => DotFrequency::Sometimes,
            _ => DotFrequency::Usually,
        }
    }

    pub(super) fn may_end_sentence(self) -> bool {
        self.dotted_last * MAY_END_ONE_IN > self.dotted
    }

    pub(super) fn often_ends_sentence(self) -> bool {
        self.dotted_last * OFTEN_ENDS_ONE_IN >= self.dotted
    }
}

impl From<CountTriple> for DotCounts {
    fn from(CountTriple([bare, dotted, dotted_last]): CountTriple) -> Self {
        Self {
            bare,
            dotted,
            dotted_last,
        }
    }
}

impl From<DotCounts> for CountTriple {
    fn from(counts: DotCounts) -> Self {
        Self([counts.bare, counts.dotted, counts.dotted_last])
    }
}

/// How often a word has an abbreviation dot. Model files use the numbers as feature values.
#[derive(Clone, Copy, PartialEq)]
pub enum DotFrequency {
    Never = 0,
    Sometimes = 1,
    Usually = 2,
}

/// How often a string occurs as a whole word, and how often as the start of a much longer word.
#[derive(Clone, Copy, Default)]
pub struct TruncationCounts {
    pub whole: u32,
    pub continued: u32,
}

impl TruncationCounts {
    pub fn suggests_truncation(self) -> bool {
        self.continued >= MIN_CONTINUATIONS && self.continued >= CONTINUATION_RATIO * self.whole
    }
}

impl From<CountTriple> for TruncationCounts {
    fn from(CountTriple([whole, continued, _]): CountTriple) -> Self {
        Self { whole, continued }
    }
}

impl From<TruncationCounts> for CountTriple {
    fn from(counts: TruncationCounts) -> Self {
        Self([counts.whole, counts.continued, 0])
    }
}

/// How often a word occurs on the left of a hyphen inside a token, and how often on the right.
#[derive(Clone, Copy, Default)]
pub struct CompoundCounts {
    pub left: u32,
    pub right: u32,
}

impl From<CountTriple> for CompoundCounts {
    fn from(CountTriple([left, right, _]): CountTriple) -> Self {
        Self { left, right }
    }
}

impl From<CompoundCounts> for CountTriple {
    fn from(counts: CompoundCounts) -> Self {
        Self([counts.left, counts.right, 0])
    }
}

/// How a few letters are used with numbers.
#[derive(Clone, Copy, Default)]
pub struct NumberCounts {
    /// Occurrences as the word after a number.
    pub after_number: u32,
    /// Other occurrences as a word.
    pub elsewhere: u32,
    /// Occurrences as the ending of a number, as in `5-й`, or of a numeral that is spelled out.
    pub ending: u32,
}

impl NumberCounts {
    pub fn suggests_unit(self) -> bool {
        self.after_number >= MIN_USES_AS_UNIT
            && self.after_number * UNIT_ONE_IN >= self.after_number + self.elsewhere
    }
}

impl From<CountTriple> for NumberCounts {
    fn from(CountTriple([after_number, elsewhere, ending]): CountTriple) -> Self {
        Self {
            after_number,
            elsewhere,
            ending,
        }
    }
}

impl From<NumberCounts> for CountTriple {
    fn from(counts: NumberCounts) -> Self {
        Self([counts.after_number, counts.elsewhere, counts.ending])
    }
}
