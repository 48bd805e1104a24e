//! Trains the lexical model and the context model jointly, by stochastic gradient descent.
//!
//! Every processor performs the same floating-point operations in the same order, so the trained
//! model is identical on all of them.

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
pub(super) use context_weights::TAG_WIDTH;
pub(super) use data::NetworkData;
pub(super) use descent::{FineTuning, InheritedNetwork, fine_tune, train};
pub(super) use schedule::{Rates, default_epochs};
