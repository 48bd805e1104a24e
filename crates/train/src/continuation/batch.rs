//! Reads the batch into a training text, and finds the source of each of its words.

use flexia_core::base::numbering::Numbering;
use flexia_core::base::sentence::{Sentence, Word};
use flexia_core::base::tag::{EMPTY, Tag, TagId, feature, features, join_features};
use flexia_core::base::{Error, Result};
use flexia_core::lexicon::TagSet;
use flexia_core::model::Model;
use flexia_core::tagger::{CandidateStage, Given, Options, SearchStage, Tagger};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::text::{Labels, TrainingText};
use crate::{Role, TrainingSetup, tagset_size};

/// If the parent gives the annotated tag this probability, that tag is its own source. The parent
/// then at worst made an ordinary error, which says nothing about conventions.
const PLAUSIBLE: f32 = 0.1;
/// Otherwise the source is the likeliest tag, with this penalty on its log probability for each
/// feature that has another value than the annotated one.
const CONFLICT_PENALTY: f32 = 3.0;
/// The minimum number of sentences that share a tagger, and therefore its cache.
const SENTENCES_PER_TASK: usize = 2000;

/// How much of a word's tag is given.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Completeness {
    Complete,
    /// The word has a lemma or a part of its tag. The rest comes from its source.
    Partial,
    Missing,
}

pub(super) struct ComparedBatch {
    /// Until [`Self::fill_gaps`] is called, its tags hold only what is given.
    pub text: TrainingText,
    /// Both have an item for each token of the text.
    pub sources: Vec<TagId>,
    pub annotations: Vec<Completeness>,
}

impl ComparedBatch {
    pub fn read(parent: &Model, setup: &TrainingSetup) -> Result<Self> {
        let corpora = setup.corpora(Role::Target);
        let corpora: Vec<_> = corpora.chain(setup.corpora(Role::Partial)).collect();
        let columns = LearnedColumns::of(parent, corpora.iter().flat_map(|corpus| corpus.words()));
        let mut sentences = Vec::new();
        for role in [Role::Target, Role::Partial] {
            let annotated = |sentence| (sentence, columns.annotations(sentence, role));
            sentences.extend(setup.sentences(role).map(annotated));
        }
        sentences.retain(|(_, words)| words.iter().any(|&word| word != Completeness::Missing));
        if sentences.is_empty() {
            let names: Vec<_> = corpora.iter().map(|corpus| &*corpus.name).collect();
            let cause = "no word is annotated, apart from guesses with Reviewed=No, so there is nothing to learn";
            return Err(Error::input(names.join(", "), cause));
        }
        if setup.on_warning.is_some() {
            setup.warn(tagset_size::warning(&corpora, columns.has_xpos));
        }
        let ids = parent.lexicon().tags.iter().map(|(id, tag)| (tag, id));
        let ids = FxHashMap::from_iter(ids);
        let sources = sentences.par_iter().with_min_len(SENTENCES_PER_TASK);
        let sources = sources.map_init(
            || SourceFinder::new(parent, &ids, columns),
            |finder, (sentence, annotations)| {
                setup.stop.check()?;
                Ok(finder.sources(sentence, annotations))
            },
        );
        let sources: Vec<Vec<TagId>> = sources.collect::<Result<_>>()?;

        let mut text = TrainingText::new();
        text.orthography = parent.lexicon().orthography().clone();
        let mut labeller = WordLabeller {
            tags: &parent.lexicon().tags,
            columns,
            xposes: FxHashMap::default(),
        };
        let labelled = sentences.iter().zip(&sources).map(|(own, sources)| {
            let words = own.0.words.iter().zip(&own.1).zip(sources);
            let labels = words.map(|((word, &kind), &source)| labeller.label(word, kind, source));
            (own.0, labels.collect())
        });
        text.add_corpus(labelled, Labels::Gold);
        Ok(Self {
            text,
            sources: sources.concat(),
            annotations: sentences.into_iter().flat_map(|own| own.1).collect(),
        })
    }

    /// The number of words whose complete tag the parent found implausible, XPOS aside.
    pub fn surprises(&self, parent: &TagSet) -> usize {
        let words = self
            .text
            .tokens
            .iter()
            .zip(&self.sources)
            .zip(&self.annotations);
        let complete = words.filter(|(_, annotation)| **annotation == Completeness::Complete);
        let tags = complete
            .map(|((token, &source), _)| (&self.text.tags[token.tag.index()], &parent[source]));
        tags.filter(|(tag, source)| !tag.is_alike(source)).count()
    }

    /// Completes each tag that is not given in full. `converted` has, for each source, the tags
    /// that it becomes, the likeliest first.
    pub fn fill_gaps(&mut self, converted: &[Vec<(Tag, f32)>]) {
        let mut filled = FxHashMap::default();
        let words = self.sources.iter().zip(&self.annotations);
        for (token, (&source, &annotation)) in self.text.tokens.iter_mut().zip(words) {
            if annotation != Completeness::Complete {
                let tags = &mut self.text.tags;
                token.tag = *filled.entry((token.tag, source)).or_insert_with(|| {
                    let tag = completed(&tags[token.tag.index()], &converted[source.index()]);
                    TagId(tags.number(&tag))
                });
            }
        }
    }

    /// Gives the tags the numbers that they have in `tags`, which must hold them all.
    pub fn renumber(&mut self, tags: Numbering<Tag>) {
        let old = self.text.tags.iter();
        let ids: Vec<_> = old.map(|tag| tags.find(tag).unwrap_or(0)).collect();
        for token in &mut self.text.tokens {
            token.tag = TagId(ids[token.tag.index()]);
        }
        self.text.tags = tags;
    }
}

/// The given columns of a tag, with the rest taken from the likeliest option that fits them best.
fn completed(given: &Tag, options: &[(Tag, f32)]) -> Tag {
    let fitting = options.iter().min_by_key(|(tag, _)| conflicts(tag, given));
    let tag = fitting.map_or(given, |(tag, _)| tag);
    let column =
        |given: &String, other: &String| if given == EMPTY { other } else { given }.clone();
    Tag {
        upos: column(&given.upos, &tag.upos),
        xpos: column(&given.xpos, &tag.xpos),
        feats: join_features(features(&tag.feats).chain(features(&given.feats))),
    }
}

/// The number of features that both tags have, with different values.
fn conflicts(tag: &Tag, other: &Tag) -> usize {
    let differs = |&(name, value): &(&str, &str)| {
        feature(&other.feats, name).is_some_and(|theirs| theirs != value)
    };
    features(&tag.feats).filter(differs).count()
}

/// The columns that make up a tag in the new model.
#[derive(Clone, Copy)]
struct LearnedColumns {
    has_upos: bool,
    has_xpos: bool,
}

impl LearnedColumns {
    fn of<'a>(parent: &Model, words: impl Iterator<Item = &'a Word>) -> Self {
        let (mut with_upos, mut with_xpos) = (0, 0);
        for word in words.filter(|word| !Given::is_guess(&word.misc)) {
            with_upos += usize::from(&*word.upos != EMPTY);
            with_xpos += usize::from(&*word.xpos != EMPTY);
        }
        let mut tags = parent.lexicon().tags.iter();
        Self {
            has_upos: with_upos > 0,
            has_xpos: 2 * with_xpos > with_upos || tags.any(|(_, tag)| tag.xpos != EMPTY),
        }
    }

    fn xpos(self, word: &Word) -> &str {
        if self.has_xpos { &word.xpos } else { EMPTY }
    }

    fn given(self, word: &Word) -> Given<'_> {
        let Word {
            lemma,
            upos,
            feats,
            misc,
            ..
        } = word;
        Given::from_columns(lemma, upos, self.xpos(word), feats, misc)
    }

    /// In a sentence of the main corpora in which each word has a tag, the tags are complete.
    /// Elsewhere FEATS may have gaps, unless MISC says that it has none.
    fn annotations(self, sentence: &Sentence, role: Role) -> Vec<Completeness> {
        let is_tagged = |word: &Word| {
            &**if self.has_upos {
                &word.upos
            } else {
                &word.xpos
            } != EMPTY
        };
        let is_finished = |word: &Word| is_tagged(word) || Given::is_guess(&word.misc);
        let is_complete = role == Role::Target && sentence.words.iter().all(is_finished);
        let annotation = |word: &Word| {
            let given = self.given(word);
            if given == Given::default() {
                Completeness::Missing
            } else if Given::is_guess(&word.misc) || !is_tagged(word) {
                Completeness::Partial
            } else if is_complete || given == given.all_feats(&word.feats) {
                Completeness::Complete
            } else {
                Completeness::Partial
            }
        };
        sentence.words.iter().map(annotation).collect()
    }
}

struct WordLabeller<'a> {
    tags: &'a TagSet,
    columns: LearnedColumns,
    /// The XPOS of the parent's nearest tag, for tags that came without one.
    xposes: FxHashMap<Tag, &'a str>,
}

impl WordLabeller<'_> {
    /// The lemma and the tag that are given for a word. A complete tag without an XPOS gets the
    /// parent's.
    fn label(&mut self, word: &Word, annotation: Completeness, source: TagId) -> (String, Tag) {
        let lemma = match annotation {
            Completeness::Missing => EMPTY,
            _ => &word.lemma,
        };
        if Given::is_guess(&word.misc) {
            return (lemma.into(), Tag::new(EMPTY, EMPTY, EMPTY));
        }
        let mut tag = Tag::new(&word.upos, self.columns.xpos(word), &word.feats);
        if annotation == Completeness::Complete && self.columns.has_xpos && tag.xpos == EMPTY {
            let tags = self.tags;
            tag.xpos = if tags[source].is_alike(&tag) {
                tags[source].xpos.clone()
            } else {
                let nearest = |tag: &Tag| &*tags[tags.nearest(&tag.upos, &tag.feats)].xpos;
                (*self.xposes.entry(tag.clone()).or_insert_with_key(nearest)).into()
            };
        }
        (lemma.into(), tag)
    }
}

struct SourceFinder<'a> {
    tags: &'a TagSet,
    ids: &'a FxHashMap<&'a Tag, TagId>,
    columns: LearnedColumns,
    candidates: CandidateStage,
    search: SearchStage,
    tagger: Tagger,
}

impl<'a> SourceFinder<'a> {
    fn new(parent: &'a Model, ids: &'a FxHashMap<&Tag, TagId>, columns: LearnedColumns) -> Self {
        Self {
            tags: &parent.lexicon().tags,
            ids,
            columns,
            candidates: CandidateStage::new(parent, &Options::default()),
            search: SearchStage::new(parent, &Options::default()),
            tagger: Tagger::new(parent),
        }
    }

    fn sources(&mut self, sentence: &Sentence, annotations: &[Completeness]) -> Vec<TagId> {
        let forms = sentence.forms();
        let mut sources = vec![TagId(0); forms.len()];
        if annotations.iter().any(|&own| own != Completeness::Complete) {
            let given = sentence.words.iter().map(|word| self.columns.given(word));
            let readings = self.tagger.complete(&forms, &given.collect::<Vec<_>>());
            for (source, reading) in sources.iter_mut().zip(readings.iter()) {
                let (upos, feats) = (reading.upos(), reading.feats());
                let tag = Tag::new(upos, reading.xpos().unwrap_or(EMPTY), feats);
                let known = self.ids.get(&tag).copied();
                *source = known.unwrap_or_else(|| self.tags.nearest(upos, feats));
            }
        }
        self.candidates.look_up(&forms);
        self.search.run(&self.candidates, true);
        for (at, word) in sentence.words.iter().enumerate() {
            if annotations[at] == Completeness::Complete {
                sources[at] = self.source(at, &Tag::new(&word.upos, &word.xpos, &word.feats));
            }
        }
        sources
    }

    fn source(&self, at: usize, annotated: &Tag) -> TagId {
        let (cache, chosen) = (self.candidates.cache(), self.search.chosen(at));
        let score = |id| {
            let (tag, probability) = (cache.tag(id), self.search.marginal(cache, at, id));
            // Tags that differ only in XPOS share their probability.
            let preference = 2 * u8::from(tag.xpos == annotated.xpos) + u8::from(id == chosen);
            let is_own_source = tag.is_alike(annotated) && probability >= PLAUSIBLE;
            let penalty = CONFLICT_PENALTY * conflicts(tag, annotated) as f32;
            let score = libm::logf(probability.max(1e-6)) - penalty;
            (is_own_source, score, preference)
        };
        let scored = self.search.considered(at).map(|id| (score(id), id));
        let best = scored.reduce(|best, next| if next.0 > best.0 { next } else { best });
        let source = cache.candidate(best.map_or(chosen, |(_, id)| id)).tag;
        // Only a forged file has tags that are out of range.
        source.min(TagId(self.tags.len() as u32 - 1))
    }
}
