//! The pipeline in separate steps, for a server that has its own threads and keeps its taggers:
//! cut a text that is in memory into batches, convert each anywhere, and join them in order.

mod batches;
mod convert;
mod forms;
mod ranges;

pub use batches::{StoredBatch, StoredBatches};
pub use convert::{Conversion, ConvertedBatch};
pub use forms::{FormLayout, FormOutput};
