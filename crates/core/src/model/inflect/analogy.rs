//! Inflection by analogy: applying the paradigm of a known lemma to a new one.

use super::lexemes::lexemes;
use crate::base::tag::{EMPTY, Tag};
use crate::dictionary::Dictionary;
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
        // A suppletive form shares no prefix with the lemma, so it is ignored when finding the
        // stem.
        let shared = slots.iter().map(|(form, _)| common_prefix(&old, form));
        let stem_length = shared.filter(|&length| length > 0).min();
        let (old_stem, ending) = old.split_at(stem_length.unwrap_or(old.len()));
        let Some(new_stem) = new.strip_suffix(ending).filter(|stem| !stem.is_empty()) else {
            return Err(format!(
                "to inflect like {like:?}, {lemma:?} must end in {ending:?}"
            ));
        };
        let mut forms = Vec::new();
        for (form, tag) in slots {
            if form.contains(old_stem)
                && let Some(tag) = self.treebank_tag(dictionary, tag)
            {
                forms.push((form.replacen(old_stem, new_stem, 1), tag));
            }
        }
        Ok(forms)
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

/// The length in bytes of the longest common prefix of two words.
fn common_prefix(word: &str, other: &str) -> usize {
    let shared = word.chars().zip(other.chars()).take_while(|(a, b)| a == b);
    shared.map(|(letter, _)| letter.len_utf8()).sum()
}
