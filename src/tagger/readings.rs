//! What a tagger answers.

use std::fmt;
use std::ops::Range;

use super::{Given, Tagger};
use crate::base::tag::{EMPTY, Tag};
use crate::lexicon::Origin;

/// A lemma and a tag for one word.
#[derive(Clone, Copy, PartialEq)]
pub struct Reading<'a> {
    lemma: &'a str,
    tag: &'a Tag,
    origin: Origin,
    probability: Option<f32>,
}

impl<'a> Reading<'a> {
    /// The lemma as the treebank spells it; see [`Model::plain_lemma`](crate::Model::plain_lemma).
    pub fn lemma(&self) -> &'a str {
        self.lemma
    }

    /// The universal part of speech.
    pub fn upos(&self) -> &'a str {
        &self.tag.upos
    }

    /// The treebank's own tag, if it has such tags.
    pub fn xpos(&self) -> Option<&'a str> {
        Some(self.tag.xpos.as_str()).filter(|&xpos| xpos != EMPTY)
    }

    /// The FEATS column: `Case=Gen|Number=Sing`, or `_`.
    pub fn feats(&self) -> &'a str {
        &self.tag.feats
    }

    /// The value of one feature, such as `"Case"`.
    pub fn feature(&self, name: &str) -> Option<&'a str> {
        crate::base::tag::feature(&self.tag.feats, name)
    }

    /// Where the reading comes from.
    pub fn origin(&self) -> Origin {
        self.origin
    }

    /// The probability of UPOS and FEATS together. Tagging gives it if the [`Options`](super::Options) ask for
    /// confidence or alternatives; [`Tagger::analyze`] always does.
    pub fn probability(&self) -> Option<f32> {
        self.probability
    }
}

impl fmt::Debug for Reading<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "Reading({:?} {} {})",
            self.lemma, self.tag.upos, self.tag.feats
        )
    }
}

#[derive(Clone)]
pub(super) struct Pick {
    pub candidate: u32,
    pub probability: Option<f32>,
    pub alternatives: Range<u32>,
}

/// A list of readings, borrowed from the tagger until its next call.
#[derive(Clone, Copy)]
pub struct Readings<'a>(&'a Tagger);

impl<'a> Readings<'a> {
    pub(super) fn new(tagger: &'a Tagger) -> Self {
        Self(tagger)
    }

    #[inline]
    fn reading(self, pick: &Pick) -> Reading<'a> {
        let (tagger, number) = (self.0, pick.candidate);
        let origin = tagger.cache.candidates[number as usize].origin;
        Reading {
            lemma: tagger.cache.lemma(number),
            tag: tagger.tag_of(number),
            origin,
            probability: pick.probability,
        }
    }

    /// The number of readings.
    pub fn len(&self) -> usize {
        self.0.picks.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.picks.is_empty()
    }

    /// One reading, counted from 0.
    #[inline]
    pub fn get(&self, index: usize) -> Option<Reading<'a>> {
        self.0.picks.get(index).map(|pick| self.reading(pick))
    }

    /// The readings in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Reading<'a>> + use<'a> {
        let readings = *self;
        self.0.picks.iter().map(move |pick| readings.reading(pick))
    }

    /// The other readings of one word that [`Options::alternatives`](super::Options::alternatives) admits, the
    /// likeliest first.
    pub fn alternatives(&self, index: usize) -> impl Iterator<Item = Reading<'a>> + use<'a> {
        let (readings, range) = (
            *self,
            self.0
                .picks
                .get(index)
                .map_or(0..0, |pick| pick.alternatives.clone()),
        );
        self.0.alternatives[range.start as usize..range.end as usize]
            .iter()
            .map(move |pick| readings.reading(pick))
    }
}

impl fmt::Debug for Readings<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.iter()).finish()
    }
}

impl Tagger {
    /// Turns the path of the last search into readings.
    pub(super) fn pick<S: AsRef<str>>(&mut self, forms: &[S], given: &[Given]) {
        self.picks.clear();
        self.alternatives.clear();
        for (at, form) in forms.iter().enumerate() {
            let (chosen, first) = (self.trellis.path[at] as usize, self.alternatives.len());
            if let Some(least) = self.options.alternatives {
                let nodes = self.lattice.range(at);
                for node in nodes.clone() {
                    let is_new = !self.are_alike(node, chosen)
                        && !(nodes.start..node).any(|other| self.are_alike(node, other));
                    if is_new && self.confidence(at, node, given.get(at)) > least {
                        let pick = self.pick_node(at, form.as_ref(), node, given.get(at));
                        self.alternatives.push(pick);
                    }
                }
                self.alternatives[first..].sort_by(|a, b| {
                    b.probability
                        .unwrap_or(0.0)
                        .total_cmp(&a.probability.unwrap_or(0.0))
                });
            }
            let pick = self.pick_node(at, form.as_ref(), chosen, given.get(at));
            self.picks.push(Pick {
                alternatives: first as u32..self.alternatives.len() as u32,
                ..pick
            });
        }
    }

    /// Leaves room for a tag that is not in the lattice, unless the user has said what the tag is like.
    pub(super) fn confidence(&self, at: usize, node: usize, given: Option<&Given>) -> f32 {
        let coverage = self.calibration().coverage[self.outcome(at).0 as usize];
        self.probability(at, node)
            * if given.is_some_and(Given::states_tag) {
                1.0
            } else {
                coverage
            }
    }

    #[inline]
    fn pick_node(&mut self, at: usize, form: &str, node: usize, given: Option<&Given>) -> Pick {
        let mut candidate = self.lattice.nodes[node].source;
        self.ensure_lemma(at, form, candidate);
        if let Some(given) = given {
            candidate = self.overlay(candidate, given);
        }
        Pick {
            candidate,
            probability: self
                .options
                .weighs()
                .then(|| self.confidence(at, node, given)),
            alternatives: 0..0,
        }
    }
}
