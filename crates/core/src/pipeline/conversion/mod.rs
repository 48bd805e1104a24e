//! The pipeline as separate steps, with UDPipe's input and output formats, for the server.
//!
//! The server has its own threads and reuses its taggers. It splits a text that is in memory into
//! batches, converts each batch on any thread, and joins the results in order.

mod batches;
mod convert;
mod forms;
mod ranges;
mod word_lists;

pub use batches::{StoredBatch, StoredBatches};
pub use convert::{Conversion, ConvertedBatch};
pub use forms::{FormLayout, FormOutput};
