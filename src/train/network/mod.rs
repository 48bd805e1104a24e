//! Training the lexical model and the context model together, by stochastic gradient descent.
//!
//! One thread does it, in arithmetic that is the same on every processor, so that the result is
//! too.

mod algebra;
mod compile;
mod context;
mod data;
mod descent;
mod lexical;
mod parameters;
mod recurrence;

pub(super) use algebra::{Random, softmax};
pub(super) use data::NetworkData;
pub(super) use descent::{default_epochs, train};
