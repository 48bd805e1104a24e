//! Conversion between Universal Dependencies tags and positional tags in the style of MULTEXT-East,
//! such as `Ncmsny`.

mod file;
mod listed;
mod table;
#[cfg(all(test, feature = "positional"))]
mod tests;
mod write;

pub use table::PositionalTable;
pub(crate) use write::PositionalWriter;
