//! Inflects one word out of context.

use std::borrow::Cow;

use super::compounds::TypedWord;
use super::hypotheses::WordSetting;
use super::language::Language;
use super::lexeme::{FormSlot, WordHypothesis};
use super::request::FormRequest;
use super::selection::{Selector, markedness, table_order};
use crate::dictionary::grammar::bundle::{Concord, FeatureBundle, ud};
use crate::lexicon::Origin;
use crate::model::Inflection;

/// What a form that is not a lemma, and a case other than the nominative, add to a reading's cost.
const INFLECTED_COST: f32 = 1.5;
const OBLIQUE_COST: f32 = 2.0;
/// A word of the dictionary is taken for a new name only at this cost or less, which needs a
/// typical suffix.
const MAX_NEW_NAME_COST: f32 = 2.5;

// Readings are tried in tiers, whose values are added to the costs of mismatches with the request.
const USER_TIER: u32 = 0;
const LEMMA_TIER: u32 = 3;
const FORM_TIER: u32 = 6;

/// Orders the readings of a word out of context.
pub(super) fn prior_cost(hypothesis: &WordHypothesis) -> f32 {
    let tag = hypothesis.tag();
    let is_oblique = !tag.agreement.case.allows(ud::NOM);
    let place = table_order(tag).iter().sum::<usize>();
    hypothesis.cost
        + if hypothesis.is_lemma {
            0.0
        } else {
            INFLECTED_COST
        }
        + if is_oblique { OBLIQUE_COST } else { 0.0 }
        + 0.1 * markedness(tag, &FeatureBundle::default()) as f32
        + 0.001 * place as f32
}

/// The forms of a word that fit a request, with the best first.
pub(super) fn inflect_word(
    text: &str,
    request: &FormRequest,
    language: &Language,
) -> Vec<Inflection> {
    let word = TypedWord::new(text, WordSetting::default(), language);
    let mut request = Cow::Borrowed(request);
    let wanted = Concord::of(&request.wanted);
    if wanted.case == ud::ACC
        && !wanted.animacy.is_some()
        && language.takes_object(&language.lowered(text))
    {
        request.to_mut().wanted.set(ud::ANIMACY, ud::ANIM);
    }
    let is_capitalized = text.chars().any(char::is_uppercase);
    let may_be_name = !word.is_known()
        || request.wanted.get(ud::GENDER).is_some()
        || word
            .hypotheses
            .iter()
            .any(|own| own.name_part.is_some() && !own.is_declension());
    let tier = |own: &WordHypothesis| match own.origin() {
        _ if own.is_opaque() => None,
        Origin::User => Some(USER_TIER),
        Origin::Guess => (may_be_name || own.cost <= MAX_NEW_NAME_COST).then_some(FORM_TIER),
        _ if own.is_lemma && (is_capitalized || own.tag().upos() != ud::PROPN) => Some(LEMMA_TIER),
        _ => Some(FORM_TIER),
    };
    let readings = word.hypotheses.iter();
    let mut readings =
        Vec::from_iter(readings.filter_map(|own| Some((tier(own)?, prior_cost(own), own))));
    readings.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));

    let (mut min_cost, mut found, mut tried) = (u32::MAX, Vec::new(), Vec::new());
    for (tier, _, hypothesis) in readings {
        if tier > min_cost
            || tried
                .iter()
                .any(|other| hypothesis.has_lexeme_of(other, language))
        {
            continue;
        }
        tried.push(hypothesis.clone());
        let Some((cost, slots)) = select(hypothesis, &request, language) else {
            continue;
        };
        let is_guess = hypothesis.origin() == Origin::Guess;
        let has_guess = found
            .iter()
            .any(|own: &Inflection| own.origin() == Origin::Guess);
        if tier + cost < min_cost {
            (min_cost, found) = (tier + cost, Vec::new());
        } else if tier + cost > min_cost || is_guess || has_guess {
            continue;
        }
        add_forms(&word, hypothesis, &slots, language, &mut found);
    }
    found
}

pub(super) fn select<'a>(
    hypothesis: &WordHypothesis<'a>,
    request: &FormRequest,
    language: &Language<'a>,
) -> Option<(u32, Vec<FormSlot<'a>>)> {
    let mut selector = Selector::new(hypothesis, &request.wanted, language);
    (selector.variant, selector.needs_match) = (request.variant, true);
    let (cost, mut slots) = selector.all()?;
    if request.is_for_paradigm() {
        slots.sort_by_cached_key(|slot| {
            (
                slot.tag.tag.upos.clone(),
                slot.tag.rarity,
                table_order(slot.tag),
            )
        });
    }
    Some((cost, slots))
}

pub(super) fn add_forms<'a>(
    word: &TypedWord<'a>,
    hypothesis: &WordHypothesis<'a>,
    slots: &[FormSlot<'a>],
    language: &Language<'a>,
    found: &mut Vec<Inflection>,
) {
    for &slot in slots {
        let form = word.spell(hypothesis, slot, false, language);
        let inflection = Inflection::new(form, slot.tag.tag.clone(), hypothesis.origin());
        if !found.contains(&inflection) {
            found.push(inflection);
        }
    }
}
