//! The count-based parts of a model: words, lemmas, edit rules and the tag map. They can be built
//! from the whole text or from all but one fold.

mod census;
mod departures;
mod edit_rules;
mod fold;
mod observation;
mod tag_map;
mod word_tables;

pub(super) use census::Census;
pub(super) use departures::signature;
pub(super) use fold::{Fold, count_model};
pub(super) use observation::markers;
