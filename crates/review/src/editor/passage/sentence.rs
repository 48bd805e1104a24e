//! An editable sentence: its comments, its surface tokens, and its words and empty nodes.

use flexia_core::base::tag::EMPTY;
use flexia_core::io::column::{FORM, MISC};
use flexia_core::io::comment_value;

use super::misc::items;

pub(super) const DEPREL: usize = 7;
pub(super) const DEPS: usize = 8;
/// The identity of the technical root.
pub(super) const ROOT: usize = 0;

#[derive(Clone)]
pub(super) struct EditableRow {
    /// In CoNLL-U's order. ID, HEAD and DEPS are replaced when the row is written.
    pub cells: [String; 10],
    /// For CoNLL-U Plus, the cells in the file's order. Only the project's own are used.
    pub plus_cells: Vec<String>,
}

impl EditableRow {
    pub fn new(form: &str, misc: String) -> Self {
        let mut cells = std::array::from_fn(|_| EMPTY.to_owned());
        (cells[FORM], cells[MISC]) = (form.into(), misc);
        Self {
            cells,
            plus_cells: Vec::new(),
        }
    }

    pub fn has_item(&self, item: &str) -> bool {
        items(&self.cells[MISC]).any(|own| own == item)
    }
}

/// A word or an empty node.
#[derive(Clone)]
pub(super) struct SyntaxNode {
    /// Unique in the passage. `head` and `enhanced` refer to it.
    pub identity: usize,
    pub row: EditableRow,
    /// The index of its token, or `None` for an empty node.
    pub token: Option<usize>,
    pub head: Option<usize>,
    /// The heads and relations of DEPS.
    pub enhanced: Vec<(usize, String)>,
}

#[derive(Clone)]
pub(super) struct EditableToken {
    /// The row of a multiword token. Any other token is written as its word.
    pub multiword: Option<EditableRow>,
    /// The white space that follows it in the text.
    pub gap: String,
}

#[derive(Clone, Default)]
pub(in crate::editor) struct EditableSentence {
    pub(super) comments: Vec<String>,
    pub(super) nodes: Vec<SyntaxNode>,
    /// In no particular order, and some may no longer have a word.
    pub(super) tokens: Vec<EditableToken>,
    /// Whether `# text` has to be written anew.
    pub(super) is_text_stale: bool,
}

impl EditableSentence {
    pub(super) fn words(&self) -> impl Iterator<Item = &SyntaxNode> {
        self.nodes.iter().filter(|node| node.token.is_some())
    }

    pub fn forms(&self) -> Vec<&str> {
        self.words().map(|word| &*word.row.cells[FORM]).collect()
    }

    /// The position among the nodes of the word with an index, and its token. The word must exist.
    pub(super) fn word_at(&self, index: usize) -> (usize, usize) {
        let nodes = self.nodes.iter().enumerate();
        let mut words = nodes.filter_map(|(at, node)| Some((at, node.token?)));
        words.nth(index).expect("the caller has checked the index")
    }

    pub(super) fn words_of_token(&self, token: usize) -> impl Iterator<Item = &SyntaxNode> {
        self.words().filter(move |word| word.token == Some(token))
    }

    /// The tokens in order, each with the row that has its form.
    pub(super) fn surface(&self) -> Vec<(usize, &EditableRow)> {
        let mut surface = Vec::<(usize, &EditableRow)>::new();
        for word in self.words() {
            if let Some(token) = word.token
                && surface.last().is_none_or(|last| last.0 != token)
            {
                let multiword = self.tokens[token].multiword.as_ref();
                surface.push((token, multiword.unwrap_or(&word.row)));
            }
        }
        surface
    }

    /// The row that has the form of a word's token.
    pub(super) fn surface_row(&mut self, index: usize) -> &mut EditableRow {
        let (at, token) = self.word_at(index);
        let multiword = self.tokens[token].multiword.as_mut();
        multiword.unwrap_or(&mut self.nodes[at].row)
    }

    pub(super) fn add_token(&mut self, multiword: Option<EditableRow>, gap: &str) -> usize {
        let gap = gap.into();
        self.tokens.push(EditableToken { multiword, gap });
        self.tokens.len() - 1
    }

    pub(super) fn comment(&self, key: &str) -> Option<&str> {
        (self.comments.iter()).find_map(|comment| comment_value(comment, key))
    }

    pub(super) fn text(&self) -> String {
        let surface = self.surface().into_iter();
        let parts = surface.flat_map(|(token, row)| [&*row.cells[FORM], &self.tokens[token].gap]);
        parts.collect::<String>().trim_end().into()
    }
}
