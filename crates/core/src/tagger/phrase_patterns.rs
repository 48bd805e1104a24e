//! The phrase rules that are given as regular expressions, stored as a trie. Looking for a phrase
//! then takes time for the expressions that match, and not for every rule in the file.

use rustc_hash::FxHashMap;

use crate::base::tag::Pattern;

const ROOT: usize = 0;

#[derive(Debug, Default)]
pub(super) struct PhrasePatterns {
    /// Maps a node and the number of an expression to the next node.
    edges: FxHashMap<(usize, u32), usize>,
    /// Maps the node at which a phrase ends to the phrase's index in `tags`.
    ends: FxHashMap<usize, usize>,
    /// The tag patterns of each phrase, in the file's order.
    tags: Vec<Vec<Pattern>>,
}

impl PhrasePatterns {
    /// Adds a phrase, with an expression and a tag pattern for each of its words.
    pub fn insert(&mut self, expressions: &[u32], tags: Vec<Pattern>) {
        let end = expressions.iter().fold(ROOT, |node, &expression| {
            let new_node = self.edges.len() + 1;
            *self.edges.entry((node, expression)).or_insert(new_node)
        });
        self.ends.entry(end).or_insert(self.tags.len());
        self.tags.push(tags);
    }

    /// The tag patterns of the longest phrase that starts at the first word, or none. Of equally
    /// long phrases, the first in the file wins. `matches` has the matching expressions of each
    /// word.
    pub fn longest(&self, matches: &[&[u32]]) -> &[Pattern] {
        let (mut nodes, mut longest) = (vec![ROOT], None);
        for expressions in matches {
            let edges = nodes
                .iter()
                .flat_map(|&node| expressions.iter().map(move |&own| (node, own)));
            nodes = Vec::from_iter(edges.filter_map(|edge| self.edges.get(&edge).copied()));
            if nodes.is_empty() {
                break;
            }
            let ended = nodes.iter().filter_map(|node| self.ends.get(node));
            longest = ended.min().or(longest);
        }
        longest.map_or(&[], |&phrase| &self.tags[phrase])
    }
}
