//! Finding the temperatures at which the engines' probabilities are honest.

use std::sync::Arc;

use super::examples::Fold;
use super::text::Text;
use crate::corpus::Corpus;
use crate::model::{Estimate, Parts, Temperatures};
use crate::tag::{EMPTY, Tag};
use crate::{Engine, Model, Options, Tagger};

/// Words with their gold tags.
type Gold<'a> = (Vec<&'a str>, Vec<Tag>);

pub(super) fn on_corpora<'a>(parts: &Parts, corpora: impl Iterator<Item = &'a Corpus>) -> Temperatures {
    let sentences = corpora.flat_map(|corpus| &corpus.sentences).map(|sentence| {
        (sentence.forms(), sentence.words.iter().map(|word| Tag::new(&word.upos, &word.xpos, &word.feats)).collect())
    });
    fit(&[(Model(Arc::new(parts.clone())), sentences.collect())])
}

/// Each held-out passage is tagged with the counts of the other folds. The HMM has seen them, which flatters it a little.
pub(super) fn on_held_out(parts: &Parts, text: &Text, folds: &[Fold]) -> Temperatures {
    let trial = |(number, fold): (usize, &Fold)| {
        let lexical = fold.counts.clone().map_or_else(|| parts.lexical.clone(), Estimate::Counts);
        let model = Model(Arc::new(Parts { vocabulary: fold.vocabulary.clone(), lexical, ..parts.clone() }));
        let passages = text.passages.iter().filter(|passage| passage.is_held_out && passage.fold == number);
        let gold = passages.map(|passage| {
            text.tokens(passage).iter().map(|token| (text.form(token), text.tags[token.tag.index()].clone())).unzip()
        });
        (model, gold.collect())
    };
    fit(&folds.iter().enumerate().map(trial).collect::<Vec<_>>())
}

fn fit(trials: &[(Model, Vec<Gold>)]) -> Temperatures {
    Temperatures { context: fit_engine(trials, Engine::Context), hmm: fit_engine(trials, Engine::Hmm) }
}

/// The temperature at which confidence best foretells, by squared error, whether the chosen tag is right.
fn fit_engine(trials: &[(Model, Vec<Gold>)], engine: Engine) -> f32 {
    const MOST_SENTENCES: usize = 3000;
    // A slight pull towards 1 settles the choice where there is little or nothing to go by.
    let mut losses: Vec<(f32, f64)> =
        (14..=50).map(|step| (step as f32 / 20.0, 0.1 * f64::from(step - 20).abs() / 20.0)).collect();
    for (model, sentences) in trials {
        let mut tagger = Tagger::with_options(model, &Options::default().engine(engine));
        for (forms, gold) in sentences.iter().step_by(sentences.len() / MOST_SENTENCES + 1) {
            tagger.look_up(forms);
            tagger.search(false);
            let chosen = tagger.path().map(|tag| &model.0.vocabulary.tags[tag]);
            let verdict = |(own, gold): (&Tag, &Tag)| {
                (gold.upos != EMPTY || gold.xpos != EMPTY)
                    .then(|| f32::from(u8::from(own.upos == gold.upos && own.feats == gold.feats)))
            };
            let verdicts: Vec<_> = chosen.zip(gold).map(verdict).collect();
            for (temperature, loss) in &mut losses {
                let errors = tagger
                    .reweigh(*temperature)
                    .zip(&verdicts)
                    .filter_map(|(probability, verdict)| Some(probability - (*verdict)?));
                *loss += errors.map(|error| f64::from(error * error)).sum::<f64>();
            }
        }
    }
    losses.into_iter().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(1.0, |best| best.0)
}
