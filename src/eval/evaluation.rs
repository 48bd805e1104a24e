//! Scoring, for users of the library.

use std::fmt;
use std::path::Path;

use crate::base::Result;
use crate::eval::{self, Settings};
use crate::io::{ReadOptions, read_corpus_verbatim as read_corpus};

/// The rules by which a prediction is scored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Metric {
    /// Those of the official scorer of Universal Dependencies.
    #[default]
    Ud,
    /// Those of the MorphoRuEval-2017 shared task.
    MorphoRuEval,
}

/// The scores of a prediction. It displays as the tables of `flexia eval`.
#[derive(Clone, Debug)]
pub struct Evaluation(eval::Evaluation);

/// Scores a file of predictions against a gold file.
///
/// ```
/// let sample = "ud-data/sample-ru.conllu";
/// let evaluation = flexia::evaluate(sample, sample, flexia::Metric::Ud)?;
/// assert!(evaluation.to_string().contains("100.00"));
/// # Ok::<(), flexia::Error>(())
/// ```
pub fn evaluate(
    gold: impl AsRef<Path>,
    predicted: impl AsRef<Path>,
    metric: Metric,
) -> Result<Evaluation> {
    let read = |path: &Path| read_corpus(path, &ReadOptions::default());
    let (gold, predicted) = (read(gold.as_ref())?, read(predicted.as_ref())?);
    let metric = if metric == Metric::Ud {
        eval::Metric::Ud
    } else {
        eval::Metric::Morphorueval
    };
    eval::evaluate(
        &gold,
        &predicted,
        Settings {
            metric,
            ..Settings::default()
        },
    )
    .map(Evaluation)
}

impl Evaluation {
    /// The object that `flexia eval --json` prints.
    pub fn to_json(&self) -> String {
        serde_json::json!(self.0).to_string()
    }
}

impl fmt::Display for Evaluation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}
