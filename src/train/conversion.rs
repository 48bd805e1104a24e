//! Annotating a corpus anew in the model's conventions, held to what it states in its own.
//!
//! Case, gender and number are taken on trust. How the rest relates to the model's tags is learned as a noisy channel
//! from the model's tag to the stated one, starting from a pass that is held to nothing else.

use rustc_hash::{FxHashMap, FxHashSet};

use super::completion::{Annotation, each};
use super::leeway::{Leeway, Record, Usage};
use super::stop::StopFlag;
use super::tag_map::signature;
use crate::base::Result;
use crate::base::numbering::Numbering;
use crate::base::orthography::{Shape, lowered};
use crate::base::sentence::{Corpus, Sentence, Word};
use crate::base::tag::{EMPTY, Tag, TagId, feature, features};
use crate::lexicon::TagSet;
use crate::model::Model;
use crate::tagger::Tagger;

/// Features that mean the same in every convention.
const SHARED: [&str; 3] = ["Case", "Gender", "Number"];

/// Passes that estimate the channel.
const PASSES: usize = 2;
/// The weight of a prior, in observations.
const CAUTION: f32 = 8.0;

/// A word as the other corpus has it.
struct Stated<'a> {
    /// The number of the lower-case form.
    form: u32,
    /// The number of the stated tag.
    tag: usize,
    record: Record<'a>,
}

type Numbered<'a> = (&'a Sentence, Vec<Stated<'a>>);

pub(super) fn convert(
    model: &Model,
    target: &Usage,
    corpus: &Corpus,
    stop: &StopFlag,
) -> Result<Vec<Annotation>> {
    let (own, mut kinds) = (Usage::of(corpus.sentences.iter()), Numbering::default());
    let (mut forms, mut stated) = (
        Numbering::<String>::default(),
        Numbering::<(&str, &str)>::default(),
    );
    let mut number = |word| {
        let word: &Word = word;
        let (form, shape) = (lowered(&word.form), Shape::of(&word.form));
        let is_listed = &*word.upos != "PROPN"
            && model
                .dictionary()
                .is_some_and(|dictionary| dictionary.has(&form));
        let kind = (
            signature(&word.upos, &word.feats),
            shape.kind,
            shape.capitals,
            form.is_ascii(),
            is_listed,
        );
        Stated {
            form: forms.number(&form),
            tag: stated.number(&(&*word.upos, &*word.feats)) as usize,
            record: Record::new(
                target,
                &own,
                &form,
                &word.lemma,
                kinds.number(&kind),
                is_listed,
            ),
        }
    };
    let sentences: Vec<Numbered> = corpus
        .sentences
        .iter()
        .map(|own| (own, own.words.iter().map(&mut number).collect()))
        .collect();
    let lexicon = model.lexicon();
    let mut channel = Channel::new(&stated, &lexicon.tags);
    for _ in 0..PASSES {
        let paths = each(model, &sentences, stop, |tagger, sentence| {
            channel.decode(tagger, sentence)
        })?;
        channel.learn(
            sentences
                .iter()
                .zip(paths)
                .flat_map(|(sentence, path)| sentence.1.iter().zip(path)),
        );
    }
    let bare = |lemma: &str| lexicon.corpus.facts.bare(lemma, lexicon.orthography());
    each(model, &sentences, stop, |tagger, sentence| {
        let path = channel.decode(tagger, sentence);
        let annotate = |(at, (word, tag)): (usize, (&Word, TagId))| {
            // The stated lemma decides between homonyms. Where it is none of the model's, nobody knows the lemma.
            let mut lemmas = tagger
                .lemmas(at, &word.form, tag)
                .into_iter()
                .map(|lemma| lemma.0);
            let lemma = lemmas.find(|lemma| bare(lemma) == bare(&word.lemma));
            (
                lemma.unwrap_or_else(|| EMPTY.into()),
                lexicon.tags[tag].clone(),
            )
        };
        sentence
            .0
            .words
            .iter()
            .zip(path)
            .enumerate()
            .map(annotate)
            .collect()
    })
}

/// How often each outcome followed a condition.
pub(super) struct Tally<C, O>(FxHashMap<(C, Option<O>), f32>);

impl<C, O> Default for Tally<C, O> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<C: Copy + Eq + std::hash::Hash, O: Eq + std::hash::Hash> Tally<C, O> {
    pub fn add(&mut self, condition: C, outcome: O) {
        [Some(outcome), None]
            .into_iter()
            .for_each(|outcome| *self.0.entry((condition, outcome)).or_default() += 1.0);
    }

    /// The probability of an outcome, which is `prior` where there is little to go by.
    pub fn probability(&self, condition: C, outcome: O, prior: f32) -> f32 {
        let count = |outcome| self.0.get(&(condition, outcome)).copied().unwrap_or(0.0);
        // A word's own guess in the last pass must not vouch for itself.
        let others = |outcome| (count(outcome) - 1.0).max(0.0);
        (others(Some(outcome)) + CAUTION * prior) / (others(None) + CAUTION)
    }
}

struct Channel<'a> {
    stated: &'a [(&'a str, &'a str)],
    tags: &'a TagSet,
    /// The numbers of the signatures of the stated tags and of the model's.
    signatures: [Vec<u32>; 2],
    /// From the model's signature to the stated one: for all words, and for each.
    overall: Tally<u32, u32>,
    by_word: Tally<(u32, u32), u32>,
    /// For each stated tag and each of the model's, the log-probability of the values; minus infinity rules it out.
    values: Vec<Vec<f32>>,
    leeway: Leeway<'a>,
}

impl<'a> Channel<'a> {
    fn new(stated: &'a [(&'a str, &'a str)], tags: &'a TagSet) -> Self {
        let mut numbers = Numbering::<String>::default();
        let theirs = stated
            .iter()
            .map(|(upos, feats)| numbers.number(&signature(upos, feats)))
            .collect();
        let ours = tags
            .iter()
            .map(|(_, tag)| numbers.number(&signature(&tag.upos, &tag.feats)))
            .collect();
        let (overall, by_word, values, leeway) = Default::default();
        let mut channel = Self {
            stated,
            tags,
            signatures: [theirs, ours],
            overall,
            by_word,
            values,
            leeway,
        };
        channel.score_values(|_, _, _| 0.0);
        channel
    }

    /// `score` gets a feature, the model's value and the stated one.
    fn score_values(&mut self, score: impl Fn(&'a str, &'a str, &'a str) -> f32) {
        let used: FxHashSet<_> = self
            .tags
            .iter()
            .flat_map(|(_, tag)| features(&tag.feats))
            .collect();
        let of_pair = |stated: &'a str, tag: &'a Tag| {
            let both = features(stated)
                .filter_map(|(name, theirs)| Some((name, feature(&tag.feats, name)?, theirs)));
            both.map(|(name, ours, theirs)| {
                match SHARED.contains(&name) && used.contains(&(name, theirs)) {
                    true if ours == theirs => 0.0,
                    true => f32::NEG_INFINITY,
                    false => score(name, ours, theirs),
                }
            })
            .sum()
        };
        self.values = self
            .stated
            .iter()
            .map(|stated| {
                self.tags
                    .iter()
                    .map(|(_, tag)| of_pair(stated.1, tag))
                    .collect()
            })
            .collect();
    }

    fn learn<'b>(&mut self, words: impl Iterator<Item = (&'b Stated<'b>, TagId)>) {
        self.leeway = Leeway::default();
        self.overall.0.clear();
        self.by_word.0.clear();
        let (mut values, tags) = (Tally::default(), self.tags);
        for (
            &Stated {
                form,
                tag: stated,
                ref record,
            },
            tag,
        ) in words
        {
            self.leeway.observe(record, &tags[tag].upos);
            let (theirs, ours) = (self.signatures[0][stated], self.signatures[1][tag.index()]);
            self.overall.add(ours, theirs);
            self.by_word.add((form, ours), theirs);
            for (name, theirs) in features(self.stated[stated].1) {
                feature(&tags[tag].feats, name)
                    .into_iter()
                    .for_each(|ours| values.add((name, ours), theirs));
            }
        }
        self.score_values(|name, ours, theirs| {
            libm::logf(values.probability(
                (name, ours),
                theirs,
                if ours == theirs { 0.9 } else { 0.05 },
            ))
        });
    }

    fn score(
        &self,
        &Stated {
            form,
            tag: stated,
            ref record,
        }: &Stated,
        id: TagId,
    ) -> Option<f32> {
        let tag = &self.tags[id];
        let values = Some(self.values[stated][id.index()]).filter(|score| score.is_finite())?;
        if self.stated[stated] == (EMPTY, EMPTY) {
            return Some(0.0);
        }
        if !self.leeway.allows(record, self.stated[stated].0, &tag.upos) {
            return None;
        }
        let (theirs, ours) = (self.signatures[0][stated], self.signatures[1][id.index()]);
        let prior = if self.stated[stated].0 == tag.upos {
            0.1
        } else {
            0.03
        };
        let probability = self.by_word.probability(
            (form, ours),
            theirs,
            self.overall.probability(ours, theirs, prior),
        );
        Some(values + libm::logf(probability))
    }

    fn decode(&self, tagger: &mut Tagger, (sentence, numbers): &Numbered) -> Vec<TagId> {
        let forms = sentence.forms();
        tagger.look_up(&forms);
        for (at, (form, stated)) in forms.iter().zip(numbers).enumerate() {
            tagger.restrict(at, form, &|id, _| self.score(stated, id));
        }
        tagger.search(false);
        tagger.path().collect()
    }
}
