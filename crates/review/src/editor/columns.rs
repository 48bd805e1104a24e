//! The columns of a word that a review may change, and the marks that it leaves in MISC.

use flexia_core::base::tag::{EMPTY, features};
use flexia_core::tagger::{Given, Reading};
use serde::{Deserialize, Serialize};

/// `Feats=Complete` keeps `tag --keep` and `train --partial` from adding features.
const REVIEWED_MARKS: [&str; 2] = ["Feats=Complete", "Reviewed=Yes"];
pub(super) const GUESS_MARK: &str = "Reviewed=No";
/// The annotator has decided the lemma, but has not checked the tag.
const LEMMA_MARK: &str = "Lemma=Reviewed";
/// The MISC items that describe a word's reading, and are replaced along with it.
const READING_ITEMS: [&str; 5] = [
    "Reviewed=",
    LEMMA_MARK,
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

    pub fn has_reviewed_lemma(&self) -> bool {
        self.has_item(LEMMA_MARK)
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

    pub fn guess(reading: WordReading) -> Self {
        let misc = GUESS_MARK.into();
        Self { reading, misc }
    }

    /// Returns these columns as they are after the annotator has chosen a reading.
    pub fn reviewed_as(&self, reading: WordReading) -> Self {
        let misc = with_marks(&self.misc, REVIEWED_MARKS);
        Self { reading, misc }
    }

    /// Returns these columns as they are after the annotator has chosen only a lemma.
    pub fn with_reviewed_lemma(&self, lemma: &str) -> Self {
        let mut new = self.clone();
        new.reading.lemma = lemma.into();
        if !self.is_reviewed() && !self.has_reviewed_lemma() {
            new.misc = with_marks(&self.misc, self.marks().chain([LEMMA_MARK]));
        }
        new
    }

    /// Returns another MISC column with the items about the reading replaced by this word's.
    pub fn marks_added_to(&self, misc: &str) -> String {
        with_marks(misc, self.marks())
    }

    /// Makes the change from `before` to `after` in these columns, in which another program may
    /// have edited the rest of MISC. `None` if the reading or its marks are not those of `before`.
    pub fn changed_like(&self, before: &Self, after: &Self) -> Option<Self> {
        if self == before {
            return Some(after.clone());
        }
        (self.reading == before.reading && self.marks().eq(before.marks())).then(|| Self {
            reading: after.reading.clone(),
            misc: after.marks_added_to(&self.misc),
        })
    }

    fn marks(&self) -> impl Iterator<Item = &str> {
        self.misc.split('|').filter(is_about_reading)
    }
}

fn is_about_reading(item: &&str) -> bool {
    READING_ITEMS.iter().any(|start| item.starts_with(start))
}

fn with_marks<'a>(misc: &'a str, marks: impl IntoIterator<Item = &'a str>) -> String {
    let kept = misc
        .split('|')
        .filter(|item| misc != EMPTY && !is_about_reading(item));
    match Vec::from_iter(kept.chain(marks)).join("|") {
        joined if joined.is_empty() => EMPTY.into(),
        joined => joined,
    }
}
