//! The vectors, candidates and lemmas of the commonest words, worked out when the model is made.
//!
//! A record is the word's vector, the number of candidates, five bytes for each, and their lemmas.
//! A candidate is its tag, its negated score, and a byte that holds its origin plus four times the
//! number of its lemma. A lemma is the number of bytes kept of the form, the number of bytes added,
//! and those bytes.

use crate::base::tag::TagId;
use crate::lexicon::{Origin, Place};
use crate::network::{Vector, WORD};
use crate::store::{Key, Keyed, stored};

/// Candidates' scores are whole multiples of this, so that a record holds them exactly.
pub(crate) const SCORE_UNIT: f32 = 1.0 / 1024.0;
/// The lemmas in one record. Others are worked out when they are needed.
pub const MAX_LEMMAS: usize = 4;
/// The least score of a candidate whose lemma is stored. It trades the file's size for speed, and
/// changes no result.
const MIN_LEMMA_SCORE: f32 = -4.0;
const ORIGINS: [Origin; 4] = [
    Origin::Corpus,
    Origin::Dictionary,
    Origin::User,
    Origin::Guess,
];

/// The key of a word type, here and in a tagger's cache.
#[inline]
pub fn form_key(form: &str, place: Place) -> Key {
    Key::new(place as u64).text(form)
}

#[derive(Clone)]
pub struct PrecomputedWords {
    records: Keyed<u8>,
}
stored!(PrecomputedWords as precomputed_words { records: RECORDS });

/// `L` is the lemma: its text when written, and its number in the record when read.
pub struct PrecomputedCandidate<L> {
    pub tag: TagId,
    pub score: f32,
    pub origin: Origin,
    pub lemma: L,
}

pub struct PrecomputedWord<'a> {
    pub vector: &'a Vector,
    /// Each as a start of the form and an ending.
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
    /// Takes what [`Self::encode`] gave, the commonest word first.
    pub fn new(records: &[(Key, Vec<u8>)]) -> Self {
        Self {
            records: Keyed::in_order(records),
        }
    }

    /// `None` if some number is too large for its place.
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

    /// Asks for the memory that finding a key reads first.
    #[inline]
    pub fn prefetch(&self, key: Key) {
        self.records.prefetch(key);
    }

    /// Asks for a key's record, and returns whether it has one.
    #[inline]
    pub fn prefetch_record(&self, key: Key) -> bool {
        self.records.prefetch_row(key)
    }
}
