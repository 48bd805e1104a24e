//! What `flexia.pymorphy` calls. `flexia/pymorphy/_engine.pyi` has the signatures.
//!
//! The bundled Russian dictionary keeps OpenCorpora's tags and lexemes, so a parse is one tag of one
//! of its cells. The tagger's model only ranks the parses.

mod analysis;
mod listed;
mod parser;
mod pipeline;
mod scores;
mod tags;
mod units;
mod vocabulary;

pub use parser::Parser;
pub use vocabulary::Vocabulary;
