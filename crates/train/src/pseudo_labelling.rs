//! Learning from corpora that are partly annotated or follow other conventions, by self-training
//! with constrained decoding.
//!
//! A first-pass model is trained on the target corpora and any silver data. It then labels the
//! other corpora, constrained by the annotation that they already have. The next model is trained
//! on everything.

use flexia_core::base::sentence::{Sentence, Word};
use flexia_core::base::tag::{EMPTY, Tag};
use flexia_core::base::{Error, Result};
use flexia_core::model::Model;
use flexia_core::segment::Segmenter;
use flexia_core::tagger::{Given, Tagger};
use rayon::prelude::*;

use super::conversion::{UposCounts, convert};
use super::fit::{Purpose, SharedResources, fit};
use super::plain::{PlainText, count_text};
use super::silver::GoldConventions;
use super::stop::StopFlag;
use super::text::{Labels, PseudoLabels, TrainingText};
use super::{Role, TrainingSetup, segmenter, tagset_size};

/// How many times the corpora with other conventions are labelled. Each round costs a training run.
/// The number was tuned on dev files and by cross-validation. With silver data one round is enough,
/// because the first model is already as good as a second would be.
const CONVERSION_ROUNDS: usize = 2;
/// The minimum number of sentences that share a tagger, and therefore its cache.
const SENTENCES_PER_TASK: usize = 2000;
const STAGE: &str = "labelling corpora";

/// The columns that make up a tag in the target corpora.
#[derive(Clone, Copy)]
struct FilledColumns {
    has_upos: bool,
    has_xpos: bool,
}

impl FilledColumns {
    fn of(setup: &TrainingSetup) -> Self {
        let words = || {
            setup
                .sentences(Role::Target)
                .flat_map(|sentence| &sentence.words)
        };
        let has_upos = words().any(|word| &*word.upos != EMPTY);
        // If only a minority of the words have an XPOS, it is a leftover, and too sparse to learn
        // from.
        let with_xpos = words().filter(|word| &*word.xpos != EMPTY).count();
        Self {
            has_upos,
            has_xpos: !has_upos || 2 * with_xpos > words().count(),
        }
    }

    /// Whether a sentence is fully tagged. In a corpus with XPOS, at least one of its words must
    /// have an XPOS. Single words may lack it, as punctuation often does.
    fn are_filled(self, sentence: &Sentence) -> bool {
        let has_xpos = |word: &Word| &*word.xpos != EMPTY;
        let is_tagged = |word: &Word| {
            if self.has_upos {
                &*word.upos != EMPTY
            } else {
                has_xpos(word)
            }
        };
        sentence.words.iter().all(is_tagged)
            && (!self.has_xpos || sentence.words.iter().any(has_xpos))
    }
}

pub(super) fn train(setup: &TrainingSetup) -> Result<Model> {
    let columns = FilledColumns::of(setup);
    let (gold, mut partial): (Vec<_>, Vec<_>) = setup
        .sentences(Role::Target)
        .partition(|sentence| columns.are_filled(sentence));
    if gold.is_empty() {
        let names: Vec<_> = setup
            .corpora(Role::Target)
            .map(|corpus| corpus.name.as_str())
            .collect();
        let cause =
            "no sentence has a tag on every word, and training needs at least one that does";
        return Err(Error::input(names.join(", "), cause));
    }
    partial.extend(setup.sentences(Role::Partial));
    warn_of_large_tagset(setup, columns);
    setup.stop.check()?;

    // If the silver files have every sentence of a corpus, it needs no labelling.
    let has_silver = |sentence: &Sentence| setup.silver.iter().any(|own| own.has(sentence));
    let others = setup.corpora(Role::Other);
    let others: Vec<_> = others
        .filter(|own| !own.sentences.iter().all(has_silver))
        .collect();
    let (rounds, target_upos) = if others.is_empty() {
        (usize::from(!partial.is_empty()), UposCounts::default())
    } else {
        let rounds = if setup.silver.is_empty() {
            CONVERSION_ROUNDS
        } else {
            1
        };
        (rounds, UposCounts::of(gold.iter().copied()))
    };
    let mut gold_text = TrainingText::of_gold(&gold, columns.has_xpos);
    gold_text.orthography = setup.orthography();
    let shared_resources = build_shared_resources(setup, &gold_text)?;
    let conventions = GoldConventions::of(&gold_text);
    for corpus in &setup.silver {
        setup.warn(corpus.convention_warning(&conventions));
    }
    let other_sentences: Vec<_> = setup.sentences(Role::Other).collect();
    let fit_round = |round, mut text| {
        for corpus in &setup.silver {
            corpus.add_to(
                &mut text,
                &conventions,
                &other_sentences,
                setup.dictionary.as_ref().filter(|_| !setup.text.is_empty()),
            );
        }
        let purpose = if round < rounds {
            Purpose::FirstPass
        } else {
            Purpose::Final
        };
        fit(setup, text, &shared_resources, purpose)
    };
    let mut model = fit_round(0, gold_text.clone())?;
    for round in 1..=rounds {
        setup.report(STAGE, 0.0);
        let mut text = gold_text.clone();
        let labels = fill_gaps(&model, &partial, columns, &setup.stop)?;
        text.add_corpus(partial.iter().copied().zip(labels), Labels::Pseudo);
        for (done, corpus) in others.iter().enumerate() {
            setup.report(STAGE, done as f32 / others.len() as f32);
            let labels = convert(&model, &target_upos, corpus, &setup.stop)?;
            // Skip sentences that are also in a silver file. The teacher's labels are better than
            // these, and no sentence may be counted twice.
            let labelled = corpus.sentences.iter().zip(labels);
            let new = labelled.filter(|(sentence, _)| !has_silver(sentence));
            text.add_corpus(new, Labels::Pseudo);
        }
        model = fit_round(round, text)?;
    }
    setup.warn(setup.size.excess_warning(&model));
    Ok(model)
}

fn build_shared_resources(setup: &TrainingSetup, gold: &TrainingText) -> Result<SharedResources> {
    let (dictionary, stop) = (setup.dictionary.as_ref(), &setup.stop);
    let segmenter = train_segmenter(setup, &gold.orthography.abbreviations);
    stop.check()?;
    let files = setup.text.iter().map(|file| &**file);
    let plain = PlainText::cut(files, &segmenter, dictionary, stop)?;
    let text_counts = (!setup.text.is_empty()).then(|| {
        count_text(
            &plain,
            dictionary,
            &gold.orthography,
            &gold.lemmas,
            setup.size.text_entries(),
            stop,
        )
    });
    Ok(SharedResources {
        segmenter,
        plain,
        text_counts: text_counts.transpose()?,
    })
}

fn warn_of_large_tagset(setup: &TrainingSetup, columns: FilledColumns) {
    if setup.on_warning.is_none() {
        return;
    }
    let corpora: Vec<_> = setup
        .corpora(Role::Target)
        .chain(setup.corpora(Role::Partial))
        .collect();
    setup.warn(tagset_size::warning(&corpora, columns.has_xpos));
}

fn train_segmenter(setup: &TrainingSetup, abbreviations: &[String]) -> Segmenter {
    let own = setup
        .sentences(Role::Target)
        .chain(setup.sentences(Role::Partial));
    let mut own: Vec<_> = own.collect();
    // Beside real text, a sentence that has neither its text nor final punctuation is probably a
    // made-up example, such as a title. It shows nothing about where sentences end.
    if own.iter().any(|sentence| sentence.text.is_some()) {
        let is_punctuated = |word: &Word| !word.form.ends_with(char::is_alphanumeric);
        own.retain(|own| own.text.is_some() || own.words.last().is_some_and(is_punctuated));
    }
    let others: Vec<_> = setup.sentences(Role::Other).collect();
    segmenter::train(&own, &others, abbreviations, &setup.dictionary.as_ref())
}

fn fill_gaps(
    model: &Model,
    sentences: &[&Sentence],
    columns: FilledColumns,
    stop: &StopFlag,
) -> Result<Vec<PseudoLabels>> {
    let label = |tagger: &mut Tagger, sentence: &&Sentence| {
        stop.check()?;
        let given = sentence.words.iter().map(|word| {
            let xpos = if columns.has_xpos { &word.xpos } else { EMPTY };
            Given::from_columns(&word.lemma, &word.upos, xpos, &word.feats, &word.misc)
        });
        let readings = tagger.complete(&sentence.forms(), &given.collect::<Vec<_>>());
        let labels = readings.iter().map(|reading| {
            let tag = Tag::new(
                reading.upos(),
                reading.xpos().unwrap_or(EMPTY),
                reading.feats(),
            );
            (reading.lemma().to_owned(), tag)
        });
        Ok(labels.collect())
    };
    let sentences = sentences.par_iter().with_min_len(SENTENCES_PER_TASK);
    sentences.map_init(|| Tagger::new(model), label).collect()
}
