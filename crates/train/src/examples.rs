//! Converts each word of the text into the network's input: weighted rows of the embedding table,
//! and candidate tags.

use std::borrow::Cow;
use std::cmp::Reverse;

use flexia_core::base::Result;
use flexia_core::base::numbering::Numbering;
use flexia_core::base::tag::TagId;
use flexia_core::dictionary::{Dictionary, grammemes};
use flexia_core::lexicon::{Feature, FeatureGroup, Place, TagCandidate, TagCandidates, WordType};
use flexia_core::network::WORD;
use flexia_core::store::Key;
use flexia_core::store::format::{TagRelation, WordTemplate};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::TrainingSetup;
use super::counts::Fold;
use super::stop::StopFlag;
use super::tag_parts::TagParts;
use super::text::{Sequence, TrainingText};

/// The maximum number of features that get their own embedding. The rarest are dropped first. More
/// features improve accuracy but make the model larger.
const MAX_PLAIN_FEATURES: usize = 24_000;
/// The weight of each part in a feature that names a tag. All the parts are updated together, so
/// each gets less weight than an ordinary feature. Tuned on dev files and by cross-validation.
const PART_WEIGHT: f32 = 0.5;
/// One in this many unseen words is presented as if the dictionary did not have it. The words that
/// really are missing are mostly names and misspellings, and from those alone the network would not
/// learn that a new word's ending usually predicts its inflection. Tuned on dev files and by
/// cross-validation.
const DICTIONARY_DROPOUT_PERIOD: u64 = 8;
/// The beam width and maximum number of candidates when p(t|w) is estimated from counts. They limit
/// the training time.
const COUNT_BEAM: f32 = 10.0;
const MAX_COUNT_CANDIDATES: usize = 24;

/// The maximum number of examples cached in memory, at about 1 KB each. Caching more is faster and
/// does not change the result.
const MAX_CACHED_EXAMPLES: usize = 400_000;
/// Features are counted in chunks of this many words, to limit memory use.
const WORDS_PER_CHUNK: usize = 20_000;

/// A weighted row of the embedding table. A word's vector is the sum of its terms.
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
    /// Initially log p(t|w), if that is estimated from counts.
    pub score: f32,
}

/// A word type, described with the counts of one fold. Its inputs (`T`) start as features, and are
/// then converted to terms.
#[derive(Clone)]
pub(super) struct Example<T = Term> {
    pub inputs: Box<[T]>,
    pub tags: Box<[ExampleTag]>,
    /// Set if the word may also have tags outside `tags`. Holds the corpus and dictionary evidence
    /// slots that all such tags share.
    pub open: Option<[u16; 2]>,
}

/// What a row of the embedding table represents.
#[derive(Clone, PartialEq, Eq, Hash)]
enum RowMeaning<'a> {
    Feature(Key),
    TagPart(TagRelation, u32),
    /// A grammeme or a whole tag of the dictionary.
    Grammeme(TagRelation, &'a str),
}

/// For each feature that has an embedding, the weighted rows whose sum is that embedding.
pub(super) type FeatureRows = FxHashMap<Key, Vec<(u32, f32)>>;

/// A fold, the id of a form, and the form's place in the sentence.
type WordInFold = (u8, u32, Place);

/// Buffers that are reused from one example to the next.
#[derive(Default)]
pub(super) struct ExampleScratch {
    word: WordType,
    candidates: TagCandidates,
}

pub(super) struct Examples<'a> {
    text: &'a TrainingText,
    folds: &'a [Fold],
    /// The cached examples of the most frequent words. The others are recomputed in every epoch.
    cached: Vec<Example>,
    /// For each token of the text, its example's rank by frequency.
    ranks: Vec<u32>,
    pub rows: usize,
    pub features: FeatureRows,
    /// The rows that start from a trained model's embeddings, and not from zeros.
    pub inherited_rows: Vec<(u32, [f32; WORD])>,
    /// The rows that each belong to one word whose tag must change. They have their own learning
    /// rate.
    pub corrected_rows: FxHashSet<u32>,
    /// For each token, whether it is only context. It is empty if none is.
    unannotated: &'a [bool],
}

impl<'a> Examples<'a> {
    pub fn new(
        text: &'a TrainingText,
        folds: &'a [Fold],
        parts: &TagParts,
        setup: &TrainingSetup,
    ) -> Result<Self> {
        Self::inheriting(text, folds, parts, setup, &[], &|_| None)
    }

    /// The examples for training that continues from a model. `embedding` gives that model's
    /// vector for a feature, if it has one.
    pub fn inheriting(
        text: &'a TrainingText,
        folds: &'a [Fold],
        parts: &TagParts,
        setup: &TrainingSetup,
        unannotated: &'a [bool],
        embedding: &dyn Fn(Key) -> Option<[f32; WORD]>,
    ) -> Result<Self> {
        let mut examples = Self {
            text,
            folds,
            cached: Vec::new(),
            ranks: Vec::new(),
            rows: 0,
            features: FeatureRows::default(),
            inherited_rows: Vec::new(),
            corrected_rows: FxHashSet::default(),
            unannotated,
        };
        let words = examples.rank_words();
        let mut rows = Numbering::default();
        add_corpus_tags(parts, &mut rows, &mut examples.features);
        if let Some(dictionary) = &folds[0].lexicon.dictionary {
            add_dictionary_tags(dictionary, &mut rows, &mut examples.features);
        }
        let mut of_tags = Vec::from_iter(examples.features.keys().copied());
        of_tags.sort_unstable();
        let of_tags = of_tags.into_iter().map(|key| (key, 0));
        let mut room = MAX_PLAIN_FEATURES.min(setup.size.features());
        for (key, count) in of_tags.chain(examples.count_features(&words, &setup.stop)?) {
            let inherited = embedding(key);
            if inherited.is_none() && (count < text.min_count() || room == 0) {
                continue;
            }
            room -= usize::from(inherited.is_none());
            let row = rows.number(&RowMeaning::Feature(key));
            examples.features.entry(key).or_default().push((row, 1.0));
            let inherited = inherited.map(|vector| (row, vector));
            examples.inherited_rows.extend(inherited);
        }
        examples.rows = rows.len();
        let cached = words.par_iter().take(MAX_CACHED_EXAMPLES).map_init(
            ExampleScratch::default,
            |scratch, &(word, _)| {
                setup.stop.check()?;
                Ok(examples.make(word, scratch))
            },
        );
        examples.cached = cached.collect::<Result<_>>()?;
        Ok(examples)
    }

    /// Returns the example for the word at position `at` of a sequence.
    #[inline(always)]
    pub fn get(
        &self,
        sequence: &Sequence,
        at: usize,
        scratch: &mut ExampleScratch,
    ) -> Cow<'_, Example> {
        let number = sequence.tokens.start + at;
        match self.cached.get(self.ranks[number] as usize) {
            Some(example) => Cow::Borrowed(example),
            None => {
                let token = &self.text.tokens[number];
                Cow::Owned(self.make((sequence.fold as u8, token.form, token.place), scratch))
            }
        }
    }

    #[inline(always)]
    pub fn is_annotated(&self, sequence: &Sequence, at: usize) -> bool {
        self.unannotated.get(sequence.tokens.start + at) != Some(&true)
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
        let fold = &self.folds[usize::from(fold)];
        let form = &self.text.forms[form as usize];
        let ExampleScratch { word, candidates } = scratch;
        let lexicon = &fold.lexicon;
        lexicon.look_up(form, place, word);
        let may_be_dropped = word.count == 0 && word.is_in_dictionary() && word.shape.letters > 4;
        // The corpus size differs between folds, so hashing it in makes each fold drop different words.
        let hash = word.key.number(lexicon.corpus.summary.words).0;
        if may_be_dropped && hash.is_multiple_of(DICTIONARY_DROPOUT_PERIOD) {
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

    /// Fills `self.ranks`, and returns the words with their counts, the most frequent first.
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

    /// Returns the features that have no rows yet, with their counts, the most
    /// frequent first. Letter features such as affixes are counted once for each distinct word,
    /// because one that occurs in a single word would only duplicate that word's identity feature.
    fn count_features(
        &self,
        words: &[(WordInFold, u32)],
        stop: &StopFlag,
    ) -> Result<Vec<(Key, u32)>> {
        let mut counts = FxHashMap::<Key, u32>::default();
        let mut counted = FxHashSet::default();
        for words in words.chunks(WORDS_PER_CHUNK) {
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
        let mut counts = Vec::from_iter(counts);
        counts.sort_unstable_by_key(|&(key, count)| (Reverse(count), key));
        Ok(counts)
    }
}

/// Converts features to weighted rows, merging repeated rows.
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

/// Represents each feature that names a corpus tag as the sum of that tag's parts.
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
    // A word that may be a name gets the rows of its ordinary tag plus rows specific to names.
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
