//! The two engines on one lattice.

use super::rules::Ruled;
use super::{Engine, Tagger};
use crate::base::simd::{prefetch, vectorized};
use crate::base::tag::{Tag, TagId};
use crate::decode::{Hmm, Lattice, Node, Trellis};
use crate::lexicon::Origin;
use crate::model::Calibration;
use crate::network::CrfTransitions;

/// The context model drops candidates this far below a word's best before it looks at pairs of tags.
const CONTEXT_BEAM: f32 = 5.5;
/// The HMM takes only the first few of a word's candidates, down to this far below the best.
const HMM_CANDIDATES: usize = 10;
const HMM_CANDIDATE_BEAM: f32 = 6.5;
/// And drops paths this far below the best.
const HMM_BEAM: f32 = 5.5;

impl Tagger {
    /// Fills the lattice from the slots and finds its best path; with `weighs`, the probability of each node too.
    pub(crate) fn search(&mut self, weighs: bool) {
        self.fill_lattice();
        let Self {
            model,
            lattice,
            trellis,
            ..
        } = self;
        match self.options.engine {
            _ if weighs || !self.pairs.is_empty() => _ = self.weigh(self.calibration().temperature),
            Engine::Context => choose_linked(&model.0.context.links(), lattice, trellis),
            Engine::Hmm => choose_hmm(&model.0.hmm, lattice, trellis),
        }
    }

    pub(super) fn calibration(&self) -> &Calibration {
        &self.model.0.card.calibrations[self.options.engine as usize]
    }

    /// After a search: the origin of a word's chosen reading, and the tags that the search had for it.
    pub(crate) fn outcome(&self, at: usize) -> (Origin, impl Iterator<Item = &Tag>) {
        let chosen = self.lattice.nodes[self.trellis.path[at] as usize].source;
        (
            self.cache.candidates[chosen as usize].origin,
            self.lattice
                .word(at)
                .iter()
                .map(|node| self.tag_of(node.source)),
        )
    }

    pub(super) fn fill_lattice(&mut self) {
        let Self {
            model,
            cache,
            slots,
            lattice,
            memory,
            ..
        } = self;
        let (parts, engine) = (&*model.0, self.options.engine);
        // A rule may forbid the favourite, so with rules every candidate stays.
        let beam = if self.pairs.is_empty() {
            CONTEXT_BEAM
        } else {
            f32::INFINITY
        };
        if engine == Engine::Context {
            parts.context.read(
                slots
                    .iter()
                    .map(|slot| &cache.vectors[slot.vector as usize].0),
                memory,
            );
        }
        lattice.clear();
        for (at, slot) in slots.iter().enumerate() {
            let first = lattice.nodes.len();
            let own = cache.candidates(&slot.candidates);
            let is_pruned =
                engine == Engine::Hmm && beam.is_finite() && own[0].origin != Origin::User;
            let near = || {
                own.iter()
                    .take(HMM_CANDIDATES)
                    .take_while(|own| own.score >= -HMM_CANDIDATE_BEAM)
                    .count()
            };
            let count = if is_pruned { near().max(1) } else { own.len() };
            let candidates = slot.candidates.clone().zip(&own[..count]);
            lattice
                .nodes
                .extend(candidates.map(|(source, candidate)| Node {
                    tag: candidate.tag,
                    score: candidate.score,
                    source,
                }));
            let nodes = &mut lattice.nodes[first..];
            if engine == Engine::Hmm {
                nodes
                    .iter_mut()
                    .for_each(|node| node.score -= parts.hmm.prior(node.tag));
            } else if nodes.len() > 1 {
                parts.context.score(memory, at, nodes);
                let best = nodes
                    .iter()
                    .fold(f32::NEG_INFINITY, |best, node| best.max(node.score));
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

    /// Finds the best path and each node's probability. Returns the logarithm of the summed weight of all paths.
    pub(super) fn weigh(&mut self, temperature: f32) -> f64 {
        let Self {
            model,
            lattice,
            trellis,
            pairs,
            ..
        } = self;
        let beam = if pairs.is_empty() {
            HMM_BEAM
        } else {
            f32::INFINITY
        };
        match self.options.engine {
            Engine::Context => trellis.weigh(
                lattice,
                &Ruled(&model.0.context.links(), pairs),
                f32::INFINITY,
                temperature,
            ),
            Engine::Hmm => trellis.weigh(lattice, &Ruled(&model.0.hmm, pairs), beam, temperature),
        }
    }

    /// The tags on the path that the last search found.
    pub(crate) fn path(&self) -> impl Iterator<Item = TagId> {
        self.trellis
            .path
            .iter()
            .map(|&node| self.lattice.nodes[node as usize].tag)
    }

    /// After a search: for each word, the probability of the chosen UPOS and FEATS at another temperature.
    pub(crate) fn reweigh(&mut self, temperature: f32) -> impl Iterator<Item = f32> {
        self.weigh(temperature);
        self.trellis
            .path
            .iter()
            .enumerate()
            .map(|(at, &node)| self.probability(at, node as usize))
    }

    /// The probability within the lattice of a node's UPOS and FEATS, which it may share with nodes of another XPOS.
    pub(super) fn probability(&self, at: usize, node: usize) -> f32 {
        let alike = self
            .lattice
            .range(at)
            .filter(|&other| self.are_alike(node, other));
        alike
            .map(|other| self.trellis.marginals[other])
            .sum::<f32>()
            .min(1.0)
    }

    pub(super) fn are_alike(&self, a: usize, b: usize) -> bool {
        let [one, other] = [a, b].map(|node| self.tag_of(self.lattice.nodes[node].source));
        a == b || (one.upos == other.upos && one.feats == other.feats)
    }
}

vectorized! {
    fn choose_linked(links: &CrfTransitions, lattice: &Lattice, trellis: &mut Trellis) {
        trellis.choose(lattice, links, f32::INFINITY);
    }
}

vectorized! {
    fn choose_hmm(hmm: &Hmm, lattice: &Lattice, trellis: &mut Trellis) {
        trellis.choose(lattice, hmm, HMM_BEAM);
    }
}
