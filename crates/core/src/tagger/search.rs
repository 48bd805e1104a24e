//! The fourth stage of the tagger: the chosen engine fills the lattice, and a Viterbi search finds
//! the best path through it.

use std::ops::Range;

use super::cache::{Cache, CandidateId};
use super::emissions::{Beams, fill_in_context, fill_with_emissions};
use super::rules::{PairRules, WithRules};
use super::{CandidateStage, Engine, Options};
use crate::base::simd::vectorized;
use crate::base::tag::TagId;
use crate::decode::{Hmm, Lattice, Node, Transitions, Trellis, Viterbi};
use crate::model::{Calibration, Model};
use crate::network::{ContextModel, CrfTransitions, SentenceEncoder};

pub struct SearchStage {
    model: Model,
    engine: Engine,
    pair_rules: PairRules,
    beams: Beams,
    encoder: SentenceEncoder,
    /// Whether words with a single candidate also get a context vector.
    encodes_all: bool,
    /// Scratch buffer for the scores of one word's candidates in context.
    scores: Vec<f32>,
    lattice: Lattice,
    viterbi: Viterbi,
    trellis: Trellis,
}

impl SearchStage {
    pub fn new(model: &Model, options: &Options) -> Self {
        let rules = options.rules.as_ref();
        let pair_rules = rules.map(|rules| rules.pairs(&model.lexicon().tags));
        let pair_rules = pair_rules.unwrap_or_default();
        Self {
            model: model.clone(),
            engine: options.engine,
            // A rule may forbid the best candidate, so nothing is pruned when there are pair rules.
            beams: if pair_rules.is_empty() {
                Beams::USUAL
            } else {
                Beams::UNLIMITED
            },
            pair_rules,
            encoder: SentenceEncoder::default(),
            encodes_all: false,
            viterbi: Viterbi::default(),
            scores: Vec::new(),
            lattice: Lattice::default(),
            trellis: Trellis::default(),
        }
    }

    /// Shrinks the encoder's cache so that `stages` stages together stay within a fixed memory
    /// budget.
    pub(super) fn share_budget(&mut self, stages: usize) {
        self.encoder.share_budget(stages);
    }

    /// Encodes and decodes a batch that consists of one sentence.
    pub fn run(&mut self, candidates: &CandidateStage, needs_marginals: bool) {
        self.encode(candidates, &[candidates.sentence()]);
        self.decode(candidates, needs_marginals);
    }

    /// Runs the context model's encoder over all the sentences of the batch.
    pub(super) fn encode(&mut self, candidates: &CandidateStage, sentences: &[Range<usize>]) {
        if self.engine == Engine::Context {
            let min_candidates = if self.encodes_all { 1 } else { 2 };
            let words = candidates.batch();
            let words = words.map(|(key, vector, count)| (key, vector, count >= min_candidates));
            self.encoder
                .encode(&self.model.parts().context, words, sentences);
        }
    }

    /// Finds the best path through the current sentence and, if requested, the marginal probability
    /// of each candidate.
    pub(super) fn decode(&mut self, candidates: &CandidateStage, needs_marginals: bool) {
        self.fill_lattice(candidates);
        if needs_marginals || !self.pair_rules.is_empty() {
            self.forward_backward(self.calibration().temperature);
            return;
        }
        let (parts, lattice) = (self.model.parts(), &self.lattice);
        let (viterbi, path) = (&mut self.viterbi, &mut self.trellis.path);
        match self.engine {
            Engine::Context => viterbi_crf(&parts.context, lattice, viterbi, path),
            Engine::Hmm => viterbi_hmm(&parts.hmm, lattice, viterbi, path),
        }
    }

    pub(super) fn fill_lattice(&mut self, candidates: &CandidateStage) {
        let (parts, lattice) = (self.model.parts(), &mut self.lattice);
        lattice.clear();
        match self.engine {
            Engine::Context => {
                let model = (&parts.context, &self.encoder);
                fill_in_context(model, candidates, &self.beams, &mut self.scores, lattice);
            }
            Engine::Hmm => fill_with_emissions(&parts.hmm, candidates, &self.beams, lattice),
        }
    }

    /// Finds the best path through the lattice and each node's marginal probability, with all
    /// scores divided by `temperature`. Returns the logarithm of the total weight of all paths.
    pub fn forward_backward(&mut self, temperature: f32) -> f64 {
        let (parts, rules) = (self.model.parts(), &self.pair_rules);
        match self.engine {
            Engine::Context => {
                let transitions = WithRules(&parts.context.transitions(), rules);
                self.trellis.forward_backward(
                    &self.lattice,
                    &transitions,
                    f32::INFINITY,
                    temperature,
                )
            }
            Engine::Hmm => {
                let beam = self.beams.hmm_path;
                self.trellis.forward_backward(
                    &self.lattice,
                    &WithRules(&parts.hmm.transitions(), rules),
                    beam,
                    temperature,
                )
            }
        }
    }

    fn calibration(&self) -> &Calibration {
        &self.model.parts().card.calibrations[self.engine as usize]
    }

    /// The candidate of a word that lies on the best path.
    #[inline]
    pub fn chosen(&self, at: usize) -> CandidateId {
        self.lattice.nodes[self.trellis.path[at] as usize].source
    }

    /// The tags on the best path.
    pub fn path(&self) -> impl Iterator<Item = TagId> {
        self.trellis
            .path
            .iter()
            .map(|&node| self.lattice.nodes[node as usize].tag)
    }

    /// The candidates of a word that survived pruning and are in the lattice.
    pub fn considered(&self, at: usize) -> impl Iterator<Item = CandidateId> + Clone {
        self.lattice.word(at).iter().map(|node| node.source)
    }

    /// The marginal probability of a candidate's UPOS and FEATS, summed over the lattice's
    /// candidates that share them but differ in XPOS.
    pub fn marginal(&self, cache: &Cache, at: usize, id: CandidateId) -> f32 {
        let marginals = &self.trellis.marginals[self.lattice.range(at)];
        let alike = self
            .considered(at)
            .zip(marginals)
            .filter(|&(other, _)| cache.are_alike(id, other));
        alike.map(|(_, marginal)| marginal).sum::<f32>().min(1.0)
    }

    /// How often the lattice contains the correct tag, for words whose chosen reading has the same
    /// origin as this word's.
    pub(super) fn coverage(&self, cache: &Cache, at: usize) -> f32 {
        self.calibration().coverage[cache.candidate(self.chosen(at)).origin as usize]
    }
}

/// The components of a path's score, for explaining it.
impl SearchStage {
    /// A stage that can give [`Self::context_score`] for every word.
    pub(super) fn for_inspection(model: &Model, options: &Options) -> Self {
        Self {
            encodes_all: true,
            ..Self::new(model, options)
        }
    }

    /// The score that the engine adds to log p(t|w): the context model's score, or -log p(t) for
    /// the HMM.
    pub(super) fn context_score(&self, at: usize, tag: TagId) -> f32 {
        let parts = self.model.parts();
        match self.engine {
            Engine::Context => parts
                .context
                .vectors
                .table()
                .score(tag, self.encoder.context(at)),
            Engine::Hmm => -parts.hmm.transitions().prior(tag),
        }
    }

    /// The total score of the transitions that involve word `at`, when it has `tag` and the other
    /// words have their tags in `path`.
    pub(super) fn transition_score(&self, path: &[TagId], at: usize, tag: TagId) -> f32 {
        let tag_at = |offset: isize| {
            let on_path = *path.get(at.checked_add_signed(offset)?)?;
            Some(if offset == 0 { tag } else { on_path })
        };
        let pairs = [tag_at(-1).zip(tag_at(0)), tag_at(0).zip(tag_at(1))]
            .into_iter()
            .flatten();
        let parts = self.model.parts();
        let learned: f32 = match self.engine {
            Engine::Context => pairs
                .clone()
                .map(|(last, next)| parts.context.transitions().between(last, next))
                .sum(),
            Engine::Hmm => {
                let trigram_ending_at = |end: isize| {
                    let [first, second, third] =
                        [end - 2, end - 1, end].map(|offset| tag_at(offset).map(Node::of));
                    let hmm = parts.hmm.transitions();
                    hmm.score(hmm.history(first.as_ref(), second.as_ref()), third.as_ref())
                };
                (0..3)
                    .take(path.len() + 1 - at)
                    .map(trigram_ending_at)
                    .sum()
            }
        };
        learned
            + pairs
                .map(|(last, next)| self.pair_rules.score(last, next))
                .sum::<f32>()
    }
}

impl Transitions for CrfTransitions<'_> {
    const TRIGRAMS: bool = false;
    type History = Option<TagId>;

    #[inline(always)]
    fn history(&self, _: Option<&Node>, last: Option<&Node>) -> Option<TagId> {
        last.map(|node| node.tag)
    }

    #[inline(always)]
    fn score(&self, last: Option<TagId>, next: Option<&Node>) -> f32 {
        match (last, next) {
            (Some(last), Some(next)) => self.between(last, next.tag),
            _ => 0.0,
        }
    }
}

vectorized! {
    fn viterbi_crf(model: &ContextModel, lattice: &Lattice, viterbi: &mut Viterbi, path: &mut Vec<u32>) {
        let transitions = model.transitions();
        viterbi.bigram_path(lattice, #[inline(always)] |last, next| transitions.between(last.tag, next.tag), path);
    }
}

vectorized! {
    fn viterbi_hmm(hmm: &Hmm, lattice: &Lattice, viterbi: &mut Viterbi, path: &mut Vec<u32>) {
        viterbi.trigram_path(lattice, hmm.transitions(), Beams::USUAL.hmm_path, path);
    }
}
