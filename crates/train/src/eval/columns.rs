//! Finds the columns that a file leaves empty on every word.
//!
//! The official scorer compares `_` like any other value, so it gives 100 for a column that both
//! files lack and 0 for one that only the prediction lacks. Neither says anything about the tagger.

use flexia_core::base::sentence::{Corpus, Word};
use flexia_core::base::tag::EMPTY;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ScoredColumn {
    Lemma,
    Upos,
    Xpos,
    Feats,
}

use ScoredColumn::{Feats, Lemma, Upos, Xpos};

impl ScoredColumn {
    const ALL: [Self; 4] = [Lemma, Upos, Xpos, Feats];

    fn name(self) -> &'static str {
        ["LEMMA", "UPOS", "XPOS", "FEATS"][self as usize]
    }

    fn is_missing_from(self, corpus: &Corpus) -> bool {
        let is_empty = |word: &Word| {
            &**[&word.lemma, &word.upos, &word.xpos, &word.feats][self as usize] == EMPTY
        };
        corpus.words().all(is_empty)
    }

    /// The columns that a score of either metric compares, with its main column first.
    pub fn of_score(name: &str) -> &'static [Self] {
        match name {
            "UPOS" => &[Upos],
            "XPOS" => &[Xpos],
            "UFeats" => &[Feats],
            "Lemmas" => &[Lemma],
            "AllTags" => &[Upos, Xpos, Feats],
            "tag" | "sentence" => &[Upos, Feats],
            "full" | "full_sentence" => &[Lemma, Upos, Feats],
            _ => &[],
        }
    }
}

/// For each column, whether each file lacks it. The files are the gold file, the prediction and,
/// optionally, the baseline.
#[derive(Clone, Debug)]
pub(super) struct MissingColumns([Vec<bool>; 4]);

impl MissingColumns {
    pub fn of(files: &[&Corpus]) -> Self {
        Self(ScoredColumn::ALL.map(|column| {
            let files = files.iter();
            files.map(|file| column.is_missing_from(file)).collect()
        }))
    }

    pub fn without_baseline(&self) -> Self {
        Self(self.0.each_ref().map(|files| files[..2].to_vec()))
    }

    /// Whether a score that compares these columns is meaningful. Every file must have the first
    /// column. Each other column must be in all the files or in none, in which case it has no
    /// effect on the score.
    pub fn can_score(&self, columns: &[ScoredColumn]) -> bool {
        columns.iter().enumerate().all(|(index, &column)| {
            let is_missing = &self.0[column as usize];
            !is_missing.contains(&true) || (index > 0 && !is_missing.contains(&false))
        })
    }

    /// One sentence for each of `columns` that some file lacks, without the final full stop.
    pub fn describe(&self, columns: &[ScoredColumn]) -> Vec<String> {
        let describe = |&column: &ScoredColumn| {
            let names = ["the gold file", "the prediction", "the baseline"].into_iter();
            let files = names.zip(&self.0[column as usize]);
            let files: Vec<_> = files.filter(|file| *file.1).map(|file| file.0).collect();
            let files = files.join(" and ");
            (!files.is_empty()).then(|| format!("{} is empty in {files}", column.name()))
        };
        columns.iter().filter_map(describe).collect()
    }
}
