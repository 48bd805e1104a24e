//! Annotation that the input already has.

use super::Tagger;
use crate::base::goeswith::{LATER_UPOS, TYPO, with_typo};
use crate::base::tag::{EMPTY, Tag, TagId, feature, features, join_features};

/// The MISC item that declares a word's FEATS complete as they stand, even if empty.
const COMPLETE: &str = "Feats=Complete";

/// What is already known of one word, for [`Tagger::complete`]. `_` and the empty string state nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Given<'a> {
    lemma: Option<&'a str>,
    upos: Option<&'a str>,
    xpos: Option<&'a str>,
    feats: Option<&'a str>,
    complete: bool,
    /// The word was written in parts. That gives it `Typo=Yes`, which says nothing about the rest of its tag.
    is_split: bool,
}

fn stated(column: &str) -> Option<&str> {
    Some(column).filter(|&column| column != EMPTY && !column.is_empty())
}

impl<'a> Given<'a> {
    /// States the lemma.
    pub fn lemma(self, lemma: &'a str) -> Self {
        Self {
            lemma: stated(lemma),
            ..self
        }
    }

    /// States the part of speech.
    pub fn upos(self, upos: &'a str) -> Self {
        Self {
            upos: stated(upos),
            ..self
        }
    }

    /// States the treebank's own tag.
    pub fn xpos(self, xpos: &'a str) -> Self {
        Self {
            xpos: stated(xpos),
            ..self
        }
    }

    /// States some features, such as `Case=Gen|Number=Sing`. The tagger adds the others.
    pub fn feats(self, feats: &'a str) -> Self {
        Self {
            feats: stated(feats),
            complete: false,
            ..self
        }
    }

    /// States all the features, so that the tagger adds none. Here `_` means that the word has none.
    pub fn all_feats(self, feats: &'a str) -> Self {
        Self {
            complete: true,
            ..self.feats(feats)
        }
    }

    pub(crate) fn from_columns(
        lemma: &'a str,
        upos: &'a str,
        xpos: &'a str,
        feats: &'a str,
        misc: &str,
    ) -> Self {
        let complete = misc.split('|').any(|item| item == COMPLETE);
        Self {
            complete,
            ..Self::default()
                .lemma(lemma)
                .upos(upos)
                .xpos(xpos)
                .feats(feats)
        }
    }

    pub(super) fn stated_lemma(&self) -> Option<&'a str> {
        self.lemma
    }

    /// What this says of a split word, if it is stated on the first part.
    pub(super) fn of_first_part(self) -> Self {
        Self {
            is_split: true,
            ..self
        }
    }

    /// This with its gaps filled as UD wants them on a later part of a split word.
    pub(super) fn of_later_part(self) -> Self {
        let [lemma, xpos] = [self.lemma, self.xpos].map(|column| column.or(Some(EMPTY)));
        Self {
            lemma,
            upos: self.upos.or(Some(LATER_UPOS)),
            xpos,
            complete: true,
            ..self
        }
    }

    pub(super) fn states_tag(&self) -> bool {
        self.upos.is_some() || self.xpos.is_some() || self.feats.is_some() || self.complete
    }

    /// How many of the statements about UPOS and FEATS a tag goes against.
    fn conflicts(&self, tag: &Tag) -> usize {
        let feats = self.feats.unwrap_or(EMPTY);
        let stated = features(feats).filter(|&pair| !self.is_split || pair != TYPO);
        let unmet = stated
            .filter(|&(name, value)| feature(&tag.feats, name) != Some(value))
            .count();
        let extra = || {
            features(&tag.feats)
                .filter(|pair| feature(feats, pair.0).is_none())
                .count()
        };
        3 * usize::from(self.upos.is_some_and(|upos| upos != tag.upos))
            + unmet
            + if self.complete { extra() } else { 0 }
    }

    fn allows(&self, tag: &Tag) -> bool {
        self.upos.is_none_or(|upos| upos == tag.upos) && self.conflicts(tag) == 0
    }
}

impl Tagger {
    /// Applies the rules and what is given to the slots. Where the two disagree, what is given wins.
    pub(super) fn constrain<S: AsRef<str>>(&mut self, forms: &[S], given: &[Given]) {
        let rules = self.options.rules.clone();
        let limits = rules
            .as_ref()
            .map(|rules| rules.limits(forms, &self.model))
            .unwrap_or_default();
        for (at, form) in forms.iter().map(AsRef::as_ref).enumerate() {
            let (given, limit) = (
                given.get(at).copied().unwrap_or_default(),
                limits.get(at).copied().flatten(),
            );
            let obeys = |tag: &Tag| {
                limit.is_none_or(|patterns| {
                    patterns
                        .iter()
                        .any(|pattern| pattern.fits(&tag.upos, &tag.feats))
                })
            };
            let has_xpos = |tag: &Tag| given.xpos.is_none_or(|xpos| xpos == tag.xpos);
            let mut only = |passes: &dyn Fn(&Tag) -> bool| {
                self.restrict(at, form, &|_, tag| passes(tag).then_some(0.0))
            };
            if (given.states_tag() || limit.is_some())
                && !only(&|tag| has_xpos(tag) && given.allows(tag) && obeys(tag))
                && !only(&|tag| given.allows(tag) && (given.xpos.is_none() || obeys(tag)))
            {
                // The model has no such tag, so the closest ones speak for it.
                let least = self
                    .model
                    .0
                    .lexicon
                    .tags
                    .iter()
                    .map(|(_, tag)| given.conflicts(tag))
                    .min();
                self.restrict(at, form, &|_, tag| {
                    (Some(given.conflicts(tag)) == least).then_some(0.0)
                });
            }
            if let Some(lemma) = given.lemma {
                self.require_lemma(at, form, lemma, !given.states_tag() && limit.is_none());
            }
        }
    }

    /// Keeps the candidates that can have this lemma. If none can and the word is otherwise `free`, tries the readings
    /// that were too unlikely to be candidates.
    pub(crate) fn require_lemma(&mut self, at: usize, form: &str, lemma: &str, free: bool) {
        let model = self.model.clone();
        let bare = |lemma: &str| {
            model
                .0
                .lexicon
                .corpus
                .facts
                .bare(lemma, model.0.lexicon.orthography())
        };
        let wanted = bare(lemma);
        let yields = |tagger: &mut Self, tag: TagId| {
            tagger
                .lemmas(at, form, tag)
                .iter()
                .any(|own| bare(&own.0) == wanted)
        };
        let found = self.narrow(at, |tagger, number| {
            match tagger.cache.candidates[number as usize] {
                candidate if candidate.origin == crate::lexicon::Origin::User => {
                    bare(tagger.cache.lemma(number)) == wanted
                }
                candidate => yields(tagger, candidate.tag),
            }
        });
        if !found && free {
            let (word, vector) = (self.recall(at, form), self.vector(at));
            self.propose(word, &vector);
            let mut tags: Vec<_> = self
                .scratch
                .proposals
                .list
                .iter()
                .map(|proposal| proposal.tag)
                .collect();
            tags.retain(|&tag| yields(self, tag));
            self.restrict(at, form, &|id, _| tags.contains(&id).then_some(0.0));
        }
    }

    /// A candidate like this one, with what is given written over it.
    pub(super) fn overlay(&mut self, number: u32, given: &Given) -> u32 {
        if *given == Given::default() {
            return number;
        }
        let (mut candidate, own) = (self.cache.candidates[number as usize], self.tag_of(number));
        if given.states_tag() || given.is_split {
            let stated = given.feats.unwrap_or(EMPTY);
            let adds = !given.complete
                && features(&own.feats).any(|pair| feature(stated, pair.0).is_none());
            let mut tag = Tag {
                upos: given.upos.unwrap_or(&own.upos).into(),
                xpos: given.xpos.unwrap_or(&own.xpos).into(),
                feats: if adds {
                    join_features(features(&own.feats).chain(features(stated)))
                } else {
                    stated.into()
                },
            };
            if given.is_split && !given.complete {
                tag.feats = with_typo(&tag.feats);
            }
            candidate.written = self.cache.add_tag(tag);
        }
        if let Some(lemma) = given.lemma {
            candidate.lemma = self.cache.add_lemma(lemma);
        }
        self.cache.add_candidate(candidate)
    }
}
