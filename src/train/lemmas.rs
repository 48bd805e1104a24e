//! Learning to rank lemmas and their spellings.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::examples::Fold;
use super::stop::StopFlag;
use super::text::Text;
use crate::base::Result;
use crate::base::numbering::Numbering;
use crate::lemma::{LemmaScratch, Lemmatizer, Ranking};
use crate::lexicon::WordType;
use crate::store::Key;

const PASSES: usize = 6;
const RATE: f32 = 0.25;
/// How much a question counts if a model, and not a person, gave its answer.
const COMPLETED_WEIGHT: f32 = 0.1;

/// A choice whose answer is known.
struct Question<F> {
    priors: Vec<f32>,
    features: Vec<(u16, F)>,
    answer: usize,
    weight: f32,
}

fn question(choices: &Ranking, answer: &str, weight: f32) -> Option<Question<Key>> {
    Some(Question {
        answer: choices
            .find(answer)
            .filter(|_| (2..1 << 16).contains(&choices.len()))?,
        priors: (0..choices.len())
            .map(|choice| choices.prior(choice))
            .collect(),
        features: choices
            .features
            .iter()
            .map(|&(choice, key)| (choice as u16, key))
            .collect(),
        weight,
    })
}

pub(super) fn train(text: &Text, folds: &[Fold], stop: &StopFlag) -> Result<Lemmatizer> {
    let mut cases = Numbering::default();
    for passage in &text.passages {
        for token in text.tokens(passage).iter().filter(|token| token.lemma > 0) {
            cases.number(&(
                passage.fold,
                passage.is_target,
                token.form,
                token.place,
                token.tag,
                token.lemma,
            ));
        }
    }
    let questions = cases.par_iter().filter(|_| !stop.is_set()).map_init(
        <(WordType, LemmaScratch)>::default,
        |(word, scratch), &(fold, is_target, form, place, tag, lemma)| {
            let (lexicon, lemma) = (&folds[fold].lexicon, &text.lemmas[lemma as usize]);
            lexicon.read(&text.forms[form as usize], place, word);
            if lexicon.evident_lemma(word, tag).is_some() {
                return [None, None];
            }
            let bare = lexicon.corpus.summary.bare(lemma, lexicon.orthography());
            scratch.offers.gather(lexicon, word, tag);
            let spelling = scratch
                .offers
                .choices
                .find(&bare)
                .filter(|_| is_target)
                .and_then(|winner| {
                    scratch
                        .offers
                        .spell(lexicon, word, tag, winner, &mut scratch.spellings);
                    question(&scratch.spellings, lemma, 1.0)
                });
            [
                question(
                    &scratch.offers.choices,
                    &bare,
                    if is_target { 1.0 } else { COMPLETED_WEIGHT },
                ),
                spelling,
            ]
        },
    );
    let questions: Vec<_> = questions.flatten_iter().flatten_iter().collect();
    stop.check()?;
    let mut numbers = FxHashMap::default();
    let mut number = |(choice, key): (u16, Key)| {
        let next = numbers.len() as u32;
        (choice, *numbers.entry(key).or_insert(next))
    };
    let renumber = |Question {
                        priors,
                        features,
                        answer,
                        weight,
                    }: Question<Key>| Question {
        priors,
        features: features.into_iter().map(&mut number).collect(),
        answer,
        weight,
    };
    let mut questions: Vec<_> = questions.into_iter().map(renumber).collect();
    let weights = fit(&mut questions, numbers.len(), stop)?;
    let weights = numbers
        .into_iter()
        .map(|(key, number)| (key, weights[number as usize]));
    Ok(Lemmatizer {
        weights: weights
            .filter(|pair| pair.1.abs() > 0.02)
            .map(|(key, weight)| (key, weight.to_bits()))
            .collect(),
    })
}

/// Softmax regression by AdaGrad.
fn fit(questions: &mut [Question<u32>], features: usize, stop: &StopFlag) -> Result<Vec<f32>> {
    let (mut weights, mut squares) = (vec![0.0; features], vec![1.0_f32; features]);
    let (mut random, mut scores) = (super::network::Random::default(), Vec::new());
    for _ in 0..PASSES {
        random.shuffle(questions);
        for question in &*questions {
            stop.check()?;
            scores.clone_from(&question.priors);
            question.features.iter().for_each(|&(choice, feature)| {
                scores[usize::from(choice)] += weights[feature as usize]
            });
            super::network::softmax(&mut scores);
            scores[question.answer] -= 1.0;
            for &(choice, feature) in &question.features {
                let (slope, feature) = (
                    scores[usize::from(choice)] * question.weight,
                    feature as usize,
                );
                squares[feature] += slope * slope;
                weights[feature] -= RATE * slope / f32::sqrt(squares[feature]);
            }
        }
    }
    Ok(weights)
}
