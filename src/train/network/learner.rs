//! The network in training: one passage forwards and backwards.
//!
//! There are two losses. The lexical one is that of a softmax over a word's tags. The contextual one is that of a
//! conditional random field over the lattice of the tags that the lexical model leaves.

use super::Lesson;
use super::algebra::{Random, add_scaled, softmax, zeroed};
use super::parameters::{Dense, Table, TagTable, Weights};
use super::recurrence::{self, Unit};
use crate::knob;
use crate::network::simd::vectorized;
use crate::network::{CONTEXT, LINK, STATE, Shortlist, VIEW, WORD, dot, quantize, tanh};
use crate::search::{Bigrams, Lattice, Node, Trellis};
use crate::tag::TagId;
use crate::train::examples::{Choice, Term};
use crate::train::text::Passage;
use crate::vocabulary::{EVIDENCE_SLOTS, Group, frequency_slot};

/// A tag's vector for the context, then its links to the next tag and to the one before.
pub(super) const TAG_WIDTH: usize = CONTEXT + 2 * LINK;
const OUTWARD: std::ops::Range<usize> = CONTEXT..CONTEXT + LINK;
const INWARD: std::ops::Range<usize> = CONTEXT + LINK..TAG_WIDTH;

pub(super) const FORETOLD: usize = 128;

pub(super) struct Learner<'a> {
    pub lesson: &'a Lesson<'a>,
    /// The share of the full learning rates in force.
    pub pace: f32,
    pub embeddings: Table<WORD>,
    pub lexical: TagTable<'a, WORD>,
    pub evidence: Weights,
    pub units: [Unit; 2],
    pub hidden: Dense,
    pub contextual: TagTable<'a, TAG_WIDTH>,
    /// For each direction, foretells from the state before a word the parts of its tag.
    seers: [Dense; 2],
    shortlist: Option<Shortlist>,
    steps: usize,
    random: Random,
    sentence: Sentence,
}

/// Values with a row for each word, and other memory to reuse.
#[derive(Default)]
struct Sentence {
    /// The terms that dropout left, each with its word.
    terms: Vec<(usize, Term)>,
    blanks: Vec<bool>,
    forecasts: Vec<f32>,
    vectors: Vec<f32>,
    vector_slopes: Vec<f32>,
    inputs: Vec<f32>,
    input_mask: Vec<f32>,
    input_slopes: Vec<f32>,
    views: Vec<f32>,
    view_mask: Vec<f32>,
    contexts: Vec<f32>,
    context_slopes: Vec<f32>,
    /// The choices of every word, which the lattice's nodes name as their source, and the slope of each one's score.
    choices: Vec<Choice>,
    choice_slopes: Vec<f32>,
    choice_ends: Vec<usize>,
    scores: Vec<f32>,
    lattice: Lattice,
    /// For each word, its right node.
    gold: Vec<usize>,
    trellis: Trellis,
}

/// How often each group of cues is hidden.
fn hidden_shares() -> [f32; 6] {
    [0.0, knob!("DI", 0.3), knob!("DL", 0.15), knob!("DC", 0.15), knob!("DD", 0.05), knob!("DM", 0.3)]
}

impl<'a> Learner<'a> {
    pub fn new(lesson: &'a Lesson<'a>) -> Self {
        let mut random = Random::default();
        (0..knob!("SEED", 0.0) as usize).for_each(|_| _ = random.bits());
        Self {
            lesson,
            pace: 1.0,
            embeddings: Table::new(vec![[0.0; WORD]; lesson.examples.rows], knob!("ED", 2.0)),
            lexical: TagTable::new(lesson.parts, &mut random),
            evidence: Weights::new(vec![0.0; EVIDENCE_SLOTS]),
            units: [false, true].map(|from_the_end| Unit::new(from_the_end, &mut random)),
            hidden: Dense::new(VIEW, CONTEXT, &mut random),
            contextual: TagTable::new(lesson.parts, &mut random),
            seers: [(); 2].map(|()| Dense::new(STATE, FORETOLD, &mut random)),
            shortlist: None,
            steps: 0,
            random,
            sentence: Sentence::default(),
        }
    }

    /// Adds a passage's slopes to the batch. The embeddings move at once.
    pub fn study(&mut self, passage: &Passage) {
        if self.shortlist.is_none() {
            self.shortlist = Some(self.compile_shortlist());
        }
        study(self, passage);
    }

    /// Ends a batch.
    pub fn step(&mut self) {
        /// Steps after which the shortlist is made anew.
        const REFRESH: usize = 24;
        let rate = knob!("RD", 0.006) * self.pace;
        self.units.iter_mut().for_each(|unit| unit.step(rate));
        self.hidden.step(rate);
        self.seers.iter_mut().for_each(|seer| seer.step(rate));
        self.evidence.step(knob!("RV", 0.03) * self.pace, 0.0);
        step_tags(self);
        self.steps += 1;
        if self.steps.is_multiple_of(REFRESH) || self.steps < REFRESH {
            self.shortlist = None;
        }
    }

    #[inline(always)]
    fn embed(&mut self, passage: &Passage) {
        let (sentence, examples, shares) = (&mut self.sentence, self.lesson.examples, hidden_shares());
        sentence.terms.clear();
        sentence.blanks.clear();
        let vectors = zeroed(&mut sentence.vectors, passage.tokens.len() * WORD).as_chunks_mut::<WORD>().0;
        for (at, (vector, &example)) in vectors.iter_mut().zip(&examples.of_token[passage.tokens.clone()]).enumerate() {
            let hidden = shares.map(|share| self.random.unit() < share);
            sentence.blanks.push(self.random.unit() < knob!("BLANK", 0.1));
            if sentence.blanks[at] {
                continue;
            }
            let mut sums = [0.0; WORD];
            for &term in &examples.list[example as usize].terms {
                let is_hidden = if term.group == Group::Letters {
                    self.random.unit() < shares[term.group as usize]
                } else {
                    hidden[term.group as usize]
                };
                if !is_hidden {
                    add_scaled(&mut sums, term.weight, &self.embeddings.rows[term.row as usize]);
                    sentence.terms.push((at, term));
                }
            }
            for lane in 0..WORD {
                vector[lane] = tanh(sums[lane]);
            }
        }
        let length = sentence.vectors.len();
        self.random.dropout(knob!("DX", 0.2), zeroed(&mut sentence.input_mask, length));
        sentence.inputs.clear();
        sentence.inputs.extend(sentence.vectors.iter().zip(&sentence.input_mask).map(|(value, mask)| value * mask));
        zeroed(&mut sentence.input_slopes, length);
        zeroed(&mut sentence.vector_slopes, length);
    }

    /// Appends a word's choices, and returns which of them is right and whether it is the very tag of the corpus.
    #[inline(always)]
    fn choose(&mut self, at: usize, passage: &Passage) -> (usize, bool) {
        let (sentence, lesson, token) = (&mut self.sentence, self.lesson, passage.tokens.start + at);
        let (example, gold) =
            (&lesson.examples.list[lesson.examples.of_token[token] as usize], lesson.text.tokens[token].tag);
        let vocabulary = &lesson.folds[passage.fold].vocabulary;
        let (choices, first) = (&mut sentence.choices, sentence.choice_ends.last().copied().unwrap_or(0));
        choices.extend_from_slice(&example.choices);
        let mut add = |tag: TagId, [corpus, dictionary]: [u16; 2]| {
            if choices[first..].iter().all(|choice| choice.tag != tag) {
                let evidence = [corpus, dictionary, frequency_slot(vocabulary.lexicon.tag_count(tag))];
                choices.push(Choice { tag, evidence, base: 0.0 });
            }
        };
        if let (Some(evidence), Some(shortlist)) = (example.open, &self.shortlist) {
            let vector = sentence.vectors.as_chunks::<WORD>().0[at].map(quantize);
            shortlist.pick(&vector, &mut sentence.scores, |tag| add(tag, evidence));
            add(gold, evidence);
        } else if example.choices.is_empty() {
            add(gold, [0; 2]);
        }
        sentence.choice_ends.push(choices.len());
        match choices[first..].iter().position(|choice| choice.tag == gold) {
            Some(place) => (first + place, true),
            // Tagging could not have found the right tag either. The nearest one stands in for it among its neighbours.
            None => {
                let gold = &vocabulary.tags[gold];
                let distance = |&place: &usize| vocabulary.tags[choices[place].tag].distance(&gold.upos, &gold.feats);
                ((first..choices.len()).min_by_key(distance).unwrap_or(first), false)
            }
        }
    }

    /// Scores each word's choices, takes the lexical loss, and puts the likely ones in the lattice.
    #[inline(always)]
    fn weigh_words(&mut self, passage: &Passage) {
        let is_learned = self.lesson.folds[0].counts.is_none();
        self.sentence.choices.clear();
        self.sentence.choice_ends.clear();
        self.sentence.choice_slopes.clear();
        self.sentence.lattice.clear();
        self.sentence.gold.clear();
        for at in 0..passage.tokens.len() {
            if self.sentence.blanks[at] {
                let (sentence, tokens) = (&mut self.sentence, &self.lesson.text.tokens);
                let (gold, first) = (tokens[passage.tokens.start + at].tag, sentence.lattice.nodes.len());
                let tags = &self.lesson.folds[0].vocabulary.tags;
                sentence.gold.push(first);
                for i in 0..knob!("NEG", 8.0) as usize {
                    let mut tag = gold;
                    for _ in 0..if i == 0 {
                        0
                    } else if i % 2 == 0 {
                        1
                    } else {
                        6
                    } {
                        tag = tokens[(self.random.bits() % tokens.len() as u64) as usize].tag;
                        if tags.upos_key(tag) == tags.upos_key(gold) {
                            break;
                        }
                    }
                    self.contextual.touch(tag);
                    sentence.lattice.nodes.push(Node { tag, score: 0.0, source: u32::MAX });
                }
                sentence.lattice.end_word();
                sentence.choice_ends.push(sentence.choices.len());
                continue;
            }
            let (gold, is_exact) = self.choose(at, passage);
            let sentence = &mut self.sentence;
            let (first, input) = (sentence.choice_slopes.len(), &sentence.inputs[at * WORD..][..WORD]);
            for choice in &mut sentence.choices[first..] {
                if is_learned {
                    self.lexical.touch(choice.tag);
                    let evidence: f32 =
                        choice.evidence.iter().map(|&slot| self.evidence.values[usize::from(slot)]).sum();
                    choice.base = dot(input, self.lexical.vector(choice.tag)) + evidence;
                }
                sentence.choice_slopes.push(choice.base);
            }
            let slopes = &mut sentence.choice_slopes[first..];
            softmax(slopes);
            let mut floor = knob!("TF", 0.0005);
            while slopes.iter().filter(|&&probability| probability > floor).count() > knob!("TK", 12.0) as usize {
                floor *= 2.0;
            }
            for (source, (choice, &probability)) in (first..).zip(sentence.choices[first..].iter().zip(&*slopes)) {
                if source == gold {
                    sentence.gold.push(sentence.lattice.nodes.len());
                }
                if source == gold || (probability > floor && is_exact) {
                    self.contextual.touch(choice.tag);
                    sentence.lattice.nodes.push(Node {
                        tag: choice.tag,
                        score: choice.base * knob!("GAMMA", 1.0),
                        source: source as u32,
                    });
                }
            }
            sentence.lattice.end_word();
            slopes[gold - first] -= 1.0;
            slopes.iter_mut().for_each(|slope| *slope *= if is_exact { knob!("LW", 1.0) } else { 0.0 });
        }
    }

    #[inline(always)]
    fn read_context(&mut self) {
        let sentence = &mut self.sentence;
        let words = sentence.gold.len();
        self.units.iter_mut().for_each(|unit| recurrence::forward(unit, &sentence.inputs));
        self.random.dropout(knob!("DV", 0.2), zeroed(&mut sentence.view_mask, words * VIEW));
        sentence.views.clear();
        for at in 0..words {
            self.units.iter().for_each(|unit| sentence.views.extend_from_slice(&unit.after[at * STATE..][..STATE]));
            sentence.views.extend_from_slice(&sentence.vectors[at * WORD..][..WORD]);
        }
        sentence.views.iter_mut().zip(&sentence.view_mask).for_each(|(value, mask)| *value *= mask);
        self.hidden.forward(&sentence.views, zeroed(&mut sentence.contexts, words * CONTEXT));
        sentence.contexts.iter_mut().for_each(|value| *value = tanh(*value));
    }

    /// Takes the loss of the conditional random field.
    #[inline(always)]
    fn weigh_paths(&mut self) {
        let (sentence, tags) = (&mut self.sentence, &mut self.contextual);
        for (at, context) in sentence.contexts.chunks_exact(CONTEXT).enumerate() {
            for number in sentence.lattice.range(at) {
                let node = &mut sentence.lattice.nodes[number];
                node.score += dot(context, &tags.vector(node.tag)[..CONTEXT])
                    + if number == sentence.gold[at] { 0.0 } else { knob!("MARGIN", 0.0) };
            }
        }
        let links = Bigrams(|last: Option<&Node>, next: Option<&Node>| {
            last.zip(next)
                .map_or(0.0, |(last, next)| dot(&tags.vector(last.tag)[OUTWARD], &tags.vector(next.tag)[INWARD]))
        });
        sentence.trellis.weigh(&sentence.lattice, &links, 12.0, 1.0);
        let nodes = &sentence.lattice.nodes;
        let gold_pairs = sentence.gold.windows(2).map(|pair| (pair[0], pair[1], -1.0));
        for (last, next, slope) in sentence.trellis.pairs().filter(|pair| pair.2 > 1e-3).chain(gold_pairs) {
            let (last, next) = (nodes[last].tag, nodes[next].tag);
            let (outward, inward): ([f32; LINK], [f32; LINK]) = (
                std::array::from_fn(|lane| tags.vector(last)[OUTWARD.start + lane]),
                std::array::from_fn(|lane| tags.vector(next)[INWARD.start + lane]),
            );
            add_scaled(&mut tags.slopes(last)[OUTWARD], slope, &inward);
            add_scaled(&mut tags.slopes(next)[INWARD], slope, &outward);
        }
        let slopes = zeroed(&mut sentence.context_slopes, sentence.contexts.len());
        for (at, (context, slopes)) in
            sentence.contexts.chunks_exact(CONTEXT).zip(slopes.chunks_exact_mut(CONTEXT)).enumerate()
        {
            for number in sentence.lattice.range(at) {
                let (node, slope) = (
                    nodes[number],
                    sentence.trellis.marginals[number] - f32::from(u8::from(number == sentence.gold[at])),
                );
                if slope.abs() > 1e-4 {
                    add_scaled(slopes, slope, &tags.vector(node.tag)[..CONTEXT]);
                    add_scaled(&mut tags.slopes(node.tag)[..CONTEXT], slope, context);
                    if let Some(own) = sentence.choice_slopes.get_mut(node.source as usize) {
                        *own += slope * knob!("FLOW", 0.0);
                    }
                }
            }
            slopes.iter_mut().zip(context).for_each(|(slope, value)| *slope *= 1.0 - value * value);
        }
    }

    #[inline(always)]
    fn learn_context(&mut self, passage: &Passage) {
        let sentence = &mut self.sentence;
        self.hidden.learn(&sentence.views, &sentence.context_slopes);
        sentence.views.fill(0.0);
        self.hidden.backward(&sentence.context_slopes, &mut sentence.views);
        sentence.views.iter_mut().zip(&sentence.view_mask).for_each(|(slope, mask)| *slope *= mask);
        for (at, slopes) in sentence.views.chunks_exact(VIEW).enumerate() {
            for (unit, slopes) in self.units.iter_mut().zip(slopes.chunks(STATE)) {
                unit.after[at * STATE..][..STATE].copy_from_slice(slopes);
            }
            sentence.vector_slopes[at * WORD..][..WORD].copy_from_slice(&slopes[2 * STATE..]);
        }
        for (unit, seer) in self.units.iter_mut().zip(&mut self.seers) {
            zeroed(&mut unit.foreseen, unit.before.len());
            let weight = knob!("AUX", 0.06);
            if weight == 0.0 {
                continue;
            }
            let forecasts = zeroed(&mut sentence.forecasts, passage.tokens.len() * FORETOLD);
            seer.forward(&unit.before, forecasts);
            forecasts.iter_mut().for_each(|value| *value = weight * crate::network::sigmoid(*value - 2.0));
            for (row, token) in forecasts.chunks_exact_mut(FORETOLD).zip(self.lesson.text.tokens(passage)) {
                for &part in &self.lesson.parts.of_tag[token.tag.index()] {
                    if let Some(slope) = row.get_mut(part as usize) {
                        *slope -= weight;
                    }
                }
            }
            seer.learn(&unit.before, forecasts);
            seer.backward(forecasts, &mut unit.foreseen);
        }
        self.units.iter_mut().for_each(|unit| recurrence::backward(unit, &sentence.inputs, &mut sentence.input_slopes));
    }

    #[inline(always)]
    fn learn_words(&mut self) {
        let sentence = &mut self.sentence;
        let mut first = 0;
        for (at, &end) in sentence.choice_ends.iter().enumerate().filter(|_| self.lesson.folds[0].counts.is_none()) {
            let (input, slopes) =
                (&sentence.inputs[at * WORD..][..WORD], &mut sentence.input_slopes[at * WORD..][..WORD]);
            for (choice, &slope) in sentence.choices[first..end].iter().zip(&sentence.choice_slopes[first..end]) {
                if slope.abs() > 3e-4 {
                    add_scaled(slopes, slope, self.lexical.vector(choice.tag));
                    add_scaled(self.lexical.slopes(choice.tag), slope, input);
                    choice.evidence.iter().for_each(|&slot| self.evidence.slopes[usize::from(slot)] += slope);
                }
            }
            first = end;
        }
        let masked = sentence.input_slopes.iter().zip(&sentence.input_mask);
        for ((slope, value), (input_slope, mask)) in
            sentence.vector_slopes.iter_mut().zip(&sentence.vectors).zip(masked)
        {
            *slope = (*slope + input_slope * mask) * (1.0 - value * value);
        }
        let rate = knob!("RE", 0.03) * self.pace;
        for terms in sentence.terms.chunk_by(|a, b| a.0 == b.0) {
            let slopes = &sentence.vector_slopes[terms[0].0 * WORD..][..WORD];
            let square = dot(slopes, slopes) / WORD as f32;
            for (_, term) in terms.iter().filter(|_| square > 1e-9) {
                self.embeddings.nudge(term.row as usize, term.weight, slopes, square, rate);
            }
        }
    }
}

vectorized! {
    fn study(learner: &mut Learner, passage: &Passage) {
        learner.embed(passage);
        learner.weigh_words(passage);
        learner.read_context();
        learner.weigh_paths();
        learner.learn_context(passage);
        learner.learn_words();
    }
}

vectorized! {
    fn step_tags(learner: &mut Learner) {
        learner.lexical.step(knob!("RT", 0.03) * learner.pace);
        learner.contextual.step(knob!("RC", 0.03) * learner.pace);
    }
}
