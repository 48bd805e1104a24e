//! The finite-state dictionary: from a form to its lexemes and tags, and back.
//!
//! A lexeme is a stem and a paradigm. A paradigm is a run of cells, each of which holds the affixes
//! of one form, the affixes of its lemma, and its tags. The transducer maps a lower-case form to a
//! cell. Stems and lemmas are not stored: they are what is left of the form.

mod alphabet;
mod builder;
mod card;
mod compile;
mod endings;
mod list;
mod lookup;
mod mapping;
mod paradigm;
mod positional;
mod tables;
mod transducer;
mod walks;

pub use builder::DictionaryBuilder;
pub(crate) use list::read_list;
pub(crate) use lookup::{Entries, Entry, Match};
pub(crate) use mapping::{WRONG, grammemes};
pub(crate) use positional::{PositionalTable, PositionalWriter};
pub(crate) use tables::Dictionary;
