//! Phrases: cutting one into words, finding its noun groups, and writing them in another form.

mod generation;
mod groups;
mod modifiers;
mod names;
mod search;
mod split;
mod words;

pub(super) use generation::inflect_groups;
pub(super) use search::find_groups;
pub(super) use split::{Piece, PieceKind, split, with_hints};
pub(super) use words::Phrase;
