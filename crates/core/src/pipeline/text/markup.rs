//! Removing the HTML that is left in text exported from web shops and forums.

use std::borrow::Cow;

/// Elements that end a sentence.
const BLOCK_ELEMENTS: &str = "address article aside blockquote body caption center dd details div \
    dl dt figcaption figure footer form h1 h2 h3 h4 h5 h6 head header hr html li main nav ol option \
    p pre section summary table tbody td tfoot th thead title tr ul";
/// Elements that may stand inside a word.
const INLINE_ELEMENTS: &str = "a abbr b big cite code del em font i ins kbd mark nobr q s small \
    span strike strong sub sup tt u wbr";
/// Elements that take the place of a word.
const OBJECT_ELEMENTS: &str = "audio button embed iframe img input label link meta source video";
/// Elements whose content is not text.
const HIDDEN_ELEMENTS: [&str; 2] = ["script", "style"];
/// The maximum length of a tag in bytes. The limit avoids quadratic time on many unclosed tags.
const MAX_TAG_LENGTH: usize = 4 << 10;
/// How many bytes after `&` are searched for the `;` that ends a character reference.
const MAX_REFERENCE_LENGTH: usize = 10;
/// Text that was escaped twice, as in `&amp;nbsp;` and `&lt;br&gt;`, needs a second pass.
const PASSES: usize = 2;

/// The named references that are common in running text, each followed by its character.
const NAMED_REFERENCES: &str = "amp & lt < gt > quot \" apos ' nbsp \u{a0} ensp \u{2002} \
    emsp \u{2003} thinsp \u{2009} shy \u{ad} zwnj \u{200c} zwj \u{200d} lrm \u{200e} rlm \u{200f} \
    laquo « raquo » ldquo “ rdquo ” bdquo „ lsquo ‘ rsquo ’ sbquo ‚ lsaquo ‹ rsaquo › ndash – \
    mdash — minus − hellip … bull • middot · sect § para ¶ numero № copy © reg ® trade ™ deg ° \
    plusmn ± times × divide ÷ le ≤ ge ≥ ne ≠ asymp ≈ infin ∞ permil ‰ prime ′ Prime ″ micro µ \
    sup1 ¹ sup2 ² sup3 ³ frac12 ½ frac14 ¼ frac34 ¾ euro € pound £ yen ¥ cent ¢ larr ← rarr → \
    uarr ↑ darr ↓ harr ↔ hearts ♥ check ✓ star ☆ starf ★ dagger † iexcl ¡ iquest ¿ acute ´ \
    ordm º ordf ª szlig ß aelig æ AElig Æ oslash ø Oslash Ø alpha α beta β gamma γ mu μ pi π \
    Omega Ω omega ω";
/// The endings of references such as `&eacute;`, each with its combining mark.
const ACCENTS: [(&str, char); 8] = [
    ("grave", '\u{300}'),
    ("acute", '\u{301}'),
    ("circ", '\u{302}'),
    ("tilde", '\u{303}'),
    ("uml", '\u{308}'),
    ("ring", '\u{30a}'),
    ("caron", '\u{30c}'),
    ("cedil", '\u{327}'),
];

/// Removes tags and comments, and decodes character references. Anything else in angle brackets
/// stays, such as `a < b` or `<неразборчиво>`.
#[inline]
pub(super) fn without_markup(text: &str) -> Cow<'_, str> {
    let mut text = Cow::Borrowed(text);
    for _ in 0..PASSES {
        match convert(&text) {
            Some(plain) => text = plain.into(),
            None => break,
        }
    }
    text
}

/// Returns `None` if the text has no markup.
fn convert(text: &str) -> Option<String> {
    let (mut plain, mut copied) = (String::new(), 0);
    // Once the end of a comment or script is missing, it is not searched for again.
    let mut may_hide = true;
    for at in memchr::memchr2_iter(b'<', b'&', text.as_bytes()) {
        if at < copied {
            continue;
        }
        let (rest, mut buffer) = (&text[at..], [0; 4]);
        let found = match rest.starts_with('<') {
            true => element(rest, &mut may_hide),
            false => reference(rest)
                .map(|(length, character)| (length, &*character.encode_utf8(&mut buffer))),
        };
        if let Some((length, replacement)) = found {
            plain.extend([&text[copied..at], replacement]);
            copied = at + length;
        }
    }
    (copied > 0).then(|| plain + &text[copied..])
}

/// The length of the tag or comment at the start of a text, and the white space that replaces it.
fn element(text: &str, may_hide: &mut bool) -> Option<(usize, &'static str)> {
    let mut end_of = |closing: &str| {
        let found = may_hide.then(|| text.find(closing)).flatten();
        *may_hide = found.is_some();
        found.map(|at| at + closing.len())
    };
    if text.starts_with("<!--") {
        return Some((end_of("-->")?, " "));
    }
    let window = &text.as_bytes()[1..text.len().min(MAX_TAG_LENGTH)];
    let length = memchr::memchr2(b'<', b'>', window).filter(|&at| window[at] == b'>')? + 2;
    let inside = &text[1..length - 1];
    let is_end = inside.starts_with('/');
    let inside = inside.trim_start_matches(['/', '!', '?']);
    let is_in_name = |c: char| c.is_ascii_alphanumeric() || c == ':' || c == '-';
    let (name, attributes) =
        inside.split_at(inside.find(|c| !is_in_name(c)).unwrap_or(inside.len()));
    let is_declaration = name.eq_ignore_ascii_case("doctype");
    let is_bare = attributes.trim_matches([' ', '/']).is_empty();
    let has_attributes = attributes.starts_with(char::is_whitespace) && attributes.contains('=');
    if !name.starts_with(|c: char| c.is_ascii_alphabetic())
        || !(is_bare || has_attributes || is_declaration)
    {
        return None;
    }
    let is_among = |names: &str| names.split(' ').any(|own| own.eq_ignore_ascii_case(name));
    let space = if HIDDEN_ELEMENTS.into_iter().any(is_among) {
        let end = (!is_end).then(|| end_of(&format!("</{name}>"))).flatten();
        return Some((end.unwrap_or(length), " "));
    } else if is_among("br") {
        "\n"
    } else if is_among(BLOCK_ELEMENTS) {
        "\n\n"
    } else if is_among(INLINE_ELEMENTS) {
        // Adjacent elements are usually set apart by their style.
        let next = &text[length..];
        let is_adjacent = is_end && next.starts_with('<') && !next.starts_with("</");
        if is_adjacent { " " } else { "" }
    } else {
        let is_tag = is_end || !attributes.is_empty() || name.contains(':');
        (is_tag || is_among(OBJECT_ELEMENTS)).then_some(" ")?
    };
    Some((length, space))
}

/// The length of the character reference at the start of a text, and its character.
fn reference(text: &str) -> Option<(usize, char)> {
    let mut bytes = text.bytes().take(MAX_REFERENCE_LENGTH + 1);
    let Some(end) = bytes.position(|byte| matches!(byte, b';' | b' ')) else {
        return unterminated_space(text);
    };
    let name = &text[1..end];
    let character = match name.strip_prefix('#') {
        _ if text.as_bytes()[end] != b';' => None,
        Some(number) => numbered_character(number),
        None => named_character(name),
    };
    let found = character.map(|character| (end + 1, character));
    found.or_else(|| unterminated_space(text))
}

/// Browsers accept `&nbsp` without its semicolon, so it is often written that way.
fn unterminated_space(text: &str) -> Option<(usize, char)> {
    text.starts_with("&nbsp")
        .then_some(("&nbsp".len(), '\u{a0}'))
}

fn numbered_character(number: &str) -> Option<char> {
    let code = match number.strip_prefix(['x', 'X']) {
        Some(digits) => u32::from_str_radix(digits, 16).ok()?,
        None => number.parse().ok()?,
    };
    match u8::try_from(code) {
        // HTML reads these numbers as Windows-1252, in which `&#151;` is a dash.
        Ok(byte @ 0x80..0xa0) => {
            let bytes = [byte];
            let (decoded, _) = encoding_rs::WINDOWS_1252.decode_without_bom_handling(&bytes);
            decoded.chars().next()
        }
        _ => char::from_u32(code),
    }
}

fn named_character(name: &str) -> Option<char> {
    let mut items = NAMED_REFERENCES.split(' ');
    while let Some((known, character)) = items.next().zip(items.next()) {
        if known == name {
            return character.chars().next();
        }
    }
    let (letter, accent) = name.split_at_checked(1)?;
    let (_, mark) = ACCENTS.iter().find(|(known, _)| *known == accent)?;
    unicode_normalization::char::compose(letter.chars().next()?, *mark)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn tags_and_references_become_plain_text() {
        for (text, expected) in [
            ("Раз<br>два<BR />три", "Раз\nдва\nтри"),
            ("<p class=\"a\"><b>К</b>от</p>", "\n\nКот\n\n"),
            ("<span>Цвет</span><span>белый</span>", "Цвет белый"),
            ("а<!-- б -->в<style>p {}</style>г<o:p></o:p>", "а в г  "),
            ("5&nbsp;кг, 6&nbspкг", "5\u{a0}кг, 6\u{a0}кг"),
            (
                "&laquo;&#1050;&#x43e;т&raquo; &#151; caf&eacute;",
                "«Кот» — café",
            ),
            ("а&lt;br&gt;б&amp;quot;", "а\nб\""),
        ] {
            assert_eq!(without_markup(text), expected);
        }
    }

    #[test]
    fn other_brackets_and_ampersands_stay() {
        for text in [
            "если a<b и c>d",
            "он <неразборчиво> ушёл <...>",
            "нажмите <Enter>, пишите <me@example.org> <https://example.org/?a=1>",
            "H&M и R&D; люблю <3",
        ] {
            assert_eq!(without_markup(text), text);
        }
    }

    proptest! {
        #![proptest_config(flexia_testing::seeded(500))]

        #[test]
        fn text_never_grows(text in "([<>&;#/ =я1bp]|<!--|-->|<style>|&amp;|nbsp|uml){0,20}") {
            prop_assert!(without_markup(&text).len() <= text.len());
        }
    }
}
