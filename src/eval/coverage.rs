//! What a model knows of the gold words.

use serde::Serialize;

use super::accuracy::Accuracy;
use super::align::Alignment;
use super::{Share, Table};
use crate::base::tag::{features, join_features};
use crate::model::Model;
use crate::tagger::{CandidateStage, Options};

#[derive(Clone, Debug, Serialize)]
pub(super) struct Coverage {
    pub known: Accuracy,
    pub unknown: Accuracy,
    candidates: Candidates,
}

#[derive(Clone, Debug, Serialize)]
struct Candidates {
    /// Gold words whose UPOS and FEATS the search could have chosen.
    recall: Share,
    per_word: f64,
}

impl Coverage {
    pub fn new(alignment: &Alignment, model: &Model) -> Self {
        let mut candidates = CandidateStage::new(model, &Options::default());
        let (mut recall, mut total) = (Share::default(), 0);
        for pairs in alignment.sentences() {
            let forms: Vec<_> = pairs.iter().map(|pair| &*pair.gold.form).collect();
            candidates.look_up(&forms);
            for (at, pair) in pairs.iter().enumerate() {
                let tags = candidates.of(at).map(|id| candidates.cache().tag(id));
                let mut tags: Vec<_> = tags
                    .map(|tag| (tag.upos.as_str(), tag.feats.as_str()))
                    .collect();
                // Tags that differ only in XPOS count once.
                tags.sort_unstable();
                tags.dedup();
                recall.count(
                    tags.contains(&(&pair.gold.upos, &join_features(features(&pair.gold.feats)))),
                );
                total += tags.len();
            }
        }
        let (known, unknown): (Vec<_>, Vec<_>) = alignment
            .pairs
            .iter()
            .partition(|pair| model.knows(&pair.gold.form));
        Self {
            known: known.into_iter().collect(),
            unknown: unknown.into_iter().collect(),
            candidates: Candidates {
                recall,
                per_word: total as f64 / recall.whole as f64,
            },
        }
    }

    pub fn table(&self) -> Table {
        let mut table = Table::new("Candidates", ["Recall", "Per word"]);
        table.row(
            "All words",
            [
                self.candidates.recall.to_string(),
                format!("{:.2}", self.candidates.per_word),
            ],
        );
        table
    }
}
