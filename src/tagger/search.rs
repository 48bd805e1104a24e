//! The two engines on one lattice.

use super::cache::Candidate;
use super::rules::Ruled;
use super::{Engine, Origin, Tagger};
use crate::model::Calibration;
use crate::network::Links;
use crate::network::simd::{prefetch, vectorized};
use crate::search::{Hmm, Lattice, Node, Transitions, Trellis};
use crate::tag::{Tag, TagId};

/// The context model drops candidates this far below a word's best before it looks at pairs of tags.
const CONTEXT_BEAM: f32 = 5.5;
const HMM_BEAM: f32 = 5.5;

impl Tagger {
    /// Fills the lattice from the slots and finds its best path; with `weigh`, the probability of each node too.
    pub(crate) fn search(&mut self, weigh: bool) {
        let temperature = self.calibration().temperature;
        self.fill_lattice();
        self.cross(weigh.then_some(temperature));
    }

    pub(super) fn calibration(&self) -> &Calibration {
        &self.model.0.card.calibrations[self.options.engine as usize]
    }

    /// After a search: the origin of a word's chosen reading, and the tags that the search had for it.
    pub(crate) fn outcome(&self, at: usize) -> (Origin, impl Iterator<Item = &Tag>) {
        let chosen = self.lattice.nodes[self.trellis.path[at] as usize].source;
        (
            self.cache.candidates[chosen as usize].origin,
            self.lattice.word(at).iter().map(|node| self.tag_of(node.source)),
        )
    }

    pub(super) fn fill_lattice(&mut self) {
        let Self { model, cache, slots, lattice, memory, .. } = self;
        let (parts, engine) = (&*model.0, self.options.engine);
        // A rule may forbid the favourite, so with rules every candidate stays.
        let beam = if self.pairs.is_empty() { CONTEXT_BEAM } else { f32::INFINITY };
        if engine == Engine::Context {
            parts.context.read(slots.iter().map(|slot| &cache.vectors[slot.vector as usize].0), memory);
        }
        lattice.clear();
        for (at, slot) in slots.iter().enumerate() {
            let first = lattice.nodes.len();
            let (beam_of_word, most) = engine.candidates();
            let own = cache.candidates(&slot.candidates);
            let near = |candidate: &&Candidate| candidate.score >= -beam_of_word;
            // The cache holds the context model's candidates, of which the HMM takes only the first few.
            let count = if engine == Engine::Hmm && beam.is_finite() && own[0].origin != Origin::User {
                own.iter().take(most).take_while(near).count().max(1)
            } else {
                own.len()
            };
            let candidates = slot.candidates.clone().zip(&own[..count]);
            lattice.nodes.extend(candidates.map(|(source, candidate)| Node {
                tag: candidate.tag,
                score: candidate.score,
                source,
            }));
            let nodes = &mut lattice.nodes[first..];
            if engine == Engine::Hmm {
                nodes.iter_mut().for_each(|node| node.score -= parts.hmm.prior(node.tag));
            } else if nodes.len() > 1 {
                parts.context.score(memory, at, nodes);
                let best = nodes.iter().fold(f32::NEG_INFINITY, |best, node| best.max(node.score));
                let mut kept = 0;
                for from in 0..nodes.len() {
                    nodes[kept] = nodes[from];
                    kept += usize::from(nodes[from].score >= best - beam);
                }
                lattice.nodes.truncate(first + kept.max(1));
            }
            if let Some(byte) = cache.lemmas.as_bytes().get(own[0].lemma[0] as usize) {
                prefetch(byte);
            }
            lattice.end_word();
        }
    }

    /// Searches the lattice. With a temperature, returns the logarithm of the summed weight of all paths.
    pub(super) fn cross(&mut self, temperature: Option<f32>) -> f64 {
        let Self { model, lattice, trellis, pairs, .. } = self;
        let mut run = Run { lattice, trellis, temperature };
        let links = model.0.context.links();
        match (self.options.engine, pairs.is_empty()) {
            (Engine::Context, true) if temperature.is_none() => choose_linked(&links, lattice, trellis),
            (Engine::Hmm, true) if temperature.is_none() => choose_hmm(&model.0.hmm, lattice, trellis),
            (Engine::Context, true) => run.through(&links, f32::INFINITY),
            (Engine::Context, false) => run.through(&Ruled(&links, pairs), f32::INFINITY),
            (Engine::Hmm, true) => run.through(&model.0.hmm, HMM_BEAM),
            (Engine::Hmm, false) => run.through(&Ruled(&model.0.hmm, pairs), f32::INFINITY),
        }
    }

    /// The tags on the path that the last search found.
    pub(crate) fn path(&self) -> impl Iterator<Item = TagId> {
        self.trellis.path.iter().map(|&node| self.lattice.nodes[node as usize].tag)
    }

    /// After a search: for each word, the probability of the chosen UPOS and FEATS at another temperature.
    pub(crate) fn reweigh(&mut self, temperature: f32) -> impl Iterator<Item = f32> {
        self.cross(Some(temperature));
        self.trellis.path.iter().enumerate().map(|(at, &node)| self.probability(at, node as usize))
    }

    /// The probability within the lattice of a node's UPOS and FEATS, which it may share with nodes of another XPOS.
    pub(super) fn probability(&self, at: usize, node: usize) -> f32 {
        let alike = self.lattice.range(at).filter(|&other| self.are_alike(node, other));
        alike.map(|other| self.trellis.marginals[other]).sum::<f32>().min(1.0)
    }

    pub(super) fn are_alike(&self, a: usize, b: usize) -> bool {
        let [one, other] = [a, b].map(|node| self.tag_of(self.lattice.nodes[node].source));
        a == b || (one.upos == other.upos && one.feats == other.feats)
    }
}

vectorized! {
    fn choose_linked(links: &Links, lattice: &Lattice, trellis: &mut Trellis) -> f64 {
        trellis.choose(lattice, links, f32::INFINITY);
        0.0
    }
}

vectorized! {
    fn choose_hmm(hmm: &Hmm, lattice: &Lattice, trellis: &mut Trellis) -> f64 {
        trellis.choose(lattice, hmm, HMM_BEAM);
        0.0
    }
}

struct Run<'a> {
    lattice: &'a Lattice,
    trellis: &'a mut Trellis,
    temperature: Option<f32>,
}

impl Run<'_> {
    fn through(&mut self, transitions: &impl Transitions, beam: f32) -> f64 {
        match self.temperature {
            Some(temperature) => self.trellis.weigh(self.lattice, transitions, beam, temperature),
            None => {
                self.trellis.choose(self.lattice, transitions, beam);
                0.0
            }
        }
    }
}
