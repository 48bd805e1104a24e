//! Inflecting words and phrases, and finding a phrase's dictionary form.
//!
//! A word is first read as a list of hypotheses, each a slot in the paradigm of a lexeme. The lexeme
//! comes from the user's dictionary, the dictionary, a declension of the grammar, or a guess.
//! Inflection then selects another slot of that paradigm. In a phrase, a search chooses the
//! hypotheses in which the head and its modifiers agree.

mod calls;
mod capitals;
mod compounds;
mod count;
mod hypotheses;
mod inflector;
mod inventory;
mod language;
mod lexeme;
mod phrase;
mod reading;
mod request;
mod selection;
mod single_word;

pub use calls::character_span;
pub use count::Count;
pub use inflector::Inflector;
pub use reading::ReadingText;
pub use request::InflectOptions;
