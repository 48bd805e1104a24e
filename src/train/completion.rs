//! Learning from corpora with gaps or in other conventions.
//!
//! A draft model, trained on the target corpora, annotates the others anew while held to what they state. The next
//! model trains on everything.

use rayon::prelude::*;

use super::conversion::convert;
use super::fit::fit;
use super::leeway::Usage;
use super::stop::StopFlag;
use super::text::Text;
use super::{Role, Trainer, tagset_size};
use crate::base::sentence::{Corpus, Sentence, Word};
use crate::base::tag::{EMPTY, Tag, TagId};
use crate::base::{Error, Result};
use crate::model::Model;
use crate::segment::Segmenter;
use crate::tagger::{Given, Tagger};

const ROUNDS: usize = 2;

/// The lemma and tag of each word of a sentence.
pub(super) type Annotation = Vec<(String, Tag)>;

pub(super) fn train(trainer: &Trainer) -> Result<Model> {
    let target: Vec<&Sentence> = trainer
        .corpora(Role::Target)
        .flat_map(|corpus| &corpus.sentences)
        .collect();
    let share = |has: fn(&Word) -> bool| {
        target
            .iter()
            .flat_map(|sentence| &sentence.words)
            .filter(|word| has(word))
            .count()
    };
    let has_upos = share(|word| &*word.upos != EMPTY) > 0;
    // XPOS on a minority of the words is a remnant, and too little to learn from.
    let has_xpos = !has_upos || 2 * share(|word| &*word.xpos != EMPTY) > share(|_| true);
    let is_tagged = |word: &Word| {
        if has_upos {
            &*word.upos != EMPTY
        } else {
            &*word.xpos != EMPTY
        }
    };
    // Among sentences with XPOS, one without any has a gap; single words may well lack it, as punctuation often does.
    let is_whole = |sentence: &&Sentence| {
        sentence.words.iter().all(is_tagged)
            && (!has_xpos || sentence.words.iter().any(|word| &*word.xpos != EMPTY))
    };
    let (whole, mut partial): (Vec<_>, Vec<_>) = target.iter().copied().partition(is_whole);
    if whole.is_empty() {
        let name = trainer
            .corpora(Role::Target)
            .map(|corpus| corpus.name.as_str())
            .collect::<Vec<_>>()
            .join(", ");
        return Err(Error::input(
            name,
            "no sentence has a tag on every word, so there is nothing to start from",
        ));
    }
    if let Some(warn) = &trainer.on_warning {
        let corpora: Vec<_> = trainer
            .corpora(Role::Target)
            .chain(trainer.corpora(Role::Partial))
            .collect();
        if let Some(message) = tagset_size::warning(&corpora, has_xpos) {
            warn(&message);
        }
    }
    let stop = &trainer.stop;
    stop.check()?;
    partial.extend(
        trainer
            .corpora(Role::Partial)
            .flat_map(|corpus| &corpus.sentences),
    );
    let others: Vec<&Corpus> = trainer.corpora(Role::Other).collect();
    let segmenter = train_segmenter(trainer);
    stop.check()?;
    let usage = if others.is_empty() {
        Usage::default()
    } else {
        Usage::of(whole.iter().copied())
    };
    let seed = Text::of_target(&whole, has_xpos);
    let rounds = if others.is_empty() {
        usize::from(!partial.is_empty())
    } else {
        ROUNDS
    };
    let mut model = fit(trainer, seed.clone(), &segmenter, rounds > 0)?;
    for round in 1..=rounds {
        trainer.report("completing corpora", 0.0);
        let mut text = seed.clone();
        add(
            &mut text,
            &partial,
            fill_gaps(&model, &partial, has_xpos, stop)?,
        );
        for (done, corpus) in others.iter().enumerate() {
            trainer.report("completing corpora", done as f32 / others.len() as f32);
            add(
                &mut text,
                &corpus.sentences.iter().collect::<Vec<_>>(),
                convert(&model, &usage, corpus, stop)?,
            );
        }
        model = fit(trainer, text, &segmenter, round < rounds)?;
    }
    Ok(model)
}

fn train_segmenter(trainer: &Trainer) -> Segmenter {
    let corpora = [Role::Target, Role::Partial, Role::Other]
        .into_iter()
        .flat_map(|role| trainer.corpora(role));
    let sentences = corpora.flat_map(|corpus| &corpus.sentences);
    let dictionary = trainer.dictionary.as_ref();
    let abbreviations = &crate::lexicon::orthography_of(dictionary).abbreviations;
    Segmenter::train(&sentences.collect::<Vec<_>>(), abbreviations, &|form| {
        dictionary.is_some_and(|dictionary| dictionary.has(form))
    })
}

fn add(text: &mut Text, sentences: &[&Sentence], annotations: Vec<Annotation>) {
    let first = text.passages.len();
    for (sentence, annotation) in sentences.iter().zip(annotations) {
        let words: Vec<_> = annotation
            .iter()
            .map(|(lemma, tag)| (lemma.as_str(), TagId(text.tags.number(tag))))
            .collect();
        text.push(&sentence.forms(), &words, false);
    }
    text.deal(first);
}

/// Maps sentences in parallel, with a tagger for each large share of them.
pub(super) fn each<T: Sync, R: Send>(
    model: &Model,
    items: &[T],
    stop: &StopFlag,
    work: impl Fn(&mut Tagger, &T) -> R + Sync,
) -> Result<Vec<R>> {
    let work = |tagger: &mut Tagger, item| stop.check().map(|()| work(tagger, item));
    items
        .par_iter()
        .with_min_len(2000)
        .map_init(|| Tagger::new(model), work)
        .collect()
}

fn fill_gaps(
    model: &Model,
    sentences: &[&Sentence],
    has_xpos: bool,
    stop: &StopFlag,
) -> Result<Vec<Annotation>> {
    each(model, sentences, stop, |tagger, sentence| {
        let given = sentence.words.iter().map(|word| {
            Given::from_columns(
                &word.lemma,
                &word.upos,
                if has_xpos { &word.xpos } else { EMPTY },
                &word.feats,
                &word.misc,
            )
        });
        let readings = tagger.complete(&sentence.forms(), &given.collect::<Vec<_>>());
        readings
            .iter()
            .map(|own| {
                (
                    own.lemma().into(),
                    Tag::new(own.upos(), own.xpos().unwrap_or(EMPTY), own.feats()),
                )
            })
            .collect()
    })
}
