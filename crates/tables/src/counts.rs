//! The frequency list of `--counts`.

use std::cmp::Reverse;
use std::collections::HashMap;

use flexia_core::base::Result;
use flexia_core::pipeline::LemmaLists;

use super::records::{CsvDialect, RecordLayout, RecordWriter, Records};
use super::table_file::{CellContent, TableFile};

/// The number of rows that are written between flushes.
const BATCH_ROWS: usize = 4096;

pub(super) struct CountWriter<'a> {
    file: Box<dyn TableFile + 'a>,
    dialect: CsvDialect,
    /// Each key is a lemma and a UPOS, separated by a tab.
    counts: HashMap<Box<str>, u64>,
}

impl<'a> CountWriter<'a> {
    pub fn new(file: Box<dyn TableFile + 'a>, separator: u8) -> Self {
        let dialect = CsvDialect {
            separator,
            line_end: "\n",
            has_byte_order_mark: separator != b'\t',
        };
        Self {
            file,
            dialect,
            counts: HashMap::new(),
        }
    }
}

impl RecordWriter for CountWriter<'_> {
    fn start(&mut self, layout: &RecordLayout) -> Result<()> {
        let is_marked = layout.dialect.is_some_and(|own| own.has_byte_order_mark);
        self.dialect.has_byte_order_mark |= is_marked || layout.sheet.is_some();
        Ok(())
    }

    fn write(&mut self, _: &Records, lemmas: &LemmaLists) -> Result<()> {
        let mut key = String::new();
        for (lemma, upos) in lemmas.iter().flat_map(|list| list.words()) {
            key.clear();
            key.extend([lemma, "\t", upos]);
            match self.counts.get_mut(key.as_str()) {
                Some(count) => *count += 1,
                None => drop(self.counts.insert(key.as_str().into(), 1)),
            }
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        let mut counts = Vec::from_iter(&self.counts);
        counts.sort_unstable_by_key(|&(key, count)| (Reverse(count), key));
        self.file.start_input(Some(self.dialect));
        for name in ["lemma", "upos", "count"] {
            self.file.put(CellContent::Added(name))?;
        }
        self.file.end_row("");
        for rows in counts.chunks(BATCH_ROWS) {
            for &(key, &count) in rows {
                let (lemma, upos) = key.rsplit_once('\t').unwrap_or_default();
                self.file.put(CellContent::Added(lemma))?;
                self.file.put(CellContent::Added(upos))?;
                self.file.put(CellContent::Count(count))?;
                self.file.end_row("");
            }
            self.file.flush()?;
        }
        self.file.close()
    }
}
