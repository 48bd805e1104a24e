//! The features from which the network makes a word's vector.
//!
//! Released models were trained on exactly these features, so the limits here are part of the model
//! format. Higher limits are slower but more accurate on rare words. They were tuned on dev files
//! and by cross-validation.

use super::{Lexicon, WordType, count_bucket, word_key};
use crate::base::orthography::{Capitals, TokenKind};
use crate::base::tag::TagId;
use crate::store::Key;
use crate::store::format::{TagRelation, WordTemplate};

/// How many of the most frequent tags of the word, and of each of its lemmas, become features.
const MAX_OWN_TAGS: usize = 8;
const MAX_LEMMA_TAGS: usize = 3;
/// The maximum suffix and prefix lengths in letters, for words that are in the dictionary and for
/// words that are not.
const LISTED_AFFIXES: (usize, usize) = (4, 3);
const UNLISTED_AFFIXES: (usize, usize) = (6, 5);
const MIN_STEM_LENGTH: usize = 3;
/// The feature weight for a stem of the minimum length, which often matches by chance.
const SHORT_STEM_WEIGHT: f32 = 0.6;
const MAX_INFLECTION_LENGTH: usize = 6;
/// The range of lengths, in letters, of the last part of a compound.
const MIN_TAIL_LENGTH: usize = 4;
const MAX_TAIL_LENGTH: usize = 12;

/// Features that dropout removes together in training, so that the network learns to cope without
/// the whole group.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FeatureGroup {
    Shape,
    Identity,
    Letters,
    Corpus,
    Dictionary,
    Lemma,
}

#[derive(Clone, Copy)]
pub struct Feature {
    pub key: Key,
    pub weight: f32,
    pub group: FeatureGroup,
}

impl FeatureGroup {
    #[inline]
    fn binary(self, key: Key) -> Feature {
        self.weighted(key, 1.0)
    }

    #[inline]
    fn weighted(self, key: Key, weight: f32) -> Feature {
        Feature {
            key,
            weight,
            group: self,
        }
    }
}

#[inline]
fn corpus_tag(relation: TagRelation, tag: TagId) -> Key {
    WordTemplate::CorpusTag.of_tag(relation, tag.0)
}

impl Lexicon {
    /// Replaces `features` by those of a word.
    pub fn features(&self, word: &WordType, features: &mut Vec<Feature>) {
        features.clear();
        add_shape(word, features);
        add_corpus_counts(word, features);
        add_affixes(word, features);
        if self.dictionary.is_some() {
            self.add_dictionary_tags(word, features);
            self.add_lemmas(word, features);
        }
        // For a word that is not in the dictionary, the corpus may still have its stem, or the last
        // part of the compound.
        if word.shape.kind == TokenKind::Word && !word.is_in_dictionary() {
            let letters = word.lower.chars().count();
            self.add_stem(&word.lower, letters, features);
            self.add_tail(&word.lower, letters, features);
        }
    }

    fn add_dictionary_tags(&self, word: &WordType, features: &mut Vec<Feature>) {
        let relation = if !word.is_in_dictionary() {
            TagRelation::Relative
        } else if word.may_be_name() {
            TagRelation::Name
        } else {
            TagRelation::Own
        };
        let first = features.len();
        let (mut ambiguity_class, mut mass) = (0_u64, 0.0);
        for entry in word.entries.iter() {
            for &tag in self.dictionary_tags(entry) {
                let key = WordTemplate::DictionaryTag.of_tag(relation, tag);
                if !features[first..].iter().any(|feature| feature.key == key) {
                    features.push(FeatureGroup::Dictionary.weighted(key, entry.share));
                    ambiguity_class = ambiguity_class.wrapping_add(key.0);
                    mass += entry.share;
                }
            }
        }
        let scale = 1.0 / f32::sqrt(f32::max(mass, 1.0));
        for feature in &mut features[first..] {
            feature.weight *= scale;
        }
        if relation != TagRelation::Relative {
            let key = WordTemplate::AmbiguityClass.key().number(ambiguity_class);
            features.push(FeatureGroup::Dictionary.binary(key));
        }
    }

    fn add_lemmas(&self, word: &WordType, features: &mut Vec<Feature>) {
        let first = features.len();
        for &(lemma, is_whole) in &word.lemmas {
            let uses = self.corpus.lemmas.get(lemma);
            let count: f32 = uses.iter().map(|seen| seen.count as f32).sum();
            if is_whole && count > 1.0 {
                features.push(FeatureGroup::Lemma.binary(WordTemplate::LemmaIdentity.of(lemma)));
            }
            features.extend(uses.iter().take(MAX_LEMMA_TAGS).map(|seen| {
                let share = seen.count as f32 / (count + 0.5);
                FeatureGroup::Lemma.weighted(corpus_tag(TagRelation::Relative, seen.tag), share)
            }));
        }
        if features.len() == first {
            features.push(FeatureGroup::Lemma.binary(WordTemplate::UnseenLemma.key()));
        }
    }

    /// Adds features for the longest prefix of the word that occurred as a stem in the corpus.
    fn add_stem(&self, lower: &str, letters: usize, features: &mut Vec<Feature>) {
        let ends = lower
            .char_indices()
            .skip(MIN_STEM_LENGTH)
            .map(|(at, _)| at)
            .chain([lower.len()]);
        let ends = ends.skip(letters.saturating_sub(MIN_STEM_LENGTH + MAX_INFLECTION_LENGTH));
        let stems = ends.filter_map(|end| {
            let tag = self.corpus.stems.get(word_key(&lower[..end]))?;
            Some((end, TagId(tag)))
        });
        let Some((end, tag)) = stems.last() else {
            return;
        };
        let (stem, ending) = lower.split_at(end);
        let weight = if stem.chars().count() > MIN_STEM_LENGTH {
            1.0
        } else {
            SHORT_STEM_WEIGHT
        };
        features.push(FeatureGroup::Lemma.weighted(corpus_tag(TagRelation::Relative, tag), weight));
        let key = WordTemplate::EndingAfterStem.key().text(ending);
        features.push(FeatureGroup::Lemma.binary(key.number(self.tags.upos_key(tag))));
    }

    /// Adds a feature for the longest suffix of the word that occurred as a word in the corpus.
    fn add_tail(&self, lower: &str, letters: usize, features: &mut Vec<Feature>) {
        let starts = lower
            .char_indices()
            .take((letters + 1).saturating_sub(MIN_TAIL_LENGTH));
        let mut starts = starts.skip(letters.saturating_sub(MAX_TAIL_LENGTH).max(2));
        let tail = starts.find_map(|(at, _)| self.corpus.words.get(word_key(&lower[at..])).first());
        if let Some(seen) = tail {
            features.push(FeatureGroup::Lemma.binary(corpus_tag(TagRelation::Tail, seen.tag)));
        }
    }
}

fn add_shape(word: &WordType, features: &mut Vec<Feature>) {
    let mut add = |key| features.push(FeatureGroup::Shape.binary(key));
    let (shape, casing) = (word.shape, word.casing());
    let found = word.entries.found_by().map_or(0, |by| by as u64);
    add(WordTemplate::ShapeClass
        .key()
        .number(shape.kind as u64)
        .number(casing)
        .number(found));
    add(WordTemplate::Outline
        .key()
        .number(shape.outline)
        .number(casing.min(2)));
    // The offset keeps the lengths of numbers distinct from those of words.
    let length = match shape.kind {
        TokenKind::Number => 20 + word.lower.len().min(6),
        _ => shape.letters.min(7),
    };
    add(WordTemplate::Length
        .key()
        .number(length as u64)
        .number(shape.capitals as u64));
    if word.is_unpaired {
        add(WordTemplate::UnpairedBracket.key());
    }
}

fn add_corpus_counts(word: &WordType, features: &mut Vec<Feature>) {
    let frequency = count_bucket(word.count, 6);
    features
        .push(FeatureGroup::Corpus.binary(WordTemplate::Frequency.key().number(frequency.into())));
    if word.count > 1 {
        features.push(FeatureGroup::Identity.binary(WordTemplate::Identity.of(word.key)));
        if word.shape.capitals != Capitals::None {
            let key = WordTemplate::IdentityWithCapitals
                .of(word.key)
                .number(word.casing());
            features.push(FeatureGroup::Identity.binary(key));
        }
    }
    features.extend(word.seen.iter().take(MAX_OWN_TAGS).map(|seen| {
        let share = seen.count as f32 / (word.count as f32 + 1.0);
        FeatureGroup::Corpus.weighted(corpus_tag(TagRelation::Own, seen.tag), share)
    }));
}

fn add_affixes(word: &WordType, features: &mut Vec<Feature>) {
    let mut add = |key| features.push(FeatureGroup::Letters.binary(key));
    let (longest_suffix, longest_prefix) = if word.is_in_dictionary() {
        LISTED_AFFIXES
    } else {
        UNLISTED_AFFIXES
    };
    let casing = word.casing();
    let suffixes = WordTemplate::Suffix
        .key()
        .prefixes(word.lower.chars().rev());
    for (length, suffix) in (1..=longest_suffix).zip(suffixes) {
        add(suffix);
        if casing > 0 && (2..=3).contains(&length) {
            // The shift prevents a collision with the key of a suffix that is one letter longer.
            add(suffix.number(casing << 32));
        }
    }
    let prefixes = WordTemplate::Prefix.key().prefixes(word.lower.chars());
    prefixes.take(longest_prefix).skip(1).for_each(&mut add);
    if let Some((first_part, _)) = word.lower.split_once('-') {
        add(WordTemplate::FirstPart.key().text(first_part));
    }
}
