//! The cues of a word: the features from which the network makes its vector. Their keys are part of the model format.

use super::{Lexicon, WordType, count_bucket, word_key};
use crate::base::orthography::{Capitals, Kind};
use crate::base::tag::TagId;
use crate::store::Key;

/// Cues that training hides together, so that the network learns to do without any of them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FeatureGroup {
    Shape,
    Identity,
    Letters,
    Corpus,
    Dictionary,
    Lemma,
}

/// Whose tag a cue names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum TagRelation {
    /// The word's own.
    Own,
    /// That of a word with the same lemma or stem; of a dictionary tag, a guessed one.
    Relative,
    /// That of a known word with which this one ends.
    Tail,
    /// Of a dictionary tag, the own one of a word that has a capital inside a sentence.
    Name,
}

impl TagRelation {
    /// The key of the cue that names a treebank's tag.
    #[inline]
    pub fn tag(self, tag: TagId) -> Key {
        Key::new(100 + self as u64).number(tag.0.into())
    }

    #[inline]
    pub fn dictionary_tag(self, tag: u32) -> Key {
        Key::new(110 + self as u64).number(tag.into())
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Feature {
    pub key: Key,
    pub weight: f32,
    pub group: FeatureGroup,
}

impl Feature {
    #[inline]
    fn plain(group: FeatureGroup, key: Key) -> Self {
        Self {
            key,
            weight: 1.0,
            group,
        }
    }
}

const SHORTEST_STEM: usize = 3;
const LONGEST_INFLECTION: usize = 6;
const SHORTEST_TAIL: usize = 4;
const LONGEST_TAIL: usize = 12;

impl Lexicon {
    pub fn cues(&self, word: &WordType, cues: &mut Vec<Feature>) {
        cues.clear();
        let case = word.shape.capitals as u64 * 2 + u64::from(word.starts);
        let found = word.entries.found_by().map_or(0, |by| by as u64);
        let shape = Key::new(1).number(word.shape.kind as u64).number(case);
        cues.push(Feature::plain(FeatureGroup::Shape, shape.number(found)));
        cues.push(Feature::plain(
            FeatureGroup::Shape,
            Key::new(2).number(word.shape.outline).number(case.min(2)),
        ));
        let length = if word.shape.kind == Kind::Number {
            20 + word.lower.len().min(6)
        } else {
            word.shape.letters.min(7)
        };
        cues.push(Feature::plain(
            FeatureGroup::Shape,
            Key::new(3)
                .number(length as u64)
                .number(word.shape.capitals as u64),
        ));
        cues.extend(
            word.is_unpaired
                .then(|| Feature::plain(FeatureGroup::Shape, Key::new(14))),
        );
        self.corpus_cues(word, case, cues);
        letter_cues(word, case, cues);
        self.dictionary_cues(word, cues);
        if word.shape.kind == Kind::Word && !word.is_in_dictionary() {
            self.relative_cues(word, cues);
        }
    }

    fn corpus_cues(&self, word: &WordType, case: u64, cues: &mut Vec<Feature>) {
        cues.push(Feature::plain(
            FeatureGroup::Corpus,
            Key::new(4).number(count_bucket(word.count, 6).into()),
        ));
        if word.count > 1 {
            cues.push(Feature::plain(FeatureGroup::Identity, word.key.number(5)));
            if word.shape.capitals != Capitals::None {
                cues.push(Feature::plain(
                    FeatureGroup::Identity,
                    word.key.number(6).number(case),
                ));
            }
        }
        cues.extend(word.seen.iter().take(8).map(|seen| Feature {
            key: TagRelation::Own.tag(seen.tag),
            weight: seen.count as f32 / (word.count as f32 + 1.0),
            group: FeatureGroup::Corpus,
        }));
    }

    fn dictionary_cues(&self, word: &WordType, cues: &mut Vec<Feature>) {
        let Some(dictionary) = &self.dictionary else {
            return;
        };
        let role = if !word.is_in_dictionary() {
            TagRelation::Relative
        } else if word.may_be_name() {
            TagRelation::Name
        } else {
            TagRelation::Own
        };
        let (first, mut class, mut mass) = (cues.len(), 0_u64, 0.0);
        for entry in word.entries.iter() {
            for &tag in dictionary.tags(entry.cell) {
                let key = role.dictionary_tag(tag);
                if !cues[first..].iter().any(|cue| cue.key == key) {
                    cues.push(Feature {
                        key,
                        weight: entry.share,
                        group: FeatureGroup::Dictionary,
                    });
                    class = class.wrapping_add(key.0);
                    mass += entry.share;
                }
            }
        }
        let scale = 1.0 / f32::sqrt(f32::max(mass, 1.0));
        cues[first..].iter_mut().for_each(|cue| cue.weight *= scale);
        if role != TagRelation::Relative {
            cues.push(Feature::plain(
                FeatureGroup::Dictionary,
                Key::new(7).number(class),
            ));
        }
        let first = cues.len();
        for &(key, is_whole) in &word.lemmas {
            let known = self.corpus.lemmas.get(key);
            let count: f32 = known.iter().map(|seen| seen.count as f32).sum();
            if is_whole && count > 1.0 {
                cues.push(Feature::plain(FeatureGroup::Lemma, key.number(8)));
            }
            cues.extend(known.iter().take(3).map(|seen| Feature {
                key: TagRelation::Relative.tag(seen.tag),
                weight: seen.count as f32 / (count + 0.5),
                group: FeatureGroup::Lemma,
            }));
        }
        if cues.len() == first {
            cues.push(Feature::plain(FeatureGroup::Lemma, Key::new(9)));
        }
    }

    /// Without the dictionary's help, the corpus may still know the word's stem, or the last part of a compound.
    fn relative_cues(&self, word: &WordType, cues: &mut Vec<Feature>) {
        let lower = word.lower.as_str();
        let cuts = lower
            .char_indices()
            .skip(SHORTEST_STEM)
            .map(|(at, _)| at)
            .chain([lower.len()]);
        let stem = |at: usize| Some((at, TagId(self.corpus.stems.get(word_key(&lower[..at]))?)));
        let letters = lower.chars().count();
        if let Some((at, tag)) = cuts
            .skip(letters.saturating_sub(SHORTEST_STEM + LONGEST_INFLECTION))
            .filter_map(stem)
            .last()
        {
            let weight = if lower[..at].chars().count() > SHORTEST_STEM {
                1.0
            } else {
                0.6
            };
            cues.push(Feature {
                key: TagRelation::Relative.tag(tag),
                weight,
                group: FeatureGroup::Lemma,
            });
            cues.push(Feature::plain(
                FeatureGroup::Lemma,
                Key::new(10)
                    .text(&lower[at..])
                    .number(self.tags.upos_key(tag)),
            ));
        }
        let starts = lower
            .char_indices()
            .take((letters + 1).saturating_sub(SHORTEST_TAIL));
        let mut tails = starts.skip(letters.saturating_sub(LONGEST_TAIL).max(2));
        if let Some(seen) =
            tails.find_map(|(at, _)| self.corpus.words.get(word_key(&lower[at..])).first())
        {
            cues.push(Feature {
                key: TagRelation::Tail.tag(seen.tag),
                weight: 1.0,
                group: FeatureGroup::Lemma,
            });
        }
    }
}

fn letter_cues(word: &WordType, case: u64, cues: &mut Vec<Feature>) {
    let (suffixes, prefixes) = if word.is_in_dictionary() {
        (4, 3)
    } else {
        (6, 5)
    };
    let mut key = Key::new(11);
    for (length, letter) in (1..=suffixes).zip(word.lower.chars().rev()) {
        key = key.number(letter.into());
        cues.push(Feature::plain(FeatureGroup::Letters, key));
        if case > 0 && (2..=3).contains(&length) {
            cues.push(Feature::plain(
                FeatureGroup::Letters,
                key.number(case << 32),
            ));
        }
    }
    let mut key = Key::new(12);
    for (length, letter) in (1..=prefixes).zip(word.lower.chars()) {
        key = key.number(letter.into());
        if length > 1 {
            cues.push(Feature::plain(FeatureGroup::Letters, key));
        }
    }
    if let Some((head, _)) = word.lower.split_once('-') {
        cues.push(Feature::plain(
            FeatureGroup::Letters,
            Key::new(13).text(head),
        ));
    }
}
