//! The items of MISC, some of which describe a token's place in the text and not its word.

use flexia_core::base::tag::EMPTY;

pub(super) const NO_SPACE: &str = "SpaceAfter=No";
pub(super) const NEW_PARAGRAPH: &str = "NewPar=Yes";

/// What an item describes. This decides where it goes when its word is split or joined.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ItemScope {
    TokenStart,
    TokenEnd,
    /// The token's offsets, which are wrong for any other token.
    TokenSpan,
    Word,
}

fn name(item: &str) -> &str {
    item.split_once('=').map_or(item, |pair| pair.0)
}

fn scope(item: &str) -> ItemScope {
    match name(item) {
        "NewPar" | "SpacesBefore" => ItemScope::TokenStart,
        "SpaceAfter" | "SpacesAfter" | "CorrectSpaceAfter" => ItemScope::TokenEnd,
        "TokenRange" | "SpacesInToken" => ItemScope::TokenSpan,
        _ => ItemScope::Word,
    }
}

pub(super) fn items(misc: &str) -> impl Iterator<Item = &str> {
    misc.split('|').filter(|item| !["", EMPTY].contains(item))
}

pub(super) fn items_of(misc: &str, wanted: ItemScope) -> impl Iterator<Item = &str> {
    items(misc).filter(move |item| scope(item) == wanted)
}

/// Writes a MISC column. Of several items with one name, the first is kept.
pub(super) fn join_items<'a>(items: impl IntoIterator<Item = &'a str>) -> String {
    let mut kept = Vec::<&str>::new();
    for item in items {
        if !kept.iter().any(|own| name(own) == name(item)) {
            kept.push(item);
        }
    }
    match kept.is_empty() {
        true => EMPTY.into(),
        false => kept.join("|"),
    }
}
