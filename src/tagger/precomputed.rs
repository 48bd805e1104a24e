//! The vectors, candidates and lemmas of the commonest words, worked out when the model is made.
//!
//! A record is the word's vector, the number of candidates, five bytes for each, and their lemmas: each is the number
//! of bytes kept of the form, the number of bytes added, and those bytes.

use super::Tagger;
use super::cache::{Candidate, Entry, SCORE_UNIT};
use crate::base::tag::TagId;
use crate::lexicon::{Origin, Place};
use crate::network::WORD;
use crate::store::{Key, Keyed, stored};

const ORIGINS: [Origin; 4] = [
    Origin::Corpus,
    Origin::Dictionary,
    Origin::User,
    Origin::Guess,
];
/// A candidate's last byte is its origin, plus four times the number of its lemma. Later lemmas are not kept.
const MOST_LEMMAS: usize = 4;

#[derive(Clone)]
pub(crate) struct PrecomputedWords {
    pub(super) records: Keyed<u8>,
}
stored!(PrecomputedWords { records });

impl Default for PrecomputedWords {
    fn default() -> Self {
        Self {
            records: std::iter::empty().collect(),
        }
    }
}

#[inline]
pub(super) fn form_key(form: &str, place: Place) -> Key {
    Key::new(place as u64).text(form)
}

impl Tagger {
    /// The memo of these words. The tagger must have the default options.
    pub(crate) fn memorize<'a>(
        &mut self,
        words: impl Iterator<Item = (&'a str, Place)>,
    ) -> PrecomputedWords {
        let records = words
            .filter_map(|(form, place)| Some((form_key(form, place), self.record(form, place)?)));
        PrecomputedWords {
            records: Keyed::in_order(&records.collect::<Vec<_>>()),
        }
    }

    /// `None` if some number is too large for its place.
    fn record(&mut self, form: &str, place: Place) -> Option<Vec<u8>> {
        self.look_up_placed(&[form], [place].into_iter());
        let candidates = self.slots[0].candidates.clone();
        let mut record = self.vector(0).to_vec();
        record.push(candidates.len().try_into().ok()?);
        let mut lemmas: Vec<String> = Vec::new();
        for number in candidates {
            let Candidate {
                tag, score, origin, ..
            } = self.cache.candidates[number as usize];
            self.ensure_lemma(0, form, number);
            let lemma = self.cache.lemma(number);
            // A lemma that only an unlikely tag has can wait until it is needed.
            if score > -4.0 && lemmas.len() < MOST_LEMMAS && lemmas.iter().all(|own| own != lemma) {
                lemmas.push(lemma.into());
            }
            record.extend(u16::try_from(tag.0).ok()?.to_le_bytes());
            record.extend(((-score / SCORE_UNIT) as u16).to_le_bytes());
            let lemma = lemmas
                .iter()
                .position(|own| own == lemma)
                .unwrap_or(MOST_LEMMAS);
            record.push((4 * lemma + ORIGINS.iter().position(|&own| own == origin)?) as u8);
        }
        for lemma in lemmas {
            let kept: usize = form
                .chars()
                .zip(lemma.chars())
                .take_while(|(a, b)| a == b)
                .map(|(a, _)| a.len_utf8())
                .sum();
            record.extend([
                u8::try_from(kept).ok()?,
                u8::try_from(lemma.len() - kept).ok()?,
            ]);
            record.extend(&lemma.as_bytes()[kept..]);
        }
        Some(record)
    }

    /// Copies a word from the model's memo into the cache.
    pub(super) fn enter_memorized(&mut self, form: &str, key: Key) -> Option<Entry> {
        // The user's readings replace the model's.
        if self.is_users(form) {
            return None;
        }
        let (vector, rest) = self
            .model
            .0
            .memo
            .records
            .get(key)
            .split_first_chunk::<WORD>()?;
        let (&count, rest) = rest.split_first().filter(|split| *split.0 > 0)?;
        let (candidates, mut rest) = rest.split_at_checked(5 * usize::from(count))?;
        let (cache, mut lemmas) = (&mut self.cache, [[0; 2]; MOST_LEMMAS]);
        for lemma in &mut lemmas {
            let [kept, added, more @ ..] = rest else {
                break;
            };
            let ending;
            (ending, rest) = more.split_at_checked(usize::from(*added))?;
            let start = cache.lemmas.len() as u32;
            cache.lemmas.push_str(form.get(..usize::from(*kept))?);
            cache.lemmas.push_str(str::from_utf8(ending).ok()?);
            *lemma = [start, cache.lemmas.len() as u32];
        }
        let first = cache.candidates.len() as u32;
        cache.candidates.extend(
            candidates
                .as_chunks::<5>()
                .0
                .iter()
                .map(|&[a, b, c, d, last]| Candidate {
                    tag: TagId(u16::from_le_bytes([a, b]).into()),
                    score: -f32::from(u16::from_le_bytes([c, d])) * SCORE_UNIT,
                    lemma: lemmas
                        .get(usize::from(last / 4))
                        .copied()
                        .unwrap_or_default(),
                    written: 0,
                    origin: ORIGINS[usize::from(last % 4)],
                }),
        );
        Some(cache.add_entry(vector, first..cache.candidates.len() as u32))
    }
}
