//! Calibrates the probabilities of tags by temperature scaling, minimizing the Brier score.
//!
//! The right tag is not always in the lattice, so each probability is also multiplied by the
//! estimated chance that it is there (the coverage).

use flexia_core::base::sentence::Sentence;
use flexia_core::base::tag::{EMPTY, Tag};
use flexia_core::model::{Calibration, LexicalEstimator, Model, Parts};
use flexia_core::tagger::{CandidateStage, Engine, Options, SearchStage};

use super::counts::Fold;
use super::stop::StopFlag;
use super::text::{Sequence, TrainingText};

/// Limits the time spent on a large dev file.
const MAX_SENTENCES: usize = 3000;
/// Smoothing for the coverage estimate: each origin of a reading (such as the corpus or the
/// dictionary) starts with this many words whose right tag was in the lattice.
const PRIOR_WORDS: f32 = 20.0;
/// The temperatures to try, in units of 0.05.
const TEMPERATURES: std::ops::RangeInclusive<i32> = 14..=50;

/// Sentences with their gold tags, and a model that was not trained on them.
struct HeldOut<'a> {
    model: Model,
    sentences: Vec<(Vec<&'a str>, Vec<Tag>)>,
}

pub(super) fn on_sentences<'a>(
    parts: &Parts,
    sentences: impl Iterator<Item = &'a Sentence>,
    stop: &StopFlag,
) -> [Calibration; 2] {
    let sentences = sentences.map(|sentence| {
        let tags = sentence
            .words
            .iter()
            .map(|word| Tag::new(&word.upos, &word.xpos, &word.feats));
        (sentence.forms(), tags.collect())
    });
    calibrate(
        &[HeldOut {
            model: Model::new(parts.clone()),
            sentences: sentences.collect(),
        }],
        stop,
    )
}

/// Calibrates on the held-out part of the training text, tagging each sequence with counts from the
/// other folds. The HMM's transitions were estimated on these sequences too, so its calibration is
/// slightly optimistic.
pub(super) fn on_held_out(
    parts: &Parts,
    text: &TrainingText,
    folds: &[Fold],
    stop: &StopFlag,
) -> [Calibration; 2] {
    let with_gold = |sequence: &Sequence| {
        let tokens = text.tokens(sequence).iter();
        tokens
            .map(|token| (text.form(token), text.tags[token.tag.index()].clone()))
            .unzip()
    };
    let held_out = folds.iter().enumerate().map(|(number, fold)| {
        let lexical = match &fold.counts {
            Some(counts) => LexicalEstimator::Counts(counts.clone()),
            None => parts.lexical.clone(),
        };
        let sequences = text
            .sequences
            .iter()
            .filter(|sequence| sequence.is_held_out && sequence.fold == number);
        HeldOut {
            model: Model::new(Parts {
                lexicon: fold.lexicon.clone(),
                lexical,
                ..parts.clone()
            }),
            sentences: sequences.map(with_gold).collect(),
        }
    });
    calibrate(&held_out.collect::<Vec<_>>(), stop)
}

fn calibrate(held_out: &[HeldOut], stop: &StopFlag) -> [Calibration; 2] {
    [Engine::Context, Engine::Hmm].map(|engine| {
        let coverage = fit_coverage(held_out, engine, stop);
        Calibration {
            temperature: fit_temperature(held_out, engine, coverage, stop),
            coverage,
        }
    })
}

/// Runs the search on each sentence, then calls `each` with the positions and gold tags of its
/// annotated words.
fn each_sentence(
    held_out: &[HeldOut],
    engine: Engine,
    stop: &StopFlag,
    mut each: impl FnMut(&CandidateStage, &mut SearchStage, &[(usize, &Tag)]),
) {
    let options = Options::default().engine(engine);
    for HeldOut { model, sentences } in held_out {
        let mut candidates = CandidateStage::new(model, &options);
        let mut search = SearchStage::new(model, &options);
        let sample = sentences
            .iter()
            .step_by(sentences.len() / MAX_SENTENCES + 1);
        for (forms, gold) in sample.take_while(|_| !stop.is_set()) {
            candidates.look_up(forms);
            search.run(&candidates, false);
            let annotated = gold
                .iter()
                .enumerate()
                .filter(|(_, tag)| tag.upos != EMPTY || tag.xpos != EMPTY);
            each(&candidates, &mut search, &annotated.collect::<Vec<_>>());
        }
    }
}

/// Estimates how often the lattice contains the right tag, separately for each origin of the chosen
/// reading.
fn fit_coverage(held_out: &[HeldOut], engine: Engine, stop: &StopFlag) -> [f32; 4] {
    let mut counts = [[PRIOR_WORDS; 2]; 4];
    each_sentence(held_out, engine, stop, |candidates, search, gold| {
        let cache = candidates.cache();
        for &(at, gold) in gold {
            let [covered, words] = &mut counts[cache.candidate(search.chosen(at)).origin as usize];
            *covered += f32::from(search.considered(at).any(|id| cache.tag(id).is_alike(gold)));
            *words += 1.0;
        }
    });
    counts.map(|[covered, words]| covered / words)
}

/// The temperature at which confidence best predicts whether the chosen tag is right.
fn fit_temperature(
    held_out: &[HeldOut],
    engine: Engine,
    coverage: [f32; 4],
    stop: &StopFlag,
) -> f32 {
    // The initial losses act as a weak prior that favours a temperature of 1.
    let losses = TEMPERATURES.map(|step| (step as f32 / 20.0, f64::from(step - 20).abs() / 200.0));
    let mut losses: Vec<_> = losses.collect();
    each_sentence(held_out, engine, stop, |candidates, search, gold| {
        let cache = candidates.cache();
        let outcomes = gold.iter().map(|&(at, gold)| {
            let chosen = search.chosen(at);
            let coverage = coverage[cache.candidate(chosen).origin as usize];
            (at, coverage, f32::from(cache.tag(chosen).is_alike(gold)))
        });
        let outcomes: Vec<_> = outcomes.collect();
        for (temperature, loss) in &mut losses {
            search.forward_backward(*temperature);
            for &(at, coverage, is_right) in &outcomes {
                let error = search.marginal(cache, at, search.chosen(at)) * coverage - is_right;
                *loss += f64::from(error * error);
            }
        }
    });
    let best = losses.into_iter().min_by(|a, b| a.1.total_cmp(&b.1));
    best.map_or(1.0, |(temperature, _)| temperature)
}
