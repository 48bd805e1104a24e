//! Splitting and joining words, and correcting their forms. Each method takes the index of a word
//! in the sentence, and returns a message for the annotator if the change is not possible.

use flexia_core::io::column::{FEATS, FORM, LEMMA, MISC, UPOS, XPOS};

use super::misc::ItemScope::{TokenEnd, TokenSpan, TokenStart, Word};
use super::misc::{NO_SPACE, items, items_of, join_items};
use super::sentence::{DEPREL, EditableRow, EditableSentence, ROOT, SyntaxNode};
use crate::editor::columns::WordColumns;

const SPACE_IN_MULTIWORD: &str = "A multiword token cannot contain a space.";

impl EditableSentence {
    /// Gives a new word the reading and the review marks of `new`.
    pub fn annotate(&mut self, index: usize, new: &WordColumns) {
        let at = self.word_at(index).0;
        let (node, reading) = (&mut self.nodes[at], &new.reading);
        let cells = &mut node.row.cells;
        cells[MISC] = new.marks_added_to(&cells[MISC]);
        [cells[LEMMA], cells[UPOS], cells[XPOS], cells[FEATS]] =
            [&reading.lemma, &reading.upos, &reading.xpos, &reading.feats].map(String::clone);
        node.match_relation_to_upos();
    }

    /// Changes a word's form and the text. A multiword token follows only if it is spelled as its
    /// words are.
    pub fn correct_form(&mut self, index: usize, form: &str) -> Result<(), String> {
        let (at, token) = self.word_at(index);
        let spelling = |sentence: &Self| -> String {
            let words = sentence.words_of_token(token);
            words.map(|word| &*word.row.cells[FORM]).collect()
        };
        let old = spelling(self);
        self.nodes[at].row.cells[FORM] = form.into();
        let new = spelling(self);
        match &mut self.tokens[token].multiword {
            Some(row) if row.cells[FORM] != old => return Ok(()),
            Some(_) if form.contains(char::is_whitespace) => return Err(SPACE_IN_MULTIWORD.into()),
            Some(row) => row.cells[FORM] = new,
            None => {}
        }
        self.is_text_stale = true;
        Ok(())
    }

    /// Splits a word into tokens, or into the words of a multiword token. The text does not change.
    /// The first part that is not punctuation inherits the word's place in the syntax.
    pub fn split_word(
        &mut self,
        index: usize,
        parts: &[&str],
        as_multiword: bool,
    ) -> Result<(), String> {
        let (at, token) = self.word_at(index);
        let old = self.nodes[at].clone();
        let (form, misc) = (&old.row.cells[FORM], &old.row.cells[MISC]);
        if as_multiword && self.tokens[token].multiword.is_none() {
            if form.contains(char::is_whitespace) {
                return Err(SPACE_IN_MULTIWORD.into());
            }
            let own = [TokenStart, TokenEnd, TokenSpan].map(|scope| items_of(misc, scope));
            let row = EditableRow::new(form, join_items(own.into_iter().flatten()));
            self.tokens[token].multiword = Some(row);
        }
        let is_multiword = self.tokens[token].multiword.is_some();
        let gaps = match is_multiword {
            true => Vec::new(),
            false => gaps_between(form, parts).ok_or_else(|| {
                format!(
                    "The parts must spell “{form}”, unless they are the words of a multiword token."
                )
            })?,
        };
        let has_letters = |part: &&str| part.contains(char::is_alphanumeric);
        let heir = parts.iter().position(has_letters).unwrap_or(0);
        let head = match old.head {
            Some(head) if old.is_leaf() && head != ROOT => head,
            _ => old.identity,
        };
        let first_identity = self.nodes.iter().fold(ROOT, |a, node| a.max(node.identity)) + 1;
        let mut nodes = Vec::new();
        for (number, part) in parts.iter().enumerate() {
            let gap = gaps.get(number).filter(|_| number + 1 < parts.len());
            let mut own = Vec::new();
            own.extend(items_of(misc, TokenStart).filter(|_| !is_multiword && number == 0));
            own.extend(items_of(misc, Word).filter(|_| number == heir));
            own.extend(items_of(misc, TokenEnd).filter(|_| !is_multiword && gap.is_none()));
            own.extend(gap.filter(|gap| gap.is_empty()).map(|_| NO_SPACE));
            let mut node = old.clone();
            if number != heir {
                node = SyntaxNode {
                    identity: first_identity + number,
                    row: EditableRow::new(part, String::new()),
                    token: None,
                    head: old.head.map(|_| head),
                    enhanced: Vec::from_iter(old.enhanced.first().map(|_| (head, "dep".into()))),
                };
                if node.head.is_some() {
                    node.row.cells[DEPREL] = "dep".into();
                }
            }
            node.token = Some(gap.map_or(token, |gap| self.add_token(None, gap)));
            (node.row.cells[FORM], node.row.cells[MISC]) = ((*part).into(), join_items(own));
            nodes.push(node);
        }
        self.nodes.splice(at..=at, nodes);
        Ok(())
    }

    /// Joins a word with the next one, which must exist. A space between them stays in the form.
    /// The result takes the place of the one that is higher in the tree.
    pub fn join_words(&mut self, index: usize) -> Result<(), String> {
        let [(at, token), (next_at, next_token)] = [index, index + 1].map(|own| self.word_at(own));
        let gap = &self.tokens[token].gap;
        let space = if token == next_token || gap.is_empty() {
            ""
        } else {
            " "
        };
        self.is_text_stale |= !space.is_empty() && gap != space;
        let [left, right] = [index, index + 1].map(|own| self.surface_row(own).clone());
        let mut surface = left.clone();
        if token != next_token {
            let multiword = |token: usize| self.tokens[token].multiword.is_some();
            if !space.is_empty() && (multiword(token) || multiword(next_token)) {
                return Err(SPACE_IN_MULTIWORD.into());
            }
            let start = items_of(&left.cells[MISC], TokenStart);
            let misc = join_items(start.chain(items_of(&right.cells[MISC], TokenEnd)));
            surface = EditableRow::new(
                &[&left.cells[FORM], space, &right.cells[FORM]].concat(),
                misc,
            );
            // The right token is kept, since its gap is the one that remains.
            for node in self
                .nodes
                .iter_mut()
                .filter(|node| node.token == Some(token))
            {
                node.token = Some(next_token);
            }
        }
        let (depth, has_enhanced_graph) = (self.depths(), self.has_enhanced_graph());
        let (second, first) = (self.nodes.remove(next_at), self.nodes[at].clone());
        let form = [&first.row.cells[FORM], space, &second.row.cells[FORM]].concat();
        let rank = |node: &SyntaxNode| (depth(node.identity), node.is_punctuation());
        let (mut kept, lost) = match rank(&second) < rank(&first) {
            true => (second, first),
            false => (first, second),
        };
        let own = [&kept, &lost].map(|node| items_of(&node.row.cells[MISC], Word));
        let own = join_items(own.into_iter().flatten());
        let is_multiword = self.words_of_token(next_token).count() > 1;
        [kept.row.cells[FORM], kept.row.cells[MISC]] = match is_multiword {
            true => [form, own],
            false => {
                let misc = join_items(items(&own).chain(items(&surface.cells[MISC])));
                [surface.cells[FORM].clone(), misc]
            }
        };
        self.tokens[next_token].multiword = is_multiword.then_some(surface);
        let heir = kept.identity;
        self.nodes[at] = kept;
        for node in &mut self.nodes {
            let heads = node.enhanced.iter_mut().map(|edge| &mut edge.0);
            for head in heads
                .chain(&mut node.head)
                .filter(|head| **head == lost.identity)
            {
                *head = heir;
            }
            node.enhanced.retain(|edge| edge.0 != node.identity);
        }
        if has_enhanced_graph {
            self.connect_enhanced_graph();
        }
        Ok(())
    }
}

/// The white space after each part in a form, or `None` if the parts do not spell the form.
fn gaps_between<'a>(mut form: &'a str, parts: &[&str]) -> Option<Vec<&'a str>> {
    let mut gaps = Vec::new();
    for part in parts {
        let after = form.strip_prefix(part)?;
        form = after.trim_start();
        gaps.push(&after[..after.len() - form.len()]);
    }
    form.is_empty().then_some(gaps)
}
