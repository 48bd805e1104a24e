//! Model and dictionary files: named sections of plain numbers, read in place.

mod container;
pub(crate) mod format;
mod hash;
mod stored;
mod tables;

pub(crate) use container::{FileKind, Reader, Writer, checksum_of, read_file};
pub(crate) use hash::Key;
pub(crate) use stored::{Stored, stored, stored_size};
pub(crate) use tables::{Array, Index, Json, Keyed, Rows, Strings};

#[cfg(target_endian = "big")]
compile_error!("model files are little-endian and read in place");
