//! Which UPOS a word of another corpus may take in place of the stated one.
//!
//! A draft that disagrees with a corpus has either met another convention or made a mistake, and its mistakes are the
//! very words from which there is most to learn. So a change needs a reason.

use rustc_hash::FxHashMap;

use super::conversion::Tally;
use crate::base::orthography::lowered;
use crate::base::sentence::Sentence;

/// The least share of its kind of word that a change must affect to count as a convention.
const LEAST_OF_KIND: f32 = 0.08;
/// The same for common words of the dictionary, on which the draft errs far less than on names and new words.
const LEAST_OF_LISTED_KIND: f32 = 0.004;
/// The least share of a word's uses that shows a corpus to give it some UPOS on purpose.
const LEAST_OF_WORD: f32 = 0.03;

/// How often each lower-case form, or each lemma, has each UPOS.
#[derive(Default)]
pub(super) struct Usage<'a> {
    forms: FxHashMap<String, Uses<'a>>,
    lemmas: FxHashMap<String, Uses<'a>>,
}

#[derive(Default)]
struct Uses<'a>(Vec<(&'a str, u32)>);

impl<'a> Uses<'a> {
    fn add(&mut self, upos: &'a str) {
        match self.0.iter_mut().find(|own| own.0 == upos) {
            Some(own) => own.1 += 1,
            None => self.0.push((upos, 1)),
        }
    }

    /// A single use may be a slip.
    fn has(&self, upos: &str) -> bool {
        let least = f32::max(
            2.0,
            LEAST_OF_WORD * self.0.iter().map(|own| own.1 as f32).sum::<f32>(),
        );
        self.0
            .iter()
            .any(|own| own.0 == upos && own.1 as f32 >= least)
    }
}

impl<'a> Usage<'a> {
    pub fn of(sentences: impl Iterator<Item = &'a Sentence>) -> Self {
        let mut usage = Self::default();
        for word in sentences.flat_map(|sentence| &sentence.words) {
            usage
                .forms
                .entry(lowered(&word.form))
                .or_default()
                .add(&word.upos);
            usage
                .lemmas
                .entry(lowered(&word.lemma))
                .or_default()
                .add(&word.upos);
        }
        usage
    }
}

/// What the two corpora say of one word.
pub(super) struct Record<'a> {
    target_form: Option<&'a Uses<'a>>,
    target_lemma: Option<&'a Uses<'a>>,
    own_form: Option<&'a Uses<'a>>,
    /// The number of the word's kind: its stated signature and its looks.
    kind: u32,
    is_listed: bool,
}

impl<'a> Record<'a> {
    pub fn new(
        target: &'a Usage,
        own: &'a Usage,
        form: &str,
        lemma: &str,
        kind: u32,
        is_listed: bool,
    ) -> Self {
        Self {
            target_form: target.forms.get(form),
            target_lemma: target.lemmas.get(&lowered(lemma)),
            own_form: own.forms.get(form),
            kind,
            is_listed,
        }
    }

    fn target_has(&self, upos: &str) -> bool {
        self.target_form
            .into_iter()
            .chain(self.target_lemma)
            .any(|uses| uses.has(upos))
    }
}

/// The UPOS that the draft gave each kind of word, among words that the target corpus does not settle.
#[derive(Default)]
pub(super) struct Leeway<'a>(Tally<u32, &'a str>);

impl<'a> Leeway<'a> {
    pub fn observe(&mut self, record: &Record, upos: &'a str) {
        if !record.target_has(upos) {
            self.0.add(record.kind, upos);
        }
    }

    pub fn allows(&self, record: &Record, stated: &str, upos: &'a str) -> bool {
        let has = |uses: Option<&Uses>, upos| uses.is_some_and(|uses| uses.has(upos));
        // Where both corpora give the word both, they draw the same distinction, and the annotator has drawn it.
        let is_chosen = has(record.target_form, stated) && has(record.own_form, upos);
        let least = if record.is_listed {
            LEAST_OF_LISTED_KIND
        } else {
            LEAST_OF_KIND
        };
        let is_convention =
            || record.target_has(upos) || self.0.probability(record.kind, upos, 0.1) >= least;
        upos == stated || (!is_chosen && is_convention())
    }
}
