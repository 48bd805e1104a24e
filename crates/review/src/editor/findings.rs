//! The audit's findings for each word, and the doubt score that orders the queue.

use std::sync::Arc;

use flexia_core::base::Result;
use flexia_core::base::sentence::{Corpus, Sentence, Word};
use flexia_core::base::tag::{EMPTY, Tag};
use flexia_core::model::Model;
use flexia_core::tagger::Options;
use rustc_hash::{FxHashMap, FxHashSet};

use super::anchor::WordKey;
use super::columns::WordStatus;
use super::retagger::Prediction;
use super::sentence::{TreebankSentence, TreebankWord};
use super::treebank::Treebank;
use crate::audit::{Finding, Reason, audit_with_model};

/// Keeps log-odds finite.
const MIN_PROBABILITY: f32 = 1e-6;

/// The findings for each word, the most confident first.
pub(super) struct AuditFindings(FxHashMap<WordKey, Vec<Finding>>);

impl AuditFindings {
    pub fn new(treebank: &Treebank, model: &Model, options: &Options) -> Result<Self> {
        let mut strings = FxHashSet::default();
        let sentences = (0..treebank.sentence_count())
            .map(|number| treebank.sentence(number))
            .filter(|sentence| sentence.words.iter().any(is_audited))
            .map(|sentence| for_audit(&sentence, &mut strings));
        let corpus = Corpus {
            name: String::new(),
            sentences: sentences.collect(),
        };
        let mut by_word = FxHashMap::<_, Vec<_>>::default();
        for mut finding in audit_with_model(corpus, model, options)? {
            // The page has the sentence already.
            finding.sentence = String::new();
            let word = treebank.key_of(finding.line as usize);
            by_word.entry(word).or_default().push(finding);
        }
        Ok(Self(by_word))
    }

    /// The findings for a word that still apply. After a decision on a neighbour, the model may
    /// agree with the annotation.
    pub fn on<'a>(
        &'a self,
        word: &'a TreebankWord,
        prediction: &'a Prediction,
    ) -> impl Iterator<Item = &'a Finding> {
        let stated = &word.columns.reading;
        let applies = move |finding: &&Finding| match (word.status(), finding.reason) {
            (WordStatus::Reviewed | WordStatus::Guessed, _) => false,
            (_, Reason::Lemma) => !word.columns.has_reviewed_lemma(),
            (_, Reason::Goeswith) => true,
            (WordStatus::Annotated, _) => !stated.has_tag_of(&prediction.reading),
            (WordStatus::Incomplete, _) => {
                let suggested =
                    Tag::new(&finding.suggestion.upos, EMPTY, &finding.suggestion.feats);
                suggested.contradicts(&Tag::new(&stated.upos, EMPTY, &stated.feats))
            }
        };
        self.0.get(&word.key).into_iter().flatten().filter(applies)
    }

    /// Drops the findings for a word whose form has changed.
    pub fn forget(&mut self, word: WordKey) {
        self.0.remove(&word);
    }

    /// Roughly the log-odds that a word's reading is wrong, on the scale of the audit's scores.
    /// Including the risk of a guessed lemma did not find errors sooner on the dev files.
    pub fn doubt(&self, word: &TreebankWord, prediction: &Prediction) -> f32 {
        let probability = (prediction.probability).clamp(MIN_PROBABILITY, 1.0 - MIN_PROBABILITY);
        let for_model = libm::logf(probability / (1.0 - probability));
        let audited = self.on(word, prediction).next();
        let score = audited.map(|finding| finding.score);
        if prediction.shown(word).has_tag_of(&prediction.reading) {
            score.map_or(-for_model, |score| score.max(-for_model))
        } else {
            score.unwrap_or(for_model.max(0.0))
        }
    }
}

fn is_audited(word: &TreebankWord) -> bool {
    word.status() != WordStatus::Guessed && word.columns.reading.upos != EMPTY
}

/// The sentence without its guesses, and with each word's number in place of its line.
fn for_audit(sentence: &TreebankSentence, strings: &mut FxHashSet<Arc<str>>) -> Sentence {
    let mut shared = |text: &str| {
        strings.get(text).cloned().unwrap_or_else(|| {
            let text = Arc::<str>::from(text);
            strings.insert(text.clone());
            text
        })
    };
    let (mut audited, empty) = (Sentence::default(), shared(EMPTY));
    for (index, word) in sentence.words.iter().enumerate() {
        let reading = &word.columns.reading;
        let [lemma, upos, feats] = if is_audited(word) {
            [&reading.lemma, &reading.upos, &reading.feats].map(|column| shared(column))
        } else {
            [(); 3].map(|()| empty.clone())
        };
        audited.words.push(Word {
            form: shared(&word.form),
            lemma,
            upos,
            xpos: empty.clone(),
            feats,
            misc: empty.clone(),
            line: (sentence.first_word + index) as u64,
        });
        if word.is_later_part {
            audited.later_parts.push(index);
        }
    }
    audited
}
