//! Selects the slots of a paradigm that fit a request, and ranks them.

use std::cmp::Reverse;

use super::language::Language;
use super::lexeme::{FormSlot, FormSource, SlotForm, WordHypothesis};
use crate::base::tag::Tag;
use crate::dictionary::NEVER_GENERATED;
use crate::dictionary::grammar::bundle::{Atom, FeatureBundle, plain_number, ud};
use crate::dictionary::grammar::slots::SlotTag;
use crate::lexicon::word_key;

/// Features that belong to the whole lexeme, or that treebanks assign by usage. They never
/// distinguish two forms of a paradigm on their own, so a mismatch in them costs nothing.
const LEXICAL_FEATURES: [Atom; 9] = [
    ud::ABBR,
    Atom::of("Foreign"),
    Atom::of("InflClass"),
    ud::NAME_TYPE,
    Atom::of("NumForm"),
    ud::NUM_TYPE,
    Atom::of("Polarity"),
    Atom::of("PronType"),
    Atom::of("Typo"),
];

/// The features by which the tables of a grammar are ordered, with the order of their values.
const TABLE_ORDER: [(Atom, &[Atom]); 11] = [
    (
        ud::VERB_FORM,
        &[Atom::of("Inf"), ud::FIN, Atom::of("Conv"), ud::PARTICIPLE],
    ),
    (ud::MOOD, &[ud::IND, ud::IMP]),
    (ud::DEGREE, &[ud::POS, Atom::of("Cmp"), Atom::of("Sup")]),
    (
        ud::TENSE,
        &[Atom::of("Pres"), Atom::of("Fut"), Atom::of("Past")],
    ),
    (ud::VOICE, &[ud::ACT, ud::MID, Atom::of("Pass")]),
    (ud::VARIANT, &[]),
    (ud::NUMBER, &[ud::SING, ud::PLUR]),
    (ud::PERSON, &[Atom::of("1"), ud::SECOND, Atom::of("3")]),
    (ud::GENDER, &[ud::MASC, ud::FEM, Atom::of("Neut")]),
    (
        ud::CASE,
        &[
            ud::NOM,
            ud::GEN,
            Atom::of("Dat"),
            ud::ACC,
            Atom::of("Ins"),
            Atom::of("Loc"),
        ],
    ),
    (ud::DEFINITE, &[ud::IND, ud::DEF]),
];

// The costs of mismatches. Only the slots with the lowest total cost are selected.
/// The part of speech differs from the requested one.
const UPOS_MISMATCH_COST: u32 = 8;
/// The value differs for a feature that is fixed for a lexeme, such as aspect or a noun's gender.
const INHERENT_MISMATCH_COST: u32 = 4;
/// The slot does not mark a requested feature.
const MISSING_VALUE_COST: u32 = 1;

/// How a slot compares with a request. Each mask has a bit for each requested feature.
#[derive(Clone, Copy, Default)]
struct SlotFit {
    matched: u32,
    conflicting: u32,
    missing: u32,
    cost: u32,
}

/// Inflects one reading of a word.
pub(super) struct Selector<'s, 'a> {
    source: &'s WordHypothesis<'a>,
    wanted: &'s FeatureBundle,
    language: &'s Language<'a>,
    /// The [variant](SlotTag::variant) that is requested, if any.
    pub variant: Atom,
    /// Whether the word follows a number.
    pub is_counted: bool,
    /// Whether a slot must have at least one of the requested features.
    pub needs_match: bool,
}

impl<'s, 'a> Selector<'s, 'a> {
    pub fn new(
        source: &'s WordHypothesis<'a>,
        wanted: &'s FeatureBundle,
        language: &'s Language<'a>,
    ) -> Self {
        Self {
            source,
            wanted,
            language,
            variant: Atom::NONE,
            is_counted: false,
            needs_match: false,
        }
    }

    pub fn best(&self) -> Option<FormSlot<'a>> {
        let own = self.source.tag();
        let has = |&(name, value): &(Atom, Atom)| own.bundle.get(name) == value;
        let is_plain = !self.is_counted && !self.variant.is_some();
        if is_plain && self.wanted.pairs.iter().all(has) {
            return Some(self.source.slot);
        }
        let (_, mut slots) = self.fitting()?;
        let best = slots.iter().map(|slot| self.distance(slot.tag)).min()?;
        slots.retain(|slot| self.distance(slot.tag) == best);
        if slots.iter().any(|slot| slot.form != slots[0].form) {
            self.sort(&mut slots);
        }
        slots.first().copied()
    }

    /// The cost of the mismatches with the request, and the slots that have it, with the best first.
    pub fn all(&self) -> Option<(u32, Vec<FormSlot<'a>>)> {
        let (cost, mut slots) = self.fitting()?;
        self.sort(&mut slots);
        Some((cost, slots))
    }

    fn fitting(&self) -> Option<(u32, Vec<FormSlot<'a>>)> {
        let within = |whole: bool| {
            let mut slots = self.source.slots(self.language, whole);
            if !self.wanted.pairs.is_empty() {
                slots.retain(|slot| slot.tag.rarity != NEVER_GENERATED);
            }
            let substituted = self.substituted(&slots);
            let wanted = substituted.as_ref().unwrap_or(self.wanted);
            self.in_own_tense(&slots, wanted)
                .or_else(|| self.cheapest(&slots, wanted, wanted.pairs.len()))
        };
        within(false).or_else(|| within(true))
    }

    /// The request with the grammar's substitute for a feature that no slot has.
    fn substituted(&self, slots: &[FormSlot]) -> Option<FeatureBundle> {
        let own = self.source.tag();
        let value_of = |name| self.wanted.get(name).or(own.bundle.get(name));
        let number = plain_number(value_of(ud::NUMBER));
        let rule = self.language.rules.substitutes.iter().find(|rule| {
            let (request, when) = (&rule.request.bundle, &rule.when.bundle);
            let has_it = |slot: &FormSlot| {
                request.holds_for(|name| slot.tag.bundle.get(name))
                    && slot.tag.agreement.number.allows(number)
            };
            request.holds_for(|name| self.wanted.get(name))
                && when.upos.allows(own.upos())
                && when.holds_for(value_of)
                && !slots.iter().any(has_it)
        })?;
        let mut wanted = self.wanted.clone();
        (wanted.pairs).retain(|pair| !rule.request.bundle.pairs.contains(pair));
        wanted.overlay(&rule.instead.bundle);
        Some(wanted)
    }

    /// An inflected verb stays in its tense, even if another tense marks more of the request.
    fn in_own_tense(
        &self,
        slots: &[FormSlot<'a>],
        wanted: &FeatureBundle,
    ) -> Option<(u32, Vec<FormSlot<'a>>)> {
        let tense = self.source.tag().bundle.get(ud::TENSE);
        let is_changed =
            [ud::TENSE, ud::MOOD, ud::VERB_FORM].map(|name| wanted.get(name).is_some());
        if !tense.is_some() || self.source.is_lemma || is_changed.contains(&true) {
            return None;
        }
        let mut with_tense = wanted.clone();
        with_tense.set(ud::TENSE, tense);
        let count = wanted.pairs.len();
        (count > 0).then(|| self.cheapest(slots, &with_tense, count))?
    }

    /// `requested` is the number of features, at the start of `wanted`, that the caller asked for.
    fn cheapest(
        &self,
        slots: &[FormSlot<'a>],
        wanted: &FeatureBundle,
        requested: usize,
    ) -> Option<(u32, Vec<FormSlot<'a>>)> {
        // Most words of a phrase have a slot with exactly these features.
        let is_exact = |slot: &&FormSlot| {
            wanted
                .pairs
                .iter()
                .all(|own| slot.tag.bundle.get(own.0) == own.1)
        };
        if !self.needs_match && slots.iter().any(|slot| is_exact(&slot)) {
            return Some((0, slots.iter().filter(is_exact).copied().collect()));
        }
        let gender = self.source.tag().agreement.gender;
        let has_fixed_gender = self.source.name_part.is_none()
            && gender.is_some()
            && slots.iter().all(|slot| slot.tag.agreement.gender == gender);
        let fit = |slot: &FormSlot| fit(slot.tag, wanted, has_fixed_gender);
        let fits = Vec::from_iter(slots.iter().map(fit));
        let requested_mask = (1_u64 << requested.min(32)) - 1;
        // A feature is not ignored if a slot that fits the rest as well gives it another value.
        let is_valid = |own: &SlotFit| {
            let marks_it = |other: &SlotFit| {
                other.conflicting != 0
                    && other.conflicting & !own.missing == 0
                    && own.matched & !other.matched == 0
            };
            let is_matched = u64::from(own.matched) & requested_mask != 0;
            own.conflicting == 0
                && (is_matched || requested == 0 || !self.needs_match)
                && (own.missing == 0 || !fits.iter().any(marks_it))
        };
        let (mut cost, mut found) = (u32::MAX, Vec::new());
        for (slot, fit) in slots.iter().zip(&fits) {
            if fit.cost <= cost && is_valid(fit) {
                if fit.cost < cost {
                    found.clear();
                }
                cost = fit.cost;
                found.push(*slot);
            }
        }
        (!found.is_empty()).then_some((cost, found))
    }

    /// How far a slot is from the source in what was not requested, and then how marked it is.
    fn distance(&self, tag: &SlotTag) -> (bool, u32, usize) {
        let own = self.source.tag();
        let is_imperative = self.wanted.get(ud::MOOD) == ud::IMP;
        let change = |&(name, value): &(Atom, Atom)| match (name, tag.bundle.get(name)) {
            (_, other) if other == value || self.wanted.get(name).is_some() => 0,
            (ud::GENDER | ud::ANIMACY, Atom::NONE) => 0,
            (ud::PERSON, _) if is_imperative => 0,
            (ud::VERB_FORM | ud::DEGREE | ud::VARIANT | ud::VOICE | ud::ABBR, _) => 8,
            (ud::TENSE | ud::MOOD, _) => 4,
            (ud::NUMBER, _) => 2,
            _ => 1,
        };
        let changes = own.bundle.pairs.iter().map(change).sum::<u32>();
        let is_other_variant = self.variant.is_some() && tag.variant != self.variant;
        let changes = changes + u32::from(own.upos() != tag.upos());
        (is_other_variant, changes, markedness(tag, self.wanted))
    }

    fn sort(&self, slots: &mut [FormSlot<'a>]) {
        let (source, language) = (self.source, self.language);
        let whole = source.slots(language, true);
        let typed = source.spell(source.slot, language);
        // If the word is one of several variants, its other forms are those that resemble it.
        let is_rival = |slot: &FormSlot| {
            slot.form != source.slot.form && slot.tag.bundle == source.tag().bundle
        };
        let is_variant =
            source.tag().rarity > 0 || (!source.is_lemma && whole.iter().any(is_rival));
        slots.sort_by_cached_key(|slot| {
            let form = source.spell(*slot, language);
            let number = slot.tag.agreement.number;
            let is_same_number = number == source.tag().agreement.number;
            let is_rare = source.tag().rarity > 0;
            let likeness = match is_variant && (is_same_number || is_rare) {
                true => language.shared_letters(&form, &typed),
                false => 0,
            };
            let is_added = matches!(
                (slot.form, source.source),
                (SlotForm::Whole(_), FormSource::Dictionary(_))
            );
            let nominatives = whole.iter().filter(|other| {
                let agreement = other.tag.agreement;
                (agreement.case, agreement.number, other.tag.rarity) == (ud::NOM, number, 0)
            });
            let shared_with = |other: &FormSlot<'a>| {
                let nominative = source.spell(*other, language);
                let pairs = nominative.chars().zip(form.chars());
                pairs.take_while(|(a, b)| a == b).count()
            };
            (
                self.distance(slot.tag),
                !(self.is_counted && language.rules.counting.preferred.contains(&form)),
                (
                    slot.form != source.slot.form || !std::ptr::eq(slot.tag, source.tag()),
                    Reverse(likeness),
                    slot.tag.rarity,
                ),
                !(is_added || language.rules.preferred.contains(&form)),
                table_order(slot.tag),
                Reverse(corpus_count(language, &form, &slot.tag.tag)),
                language.shared_letters(&form, &typed) == 0,
                Reverse(nominatives.map(shared_with).max()),
            )
        });
    }
}

fn fit(tag: &SlotTag, wanted: &FeatureBundle, has_fixed_gender: bool) -> SlotFit {
    let mut fit = SlotFit::default();
    if !wanted.upos.allows(tag.upos()) {
        fit.cost = UPOS_MISMATCH_COST;
    }
    for (&(name, value), at) in wanted.pairs.iter().zip(0..u32::BITS) {
        let bit = 1 << at;
        match (name, tag.bundle.get(name)) {
            (_, own) if own == value => fit.matched |= bit,
            (ud::NUMBER, own) if plain_number(own) == plain_number(value) => fit.matched |= bit,
            (ud::VARIANT, Atom::NONE) if value == ud::LONG => fit.matched |= bit,
            _ if LEXICAL_FEATURES.contains(&name) => {}
            // These ask for another part of the paradigm, so a form without them is another form.
            (ud::VARIANT | ud::VERB_FORM | ud::DEGREE, Atom::NONE)
                if value != ud::POS && !tag.is_noun() =>
            {
                fit.conflicting |= bit
            }
            (_, Atom::NONE) => {
                fit.missing |= bit;
                fit.cost += MISSING_VALUE_COST;
            }
            (ud::ANIMACY | ud::ASPECT, _) => fit.cost += INHERENT_MISMATCH_COST,
            (ud::GENDER, _) if has_fixed_gender => fit.cost += INHERENT_MISMATCH_COST,
            // Treebanks give a reflexive verb any voice.
            (ud::VOICE, ud::MID)
                if value == ud::ACT || tag.bundle.get(ud::VERB_FORM) != ud::PARTICIPLE =>
            {
                fit.cost += INHERENT_MISMATCH_COST
            }
            _ => fit.conflicting |= bit,
        }
    }
    fit
}

/// Counts the marked feature values of a tag that were not requested. This ranks an unmarked form
/// before, for example, a comparative or a participle.
pub(super) fn markedness(tag: &SlotTag, wanted: &FeatureBundle) -> usize {
    let is_imperative = tag.bundle.get(ud::MOOD) == ud::IMP;
    let is_marked = |&&(name, value): &&(Atom, Atom)| {
        let unmarked = match name {
            ud::CASE => ud::NOM,
            ud::DEFINITE | ud::MOOD => ud::IND,
            ud::DEGREE => ud::POS,
            ud::NUMBER => ud::SING,
            ud::VARIANT => ud::LONG,
            ud::VERB_FORM => ud::FIN,
            ud::ANIMACY if !tag.is_noun() => ud::INAN,
            ud::PERSON if is_imperative => ud::SECOND,
            _ => return false,
        };
        value != unmarked && !wanted.get(name).is_some()
    };
    tag.bundle.pairs.iter().filter(is_marked).count()
}

/// How often the form occurs in the corpus with a compatible tag.
fn corpus_count(language: &Language, form: &str, tag: &Tag) -> u64 {
    let lexicon = language.model.lexicon();
    let key = word_key(&String::from_iter(language.folded(form)));
    let seen = lexicon.corpus.words.get(key).iter();
    seen.filter(|seen| !lexicon.tags[seen.tag].contradicts(tag))
        .map(|seen| u64::from(seen.count))
        .sum()
}

/// A sort key that orders forms as the paradigm tables of a grammar do.
pub(super) fn table_order(tag: &SlotTag) -> [usize; TABLE_ORDER.len()] {
    TABLE_ORDER.map(|(name, values)| match tag.bundle.get(name) {
        Atom::NONE => 0,
        value => {
            1 + values
                .iter()
                .position(|&own| own == value)
                .unwrap_or(values.len())
        }
    })
}
