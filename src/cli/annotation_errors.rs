//! Finding the annotations of a treebank that are most likely to be wrong.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use crate::base::goeswith::{LATER_UPOS, TYPO, with_typo};
use crate::base::orthography::lowered;
use crate::base::sentence::{Corpus, Sentence, Word};
use crate::base::tag::{EMPTY, Tag, feature};
use crate::base::{Error, Result};
use crate::tagger::Inspector;
use crate::train::Trainer;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Reason {
    Context,
    Dictionary,
    Lemma,
    Goeswith,
}

impl Reason {
    pub fn explain(self) -> &'static str {
        match self {
            Self::Context => "the context disagrees",
            Self::Dictionary => "the dictionary lacks this reading",
            Self::Lemma => "the same form and tag have another lemma elsewhere",
            Self::Goeswith => "UD annotates a goeswith word on its first part alone, with Typo=Yes",
        }
    }
}

#[derive(Serialize)]
pub(crate) struct Annotation {
    pub lemma: String,
    pub upos: String,
    pub feats: String,
}

#[derive(Serialize)]
pub(crate) struct Finding {
    pub line: u64,
    /// Roughly the logarithm of the odds that the annotation is wrong.
    pub score: f32,
    pub reason: Reason,
    pub form: String,
    pub annotation: Annotation,
    pub suggestion: Annotation,
    pub sent_id: Option<String>,
    /// The words around it, apart by spaces.
    pub sentence: String,
}

fn finding(
    sentence: &Sentence,
    at: usize,
    score: f32,
    reason: Reason,
    suggestion: Annotation,
) -> Finding {
    /// Words shown on either side, so that a file without sentence breaks gives no endless rows.
    const REACH: usize = 60;
    let word = &sentence.words[at];
    let shown = &sentence.words[at.saturating_sub(REACH)..sentence.words.len().min(at + REACH)];
    Finding {
        line: word.line,
        score: (score * 100.0).round() / 100.0,
        reason,
        form: word.form.to_string(),
        annotation: Annotation {
            lemma: word.lemma.to_string(),
            upos: word.upos.to_string(),
            feats: word.feats.to_string(),
        },
        suggestion,
        sent_id: sentence.id.clone(),
        sentence: shown
            .iter()
            .map(|word| &*word.form)
            .collect::<Vec<_>>()
            .join(" "),
    }
}

/// Audits a corpus. `doubt_tags` gets it with its split words put together, since only the whole has a right tag.
pub(crate) fn audit(
    mut corpus: Corpus,
    doubt_tags: impl FnOnce(&Corpus) -> Result<Vec<Finding>>,
) -> Result<Vec<Finding>> {
    let mut findings = doubt_split_words(&corpus);
    let mut first_parts = FxHashMap::default();
    for sentence in &mut corpus.sentences {
        let firsts = sentence
            .split_words()
            .map(|parts| &sentence.words[parts.start]);
        first_parts.extend(firsts.map(|first| (first.line, first.clone())));
        sentence.join_split_words();
    }
    let faulty: FxHashSet<_> = findings.iter().map(|finding| finding.line).collect();
    for mut finding in doubt_tags(&corpus)?
        .into_iter()
        .chain(doubt_lemmas(&corpus))
    {
        if let Some(first) = first_parts.get(&finding.line) {
            // The user will look for what the file has on that line.
            (finding.form, finding.annotation.feats) =
                (first.form.to_string(), first.feats.to_string());
            finding.suggestion.feats = with_typo(&finding.suggestion.feats);
        } else if faulty.contains(&finding.line) {
            continue;
        }
        findings.push(finding);
    }
    findings.sort_by(|a, b| b.score.total_cmp(&a.score).then(a.line.cmp(&b.line)));
    Ok(findings)
}

/// The parts of split words that break UD's rules for `goeswith`. A corpus without features needs no `Typo`.
fn doubt_split_words(corpus: &Corpus) -> Vec<Finding> {
    /// The official validator refuses these, so they rank with the surest findings.
    const SCORE: f32 = 20.0;
    let has_features = corpus.words().any(|word| &*word.feats != EMPTY);
    let mut findings = Vec::new();
    for sentence in &corpus.sentences {
        for (part, at) in sentence.split_words().flat_map(Iterator::enumerate) {
            let Word {
                lemma, upos, feats, ..
            } = &sentence.words[at];
            let (lemma, upos, feats) = (&**lemma, &**upos, &**feats);
            let suggestion = match part > 0 {
                true if lemma != EMPTY
                    || feats != EMPTY
                    || ![LATER_UPOS, EMPTY].contains(&upos) =>
                {
                    Annotation {
                        lemma: EMPTY.into(),
                        upos: LATER_UPOS.into(),
                        feats: EMPTY.into(),
                    }
                }
                false if has_features && upos != EMPTY && feature(feats, TYPO.0).is_none() => {
                    Annotation {
                        lemma: lemma.into(),
                        upos: upos.into(),
                        feats: with_typo(feats),
                    }
                }
                _ => continue,
            };
            findings.push(finding(sentence, at, SCORE, Reason::Goeswith, suggestion));
        }
    }
    findings
}

/// The tags that a model doubts.
pub(crate) fn doubt_tags(tagger: &mut Inspector, sentences: &[Sentence]) -> Vec<Finding> {
    let mut findings = Vec::new();
    for sentence in sentences {
        let annotated =
            |word: &Word| (&*word.upos != EMPTY).then(|| Tag::new(&word.upos, EMPTY, &word.feats));
        let gold: Vec<_> = sentence.words.iter().map(annotated).collect();
        for doubt in tagger.doubt(&sentence.forms(), &gold) {
            // A feature that one side merely lacks is more often a difference of convention than a slip.
            let clashes = gold[doubt.word]
                .as_ref()
                .is_some_and(|gold| gold.contradicts(&doubt.tag));
            let score = doubt.odds * if clashes { 1.0 } else { 0.5 }
                + if doubt.is_unlisted { 2.0 } else { 0.0 };
            let reason = if doubt.is_unlisted {
                Reason::Dictionary
            } else {
                Reason::Context
            };
            let suggestion = Annotation {
                lemma: doubt.lemma,
                upos: doubt.tag.upos,
                feats: doubt.tag.feats,
            };
            findings.push(finding(sentence, doubt.word, score, reason, suggestion));
        }
    }
    findings
}

/// Audits each of `folds` parts of a corpus with a model trained on the others.
pub(crate) fn doubt_by_folds(
    trainer: &Trainer,
    corpus: &Corpus,
    folds: usize,
) -> Result<Vec<Finding>> {
    let count = corpus.sentences.len();
    if count < folds {
        return Err(Error::input(
            &corpus.name,
            format!("{folds} folds need as many sentences, and there are {count}"),
        ));
    }
    let audit = |part: Range<usize>| {
        let sentences = [
            &corpus.sentences[..part.start],
            &corpus.sentences[part.end..],
        ]
        .concat();
        let model = trainer.clone().fit(Corpus {
            name: corpus.name.clone(),
            sentences,
        })?;
        Ok(doubt_tags(
            &mut Inspector::new(&model, &Default::default()),
            &corpus.sentences[part],
        ))
    };
    let findings = (0..folds).map(|fold| audit(fold * count / folds..(fold + 1) * count / folds));
    Ok(findings
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .flatten()
        .collect())
}

/// The lemmas that differ from the one that the same form and tag have most often.
fn doubt_lemmas(corpus: &Corpus) -> Vec<Finding> {
    let key = |word: &Word| (lowered(&word.form), word.upos.clone(), word.feats.clone());
    let mut counts = FxHashMap::<_, FxHashMap<&str, u32>>::default();
    for word in corpus.words().filter(|word| &*word.lemma != EMPTY) {
        *counts
            .entry(key(word))
            .or_default()
            .entry(&word.lemma)
            .or_default() += 1;
    }
    let mut findings = Vec::new();
    for sentence in &corpus.sentences {
        for (at, word) in sentence
            .words
            .iter()
            .enumerate()
            .filter(|(_, word)| &*word.lemma != EMPTY)
        {
            let lemmas = &counts[&key(word)];
            let others = lemmas
                .iter()
                .filter(|(lemma, _)| **lemma != &*word.lemma)
                .map(|(lemma, count)| (*count, *lemma));
            if let Some((count, lemma)) =
                others.max().filter(|other| other.0 >= lemmas[&*word.lemma])
            {
                let is_spelling = lowered(lemma) == lowered(&word.lemma);
                let score = 2.0 * libm::logf(count as f32 / lemmas[&*word.lemma] as f32)
                    + if is_spelling { 2.0 } else { 6.0 };
                let suggestion = Annotation {
                    lemma: lemma.into(),
                    upos: word.upos.to_string(),
                    feats: word.feats.to_string(),
                };
                findings.push(finding(sentence, at, score, Reason::Lemma, suggestion));
            }
        }
    }
    findings
}
