//! The structure lines of the vertical format of CWB and Sketch Engine: XML tags such as
//! `<doc id="1">`, `</s>` and `<g/>`, each on a line of its own.

use std::borrow::Cow;

use super::text::{is_blank, trim_line};

/// The elements that a sentence cannot cross.
const REGIONS: [&str; 6] = ["s", "p", "doc", "text", "head", "div"];
/// A file is detected as vertical if this many lines of one word follow its first tags.
const WORDS_TO_DETECT: usize = 3;
/// XML's predefined entities. `&amp;` comes last, so that nothing is decoded twice.
const ENTITIES: [(&str, &str); 5] = [
    ("&lt;", "<"),
    ("&gt;", ">"),
    ("&quot;", "\""),
    ("&apos;", "'"),
    ("&amp;", "&"),
];

#[derive(Clone, Copy, PartialEq)]
enum StructureKind {
    Start,
    End,
    /// An empty element, a comment or a declaration.
    Empty,
}

#[derive(Clone, Copy)]
pub(crate) struct StructureLine<'a> {
    kind: StructureKind,
    name: &'a str,
    attributes: &'a str,
}

impl<'a> StructureLine<'a> {
    /// Returns `None` if the line is a word, such as `<` or `<3`.
    #[inline]
    pub fn parse(line: &'a str) -> Option<Self> {
        let inside = trim_line(line)
            .trim()
            .strip_prefix('<')?
            .strip_suffix('>')?;
        let (kind, inside) = match (inside.strip_prefix('/'), inside.strip_suffix('/')) {
            _ if inside.len() > 2 && inside.starts_with(['?', '!']) => {
                let (kind, name, attributes) = (StructureKind::Empty, "", "");
                return Some(Self {
                    kind,
                    name,
                    attributes,
                });
            }
            (Some(rest), _) => (StructureKind::End, rest),
            (_, Some(rest)) => (StructureKind::Empty, rest),
            _ => (StructureKind::Start, inside),
        };
        let (name, attributes) = inside.split_once([' ', '\t']).unwrap_or((inside, ""));
        let is_name = name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
            && name
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || b"_-:".contains(&byte));
        is_name.then_some(Self {
            kind,
            name,
            attributes,
        })
    }

    pub fn of_bytes(line: &'a [u8]) -> Option<Self> {
        let line = line.trim_ascii_end();
        line.ends_with(b">")
            .then(|| Self::parse(str::from_utf8(line).ok()?))?
    }

    pub fn starts(&self, name: &str) -> bool {
        self.kind == StructureKind::Start && self.name == name
    }

    pub fn starts_document(&self) -> bool {
        self.starts("doc") || self.starts("text")
    }

    pub fn starts_region(&self) -> bool {
        self.kind == StructureKind::Start && REGIONS.contains(&self.name)
    }

    pub fn ends_region(&self) -> bool {
        self.kind == StructureKind::End && REGIONS.contains(&self.name)
    }

    /// Whether it says that no space separates the words around it.
    pub fn is_glue(&self) -> bool {
        self.name == "g"
    }

    /// The value of the attribute `id`, which may lack quotes.
    pub fn id(&self) -> Option<Cow<'a, str>> {
        let mut rest = self.attributes;
        loop {
            let (name, after) = rest.split_once('=')?;
            let after = after.trim_start();
            let (value, others) = match after.chars().next()? {
                quote @ ('"' | '\'') => after[1..].split_once(quote)?,
                _ => after.split_once(' ').unwrap_or((after, "")),
            };
            if name.trim() == "id" {
                return (!value.is_empty()).then(|| unescaped(value));
            }
            rest = others;
        }
    }
}

/// Decodes XML's predefined entities.
pub(crate) fn unescaped(text: &str) -> Cow<'_, str> {
    if !text.contains('&') {
        return text.into();
    }
    let decode = |text: String, (entity, character): &(&str, &str)| text.replace(entity, character);
    ENTITIES.iter().fold(text.into(), decode).into()
}

/// The offset after the last line that completes a sentence of a vertical file. Only the lines from
/// `from` on are considered. A blank line does not separate a start tag from its first word.
pub(super) fn after_last_sentence(lines: &[u8], from: usize) -> Option<usize> {
    // Where a sentence would end if its last word were on the line before `end`.
    let mut cut = None;
    let (mut end, mut has_tag) = (lines.len(), false);
    while end > 0 && (end > from || cut.is_some()) {
        let start = memchr::memrchr(b'\n', &lines[..end - 1]).map_or(0, |at| at + 1);
        let line = &lines[start..end];
        let tag = StructureLine::of_bytes(line);
        has_tag |= tag.is_some();
        match tag {
            Some(tag) if tag.ends_region() => return Some(end),
            Some(tag) if tag.starts_region() => cut = Some(start),
            Some(_) => {}
            None if is_blank(line) => cut = Some(end),
            None if cut.is_some() => return cut,
            None => {}
        }
        end = start;
    }
    (end == 0 && !has_tag && is_blank(lines)).then_some(lines.len())
}

/// How a file starts, as far as the vertical format is concerned.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum VerticalStart {
    /// The first line is not a tag.
    NoTag,
    /// Tags are followed by something other than single words.
    Markup,
    TagsAndWords,
}

impl VerticalStart {
    /// Returns `None` if more lines are needed. `ended` says that none will come. If the user has
    /// named the format, which `is_named` says, the first line is enough.
    pub(super) fn of(head: &[u8], ended: bool, is_named: bool) -> Option<Self> {
        let lines = head.split_inclusive(|&byte| byte == b'\n');
        let lines = lines.filter(|line| (ended || line.ends_with(b"\n")) && !is_blank(line));
        let (mut tags, mut words, mut has_region) = (0, 0, false);
        for line in lines {
            if let Some(tag) = StructureLine::of_bytes(line) {
                has_region |= tag.starts_document() || tag.starts("s");
                tags += 1;
                if is_named || tag.ends_region() && tag.name == "s" && words > 0 {
                    return Some(Self::TagsAndWords);
                }
                continue;
            }
            let form = line.trim_ascii().split(|&byte| byte == b'\t').next();
            let is_word = form.is_some_and(|form| !form.contains(&b' ') && !form.starts_with(b"<"));
            words += 1;
            if tags == 0 {
                return Some(Self::NoTag);
            } else if !is_word || !has_region {
                return Some(Self::Markup);
            } else if words == WORDS_TO_DETECT {
                return Some(Self::TagsAndWords);
            }
        }
        let may_start_with_tag = tags > 0 || head.trim_ascii_start().starts_with(b"<");
        match (ended, tags, words) {
            (false, ..) if may_start_with_tag || is_blank(head) => None,
            (_, 0, _) => Some(Self::NoTag),
            (_, _, 0) => Some(Self::Markup),
            _ => Some(Self::TagsAndWords),
        }
    }
}
