//! Data augmentation for the rare readings of common words.
//!
//! A corpus shows a homograph almost only in its usual reading, so the network learns to ignore its
//! context. To prevent that, some words of the silver text are replaced by a homograph whose rare
//! reading has the same tag. The sentence stays grammatical, and only the context reveals the
//! reading. Substitutes are left out of the counts.

use flexia_core::base::orthography::Capitals;
use flexia_core::base::tag::TagId;
use flexia_core::dictionary::{Dictionary, Entries, Entry};
use flexia_core::lexicon::{Place, TextCounts};
use rustc_hash::FxHashMap;

use crate::text::{Labels, TrainingText};

// More substitutes make rare readings win more often, rightly or wrongly. These limits were checked
// on dev sentences, with and without substituted homographs.
/// The minimum count of a homograph.
const MIN_WORD_COUNT: u32 = 4;
/// A lexeme is topped up to this share of its word's count, but to no more than `MAX_EXAMPLES`. Its
/// rarer cells get fewer examples.
const TARGET_SHARE: f32 = 0.2;
const MAX_EXAMPLES: f32 = 50.0;
/// A lexeme with a count of n in plain text gets at most this times the square root of n examples
/// for each reading, so that a word that nobody uses gets none.
const EXAMPLES_BY_FREQUENCY: f32 = 0.6;
/// The maximum share of a tag's words that are replaced.
const MAX_REPLACED_SHARE: f32 = 0.3;
/// The minimum confidence of the label of a word that is replaced.
const MIN_CONFIDENCE: f32 = 0.9;
/// The parts of speech that are substituted.
const OPEN_CLASSES: [&str; 3] = ["NOUN", "VERB", "ADJ"];

pub(super) fn substitute_homographs(
    text: &mut TrainingText,
    dictionary: &Dictionary,
    text_counts: &TextCounts,
) {
    let mut places = replaceable_words(text);
    let mut wanted = wanted_examples(text, dictionary, text_counts, &places);
    let mut random = fastrand::Rng::with_seed(0);
    random.shuffle(&mut wanted);
    for own in &mut places {
        random.shuffle(own);
        own.truncate((own.len() as f32 * MAX_REPLACED_SHARE) as usize);
    }
    for (lower, tag) in wanted {
        let Some(at) = places[tag.index()].pop() else {
            continue;
        };
        let form = if Capitals::of(text.form(&text.tokens[at])) != Capitals::None {
            let capitalized = text
                .orthography
                .writing
                .capitalized(&text.forms[lower as usize]);
            text.forms.number(&capitalized)
        } else {
            lower
        };
        text.tokens[at].substitute(form);
    }
}

/// For each tag, the indexes of the silver words that surely have it.
fn replaceable_words(text: &TrainingText) -> Vec<Vec<usize>> {
    let mut places = vec![Vec::new(); text.tags.len()];
    let silver = text
        .sequences
        .iter()
        .filter(|own| own.labels == Labels::Silver);
    for at in silver.flat_map(|sequence| sequence.tokens.clone()) {
        let token = &text.tokens[at];
        let is_sure = text
            .soft_label(token)
            .first()
            .is_none_or(|&(tag, confidence)| tag == token.tag && confidence >= MIN_CONFIDENCE);
        let is_plain = token.place == Place::Start
            || (token.place == Place::Inner && Capitals::of(text.form(token)) == Capitals::None);
        if token.is_counted && is_sure && is_plain {
            places[token.tag.index()].push(at);
        }
    }
    places
}

/// The form and the tag of each substitute.
fn wanted_examples(
    text: &TrainingText,
    dictionary: &Dictionary,
    text_counts: &TextCounts,
    places: &[Vec<usize>],
) -> Vec<(u32, TagId)> {
    let mut word_counts = vec![0_u32; text.forms.len()];
    let mut counts = FxHashMap::<(u32, TagId), u32>::default();
    for token in text.tokens.iter().filter(|token| token.is_counted) {
        word_counts[token.form as usize] += 1;
        *counts.entry((token.form, token.tag)).or_default() += 1;
    }
    let mut usual_tags = FxHashMap::default();
    let (mut wanted, mut entries) = (Vec::new(), Entries::default());
    for ((form, lower), &word_count) in (0..).zip(text.forms.iter()).zip(&word_counts) {
        if word_count < MIN_WORD_COUNT || Capitals::of(lower) != Capitals::None {
            continue;
        }
        dictionary.look_up(lower, &mut entries);
        let mut done = Vec::new();
        for entry in entries
            .iter()
            .filter(|own| has_rival(dictionary, &entries, own))
        {
            let frequency = text_counts.lexeme_count(dictionary, (&entries, entry));
            let total = text_counts.expected_count(dictionary, (&entries, entry), |_| 1.0);
            let target = (TARGET_SHARE * word_count as f32 + 1.0)
                .min(MAX_EXAMPLES)
                .min(EXAMPLES_BY_FREQUENCY * frequency.sqrt());
            for &own in dictionary.tags(entry.cell) {
                let usual = usual_tags.entry(own);
                let usual = usual.or_insert_with(|| usual_tag(text, dictionary, own, places));
                let Some(tag) = usual.filter(|tag| !done.contains(tag)) else {
                    continue;
                };
                done.push(tag);
                let seen = counts.get(&(form, tag)).copied().unwrap_or(0);
                let is_own = |other| f32::from(other == own);
                let share =
                    text_counts.expected_count(dictionary, (&entries, entry), is_own) / total;
                let missing = ((target * share.sqrt()) as u32).saturating_sub(seen);
                wanted.extend(std::iter::repeat_n((form, tag), missing as usize));
            }
        }
    }
    wanted
}

/// Whether the word is also a form of a common word of another part of speech.
fn has_rival(dictionary: &Dictionary, entries: &Entries, entry: &Entry) -> bool {
    let upos = |entry: &Entry| {
        let (upos, _) = dictionary
            .readings(*dictionary.tags(entry.cell).first()?)
            .next()?;
        Some(upos)
    };
    entries.iter().any(|other| {
        upos(other) != upos(entry)
            && entries.lemma(other) != entries.lemma(entry)
            && !dictionary.is_name(entries, other)
    })
}

/// The most frequent tag of the text that has exactly the UPOS and features of a dictionary tag.
/// Rare variants and closed classes have none.
fn usual_tag(
    text: &TrainingText,
    dictionary: &Dictionary,
    own: u32,
    places: &[Vec<usize>],
) -> Option<TagId> {
    let (upos, feats) = dictionary.readings(own).next()?;
    if dictionary.rarity(own) > 0 || !OPEN_CLASSES.contains(&upos) {
        return None;
    }
    let tags = (0..).map(TagId).zip(text.tags.iter());
    let alike = tags.filter(|(_, tag)| {
        tag.upos == upos && !tag.is_outside_paradigms() && tag.distance(upos, feats) == 0
    });
    alike
        .map(|(id, _)| id)
        .max_by_key(|id| places[id.index()].len())
}
