//! One word, cleaned and looked up.

use super::{Attestation, Lexicon, word_key};
use crate::base::orthography::{Capitals, Kind, Shape, is_letter, is_shouted, lower, push_lower};
use crate::dictionary::{Dictionary, Entries, Match};
use crate::store::Key;

/// What a word's place says about it. The numbers of the variants are part of the model format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    #[default]
    Inner,
    /// No word with letters comes before it.
    Start,
    /// The whole sentence is in capitals.
    Shouted,
    /// A bracket that closes nothing, and so may be a smile.
    Unpaired,
}

impl Place {
    pub fn of_each<S: AsRef<str>>(forms: &[S]) -> impl Iterator<Item = Self> {
        let shouted = is_shouted(forms.iter().map(AsRef::as_ref));
        let first = forms
            .iter()
            .position(|form| form.as_ref().chars().any(is_letter));
        let mut open = 0_usize;
        forms.iter().enumerate().map(move |(at, form)| {
            let form = form.as_ref();
            let is_unpaired = form == ")" && open == 0;
            open = (open + usize::from(form == "(")).saturating_sub(usize::from(form == ")"));
            match () {
                () if is_unpaired => Self::Unpaired,
                () if shouted => Self::Shouted,
                () if Some(at) == first => Self::Start,
                () => Self::Inner,
            }
        })
    }
}

/// Reused from word to word.
#[derive(Clone, Default)]
pub(crate) struct WordType {
    /// The form without typing noise.
    pub clean: String,
    /// What is looked up: the clean form in lower case, or the stand-in of an unseen mark.
    pub lower: String,
    pub key: Key,
    pub shape: Shape,
    /// Whether a capital may be the sentence's and not the word's.
    pub starts: bool,
    pub is_unpaired: bool,
    pub stands_in: bool,
    pub seen: Vec<Attestation>,
    /// How often the corpus had the word.
    pub count: u32,
    pub entries: Entries,
    /// The first few lemmas of the entries: each one's key, and whether the dictionary has it for the whole word.
    pub lemmas: Vec<(Key, bool)>,
    bare: String,
}

impl WordType {
    pub fn may_be_name(&self) -> bool {
        self.shape.capitals != Capitals::None && !self.starts
    }

    pub fn is_in_dictionary(&self) -> bool {
        self.entries.found_by() == Some(Match::Whole)
    }
}

impl Lexicon {
    pub fn read(&self, form: &str, place: Place, word: &mut WordType) {
        self.read_with(form, place, Dictionary::analyze, word);
    }

    /// `consult` finds the word's entries in the dictionary.
    #[inline]
    pub fn read_with(
        &self,
        form: &str,
        place: Place,
        consult: impl Fn(&Dictionary, &str, &mut Entries),
        word: &mut WordType,
    ) {
        word.clean.clear();
        self.orthography().push_clean(form, &mut word.clean);
        if place == Place::Shouted {
            let tail = word
                .clean
                .char_indices()
                .map(|(at, letter)| if at == 0 { letter } else { lower(letter) });
            word.clean = tail.collect();
        }
        word.shape = Shape::of(&word.clean);
        word.starts = place != Place::Inner && word.shape.capitals != Capitals::None;
        word.lower.clear();
        push_lower(&word.clean, &mut word.lower);
        word.key = word_key(&word.lower);
        word.is_unpaired = place == Place::Unpaired;
        word.stands_in = false;
        self.corpus.words.prefetch(word.key);
        match &self.dictionary {
            Some(dictionary) if word.shape.kind == Kind::Word => {
                consult(dictionary, &word.lower, &mut word.entries)
            }
            _ => word.entries.clear(),
        }
        word.lemmas.clear();
        for entry in word.entries.iter().take(6) {
            word.bare.clear();
            self.corpus.facts.push_bare(
                word.entries.lemma(entry),
                self.orthography(),
                &mut word.bare,
            );
            let key = word_key(&word.bare);
            if word.lemmas.iter().all(|lemma| lemma.0 != key) {
                self.corpus.lemmas.prefetch(key);
                word.lemmas.push((key, entry.by == Match::Whole));
            }
        }
        let mut seen = self.corpus.words.get(word.key);
        if seen.is_empty()
            && let Some(key) = self.substitute(word)
        {
            word.key = key;
            seen = self.corpus.words.get(key);
        }
        word.seen.clear();
        word.seen.extend_from_slice(seen);
        word.count = seen
            .iter()
            .fold(0, |sum, seen| sum.saturating_add(seen.count));
    }

    /// The key of a word to consult in place of an unseen one.
    fn substitute(&self, word: &mut WordType) -> Option<Key> {
        let orthography = self.orthography();
        if word.shape.kind == Kind::Word {
            let unmarked = || {
                word.lower
                    .chars()
                    .map(|letter| orthography.unmarked(letter))
                    .collect::<String>()
            };
            return orthography
                .has_marks(&word.lower)
                .then(|| word_key(&unmarked()));
        }
        // A run of marks may be a smiley, which the model can tell by its shape.
        if word.shape.kind == Kind::Punctuation && word.lower.chars().nth(1).is_some() {
            return None;
        }
        let stand_in = self.corpus.facts.stand_in(word.shape.kind)?;
        word.lower.replace_range(.., stand_in);
        word.shape = Shape::of(stand_in);
        word.stands_in = true;
        Some(word_key(stand_in))
    }
}
