//! A sentence of the treebank, parsed into the words that a review works on.

use flexia_core::base::tag::EMPTY;
use flexia_core::tagger::Given;

use super::anchor::{ANCHOR_CONTEXT, WordAnchor, WordKey};
use super::columns::{WordColumns, WordReading, WordStatus};

#[derive(Clone)]
pub(super) struct TreebankWord {
    pub key: WordKey,
    pub form: String,
    pub columns: WordColumns,
    /// Whether `goeswith` attaches it to the previous word.
    pub is_later_part: bool,
    /// Whether it is the head of a `fixed` relation.
    pub is_fixed_head: bool,
    pub is_in_multiword: bool,
}

impl AsRef<str> for TreebankWord {
    fn as_ref(&self) -> &str {
        &self.form
    }
}

impl TreebankWord {
    pub fn status(&self) -> WordStatus {
        let WordReading { lemma, upos, .. } = &self.columns.reading;
        let lacks_lemma = lemma == EMPTY && self.form != EMPTY && !self.is_later_part;
        if self.columns.is_reviewed() {
            WordStatus::Reviewed
        } else if upos == EMPTY || lacks_lemma {
            WordStatus::Incomplete
        } else if Given::is_guess(&self.columns.misc) {
            WordStatus::Guessed
        } else {
            WordStatus::Annotated
        }
    }
}

/// A parsed copy of a sentence, without its multiword tokens and empty nodes.
#[derive(Clone)]
pub(super) struct TreebankSentence {
    pub id: Option<String>,
    pub words: Vec<TreebankWord>,
    /// The number of its first word. Words are counted from 0 through the whole file.
    pub first_word: usize,
    pub has_xpos_column: bool,
    /// The last letters of the previous sentence, and the first of the next.
    pub neighbours: [String; 2],
}

impl TreebankSentence {
    pub fn anchor(&self, index: usize) -> WordAnchor {
        let (left, right) = (&self.words[..index], &self.words[index + 1..]);
        let forms = |words: &[TreebankWord]| words.iter().map(|word| word.form.clone()).collect();
        WordAnchor {
            key: self.words[index].key,
            form: self.words[index].form.clone(),
            sent_id: self.id.clone(),
            number: self.first_word + index,
            index,
            left: forms(&left[index.saturating_sub(ANCHOR_CONTEXT)..]),
            right: forms(&right[..right.len().min(ANCHOR_CONTEXT)]),
            neighbours: self.neighbours.clone(),
            checksum: None,
        }
    }
}
