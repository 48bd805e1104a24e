//! The columns of a word that a review may change, and the marks that it leaves in MISC.

use flexia_core::base::tag::{EMPTY, features};
use flexia_core::tagger::{Given, Reading};
use serde::{Deserialize, Serialize};

/// `Feats=Complete` keeps `tag --keep` and `train --partial` from adding features.
const REVIEWED_MARKS: [&str; 2] = ["Feats=Complete", "Reviewed=Yes"];
pub(super) const GUESS_MARK: &str = "Reviewed=No";
/// The MISC items that describe a word's earlier reading, and are removed when it is reviewed.
const SUPERSEDED: [&str; 4] = [
    "Reviewed=",
    "Feats=Complete",
    "Confidence=",
    "Alternatives=",
];

/// Where a word's reading comes from.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum WordStatus {
    Reviewed,
    /// The reading was in the file. Only a decision on this word changes it.
    Annotated,
    /// The file lacks the lemma or the UPOS. The page shows predictions for them, which are not
    /// saved.
    Incomplete,
    /// Pre-annotation, which is updated after decisions on other words of the sentence.
    Guessed,
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub(super) struct WordReading {
    pub lemma: String,
    pub upos: String,
    pub xpos: String,
    pub feats: String,
}

impl WordReading {
    pub fn of(reading: &Reading) -> Self {
        Self {
            lemma: reading.lemma().into(),
            upos: reading.upos().into(),
            xpos: reading.xpos().unwrap_or(EMPTY).into(),
            feats: reading.feats().into(),
        }
    }

    /// Whether UPOS and the features are the same, in whatever order they are written.
    pub fn has_tag_of(&self, other: &Self) -> bool {
        let is_reordered = || {
            self.feats.len() == other.feats.len()
                && features(&self.feats).all(|pair| features(&other.feats).any(|own| own == pair))
        };
        self.upos == other.upos && (self.feats == other.feats || is_reordered())
    }

    /// Whether the readings are the same apart from XPOS.
    pub fn is_alike(&self, other: &Self) -> bool {
        self.lemma == other.lemma && self.has_tag_of(other)
    }
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub(super) struct WordColumns {
    #[serde(flatten)]
    pub reading: WordReading,
    pub misc: String,
}

impl WordColumns {
    pub fn has_item(&self, item: &str) -> bool {
        self.misc.split('|').any(|own| own == item)
    }

    /// Whether writing these cells leaves a row of CoNLL-U with the same number of columns.
    pub fn are_valid_cells(&self) -> bool {
        let reading = &self.reading;
        // The parser trims the end of a line.
        let misc = self.misc.trim_end_matches([' ', '\r']);
        let cells = [
            &reading.lemma,
            &reading.upos,
            &reading.xpos,
            &reading.feats,
            misc,
        ];
        cells
            .iter()
            .all(|cell| !cell.is_empty() && !cell.contains(['\t', '\n']))
    }

    pub fn is_reviewed(&self) -> bool {
        self.has_item(REVIEWED_MARKS[1]) && !Given::is_guess(&self.misc)
    }

    /// The known annotation, as `tag --keep` interprets these columns.
    pub fn stated(&self) -> Given<'_> {
        let WordReading {
            lemma,
            upos,
            xpos,
            feats,
        } = &self.reading;
        Given::from_columns(lemma, upos, xpos, feats, &self.misc)
    }

    /// Returns these columns as they are after the annotator has chosen a reading.
    pub fn reviewed_as(&self, reading: WordReading) -> Self {
        let is_kept = |item: &&str| {
            self.misc != EMPTY && !SUPERSEDED.iter().any(|start| item.starts_with(start))
        };
        let kept = self.misc.split('|').filter(is_kept);
        let items: Vec<_> = kept.chain(REVIEWED_MARKS).collect();
        Self {
            reading,
            misc: items.join("|"),
        }
    }
}
