//! The second stage: narrows each word's candidates by the user's rules and by any annotation that
//! the input already has.

use std::sync::Arc;

use super::rules::Rules;
use super::word_pattern::MatchCache;
use super::{CandidateStage, Given, LemmaStage, Options};
use crate::base::tag::{Pattern, Tag};
use crate::lexicon::Origin;
use crate::model::Model;

/// Whether a tag fits at least one of the patterns to which the rules limit a word, if they do.
pub(super) fn obeys(tag: &Tag, limit: Option<&[Pattern]>) -> bool {
    let fits = |pattern: &Pattern| pattern.fits(&tag.upos, &tag.feats);
    limit.is_none_or(|patterns| patterns.iter().any(fits))
}

pub(super) struct ConstraintStage {
    model: Model,
    rules: Option<Arc<Rules>>,
    matches: MatchCache,
}

impl ConstraintStage {
    pub fn new(model: &Model, options: &Options) -> Self {
        Self {
            model: model.clone(),
            rules: options.rules.clone(),
            matches: MatchCache::default(),
        }
    }

    /// If the rules conflict with the given annotation, the annotation wins.
    pub fn apply<S: AsRef<str>>(
        &mut self,
        forms: &[S],
        given: &[Given],
        candidates: &mut CandidateStage,
        lemmas: &mut LemmaStage,
    ) {
        if self.rules.is_none() && given.is_empty() {
            return;
        }
        let limits = self
            .rules
            .as_ref()
            .map(|rules| rules.limits(forms, &self.model, &mut self.matches))
            .unwrap_or_default();
        for (at, form) in forms.iter().map(AsRef::as_ref).enumerate() {
            let given = given.get(at).copied().unwrap_or_default();
            let limit = limits.get(at).copied().flatten();
            let is_tag_constrained = given.states_tag() || limit.is_some();
            if is_tag_constrained {
                self.require_tag(candidates, at, form, &given, limit);
            }
            if let Some(lemma) = given.stated_lemma() {
                let is_found = self.keep_lemma(candidates, lemmas, at, form, lemma);
                if !is_found && !is_tag_constrained {
                    self.find_lemma_in_all_tags(candidates, lemmas, at, form, lemma);
                }
            }
        }
    }

    /// Applies the rules to word `at` as if it stood alone. If a rule applies, returns the
    /// patterns of which its tag must fit at least one.
    pub fn apply_to_word(
        &mut self,
        at: usize,
        form: &str,
        candidates: &mut CandidateStage,
    ) -> Option<&[Pattern]> {
        let rules = self.rules.as_ref()?;
        let limit = rules
            .limits(&[form], &self.model, &mut self.matches)
            .pop()??;
        self.require_tag(candidates, at, form, &Given::default(), Some(limit));
        Some(limit)
    }

    /// Whether a rule applies to a word that stands alone.
    pub fn limits_word(&mut self, form: &str) -> bool {
        self.rules.as_ref().is_some_and(|rules| {
            let limits = rules.limits(&[form], &self.model, &mut self.matches);
            limits.iter().any(Option::is_some)
        })
    }

    /// Restricts a word to the tags that satisfy both the given annotation and the rules. If the
    /// model has no such tag, the requirements are relaxed step by step.
    fn require_tag(
        &self,
        candidates: &mut CandidateStage,
        at: usize,
        form: &str,
        given: &Given,
        limit: Option<&[Pattern]>,
    ) {
        let mut restrict = |passes: &dyn Fn(&Tag) -> bool| {
            candidates.restrict(at, form, &|_, tag| passes(tag).then_some(0.0))
        };
        let obeys_rules = |tag: &Tag| obeys(tag, limit);
        let xpos = given.stated_xpos();
        if restrict(&|tag| {
            xpos.is_none_or(|xpos| xpos == tag.xpos) && given.allows(tag) && obeys_rules(tag)
        }) {
            return;
        }
        // Drop the XPOS requirement first or, if no XPOS is given, drop the rules.
        if restrict(&|tag| given.allows(tag) && (xpos.is_none() || obeys_rules(tag))) {
            return;
        }
        let tags = self.model.lexicon().tags.iter();
        let fewest = tags.map(|(_, tag)| given.conflicts(tag)).min();
        restrict(&|tag| Some(given.conflicts(tag)) == fewest);
    }

    /// Keeps the candidates that can have this lemma, and returns whether there are any.
    fn keep_lemma(
        &self,
        candidates: &mut CandidateStage,
        lemmas: &mut LemmaStage,
        at: usize,
        form: &str,
        lemma: &str,
    ) -> bool {
        let is_wanted = self.matcher(lemma);
        let mut kept = Vec::new();
        for id in candidates.of(at) {
            let candidate = *candidates.cache().candidate(id);
            let has_lemma = match candidate.origin {
                Origin::User => is_wanted(candidates.cache().lemma(id)),
                _ => lemmas
                    .all(candidates, at, form, candidate.tag)
                    .iter()
                    .any(|(lemma, _)| is_wanted(lemma)),
            };
            if has_lemma {
                kept.push(id);
            }
        }
        candidates.keep_only(at, &kept)
    }

    /// Looks for the lemma among the tags that were too unlikely to be candidates.
    fn find_lemma_in_all_tags(
        &self,
        candidates: &mut CandidateStage,
        lemmas: &mut LemmaStage,
        at: usize,
        form: &str,
        lemma: &str,
    ) {
        let is_wanted = self.matcher(lemma);
        let (_, ranked) = candidates.rank_all(at, form);
        let mut tags: Vec<_> = ranked.iter().map(|candidate| candidate.tag).collect();
        tags.retain(|&tag| {
            lemmas
                .all(candidates, at, form, tag)
                .iter()
                .any(|(lemma, _)| is_wanted(lemma))
        });
        candidates.restrict(at, form, &|id, _| tags.contains(&id).then_some(0.0));
    }

    /// Returns a test for this lemma that ignores capitals, marked letters and markers.
    fn matcher(&self, lemma: &str) -> impl Fn(&str) -> bool {
        let lexicon = self.model.lexicon();
        let wanted = lexicon.bare_lemma(lemma);
        move |other| lexicon.bare_lemma(other) == wanted
    }
}
