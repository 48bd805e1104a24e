//! Corrects silver labels that give a form to a rare lexeme when a common one fits the same slot.
//!
//! The context shows a word's case or person, but seldom which of two nouns or verbs it is. A
//! teacher therefore guesses features such as Aspect and Animacy, and can be wrong for nearly every
//! occurrence of a form. The frequencies of the lexemes are better evidence.

use flexia_core::base::tag::{Tag, TagId, feature, features, join_features};
use flexia_core::dictionary::{Dictionary, Entries, Entry};
use flexia_core::lexicon::TextCounts;
use rustc_hash::FxHashMap;

use super::conventions::Relations;
use crate::text::{Labels, TrainingText};

/// How many times as frequent the rival must be.
const MIN_RATIO: f32 = 5.0;
/// A label with at least this confidence is left alone.
const SURE: f32 = 0.98;
/// The features in which the lexemes of one part of speech may differ.
const LEXICAL: [(&str, &[&str]); 2] = [("NOUN", &["Animacy", "Gender"]), ("VERB", &["Aspect"])];

/// How often a form has a tag: by a tagger alone, and with a lemma that people gave.
#[derive(Clone, Copy, Default)]
struct Counts {
    by_tagger: u32,
    by_people: u32,
}

pub(super) fn prefer_common_lexemes(
    text: &mut TrainingText,
    dictionary: &Dictionary,
    text_counts: &TextCounts,
) {
    let mut counts = FxHashMap::<(u32, TagId), Counts>::default();
    let mut guessed = Vec::new();
    for sequence in &text.sequences {
        for at in sequence.tokens.clone() {
            let token = &text.tokens[at];
            let own = counts.entry((token.form, token.tag)).or_default();
            if sequence.labels == Labels::Silver && !token.has_annotated_lemma {
                own.by_tagger += 1;
                let label = text.soft_label(token).first();
                guessed.extend(
                    label
                        .is_none_or(|&(_, confidence)| confidence < SURE)
                        .then_some(at),
                );
            } else {
                own.by_people += 1;
            }
        }
    }
    let (mut relations, mut entries) = (Relations::new(dictionary), Entries::default());
    let mut corrections = FxHashMap::default();
    for (&(form, id), own) in counts.iter().filter(|(_, own)| own.by_tagger > 0) {
        let tag = &text.tags[id.index()];
        let Some(&(_, lexical)) = LEXICAL.iter().find(|(upos, _)| *upos == tag.upos) else {
            continue;
        };
        let lower = text.orthography.normalized(&text.forms[form as usize]);
        dictionary.look_up(&lower, &mut entries);
        if entries.unique_dictionary_lemma().is_some() || tag.is_outside_paradigms() {
            continue;
        }
        let frequency =
            |entry: &Entry| text_counts.expected_count(dictionary, (&entries, entry), |_| 1.0);
        let chosen = relations.closest(&entries, id, tag);
        let needed = MIN_RATIO
            * chosen
                .iter()
                .map(|(entry, _)| frequency(entry))
                .sum::<f32>();
        let common = entries
            .iter()
            .filter(|own| !chosen.is_empty() && frequency(own) >= needed);
        let rival = common
            .filter_map(|entry| in_same_slot(dictionary, entry, tag, lexical))
            .find_map(|rival| text.tags.find(&rival));
        let Some(rival) = rival.map(TagId).filter(|&rival| rival != id) else {
            continue;
        };
        let theirs = counts.get(&(form, rival)).copied().unwrap_or_default();
        // If the tagger prefers the rare lexeme only now and then, it may have seen a reason.
        if 2 * own.by_tagger > theirs.by_tagger && own.by_people <= theirs.by_people {
            corrections.insert((form, id), rival);
        }
    }
    for at in guessed {
        let token = &mut text.tokens[at];
        if let Some(&rival) = corrections.get(&(token.form, token.tag)) {
            token.relabel(rival);
        }
    }
}

/// The tag with the lexical features of an entry, if that has a reading with all its other ones.
fn in_same_slot(
    dictionary: &Dictionary,
    entry: &Entry,
    tag: &Tag,
    lexical: &[&str],
) -> Option<Tag> {
    let tags = dictionary.tags(entry.cell).iter();
    let common = tags.filter(|&&own| dictionary.rarity(own) == 0);
    let (_, feats) = common
        .flat_map(|&own| dictionary.readings(own))
        .find(|&(upos, feats)| {
            let mut names = dictionary.inflectional().names(upos);
            upos == tag.upos
                && names.all(|name| {
                    lexical.contains(&name) || feature(feats, name) == feature(&tag.feats, name)
                })
        })?;
    let own = features(feats).filter(|(name, _)| lexical.contains(name));
    Some(Tag {
        feats: join_features(features(&tag.feats).chain(own)),
        ..tag.clone()
    })
}
