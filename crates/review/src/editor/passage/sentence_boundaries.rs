//! Splitting and joining sentences.

use flexia_core::io::column::MISC;
use flexia_core::io::comment_value;

use super::misc::{NEW_PARAGRAPH, items, join_items};
use super::sentence::EditableSentence;

impl EditableSentence {
    /// Moves the words from `index` on into a new sentence. It gets this sentence's ID with the
    /// first suffix for which `is_taken` is false. All other comments stay here.
    pub fn split_off(
        &mut self,
        index: usize,
        is_taken: impl Fn(&str) -> bool,
    ) -> Result<Self, String> {
        let (at, token) = self.word_at(index);
        if index == 0 {
            return Err("A sentence already starts at this word.".into());
        } else if self.word_at(index - 1).1 == token {
            return Err("A sentence cannot start inside a multiword token.".into());
        }
        let (depth, has_enhanced_graph) = (self.depths(), self.has_enhanced_graph());
        let mut new = Self {
            nodes: self.nodes.split_off(at),
            tokens: self.tokens.clone(),
            ..Self::default()
        };
        let first = new.surface_row(0);
        if first.has_item(NEW_PARAGRAPH) {
            let others = items(&first.cells[MISC]).filter(|&item| item != NEW_PARAGRAPH);
            first.cells[MISC] = join_items(others);
            new.comments.push("# newpar".into());
        }
        if let Some(id) = self.comment("sent_id") {
            let free = (2..).map(|n| format!("{id}-{n}")).find(|id| !is_taken(id));
            new.comments
                .extend(free.map(|id| format!("# sent_id = {id}")));
        }
        if self.comment("text").is_some() {
            new.comments.push("# text =".into());
        }
        for half in [&mut *self, &mut new] {
            half.is_text_stale = true;
            half.replace_lost_heads(&depth);
            if has_enhanced_graph {
                half.connect_enhanced_graph();
            }
        }
        Ok(new)
    }

    /// Appends the next sentence of the same passage.
    pub fn append(&mut self, mut next: Self) -> Result<(), String> {
        if next.comments.iter().any(|own| starts(own, "newdoc")) {
            return Err("The next sentence starts another document.".into());
        }
        for comment in std::mem::take(&mut next.comments) {
            if starts(&comment, "newpar") {
                let misc = &mut next.surface_row(0).cells[MISC];
                *misc = join_items([NEW_PARAGRAPH].into_iter().chain(items(misc)));
            } else {
                self.merge_comment(comment);
            }
        }
        let is_placeholder = self.is_placeholder_tree() && next.is_placeholder_tree();
        let has_enhanced_graph = self.has_enhanced_graph() || next.has_enhanced_graph();
        let roots = [&*self, &next].map(|half| half.root().cloned());
        for node in &mut next.nodes {
            node.token = node.token.map(|token| token + self.tokens.len());
        }
        self.nodes.append(&mut next.nodes);
        self.tokens.append(&mut next.tokens);
        self.is_text_stale = true;
        if let [Some(mut root), Some(mut lower)] = roots {
            if root.is_punctuation() && !lower.is_punctuation() && !is_placeholder {
                (root, lower) = (lower, root);
            }
            let is_flat = is_placeholder || lower.is_punctuation();
            for node in &mut self.nodes {
                if node.identity == lower.identity && !is_flat {
                    node.attach(root.identity, "parataxis");
                } else if node.identity == lower.identity
                    || is_flat && node.head == Some(lower.identity)
                {
                    node.attach(root.identity, node.unspecified_relation());
                }
            }
        }
        if has_enhanced_graph {
            self.connect_enhanced_graph();
        }
        Ok(())
    }

    /// Takes over a comment of an appended sentence. Translations are concatenated, and this
    /// sentence's own IDs and text are the ones that stay.
    fn merge_comment(&mut self, comment: String) {
        let key = comment[1..].split('=').next().unwrap_or_default().trim();
        let mut own = self.comments.iter_mut();
        let own = own.find(|own| comment_value(own, key).is_some());
        match (own, comment_value(&comment, key)) {
            (Some(_), _) if matches!(key, "sent_id" | "parallel_id" | "text") => {}
            (Some(own), Some(value)) if key.starts_with("text") || key == "translit" => {
                *own = format!("{own} {value}");
            }
            _ => {
                if !self.comments.contains(&comment) {
                    self.comments.push(comment);
                }
            }
        }
    }
}

/// Whether a comment is `# KEY`, with or without an ID.
fn starts(comment: &str, key: &str) -> bool {
    comment[1..].split_whitespace().next() == Some(key)
}
