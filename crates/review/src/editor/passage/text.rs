//! Reading and writing a passage.

use flexia_core::base::tag::EMPTY;
use flexia_core::io::column::{FORM, HEAD, ID, MISC, NAMES};
use flexia_core::io::{ColumnLayout, Format, Row, RowKind, RowParser, comment_value};
use rustc_hash::FxHashMap;

use super::misc::NO_SPACE;
use super::sentence::{DEPS, EditableRow, EditableSentence, ROOT, SyntaxNode};

pub(in crate::editor) struct EditablePassage<'a> {
    pub sentences: Vec<EditableSentence>,
    layout: &'a ColumnLayout,
    line_end: &'static str,
    /// It may differ from the others at the end of a file.
    last_line_end: &'static str,
}

impl<'a> EditablePassage<'a> {
    /// `text` must end in a line break. Comments between sentences go with the next sentence.
    pub fn parse(text: &str, layout: &'a ColumnLayout) -> Result<Self, String> {
        let line_end = |is_crlf| if is_crlf { "\r\n" } else { "\n" };
        let mut parser = RowParser::new(text, Format::Conllu, layout, 1);
        let (mut sentences, mut rows, mut identities) = (Vec::new(), Vec::new(), ROOT);
        while let Some(parsed) = parser.append_next(&mut rows) {
            parsed.map_err(|fault| fault.cause)?;
            if rows.iter().any(|row| row.kind == RowKind::Word) {
                sentences.push(read_sentence(text, &rows, layout, identities)?);
                identities += std::mem::take(&mut rows).len();
            }
        }
        Ok(Self {
            sentences,
            layout,
            line_end: line_end(text.contains("\r\n")),
            last_line_end: line_end(text.ends_with("\r\n")),
        })
    }

    pub fn write(&self) -> String {
        let lines = |sentence| write_sentence(sentence, self.layout).join(self.line_end);
        let sentences: Vec<_> = self.sentences.iter().map(lines).collect();
        sentences.join(&self.line_end.repeat(2)) + self.last_line_end
    }
}

/// The nodes get the identities that follow `last_identity`.
fn read_sentence(
    text: &str,
    rows: &[Row],
    layout: &ColumnLayout,
    last_identity: usize,
) -> Result<EditableSentence, String> {
    let mut sentence = EditableSentence::default();
    let mut words_left_in_token = 0;
    for row in rows {
        let cells = EditableRow {
            cells: std::array::from_fn(|column| row.cell(text, column).into()),
            plus_cells: match layout.is_standard() {
                true => Vec::new(),
                false => row.plus_cells(text).map(String::from).collect(),
            },
        };
        let gap = if cells.has_item(NO_SPACE) { "" } else { " " };
        let token = match row.kind {
            RowKind::Comment => {
                sentence.comments.push(row.cell(text, ID).into());
                continue;
            }
            RowKind::Multiword(length) => {
                sentence.add_token(Some(cells), gap);
                words_left_in_token = length;
                continue;
            }
            RowKind::EmptyNode => None,
            RowKind::Word if words_left_in_token > 0 => {
                words_left_in_token -= 1;
                Some(sentence.tokens.len() - 1)
            }
            RowKind::Word => Some(sentence.add_token(None, gap)),
        };
        sentence.nodes.push(SyntaxNode {
            identity: last_identity + sentence.nodes.len() + 1,
            row: cells,
            token,
            head: None,
            enhanced: Vec::new(),
        });
    }
    read_heads(&mut sentence)?;
    read_gaps(&mut sentence);
    Ok(sentence)
}

fn read_heads(sentence: &mut EditableSentence) -> Result<(), String> {
    let identities = written_ids(sentence).into_iter();
    let identities: FxHashMap<_, _> = identities.map(|(identity, id)| (id, identity)).collect();
    for node in &mut sentence.nodes {
        let cells = &node.row.cells;
        let find = |id: &str| {
            let cause = || format!("the head {id} of “{}” does not exist", cells[FORM]);
            identities.get(id).copied().ok_or_else(cause)
        };
        if cells[HEAD] != EMPTY {
            node.head = Some(find(&cells[HEAD])?);
        }
        for edge in cells[DEPS].split('|').filter(|&edge| edge != EMPTY) {
            let cause = || format!("“{edge}” in DEPS is not a head and a relation");
            let (head, relation) = edge.split_once(':').ok_or_else(cause)?;
            node.enhanced.push((find(head)?, relation.into()));
        }
    }
    Ok(())
}

/// Takes the exact white space from `# text`, if that consists of the tokens.
fn read_gaps(sentence: &mut EditableSentence) {
    let (mut rest, mut gaps) = (sentence.comment("text").unwrap_or_default(), Vec::new());
    for (token, row) in sentence.surface() {
        let Some(after) = rest.strip_prefix(&row.cells[FORM]) else {
            return;
        };
        rest = after.trim_start();
        gaps.push((token, after[..after.len() - rest.len()].to_owned()));
    }
    // The text does not show what follows its last token.
    gaps.pop();
    for (token, gap) in gaps {
        sentence.tokens[token].gap = gap;
    }
}

/// The identity and the ID of the root and of each node, in order.
fn written_ids(sentence: &EditableSentence) -> Vec<(usize, String)> {
    let (mut ids, mut words, mut empty_nodes) = (vec![(ROOT, "0".to_owned())], 0, 0);
    for node in &sentence.nodes {
        let id = if node.token.is_some() {
            (words, empty_nodes) = (words + 1, 0);
            words.to_string()
        } else {
            empty_nodes += 1;
            format!("{words}.{empty_nodes}")
        };
        ids.push((node.identity, id));
    }
    ids
}

fn write_sentence(sentence: &EditableSentence, layout: &ColumnLayout) -> Vec<String> {
    let comment = |comment: &String| match comment_value(comment, "text") {
        Some(_) if sentence.is_text_stale => format!("# text = {}", sentence.text()),
        _ => comment.clone(),
    };
    let mut lines: Vec<_> = sentence.comments.iter().map(comment).collect();
    let ids = written_ids(sentence);
    let positions: FxHashMap<_, _> = (ids.iter().map(|own| own.0)).zip(0..).collect();
    let id = |identity: usize| &ids[positions[&identity]].1;
    let mut last_token = None;
    for node in &sentence.nodes {
        if let Some(token) = node.token
            && last_token.replace(token) != Some(token)
            && let Some(multiword) = &sentence.tokens[token].multiword
        {
            let (mut row, last) = (multiword.clone(), sentence.words_of_token(token).last());
            let last = last.unwrap_or(node).identity;
            row.cells[ID] = format!("{}-{}", id(node.identity), id(last));
            lines.push(write_row(&row, layout));
        }
        let mut edges: Vec<_> = node.enhanced.iter().collect();
        edges.sort_by_key(|(head, relation)| (positions[head], relation));
        edges.dedup();
        let edge = |(head, relation): &(usize, String)| format!("{}:{relation}", id(*head));
        let mut row = node.row.clone();
        row.cells[ID].clone_from(id(node.identity));
        row.cells[HEAD] = node.head.map_or(EMPTY, |head| id(head)).into();
        row.cells[DEPS] = match edges.is_empty() {
            true => EMPTY.into(),
            false => Vec::from_iter(edges.into_iter().map(edge)).join("|"),
        };
        lines.push(write_row(&row, layout));
    }
    lines
}

fn write_row(row: &EditableRow, layout: &ColumnLayout) -> String {
    let columns = layout.columns().iter().enumerate();
    let cells = columns.map(|(at, column)| {
        match (ID..=MISC).find(|&standard| NAMES[standard] == column.name()) {
            Some(standard) => &row.cells[standard],
            None => row.plus_cells.get(at).map_or(EMPTY, String::as_str),
        }
    });
    Vec::from_iter(cells).join("\t")
}
