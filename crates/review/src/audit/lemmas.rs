//! Finding lemmas that differ from the most frequent lemma of the same form and tag.

use flexia_core::base::orthography::lowered;
use flexia_core::base::sentence::{Corpus, Word};
use flexia_core::base::tag::EMPTY;
use rustc_hash::FxHashMap;

use super::finding::{Annotation, Finding, Reason};

/// The score of a lemma that is as frequent as the competing lemma. A higher score ranks these
/// findings above doubtful tags.
const BASE_SCORE: f32 = 6.0;
/// The base score when the two lemmas differ only in capitalization.
const SPELLING_BASE_SCORE: f32 = 2.0;
/// Scales the log ratio of the two lemmas' frequencies. A higher weight favours rare errors over
/// evenly divided usage.
const FREQUENCY_WEIGHT: f32 = 2.0;

type LemmaFrequencies<'a> = FxHashMap<&'a str, u32>;

pub(super) fn check(corpus: &Corpus) -> Vec<Finding> {
    let mut frequencies = FxHashMap::<_, LemmaFrequencies>::default();
    for word in corpus.words().filter(|word| &*word.lemma != EMPTY) {
        let lemmas = frequencies.entry(form_and_tag(word)).or_default();
        *lemmas.entry(&word.lemma).or_default() += 1;
    }
    let mut findings = Vec::new();
    for sentence in &corpus.sentences {
        for (at, word) in sentence.words.iter().enumerate() {
            if &*word.lemma == EMPTY {
                continue;
            }
            let lemmas = &frequencies[&form_and_tag(word)];
            if let Some((lemma, score)) = rival(&word.lemma, lemmas) {
                let suggestion = Annotation::new(lemma, &word.upos, &word.feats);
                findings.push(Finding::new(sentence, at, score, Reason::Lemma, suggestion));
            }
        }
    }
    findings
}

fn form_and_tag(word: &Word) -> (String, &str, &str) {
    (lowered(&word.form), &word.upos, &word.feats)
}

/// The most frequent other lemma and its score, unless it is rarer than `lemma`.
fn rival<'a>(lemma: &str, frequencies: &LemmaFrequencies<'a>) -> Option<(&'a str, f32)> {
    let others = frequencies.iter().filter(|(other, _)| **other != lemma);
    let (rival_count, rival) = others.map(|(&other, &count)| (count, other)).max()?;
    let count = frequencies[lemma];
    if rival_count < count {
        return None;
    }
    let base = if lowered(rival) == lowered(lemma) {
        SPELLING_BASE_SCORE
    } else {
        BASE_SCORE
    };
    let log_ratio = libm::logf(rival_count as f32 / count as f32);
    Some((rival, FREQUENCY_WEIGHT * log_ratio + base))
}
