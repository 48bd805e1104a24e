//! Training the lexical model and the context model together, by stochastic gradient descent.
//!
//! The arithmetic is the same on every processor, so that the result is too.

mod algebra;
mod compile;
mod context;
mod context_weights;
mod data;
mod descent;
mod lexical;
mod lexical_weights;
mod noise;
mod parameters;
mod recurrence;
mod schedule;
mod tag_table;

pub(super) use algebra::{Random, softmax};
pub(super) use data::NetworkData;
pub(super) use descent::train;
pub(super) use schedule::default_epochs;
