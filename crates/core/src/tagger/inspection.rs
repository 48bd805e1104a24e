//! Exposes the scores behind the tagger's decisions, for explaining them and for finding likely
//! errors in an annotation.

use rustc_hash::FxHashMap;

use super::constraints::ConstraintStage;
use super::homographs::HomographStage;
use super::selection::confidence;
use super::{CandidateStage, LemmaStage, Options, SearchStage};
use crate::base::tag::{Tag, TagId};
use crate::lexicon::TagCandidate;
use crate::model::Model;

/// The minimum lexical score of an annotated tag. It is also the score of a tag that is not among
/// the word's candidates. Without it, gaps in the lexicon would outrank all the annotation errors
/// that only the context reveals.
const MIN_ANNOTATED_SCORE: f32 = -10.0;

/// One candidate of a word. Scores are natural logarithms.
pub struct Inspected {
    pub lemma: String,
    pub tag: Tag,
    pub is_chosen: bool,
    /// log p(t|w), relative to the word's best tag.
    pub lexical: f32,
    /// The score that the engine adds: the context model's score, or -log p(t) for the HMM.
    pub context: f32,
    /// The score of the transitions into and out of this tag, when every other word keeps its
    /// chosen tag.
    pub transitions: f32,
    pub probability: f32,
}

/// A word whose annotation differs from the tagger's choice.
pub struct Doubt {
    pub word: usize,
    pub lemma: String,
    pub tag: Tag,
    /// The log-odds of the tagger's choice against the annotation.
    pub odds: f32,
    /// The dictionary has the word, but neither it nor the corpus has the annotated reading.
    pub is_unlisted: bool,
}

/// The tags of a sentence as the search chose them, and as they are annotated.
struct Paths {
    chosen: Vec<TagId>,
    annotated: Vec<TagId>,
}

/// A tagger that reports its scores.
pub struct Inspector {
    model: Model,
    candidates: CandidateStage,
    constraints: ConstraintStage,
    homographs: HomographStage,
    search: SearchStage,
    lemmas: LemmaStage,
    /// A cache of the model's nearest tag to each annotated tag.
    nearest: FxHashMap<Tag, TagId>,
}

impl Inspector {
    pub fn new(model: &Model, options: &Options) -> Self {
        Self {
            model: model.clone(),
            candidates: CandidateStage::new(model, options),
            constraints: ConstraintStage::new(model, options),
            homographs: HomographStage::new(model),
            search: SearchStage::for_inspection(model, options),
            lemmas: LemmaStage::new(model),
            nearest: FxHashMap::default(),
        }
    }

    fn best_path(&mut self, forms: &[&str], needs_marginals: bool) -> Vec<TagId> {
        self.candidates.look_up(forms);
        self.constraints
            .apply(forms, &[], &mut self.candidates, &mut self.lemmas);
        self.homographs.apply(forms, &mut self.candidates);
        self.search.run(&self.candidates, needs_marginals);
        self.search.path().collect()
    }

    /// Every candidate of every word.
    pub fn inspect(&mut self, forms: &[&str]) -> Vec<Vec<Inspected>> {
        let path = self.best_path(forms, true);
        let words = forms.iter().enumerate();
        words
            .map(|(at, form)| self.inspect_word(at, form, &path))
            .collect()
    }

    fn inspect_word(&mut self, at: usize, form: &str, path: &[TagId]) -> Vec<Inspected> {
        let mut inspected = Vec::new();
        for id in self.candidates.of(at) {
            self.lemmas.ensure(&mut self.candidates, at, form, id);
            let (cache, search) = (self.candidates.cache(), &self.search);
            let candidate = cache.candidate(id);
            let is_considered = search.considered(at).any(|other| other == id);
            inspected.push(Inspected {
                lemma: cache.lemma(id).into(),
                tag: cache.tag(id).clone(),
                is_chosen: id == search.chosen(at),
                lexical: candidate.score,
                context: search.context_score(at, candidate.tag),
                transitions: search.transition_score(path, at, candidate.tag),
                probability: if is_considered {
                    confidence(search, cache, at, id, None)
                } else {
                    0.0
                },
            });
        }
        inspected
    }

    /// Compares each annotated word with the tagger's choice, and returns those that differ.
    pub fn doubt(&mut self, forms: &[&str], gold: &[Option<Tag>]) -> Vec<Doubt> {
        let chosen = self.best_path(forms, false);
        let annotated = gold
            .iter()
            .zip(&chosen)
            .map(|(gold, &chosen)| gold.as_ref().map_or(chosen, |gold| self.nearest(gold)));
        let paths = Paths {
            annotated: annotated.collect(),
            chosen,
        };
        let words = forms.iter().zip(gold).enumerate();
        words
            .filter_map(|(at, (form, gold))| self.doubt_word(at, form, gold.as_ref()?, &paths))
            .collect()
    }

    fn nearest(&mut self, tag: &Tag) -> TagId {
        let find = || self.model.lexicon().tags.nearest(&tag.upos, &tag.feats);
        *self.nearest.entry(tag.clone()).or_insert_with(find)
    }

    fn doubt_word(&mut self, at: usize, form: &str, gold: &Tag, paths: &Paths) -> Option<Doubt> {
        let id = self.search.chosen(at);
        if self.candidates.cache().tag(id).is_alike(gold) {
            return None;
        }
        self.lemmas.ensure(&mut self.candidates, at, form, id);
        let tags = &self.model.lexicon().tags;
        let (word, ranked) = self.candidates.rank_all(at, form);
        let mut compatible = ranked
            .iter()
            .filter(|candidate| !tags[candidate.tag].contradicts(gold));
        let is_listed = compatible
            .clone()
            .any(|candidate| candidate.count > 0 || candidate.fit > 0.0);
        let is_unlisted = word.is_in_dictionary() && !is_listed;
        let nearest = paths.annotated[at];
        let unlisted = TagCandidate {
            score: MIN_ANNOTATED_SCORE,
            ..TagCandidate::new(nearest)
        };
        let annotated = *compatible
            .find(|candidate| tags[candidate.tag].is_alike(&tags[nearest]))
            .unwrap_or(&unlisted);

        // Either the chosen or the annotated tags of the neighbours may be wrong, so average the
        // transition scores over both.
        let in_context = |tag| {
            let [chosen, annotated] = [&paths.chosen, &paths.annotated]
                .map(|path| self.search.transition_score(path, at, tag));
            self.search.context_score(at, tag) + (chosen + annotated) / 2.0
        };
        let cache = self.candidates.cache();
        let for_choice = cache.candidate(id).score + in_context(paths.chosen[at]);
        let for_annotation = annotated.score.max(MIN_ANNOTATED_SCORE) + in_context(annotated.tag);
        Some(Doubt {
            word: at,
            lemma: cache.lemma(id).into(),
            tag: cache.tag(id).clone(),
            odds: (for_choice - for_annotation).max(0.0),
            is_unlisted,
        })
    }
}
