//! The finite-state dictionary, which maps a form to its lexemes and tags, and a lexeme to its
//! forms.
//!
//! A lexeme is a stem and a paradigm. A paradigm is a sequence of cells, each of which holds the
//! affixes of one form, the affixes of its lemma, and its tags. The transducer maps a lower-case
//! form to a cell. Stems and lemmas are not stored. The stem is recovered by removing the cell's
//! affixes from the form, and the lemma by adding the lemma's affixes to the stem.

mod additions;
mod alphabet;
mod builder;
mod card;
mod compile;
mod endings;
mod forms;
pub(crate) mod grammar;
mod inflectional;
mod list;
mod listing;
mod lookup;
mod mapping;
mod paradigm;
mod positional;
mod tables;
mod transducer;
mod walks;

pub use builder::DictionaryBuilder;
pub use grammar::Grammar;
pub use list::{ListRow, read_list};
pub(crate) use lookup::Match;
pub use lookup::{Entries, Entry};
pub(crate) use mapping::NEVER_GENERATED;
pub use mapping::grammemes;
pub(crate) use paradigm::StemChange;
pub use positional::PositionalTable;
pub(crate) use positional::PositionalWriter;
pub use tables::Dictionary;
