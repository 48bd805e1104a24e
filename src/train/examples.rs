//! Each word of the text as the network sees it: rows of the embedding table, and candidate tags.

use std::cmp::Reverse;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::counts::Fold;
use super::stop::StopFlag;
use super::tag_parts::TagParts;
use super::text::TrainingText;
use crate::base::Result;
use crate::base::numbering::Numbering;
use crate::base::tag::TagId;
use crate::dictionary::{Dictionary, grammemes};
use crate::lexicon::{Feature, FeatureGroup, Place, TagCandidate, TagCandidates, WordType};
use crate::store::Key;
use crate::store::format::{TagRelation, WordTemplate};

/// The features with an embedding of their own; the rarest go first. It trades accuracy for the
/// model's size.
const MOST_PLAIN_FEATURES: usize = 24_000;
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
const MOST_COUNT_CANDIDATES: usize = 24;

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

pub(super) struct Examples {
    list: Vec<Example>,
    /// For each token of the text, its example.
    of_token: Vec<u32>,
    pub rows: usize,
    pub features: FeatureRows,
}

impl Examples {
    pub fn new(
        text: &TrainingText,
        folds: &[Fold],
        parts: &TagParts,
        stop: &StopFlag,
    ) -> Result<Self> {
        let mut types = Numbering::<(usize, u32, Place)>::default();
        let mut of_token = Vec::with_capacity(text.tokens.len());
        for sequence in &text.sequences {
            let tokens = text.tokens(sequence).iter();
            of_token.extend(
                tokens.map(|token| types.number(&(sequence.fold, token.form, token.place))),
            );
        }
        let described = types.par_iter().map_init(
            Default::default,
            |(word, candidates), &(fold, form, place)| {
                stop.check()?;
                let example = describe(
                    &folds[fold],
                    &text.forms[form as usize],
                    place,
                    word,
                    candidates,
                );
                Ok((word.key, example))
            },
        );
        let described: Vec<_> = described.collect::<Result<_>>()?;

        let mut rows = Numbering::default();
        let mut features = FeatureRows::default();
        add_corpus_tags(parts, &mut rows, &mut features);
        if let Some(dictionary) = &folds[0].lexicon.dictionary {
            add_dictionary_tags(dictionary, &mut rows, &mut features);
        }
        for key in common_features(&described, &of_token, &features, text.least_count()) {
            features.insert(key, vec![(rows.number(&RowMeaning::Feature(key)), 1.0)]);
        }
        let list = described
            .into_par_iter()
            .map(|(_, Example { inputs, tags, open })| {
                stop.check()?;
                Ok(Example {
                    inputs: terms(&inputs, &features),
                    tags,
                    open,
                })
            });
        Ok(Self {
            list: list.collect::<Result<_>>()?,
            of_token,
            rows: rows.len(),
            features,
        })
    }

    #[inline(always)]
    pub fn of_token(&self, token: usize) -> &Example {
        &self.list[self.of_token[token] as usize]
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
        candidates.prune(COUNT_BEAM, MOST_COUNT_CANDIDATES);
    }
    let tags = candidates.list.iter().map(|candidate| ExampleTag {
        tag: candidate.tag,
        evidence: lexicon.evidence(word, candidate),
        score: candidate.score,
    });
    let [corpus, dictionary, _] = lexicon.evidence(word, &TagCandidate::new(TagId(0)));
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

/// The features without rows so far that occur often enough to be learned. Letters must be shared
/// by several words, or they would only name one word again.
fn common_features(
    words: &[(Key, Example<Feature>)],
    of_token: &[u32],
    known: &FeatureRows,
    least: u32,
) -> Vec<Key> {
    let mut tokens = vec![0; words.len()];
    for &word in of_token {
        tokens[word as usize] += 1;
    }
    let mut counts = FxHashMap::<Key, u32>::default();
    let mut counted = FxHashSet::default();
    for ((word, example), tokens) in words.iter().zip(tokens) {
        for feature in example
            .inputs
            .iter()
            .filter(|feature| !known.contains_key(&feature.key))
        {
            *counts.entry(feature.key).or_default() += match feature.group {
                FeatureGroup::Letters => u32::from(counted.insert(feature.key.number(word.0))),
                _ => tokens,
            };
        }
    }
    let mut counts: Vec<_> = counts
        .into_iter()
        .filter(|&(_, count)| count >= least)
        .collect();
    counts.sort_unstable_by_key(|&(key, count)| (Reverse(count), key));
    counts.truncate(MOST_PLAIN_FEATURES);
    counts.into_iter().map(|(key, _)| key).collect()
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
