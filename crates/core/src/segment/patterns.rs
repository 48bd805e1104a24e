//! Recognizers for tokens that contain punctuation or symbols but are never split: addresses,
//! hashtags, emoji, emoticons and HTML character references.
//!
//! Each function returns the length in bytes of its match at the start of the text.

use unicode_properties::UnicodeEmoji;
use unicode_segmentation::UnicodeSegmentation;

use super::span::TokenShape;

/// The maximum length of an emoji, in bytes. No real emoji is this long. The limit avoids quadratic
/// time on a long run of flags.
const MAX_EMOJI_LENGTH: usize = 64;
/// How many bytes after `&` are searched for the `;` that ends a character reference.
const MAX_REFERENCE_LENGTH: usize = 8;
/// The maximum length in bytes of a host name, a URL scheme or the local part of an email address.
/// The limit avoids quadratic time on a long run without spaces.
const MAX_ADDRESS_START_LENGTH: usize = 64;
const GENERIC_DOMAINS: [&str; 6] = ["com", "org", "net", "edu", "gov", "info"];
/// The minimum length in bytes of the name before a country-code domain. With a lower limit, more
/// abbreviations would be mistaken for addresses.
const MIN_HOST_NAME_LENGTH: usize = 3;

/// The length in bytes of the longest prefix whose characters all satisfy `fits`.
pub(super) fn run_length(text: &str, fits: impl Fn(char) -> bool) -> usize {
    text.find(|character| !fits(character))
        .unwrap_or(text.len())
}

/// Whether a character is an emoji. This excludes digits, `©` and `™`, which have Unicode's emoji
/// property but are normally plain text.
fn is_pictograph(character: char) -> bool {
    character > '™' && character.is_emoji_char()
}

/// One emoji as a whole grapheme cluster, including any skin tone, joined emoji or second letter of
/// a flag.
pub(super) fn emoji(text: &str, first: char) -> Option<usize> {
    let is_emoji = match first {
        // A keycap.
        '0'..='9' | '#' | '*' => text[1..].starts_with(['\u{fe0f}', '\u{20e3}']),
        _ => is_pictograph(first),
    };
    if !is_emoji {
        return None;
    }
    let bound = (0..=text.len().min(MAX_EMOJI_LENGTH)).rfind(|&end| text.is_char_boundary(end));
    let grapheme = text[..bound.unwrap_or(0)].graphemes(true).next();
    Some(grapheme.map_or(first.len_utf8(), str::len))
}

/// An emoticon such as `:-)))`: eyes, an optional nose, and a mouth that may be repeated.
pub(super) fn emoticon(text: &str) -> Option<usize> {
    let face = text.strip_prefix([':', ';', '='])?;
    let face = face.strip_prefix('-').unwrap_or(face);
    let mouth = face
        .chars()
        .next()
        .filter(|mouth| ")(DP".contains(*mouth))?;
    let rest = face.trim_start_matches(mouth);
    (!rest.starts_with(char::is_alphanumeric)).then_some(text.len() - rest.len())
}

/// A hashtag or username. The text must start with `sign`, which is `#` or `@`.
pub(super) fn handle(text: &str, sign: char) -> Option<usize> {
    let name = &text[1..];
    if !name.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        return None;
    }
    let length = run_length(name, |c| {
        c.is_alphanumeric() || c == '_' || sign == '@' && c == '-'
    });
    Some(1 + name[..length].trim_end_matches('-').len())
}

/// An HTML character reference such as `&quot;`, which is often left in text scraped from the web.
/// The text must start with `&`.
pub(super) fn character_reference(text: &str) -> Option<(usize, TokenShape)> {
    let rest = &text[1..];
    let semicolon = rest
        .bytes()
        .take(MAX_REFERENCE_LENGTH)
        .position(|byte| byte == b';')?;
    let name = &rest[..semicolon];
    let length = name.len() + "&;".len();
    match name {
        // Two apostrophes stand for a double quote.
        "#39" if text[length..].starts_with(&text[..length]) => {
            Some((2 * length, TokenShape::Quote))
        }
        "#39" | "#34" | "quot" | "apos" | "laquo" | "raquo" => Some((length, TokenShape::Quote)),
        "amp" | "lt" | "gt" | "nbsp" | "mdash" | "ndash" | "hellip" => {
            Some((length, TokenShape::Other))
        }
        _ => {
            let is_numeric = name.strip_prefix('#')?.parse::<u32>().is_ok();
            is_numeric.then_some((length, TokenShape::Other))
        }
    }
}

/// A web or email address.
pub(super) fn address(text: &str) -> Option<usize> {
    let fits = |byte: &u8| byte.is_ascii_alphanumeric() || b"._-+".contains(byte);
    let length = text
        .bytes()
        .take(MAX_ADDRESS_START_LENGTH)
        .take_while(fits)
        .count();
    let (start, rest) = text.split_at(length);
    if !start.starts_with(|c: char| c.is_ascii_alphanumeric()) {
        return None;
    }
    if let Some(domain) = rest.strip_prefix('@') {
        return Some(start.len() + 1 + mail_domain(domain)?);
    }
    let host = start.trim_end_matches('.');
    let is_host = is_host(host);
    let has_scheme =
        rest.starts_with("://") && start.bytes().all(|byte| byte.is_ascii_alphanumeric());
    let has_path = is_host && rest.starts_with('/');
    if has_scheme || has_path || start.starts_with("www.") {
        Some(url(text))
    } else {
        is_host.then_some(host.len())
    }
}

fn mail_domain(text: &str) -> Option<usize> {
    let length = run_length(text, |c| c.is_alphanumeric() || c == '.' || c == '-');
    let domain = text[..length].trim_end_matches(['.', '-']);
    domain.contains('.').then_some(domain.len())
}

fn is_host(text: &str) -> bool {
    let Some((name, domain)) = text.rsplit_once('.') else {
        return false;
    };
    let is_country = domain.len() == 2 && domain.bytes().all(|byte| byte.is_ascii_lowercase());
    GENERIC_DOMAINS.contains(&domain) || is_country && name.len() >= MIN_HOST_NAME_LENGTH
}

/// A URL, without trailing punctuation or an unmatched closing bracket, which belong to the
/// sentence.
fn url(text: &str) -> usize {
    let mut open_brackets = 0;
    let end = text.find(|character: char| {
        match character {
            '(' | '[' => open_brackets += 1,
            ')' | ']' => open_brackets -= 1,
            _ => {}
        }
        open_brackets < 0 || "\"<>«»“”„…".contains(character) || is_pictograph(character)
    });
    let url = &text[..end.unwrap_or(text.len())];
    url.trim_end_matches(['.', ',', ':', ';', '!', '?', '\''])
        .len()
}
