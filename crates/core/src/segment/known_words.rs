//! What the segmenter can find out about a word from the dictionaries.

use crate::base::tag::feature;
use crate::dictionary::{Dictionary, Entries, Match};

/// The dictionaries that the segmenter consults. The training corpus is not among them, because
/// every one of its words would count as known during training.
pub trait KnownWords {
    fn dictionary(&self) -> Option<&Dictionary>;

    /// Whether the model's dictionary has a form.
    fn has(&self, form: &str) -> bool {
        self.dictionary()
            .is_some_and(|dictionary| dictionary.has(form))
    }

    fn has_user_dictionary(&self) -> bool {
        false
    }

    /// Whether the user dictionary has a form, which must then stay one token.
    fn is_user_word(&self, _form: &str) -> bool {
        false
    }
}

impl KnownWords for Option<&Dictionary> {
    fn dictionary(&self) -> Option<&Dictionary> {
        *self
    }
}

/// A summary of a word's dictionary readings. Each field says whether some reading has the property.
#[derive(Clone, Copy, Default)]
pub(super) struct WordProfile {
    pub is_known: bool,
    pub is_name: bool,
    pub is_noun: bool,
    /// A common noun that is not marked as animate.
    pub is_thing: bool,
    pub is_adjective: bool,
    pub is_verb: bool,
    pub is_adposition: bool,
    /// Anything but a noun, a name or an adjective.
    pub is_other: bool,
    pub is_nominative: bool,
    /// For a word that is not known, this is guessed from its ending.
    pub is_genitive: bool,
}

impl WordProfile {
    pub fn of(form: &str, words: &dyn KnownWords) -> Self {
        let mut profile = Self::default();
        let Some(dictionary) = words.dictionary().filter(|_| !form.is_empty()) else {
            return profile;
        };
        let mut entries = Entries::default();
        dictionary.analyze(&dictionary.orthography().normalized(form), &mut entries);
        for entry in entries.iter() {
            let tags = dictionary.tags(entry.cell).iter();
            for (upos, feats) in tags.flat_map(|&tag| dictionary.readings(tag)) {
                profile.is_genitive |= feature(feats, "Case") == Some("Gen");
                if entry.by == Match::Whole {
                    profile.add(upos, feats, dictionary.is_name(&entries, entry));
                }
            }
        }
        profile
    }

    fn add(&mut self, upos: &str, feats: &str, is_name: bool) {
        self.is_known = true;
        self.is_nominative |= feature(feats, "Case") == Some("Nom");
        match upos {
            _ if is_name => self.is_name = true,
            "NOUN" => {
                self.is_noun = true;
                self.is_thing |= feature(feats, "Animacy") != Some("Anim");
            }
            "ADJ" => self.is_adjective = true,
            _ => {
                self.is_other = true;
                self.is_verb |= matches!(upos, "VERB" | "AUX");
                self.is_adposition |= upos == "ADP";
            }
        }
    }

    pub fn is_nominal(self) -> bool {
        self.is_name || self.is_noun || self.is_adjective
    }
}
