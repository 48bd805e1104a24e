//! Inflection by analogy: applying the paradigm of a known lemma to a new one.

use super::lexemes::lexemes;
use crate::base::tag::{EMPTY, Tag};
use crate::dictionary::{Dictionary, StemChange};
use crate::lexicon::Origin;
use crate::model::Model;

impl Model {
    /// The forms of a new lemma that inflects like a known one, with the model's tags.
    pub(crate) fn inflect_like(
        &self,
        lemma: &str,
        like: &str,
    ) -> Result<Vec<(String, Tag)>, String> {
        let Some(dictionary) = self.dictionary() else {
            return Err("the model has no dictionary to take a paradigm from".into());
        };
        let (lexemes, origin) = lexemes(dictionary, &dictionary.orthography().cleaned(like));
        if origin == Origin::Guess {
            return Err(format!("the dictionary has no lemma {like:?}"));
        }
        let lowered = |word: &str| self.lexicon().orthography().writing.lowered(word);
        let (new, old) = (lowered(lemma), lowered(like));
        let slots = lexemes.iter().flatten();
        let slots: Vec<_> = slots.map(|slot| (lowered(&slot.form), slot.tag)).collect();
        let change = StemChange::new(&old, &new, slots.iter().map(|slot| slot.0.as_str()))?;
        let forms = slots.iter().filter_map(|(form, tag)| {
            Some((change.apply(form)?, self.treebank_tag(dictionary, *tag)?))
        });
        Ok(forms.collect())
    }

    /// Converts a dictionary tag to a treebank tag. It uses the tag map learned from the corpus,
    /// and falls back on the dictionary's own mapping to UD.
    fn treebank_tag(&self, dictionary: &Dictionary, tag: u32) -> Option<Tag> {
        let lexicon = self.lexicon();
        if let Some(learned) = lexicon.corpus.tag_map.get(tag as usize).first() {
            return Some(lexicon.tags[learned.tag].clone());
        }
        let (upos, feats) = dictionary.readings(tag).next()?;
        Some(Tag::new(upos, EMPTY, feats))
    }
}
