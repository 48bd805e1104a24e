//! One word, cleaned and looked up.

use super::Attestation;
use crate::base::orthography::{Capitals, Shape, is_letter, is_shouted};
use crate::dictionary::{Entries, Match};
use crate::store::Key;

/// What a word's position in its sentence implies about it. The numbers of the variants are part of
/// the model format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Place {
    #[default]
    Inner = 0,
    /// No word with letters comes before it.
    Start = 1,
    /// The whole sentence is in capitals.
    Shouted = 2,
    /// A closing bracket without an opening one, which may be a smiley.
    Unpaired = 3,
}

impl Place {
    pub fn of_each<S: AsRef<str>>(forms: &[S]) -> impl Iterator<Item = Self> {
        let shouted = is_shouted(forms.iter().map(AsRef::as_ref));
        let first = forms
            .iter()
            .position(|form| form.as_ref().chars().any(is_letter));
        let mut open = 0_usize;
        forms.iter().enumerate().map(move |(at, form)| {
            let form = form.as_ref();
            let is_unpaired = form == ")" && open == 0;
            open = (open + usize::from(form == "(")).saturating_sub(usize::from(form == ")"));
            if is_unpaired {
                Self::Unpaired
            } else if shouted {
                Self::Shouted
            } else if Some(at) == first {
                Self::Start
            } else {
                Self::Inner
            }
        })
    }
}

/// Everything that depends only on a form and its [`Place`]. The buffers are reused from word to
/// word.
#[derive(Clone, Default)]
pub struct WordType {
    /// The form without stress marks, invisible characters and look-alike letters.
    pub clean: String,
    /// The string that is looked up. It is the clean form in lower case, or its standard spelling,
    /// or the placeholder for an unseen punctuation mark.
    pub lower: String,
    pub key: Key,
    pub shape: Shape,
    /// Whether the word may be capitalized only because of its position in the sentence.
    pub starts: bool,
    pub is_unpaired: bool,
    pub uses_placeholder: bool,
    /// Whether `lower` is the standard spelling of a word that was typed otherwise.
    pub is_respelled: bool,
    pub seen: Vec<Attestation>,
    /// How often the corpus had the word.
    pub count: u32,
    pub entries: Entries,
    /// The first few lemmas of the entries: the key of each, and whether it comes from a match of
    /// the whole word.
    pub lemmas: Vec<(Key, bool)>,
    pub(super) buffer: String,
    pub(super) spare_entries: Entries,
}

impl WordType {
    /// The capitalization and [`Self::starts`], combined into one feature value.
    #[inline]
    pub fn casing(&self) -> u64 {
        self.shape.capitals as u64 * 2 + u64::from(self.starts)
    }

    pub fn may_be_name(&self) -> bool {
        self.shape.capitals != Capitals::None && !self.starts
    }

    pub fn is_in_dictionary(&self) -> bool {
        self.entries.found_by() == Some(Match::Whole)
    }
}
