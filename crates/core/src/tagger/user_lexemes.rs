//! The words of the user's dictionary, grouped by lemma so that they can be inflected.

use rustc_hash::FxHashMap;

use crate::base::tag::Tag;
use crate::dictionary::grammar::slots::SlotTag;
use crate::model::Model;

/// The forms of each lemma, with their tags.
#[derive(Debug)]
pub(super) struct UserLexemes(FxHashMap<String, Vec<(String, SlotTag)>>);

impl UserLexemes {
    /// `readings` are indexed by forms without capitals and marked letters.
    pub fn new(readings: &FxHashMap<String, Vec<(String, Tag)>>, model: &Model) -> Self {
        let orthography = model.lexicon().orthography();
        let mut lexemes = FxHashMap::<String, Vec<_>>::default();
        for (folded, own) in readings {
            for (lemma, tag) in own {
                // The letters that a form shares with its lemma are spelled as there.
                let spelled = orthography.writing.lower_chars(lemma).zip(folded.chars());
                let shared = spelled.take_while(|&(own, plain)| orthography.unmarked(own) == plain);
                let mut form = String::from_iter(shared.map(|pair| pair.0));
                form.extend(folded.chars().skip(form.chars().count()));
                let forms = lexemes.entry(lemma.clone()).or_default();
                forms.push((form, SlotTag::new(tag.clone())));
            }
        }
        for forms in lexemes.values_mut() {
            forms.sort_by(|a, b| (&a.0, &a.1.tag).cmp(&(&b.0, &b.1.tag)));
        }
        Self(lexemes)
    }

    pub fn forms(&self, lemma: &str) -> &[(String, SlotTag)] {
        self.0.get(lemma).map_or(&[], Vec::as_slice)
    }
}
