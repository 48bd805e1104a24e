//! The command line. It lives in the library so that the Python package can install it too.

mod analyze;
mod audit;
mod command;
mod compare;
mod dict;
mod eval;
mod explain;
mod inflect;
mod info;
mod lemmatize;
mod model;
mod normalize;
mod overwrite;
mod phrase_lines;
#[cfg(feature = "server")]
mod review;
mod score;
#[cfg(feature = "server")]
mod serve;
mod stream_args;
mod tag;
mod train;

pub use command::run;
