//! The changes that a review makes, as the journal and the undo history keep them.

use serde::{Deserialize, Serialize};

use super::anchor::{WordAnchor, WordKey};
use super::columns::WordColumns;

/// The edits of one key press, which are made together or not at all.
#[derive(Clone, Deserialize, Serialize)]
pub(super) struct ReviewStep {
    pub number: u64,
    /// The number of the step that this one takes back.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub undoes: Option<u64>,
    pub edits: Vec<ReviewEdit>,
}

#[derive(Clone, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum ReviewEdit {
    Word(Box<WordChange>),
    Boundary(BoundaryChange),
    /// The annotator has given up the earlier changes to these words.
    Discard(Vec<WordKey>),
}

impl ReviewEdit {
    /// The edit that takes this one back in the file. A discard does not change the file.
    pub fn reversed(&self) -> Option<Self> {
        match self.clone() {
            Self::Word(mut change) => {
                std::mem::swap(&mut change.before, &mut change.after);
                Some(Self::Word(change))
            }
            Self::Boundary(change) => Some(Self::Boundary(BoundaryChange {
                kind: change.kind.reversed(),
                before: change.after,
                after: change.before,
            })),
            Self::Discard(_) => None,
        }
    }

    /// The words that it concerns, each with its columns. Those that it leaves come last.
    pub fn words(&self) -> Vec<(&WordAnchor, &WordColumns)> {
        match self {
            Self::Word(change) => vec![(&change.word, &change.after)],
            Self::Boundary(change) => (change.before.words.iter())
                .chain(&change.after.words)
                .map(|own| (&own.word, &own.columns))
                .collect(),
            Self::Discard(_) => Vec::new(),
        }
    }

    /// Whether it could have been written by a review, and so is safe to apply.
    pub fn is_well_formed(&self) -> bool {
        let is_cell = |form: &str| !form.is_empty() && !form.contains(['\t', '\n']);
        let is_valid = |(word, columns): &(&WordAnchor, &WordColumns)| {
            is_cell(&word.form) && columns.are_valid_cells()
        };
        let has_right_counts = match self {
            Self::Boundary(change) => {
                let counts = [&change.before, &change.after].map(|side| side.words.len());
                match change.kind {
                    BoundaryKind::SplitWord => matches!(counts, [1, (2..)]),
                    BoundaryKind::JoinWords => matches!(counts, [(2..), 1]),
                    _ => counts == [1, 1],
                }
            }
            _ => true,
        };
        has_right_counts && self.words().iter().all(is_valid)
    }
}

/// A change to a word's reading or to its marks.
#[derive(Clone, Deserialize, Serialize)]
pub(super) struct WordChange {
    pub word: WordAnchor,
    pub before: WordColumns,
    pub after: WordColumns,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum BoundaryKind {
    SplitWord,
    JoinWords,
    CorrectForm,
    SplitSentence,
    JoinSentences,
}

impl BoundaryKind {
    fn reversed(self) -> Self {
        match self {
            Self::SplitWord => Self::JoinWords,
            Self::JoinWords => Self::SplitWord,
            Self::CorrectForm => Self::CorrectForm,
            Self::SplitSentence => Self::JoinSentences,
            Self::JoinSentences => Self::SplitSentence,
        }
    }

    pub fn is_of_sentences(self) -> bool {
        matches!(self, Self::SplitSentence | Self::JoinSentences)
    }

    /// Whether the words before and after the change are different words.
    pub fn replaces_words(self) -> bool {
        matches!(self, Self::SplitWord | Self::JoinWords)
    }
}

/// A change to the words themselves, or to where sentences end.
#[derive(Clone, Deserialize, Serialize)]
pub(super) struct BoundaryChange {
    pub kind: BoundaryKind,
    pub before: PassageState,
    pub after: PassageState,
}

/// The sentences that a [`BoundaryChange`] concerns, before or after it.
#[derive(Clone, Deserialize, Serialize)]
pub(super) struct PassageState {
    pub text: String,
    /// The words that change. For a sentence boundary, this is the word that follows it.
    pub words: Vec<AnchoredWord>,
    /// Whether the first of them is in a multiword token.
    pub is_multiword: bool,
}

impl PassageState {
    pub fn keys(&self) -> impl Iterator<Item = WordKey> {
        self.words.iter().map(|own| own.word.key)
    }

    pub fn forms(&self) -> Vec<&str> {
        self.words.iter().map(|own| &*own.word.form).collect()
    }
}

#[derive(Clone, Deserialize, Serialize)]
pub(super) struct AnchoredWord {
    pub word: WordAnchor,
    #[serde(flatten)]
    pub columns: WordColumns,
}
