//! What can be learned from plain text, with no labels: how common lexemes are, and which words
//! stand near each.

mod corpus;
mod frequencies;
mod homographs;
mod plurals;

pub(crate) use corpus::PlainFile;
pub(super) use corpus::PlainText;
pub(super) use frequencies::count_text;
pub(super) use homographs::learn_homographs;
