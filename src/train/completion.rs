//! Learning from corpora with gaps or in other conventions.
//!
//! A draft model, trained on the target corpora, annotates the others anew while held to what they state. The next
//! model trains on everything.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::fit::fit;
use super::text::Text;
use super::{Role, Trainer};
use crate::corpus::{Corpus, Sentence, Word};
use crate::numbering::Numbering;
use crate::segment::Segmenter;
use crate::tag::{EMPTY, Tag, TagId, feature, features};
use crate::vocabulary::TagSet;
use crate::{Error, Given, Model, Result, Tagger};

const ROUNDS: usize = 2;
/// Features that mean the same in every convention.
const SHARED: [&str; 3] = ["Case", "Gender", "Number"];

/// The lemma and tag of each word of a sentence.
type Annotation = Vec<(String, Tag)>;

pub(super) fn train(trainer: &Trainer) -> Result<Model> {
    let target: Vec<&Sentence> = trainer.corpora(Role::Target).flat_map(|corpus| &corpus.sentences).collect();
    let share =
        |has: fn(&Word) -> bool| target.iter().flat_map(|sentence| &sentence.words).filter(|word| has(word)).count();
    let (has_upos, has_xpos) = (share(|word| &*word.upos != EMPTY) > 0, share(|word| &*word.xpos != EMPTY) > 0);
    let is_tagged = |word: &Word| if has_upos { &*word.upos != EMPTY } else { &*word.xpos != EMPTY };
    // Among sentences with XPOS, one without any has a gap; single words may well lack it, as punctuation often does.
    let is_whole = |sentence: &&Sentence| {
        sentence.words.iter().all(is_tagged) && (!has_xpos || sentence.words.iter().any(|word| &*word.xpos != EMPTY))
    };
    let (whole, mut partial): (Vec<_>, Vec<_>) = target.iter().copied().partition(is_whole);
    if whole.is_empty() {
        let name = trainer.corpora(Role::Target).map(|corpus| corpus.name.as_str()).collect::<Vec<_>>().join(", ");
        return Err(Error::input(name, "no sentence has a tag on every word, so there is nothing to start from"));
    }
    partial.extend(trainer.corpora(Role::Partial).flat_map(|corpus| &corpus.sentences));
    let others: Vec<&Corpus> = trainer.corpora(Role::Other).collect();
    let segmenter = train_segmenter(trainer);
    let seed = Text::of_target(&whole);
    let rounds = if others.is_empty() {
        usize::from(!partial.is_empty())
    } else {
        crate::knob!("ROUNDS", ROUNDS as f32) as usize
    };
    let mut model = fit(trainer, seed.clone(), &segmenter, rounds > 0);
    for round in 1..=rounds {
        trainer.report("completing corpora", 0.0);
        let mut text = seed.clone();
        add(&mut text, &partial, fill_gaps(&model, &partial));
        for (done, corpus) in others.iter().enumerate() {
            trainer.report("completing corpora", done as f32 / others.len() as f32);
            add(&mut text, &corpus.sentences.iter().collect::<Vec<_>>(), convert(&model, corpus));
        }
        model = fit(trainer, text, &segmenter, round < rounds);
    }
    Ok(model)
}

fn train_segmenter(trainer: &Trainer) -> Segmenter {
    let corpora = [Role::Target, Role::Partial, Role::Other]
        .into_iter()
        .flat_map(|role| trainer.corpora(role).map(move |corpus| (role, corpus)));
    let sentences = corpora.flat_map(|(role, corpus)| {
        corpus.sentences.iter().filter(move |sentence| role == Role::Target || sentence.text.is_some())
    });
    let dictionary = trainer.dictionary.as_ref();
    let abbreviations = &crate::orthography::Orthography::of(dictionary).abbreviations;
    Segmenter::train(&sentences.collect::<Vec<_>>(), abbreviations, &|form| {
        dictionary.is_some_and(|dictionary| dictionary.has(form))
    })
}

fn add(text: &mut Text, sentences: &[&Sentence], annotations: Vec<Annotation>) {
    let first = text.passages.len();
    for (sentence, annotation) in sentences.iter().zip(annotations) {
        let words: Vec<_> =
            annotation.iter().map(|(lemma, tag)| (lemma.as_str(), TagId(text.tags.number(tag)))).collect();
        text.push(&sentence.forms(), &words, false);
    }
    text.deal(first);
}

/// Maps sentences in parallel, with a tagger for each large share of them.
fn each<T: Sync, R: Send>(model: &Model, items: &[T], work: impl Fn(&mut Tagger, &T) -> R + Sync) -> Vec<R> {
    items.par_iter().with_min_len(2000).map_init(|| Tagger::new(model), |tagger, item| work(tagger, item)).collect()
}

fn fill_gaps(model: &Model, sentences: &[&Sentence]) -> Vec<Annotation> {
    each(model, sentences, |tagger, sentence| {
        let given = sentence
            .words
            .iter()
            .map(|word| Given::from_columns(&word.lemma, &word.upos, &word.xpos, &word.feats, &word.misc));
        let readings = tagger.complete(&sentence.forms(), &given.collect::<Vec<_>>());
        readings
            .iter()
            .map(|own| (own.lemma().into(), Tag::new(own.upos(), own.xpos().unwrap_or(EMPTY), own.feats())))
            .collect()
    })
}

/// Annotates a corpus in the model's conventions. How its own conventions relate to them is learned on the way, from
/// what the model makes of a sample.
fn convert(model: &Model, corpus: &Corpus) -> Vec<Annotation> {
    let mut stated = Numbering::<(&str, &str)>::default();
    let numbered = corpus.sentences.iter().map(|sentence| {
        (
            sentence,
            sentence.words.iter().map(|word| stated.number(&(&*word.upos, &*word.feats)) as usize).collect::<Vec<_>>(),
        )
    });
    let sentences: Vec<_> = numbered.collect();
    let tags = &model.0.vocabulary.tags;
    let decode = |tagger: &mut Tagger, (sentence, stated): &(&Sentence, Vec<usize>), scores: &[Vec<f32>]| {
        let forms = sentence.forms();
        tagger.look_up(&forms);
        for (at, (form, &stated)) in forms.iter().zip(stated).enumerate() {
            tagger.restrict(at, form, &|tag, _| Some(scores[stated][tag.index()]).filter(|score| score.is_finite()));
        }
        tagger.search(false);
        tagger.path().collect::<Vec<_>>()
    };
    let sample: Vec<_> = sentences.iter().step_by(sentences.len() / 8000 + 1).collect();
    let mut channel = Channel::default();
    for _ in 0..3 {
        let scores = channel.scores(&stated, tags);
        let paths = each(model, &sample, |tagger, sentence| decode(tagger, sentence, &scores));
        let mut pairs = FxHashMap::<(usize, TagId), u32>::default();
        for pair in sample.iter().zip(paths).flat_map(|(sentence, path)| sentence.1.iter().copied().zip(path)) {
            *pairs.entry(pair).or_default() += 1;
        }
        channel = Channel::count(&pairs, &stated, tags);
    }
    let scores = channel.scores(&stated, tags);
    let bare = |lemma: &str| model.0.vocabulary.lexicon.facts.bare(lemma, model.0.vocabulary.orthography());
    each(model, &sentences, |tagger, sentence| {
        let path = decode(tagger, sentence, &scores);
        let annotate = |(at, (word, tag)): (usize, (&Word, TagId))| {
            // The stated lemma decides between homonyms. Where it is none of the model's, nobody knows the lemma.
            let lemma = tagger
                .lemmas(at, &word.form, tag)
                .into_iter()
                .map(|lemma| lemma.0)
                .find(|lemma| bare(lemma) == bare(&word.lemma));
            (lemma.unwrap_or_else(|| EMPTY.into()), tags[tag].clone())
        };
        sentence.0.words.iter().zip(path).enumerate().map(annotate).collect()
    })
}

/// How a corpus writes what the model's conventions call something else: for UPOS and for each feature, the
/// probability of the stated value given the model's UPOS and value.
#[derive(Default)]
struct Channel<'a> {
    names: Vec<&'a str>,
    /// By feature, UPOS and value: the count of each stated value, with the total under `None`.
    counts: FxHashMap<(&'a str, &'a str, &'a str, Option<&'a str>), u32>,
}

/// The empty name stands for UPOS.
fn value<'a>(name: &str, upos: &'a str, feats: &'a str) -> &'a str {
    if name.is_empty() { upos } else { feature(feats, name).unwrap_or(EMPTY) }
}

impl<'a> Channel<'a> {
    fn count(pairs: &FxHashMap<(usize, TagId), u32>, stated: &[(&'a str, &'a str)], tags: &'a TagSet) -> Self {
        let mut names: Vec<_> = stated.iter().flat_map(|tag| features(tag.1)).map(|pair| pair.0).chain([""]).collect();
        names.sort_unstable();
        names.dedup();
        let mut counts = FxHashMap::default();
        for (&(own, tag), &count) in pairs {
            let (Tag { upos, feats, .. }, own) = (&tags[tag], stated[own]);
            for &name in &names {
                for outcome in [Some(value(name, own.0, own.1)), None] {
                    *counts.entry((name, upos.as_str(), value(name, upos, feats), outcome)).or_default() += count;
                }
            }
        }
        Self { names, counts }
    }

    /// For each stated tag, what it adds to the score of each of the model's; minus infinity rules a tag out.
    fn scores(&self, stated: &[(&str, &str)], tags: &TagSet) -> Vec<Vec<f32>> {
        let score = |(own_upos, own_feats): (&str, &str), Tag { upos, feats, .. }: &Tag| {
            let clashes = |name: &&str| feature(own_feats, name).zip(feature(feats, name)).is_some_and(|(a, b)| a != b);
            if own_upos == EMPTY && own_feats == EMPTY {
                return 0.0;
            } else if SHARED.iter().any(clashes) {
                return f32::NEG_INFINITY;
            } else if self.names.is_empty() {
                return if own_upos == upos { 0.0 } else { -2.0 };
            }
            let log_probability = |&name: &&str| {
                let (own, theirs) = (value(name, own_upos, own_feats), value(name, upos, feats));
                let count = |outcome| {
                    self.counts.get(&(name, upos.as_str(), theirs, outcome)).map_or(0.0, |&count| count as f32)
                };
                libm::logf((count(Some(own)) + if own == theirs { 1.0 } else { 0.1 }) / (count(None) + 1.5))
            };
            crate::knob!("CW", 1.0) * self.names.iter().map(log_probability).sum::<f32>()
        };
        stated.par_iter().map(|&own| tags.iter().map(|(_, tag)| score(own, tag)).collect()).collect()
    }
}
