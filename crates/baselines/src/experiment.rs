//! Splits the data, then trains and evaluates each method on each split.

use std::time::{Duration, Instant};

use flexia_core::base::sentence::Corpus;
use flexia_core::base::tag::EMPTY;
use flexia_core::base::{Error, Result};
use flexia_core::model::Model;
use flexia_train::Trainer;
use rustc_hash::FxHashMap;

use super::classes::TagClasses;
use super::counts::{Smoothing, WordTagCounts};
use super::evaluator::MethodEvaluator;
use super::folds::hold_out_each;
use super::method::MethodName;
use super::readings::ClassReadings;
use super::results::{CurvePoint, ExperimentResults, MethodResult};
use super::tags::{GoldSentence, TagColumns, TagInterner, TaggedSentence};
use super::unknown::UnknownWordModel;
use super::{classical, engines};

/// Each point of a learning curve is trained on every n-th sentence. Each sample therefore spans
/// the whole corpus and includes the previous sample.
const CURVE_STEPS: [usize; 5] = [32, 16, 8, 4, 2];

pub struct Experiment {
    /// Must not be empty.
    pub methods: Vec<MethodName>,
    pub columns: TagColumns,
    pub smoothing: Smoothing,
    /// With `None`, each method uses its own default.
    pub unknown_words: Option<UnknownWordModel>,
    pub classes: Option<TagClasses>,
    /// Trains Flexia's own engines.
    pub trainer: Trainer,
    /// Whether to measure learning curves too.
    pub curve: bool,
    pub keep_predictions: bool,
}

/// The data on which the methods are evaluated.
pub enum TestData {
    Corpus(Corpus),
    /// Cross-validation: the training data is split into this many blocks, and each is held out in
    /// turn.
    Folds(usize),
}

struct TrainTestSplit<'a> {
    train: Vec<&'a GoldSentence<'a>>,
    test: &'a [GoldSentence<'a>],
}

impl<'a> TrainTestSplit<'a> {
    fn cross_validation(sentences: &'a [GoldSentence<'a>], folds: usize) -> Result<Vec<Self>> {
        let count = sentences.len();
        if !(2..=count).contains(&folds) {
            let cause = format!(
                "cannot split {count} sentences into {folds} folds: cross-validation needs at least 2 folds, and a sentence for each"
            );
            return Err(Error::usage(cause));
        }
        let splits = hold_out_each(sentences, folds);
        Ok(splits.map(|(train, test)| Self { train, test }).collect())
    }

    /// A split with the same test data, but only every `step`-th training sentence.
    fn sample(&self, step: usize) -> Self {
        Self {
            train: self.train.iter().copied().step_by(step).collect(),
            test: self.test,
        }
    }

    fn train_words(&self) -> usize {
        self.train.iter().map(|gold| gold.full.words.len()).sum()
    }
}

/// All methods' results with one amount of training data.
struct SampleResults {
    /// The mean over the splits.
    train_words: usize,
    by_method: Vec<MethodResult>,
}

impl SampleResults {
    fn curve_point(&self, method: usize) -> CurvePoint {
        CurvePoint {
            train_words: self.train_words,
            accuracy: self.by_method[method].accuracy,
        }
    }
}

impl Experiment {
    /// Trains and evaluates each method. `progress` is called with a description at the start of
    /// each step.
    pub fn run(
        &self,
        train: &[Corpus],
        test: &TestData,
        progress: &dyn Fn(String),
    ) -> Result<ExperimentResults> {
        let mut interner = TagInterner::default();
        let mut sentences = Vec::new();
        for corpus in train {
            sentences.extend(self.gold_sentences(corpus, &mut interner)?);
        }
        let test_sentences;
        let splits = match test {
            TestData::Corpus(corpus) => {
                test_sentences = self.gold_sentences(corpus, &mut interner)?;
                vec![TrainTestSplit {
                    train: sentences.iter().collect(),
                    test: &test_sentences,
                }]
            }
            TestData::Folds(folds) => TrainTestSplit::cross_validation(&sentences, *folds)?,
        };

        let mut measure = |step| self.measure_sample(&splits, step, &mut interner, progress);
        let mut whole = measure(1)?;
        if self.curve {
            let fits = |&step: &usize| splits.iter().all(|split| step <= split.train.len());
            let steps = CURVE_STEPS.into_iter().filter(fits);
            let samples = steps.map(measure).collect::<Result<Vec<_>>>()?;
            for method in 0..self.methods.len() {
                let all_sizes = samples.iter().chain([&whole]);
                whole.by_method[method].curve =
                    all_sizes.map(|sample| sample.curve_point(method)).collect();
            }
        }
        let names = self.methods.iter().copied();
        Ok(ExperimentResults(names.zip(whole.by_method).collect()))
    }

    fn gold_sentences<'a>(
        &self,
        corpus: &'a Corpus,
        interner: &mut TagInterner,
    ) -> Result<Vec<GoldSentence<'a>>> {
        let is_untagged = |word| self.columns.of(word) == (EMPTY, EMPTY);
        if corpus.words().all(is_untagged) {
            let cause = "no word has a tag in the columns selected by --tags";
            return Err(Error::input(&corpus.name, cause));
        }
        let mut class_by_tag = FxHashMap::default();
        let mut sentences = Vec::new();
        for original in &corpus.sentences {
            let tags = original.words.iter().map(|word| self.columns.of(word));
            let full = TaggedSentence {
                words: original.forms(),
                tags: tags.map(|(upos, feats)| interner.id(upos, feats)).collect(),
            };
            let mut target = full.clone();
            if let Some(classes) = &self.classes {
                for tag in &mut target.tags {
                    *tag = *class_by_tag.entry(*tag).or_insert_with(|| {
                        let class = classes.of(interner.get(*tag));
                        interner.id(&class.upos, &class.feats)
                    });
                }
            }
            sentences.push(GoldSentence {
                original,
                full,
                target,
            });
        }
        Ok(sentences)
    }

    /// Trains on every `step`-th sentence of each split, and pools the results.
    fn measure_sample(
        &self,
        splits: &[TrainTestSplit],
        step: usize,
        interner: &mut TagInterner,
        progress: &dyn Fn(String),
    ) -> Result<SampleResults> {
        let mut by_method = vec![MethodResult::default(); self.methods.len()];
        let mut all_words = 0;
        let runs = splits.len();
        for (run, split) in (1..).zip(splits) {
            let sample = split.sample(step);
            let words = sample.train_words();
            let progress = |name| progress(format!("{name} on {words} words, run {run} of {runs}"));
            self.measure_split(&sample, interner, &mut by_method, &progress)?;
            all_words += words;
        }
        Ok(SampleResults {
            train_words: all_words / runs,
            by_method,
        })
    }

    /// Adds one split to each method's result.
    fn measure_split(
        &self,
        split: &TrainTestSplit,
        interner: &mut TagInterner,
        results: &mut [MethodResult],
        progress: &dyn Fn(MethodName),
    ) -> Result<()> {
        let train: Vec<_> = split.train.iter().map(|gold| gold.target.clone()).collect();
        let evaluator = MethodEvaluator {
            train_counts: WordTagCounts::new(&train),
            readings: self
                .classes
                .is_some()
                .then(|| ClassReadings::new(&split.train)),
            keep_predictions: self.keep_predictions,
        };
        // One model contains both engines, so it is trained once and both report the full training
        // time.
        let mut trained_engines = None;
        for (&name, result) in self.methods.iter().zip(results) {
            progress(name);
            let start = Instant::now();
            let classical = classical::train(name, &train, self.smoothing, self.unknown_words);
            let (mut method, time) = match classical {
                Some(method) => (method, start.elapsed()),
                None => {
                    let (model, time) = match &trained_engines {
                        Some(trained) => trained,
                        None => trained_engines.insert(self.train_engines(split, interner)?),
                    };
                    (engines::tagger(name, model), *time)
                }
            };
            result.train_seconds += time.as_secs_f64();
            result.rules = method.rules(interner);
            for gold in split.test {
                evaluator.evaluate(&mut *method, gold, interner, result);
            }
        }
        Ok(())
    }

    fn train_engines(
        &self,
        split: &TrainTestSplit,
        interner: &TagInterner,
    ) -> Result<(Model, Duration)> {
        let start = Instant::now();
        let corpus = if self.classes.is_none() && self.columns == TagColumns::Full {
            engines::original_corpus(&split.train)
        } else {
            engines::relabelled_corpus(&split.train, interner)
        };
        let model = self.trainer.clone().fit(corpus)?;
        Ok((model, start.elapsed()))
    }
}
