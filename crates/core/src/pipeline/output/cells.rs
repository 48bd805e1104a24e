//! Writing CoNLL-U cell by cell. This slower path is used for CoNLL-U Plus, for placeholder trees
//! and for sentences with a `fixed` relation.

use rustc_hash::FxHashSet;

use super::render::{PUNCT, Predicted, Renderer};
use super::rendered::Rendered;
use crate::base::tag::{EMPTY, with_ext_pos_of};
use crate::io::column::{DEPREL, FEATS, HEAD, ID, LEMMA, MISC, NAMES, UPOS, XPOS};
use crate::io::{ColumnLayout, LayoutColumn, RowKind, header};
use crate::pipeline::input::sentence::InputSentence;
use crate::tagger::{Given, Readings};

impl Renderer<'_> {
    /// Copies a sentence with its predicted columns replaced. Predicted columns that the input
    /// lacks are added on the right.
    pub fn conllu_cells(
        &mut self,
        sentence: &InputSentence,
        tagged: Option<Readings>,
        fixed_heads: &FxHashSet<usize>,
        out: &mut Rendered,
    ) {
        let InputSentence {
            text, rows, layout, ..
        } = *sentence;
        let (added, mut index) = (self.added_columns(layout), 0);
        let root = if self.settings.placeholder_tree {
            placeholder_root(sentence)
        } else {
            None
        };
        let root_id = root.map(|root| (root + 1).to_string()).unwrap_or_default();
        for row in rows {
            if row.kind == RowKind::Comment {
                self.conllu_line(row.cell(text, ID).as_bytes(), layout, out);
                continue;
            }
            let mut cells: [&str; 10] = std::array::from_fn(|column| row.cell(text, column));
            let (reading, misc, with_ext_pos);
            if row.kind == RowKind::Word {
                if self.adds_to_misc() {
                    let mut column = Rendered::default();
                    self.misc(cells[MISC], tagged, index, &mut column);
                    misc = String::from_utf8_lossy(&column.bytes).into_owned();
                    cells[MISC] = &misc;
                }
                let keeps_xpos =
                    self.settings.keep && cells[XPOS] != EMPTY && !Given::is_guess(cells[MISC]);
                reading = tagged.and_then(|tagged| tagged.get(index));
                let Predicted {
                    lemma,
                    upos,
                    xpos,
                    feats,
                } = self.columns_at(reading.as_ref(), (sentence, tagged, index));
                // `ExtPos` belongs to the `fixed` relation, which is kept.
                with_ext_pos = fixed_heads
                    .contains(&index)
                    .then(|| with_ext_pos_of(cells[FEATS], feats))
                    .flatten();
                let feats = with_ext_pos.as_deref().unwrap_or(feats);
                (cells[LEMMA], cells[UPOS], cells[FEATS]) = (lemma, upos, feats);
                if root.is_some() && cells[HEAD] == EMPTY {
                    let (head, relation) = match upos {
                        _ if root == Some(index) => ("0", "root"),
                        PUNCT => (&*root_id, "punct"),
                        _ => (&*root_id, "dep"),
                    };
                    cells[HEAD] = head;
                    if cells[DEPREL] == EMPTY {
                        cells[DEPREL] = relation;
                    }
                }
                cells[XPOS] = xpos.filter(|_| !keeps_xpos).unwrap_or(cells[XPOS]);
                index += 1;
            }
            let mut own = row.plus_cells(text);
            for (at, column) in layout.columns().iter().enumerate() {
                let old = own.next().unwrap_or(EMPTY);
                let cell = match column {
                    LayoutColumn::Standard(standard) => cells[*standard],
                    LayoutColumn::Other(_) => old,
                };
                out.put([if at > 0 { "\t" } else { "" }, cell]);
            }
            for &column in &added {
                out.put(["\t", cells[column]]);
            }
            out.put(["\n"]);
        }
        out.put(["\n"]);
    }

    /// Copies a line. If it is the `global.columns` comment, the names of the added columns are
    /// appended.
    pub fn conllu_line(&self, line: &[u8], layout: &ColumnLayout, out: &mut Rendered) {
        let is_header = str::from_utf8(line).is_ok_and(|line| header(line).is_some());
        let added = if is_header {
            self.added_columns(layout)
        } else {
            Vec::new()
        };
        let line = if added.is_empty() {
            line
        } else {
            line.trim_ascii_end()
        };
        out.bytes.extend_from_slice(line);
        for column in added {
            out.put([" ", NAMES[column]]);
        }
        out.put(["\n"]);
    }

    /// The columns that are to be written and that the input lacks.
    fn added_columns(&self, layout: &ColumnLayout) -> Vec<usize> {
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

/// The index of the word to which words without a head are attached: the existing root, or else the
/// first word without a head.
fn placeholder_root(sentence: &InputSentence) -> Option<usize> {
    let words = || sentence.rows.iter().filter(|row| row.kind == RowKind::Word);
    ["0", EMPTY]
        .into_iter()
        .find_map(|head| words().position(|row| row.cell(sentence.text, HEAD) == head))
}
