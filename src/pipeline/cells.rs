//! Copying rows cell by cell, where whole stretches will not do: for CoNLL-U Plus, and to add a placeholder tree.

use super::render::{Columns, Rendered, Renderer, Sentence};
use crate::base::tag::EMPTY;
use crate::io::layout::{Column, Layout, NAMES, header};
use crate::io::rows::{DEPREL, FEATS, HEAD, ID, Kind, LEMMA, MISC, UPOS, XPOS};
use crate::tagger::Readings;

impl Renderer<'_> {
    /// Copies a sentence with its predicted columns replaced. Those that it lacks are added on the right.
    pub fn conllu_cells(
        &mut self,
        sentence: &Sentence,
        tagged: Option<Readings>,
        out: &mut Rendered,
    ) {
        let Sentence {
            text, rows, layout, ..
        } = *sentence;
        let (added, mut index) = (self.added_columns(layout), 0);
        let root = self
            .settings
            .placeholder_tree
            .then(|| placeholder_root(sentence))
            .flatten();
        let root_id = root.map(|root| (root + 1).to_string()).unwrap_or_default();
        for row in rows {
            if row.kind == Kind::Comment {
                self.conllu_line(row.cell(text, ID).as_bytes(), layout, out);
                continue;
            }
            let mut cells: [&str; 10] = std::array::from_fn(|column| row.cell(text, column));
            let (reading, misc);
            if row.kind == Kind::Word {
                if self.adds_to_misc() {
                    let mut column = Rendered::default();
                    self.misc(cells[MISC], tagged, index, &mut column);
                    misc = String::from_utf8_lossy(&column.bytes).into_owned();
                    cells[MISC] = &misc;
                }
                if root.is_some() && cells[HEAD] == EMPTY {
                    let (head, relation) = if root == Some(index) {
                        ("0", "root")
                    } else {
                        (&*root_id, "dep")
                    };
                    cells[HEAD] = head;
                    cells[DEPREL] = if cells[DEPREL] == EMPTY {
                        relation
                    } else {
                        cells[DEPREL]
                    };
                }
                let keeps_xpos = self.settings.keep && cells[XPOS] != EMPTY;
                reading = tagged.and_then(|tagged| tagged.get(index));
                let Columns {
                    lemma,
                    upos,
                    xpos,
                    feats,
                } = self.columns_at(reading.as_ref(), (sentence, tagged, index));
                (cells[LEMMA], cells[UPOS], cells[FEATS]) = (lemma, upos, feats);
                cells[XPOS] = xpos.filter(|_| !keeps_xpos).unwrap_or(cells[XPOS]);
                index += 1;
            }
            let mut own = row.plus_cells(text);
            for (at, column) in layout.columns().iter().enumerate() {
                let old = own.next().unwrap_or(EMPTY);
                out.put([
                    if at > 0 { "\t" } else { "" },
                    if let Column::Standard(c) = column {
                        cells[*c]
                    } else {
                        old
                    },
                ]);
            }
            added
                .iter()
                .for_each(|&column| out.put(["\t", cells[column]]));
            out.put(["\n"]);
        }
        out.put(["\n"]);
    }

    /// Copies a line. If it names the columns, it gets the names of the added ones too.
    pub fn conllu_line(&self, line: &[u8], layout: &Layout, out: &mut Rendered) {
        let is_header = str::from_utf8(line).is_ok_and(|line| header(line).is_some());
        let added = if is_header {
            self.added_columns(layout)
        } else {
            Vec::new()
        };
        out.bytes.extend_from_slice(if added.is_empty() {
            line
        } else {
            line.trim_ascii_end()
        });
        added
            .into_iter()
            .for_each(|column| out.put([" ", NAMES[column]]));
        out.put(["\n"]);
    }

    /// The columns that are to be written and that the input lacks.
    fn added_columns(&self, layout: &Layout) -> Vec<usize> {
        let is_written = |column| match column {
            LEMMA | UPOS | FEATS => true,
            XPOS => self.settings.positional.is_some() || self.has_only_xpos(),
            HEAD | DEPREL => self.settings.placeholder_tree,
            MISC => self.adds_to_misc(),
            _ => false,
        };
        (0..NAMES.len())
            .filter(|&column| !layout.has(column) && is_written(column))
            .collect()
    }
}

/// The index of the word on which those without a head will depend: the root, or else the first of them.
fn placeholder_root(sentence: &Sentence) -> Option<usize> {
    let words = || sentence.rows.iter().filter(|row| row.kind == Kind::Word);
    ["0", EMPTY]
        .into_iter()
        .find_map(|head| words().position(|row| row.cell(sentence.text, HEAD) == head))
}
