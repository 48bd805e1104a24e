//! A log-linear ranker (softmax regression), trained by AdaGrad.

use flexia_core::base::Result;
use flexia_core::base::numbering::Numbering;
use flexia_core::store::Key;

use super::adagrad::AdaGrad;
use super::network::{Random, softmax};
use super::stop::StopFlag;

/// A set of choices with a known right answer. Features (`F`) start as keys, and are replaced by
/// dense indices for training.
pub(super) struct RankingExample<F> {
    /// The score of each choice before the feature weights are added.
    pub priors: Vec<f32>,
    /// Pairs of a choice's index and one of its features.
    pub features: Vec<(u16, F)>,
    pub answer: usize,
    pub weight: f32,
}

impl RankingExample<Key> {
    fn numbered(self, numbers: &mut Numbering<Key>) -> RankingExample<u32> {
        let features = self
            .features
            .iter()
            .map(|(choice, key)| (*choice, numbers.number(key)));
        RankingExample {
            features: features.collect(),
            priors: self.priors,
            answer: self.answer,
            weight: self.weight,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct RankerSchedule {
    pub epochs: usize,
    pub learning_rate: f32,
}

/// Trains the ranker and returns the weight of each feature.
pub(super) fn train(
    examples: Vec<RankingExample<Key>>,
    schedule: RankerSchedule,
    stop: &StopFlag,
) -> Result<Vec<(Key, f32)>> {
    let mut features = Numbering::default();
    let mut examples: Vec<_> = examples
        .into_iter()
        .map(|example| example.numbered(&mut features))
        .collect();
    let weights = fit(&mut examples, features.len(), schedule, stop)?;
    Ok(features.iter().copied().zip(weights).collect())
}

fn fit(
    examples: &mut [RankingExample<u32>],
    features: usize,
    schedule: RankerSchedule,
    stop: &StopFlag,
) -> Result<Vec<f32>> {
    let mut weights = vec![0.0; features];
    let mut optimizers = vec![AdaGrad::new(1.0); features];
    let (mut random, mut scores) = (Random::default(), Vec::new());
    for _ in 0..schedule.epochs {
        random.shuffle(examples);
        for example in &*examples {
            stop.check()?;
            scores.clone_from(&example.priors);
            for &(choice, feature) in &example.features {
                scores[usize::from(choice)] += weights[feature as usize];
            }
            softmax(&mut scores);
            scores[example.answer] -= 1.0;
            for &(choice, feature) in &example.features {
                let gradient = scores[usize::from(choice)] * example.weight;
                let feature = feature as usize;
                weights[feature] += optimizers[feature].step(schedule.learning_rate, gradient);
            }
        }
    }
    Ok(weights)
}
