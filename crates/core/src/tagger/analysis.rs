//! The readings of a word out of context.

use super::cache::{CachedCandidate, CandidateId};
use super::constraints::{ConstraintStage, obeys};
use super::listing::{self, Listed};
use super::{CandidateStage, LemmaStage};
use crate::base::tag::{EMPTY, Tag, TagId};
use crate::lexicon::{Lexicon, Origin, WordType};
use crate::model::Model;

/// The minimum weight, relative to the best reading, at which a guessed reading is listed. A lower
/// value gives a more complete but longer list.
const MIN_GUESS: f32 = 0.005;
/// The weight of a dictionary reading whose tag maps to none of the treebank's. Such a reading is
/// listed last.
const UNMAPPED_WEIGHT: f32 = 1e-6;

/// Adds every reading of a word that the rules allow to the cache, and returns each with its
/// weight.
pub(super) fn weighted_readings(
    model: &Model,
    form: &str,
    candidates: &mut CandidateStage,
    constraints: &mut ConstraintStage,
    lemmas: &mut LemmaStage,
) -> Vec<(CandidateId, f32)> {
    candidates.look_up(&[form]);
    let limit = constraints.apply_to_word(0, form, candidates);
    if candidates.has_user_readings(0) {
        let weight = |id| libm::expf(candidates.cache().candidate(id).score);
        return candidates.of(0).map(|id| (id, weight(id))).collect();
    }
    let restricted = candidates.cache().candidates(candidates.of(0)).to_vec();
    let (word, ranked) = candidates.rank_all(0, form);
    let (mapped_tags, mut unmapped) = dictionary_readings(model.lexicon(), word);
    unmapped.retain(|(_, tag)| obeys(tag, limit));
    let allowed = ranked
        .iter()
        .filter(|candidate| obeys(&model.lexicon().tags[candidate.tag], limit));
    let best = allowed.clone().next().map_or(0.0, |best| best.score);
    let mut listed = Vec::new();
    for candidate in allowed {
        let weight = libm::expf(candidate.score - best);
        if candidate.count > 0 || mapped_tags.contains(&candidate.tag) || weight >= MIN_GUESS {
            listed.push((
                candidate.tag,
                candidate.origin(model.lexicon(), word),
                weight,
            ));
        }
    }
    if listed.is_empty() {
        // A rule asks for tags that the model would never propose for this word.
        let forced = restricted.iter();
        listed.extend(forced.map(|own| (own.tag, own.origin, libm::expf(own.score))));
        listed.retain(|&(.., weight)| weight >= MIN_GUESS);
    }
    let mut all = Vec::new();
    for (tag, origin, weight) in listed {
        let lemmas = lemmas.all(candidates, 0, form, tag).into_iter();
        all.extend(lemmas.map(|(lemma, share)| Listed {
            tag,
            lemma,
            origin,
            weight: weight * share,
        }));
    }
    let (word, cache) = candidates.word_type(0, form);
    let mut readings = Vec::new();
    for reading in listing::distinct(model.lexicon(), word, all) {
        let lemma = cache.add_lemma(&reading.lemma);
        let candidate = CachedCandidate::new(reading.tag, 0.0, reading.origin, lemma);
        readings.push((cache.add_candidate(candidate), reading.weight));
    }
    for (lemma, tag) in unmapped {
        let lemma = cache.add_lemma(&lemma);
        let id = cache.add_candidate(CachedCandidate::new(
            TagId(0),
            0.0,
            Origin::Dictionary,
            lemma,
        ));
        cache.set_written_tag(id, tag);
        readings.push((id, UNMAPPED_WEIGHT));
    }
    readings
}

/// Returns two lists: the most likely model tag for each of the word's dictionary tags, and the
/// dictionary's own lemma and tag for those that map to no model tag.
fn dictionary_readings(lexicon: &Lexicon, word: &WordType) -> (Vec<TagId>, Vec<(String, Tag)>) {
    let (mut mapped_tags, mut unmapped) = (Vec::new(), Vec::new());
    let Some(dictionary) = lexicon
        .dictionary
        .as_ref()
        .filter(|_| word.is_in_dictionary())
    else {
        return (mapped_tags, unmapped);
    };
    for entry in word.entries.iter() {
        for &dictionary_tag in dictionary.tags(entry.cell) {
            if let Some(mapped) = lexicon.corpus.mapped_tags(dictionary_tag).first() {
                mapped_tags.push(mapped.tag);
                continue;
            }
            for (upos, feats) in dictionary.readings(dictionary_tag) {
                unmapped.push((
                    word.entries.lemma(entry).to_owned(),
                    Tag::new(upos, EMPTY, feats),
                ));
            }
        }
    }
    (mapped_tags, unmapped)
}
