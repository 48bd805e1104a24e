//! Model and dictionary files: named sections of plain numbers, read in place.

mod container;
mod hash;
mod tables;

pub(crate) use container::{Kind, Reader, Writer, checksum_of, read_file};
pub(crate) use hash::Key;
pub(crate) use tables::{Array, Index, Json, Keyed, Rows, Strings};

use crate::base::Result;

#[cfg(target_endian = "big")]
compile_error!("model files are little-endian and read in place");

/// Something that a file holds in sections whose names start with `name`.
pub(crate) trait Stored: Sized {
    fn save(&self, writer: &mut Writer, name: &str);
    fn load(reader: &Reader, name: &str) -> Result<Self>;
}

/// Stores a struct field by field. The field names become section names, so they are part of the file format.
macro_rules! stored {
    ($type:ty { $($field:ident),+ $(,)? }) => {
        impl $crate::store::Stored for $type {
            fn save(&self, writer: &mut $crate::store::Writer, name: &str) {
                $($crate::store::Stored::save(&self.$field, writer, &format!("{name}.{}", stringify!($field)));)+
            }

            fn load(reader: &$crate::store::Reader, name: &str) -> $crate::base::Result<Self> {
                Ok(Self { $($field: $crate::store::Stored::load(reader, &format!("{name}.{}", stringify!($field)))?),+ })
            }
        }
    };
}
pub(crate) use stored;
