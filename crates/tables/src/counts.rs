//! The frequency list of `--counts`.

use std::cmp::Reverse;
use std::collections::HashMap;

use flexia_core::base::Result;
use flexia_core::model::Model;
use flexia_core::pipeline::LemmaLists;

use super::records::{CsvDialect, RecordLayout, RecordWriter, Records};
use super::table_file::{CellContent, TableFile};

/// The number of rows that are written between flushes.
const BATCH_ROWS: usize = 4096;
/// The parts of speech between which a capital letter often decides. They count as one when
/// spellings are merged.
const NOUNS: [&str; 3] = ["NOUN", "PROPN", "X"];

/// What a frequency list counts together, and which columns it has.
#[derive(Clone, Copy)]
pub struct CountOptions {
    /// Count lemmas together if they differ only in capitals or in marked letters such as ё.
    pub merges_spellings: bool,
    /// Add the number of input rows in which each lemma occurs.
    pub counts_rows: bool,
}

/// One row of the frequency list.
#[derive(Default)]
struct LemmaCount {
    count: u64,
    rows: u64,
    /// The number of the last input row that had the lemma.
    last_row: u64,
}

/// A lemma as it was written, with one UPOS.
struct SpellingCount {
    count: u64,
    /// The index of the row of the frequency list that includes it.
    total: usize,
}

pub(super) struct CountWriter<'a> {
    file: Box<dyn TableFile + 'a>,
    dialect: CsvDialect,
    options: CountOptions,
    model: &'a Model,
    /// Each key is a lemma and a UPOS, separated by a tab.
    spellings: HashMap<Box<str>, SpellingCount>,
    /// The index in `totals` of each merged lemma and class of words.
    merged: HashMap<String, usize>,
    totals: Vec<LemmaCount>,
    rows: u64,
}

impl<'a> CountWriter<'a> {
    pub fn new(
        file: Box<dyn TableFile + 'a>,
        separator: u8,
        options: CountOptions,
        model: &'a Model,
    ) -> Self {
        let dialect = CsvDialect {
            separator,
            line_end: "\n",
            has_byte_order_mark: separator != b'\t',
        };
        Self {
            file,
            dialect,
            options,
            model,
            spellings: HashMap::new(),
            merged: HashMap::new(),
            totals: Vec::new(),
            rows: 0,
        }
    }

    /// The index in `totals` for a spelling that has not occurred before.
    fn total_for(&mut self, lemma: &str, upos: &str) -> usize {
        let mut total = self.totals.len();
        if self.options.merges_spellings {
            let lexicon = self.model.lexicon();
            let bare = lexicon.corpus.summary.bare(lemma, lexicon.orthography());
            let class = if NOUNS.contains(&upos) {
                NOUNS[0]
            } else {
                upos
            };
            total = *self
                .merged
                .entry(format!("{bare}\t{class}"))
                .or_insert(total);
        }
        if total == self.totals.len() {
            self.totals.push(LemmaCount::default());
        }
        total
    }

    /// `key` is scratch memory.
    fn count(&mut self, lemma: &str, upos: &str, key: &mut String) {
        key.clear();
        key.extend([lemma, "\t", upos]);
        let total = match self.spellings.get_mut(key.as_str()) {
            Some(spelling) => {
                spelling.count += 1;
                spelling.total
            }
            None => {
                let total = self.total_for(lemma, upos);
                self.spellings
                    .insert(key.as_str().into(), SpellingCount { count: 1, total });
                total
            }
        };
        let total = &mut self.totals[total];
        total.count += 1;
        total.rows += u64::from(std::mem::replace(&mut total.last_row, self.rows) != self.rows);
    }
}

impl RecordWriter for CountWriter<'_> {
    fn start(&mut self, layout: &RecordLayout) -> Result<()> {
        let is_marked = layout.dialect.is_some_and(|own| own.has_byte_order_mark);
        self.dialect.has_byte_order_mark |= is_marked || layout.sheet.is_some();
        Ok(())
    }

    fn write(&mut self, records: &Records, lemmas: &LemmaLists) -> Result<()> {
        let (mut key, mut lists) = (String::new(), lemmas.iter());
        for record in records.iter() {
            self.rows += 1;
            let own = lists.by_ref().take(records.text_count(record));
            for (lemma, upos) in own.flat_map(|list| list.words()) {
                self.count(lemma, upos, &mut key);
            }
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        // Each total is shown with its commonest spelling. In a tie, lower case wins.
        let mut spellings = Vec::from_iter(&self.spellings);
        spellings.sort_unstable_by_key(|&(key, own)| (own.total, Reverse((own.count, key))));
        spellings.dedup_by_key(|(_, own)| own.total);
        spellings.sort_unstable_by_key(|&(key, own)| (Reverse(self.totals[own.total].count), key));
        self.file.start_input(Some(self.dialect));
        let added = self.options.counts_rows.then_some("rows");
        for name in ["lemma", "upos", "count"].into_iter().chain(added) {
            self.file.put(CellContent::Added(name))?;
        }
        self.file.end_row("");
        for rows in spellings.chunks(BATCH_ROWS) {
            for &(key, own) in rows {
                let (lemma, upos) = key.rsplit_once('\t').unwrap_or_default();
                let total = &self.totals[own.total];
                self.file.put(CellContent::Added(lemma))?;
                self.file.put(CellContent::Added(upos))?;
                self.file.put(CellContent::Count(total.count))?;
                if self.options.counts_rows {
                    self.file.put(CellContent::Count(total.rows))?;
                }
                self.file.end_row("");
            }
            self.file.flush()?;
        }
        self.file.close()
    }
}
