//! Saving a structure as sections of a file, and loading it again.

use super::container::{FileKind, Reader, Writer};
use crate::base::Result;

/// A value that is stored in the sections whose names start with `name`.
pub trait Stored: Sized {
    fn save(&self, writer: &mut Writer, name: &str);
    fn load(reader: &Reader, name: &str) -> Result<Self>;
}

/// An optional part of a file.
impl<T: Stored> Stored for Option<T> {
    fn save(&self, writer: &mut Writer, name: &str) {
        if let Some(part) = self {
            part.save(writer, name);
        }
    }

    fn load(reader: &Reader, name: &str) -> Result<Self> {
        let is_own = |section: &str| {
            let rest = section.strip_prefix(name);
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        let is_there = reader.names().any(is_own);
        is_there.then(|| T::load(reader, name)).transpose()
    }
}

/// The size in bytes of a file that holds only this table.
pub fn stored_size(table: &impl Stored) -> usize {
    let mut writer = Writer::new(FileKind::Model);
    table.save(&mut writer, "");
    writer.finish().len()
}

/// Stores a struct field by field, each under its name from one group of `format::sections`.
macro_rules! stored {
    ($type:ident as $group:ident { $($field:ident: $section:ident),+ $(,)? }) => {
        impl $crate::store::Stored for $type {
            fn save(&self, writer: &mut $crate::store::Writer, name: &str) {
                $(
                    let section = $crate::store::format::sections::$group::$section;
                    $crate::store::Stored::save(&self.$field, writer, &format!("{name}.{section}"));
                )+
            }

            fn load(reader: &$crate::store::Reader, name: &str) -> $crate::base::Result<Self> {
                Ok(Self {$(
                    $field: {
                        let section = $crate::store::format::sections::$group::$section;
                        $crate::store::Stored::load(reader, &format!("{name}.{section}"))?
                    }
                ),+})
            }
        }
    };
}
pub(crate) use stored;
