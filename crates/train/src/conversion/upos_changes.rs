//! Decides when relabelling may replace a word's stated UPOS with a different one.
//!
//! When the first-pass model disagrees with a corpus, either the corpus follows another convention
//! or the model is wrong. The words that the model gets wrong are the most useful ones to train on,
//! so a change is allowed only if there is evidence that it reflects a convention.

use flexia_core::base::orthography::lowered;
use flexia_core::base::sentence::Sentence;
use rustc_hash::FxHashMap;

use super::frequencies::ConditionalCounts;

// Higher thresholds keep more of the corpus's original labels, but also more of its conventions.
// All were tuned on dev files and by cross-validation.
/// A change counts as a convention if it affects at least this share of a class of words.
const MIN_CLASS_SHARE: f32 = 0.08;
/// The same threshold for dictionary words other than names. The model makes far fewer errors on
/// them than on names and unknown words.
const MIN_DICTIONARY_CLASS_SHARE: f32 = 0.004;
/// A corpus is taken to use a UPOS for a word deliberately if at least this share of the word's
/// occurrences have it.
const MIN_WORD_SHARE: f32 = 0.03;
/// The prior probability of a change. It is high enough to allow any change in the first pass.
const CHANGE_PRIOR: f32 = 0.1;

/// How often each lower-case form, or each lemma, has each UPOS.
#[derive(Default)]
pub(crate) struct UposCounts<'a> {
    forms: FxHashMap<String, UposUses<'a>>,
    lemmas: FxHashMap<String, UposUses<'a>>,
}

#[derive(Default)]
struct UposUses<'a>(Vec<(&'a str, u32)>);

impl<'a> UposUses<'a> {
    fn add(&mut self, upos: &'a str) {
        match self.0.iter_mut().find(|(known, _)| *known == upos) {
            Some((_, count)) => *count += 1,
            None => self.0.push((upos, 1)),
        }
    }

    /// Whether the word has this UPOS often enough. A single occurrence may be an annotation error.
    fn has(&self, upos: &str) -> bool {
        let total: f32 = self.0.iter().map(|&(_, count)| count as f32).sum();
        let threshold = f32::max(2.0, MIN_WORD_SHARE * total);
        self.0
            .iter()
            .any(|&(known, count)| known == upos && count as f32 >= threshold)
    }
}

impl<'a> UposCounts<'a> {
    pub fn of(sentences: impl Iterator<Item = &'a Sentence>) -> Self {
        let (mut forms, mut lemmas) = <(FxHashMap<_, UposUses>, FxHashMap<_, UposUses>)>::default();
        for word in sentences.flat_map(|sentence| &sentence.words) {
            forms
                .entry(lowered(&word.form))
                .or_default()
                .add(&word.upos);
            lemmas
                .entry(lowered(&word.lemma))
                .or_default()
                .add(&word.upos);
        }
        Self { forms, lemmas }
    }
}

/// The UPOS counts of one word in the gold (target) corpora and in its own corpus.
pub(super) struct UposEvidence<'a> {
    target_form: Option<&'a UposUses<'a>>,
    target_lemma: Option<&'a UposUses<'a>>,
    own_form: Option<&'a UposUses<'a>>,
    /// The id of the word's class, which is defined by its stated signature and its shape.
    class: u32,
    is_dictionary_word: bool,
}

impl<'a> UposEvidence<'a> {
    pub fn new(
        [target, own]: [&'a UposCounts; 2],
        form: &str,
        lemma: &str,
        class: u32,
        is_dictionary_word: bool,
    ) -> Self {
        Self {
            target_form: target.forms.get(form),
            target_lemma: target.lemmas.get(&lowered(lemma)),
            own_form: own.forms.get(form),
            class,
            is_dictionary_word,
        }
    }

    fn target_has(&self, upos: &str) -> bool {
        has(self.target_form, upos) || has(self.target_lemma, upos)
    }
}

fn has(uses: Option<&UposUses>, upos: &str) -> bool {
    uses.is_some_and(|uses| uses.has(upos))
}

/// For each class of words, counts of the UPOS that the model assigned. Assignments that the gold
/// corpora already support are not counted.
#[derive(Default)]
pub(super) struct UposChanges<'a>(ConditionalCounts<u32, &'a str>);

impl<'a> UposChanges<'a> {
    pub fn observe(&mut self, word: &UposEvidence, upos: &'a str) {
        if !word.target_has(upos) {
            self.0.add(word.class, upos);
        }
    }

    pub fn allows(&self, word: &UposEvidence, stated: &str, upos: &'a str) -> bool {
        if upos == stated {
            return true;
        }
        // If gold uses the stated UPOS for this form, and this corpus also uses the new one, both
        // corpora make the same distinction. The annotator's choice is then kept.
        if has(word.target_form, stated) && has(word.own_form, upos) {
            return false;
        }
        let threshold = if word.is_dictionary_word {
            MIN_DICTIONARY_CLASS_SHARE
        } else {
            MIN_CLASS_SHARE
        };
        word.target_has(upos) || self.0.probability(word.class, upos, CHANGE_PRIOR) >= threshold
    }
}
