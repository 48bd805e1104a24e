//! Phrases: cutting one into words, finding its noun groups, and writing them in another form.

mod cache;
mod generation;
mod groups;
mod modifiers;
mod names;
mod search;
mod split;
mod word_writer;
mod words;

pub(super) use cache::WordCache;
pub(super) use generation::inflect_groups;
pub(super) use search::find_groups;
pub(super) use split::{PhrasePiece, PieceKind, split, with_hints};
pub(super) use words::TaggedPhrase;
