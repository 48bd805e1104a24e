//! Keeping a sentence's tree and its enhanced graph well formed while its words change.

use flexia_core::base::tag::EMPTY;
use flexia_core::io::column::UPOS;
use rustc_hash::{FxHashMap, FxHashSet};

use super::sentence::{DEPREL, EditableSentence, ROOT, SyntaxNode};

/// The relations of the words that UD does not allow to have arbitrary dependents.
const LEAF_RELATIONS: [&str; 10] = [
    "aux", "case", "cc", "clf", "cop", "det", "fixed", "goeswith", "mark", "punct",
];

impl SyntaxNode {
    pub(super) fn is_punctuation(&self) -> bool {
        self.row.cells[UPOS] == "PUNCT"
    }

    /// The relation without its subtype.
    pub(super) fn relation(&self) -> &str {
        let relation = &self.row.cells[DEPREL];
        relation.split(':').next().unwrap_or(relation)
    }

    pub(super) fn is_leaf(&self) -> bool {
        LEAF_RELATIONS.contains(&self.relation())
    }

    /// The relation that claims nothing about the syntax.
    pub(super) fn unspecified_relation(&self) -> &'static str {
        if self.is_punctuation() {
            "punct"
        } else {
            "dep"
        }
    }

    /// Changes the head and the relation, and with them the enhanced edge from the old head.
    pub(super) fn attach(&mut self, head: usize, relation: &str) {
        let old = self.head.replace(head);
        self.row.cells[DEPREL] = relation.into();
        for edge in self.enhanced.iter_mut().filter(|edge| Some(edge.0) == old) {
            *edge = (head, relation.into());
        }
    }

    /// UD requires the relation `punct` for punctuation, and forbids it for other words.
    pub(super) fn match_relation_to_upos(&mut self) {
        if let Some(head) = self.head.filter(|&head| head != ROOT)
            && self.is_punctuation() != (self.relation() == "punct")
        {
            self.attach(head, self.unspecified_relation());
        }
    }
}

impl EditableSentence {
    /// The root word.
    pub(super) fn root(&self) -> Option<&SyntaxNode> {
        self.words().find(|word| word.head == Some(ROOT))
    }

    pub(super) fn has_enhanced_graph(&self) -> bool {
        self.nodes.iter().any(|node| !node.enhanced.is_empty())
    }

    /// The number of heads above each node.
    pub(super) fn depths(&self) -> impl Fn(usize) -> usize + use<> {
        let edge = |node: &SyntaxNode| Some((node.identity, node.head?));
        let heads: FxHashMap<_, _> = self.nodes.iter().filter_map(edge).collect();
        move |identity| {
            let above = std::iter::successors(heads.get(&identity), |head| heads.get(head));
            // The limit ends a cycle in a malformed file.
            above.take(heads.len()).count()
        }
    }

    /// Whether the tree is like those of `--placeholder-tree`, and so has no information.
    pub(super) fn is_placeholder_tree(&self) -> bool {
        let root = self.root().map(|root| root.identity);
        root.is_some()
            && self.words().all(|word| {
                Some(word.identity) == root
                    || word.head == root && matches!(word.relation(), "dep" | "punct")
            })
    }

    /// Attaches the words that have no head, as `--placeholder-tree` does. Returns whether there
    /// were any.
    pub fn add_placeholder_tree(&mut self) -> bool {
        let Some(first) = self.words().find(|word| word.head.is_none()) else {
            return false;
        };
        let root = self.root().unwrap_or(first).identity;
        let words = self.nodes.iter_mut().filter(|node| node.token.is_some());
        for word in words.filter(|word| word.head.is_none()) {
            let (head, relation) = match word.identity == root {
                true => (ROOT, "root"),
                false => (root, word.unspecified_relation()),
            };
            word.head = Some(head);
            if word.row.cells[DEPREL] == EMPTY {
                word.row.cells[DEPREL] = relation.into();
            }
        }
        true
    }

    /// Replaces the heads that are no longer in the sentence. If the root is gone, the first
    /// word that has lost its head becomes the root, unless it is a function word and another
    /// is not.
    pub(super) fn replace_lost_heads(&mut self, depth: &impl Fn(usize) -> usize) {
        let own = self.nodes.iter().map(|node| node.identity);
        let own: FxHashSet<_> = own.chain([ROOT]).collect();
        let is_lost = |node: &SyntaxNode| node.head.is_some_and(|head| !own.contains(&head));
        let lost = self.words().filter(|word| is_lost(word));
        let highest = lost.min_by_key(|word| {
            let depth = depth(word.identity);
            (word.is_punctuation(), word.is_leaf(), depth)
        });
        if let Some(root) = self.root().or(highest).map(|root| root.identity) {
            for word in self.nodes.iter_mut().filter(|node| is_lost(node)) {
                // The old relation said how the word depends on another head.
                match word.identity == root {
                    true => word.attach(ROOT, "root"),
                    false => word.attach(root, word.unspecified_relation()),
                }
            }
        }
        for node in &mut self.nodes {
            node.enhanced.retain(|edge| own.contains(&edge.0));
        }
    }

    /// Adds edges until every node of the enhanced graph can be reached from the root. A word gets
    /// a copy of its basic relation.
    pub(super) fn connect_enhanced_graph(&mut self) {
        let mut reached = FxHashSet::from_iter([ROOT]);
        loop {
            let count = reached.len();
            for node in &self.nodes {
                if node.enhanced.iter().any(|edge| reached.contains(&edge.0)) {
                    reached.insert(node.identity);
                }
            }
            if reached.len() > count {
                continue;
            }
            let mut nodes = self.nodes.iter();
            let anchor = nodes.find(|node| node.enhanced.iter().any(|edge| edge.0 == ROOT));
            let fallback = anchor.map_or((ROOT, "root"), |node| (node.identity, "dep"));
            let has_reached_head =
                |node: &SyntaxNode| node.head.is_some_and(|head| reached.contains(&head));
            let unreached =
                (self.nodes.iter_mut()).filter(|node| !reached.contains(&node.identity));
            // A node without any edge is the cause of the others' being cut off.
            let Some(node) = unreached.min_by_key(|node| {
                let can_be_attached = node.token.is_none() || has_reached_head(node);
                (!can_be_attached, !node.enhanced.is_empty())
            }) else {
                return;
            };
            let (head, relation) = match node.head.filter(|_| has_reached_head(node)) {
                Some(head) if matches!(node.relation(), "orphan" | EMPTY) => (head, "dep"),
                Some(head) => (head, &*node.row.cells[DEPREL]),
                None => fallback,
            };
            node.enhanced.push((head, relation.into()));
        }
    }
}
