//! Word sense disambiguation for homographs: forms that have several lemmas with one UPOS.
//!
//! A linear model weighs the words around one. Its score is a log likelihood ratio, which is added
//! to what the tagger and the lemma ranker make of the form alone.

use bytemuck::{Pod, Zeroable};

use crate::base::orthography::{is_capital, lower};
use crate::base::tag::TagId;
use crate::store::format::NeighbourTemplate;
use crate::store::{Index, Key, Keyed, Strings, stored};

// These limits are part of the model format. They are customary values, and were not tuned.
/// The words on either side that count.
const WINDOW: isize = 5;
/// Letters that stand for a word. Cutting is a stemmer that needs no language.
const STEM: usize = 5;
const SUFFIX: usize = 2;
/// Shorter words say nothing of the topic.
const MIN_CONTENT_WORD_LENGTH: usize = 4;

/// One lemma that a homograph may have with one tag.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct HomographReading {
    pub tag: TagId,
    /// A row of [`Homographs::lemmas`].
    pub lemma: u32,
    /// Names the lemma's weights among its rivals. The first of them has none, and the sense 0.
    pub sense: u32,
    /// p(lemma | form, tag).
    pub probability: f32,
}

#[derive(Clone)]
pub struct Homographs {
    /// By the key of a form in its place.
    pub readings: Keyed<HomographReading>,
    pub lemmas: Strings,
    /// By [`sense_key`], the bits of an `f32`.
    pub weights: Index,
}
stored!(Homographs as homographs { readings: READINGS, lemmas: LEMMAS, weights: WEIGHTS });

/// Which words around a homograph become features.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Neighbourhood {
    /// Only the content words, wherever they stand.
    Topic,
    /// Also the closest words, each in its place.
    Collocations,
}

pub fn sense_key(sense: u32, feature: Key) -> Key {
    feature.number(sense.into())
}

/// Replaces `features` by those of the words around word `at`.
pub fn neighbour_features<S: AsRef<str>>(
    forms: &[S],
    at: usize,
    neighbourhood: Neighbourhood,
    features: &mut Vec<Key>,
) {
    features.clear();
    for offset in (-WINDOW..=WINDOW).filter(|&offset| offset != 0) {
        let form = at.checked_add_signed(offset).and_then(|at| forms.get(at));
        let form = form.map_or("", AsRef::as_ref);
        let plain = |letter: char| {
            if letter.is_ascii_digit() {
                '0'
            } else {
                lower(letter)
            }
        };
        let stem = || form.chars().take(STEM).map(plain);
        if form.chars().nth(MIN_CONTENT_WORD_LENGTH - 1).is_some() {
            features.push(NeighbourTemplate::NearStem.key(0).letters(stem()));
        }
        if neighbourhood == Neighbourhood::Topic || offset.abs() > 2 {
            continue;
        }
        features.push(NeighbourTemplate::Stem.key(offset).letters(stem()));
        if offset.abs() == 1 {
            let suffix = form.chars().rev().take(SUFFIX).map(plain);
            features.push(NeighbourTemplate::Suffix.key(offset).letters(suffix));
            let has_digit = form.starts_with(|first: char| first.is_ascii_digit());
            let shape = u64::from(form.starts_with(is_capital)) + 2 * u64::from(has_digit);
            features.push(NeighbourTemplate::Shape.key(offset).number(shape));
        }
    }
}

impl Homographs {
    /// How much likelier the features are with a reading's lemma than with its first rival.
    pub fn odds(&self, reading: &HomographReading, features: &[Key]) -> f32 {
        /// Keeps the odds and their sums finite.
        const MAX_SCORE: f32 = 12.0;
        if reading.sense == 0 {
            return 1.0;
        }
        let weights = self.weights.table();
        let keys = features
            .iter()
            .map(|&feature| sense_key(reading.sense, feature));
        keys.clone().for_each(|key| weights.prefetch(key));
        let score: f32 = keys
            .filter_map(|key| weights.get(key))
            .map(f32::from_bits)
            .sum();
        libm::expf(score.clamp(-MAX_SCORE, MAX_SCORE))
    }
}
