//! Lemmas of word lists, without context.

use super::precomputed::form_key;
use super::{Slot, Tagger};
use crate::lexicon::Place;
use crate::store::Key;

/// Words whose fetches from memory overlap.
const GROUP: usize = 16;

impl Tagger {
    /// Appends a line for each word, with its likeliest lemma. The line of an empty word is empty.
    pub(crate) fn push_lemmas(&mut self, forms: &[&str], out: &mut String) {
        for forms in forms.chunks(GROUP) {
            self.cache.make_room();
            let mut keys = [(Key::default(), Place::default()); GROUP];
            for (own, form) in keys.iter_mut().zip(forms) {
                let place = Place::of_each(&[form]).next().unwrap_or_default();
                *own = (form_key(form, place), place);
                self.cache.prefetch(own.0);
                self.model.0.memo.records.prefetch(own.0);
            }
            let mut new = [""; GROUP];
            for ((new, form), (key, _)) in new.iter_mut().zip(forms).zip(keys) {
                if self.cache.get(key).is_none() && !self.model.0.memo.records.prefetch_row(key) {
                    *new = form;
                }
            }
            self.model
                .0
                .lexicon
                .dictionary
                .iter()
                .for_each(|dictionary| dictionary.prefetch(new));
            for (form, (key, place)) in forms.iter().zip(keys) {
                if !form.is_empty() {
                    self.push_lemma(form, key, place, out);
                }
                out.push('\n');
            }
        }
    }

    fn push_lemma(&mut self, form: &str, key: Key, place: Place, out: &mut String) {
        let mut word = None;
        let entry = if let Some(entry) = self.cache.get(key) {
            entry
        } else {
            let entry = if let Some(entry) = self.enter_memorized(form, key) {
                entry
            } else {
                let lexicon = &self.model.0.lexicon;
                lexicon.read(form, place, &mut self.words[0]);
                // Most words of a dictionary have one lemma, which spares scoring their tags.
                if !self.is_users(form)
                    && let Some(lemma) = lexicon.undoubted_lemma(&self.words[0])
                {
                    return out.push_str(lemma);
                }
                word = Some(0);
                self.enter(0)
            };
            self.cache.insert(key, &entry);
            entry
        };
        let best = entry.candidates.start;
        self.slots.clear();
        self.slots.push(Slot {
            key,
            place,
            vector: entry.vector,
            candidates: entry.candidates,
            word,
        });
        self.ensure_lemma(0, form, best);
        out.push_str(self.cache.lemma(best));
    }
}
