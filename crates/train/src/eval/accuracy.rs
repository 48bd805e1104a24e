//! Plain accuracy over gold words and sentences. A gold word counts as wrong if the prediction
//! tokenizes it differently.

use flexia_core::base::tag::features;
use serde::Serialize;

use super::agreement::{
    Agreement, same_exact_lemma, same_feats, same_folded_lemma, same_lemma, same_upos,
    same_upos_and_feats,
};
use super::align::{Alignment, Pair};
use super::columns::ScoredColumn::{Feats, Lemma, Upos};
use super::figures::Share;
use super::table::Table;

#[derive(Clone, Debug, Default, Serialize)]
pub(super) struct Accuracy {
    words: u64,
    upos: Share,
    /// Compares the whole FEATS column, whereas UFeats compares only the universal features.
    feats: Share,
    tags: Share,
    lemma: Share,
    lemma_folded: Share,
    /// Case, Number and Gender, on the words that have any of them in the gold file. Treebanks
    /// annotate these features more consistently than others.
    #[serde(rename = "cng")]
    case_number_gender: Share,
}

impl<'a> FromIterator<&'a Pair<'a>> for Accuracy {
    fn from_iter<I: IntoIterator<Item = &'a Pair<'a>>>(pairs: I) -> Self {
        let mut accuracy = Self::default();
        pairs.into_iter().for_each(|pair| accuracy.count(pair));
        accuracy
    }
}

impl Accuracy {
    fn count(&mut self, pair: &Pair) {
        self.words += 1;
        self.upos.count(pair.agrees(same_upos));
        self.feats.count(pair.agrees(same_feats));
        self.tags.count(pair.agrees(same_upos_and_feats));
        self.lemma.count(pair.agrees(same_exact_lemma));
        self.lemma_folded.count(pair.agrees(same_folded_lemma));

        let mut wanted: Vec<_> = features(&pair.gold.feats).collect();
        wanted.retain(|(name, _)| ["Case", "Number", "Gender"].contains(name));
        if !wanted.is_empty() {
            let has_all = pair.agrees(|_, predicted| {
                let has = |wanted| features(&predicted.feats).any(|found| found == wanted);
                wanted.into_iter().all(has)
            });
            self.case_number_gender.count(has_all);
        }
    }

    /// Builds a table with one column for each named group of words.
    pub fn table(groups: &[(&str, &Self)]) -> Table {
        let mut table = Table::new("Accuracy", groups.iter().map(|group| group.0));
        let mut row = |name, compared: &'static [_], share: fn(&Self) -> Share| {
            table.score_row(name, compared, groups.iter().map(|group| share(group.1)))
        };
        row("UPOS", &[Upos], |group| group.upos);
        row("Exact FEATS", &[Feats], |group| group.feats);
        row("UPOS and FEATS", &[Feats, Upos], |group| group.tags);
        row("Exact lemma", &[Lemma], |group| group.lemma);
        row("Folded lemma", &[Lemma], |group| group.lemma_folded);
        row("Case, Number, Gender", &[Feats], |group| {
            group.case_number_gender
        });
        table.row("Gold words", groups.iter().map(|group| group.1.words));
        table
    }
}

/// The shares of gold sentences in which every word is right.
#[derive(Clone, Debug, Serialize)]
pub(super) struct WholeSentences {
    upos: Share,
    tags: Share,
    full: Share,
}

impl WholeSentences {
    pub fn new(alignment: &Alignment) -> Self {
        let share = |agreement: Agreement| {
            let is_right = |pairs: &[Pair]| pairs.iter().all(|pair| pair.agrees(agreement));
            alignment.sentences().map(is_right).collect()
        };
        Self {
            upos: share(same_upos),
            tags: share(same_upos_and_feats),
            full: share(|gold, predicted| {
                same_upos_and_feats(gold, predicted) && same_lemma(gold, predicted)
            }),
        }
    }

    pub fn table(&self) -> Table {
        let mut table = Table::new("Whole sentences", ["Right"]);
        table.score_row("UPOS", &[Upos], [self.upos]);
        table.score_row("UPOS and FEATS", &[Feats, Upos], [self.tags]);
        table.score_row("UPOS, FEATS, lemma", &[Lemma, Upos, Feats], [self.full]);
        table
    }
}
