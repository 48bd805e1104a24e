//! How the journal refers to a word, so that it can be found after any program has edited the file.

use serde::{Deserialize, Serialize};

/// How many words on each side an anchor quotes.
pub(super) const ANCHOR_CONTEXT: usize = 6;
/// How many letters it quotes of each neighbouring sentence.
pub(super) const NEIGHBOUR_LETTERS: usize = 12;

/// Identifies a word for as long as the journal exists, wherever the word moves. When the file is
/// read, the words that the journal mentions get their keys back, and all others get new ones.
#[derive(
    Clone, Copy, Debug, Default, Deserialize, Eq, Hash, Ord, PartialEq, PartialOrd, Serialize,
)]
pub(super) struct WordKey(pub u64);

impl WordKey {
    /// Keys are counted from 0. Those from this one up are derived from a [`ChecksumPlace`].
    pub const FIRST_DERIVED: u64 = 1 << 62;
}

/// A word with its surroundings, as they were when it was changed.
#[derive(Clone, Debug, Default, Deserialize, PartialEq, Serialize)]
pub(super) struct WordAnchor {
    pub key: WordKey,
    pub form: String,
    pub sent_id: Option<String>,
    /// Its number in the file, and its index in the sentence.
    pub number: usize,
    pub index: usize,
    /// The nearest forms in its sentence, in reading order.
    pub left: Vec<String>,
    pub right: Vec<String>,
    /// The last letters of the previous sentence, and the first of the next. They are empty at an
    /// end of the file.
    pub neighbours: [String; 2],
    /// Set if the anchor comes from a [`ChecksumPlace`], which has no surroundings.
    #[serde(skip)]
    pub checksum: Option<SentenceChecksum>,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
pub(super) struct SentenceChecksum {
    /// The CRC-32 of the sentence's ID and forms, each followed by a tab.
    pub checksum: u32,
    /// How many sentences before it have that checksum.
    pub repeat: u32,
}

/// How the journals of earlier releases refer to a word.
#[derive(Deserialize)]
pub(super) struct ChecksumPlace {
    sent_id: Option<String>,
    form: String,
    index: usize,
    #[serde(flatten)]
    sentence: SentenceChecksum,
}

impl From<ChecksumPlace> for WordAnchor {
    fn from(place: ChecksumPlace) -> Self {
        let SentenceChecksum { checksum, repeat } = place.sentence;
        let within = crc32fast::hash(format!("{repeat} {}", place.index).as_bytes());
        let derived = u64::from(checksum) << 30 | u64::from(within >> 2);
        Self {
            key: WordKey(WordKey::FIRST_DERIVED | derived),
            form: place.form,
            sent_id: place.sent_id,
            index: place.index,
            checksum: Some(place.sentence),
            ..Self::default()
        }
    }
}
