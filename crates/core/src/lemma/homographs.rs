//! Word sense disambiguation for homographs: forms that have several lemmas with one UPOS.
//!
//! A linear model scores the words around a homograph. The score is a log likelihood ratio, which
//! is added to the scores that the tagger and the lemma ranker give the form alone.

use bytemuck::{Pod, Zeroable};

use crate::base::orthography::{is_capital, lower};
use crate::base::tag::TagId;
use crate::store::format::NeighbourTemplate;
use crate::store::{Index, Key, Keyed, Strings, stored};

// These limits are part of the model format.
/// The number of context words on each side.
const WINDOW: isize = 5;
/// The number of initial letters that represent a word. Truncation is a language-independent
/// stemmer.
const STEM_LENGTH: usize = 5;
const SUFFIX_LENGTH: usize = 2;
/// Shorter words say nothing of the topic.
const MIN_CONTENT_WORD_LENGTH: usize = 4;

/// One lemma that a homograph may have with one tag.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct HomographReading {
    pub tag: TagId,
    /// A row of [`Homographs::lemmas`].
    pub lemma: u32,
    /// Identifies the lemma's weights among the competing lemmas. The first lemma has the sense 0
    /// and no weights.
    pub sense: u32,
    /// p(lemma | form, tag).
    pub probability: f32,
}

#[derive(Clone)]
pub struct Homographs {
    /// Indexed by the key of a form together with its place.
    pub readings: Keyed<HomographReading>,
    pub lemmas: Strings,
    /// Maps a [`sense_key`] to its weight, stored as the bits of an `f32`.
    pub weights: Index,
}
stored!(Homographs as homographs { readings: READINGS, lemmas: LEMMAS, weights: WEIGHTS });

/// Which words around a homograph become features.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Neighbourhood {
    /// Only the content words, wherever they stand.
    Topic,
    /// Also the closest words, each with its offset.
    Collocations,
}

pub fn sense_key(sense: u32, feature: Key) -> Key {
    feature.number(sense.into())
}

/// A letter in lower case, or 0 for any digit.
fn plain(letter: char) -> char {
    if letter.is_ascii_digit() {
        '0'
    } else {
        lower(letter)
    }
}

/// The features of the stem and of the shape of a word that stands `offset` words away.
#[inline]
pub fn adjacent_features(form: &str, offset: isize) -> [Key; 2] {
    let stem = form.chars().take(STEM_LENGTH).map(plain);
    let has_digit = form.starts_with(|first: char| first.is_ascii_digit());
    let shape = u64::from(form.starts_with(is_capital)) + 2 * u64::from(has_digit);
    [
        NeighbourTemplate::Stem.key(offset).letters(stem),
        NeighbourTemplate::Shape.key(offset).number(shape),
    ]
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
        let stem = || form.chars().take(STEM_LENGTH).map(plain);
        if form.chars().nth(MIN_CONTENT_WORD_LENGTH - 1).is_some() {
            features.push(NeighbourTemplate::NearStem.key(0).letters(stem()));
        }
        if neighbourhood == Neighbourhood::Topic || offset.abs() > 2 {
            continue;
        }
        let [own_stem, shape] = adjacent_features(form, offset);
        features.push(own_stem);
        if offset.abs() == 1 {
            let suffix = form.chars().rev().take(SUFFIX_LENGTH).map(plain);
            features.push(NeighbourTemplate::Suffix.key(offset).letters(suffix));
            features.push(shape);
        }
    }
}

impl Homographs {
    /// The likelihood ratio of the features between a reading's lemma and the lemma with the sense
    /// 0.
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
