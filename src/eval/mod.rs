//! Scoring a prediction against gold annotation.

mod accuracy;
mod align;
mod bootstrap;
mod coverage;
pub(crate) mod evaluation;
mod morphorueval;
#[cfg(feature = "cli")]
pub(crate) mod report;
mod table;
mod ud;

use std::fmt::{self, Display};

use serde::{Serialize, Serializer};

use self::align::Alignment;
use self::bootstrap::Comparison;
pub(crate) use self::table::Table;
use crate::base::sentence::Corpus;
use crate::base::{Error, Result};
use crate::model::Model;

/// The rules by which a prediction is scored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum Metric {
    /// The official scorer of Universal Dependencies
    #[default]
    Ud,
    /// The MorphoRuEval-2017 shared task
    Morphorueval,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Settings<'a> {
    pub metric: Metric,
    /// Tells known words from unknown ones, and has its candidates measured.
    pub model: Option<&'a Model>,
    /// Another prediction of the same text, to compare with.
    pub baseline: Option<&'a Corpus>,
}

/// Serializes to what `flexia eval --json` prints, and displays as its tables.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Evaluation {
    #[serde(flatten)]
    scores: Scores,
    #[serde(skip_serializing_if = "Option::is_none")]
    comparison: Option<Comparison>,
}

#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
enum Scores {
    Ud(Box<ud::Scores>),
    Morphorueval(morphorueval::Scores),
}

/// Scores `predicted`, which must hold the characters of `gold` but may split them otherwise.
pub(crate) fn evaluate(
    gold: &Corpus,
    predicted: &Corpus,
    settings: Settings,
) -> Result<Evaluation> {
    if settings.model.is_some() && settings.metric != Metric::Ud {
        return Err(Error::usage(
            "figures for a model's known words and candidates need the ud metric",
        ));
    }
    let alignment = Alignment::new(gold, predicted)?;
    let baseline = settings
        .baseline
        .map(|baseline| Alignment::new(gold, baseline))
        .transpose()?;
    let (scores, by_sentence): (_, fn(&Alignment) -> _) = match settings.metric {
        Metric::Ud => (
            Scores::Ud(ud::Scores::new(&alignment, settings.model).into()),
            ud::by_sentence,
        ),
        Metric::Morphorueval => (
            Scores::Morphorueval(morphorueval::Scores::new(&alignment)),
            morphorueval::by_sentence,
        ),
    };
    let comparison =
        baseline.map(|baseline| Comparison::new(&by_sentence(&alignment), &by_sentence(&baseline)));
    Ok(Evaluation { scores, comparison })
}

impl Evaluation {
    fn tables(&self) -> Vec<Table> {
        let mut tables = match &self.scores {
            Scores::Ud(scores) => scores.tables(),
            Scores::Morphorueval(scores) => vec![scores.table()],
        };
        tables.extend(self.comparison.iter().map(Comparison::table));
        tables
    }
}

impl Display for Evaluation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tables: Vec<_> = self.tables().iter().map(Table::to_string).collect();
        out.write_str(&tables.join("\n"))
    }
}

/// So many out of so many. It serializes and displays as a percentage, which is absent when nothing was counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Share {
    pub part: u64,
    pub whole: u64,
}

impl Share {
    pub fn count(&mut self, hit: bool) {
        *self += Self {
            part: hit.into(),
            whole: 1,
        };
    }

    pub fn percent(self) -> Option<f64> {
        // The official scorer's order of operations, so that both round alike.
        (self.whole > 0).then(|| 100.0 * (self.part as f64 / self.whole as f64))
    }
}

impl std::ops::AddAssign for Share {
    fn add_assign(&mut self, other: Self) {
        self.part += other.part;
        self.whole += other.whole;
    }
}

impl std::iter::Sum for Share {
    fn sum<I: Iterator<Item = Self>>(shares: I) -> Self {
        let mut sum = Self::default();
        shares.for_each(|share| sum += share);
        sum
    }
}

impl FromIterator<bool> for Share {
    fn from_iter<I: IntoIterator<Item = bool>>(hits: I) -> Self {
        hits.into_iter()
            .map(|hit| Self {
                part: hit.into(),
                whole: 1,
            })
            .sum()
    }
}

impl Serialize for Share {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        self.percent().serialize(out)
    }
}

impl Display for Share {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.percent() {
            Some(percent) => write!(out, "{percent:.2}"),
            None => out.write_str("-"),
        }
    }
}

/// Named values that serialize as a map in their own order.
#[derive(Clone, Debug)]
pub(crate) struct Named<T>(pub Vec<(&'static str, T)>);

impl<T: Serialize> Serialize for Named<T> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}
