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
mod model;
mod overwrite;
mod score;
mod stream_args;
mod tag;
mod terminal;
mod train;

pub use command::run;
pub use overwrite::check_model_output;
pub(crate) use terminal::{print, printable, warn};
