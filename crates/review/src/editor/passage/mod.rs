//! A few sentences of CoNLL-U in a form whose words and boundaries can be changed.
//!
//! Heads refer to nodes and not to positions. IDs, multiword ranges and `# text` are derived when
//! the passage is written, so they stay consistent through any change.

mod misc;
mod sentence;
mod sentence_boundaries;
mod syntax;
mod text;
mod word_boundaries;

pub(super) use sentence::EditableSentence;
pub(super) use text::EditablePassage;
