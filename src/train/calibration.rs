//! Finding the settings at which the engines' probabilities are honest.

use std::sync::Arc;

use super::examples::Fold;
use super::stop::StopFlag;
use super::text::Text;
use crate::base::sentence::Corpus;
use crate::base::tag::{EMPTY, Tag};
use crate::model::{Calibration, LexicalEstimator, Model, Parts};
use crate::tagger::{Engine, Options, Tagger};

/// Words with their gold tags.
type Gold<'a> = (Vec<&'a str>, Vec<Tag>);

pub(super) fn on_corpora<'a>(
    parts: &Parts,
    corpora: impl Iterator<Item = &'a Corpus>,
    stop: &StopFlag,
) -> [Calibration; 2] {
    let sentences = corpora
        .flat_map(|corpus| &corpus.sentences)
        .map(|sentence| {
            (
                sentence.forms(),
                sentence
                    .words
                    .iter()
                    .map(|word| Tag::new(&word.upos, &word.xpos, &word.feats))
                    .collect(),
            )
        });
    fit(
        &[(Model(Arc::new(parts.clone())), sentences.collect())],
        stop,
    )
}

/// Each held-out passage is tagged with the counts of the other folds. The HMM has seen them, which flatters it a little.
pub(super) fn on_held_out(
    parts: &Parts,
    text: &Text,
    folds: &[Fold],
    stop: &StopFlag,
) -> [Calibration; 2] {
    let trial = |(number, fold): (usize, &Fold)| {
        let lexical = fold
            .counts
            .clone()
            .map_or_else(|| parts.lexical.clone(), LexicalEstimator::Counts);
        let model = Model(Arc::new(Parts {
            lexicon: fold.lexicon.clone(),
            lexical,
            ..parts.clone()
        }));
        let passages = text
            .passages
            .iter()
            .filter(|passage| passage.is_held_out && passage.fold == number);
        let gold = passages.map(|passage| {
            text.tokens(passage)
                .iter()
                .map(|token| (text.form(token), text.tags[token.tag.index()].clone()))
                .unzip()
        });
        (model, gold.collect())
    };
    fit(
        &folds.iter().enumerate().map(trial).collect::<Vec<_>>(),
        stop,
    )
}

fn fit(trials: &[(Model, Vec<Gold>)], stop: &StopFlag) -> [Calibration; 2] {
    [Engine::Context, Engine::Hmm].map(|engine| {
        // Each origin starts with some hits, which settles it where there is little or nothing to go by.
        let mut counts = [[20.0; 2]; 4];
        each_sentence(trials, engine, stop, |tagger, gold| {
            for (at, gold) in gold
                .iter()
                .enumerate()
                .filter(|(_, gold)| is_annotated(gold))
            {
                let (origin, mut tags) = tagger.outcome(at);
                counts[origin as usize][0] += f32::from(tags.any(|own| is_right(own, gold)));
                counts[origin as usize][1] += 1.0;
            }
        });
        let coverage = counts.map(|[hits, words]| hits / words);
        Calibration {
            temperature: fit_temperature(trials, engine, coverage, stop),
            coverage,
        }
    })
}

fn is_annotated(gold: &Tag) -> bool {
    gold.upos != EMPTY || gold.xpos != EMPTY
}

fn is_right(own: &Tag, gold: &Tag) -> bool {
    own.upos == gold.upos && own.feats == gold.feats
}

/// Calls `each` with a tagger that has just searched a sentence.
fn each_sentence(
    trials: &[(Model, Vec<Gold>)],
    engine: Engine,
    stop: &StopFlag,
    mut each: impl FnMut(&mut Tagger, &[Tag]),
) {
    const MOST_SENTENCES: usize = 3000;
    for (model, sentences) in trials {
        let mut tagger = Tagger::with_options(model, &Options::default().engine(engine));
        for (forms, gold) in sentences
            .iter()
            .step_by(sentences.len() / MOST_SENTENCES + 1)
            .take_while(|_| !stop.is_set())
        {
            tagger.look_up(forms);
            tagger.search(false);
            each(&mut tagger, gold);
        }
    }
}

/// The temperature at which confidence best foretells, by squared error, whether the chosen tag is right.
fn fit_temperature(
    trials: &[(Model, Vec<Gold>)],
    engine: Engine,
    coverage: [f32; 4],
    stop: &StopFlag,
) -> f32 {
    // The losses start with a slight pull towards 1.
    let mut losses: Vec<_> = (14..=50)
        .map(|step| (step as f32 / 20.0, f64::from(step - 20).abs() / 200.0))
        .collect();
    each_sentence(trials, engine, stop, |tagger, gold| {
        let verdict = |(at, (own, gold))| {
            let is_right = f32::from(is_right(&tagger.model().lexicon().tags[own], gold));
            is_annotated(gold).then(|| (coverage[tagger.outcome(at).0 as usize], is_right))
        };
        let verdicts: Vec<_> = tagger.path().zip(gold).enumerate().map(verdict).collect();
        for (temperature, loss) in &mut losses {
            for (probability, &verdict) in tagger.reweigh(*temperature).zip(&verdicts) {
                let error = verdict.map_or(0.0, |(coverage, is_right)| {
                    probability * coverage - is_right
                });
                *loss += f64::from(error * error);
            }
        }
    });
    losses
        .into_iter()
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map_or(1.0, |best| best.0)
}
