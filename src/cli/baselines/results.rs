//! What a comparison measured, as tables and as JSON.

use std::fmt::{self, Display};

use serde::{Serialize, Serializer};

use super::method::Name;
use super::readings::Ambiguity;
use crate::eval::{Share, Table};

/// One method's results, pooled over all folds.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Outcome {
    pub(super) accuracy: Share,
    pub(super) known: Share,
    pub(super) unknown: Share,
    /// On words that training showed with more than one tag.
    pub(super) ambiguous: Share,
    pub(super) words: u64,
    pub(super) train_seconds: f64,
    pub(super) tag_seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) readings: Option<Narrowing>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) curve: Vec<Point>,
    /// A line for each word: form, gold tag, and each reading that is left.
    #[serde(skip)]
    pub predictions: String,
    #[serde(skip)]
    pub rules: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(super) struct Narrowing {
    pub before: Ambiguity,
    pub after: Ambiguity,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(super) struct Point {
    /// With folds, their mean.
    pub train_words: usize,
    pub accuracy: Share,
}

/// Never empty. Serializes to what `flexia compare --json` prints, and displays as its tables.
pub(crate) struct Outcomes(pub Vec<(Name, Outcome)>);

impl Serialize for Outcomes {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(
            self.0
                .iter()
                .map(|(name, outcome)| (name.to_string(), outcome)),
        )
    }
}

impl Display for Outcomes {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let first = &self.0[0].1;
        let shares = |outcome: &Outcome| {
            [
                outcome.accuracy,
                outcome.known,
                outcome.unknown,
                outcome.ambiguous,
            ]
        };
        let mut table = Table::new(
            "Method",
            [
                "Accuracy",
                "Known",
                "Unknown",
                "Ambiguous",
                "Train, s",
                "Tag, s",
            ],
        );
        for (name, outcome) in &self.0 {
            let times =
                [outcome.train_seconds, outcome.tag_seconds].map(|seconds| format!("{seconds:.2}"));
            table.row(
                name,
                shares(outcome).iter().map(Share::to_string).chain(times),
            );
        }
        table.row("Test words", shares(first).map(|share| share.whole));
        write!(out, "{table}")?;

        if let Some(Narrowing { before, .. }) = &first.readings {
            let cells = |of: &Ambiguity| {
                [
                    format!("{:.2}", of.per_word),
                    of.ambiguous.to_string(),
                    of.recall.to_string(),
                ]
            };
            let mut table = Table::new("Readings", ["Per word", "Ambiguous", "Gold kept"]);
            table.row("Before", cells(before));
            for (name, outcome) in &self.0 {
                table.row(
                    format!("After {name}"),
                    outcome
                        .readings
                        .iter()
                        .flat_map(|readings| cells(&readings.after)),
                );
            }
            write!(out, "\n{table}")?;
        }
        if !first.curve.is_empty() {
            let mut table = Table::new(
                "Training words",
                first.curve.iter().map(|point| point.train_words),
            );
            self.0.iter().for_each(|(name, outcome)| {
                table.row(name, outcome.curve.iter().map(|point| point.accuracy))
            });
            write!(out, "\n{table}")?;
        }
        Ok(())
    }
}
