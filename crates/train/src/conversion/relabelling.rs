//! Viterbi training (hard EM): alternately tags the corpus under the channel's constraints and
//! re-estimates the channel from the result.

use flexia_core::base::Result;
use flexia_core::base::numbering::Numbering;
use flexia_core::base::orthography::{Shape, lowered};
use flexia_core::base::sentence::{Corpus, Sentence};
use flexia_core::base::tag::{EMPTY, TagId};
use flexia_core::model::Model;
use flexia_core::tagger::{CandidateStage, LemmaStage, Options, SearchStage};
use rayon::prelude::*;

use super::channel::{Channel, StatedWord};
use super::upos_changes::{UposCounts, UposEvidence};
use crate::counts::signature;
use crate::stop::StopFlag;
use crate::text::PseudoLabels;

/// Each pass tags the whole corpus once. Tuned on dev files and by cross-validation.
const PASSES: usize = 2;
/// The minimum number of sentences that share one decoder and its cache.
const SENTENCES_PER_TASK: usize = 2000;

struct StatedSentence<'a> {
    sentence: &'a Sentence,
    words: Vec<StatedWord<'a>>,
}

pub fn convert(
    model: &Model,
    target: &UposCounts,
    corpus: &Corpus,
    stop: &StopFlag,
) -> Result<Vec<PseudoLabels>> {
    let own = UposCounts::of(corpus.sentences.iter());
    let mut stated_tags = Numbering::default();
    let sentences = number_words(model, [target, &own], corpus, &mut stated_tags);
    let mut channel = Channel::new(&stated_tags, &model.lexicon().tags);
    for _ in 0..PASSES {
        let paths = decode_all(model, &sentences, stop, |decoder, sentence| {
            decoder.path(&channel, sentence)
        })?;
        let words = sentences.iter().flat_map(|sentence| &sentence.words);
        channel.estimate(words.zip(paths.into_iter().flatten()));
    }
    decode_all(model, &sentences, stop, |decoder, sentence| {
        decoder.labels(&channel, sentence)
    })
}

/// `upos_counts` holds the counts of the gold corpora, then those of this corpus.
fn number_words<'a>(
    model: &Model,
    upos_counts: [&'a UposCounts; 2],
    corpus: &'a Corpus,
    stated_tags: &mut Numbering<(&'a str, &'a str)>,
) -> Vec<StatedSentence<'a>> {
    let (mut forms, mut classes) = (Numbering::<String>::default(), Numbering::default());
    let mut sentences = Vec::new();
    for sentence in &corpus.sentences {
        let words = sentence.words.iter().map(|word| {
            let (form, shape) = (lowered(&word.form), Shape::of(&word.form));
            let is_dictionary_word = &*word.upos != "PROPN"
                && model
                    .dictionary()
                    .is_some_and(|dictionary| dictionary.has(&form));
            let class = (
                signature(&word.upos, &word.feats),
                shape.kind,
                shape.capitals,
                form.is_ascii(),
                is_dictionary_word,
            );
            StatedWord {
                form: forms.number(&form),
                tag: stated_tags.number(&(&*word.upos, &*word.feats)) as usize,
                evidence: UposEvidence::new(
                    upos_counts,
                    &form,
                    &word.lemma,
                    classes.number(&class),
                    is_dictionary_word,
                ),
            }
        });
        sentences.push(StatedSentence {
            sentence,
            words: words.collect(),
        });
    }
    sentences
}

fn decode_all<R: Send>(
    model: &Model,
    sentences: &[StatedSentence],
    stop: &StopFlag,
    decode: impl Fn(&mut ChannelDecoder, &StatedSentence) -> R + Sync,
) -> Result<Vec<R>> {
    let sentences = sentences.par_iter().with_min_len(SENTENCES_PER_TASK);
    let results = sentences.map_init(
        || ChannelDecoder::new(model),
        |decoder, sentence| stop.check().map(|()| decode(decoder, sentence)),
    );
    results.collect()
}

struct ChannelDecoder<'a> {
    model: &'a Model,
    candidates: CandidateStage,
    search: SearchStage,
    lemmas: LemmaStage,
}

impl<'a> ChannelDecoder<'a> {
    fn new(model: &'a Model) -> Self {
        let options = Options::default();
        Self {
            model,
            candidates: CandidateStage::new(model, &options),
            search: SearchStage::new(model, &options),
            lemmas: LemmaStage::new(model),
        }
    }

    fn path(&mut self, channel: &Channel, stated: &StatedSentence) -> Vec<TagId> {
        let forms = stated.sentence.forms();
        self.candidates.look_up(&forms);
        for (at, (form, word)) in forms.iter().zip(&stated.words).enumerate() {
            self.candidates
                .restrict(at, form, &|tag, _| channel.score(word, tag));
        }
        self.search.run(&self.candidates, false);
        self.search.path().collect()
    }

    /// Tags a sentence, and uses each stated lemma to choose among the model's lemmas. The lemma is
    /// left empty if the stated one matches none of them. It is also left empty for abbreviations,
    /// because corpora differ in whether they expand them.
    fn labels(&mut self, channel: &Channel, stated: &StatedSentence) -> PseudoLabels {
        let lexicon = self.model.lexicon();
        let path = self.path(channel, stated);
        let mut labels = Vec::new();
        for (at, (word, tag)) in stated.sentence.words.iter().zip(path).enumerate() {
            let wanted = lexicon.bare_lemma(&word.lemma);
            let mut lemmas = self
                .lemmas
                .all(&mut self.candidates, at, &word.form, tag)
                .into_iter();
            let found = lemmas.find(|(lemma, _)| lexicon.bare_lemma(lemma) == wanted);
            let found = found.filter(|_| !lexicon.tags[tag].is_abbreviation());
            let lemma = found.map_or_else(|| EMPTY.into(), |(lemma, _)| lemma);
            labels.push((lemma, lexicon.tags[tag].clone()));
        }
        labels
    }
}
