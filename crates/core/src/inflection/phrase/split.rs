//! Cuts a phrase into words and marks, and asks the tagger about them.
//!
//! The model's tokenizer is not used, because it follows a treebank, which may split compounds.

use std::ops::Range;

use crate::base::orthography::{is_capital, is_letter};
use crate::base::tag::features;
use crate::dictionary::Dictionary;
use crate::dictionary::grammar::bundle::{Atom, Concord, FeatureBundle};
use crate::tagger::Tagger;

/// The tagger reads this many bytes on each side of a phrase.
const CONTEXT_BYTES: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::inflection) enum PieceKind {
    Word,
    Number,
    /// One capital letter, with or without a dot.
    Initial,
    /// A word that is shortened with a dot.
    Shortened,
    /// An opening quote or bracket.
    Opening,
    Mark,
}

/// A word or punctuation mark of a phrase.
#[derive(Clone, Debug)]
pub(in crate::inflection) struct PhrasePiece {
    /// Its bytes in the phrase, without the dot of an abbreviation.
    pub range: Range<usize>,
    pub kind: PieceKind,
    has_dot: bool,
    /// The tagger's choice.
    pub upos: Atom,
    pub agreement: Concord,
}

pub(in crate::inflection) fn split(text: &str, dictionary: &Dictionary) -> Vec<PhrasePiece> {
    let (mut pieces, mut at) = (Vec::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        let start = at;
        at += first.len_utf8();
        if first.is_whitespace() {
            continue;
        }
        let mut has_dot = false;
        let kind = if is_alphanumeric(first) {
            at = start + word_length(&text[start..]);
            let (word, is_before_dot) = (&text[start..at], text[at..].starts_with('.'));
            let is_single = word.len() == first.len_utf8();
            let is_shortened = || {
                let dotted = dictionary.lowered(word) + ".";
                is_single || dictionary.orthography().abbreviations.contains(&dotted)
            };
            let kind = if !word.chars().any(is_letter) {
                PieceKind::Number
            } else if is_single && is_capital(first) && (is_before_dot || !pieces.is_empty()) {
                PieceKind::Initial
            } else if is_before_dot && is_shortened() {
                PieceKind::Shortened
            } else {
                PieceKind::Word
            };
            has_dot = is_before_dot && matches!(kind, PieceKind::Initial | PieceKind::Shortened);
            kind
        } else {
            let starts_word = text[..start]
                .chars()
                .next_back()
                .is_none_or(char::is_whitespace);
            match "«„([{".contains(first) || "\"'“‘".contains(first) && starts_word {
                true => PieceKind::Opening,
                false => PieceKind::Mark,
            }
        };
        pieces.push(PhrasePiece {
            range: start..at,
            kind,
            has_dot,
            upos: Atom::NONE,
            agreement: Concord::default(),
        });
        at += usize::from(has_dot);
    }
    pieces
}

fn is_alphanumeric(character: char) -> bool {
    is_letter(character) || character.is_numeric()
}

/// The length in bytes of the word or number at the start of a text.
fn word_length(text: &str) -> usize {
    let (mut characters, mut last) = (text.char_indices().peekable(), ' ');
    while let Some((at, character)) = characters.next() {
        let next = characters.peek().map_or(' ', |next| next.1);
        let continues = match character {
            '-' | '\u{2010}' | '\u{2011}' | '\'' | '’' => is_alphanumeric(next),
            '.' | ',' => last.is_ascii_digit() && next.is_ascii_digit(),
            '\u{ad}' | '\u{300}'..='\u{36f}' | '\u{200b}'..='\u{200d}' => true,
            _ => is_alphanumeric(character),
        };
        if !continues {
            return at;
        }
        last = character;
    }
    text.len()
}

/// Splits the phrase at `span` and tags it. The text around it is its context.
pub(in crate::inflection) fn with_hints(
    tagger: &mut Tagger,
    text: &str,
    span: Range<usize>,
) -> Vec<PhrasePiece> {
    let Some(dictionary) = tagger.model().dictionary() else {
        return Vec::new();
    };
    let phrase = &text[span.clone()];
    let mut pieces = split(phrase, dictionary);
    let (before, after) = context(text, span);
    let (left, right) = (split(before, dictionary), split(after, dictionary));
    let is_end = |text: &str, piece: &PhrasePiece| {
        [".", "!", "?", "…"].contains(&&text[piece.range.clone()])
    };
    let left = &left[left
        .iter()
        .rposition(|own| is_end(before, own))
        .map_or(0, |at| at + 1)..];
    let right = &right[..right
        .iter()
        .position(|own| is_end(after, own))
        .map_or(right.len(), |at| at + 1)];

    let (mut forms, mut places) = (Vec::new(), Vec::new());
    for (part, own) in [(before, left), (phrase, &pieces), (after, right)] {
        for piece in own {
            places.push(forms.len());
            forms.push(&part[piece.range.clone()]);
            forms.extend(piece.has_dot.then_some("."));
        }
    }
    let readings = tagger.tag(&forms);
    for (piece, &place) in pieces.iter_mut().zip(&places[left.len()..]) {
        if let Some(reading) = readings.get(place) {
            let bundle = FeatureBundle::new(Some(reading.upos()), features(reading.feats()));
            (piece.upos, piece.agreement) = (bundle.upos, Concord::of(&bundle));
        }
    }
    pieces
}

/// The whole words near a span, in the same paragraph.
fn context(text: &str, span: Range<usize>) -> (&str, &str) {
    let (mut before, mut after) = (&text[..span.start], &text[span.end..]);
    if let Some(far) = before.len().checked_sub(CONTEXT_BYTES) {
        let space = before.as_bytes()[far..]
            .iter()
            .position(u8::is_ascii_whitespace);
        before = space.map_or("", |at| &before[far + at..]);
    }
    if let Some(near) = after.as_bytes().get(..CONTEXT_BYTES) {
        after = &after[..near.iter().rposition(u8::is_ascii_whitespace).unwrap_or(0)];
    }
    (
        before.rsplit_once("\n\n").map_or(before, |parts| parts.1),
        after.split_once("\n\n").map_or(after, |parts| parts.0),
    )
}
