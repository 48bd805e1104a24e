//! Each word of the text as the network sees it: rows of the embedding table, and candidate tags.

use std::borrow::Cow;
use std::cmp::Reverse;

use flexia_core::base::Result;
use flexia_core::base::numbering::Numbering;
use flexia_core::base::tag::TagId;
use flexia_core::dictionary::{Dictionary, grammemes};
use flexia_core::lexicon::{Feature, FeatureGroup, Place, TagCandidate, TagCandidates, WordType};
use flexia_core::store::Key;
use flexia_core::store::format::{TagRelation, WordTemplate};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::TrainingSetup;
use super::counts::Fold;
use super::stop::StopFlag;
use super::tag_parts::TagParts;
use super::text::{Sequence, TrainingText};

/// The features with an embedding of their own; the rarest go first. It trades accuracy for the
/// model's size.
const MAX_PLAIN_FEATURES: usize = 24_000;
/// Training moves every part of a tag at once, so each counts for less than a feature of its own.
/// Tuned on dev files and folds.
const PART_WEIGHT: f32 = 0.5;
/// One in this many unseen words is shown as missing from the dictionary. Those truly missing are
/// mostly names and slips, and alone would not teach that a new word usually inflects as its ending
/// says. Tuned on dev files and folds.
const DICTIONARY_DROPOUT: u64 = 8;
/// The beam and the number of the candidates, where p(t|w) comes from counts. They bound the time
/// of training.
const COUNT_BEAM: f32 = 10.0;
const MAX_COUNT_CANDIDATES: usize = 24;

/// Examples kept in memory, at about 1 KB each. More trade memory for time, and change no result.
const MAX_STORED: usize = 400_000;
/// Bounds the memory of counting features.
const WORDS_AT_A_TIME: usize = 20_000;

/// A row of the embedding table that takes part in a word's vector.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub row: u32,
    pub weight: f32,
    pub group: FeatureGroup,
}

#[derive(Clone, Copy)]
pub(super) struct ExampleTag {
    pub tag: TagId,
    pub evidence: [u16; 3],
    /// To start with, log p(t|w) where that comes from counts.
    pub score: f32,
}

/// A word type, as one fold sees it. Its input is first features, and then terms.
#[derive(Clone)]
pub(super) struct Example<T = Term> {
    pub inputs: Box<[T]>,
    pub tags: Box<[ExampleTag]>,
    /// If other tags are possible too, the first two slots of their evidence.
    pub open: Option<[u16; 2]>,
}

/// What the rows of the embedding table stand for.
#[derive(Clone, PartialEq, Eq, Hash)]
enum RowMeaning<'a> {
    Feature(Key),
    TagPart(TagRelation, u32),
    /// A grammeme of the dictionary, or a whole tag of it.
    Grammeme(TagRelation, &'a str),
}

/// For each feature that gets a vector, the weighted rows that sum to it.
pub(super) type FeatureRows = FxHashMap<Key, Vec<(u32, f32)>>;

/// A fold, the number of a form, and its place.
type WordInFold = (u8, u32, Place);

/// Memory to reuse.
#[derive(Default)]
pub(super) struct ExampleScratch {
    word: WordType,
    candidates: TagCandidates,
}

pub(super) struct Examples<'a> {
    text: &'a TrainingText,
    folds: &'a [Fold],
    /// Those of the commonest words. The others are made anew in every epoch.
    stored: Vec<Example>,
    /// For each token of the text, its example's rank by frequency.
    ranks: Vec<u32>,
    pub rows: usize,
    pub features: FeatureRows,
}

impl<'a> Examples<'a> {
    pub fn new(
        text: &'a TrainingText,
        folds: &'a [Fold],
        parts: &TagParts,
        setup: &TrainingSetup,
    ) -> Result<Self> {
        let mut examples = Self {
            text,
            folds,
            stored: Vec::new(),
            ranks: Vec::new(),
            rows: 0,
            features: FeatureRows::default(),
        };
        let words = examples.rank_words();
        let mut rows = Numbering::default();
        add_corpus_tags(parts, &mut rows, &mut examples.features);
        if let Some(dictionary) = &folds[0].lexicon.dictionary {
            add_dictionary_tags(dictionary, &mut rows, &mut examples.features);
        }
        let common = examples.common_features(&words, &setup.stop)?;
        let most = MAX_PLAIN_FEATURES.min(setup.size.features());
        for key in common.into_iter().take(most) {
            examples
                .features
                .insert(key, vec![(rows.number(&RowMeaning::Feature(key)), 1.0)]);
        }
        examples.rows = rows.len();
        let stored = words.par_iter().take(MAX_STORED).map_init(
            ExampleScratch::default,
            |scratch, &(word, _)| {
                setup.stop.check()?;
                Ok(examples.make(word, scratch))
            },
        );
        examples.stored = stored.collect::<Result<_>>()?;
        Ok(examples)
    }

    /// The example of a sequence's word.
    #[inline(always)]
    pub fn get(
        &self,
        sequence: &Sequence,
        at: usize,
        scratch: &mut ExampleScratch,
    ) -> Cow<'_, Example> {
        let number = sequence.tokens.start + at;
        match self.stored.get(self.ranks[number] as usize) {
            Some(example) => Cow::Borrowed(example),
            None => {
                let token = &self.text.tokens[number];
                Cow::Owned(self.make((sequence.fold as u8, token.form, token.place), scratch))
            }
        }
    }

    fn make(&self, word: WordInFold, scratch: &mut ExampleScratch) -> Example {
        let Example { inputs, tags, open } = self.describe(word, scratch);
        Example {
            inputs: terms(&inputs, &self.features),
            tags,
            open,
        }
    }

    fn describe(
        &self,
        (fold, form, place): WordInFold,
        scratch: &mut ExampleScratch,
    ) -> Example<Feature> {
        let (fold, form) = (
            &self.folds[usize::from(fold)],
            &self.text.forms[form as usize],
        );
        describe(
            fold,
            form,
            place,
            &mut scratch.word,
            &mut scratch.candidates,
        )
    }

    /// Fills the ranks, and returns the words in that order, each with its count.
    fn rank_words(&mut self) -> Vec<(WordInFold, u32)> {
        let mut words = Numbering::<WordInFold>::default();
        self.ranks.reserve_exact(self.text.tokens.len());
        for sequence in &self.text.sequences {
            let tokens = self.text.tokens(sequence).iter();
            self.ranks.extend(
                tokens.map(|token| words.number(&(sequence.fold as u8, token.form, token.place))),
            );
        }
        let mut counts = vec![0; words.len()];
        for &word in &self.ranks {
            counts[word as usize] += 1;
        }
        let mut order: Vec<usize> = (0..words.len()).collect();
        order.sort_by_key(|&word| Reverse(counts[word]));
        let mut rank_of_word = vec![0; words.len()];
        for (rank, &word) in (0..).zip(&order) {
            rank_of_word[word] = rank;
        }
        for number in &mut self.ranks {
            *number = rank_of_word[*number as usize];
        }
        order
            .into_iter()
            .map(|word| (words[word], counts[word]))
            .collect()
    }

    /// The features without rows so far that occur often enough to be learned, the commonest first.
    /// Letters must be shared by several words, or they would only name one word again.
    fn common_features(&self, words: &[(WordInFold, u32)], stop: &StopFlag) -> Result<Vec<Key>> {
        let mut counts = FxHashMap::<Key, u32>::default();
        let mut counted = FxHashSet::default();
        for words in words.chunks(WORDS_AT_A_TIME) {
            stop.check()?;
            let described =
                words
                    .par_iter()
                    .map_init(ExampleScratch::default, |scratch, &(word, tokens)| {
                        (
                            self.describe(word, scratch).inputs,
                            scratch.word.key,
                            tokens,
                        )
                    });
            for (features, word, tokens) in described.collect::<Vec<_>>() {
                for feature in features
                    .iter()
                    .filter(|feature| !self.features.contains_key(&feature.key))
                {
                    *counts.entry(feature.key).or_default() += match feature.group {
                        FeatureGroup::Letters => {
                            u32::from(counted.insert(feature.key.number(word.0)))
                        }
                        _ => tokens,
                    };
                }
            }
        }
        let least = self.text.least_count();
        let mut counts: Vec<_> = counts
            .into_iter()
            .filter(|&(_, count)| count >= least)
            .collect();
        counts.sort_unstable_by_key(|&(key, count)| (Reverse(count), key));
        Ok(counts.into_iter().map(|(key, _)| key).collect())
    }
}

fn describe(
    fold: &Fold,
    form: &str,
    place: Place,
    word: &mut WordType,
    candidates: &mut TagCandidates,
) -> Example<Feature> {
    let lexicon = &fold.lexicon;
    lexicon.look_up(form, place, word);
    let may_be_dropped = word.count == 0 && word.is_in_dictionary() && word.shape.letters > 4;
    // The corpus's size differs from fold to fold, so each drops other words.
    let lot = word.key.number(lexicon.corpus.summary.words).0;
    if may_be_dropped && lot.is_multiple_of(DICTIONARY_DROPOUT) {
        lexicon.look_up_with(form, place, Dictionary::guess, word);
    }
    let mut features = Vec::new();
    lexicon.features(word, &mut features);
    candidates.gather(lexicon, word);
    if let Some(counts) = &fold.counts {
        counts.score(lexicon, word, candidates);
        candidates.prune(COUNT_BEAM, MAX_COUNT_CANDIDATES);
    }
    let tags = candidates.list.iter().map(|candidate| ExampleTag {
        tag: candidate.tag,
        evidence: lexicon.evidence(word).slots(candidate),
        score: candidate.score,
    });
    let [corpus, dictionary, _] = lexicon.evidence(word).slots(&TagCandidate::new(TagId(0)));
    let is_open = candidates.is_open && fold.counts.is_none();
    Example {
        inputs: features.into(),
        tags: tags.collect(),
        open: is_open.then_some([corpus, dictionary]),
    }
}

/// The rows behind some features, each once.
fn terms(features: &[Feature], rows: &FeatureRows) -> Box<[Term]> {
    let mut terms: Vec<Term> = Vec::new();
    for feature in features {
        for &(row, weight) in rows.get(&feature.key).into_iter().flatten() {
            let weight = weight * feature.weight;
            match terms.iter_mut().find(|term| term.row == row) {
                Some(term) => term.weight += weight,
                None => terms.push(Term {
                    row,
                    weight,
                    group: feature.group,
                }),
            }
        }
    }
    terms.into()
}

/// A feature that names a tag is the sum of the tag's parts.
fn add_corpus_tags(parts: &TagParts, rows: &mut Numbering<RowMeaning>, features: &mut FeatureRows) {
    for relation in [TagRelation::Own, TagRelation::Relative, TagRelation::Tail] {
        for tag in 0..parts.seen {
            let basic = parts.of_tag[tag][..parts.basic[tag]].iter();
            let sum = basic.map(|&part| {
                (
                    rows.number(&RowMeaning::TagPart(relation, part)),
                    PART_WEIGHT,
                )
            });
            features.insert(
                WordTemplate::CorpusTag.of_tag(relation, tag as u32),
                sum.collect(),
            );
        }
    }
}

fn add_dictionary_tags<'a>(
    dictionary: &'a Dictionary,
    rows: &mut Numbering<RowMeaning<'a>>,
    features: &mut FeatureRows,
) {
    use TagRelation::{Name, Own, Relative};
    // A possible name has what the word would have anyway, and more.
    for relations in [&[Own][..], &[Relative], &[Name, Own]] {
        for tag in 0..dictionary.tag_count() as u32 {
            let whole = dictionary.tag(tag);
            let mut sum = Vec::new();
            for &relation in relations {
                let names = grammemes(whole).chain([whole]);
                sum.extend(names.map(|name| {
                    (
                        rows.number(&RowMeaning::Grammeme(relation, name)),
                        PART_WEIGHT,
                    )
                }));
            }
            features.insert(WordTemplate::DictionaryTag.of_tag(relations[0], tag), sum);
        }
    }
}
