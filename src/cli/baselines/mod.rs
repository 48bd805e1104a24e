//! The field's reference taggers, trained and measured alike. Nothing here is on the path of `flexia tag`.

mod bigram;
mod classes;
mod engines;
mod lexicon;
mod memm;
mod method;
mod outcome;
mod plot;
mod readings;
mod tagset;
mod tbl;
mod unknown;

use std::time::Instant;

use rustc_hash::FxHashMap;

pub(crate) use self::classes::Classes;
pub(crate) use self::lexicon::Estimate;
use self::lexicon::Vocabulary;
use self::method::Method;
pub(crate) use self::method::Name;
use self::outcome::{Outcome, Outcomes, Point};
use self::readings::Readings;
pub(crate) use self::tagset::Columns;
use self::tagset::{Labelled, Tagset, fold};
pub(crate) use self::unknown::Unknown;
use crate::base::sentence::{Corpus, Sentence};
use crate::base::tag::EMPTY;
use crate::base::{Error, Result};
use crate::tagger::{Engine, Options, Tagger};
use crate::train::Trainer;

/// A learning curve trains on every n-th sentence, so that each sample spans the corpus and holds the one before.
const CURVE_STEPS: [usize; 5] = [32, 16, 8, 4, 2];

pub(crate) struct Experiment {
    /// At least one.
    pub methods: Vec<Name>,
    pub columns: Columns,
    pub estimate: Estimate,
    pub unknown: Option<Unknown>,
    pub classes: Option<Classes>,
    /// Trains Flexia's own engines.
    pub trainer: Trainer,
    pub curve: bool,
    pub keep_predictions: bool,
}

/// What the methods are measured on.
pub(crate) enum Test {
    Corpus(Corpus),
    /// Each of so many blocks of the training data in turn.
    Folds(usize),
}

/// A sentence of either side of a split.
struct Item<'a> {
    sentence: &'a Sentence,
    full: Labelled<'a>,
    /// What the methods learn and are scored on: the classes, or without a table the full tags again.
    target: Labelled<'a>,
}

struct Split<'a> {
    train: Vec<&'a Item<'a>>,
    test: &'a [Item<'a>],
}

impl Experiment {
    /// Trains and measures each method. `progress` hears of each step as it starts.
    pub fn run(
        &self,
        train: &[Corpus],
        test: &Test,
        progress: &dyn Fn(String),
    ) -> Result<Outcomes> {
        let mut tagset = Tagset::default();
        let mut items = Vec::new();
        for corpus in train {
            items.extend(self.items(corpus, &mut tagset)?);
        }
        let test_items;
        let splits = match *test {
            Test::Corpus(ref corpus) => {
                test_items = self.items(corpus, &mut tagset)?;
                vec![Split {
                    train: items.iter().collect(),
                    test: &test_items,
                }]
            }
            Test::Folds(folds) if folds < 2 || folds > items.len() => {
                let cause = format!(
                    "cannot cut {} sentences into {folds} folds to cross-validate",
                    items.len()
                );
                return Err(Error::usage(cause));
            }
            Test::Folds(folds) => (0..folds)
                .map(|index| fold(items.len(), folds, index))
                .map(|held| Split {
                    train: items[..held.start]
                        .iter()
                        .chain(&items[held.end..])
                        .collect(),
                    test: &items[held],
                })
                .collect(),
        };

        let mut measure = |step: usize| -> Result<(usize, Vec<Outcome>)> {
            let (mut words, mut outcomes) = (0, vec![Outcome::default(); self.methods.len()]);
            for (index, split) in splits.iter().enumerate() {
                let split = Split {
                    train: split.train.iter().copied().step_by(step).collect(),
                    test: split.test,
                };
                let size: usize = split.train.iter().map(|item| item.full.words.len()).sum();
                let progress = |name| {
                    progress(format!(
                        "{name} on {size} words, run {} of {}",
                        index + 1,
                        splits.len()
                    ))
                };
                self.measure(&split, &mut tagset, &mut outcomes, &progress)?;
                words += size;
            }
            Ok((words / splits.len(), outcomes))
        };
        let (all_words, mut outcomes) = measure(1)?;
        if self.curve {
            let steps = CURVE_STEPS
                .into_iter()
                .filter(|&step| splits.iter().all(|split| step <= split.train.len()));
            let mut samples = steps.map(measure).collect::<Result<Vec<_>>>()?;
            samples.push((all_words, outcomes.clone()));
            for (index, outcome) in outcomes.iter_mut().enumerate() {
                let point = |(words, all): &(usize, Vec<Outcome>)| Point {
                    train_words: *words,
                    accuracy: all[index].accuracy,
                };
                outcome.curve = samples.iter().map(point).collect();
            }
        }
        Ok(Outcomes(
            self.methods.iter().copied().zip(outcomes).collect(),
        ))
    }

    fn items<'a>(&self, corpus: &'a Corpus, tagset: &mut Tagset) -> Result<Vec<Item<'a>>> {
        if corpus
            .words()
            .all(|word| self.columns.of(word) == (EMPTY, EMPTY))
        {
            return Err(Error::input(
                &corpus.name,
                "no word has a tag in the columns that --tags names",
            ));
        }
        let mut classes = FxHashMap::default();
        let item = |sentence: &'a Sentence| {
            let tags = sentence.words.iter().map(|word| self.columns.of(word));
            let full = Labelled {
                words: sentence.forms(),
                tags: tags.map(|(upos, feats)| tagset.id(upos, feats)).collect(),
            };
            let mut target = full.clone();
            if let Some(table) = &self.classes {
                for tag in &mut target.tags {
                    *tag = *classes.entry(*tag).or_insert_with(|| {
                        let class = table.of(tagset.get(*tag));
                        tagset.id(&class.upos, &class.feats)
                    });
                }
            }
            Item {
                sentence,
                full,
                target,
            }
        };
        Ok(corpus.sentences.iter().map(item).collect())
    }

    /// Adds the results on one split to each method's outcome.
    fn measure(
        &self,
        split: &Split,
        tagset: &mut Tagset,
        outcomes: &mut [Outcome],
        progress: &dyn Fn(Name),
    ) -> Result<()> {
        let train: Vec<_> = split.train.iter().map(|item| item.target.clone()).collect();
        let readings = self.classes.as_ref().map(|_| {
            Readings::new(
                &split
                    .train
                    .iter()
                    .map(|item| item.full.clone())
                    .collect::<Vec<_>>(),
                &train,
            )
        });
        let scorer = Scorer {
            vocabulary: Vocabulary::new(&train),
            readings,
            keep_predictions: self.keep_predictions,
        };
        // Both engines are in one model, and each is charged with its whole training time.
        let mut engines = None;
        for (&name, outcome) in self.methods.iter().zip(outcomes) {
            progress(name);
            let start = Instant::now();
            let (mut method, time) = match method::train(name, &train, self.estimate, self.unknown)
            {
                Some(method) => (method, start.elapsed()),
                None => {
                    let (model, time) = match &engines {
                        Some(trained) => trained,
                        None => {
                            let is_relabelled =
                                self.classes.is_some() || self.columns != Columns::Full;
                            let corpus =
                                engines::corpus(&split.train, is_relabelled.then_some(tagset));
                            engines.insert((self.trainer.clone().fit(corpus)?, start.elapsed()))
                        }
                    };
                    let options = Options::default().engine(if name == Name::Hmm {
                        Engine::Hmm
                    } else {
                        Engine::Context
                    });
                    (
                        Box::new(Tagger::with_options(model, &options)) as Box<dyn Method>,
                        *time,
                    )
                }
            };
            outcome.train_seconds += time.as_secs_f64();
            outcome.rules = method.rules(tagset);
            split
                .test
                .iter()
                .for_each(|item| scorer.score(&mut *method, item, tagset, outcome));
        }
        Ok(())
    }
}

/// Knows what the training side of a split held.
struct Scorer<'a> {
    vocabulary: Vocabulary<'a>,
    readings: Option<Readings<'a>>,
    keep_predictions: bool,
}

impl Scorer<'_> {
    fn score(
        &self,
        method: &mut dyn Method,
        item: &Item,
        tagset: &mut Tagset,
        outcome: &mut Outcome,
    ) {
        let start = Instant::now();
        let tags = method.tag(&item.target.words, tagset);
        outcome.tag_seconds += start.elapsed().as_secs_f64();
        for (((word, gold), &full), tag) in item.target.pairs().zip(&item.full.tags).zip(tags) {
            let seen = self
                .vocabulary
                .words
                .get(word)
                .map_or(0, |counts| counts.0.len());
            outcome.words += 1;
            outcome.accuracy.count(tag == gold);
            if seen > 0 {
                &mut outcome.known
            } else {
                &mut outcome.unknown
            }
            .count(tag == gold);
            if seen > 1 {
                outcome.ambiguous.count(tag == gold);
            }
            let mut left = vec![tag];
            if let Some(readings) = &self.readings {
                left = readings.after(word, tag);
                let narrowing = outcome.readings.get_or_insert_default();
                narrowing.before.count(&readings.before(word), full);
                narrowing.after.count(&left, full);
            }
            if self.keep_predictions {
                let names: Vec<_> = [full]
                    .into_iter()
                    .chain(left)
                    .map(|tag| tagset.name(tag))
                    .collect();
                outcome
                    .predictions
                    .extend([word, "\t", &names.join("\t"), "\n"]);
            }
        }
        if self.keep_predictions {
            outcome.predictions.push('\n');
        }
    }
}
