//! Whether one prediction is better than another: the paired bootstrap over gold sentences.

use serde::Serialize;

use super::{Named, Share, Table};

const RESAMPLES: usize = 2000;
/// Fixed, so that the same files always give the same interval.
const SEED: u64 = 1;

/// In percentage points. `low` and `high` bound the 95% interval of `difference`.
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
    /// Takes what each sentence adds to the figure of either prediction. `None` if either counted nothing.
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
        let tail = differences.len() / 40;
        Some(Self {
            predicted: totals.0,
            baseline: totals.1,
            difference: totals.0 - totals.1,
            low: *differences.get(tail)?,
            high: differences[differences.len() - 1 - tail],
        })
    }
}

impl Comparison {
    pub fn new(predicted: &Named<Vec<Share>>, baseline: &Named<Vec<Share>>) -> Self {
        let figures = predicted.0.iter().zip(&baseline.0);
        Self(Named(
            figures
                .filter_map(|((name, a), (_, b))| Some((*name, Difference::new(a, b)?)))
                .collect(),
        ))
    }

    pub fn table(&self) -> Table {
        let mut table = Table::new(
            "Comparison",
            ["Predicted", "Baseline", "Difference", "95% interval"],
        );
        for (
            name,
            Difference {
                predicted,
                baseline,
                difference,
                low,
                high,
            },
        ) in &self.0.0
        {
            let interval = format!("{low:+.2} to {high:+.2}");
            table.row(
                name,
                [
                    format!("{predicted:.2}"),
                    format!("{baseline:.2}"),
                    format!("{difference:+.2}"),
                    interval,
                ],
            );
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
        // Each sentence differs by 0 or 20 points: mean 10, deviation 10, standard error 10 / √1000.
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
