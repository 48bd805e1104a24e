//! The vectors, candidates and lemmas of the most frequent words, computed during training and
//! stored in the model.
//!
//! The record of a word contains, in order:
//!
//! 1. The word's vector.
//! 2. The number of candidates, in one byte.
//! 3. Five bytes for each candidate: two for its tag, two for its negated score, and one for its
//!    origin plus four times the index of its lemma.
//! 4. The lemmas. Each has one byte for the length of the prefix that it shares with the form, one
//!    byte for the length of the rest, and then the rest in UTF-8.

use crate::base::tag::TagId;
use crate::lexicon::{Origin, Place};
use crate::network::{Vector, WORD};
use crate::store::{Key, Keyed, stored};

/// Candidates' scores are always multiples of this, so that a record can store them exactly.
pub(crate) const SCORE_UNIT: f32 = 1.0 / 1024.0;
/// The maximum number of lemmas in a record. Any others are computed on demand.
pub const MAX_LEMMAS: usize = 4;
/// A candidate's lemma is stored only if its score is above this. The value trades file size for
/// speed, and does not affect results.
const MIN_LEMMA_SCORE: f32 = -4.0;
const ORIGINS: [Origin; 4] = [
    Origin::Corpus,
    Origin::Dictionary,
    Origin::User,
    Origin::Guess,
];

/// The key of a word type, both in this table and in a tagger's cache.
#[inline]
pub fn form_key(form: &str, place: Place) -> Key {
    Key::new(place as u64).text(form)
}

#[derive(Clone)]
pub struct PrecomputedWords {
    records: Keyed<u8>,
}
stored!(PrecomputedWords as precomputed_words { records: RECORDS });

/// A candidate of a precomputed word. The lemma `L` is a string when a record is written, and an
/// index into the record's lemmas when it is read.
pub struct PrecomputedCandidate<L> {
    pub tag: TagId,
    pub score: f32,
    pub origin: Origin,
    pub lemma: L,
}

pub struct PrecomputedWord<'a> {
    pub vector: &'a Vector,
    /// Each lemma is a prefix of the form and an ending to append to it.
    pub lemmas: [Option<[&'a str; 2]>; MAX_LEMMAS],
    candidates: &'a [[u8; 5]],
}

impl PrecomputedWord<'_> {
    #[inline]
    pub fn candidates(&self) -> impl Iterator<Item = PrecomputedCandidate<usize>> {
        self.candidates
            .iter()
            .map(
                |&[tag_low, tag_high, score_low, score_high, last]| PrecomputedCandidate {
                    tag: TagId(u16::from_le_bytes([tag_low, tag_high]).into()),
                    score: -f32::from(u16::from_le_bytes([score_low, score_high])) * SCORE_UNIT,
                    origin: ORIGINS[usize::from(last % 4)],
                    lemma: usize::from(last / 4),
                },
            )
    }
}

impl Default for PrecomputedWords {
    fn default() -> Self {
        Self::new(&[])
    }
}

impl PrecomputedWords {
    /// Builds the table from the records that [`Self::encode`] returns, with the most frequent word
    /// first.
    pub fn new(records: &[(Key, Vec<u8>)]) -> Self {
        Self {
            records: Keyed::in_order(records),
        }
    }

    /// Encodes the record of one word. Returns `None` if a number is too large for its field.
    pub fn encode(
        form: &str,
        vector: &Vector,
        candidates: &[PrecomputedCandidate<&str>],
    ) -> Option<Vec<u8>> {
        let mut record = vector.to_vec();
        record.push(candidates.len().try_into().ok()?);
        let mut lemmas = Vec::new();
        for candidate in candidates {
            if candidate.score > MIN_LEMMA_SCORE
                && lemmas.len() < MAX_LEMMAS
                && !lemmas.contains(&candidate.lemma)
            {
                lemmas.push(candidate.lemma);
            }
            let lemma = lemmas
                .iter()
                .position(|&lemma| lemma == candidate.lemma)
                .unwrap_or(MAX_LEMMAS);
            let origin = ORIGINS
                .iter()
                .position(|&origin| origin == candidate.origin)?;
            record.extend(u16::try_from(candidate.tag.0).ok()?.to_le_bytes());
            record.extend(((-candidate.score / SCORE_UNIT) as u16).to_le_bytes());
            record.push((4 * lemma + origin) as u8);
        }
        for lemma in lemmas {
            let shared = form.chars().zip(lemma.chars()).take_while(|(a, b)| a == b);
            let kept: usize = shared.map(|(letter, _)| letter.len_utf8()).sum();
            let ending = &lemma.as_bytes()[kept..];
            record.extend([u8::try_from(kept).ok()?, u8::try_from(ending.len()).ok()?]);
            record.extend(ending);
        }
        Some(record)
    }

    /// `key` is the [`form_key`] of `form`.
    #[inline]
    pub fn get<'a>(&'a self, form: &'a str, key: Key) -> Option<PrecomputedWord<'a>> {
        let (vector, rest) = self.records.get(key).split_first_chunk::<WORD>()?;
        let (&count, rest) = rest.split_first().filter(|&(&count, _)| count > 0)?;
        let (candidates, mut rest) = rest.split_at_checked(5 * usize::from(count))?;
        let mut lemmas = [None; MAX_LEMMAS];
        for lemma in &mut lemmas {
            let [kept, added, more @ ..] = rest else {
                break;
            };
            let ending;
            (ending, rest) = more.split_at_checked(usize::from(*added))?;
            *lemma = Some([
                form.get(..usize::from(*kept))?,
                str::from_utf8(ending).ok()?,
            ]);
        }
        Some(PrecomputedWord {
            vector,
            lemmas,
            candidates: candidates.as_chunks().0,
        })
    }

    /// Prefetches the index entry for a key.
    #[inline]
    pub fn prefetch(&self, key: Key) {
        self.records.prefetch(key);
    }

    /// Prefetches a key's record, and returns whether there is one.
    #[inline]
    pub fn prefetch_record(&self, key: Key) -> bool {
        self.records.prefetch_row(key)
    }
}
