//! Model and dictionary files: named sections of plain numbers, read in place.

mod container;
pub mod format;
mod hash;
mod stored;
mod tables;

pub(crate) use container::checksum_of;
pub use container::{FileKind, Reader, Writer, read_file};
pub use hash::Key;
pub(crate) use stored::stored;
pub use stored::{Stored, stored_size};
pub(crate) use tables::Array;
pub use tables::{Index, Json, Keyed, Rows, Strings};

#[cfg(target_endian = "big")]
compile_error!("model files are little-endian and read in place");
