//! The scores behind a decision, for explaining it and for questioning an annotation.

use super::{Engine, Tagger};
use crate::base::tag::{Tag, TagId};
use crate::decode::{Node, Transitions};

/// One candidate of a word. Scores are natural logarithms.
pub(crate) struct Inspected {
    pub lemma: String,
    pub tag: Tag,
    pub is_chosen: bool,
    /// log p(t|w), relative to the word's best tag.
    pub lexical: f32,
    /// What the engine adds: the context model's score, or -log p(t) for the HMM.
    pub context: f32,
    /// The transitions into and out of this tag, if every other word keeps its chosen one.
    pub transitions: f32,
    pub probability: f32,
}

/// A word whose annotation is not the tagger's choice.
pub(crate) struct Doubt {
    pub word: usize,
    pub lemma: String,
    pub tag: Tag,
    /// The logarithm of the odds for the tagger's choice against the annotation.
    pub odds: f32,
    /// The dictionary has the word, but neither it nor the corpus has the annotated reading.
    pub is_unlisted: bool,
}

impl Tagger {
    /// Every candidate of every word.
    pub(crate) fn inspect(&mut self, forms: &[&str]) -> Vec<Vec<Inspected>> {
        self.look_up(forms);
        self.constrain(forms, &[]);
        self.search(true);
        let path: Vec<_> = self.path().collect();
        let inspect_word = |(at, form): (usize, &&str)| {
            let chosen = self.lattice.nodes[self.trellis.path[at] as usize].source;
            let candidates = self.slots[at].candidates.clone().map(|number| {
                self.ensure_lemma(at, form, number);
                let candidate = self.cache.candidates[number as usize];
                let node = self
                    .lattice
                    .range(at)
                    .find(|&node| self.lattice.nodes[node].source == number);
                Inspected {
                    lemma: self.cache.lemma(number).into(),
                    tag: self.tag_of(number).clone(),
                    is_chosen: number == chosen,
                    lexical: candidate.score,
                    context: self.context_score(at, candidate.tag),
                    transitions: self.transitions_through(&path, at, candidate.tag),
                    probability: node.map_or(0.0, |node| self.confidence(at, node, None)),
                }
            });
            candidates.collect()
        };
        forms.iter().enumerate().map(inspect_word).collect()
    }

    fn context_score(&self, at: usize, tag: TagId) -> f32 {
        let mut nodes = [Node {
            tag,
            score: 0.0,
            source: 0,
        }];
        match self.options.engine {
            Engine::Context => self.model.0.context.score(&self.memory, at, &mut nodes),
            Engine::Hmm => nodes[0].score = -self.model.0.hmm.prior(tag),
        }
        nodes[0].score
    }

    fn transitions_through(&self, path: &[TagId], at: usize, tag: TagId) -> f32 {
        let node = |offset: isize| {
            let other = at
                .checked_add_signed(offset)
                .and_then(|other| path.get(other))?;
            Some(Node {
                tag: if offset == 0 { tag } else { *other },
                score: 0.0,
                source: 0,
            })
        };
        let pairs = [(node(-1), node(0)), (node(0), node(1))]
            .map(|(last, next)| Some((last?.tag, next?.tag)));
        let (parts, pairs) = (&self.model.0, pairs.into_iter().flatten());
        let own: f32 = match self.options.engine {
            Engine::Context => pairs
                .clone()
                .map(|(last, next)| parts.context.links().between(last, next))
                .sum(),
            Engine::Hmm => {
                let step = |to| {
                    parts.hmm.score(
                        parts
                            .hmm
                            .history(node(to - 2).as_ref(), node(to - 1).as_ref()),
                        node(to).as_ref(),
                    )
                };
                (0..3).take(path.len() + 1 - at).map(step).sum()
            }
        };
        own + pairs
            .map(|(last, next)| self.pairs.score(last, next))
            .sum::<f32>()
    }

    /// Holds each annotated word against the tagger's choice. `nearest` gives the model's tag for an annotated one.
    pub(crate) fn doubt(
        &mut self,
        forms: &[&str],
        gold: &[Option<Tag>],
        mut nearest: impl FnMut(&Tag) -> TagId,
    ) -> Vec<Doubt> {
        /// How far below a word's best tag one is put that nothing proposes.
        const UNPROPOSED: f32 = 10.0;
        self.look_up(forms);
        self.constrain(forms, &[]);
        self.search(false);
        let chosen: Vec<_> = self.path().collect();
        let annotated: Vec<_> = gold
            .iter()
            .zip(&chosen)
            .map(|(gold, &own)| gold.as_ref().map_or(own, &mut nearest))
            .collect();
        let mut doubts = Vec::new();
        for (at, (form, gold)) in forms.iter().zip(gold).enumerate() {
            let number = self.lattice.nodes[self.trellis.path[at] as usize].source;
            let tag = self.tag_of(number).clone();
            let Some(gold) = gold
                .as_ref()
                .filter(|gold| gold.upos != tag.upos || gold.feats != tag.feats)
            else {
                continue;
            };
            self.ensure_lemma(at, form, number);
            let (word, vector) = (self.recall(at, form), self.vector(at));
            self.propose(word, &vector);
            self.score(word, &vector);
            self.scratch.proposals.prune(f32::INFINITY, usize::MAX);
            let (proposals, tags) = (&self.scratch.proposals.list, &self.model.0.lexicon.tags);
            let stated = &tags[annotated[at]];
            let is_stated = |tag: &Tag| {
                tag.upos == stated.upos && tag.feats == stated.feats && !tag.contradicts(gold)
            };
            let proposal = proposals.iter().find(|own| is_stated(&tags[own.tag]));
            let in_context = |tag| {
                let transitions =
                    [&chosen, &annotated].map(|path| self.transitions_through(path, at, tag));
                self.context_score(at, tag) + (transitions[0] + transitions[1]) / 2.0
            };
            let against = proposal.map_or(-UNPROPOSED, |own| own.score.max(-UNPROPOSED))
                + in_context(proposal.map_or(annotated[at], |own| own.tag));
            let is_listed = proposals
                .iter()
                .any(|own| (own.count > 0 || own.fit > 0.0) && !tags[own.tag].contradicts(gold));
            doubts.push(Doubt {
                word: at,
                lemma: self.cache.lemma(number).into(),
                odds: (self.cache.candidates[number as usize].score + in_context(chosen[at])
                    - against)
                    .max(0.0),
                is_unlisted: self.words[word].is_in_dictionary() && !is_listed,
                tag,
            });
        }
        doubts
    }
}
