//! The public interface for scoring a prediction.

use std::fmt;
use std::path::Path;

use flexia_core::base::sentence::Corpus;
use flexia_core::base::{Error, Result};
use flexia_core::io::{ReadOptions, read_corpus_verbatim};
use flexia_core::model::Model;
use serde::Serialize;

use super::align::Alignment;
use super::bootstrap::Comparison;
use super::columns::{MissingColumns, ScoredColumn};
use super::figures::{Named, Share};
use super::morphorueval::{self, MorphoRuEvalScores};
use super::table::Table;
use super::ud::{self, UdScores};

/// The rules by which a prediction is scored.
///
/// ```
/// # std::env::set_current_dir("../..").unwrap();
/// let sample = "ud-data/sample-ru.conllu";
/// let evaluation = flexia::evaluate(sample, sample, flexia::Metric::MorphoRuEval)?;
/// assert_eq!(evaluation.score("full_sentence"), Some(100.0));
/// # Ok::<(), flexia::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Metric {
    /// The rules of the official Universal Dependencies scorer. The scores are the F1 of `Tokens`,
    /// `Sentences`, `Words`, `UPOS`, `XPOS`, `UFeats`, `AllTags` and `Lemmas`.
    #[default]
    Ud,
    /// The rules of the MorphoRuEval-2017 shared task. The scores are the accuracy of tags (`tag`)
    /// and of tags together with lemmas (`full`), and the same two for whole sentences (`sentence`
    /// and `full_sentence`).
    MorphoRuEval,
}

impl Metric {
    /// Each gold sentence's contribution to each score.
    fn by_sentence(self, alignment: &Alignment) -> Named<Vec<Share>> {
        match self {
            Self::Ud => ud::by_sentence(alignment),
            Self::MorphoRuEval => morphorueval::by_sentence(alignment),
        }
    }
}

/// Scores a file of predictions against a gold file. The files must contain the same characters,
/// but may split them into words and sentences differently.
///
/// ```
/// # std::env::set_current_dir("../..").unwrap();
/// use flexia::{Metric, Model, Tagger, evaluate};
///
/// # let folder = tempfile::tempdir()?;
/// # let predicted = folder.path().join("predicted.conllu");
/// let gold = "ud-data/sample-ru.conllu";
/// let tagger = Tagger::new(&Model::bundled("ru")?);
/// std::fs::write(&predicted, tagger.tag_conllu(&std::fs::read_to_string(gold)?)?)?;
/// assert!(evaluate(gold, &predicted, Metric::Ud)?.score("UPOS") > Some(90.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// [`ErrorKind::Io`](flexia_core::base::ErrorKind::Io) if a file cannot be read.
/// [`ErrorKind::Input`](flexia_core::base::ErrorKind::Input) if it is malformed or has no words, or if the two
/// texts differ; the error then names the line in each.
pub fn evaluate(
    gold: impl AsRef<Path>,
    predicted: impl AsRef<Path>,
    metric: Metric,
) -> Result<Evaluation> {
    let options = ReadOptions::default();
    let gold = read_corpus_verbatim(gold.as_ref(), &options)?;
    let predicted = read_corpus_verbatim(predicted.as_ref(), &options)?;
    let setup = EvaluationSetup {
        metric,
        ..EvaluationSetup::default()
    };
    Evaluation::new(&gold, &predicted, setup)
}

#[derive(Clone, Copy, Default)]
pub struct EvaluationSetup<'a> {
    pub metric: Metric,
    /// A model for which to add the accuracy on known and unknown words, and the recall of
    /// candidates.
    pub model: Option<&'a Model>,
    /// Another prediction of the same text, to compare with.
    pub baseline: Option<&'a Corpus>,
}

/// The scores of a prediction, returned by [`evaluate`]. `Display` prints the same tables as
/// `flexia eval`.
///
/// ```
/// # std::env::set_current_dir("../..").unwrap();
/// let sample = "ud-data/sample-ru.conllu";
/// let evaluation = flexia::evaluate(sample, sample, flexia::Metric::Ud)?;
/// assert!(evaluation.to_string().contains("100.00"));
/// # Ok::<(), flexia::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Evaluation {
    scores: Scores,
    comparison: Option<Comparison>,
    missing: MissingColumns,
}

#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
enum Scores {
    Ud(Box<UdScores>),
    MorphoRuEval(MorphoRuEvalScores),
}

/// Keeps `Serialize` out of the public interface of [`Evaluation`].
#[derive(Serialize)]
struct EvaluationJson<'a> {
    #[serde(flatten)]
    scores: &'a Scores,
    #[serde(skip_serializing_if = "Option::is_none")]
    comparison: Option<&'a Comparison>,
}

impl Evaluation {
    #[doc(hidden)]
    pub fn new(gold: &Corpus, predicted: &Corpus, setup: EvaluationSetup) -> Result<Self> {
        let EvaluationSetup {
            metric,
            model,
            baseline,
        } = setup;
        if model.is_some() && metric != Metric::Ud {
            return Err(Error::usage(
                "scores for a model's known words and candidates are available only with the ud metric",
            ));
        }
        let alignment = Alignment::new(gold, predicted)?;
        let comparison = match baseline {
            Some(baseline) => {
                let baseline = metric.by_sentence(&Alignment::new(gold, baseline)?);
                Some(Comparison::new(&metric.by_sentence(&alignment), &baseline))
            }
            None => None,
        };
        let scores = match metric {
            Metric::Ud => Scores::Ud(Box::new(UdScores::new(&alignment, model))),
            Metric::MorphoRuEval => Scores::MorphoRuEval(MorphoRuEvalScores::new(&alignment)),
        };
        let files: Vec<_> = [gold, predicted].into_iter().chain(baseline).collect();
        Ok(Self {
            scores,
            comparison,
            missing: MissingColumns::of(&files),
        })
    }

    /// Returns one score in percent. [`Metric`] lists the names. Returns `None` if the metric has
    /// no such score, or if the files contain nothing that the score counts.
    ///
    /// ```
    /// # std::env::set_current_dir("../..").unwrap();
    /// # let sample = "ud-data/sample-ru.conllu";
    /// # let evaluation = flexia::evaluate(sample, sample, flexia::Metric::Ud)?;
    /// assert_eq!(evaluation.score("Lemmas"), Some(100.0));
    /// assert_eq!(evaluation.score("LAS"), None);
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn score(&self, name: &str) -> Option<f64> {
        let (_, percent) = self.scores().find(|(its_name, _)| *its_name == name)?;
        Some(percent)
    }

    /// Every [score](Self::score) with its name, in the order of `flexia eval`.
    ///
    /// ```
    /// # std::env::set_current_dir("../..").unwrap();
    /// # let sample = "ud-data/sample-ru.conllu";
    /// # let evaluation = flexia::evaluate(sample, sample, flexia::Metric::Ud)?;
    /// let names: Vec<_> = evaluation.scores().map(|(name, _percent)| name).collect();
    /// assert_eq!(names[..4], ["Tokens", "Sentences", "Words", "UPOS"]);
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn scores(&self) -> impl Iterator<Item = (&str, f64)> {
        let Named(shares) = match &self.scores {
            Scores::Ud(scores) => scores.official_f1(),
            Scores::MorphoRuEval(scores) => scores.accuracies.clone(),
        };
        shares
            .into_iter()
            .filter_map(|(name, share)| Some((name, share.percent()?)))
    }

    /// The F1 of one feature in percent. `None` if neither file has the feature, or the metric is
    /// not [`Metric::Ud`].
    ///
    /// ```
    /// # std::env::set_current_dir("../..").unwrap();
    /// # let sample = "ud-data/sample-ru.conllu";
    /// # let evaluation = flexia::evaluate(sample, sample, flexia::Metric::Ud)?;
    /// assert_eq!(evaluation.feature_score("Case"), Some(100.0));
    /// assert_eq!(evaluation.feature_score("Clusivity"), None);
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn feature_score(&self, feature: &str) -> Option<f64> {
        match &self.scores {
            Scores::Ud(scores) => scores.feature_f1(feature)?.percent(),
            Scores::MorphoRuEval(_) => None,
        }
    }

    /// The JSON object that `flexia eval --json` prints. It includes precision, recall and raw
    /// counts.
    ///
    /// ```
    /// # std::env::set_current_dir("../..").unwrap();
    /// # let sample = "ud-data/sample-ru.conllu";
    /// # let evaluation = flexia::evaluate(sample, sample, flexia::Metric::Ud)?;
    /// assert!(evaluation.to_json().starts_with(r#"{"Tokens":{"precision":100.0,"#));
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn to_json(&self) -> String {
        self.json().to_string()
    }

    #[doc(hidden)]
    pub fn json(&self) -> serde_json::Value {
        serde_json::json!(EvaluationJson {
            scores: &self.scores,
            comparison: self.comparison.as_ref(),
        })
    }

    /// One sentence for each column that the metric scores and that some file leaves empty.
    #[doc(hidden)]
    pub fn missing_columns(&self) -> Vec<String> {
        use ScoredColumn::{Feats, Lemma, Upos, Xpos};
        self.missing.describe(match self.scores {
            Scores::Ud(_) => &[Lemma, Upos, Xpos, Feats],
            Scores::MorphoRuEval(_) => &[Lemma, Upos, Feats],
        })
    }

    /// The terminal shows every figure, as the official scorer does. The report hides those that a
    /// missing column makes meaningless.
    pub(super) fn tables(&self, hide_meaningless: bool) -> Vec<Table> {
        let mut tables = match &self.scores {
            Scores::Ud(scores) => scores.tables(),
            Scores::MorphoRuEval(scores) => vec![scores.table()],
        };
        let mut comparison = self.comparison.as_ref().map(Comparison::table);
        if hide_meaningless {
            for table in &mut tables {
                table.hide_meaningless(&self.missing.without_baseline());
            }
            if let Some(table) = &mut comparison {
                table.hide_meaningless(&self.missing);
            }
        }
        tables.extend(comparison);
        tables
    }
}

impl fmt::Display for Evaluation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tables: Vec<_> = self.tables(false).iter().map(Table::to_string).collect();
        out.write_str(&tables.join("\n"))
    }
}
