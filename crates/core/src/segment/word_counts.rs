//! How the corpus writes a word: with a capital or without, with a dot of its own or not.
//!
//! The Punkt sentence splitter (Kiss and Strunk 2006) weighs the same kinds of evidence. Here they
//! are counted in annotated text.

/// The bits of each count in a model file.
const COUNT_BITS: u32 = 10;
const LARGEST_COUNT: u32 = (1 << COUNT_BITS) - 1;

/// A sentence starter is capitalized first in a sentence over this many times as often as inside
/// one. Less finds more ends after abbreviations, and cuts off more names.
const STARTER_RATIO: u32 = 3;
/// It passes that ratio by more than this many occurrences, so that one or two do not make a
/// starter.
const STARTER_MARGIN: u32 = 2;
/// A capital is rare on a word that is in lower case over this many times as often. Less trusts
/// more capitals to start a sentence.
const RARE_CAPITAL_RATIO: u32 = 8;
/// An abbreviation may end a sentence if it does more than once in this many uses. More finds more
/// ends, and cuts more titles from their names.
const MAY_END_ONE_IN: u32 = 8;
/// From once in this many uses, any capital after the abbreviation suggests an end. The trade is
/// the same.
const OFTEN_ENDS_ONE_IN: u32 = 3;

/// Letters may be a truncated word if longer words start with them at least this often. Fewer
/// finds rarer abbreviations, and makes the table larger.
const MIN_CONTINUATIONS: u32 = 3;
/// They must also do so this many times as often as the letters are a word. Less finds more
/// abbreviations that look like nouns, and takes more nouns for them in text without capitals.
const CONTINUATION_RATIO: u32 = 2;
/// A word often starts sentences if it has this many uses, and does so more than once in this
/// many. Lower demands miss more abbreviations, and higher ones more sentences in lower case.
const MIN_USES: u32 = 100;
const OFTEN_STARTS_ONE_IN: u32 = 16;

/// Any of this file's counts, as the one table that holds them all has them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CountTriple([u32; 3]);

impl CountTriple {
    /// Counts that are too large for their bits are scaled down together, and keep their
    /// proportions.
    pub fn pack(self) -> u32 {
        let largest = self.0.into_iter().max().unwrap_or(0);
        let scale = largest / (LARGEST_COUNT + 1) + 1;
        let [first, second, third] = self.0.map(|count| count.div_ceil(scale).min(LARGEST_COUNT));
        first << (2 * COUNT_BITS) | second << COUNT_BITS | third
    }

    pub fn unpack(bits: u32) -> Self {
        Self([2 * COUNT_BITS, COUNT_BITS, 0].map(|shift| bits >> shift & LARGEST_COUNT))
    }

    pub fn plus(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] + other.0[index]))
    }

    pub fn minus(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] - other.0[index]))
    }
}

/// How often the words with one stem were written in each case.
#[derive(Clone, Copy)]
pub struct CaseCounts {
    pub lower: u32,
    /// With a capital inside a sentence.
    pub inside: u32,
    /// With a capital as a sentence's first word.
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

/// How common a capital is on a word inside a sentence, from least to most. The numbers are feature
/// values in model files.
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
    /// Without a dot of its own.
    pub bare: u32,
    pub dotted: u32,
    /// Those of `dotted` that were a sentence's last word.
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

/// How often a word has a dot of its own. The numbers are feature values in model files.
#[derive(Clone, Copy, PartialEq)]
pub enum DotFrequency {
    Never = 0,
    Sometimes = 1,
    Usually = 2,
}

/// How often some letters were a word, and how often the start of a much longer one.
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

/// How often a word stood before a hyphen inside a token, and how often after one.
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
