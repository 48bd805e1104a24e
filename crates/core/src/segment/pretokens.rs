//! Pre-tokenization: splitting text into the smallest pieces that could be tokens, such as runs of
//! letters, punctuation marks and addresses. Later steps may join pre-tokens, but never split one.

use std::ops::Range;

use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};
use wide::i16x8;

use super::classifier::RuleSet;
use super::dotted_names::dotted_name;
use super::patterns::{self, run_length};
use super::span::{TokenShape, TokenSpan, is_space};

/// A run of this many opening parentheses before a space is a sad smiley: `(((`. The upper limit
/// avoids quadratic time on a long run.
const SAD_SMILEY_LENGTHS: Range<usize> = 2..16;
/// The lower-case Cyrillic letters U+0430 to U+045F, with their two UTF-8 bytes read as a
/// big-endian number.
const LOWER_CYRILLIC: Range<u16> = 0xd0b0..0xd1a0;

/// Whether a character belongs to the one before it, as stress marks, soft hyphens and joiners do.
fn is_attached(character: char) -> bool {
    use GeneralCategory::*;
    // Skip the Unicode table lookup for the most common characters.
    let is_common = matches!(character, ..'\u{ad}' | 'Ѐ'..='џ' | '‐'..='‧' | '»');
    !is_common
        && matches!(
            character.general_category(),
            NonspacingMark | SpacingMark | EnclosingMark | Format
        )
}

/// The letters of a word, counted by case.
#[derive(Default)]
struct LetterCases {
    all: usize,
    capitals: usize,
    lower: usize,
    starts_with_capital: bool,
}

impl LetterCases {
    #[inline]
    fn add_lower(&mut self, letters: usize) {
        self.all += letters;
        self.lower += letters;
    }

    #[inline]
    fn add(&mut self, is_capital: bool, is_lower: bool) {
        self.starts_with_capital |= is_capital & (self.all == 0);
        self.all += 1;
        self.capitals += usize::from(is_capital);
        self.lower += usize::from(is_lower);
    }

    #[inline]
    fn shape(&self) -> TokenShape {
        match (self.all, self.starts_with_capital) {
            (0, _) => TokenShape::Other,
            (1, true) => TokenShape::Initial,
            (_, true) if self.lower == 0 => TokenShape::Capitals,
            (_, true) => TokenShape::Title,
            _ if self.lower + self.capitals == 0 => TokenShape::Caseless,
            (1, false) => TokenShape::Letter,
            _ => TokenShape::Lower,
        }
    }
}

/// The length in bytes and the shape of the run of letters at the start of a text. The length may
/// be 0.
///
/// Nearly all text passes through this function, so it recognizes ASCII, Cyrillic and common
/// punctuation by their bytes, without decoding them.
#[inline]
pub fn leading_letters(text: &str) -> (usize, TokenShape) {
    let bytes = text.as_bytes();
    let mut cases = LetterCases::default();
    let mut at = 0;
    loop {
        let lower = count_lower_cyrillic(&bytes[at..]);
        cases.add_lower(lower);
        at += 2 * lower;
        let (length, is_capital, is_lower) = match bytes[at..] {
            // U+0400 to U+042F, the Cyrillic capitals.
            [0xd0, _, ..] => (2, true, false),
            [byte, ..] if byte.is_ascii_alphabetic() => (1, byte < b'a', byte >= b'a'),
            [] | [0..=0x7f, ..] => break,
            // The no-break space and guillemets; then dashes, quotes and the ellipsis.
            [0xc2, 0xa0 | 0xab | 0xbb, ..] | [0xe2, 0x80, 0x90..=0xa9, ..] => break,
            _ => match text[at..].chars().next() {
                // Unicode classifies the emoji `ℹ` as a letter.
                Some(letter) if letter.is_alphabetic() && letter != 'ℹ' => (
                    letter.len_utf8(),
                    letter.is_uppercase(),
                    letter.is_lowercase(),
                ),
                Some(mark) if is_attached(mark) => {
                    at += mark.len_utf8();
                    continue;
                }
                _ => break,
            },
        };
        cases.add(is_capital, is_lower);
        at += length;
    }
    (at, cases.shape())
}

/// Reads the pre-tokens of one text in order.
pub(super) struct Pretokenizer {
    finds_dotted_names: bool,
    /// The number of unclosed parentheses. While there is one, `)` closes it and is not a smiley.
    open_brackets: usize,
}

impl Pretokenizer {
    pub fn new(rule_set: RuleSet) -> Self {
        Self {
            finds_dotted_names: rule_set != RuleSet::First,
            open_brackets: 0,
        }
    }

    /// Appends the pre-tokens from `start` up to the next space, and returns the offset where they
    /// end. The character at `start` must not be a space.
    pub fn read_to_space(
        &mut self,
        text: &str,
        start: usize,
        pretokens: &mut Vec<TokenSpan>,
    ) -> usize {
        let end = start + run_length(&text[start..], |character| !is_space(character));
        let all_but_last = &text.as_bytes()[start..end - 1];
        let may_have_address = all_but_last.iter().any(|byte| matches!(byte, b'.' | b':'));
        let mut at = start;
        let mut in_word = false;
        while at < end {
            let rest = &text[at..end];
            let (mut length, shape) = if may_have_address
                && !in_word
                && let Some(length) = self.address(text, at..end)
            {
                (length, TokenShape::Address)
            } else {
                self.leading_pretoken(rest, in_word)
            };
            length += run_length(&rest[length..], is_attached);
            pretokens.push(TokenSpan::new(at..at + length, shape));
            at += length;
            in_word = shape.is_alphanumeric();
        }
        end
    }

    /// The length of the address or dotted name at the start of `text[part]`, if there is one.
    fn address(&self, text: &str, part: Range<usize>) -> Option<usize> {
        let name = self
            .finds_dotted_names
            .then(|| dotted_name(text, part.start));
        patterns::address(&text[part]).max(name.flatten())
    }

    /// The length and shape of the first pre-token of a text. `in_word` is true if a letter or
    /// digit comes directly before the text.
    fn leading_pretoken(&mut self, text: &str, in_word: bool) -> (usize, TokenShape) {
        match leading_letters(text) {
            (0, _) => self.leading_non_letters(text, in_word),
            // Invisible characters before a mark or a number are part of it.
            (invisible, TokenShape::Other) if invisible < text.len() => {
                let (length, shape) = self.leading_pretoken(&text[invisible..], in_word);
                (invisible + length, shape)
            }
            letters => letters,
        }
    }

    fn leading_non_letters(&mut self, text: &str, in_word: bool) -> (usize, TokenShape) {
        use TokenShape::*;
        let first = text.chars().next().unwrap_or(' ');
        let emoticon = patterns::emoticon(text).filter(|_| self.open_brackets == 0);
        if let Some(length) = emoticon.or_else(|| patterns::emoji(text, first)) {
            return (length, Emoji);
        }
        let may_be_handle = first == '#' || first == '@' && !in_word;
        if may_be_handle && let Some(length) = patterns::handle(text, first) {
            return (length, Handle);
        }
        let single = first.len_utf8();
        let is_doubled = text[single..].starts_with(first);
        let repeated = || run_length(text, |character| character == first);
        match first {
            '&' => patterns::character_reference(text).unwrap_or((single, Other)),
            '.' if !is_doubled => (single, Dot),
            '.' | '…' => (repeated(), Ellipsis),
            '!' | '?' | '‼' | '⁇' | '⁈' | '⁉' | '‽' | '。' | '！' | '？' | '؟' | '۔' | '।'
            | '॥' | '։' | '።' => (repeated(), Stop),
            ',' | '،' | '，' | '、' => (single, Comma),
            ':' => (single, Colon),
            ';' => (single, Semicolon),
            '/' | '\\' => (repeated(), Slash),
            '-' if is_doubled => (repeated(), Dash),
            '-' | '‐' | '‑' => (single, Hyphen),
            '\'' | '`' if is_doubled => (2 * single, Quote),
            '\'' | '`' | '"' | '„' | '‚' => (single, Quote),
            '(' if SAD_SMILEY_LENGTHS.contains(&text.len()) && repeated() == text.len() => {
                (text.len(), Emoji)
            }
            '(' => {
                self.open_brackets += 1;
                (single, Open)
            }
            ')' if self.open_brackets == 0 => (repeated(), Smile),
            ')' => {
                self.open_brackets -= 1;
                (single, Close)
            }
            _ if first.is_numeric() => (run_length(text, char::is_numeric), Number),
            _ => match first.general_category() {
                GeneralCategory::OpenPunctuation => (single, Open),
                GeneralCategory::ClosePunctuation => (single, Close),
                GeneralCategory::InitialPunctuation | GeneralCategory::FinalPunctuation => {
                    (single, Quote)
                }
                GeneralCategory::DashPunctuation => (repeated(), Dash),
                _ => (repeated(), Other),
            },
        }
    }
}

/// Counts the [`LOWER_CYRILLIC`] letters at the start of `bytes`, up to sixteen. They are tested
/// together with SIMD, because a loop would mispredict its branch at the end of each word.
#[inline(always)]
fn count_lower_cyrillic(bytes: &[u8]) -> usize {
    let Some(block) = bytes.first_chunk::<32>() else {
        let pairs = bytes.as_chunks::<2>().0.iter();
        return pairs
            .take_while(|&&pair| LOWER_CYRILLIC.contains(&u16::from_be_bytes(pair)))
            .count();
    };
    let mut inside = 0;
    for (half, bytes) in block.as_chunks::<16>().0.iter().enumerate() {
        let pairs = bytes.as_chunks::<2>().0;
        let pairs = i16x8::from(std::array::from_fn(|at| i16::from_be_bytes(pairs[at])));
        let is_below = |limit: u16| pairs.simd_lt(i16x8::splat(limit.cast_signed()));
        let is_inside = is_below(LOWER_CYRILLIC.end) & !is_below(LOWER_CYRILLIC.start);
        inside |= is_inside.to_bitmask() << (8 * half);
    }
    inside.trailing_ones() as usize
}
