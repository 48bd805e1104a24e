//! The command line. It lives in the library so that the Python package can install it too.

mod analyze;
mod audit;
mod baselines;
mod command;
mod compare;
mod dict;
mod eval;
mod explain;
mod inflect;
mod info;
mod lemmatize;
mod lookalike;
mod model;
mod overwrite;
mod progress;
#[cfg(feature = "server")]
mod review;
mod score;
#[cfg(feature = "server")]
mod serve;
mod stream_args;
mod tag;
mod terminal;
mod train;
#[cfg(feature = "server")]
mod web;

pub use crate::pipeline::{LemmaFilter, LemmaList, LemmaLists, LemmaRequest, TextInput};
pub use command::run;
pub use overwrite::check_model_output;
pub(crate) use terminal::{print, printable, warn};
