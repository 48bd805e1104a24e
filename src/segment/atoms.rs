//! Atoms: the pieces of text that no treebank cuts, such as runs of letters, addresses and emoji.

use unicode_properties::{GeneralCategory as Category, UnicodeEmoji, UnicodeGeneralCategory};
use unicode_segmentation::UnicodeSegmentation;

use super::Token;

/// The numbers of the shapes name features in model files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// Beyond the text, or across a space.
    None = 0,
    Lower = 1,
    /// One small letter.
    Letter = 2,
    Title = 3,
    /// One capital letter.
    Initial = 4,
    Capitals = 5,
    Caseless = 6,
    Number = 7,
    Address = 8,
    /// A hashtag or a user's name.
    Handle = 9,
    Emoji = 10,
    /// Closing brackets that close nothing.
    Smile = 11,
    Dot = 12,
    Ellipsis = 13,
    /// Question and exclamation marks, and the full stops of scripts that do not abbreviate with them.
    Stop = 14,
    Comma = 15,
    Colon = 16,
    Semicolon = 17,
    Hyphen = 18,
    Dash = 19,
    Open = 20,
    Close = 21,
    Quote = 22,
    Slash = 23,
    Other = 24,
}

impl Shape {
    pub fn is_letters(self) -> bool {
        (Self::Lower as u8..=Self::Caseless as u8).contains(&(self as u8))
    }

    pub fn is_alphanumeric(self) -> bool {
        self.is_letters() || self == Self::Number
    }

    pub fn is_capitalized(self) -> bool {
        matches!(self, Self::Title | Self::Initial | Self::Capitals)
    }

    pub fn is_lower(self) -> bool {
        matches!(self, Self::Lower | Self::Letter)
    }

    pub fn is_terminal(self) -> bool {
        matches!(self, Self::Dot | Self::Ellipsis | Self::Stop)
    }
}

/// Whether a character separates tokens. Control characters do, since no output format has room for them.
#[inline]
pub(crate) fn is_space(character: char) -> bool {
    character.is_whitespace() || character.is_control()
}

/// Stress marks, soft hyphens, joiners and the like, which belong to the character before them.
fn is_attached(character: char) -> bool {
    use Category::*;
    !matches!(character, ..'\u{ad}' | 'Ѐ'..='џ' | '‐'..='‧' | '»')
        && matches!(
            character.general_category(),
            NonspacingMark | SpacingMark | EnclosingMark | Format
        )
}

fn run(text: &str, fits: impl Fn(char) -> bool) -> usize {
    text.find(|character| !fits(character))
        .unwrap_or(text.len())
}

/// The length and shape of the letters that start a text. The length may be 0.
#[inline]
pub(super) fn letters(text: &str) -> (usize, Shape) {
    let bytes = text.as_bytes();
    let (mut at, mut count, mut capitals, mut small, mut capital_first) = (0, 0, 0, 0, false);
    loop {
        // Most letters are small Cyrillic ones, U+0430 to U+045F.
        let start = at;
        while bytes[at..]
            .first_chunk()
            .is_some_and(|pair| (0xd0b0..0xd1a0).contains(&u16::from_be_bytes(*pair)))
        {
            at += 2;
        }
        (count, small) = (count + (at - start) / 2, small + (at - start) / 2);
        let (length, is_capital, is_small) = match bytes[at..] {
            [0xd0, _, ..] => (2, true, false),
            [byte, ..] if byte.is_ascii_alphabetic() => (1, byte < b'a', byte >= b'a'),
            []
            | [0..=0x7f, ..]
            | [0xc2, 0xa0 | 0xab | 0xbb, ..]
            | [0xe2, 0x80, 0x90..=0xa9, ..] => {
                break;
            }
            _ => match text[at..].chars().next() {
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
        capital_first |= is_capital & (count == 0);
        (at, count) = (at + length, count + 1);
        (capitals, small) = (
            capitals + usize::from(is_capital),
            small + usize::from(is_small),
        );
    }
    let shape = match (count, capital_first) {
        (0, _) => Shape::Other,
        (1, true) => Shape::Initial,
        (_, true) if small == 0 => Shape::Capitals,
        (_, true) => Shape::Title,
        _ if small + capitals == 0 => Shape::Caseless,
        (1, false) => Shape::Letter,
        _ => Shape::Lower,
    };
    (at, shape)
}

/// Reads the atoms of a text one after another.
#[derive(Default)]
pub(super) struct Scanner {
    /// Round brackets that are open.
    brackets: usize,
}

impl Scanner {
    /// Appends the atoms from `start` up to the next space, and returns where they end.
    pub fn chunk(&mut self, text: &str, start: usize, atoms: &mut Vec<Token>) -> usize {
        let end = start + run(&text[start..], |character| !is_space(character));
        let may_have_address = text.as_bytes()[start..end - 1]
            .iter()
            .any(|byte| matches!(byte, b'.' | b':'));
        let (mut at, mut in_word) = (start, false);
        while at < end {
            let rest = &text[at..end];
            let address = if may_have_address && !in_word {
                address(rest)
            } else {
                None
            };
            let (length, shape) = address.map_or_else(
                || self.atom(rest, in_word),
                |length| (length, Shape::Address),
            );
            let length = length + run(&rest[length..], is_attached);
            atoms.push(Token {
                start: at,
                end: at + length,
                shape,
            });
            (at, in_word) = (at + length, shape.is_alphanumeric());
        }
        end
    }

    fn atom(&mut self, text: &str, in_word: bool) -> (usize, Shape) {
        let first = text.chars().next().unwrap_or(' ');
        let (one, after) = (first.len_utf8(), &text[first.len_utf8()..]);
        let repeated = || run(text, |character| character == first);
        match letters(text) {
            (0, _) => {}
            // Invisible characters before a mark or a number are part of it.
            (length, Shape::Other) if length < text.len() => {
                let (more, shape) = self.atom(&text[length..], in_word);
                return (length + more, shape);
            }
            found => return found,
        }
        if let Some(length) = emoticon(text)
            .filter(|_| self.brackets == 0)
            .or_else(|| emoji(text, first))
        {
            return (length, Shape::Emoji);
        }
        match first {
            '#' | '@'
                if (first == '#' || !in_word)
                    && after.starts_with(|c: char| c.is_alphabetic() || c == '_') =>
            {
                let inner = |c: char| c.is_alphanumeric() || c == '_' || first == '@' && c == '-';
                (
                    one + after[..run(after, inner)].trim_end_matches('-').len(),
                    Shape::Handle,
                )
            }
            '&' => entity(text).unwrap_or((one, Shape::Other)),
            '.' if !after.starts_with('.') => (one, Shape::Dot),
            '.' | '…' => (repeated(), Shape::Ellipsis),
            '!' | '?' | '‼' | '⁇' | '⁈' | '⁉' | '‽' | '。' | '！' | '？' | '؟' | '۔' | '।'
            | '॥' | '։' | '።' => (repeated(), Shape::Stop),
            ',' | '،' | '，' | '、' => (one, Shape::Comma),
            ':' => (one, Shape::Colon),
            ';' => (one, Shape::Semicolon),
            '/' | '\\' => (repeated(), Shape::Slash),
            '-' if after.starts_with('-') => (repeated(), Shape::Dash),
            '-' | '‐' | '‑' => (one, Shape::Hyphen),
            '"' => (one, Shape::Quote),
            '\'' | '`' => (1 + usize::from(after.starts_with(first)), Shape::Quote),
            '„' | '‚' => (one, Shape::Quote),
            '(' if (2..16).contains(&text.len()) && repeated() == text.len() => {
                (text.len(), Shape::Emoji)
            }
            '(' => {
                self.brackets += 1;
                (one, Shape::Open)
            }
            ')' if self.brackets == 0 => (repeated(), Shape::Smile),
            ')' => {
                self.brackets -= 1;
                (one, Shape::Close)
            }
            _ if first.is_numeric() => (run(text, char::is_numeric), Shape::Number),
            _ => match first.general_category() {
                Category::OpenPunctuation => (one, Shape::Open),
                Category::ClosePunctuation => (one, Shape::Close),
                Category::InitialPunctuation | Category::FinalPunctuation => (one, Shape::Quote),
                Category::DashPunctuation => (repeated(), Shape::Dash),
                _ => (repeated(), Shape::Other),
            },
        }
    }
}

/// One picture with its skin tone, joined parts or second flag letter.
fn emoji(text: &str, first: char) -> Option<usize> {
    let is_picture = match first {
        '0'..='9' | '#' | '*' => text[1..].starts_with(['\u{fe0f}', '\u{20e3}']),
        _ => first > '\u{2122}' && first.is_emoji_char(),
    };
    // No emoji is this long, and the bound keeps a row of flags from being read again and again.
    let bound = || {
        (0..=text.len().min(64))
            .rfind(|&end| text.is_char_boundary(end))
            .unwrap_or(0)
    };
    is_picture.then(|| {
        text[..bound()]
            .graphemes(true)
            .next()
            .map_or(first.len_utf8(), str::len)
    })
}

fn emoticon(text: &str) -> Option<usize> {
    let face = text.strip_prefix([':', ';', '='])?;
    let face = face.strip_prefix('-').unwrap_or(face);
    let mouth = face
        .chars()
        .next()
        .filter(|mouth| ")(DP".contains(*mouth))?;
    let rest = face.trim_start_matches(mouth);
    (!rest.starts_with(char::is_alphanumeric)).then_some(text.len() - rest.len())
}

/// An HTML character reference, which text taken from the web often keeps.
fn entity(text: &str) -> Option<(usize, Shape)> {
    let name = &text[1..1 + text.bytes().skip(1).take(8).position(|byte| byte == b';')?];
    let length = name.len() + 2;
    match name {
        "#39" if text[length..].starts_with(&text[..length]) => Some((2 * length, Shape::Quote)),
        "#39" | "#34" | "quot" | "apos" | "laquo" | "raquo" => Some((length, Shape::Quote)),
        "amp" | "lt" | "gt" | "nbsp" | "mdash" | "ndash" | "hellip" => Some((length, Shape::Other)),
        _ => name
            .strip_prefix('#')?
            .parse::<u32>()
            .is_ok()
            .then_some((length, Shape::Other)),
    }
}

/// The length of the web or mail address that starts a text.
fn address(text: &str) -> Option<usize> {
    let is_local = |byte: &u8| byte.is_ascii_alphanumeric() || b"._-+".contains(byte);
    let head = &text[..text.bytes().take(64).take_while(is_local).count()];
    let rest = &text[head.len()..];
    if !head.starts_with(|c: char| c.is_ascii_alphanumeric()) {
        return None;
    }
    if let Some(host) = rest.strip_prefix('@') {
        let host = host[..run(host, |c| c.is_alphanumeric() || c == '.' || c == '-')]
            .trim_end_matches(['.', '-']);
        return host.contains('.').then_some(head.len() + 1 + host.len());
    }
    let host = head.trim_end_matches('.');
    let is_host = host.rsplit_once('.').is_some_and(|(name, zone)| {
        let is_zone = ["com", "org", "net", "edu", "gov", "info"].contains(&zone)
            || zone.len() == 2 && name.len() > 2;
        is_zone && zone.bytes().all(|byte| byte.is_ascii_lowercase())
    });
    let has_scheme =
        rest.starts_with("://") && head.bytes().all(|byte| byte.is_ascii_alphanumeric());
    if !(has_scheme
        || head.starts_with("www.")
        || host.contains('.') && rest.starts_with('/') && is_host)
    {
        return is_host.then_some(host.len());
    }
    // Punctuation after an address belongs to the sentence, and so does a bracket that it did not open.
    let mut depth = 0;
    let end = text.find(|character: char| {
        depth += i32::from("([".contains(character)) - i32::from(")]".contains(character));
        depth < 0
            || "\"<>«»“”„…".contains(character)
            || character > '\u{2122}' && character.is_emoji_char()
    });
    Some(
        text[..end.unwrap_or(text.len())]
            .trim_end_matches(['.', ',', ':', ';', '!', '?', '\''])
            .len(),
    )
}
