//! The parts of split words that break UD's rules for `goeswith`.

use flexia_core::base::goeswith::{LATER_UPOS, TYPO, with_typo};
use flexia_core::base::sentence::{Corpus, Word};
use flexia_core::base::tag::{EMPTY, feature};

use super::finding::{Annotation, Finding, Reason};

/// The official validator rejects these, so they rank with the most confident findings.
const SCORE: f32 = 20.0;

pub(super) fn check(corpus: &Corpus) -> Vec<Finding> {
    // A corpus without features needs no `Typo`.
    let has_features = corpus.words().any(|word| &*word.feats != EMPTY);
    let mut findings = Vec::new();
    for sentence in &corpus.sentences {
        for (part, at) in sentence.split_words().flat_map(Iterator::enumerate) {
            let word = &sentence.words[at];
            let suggestion = match part {
                0 if has_features && lacks_typo(word) => {
                    Annotation::new(&word.lemma, &word.upos, &with_typo(&word.feats))
                }
                1.. if !is_bare(word) => Annotation::new(EMPTY, LATER_UPOS, EMPTY),
                _ => continue,
            };
            let reason = Reason::Goeswith;
            findings.push(Finding::new(sentence, at, SCORE, reason, suggestion));
        }
    }
    findings
}

fn lacks_typo(first_part: &Word) -> bool {
    &*first_part.upos != EMPTY && feature(&first_part.feats, TYPO.0).is_none()
}

fn is_bare(later_part: &Word) -> bool {
    &*later_part.lemma == EMPTY
        && &*later_part.feats == EMPTY
        && [LATER_UPOS, EMPTY].contains(&&*later_part.upos)
}
