//! A constraint on relabelling: which UPOS a word of another corpus may take in place of the stated
//! one.
//!
//! A first-pass model that disagrees with a corpus has either met another convention or made a
//! mistake, and its mistakes are the very words from which there is most to learn. So a change
//! needs a reason.

use flexia_core::base::orthography::lowered;
use flexia_core::base::sentence::Sentence;
use rustc_hash::FxHashMap;

use super::frequencies::ConditionalCounts;

// Higher shares keep more of the corpus's own labels, and more of its conventions with them. All
// were tuned on dev files and folds.
/// The least share of its class of words that a change must affect to count as a convention.
const MIN_OF_CLASS: f32 = 0.08;
/// The same for common words of the dictionary, on which the model errs far less than on names and
/// new words.
const MIN_OF_LISTED_CLASS: f32 = 0.004;
/// The least share of a word's uses that shows a corpus to give it some UPOS on purpose.
const MIN_OF_WORD: f32 = 0.03;
/// What is assumed of a change before the first pass: enough to allow it.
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

    /// A single use may be a slip.
    fn has(&self, upos: &str) -> bool {
        let total: f32 = self.0.iter().map(|&(_, count)| count as f32).sum();
        let least = f32::max(2.0, MIN_OF_WORD * total);
        self.0
            .iter()
            .any(|&(known, count)| known == upos && count as f32 >= least)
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

/// What the two corpora say of one word.
pub(super) struct UposEvidence<'a> {
    target_form: Option<&'a UposUses<'a>>,
    target_lemma: Option<&'a UposUses<'a>>,
    own_form: Option<&'a UposUses<'a>>,
    /// The number of the word's class: its stated signature and its shape.
    class: u32,
    is_listed: bool,
}

impl<'a> UposEvidence<'a> {
    pub fn new(
        [target, own]: [&'a UposCounts; 2],
        form: &str,
        lemma: &str,
        class: u32,
        is_listed: bool,
    ) -> Self {
        Self {
            target_form: target.forms.get(form),
            target_lemma: target.lemmas.get(&lowered(lemma)),
            own_form: own.forms.get(form),
            class,
            is_listed,
        }
    }

    fn target_has(&self, upos: &str) -> bool {
        has(self.target_form, upos) || has(self.target_lemma, upos)
    }
}

fn has(uses: Option<&UposUses>, upos: &str) -> bool {
    uses.is_some_and(|uses| uses.has(upos))
}

/// The UPOS that the model gave each class of words, among words that the target corpus does not
/// settle.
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
        // Where both corpora give the word both, they draw the same distinction, and the annotator
        // has drawn it.
        if has(word.target_form, stated) && has(word.own_form, upos) {
            return false;
        }
        let least = if word.is_listed {
            MIN_OF_LISTED_CLASS
        } else {
            MIN_OF_CLASS
        };
        word.target_has(upos) || self.0.probability(word.class, upos, CHANGE_PRIOR) >= least
    }
}
