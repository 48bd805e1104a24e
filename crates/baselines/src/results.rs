//! The results of a comparison, as tables and as JSON. The field names are the JSON keys.

use std::fmt::{self, Display};

use flexia_core::base::tag::TagId;
use flexia_train::eval::{Share, Table};
use serde::{Serialize, Serializer};

use super::method::MethodName;

/// One method's results, pooled over all folds.
#[derive(Clone, Debug, Default, Serialize)]
pub struct MethodResult {
    pub(super) accuracy: Share,
    pub(super) known: Share,
    pub(super) unknown: Share,
    /// The accuracy on words that had more than one tag in training.
    pub(super) ambiguous: Share,
    pub(super) words: u64,
    pub(super) train_seconds: f64,
    pub(super) tag_seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) readings: Option<AmbiguityReduction>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) curve: Vec<CurvePoint>,
    /// One line for each word: its form, its gold tag and each remaining reading.
    #[serde(skip)]
    pub predictions: String,
    #[serde(skip)]
    pub rules: Option<String>,
}

/// The ambiguity of the test words before and after a method chose their classes.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(super) struct AmbiguityReduction {
    pub before: Ambiguity,
    pub after: Ambiguity,
}

/// How ambiguous the words of a text are.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(super) struct Ambiguity {
    #[serde(skip)]
    readings: usize,
    per_word: f64,
    /// Words with more than one reading.
    ambiguous: Share,
    /// Words whose gold tag is among their readings.
    recall: Share,
}

impl Ambiguity {
    pub fn count(&mut self, readings: &[TagId], gold: TagId) {
        self.readings += readings.len();
        self.ambiguous.count(readings.len() > 1);
        self.recall.count(readings.contains(&gold));
        self.per_word = self.readings as f64 / self.recall.whole as f64;
    }

    fn cells(&self) -> [String; 3] {
        [
            format!("{:.2}", self.per_word),
            self.ambiguous.to_string(),
            self.recall.to_string(),
        ]
    }
}

/// A point on a learning curve.
#[derive(Clone, Copy, Debug, Serialize)]
pub(super) struct CurvePoint {
    /// In cross-validation, the mean over the folds.
    pub train_words: usize,
    pub accuracy: Share,
}

/// The result of each method. The list is never empty. `Serialize` gives the output of
/// `flexia compare --json`, and `Display` gives the tables.
pub struct ExperimentResults(pub Vec<(MethodName, MethodResult)>);

impl ExperimentResults {
    /// The test word counts and training sizes are the same for all methods, so they are read from
    /// the first result.
    fn first(&self) -> &MethodResult {
        &self.0[0].1
    }

    /// The training words at each point of the learning curves.
    pub(super) fn curve_sizes(&self) -> impl Iterator<Item = usize> {
        self.first().curve.iter().map(|point| point.train_words)
    }

    fn accuracy_table(&self) -> Table {
        let shares = |result: &MethodResult| {
            [
                result.accuracy,
                result.known,
                result.unknown,
                result.ambiguous,
            ]
        };
        let headings = [
            "Accuracy",
            "Known",
            "Unknown",
            "Ambiguous",
            "Train, s",
            "Tag, s",
        ];
        let mut table = Table::new("Method", headings);
        for (name, result) in &self.0 {
            let accuracies = shares(result).map(|share| share.to_string());
            let times = [result.train_seconds, result.tag_seconds].map(|time| format!("{time:.2}"));
            table.row(name, accuracies.into_iter().chain(times));
        }
        table.row("Test words", shares(self.first()).map(|share| share.whole));
        table
    }

    fn readings_table(&self, before: &Ambiguity) -> Table {
        let mut table = Table::new("Readings", ["Per word", "Ambiguous", "Gold kept"]);
        table.row("Before", before.cells());
        for (name, result) in &self.0 {
            if let Some(readings) = &result.readings {
                table.row(format!("After {name}"), readings.after.cells());
            }
        }
        table
    }

    fn curve_table(&self) -> Table {
        let mut table = Table::new("Training words", self.curve_sizes());
        for (name, result) in &self.0 {
            table.row(name, result.curve.iter().map(|point| point.accuracy));
        }
        table
    }
}

impl Serialize for ExperimentResults {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(
            self.0
                .iter()
                .map(|(name, result)| (name.to_string(), result)),
        )
    }
}

impl Display for ExperimentResults {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.accuracy_table())?;
        if let Some(readings) = &self.first().readings {
            write!(out, "\n{}", self.readings_table(&readings.before))?;
        }
        if !self.first().curve.is_empty() {
            write!(out, "\n{}", self.curve_table())?;
        }
        Ok(())
    }
}
