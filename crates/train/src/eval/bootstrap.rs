//! Tests whether one prediction is better than another, by a paired bootstrap over gold sentences.

use serde::Serialize;

use super::columns::ScoredColumn;
use super::figures::{Named, Share};
use super::table::Table;

/// More resamples make the ends of the interval more stable, but take longer.
const RESAMPLES: usize = 2000;
/// A 95% interval leaves out one resample in 40 at either end.
const RESAMPLES_PER_OUTLIER: usize = 40;
/// Fixed, so that the same files always give the same interval.
const SEED: u64 = 1;

/// The scores of two predictions, in percent. `low` and `high` are the ends of the 95% interval of
/// `difference`.
#[derive(Clone, Debug, Serialize)]
struct Difference {
    predicted: f64,
    baseline: f64,
    difference: f64,
    low: f64,
    high: f64,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Comparison(Named<Difference>);

impl Difference {
    /// The arguments hold each sentence's contribution to the score of each prediction. Returns
    /// `None` if either score has nothing to count.
    fn new(predicted: &[Share], baseline: &[Share]) -> Option<Self> {
        let total = |shares: &[Share]| shares.iter().copied().sum::<Share>().percent();
        let totals = (total(predicted)?, total(baseline)?);
        let mut random = fastrand::Rng::with_seed(SEED);
        let resample = |_| {
            let mut sums = [Share::default(); 2];
            for _ in predicted {
                let sentence = random.u64(..predicted.len() as u64) as usize;
                sums[0] += predicted[sentence];
                sums[1] += baseline[sentence];
            }
            Some(sums[0].percent()? - sums[1].percent()?)
        };
        let mut differences: Vec<f64> = (0..RESAMPLES).filter_map(resample).collect();
        differences.sort_by(f64::total_cmp);
        let tail = differences.len() / RESAMPLES_PER_OUTLIER;
        Some(Self {
            predicted: totals.0,
            baseline: totals.1,
            difference: totals.0 - totals.1,
            low: *differences.get(tail)?,
            high: differences[differences.len() - 1 - tail],
        })
    }

    fn cells(&self) -> [String; 4] {
        [
            format!("{:.2}", self.predicted),
            format!("{:.2}", self.baseline),
            format!("{:+.2}", self.difference),
            format!("{:+.2} to {:+.2}", self.low, self.high),
        ]
    }
}

impl Comparison {
    pub fn new(predicted: &Named<Vec<Share>>, baseline: &Named<Vec<Share>>) -> Self {
        let mut differences = Vec::new();
        for ((name, predicted), (_, baseline)) in predicted.0.iter().zip(&baseline.0) {
            if let Some(difference) = Difference::new(predicted, baseline) {
                differences.push((*name, difference));
            }
        }
        Self(Named(differences))
    }

    pub fn table(&self) -> Table {
        let Self(Named(differences)) = self;
        let columns = ["Predicted", "Baseline", "Difference", "95% interval"];
        let mut table = Table::new("Comparison", columns);
        for (name, difference) in differences {
            table.score_row(name, ScoredColumn::of_score(name), difference.cells());
        }
        table
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sentences(right: impl Fn(u64) -> u64) -> Vec<Share> {
        (0..1000)
            .map(|index| Share {
                part: right(index),
                whole: 10,
            })
            .collect()
    }

    #[test]
    fn the_interval_agrees_with_the_normal_approximation() {
        // Each sentence differs by 0 or 20 points: mean 10, deviation 10, standard error 10 /
        // √1000.
        let found =
            Difference::new(&sentences(|_| 9), &sentences(|index| 9 - index % 2 * 2)).unwrap();
        let margin = 1.96 * 10.0 / 1000f64.sqrt();
        assert!((found.difference - 10.0).abs() < 1e-9);
        assert!(
            (found.low - (10.0 - margin)).abs() < 0.06
                && (found.high - (10.0 + margin)).abs() < 0.06,
            "{found:?}"
        );
    }

    #[test]
    fn pairing_cancels_the_spread_between_sentences() {
        let found = Difference::new(
            &sentences(|index| index % 10 + 1),
            &sentences(|index| index % 10),
        )
        .unwrap();
        assert!(
            (found.low - 10.0).abs() < 1e-9 && (found.high - 10.0).abs() < 1e-9,
            "{found:?}"
        );
    }
}
