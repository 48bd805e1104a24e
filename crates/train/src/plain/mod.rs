//! Learning from unannotated text: how frequent each lexeme is, and which words occur near it.

mod concordance;
mod corpus;
mod frequencies;
mod homograph_table;
mod homographs;
mod plurals;

pub(crate) use corpus::PlainFile;
pub(super) use corpus::PlainText;
pub(super) use frequencies::count_text;
pub(super) use homographs::learn_homographs;
