//! Plain accuracy over gold words and sentences. A gold word that the prediction splits otherwise is wrong.

use serde::Serialize;

use super::align::{Alignment, Pair};
use super::ud::same_lemma;
use super::{Share, Table};
use crate::base::sentence::Word;
use crate::base::tag::features;

#[derive(Clone, Debug, Default, Serialize)]
pub(super) struct Accuracy {
    words: u64,
    upos: Share,
    /// The whole column, where UFeats looks only at the universal features.
    feats: Share,
    tags: Share,
    lemma: Share,
    lemma_folded: Share,
    /// Case, Number and Gender, on the words that have any of them in gold. Treebanks agree on these more than on
    /// other features.
    cng: Share,
}

fn same_tag(gold: &Word, predicted: &Word) -> bool {
    gold.upos == predicted.upos && gold.feats == predicted.feats
}

/// A lemma without the capitals and ё in which treebanks and dictionaries differ.
pub(super) fn fold(lemma: &str) -> String {
    lemma.to_lowercase().replace('ё', "е")
}

impl<'a> FromIterator<&'a Pair<'a>> for Accuracy {
    fn from_iter<I: IntoIterator<Item = &'a Pair<'a>>>(pairs: I) -> Self {
        let unstressed = |word: &Word| fold(&word.lemma).replace('\u{301}', "");
        let mut sum = Self::default();
        for pair in pairs {
            sum.words += 1;
            sum.upos
                .count(pair.agrees(|gold, predicted| gold.upos == predicted.upos));
            sum.feats
                .count(pair.agrees(|gold, predicted| gold.feats == predicted.feats));
            sum.tags.count(pair.agrees(same_tag));
            sum.lemma
                .count(pair.agrees(|gold, predicted| gold.lemma == predicted.lemma));
            sum.lemma_folded
                .count(pair.agrees(|a, b| a.lemma == b.lemma || unstressed(a) == unstressed(b)));
            let mut cng = features(&pair.gold.feats)
                .filter(|pair| ["Case", "Number", "Gender"].contains(&pair.0));
            if cng.clone().next().is_some() {
                sum.cng.count(pair.agrees(|_, word| {
                    cng.all(|wanted| features(&word.feats).any(|own| own == wanted))
                }));
            }
        }
        sum
    }
}

impl Accuracy {
    /// One column for each group of words.
    pub fn table(groups: &[(&str, &Self)]) -> Table {
        let mut table = Table::new("Accuracy", groups.iter().map(|group| group.0));
        let mut row = |name, share: fn(&Self) -> Share| {
            table.row(name, groups.iter().map(|group| share(group.1)))
        };
        row("UPOS", |group| group.upos);
        row("Exact FEATS", |group| group.feats);
        row("UPOS and FEATS", |group| group.tags);
        row("Exact lemma", |group| group.lemma);
        row("Folded lemma", |group| group.lemma_folded);
        row("Case, Number, Gender", |group| group.cng);
        table.row("Gold words", groups.iter().map(|group| group.1.words));
        table
    }
}

/// Gold sentences in which every word is right.
#[derive(Clone, Debug, Serialize)]
pub(super) struct WholeSentences {
    upos: Share,
    tags: Share,
    full: Share,
}

impl WholeSentences {
    pub fn new(alignment: &Alignment) -> Self {
        let share = |test: fn(&Word, &Word) -> bool| {
            alignment
                .sentences()
                .map(|pairs| pairs.iter().all(|pair| pair.agrees(test)))
                .collect()
        };
        Self {
            upos: share(|gold, predicted| gold.upos == predicted.upos),
            tags: share(same_tag),
            full: share(|gold, predicted| same_tag(gold, predicted) && same_lemma(gold, predicted)),
        }
    }

    pub fn table(&self) -> Table {
        let mut table = Table::new("Whole sentences", ["Right"]);
        table.row("UPOS", [self.upos]);
        table.row("UPOS and FEATS", [self.tags]);
        table.row("UPOS, FEATS, lemma", [self.full]);
        table
    }
}
