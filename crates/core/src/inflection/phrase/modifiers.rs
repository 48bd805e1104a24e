//! The words around a head that agree with it, and those among them that stay as they are.

use super::groups::{MemberRole, NounGroup};
use super::split::PieceKind;
use super::words::TaggedPhrase;
use crate::dictionary::grammar::bundle::{Atom, Concord, ud};
use crate::inflection::count::{Count, Governed};
use crate::inflection::lexeme::WordHypothesis;

/// A modifier has another gender than its noun, as for a woman in a man's profession.
const OTHER_GENDER_COST: f32 = 4.0;
/// An adjective follows its noun. In the genitive it is more often a noun of its own.
const POSTPOSED_COST: f32 = 0.5;
const POSTPOSED_GENITIVE_COST: f32 = 2.0;

// The costs of a word that stands before the head and does not inflect.
const FUNCTION_WORD_COST: f32 = 0.5;
/// Each word of a prepositional phrase that depends on a modifier.
pub(super) const DEPENDENT_COST: f32 = 0.7;
/// A number, an abbreviation or a word in another script.
const LABEL_COST: f32 = 2.0;
const NOUN_COST: f32 = 6.0;

/// What a numeral counts as if the grammar does not list it.
const MANY: &str = "5";

/// Whether a word fits the features that its place demands. A plural may stand for a count form.
pub(super) fn fits(own: Concord, wanted: Concord) -> bool {
    let is_plural_count = (own.number, wanted.number) == (ud::PLUR, ud::COUNT);
    let number = if is_plural_count {
        ud::PLUR
    } else {
        wanted.number
    };
    own.agrees_apart_from_gender(Concord { number, ..wanted })
}

/// The features of a modifier that stands before a numeral.
pub(super) fn outer_agreement(group: Concord, governed: Governed) -> Concord {
    let is_one = governed.modifier.number == ud::SING;
    let number = if is_one { ud::SING } else { ud::PLUR };
    Concord {
        number,
        ..numeral_agreement(group, governed)
    }
}

/// A numeral is animate only if it leaves its noun in the case of the whole group.
pub(super) fn numeral_agreement(group: Concord, governed: Governed) -> Concord {
    let is_inanimate = governed.noun.case != group.case;
    Concord {
        number: Atom::NONE,
        animacy: if is_inanimate {
            ud::INAN
        } else {
            group.animacy
        },
        ..group
    }
}

impl<'a> TaggedPhrase<'_, 'a> {
    pub(super) fn is_numeral(&self, reading: &WordHypothesis) -> bool {
        let is_listed = || {
            let numerals = &self.language.rules.counting.numerals;
            numerals.contains_key(&reading.lemma(&self.language))
        };
        let tag = reading.tag();
        tag.upos() == ud::NUM || (tag.bundle.get(ud::NUM_TYPE).is_some() && is_listed())
    }

    pub(super) fn govern(&self, count: &Count, group: Concord, noun: &WordHypothesis) -> Governed {
        count.govern(
            group,
            &noun.lemma(&self.language),
            &self.language.rules.counting,
        )
    }

    fn is_ordinal(&self, reading: &WordHypothesis) -> bool {
        reading.tag().bundle.get(ud::NUM_TYPE) == ud::ORD && !self.is_numeral(reading)
    }

    pub(super) fn is_cardinal_word(&self, at: usize) -> bool {
        self.kind(at) == Some(PieceKind::Word) && self.may_be(at, |own| self.is_numeral(own))
    }

    /// Whether a word is part of a compound ordinal, in which only the last word inflects.
    pub(super) fn is_in_ordinal(&self, at: usize) -> bool {
        let scales = &self.language.rules.counting.scales;
        let is_part =
            |at| self.is_cardinal_word(at) || self.may_be(at, |own| self.has_lemma_in(own, scales));
        let is_last =
            |own: &WordHypothesis| self.is_ordinal(own) && own.tag().agreement.number == ud::SING;
        let end = (at..=self.words.len()).find(|&at| !is_part(at));
        end.is_some_and(|end| end > at && self.may_be(end, is_last))
    }

    /// Whether a word is the month of a date, which depends on the number before it.
    pub(super) fn is_month_of_date(&self, at: usize) -> bool {
        let months = &self.language.rules.phrases.months;
        at > 0
            && self
                .words
                .get(at)
                .is_some_and(|word| months.contains(&word.lower))
            && (self.kind(at - 1) == Some(PieceKind::Number)
                || self.may_be(at - 1, |own| self.is_ordinal(own)))
    }

    /// The last numeral among some words, and the number that ends in it.
    pub(super) fn last_numeral(&self, start: usize, end: usize) -> Option<(usize, Count)> {
        let is_numeral = |at| match self.kind(at) {
            Some(PieceKind::Number) => true,
            _ => self.is_cardinal_word(at) && !self.is_in_ordinal(at),
        };
        let at = (start..end).rfind(|&at| is_numeral(at))?;
        let digits = match self.readings(at).iter().find(|own| self.is_numeral(own)) {
            Some(reading) => {
                let numerals = &self.language.rules.counting.numerals;
                numerals
                    .get(&reading.lemma(&self.language))
                    .map_or(MANY, String::as_str)
                    .into()
            }
            None => self.words[at].text.parse::<Count>().ok()?.0,
        };
        // The rules tell a compound numeral from its last word by the digits before it.
        let tens = if at > start && is_numeral(at - 1) {
            "20"
        } else {
            ""
        };
        Some((at, Count([tens, &digits].concat())))
    }

    /// The cost of leaving a word before the head as it is, if that is possible.
    pub(super) fn inert_cost(&self, at: usize, start: usize) -> Option<f32> {
        let (word, phrases) = (&self.words[at], &self.language.rules.phrases);
        let is_inner = at > start;
        match word.piece.kind {
            PieceKind::Opening => return (!is_inner).then_some(0.0),
            PieceKind::Mark => return (self.is_comma(at) == is_inner).then_some(0.0),
            PieceKind::Initial => return Some(0.0),
            PieceKind::Shortened if phrases.relations.contains(&word.lower) => return None,
            PieceKind::Number | PieceKind::Shortened => return Some(LABEL_COST),
            PieceKind::Word => {}
        }
        if self.is_name_particle(at) || self.is_in_ordinal(at) {
            return Some(0.0);
        }
        let is_function_word = match word.piece.upos {
            ud::ADV | ud::PART => true,
            ud::CCONJ | ud::PRON => is_inner,
            ud::ADP | ud::SCONJ => return None,
            _ => false,
        };
        if is_function_word || phrases.invariable.contains(&word.lower) {
            Some(FUNCTION_WORD_COST)
        } else if self.is_foreign(at) {
            Some(LABEL_COST)
        } else {
            let is_uninflected =
                |own: &WordHypothesis| own.is_opaque() || own.tag().is_noun() && own.is_lemma;
            (word.piece.upos != ud::VERB && self.readings(at).iter().any(is_uninflected))
                .then_some(NOUN_COST)
        }
    }

    /// Whether a word begins with a letter that no word of the dictionary begins with.
    pub(super) fn is_foreign(&self, at: usize) -> bool {
        self.readings(at).iter().all(WordHypothesis::is_opaque)
            && self.language.dictionary.known_start(&self.words[at].lower) == 0
    }

    /// The cheapest reading of a word as a modifier with the given features.
    fn modifier(&self, at: usize, wanted: Concord, is_strict: bool) -> Option<(usize, f32)> {
        self.cheapest(at, |own| {
            let agreement = own.tag().agreement;
            if !fits(agreement, wanted) || !own.tag().is_modifier() {
                return None;
            }
            match agreement.gender.allows(wanted.gender) {
                true => Some(0.0),
                false => (!is_strict).then_some(OTHER_GENDER_COST),
            }
        })
    }

    /// Adds the words from `start` up to the head to a group, and returns their cost. `numeral` is
    /// the place of the group's last numeral.
    pub(super) fn add_premodifiers(
        &self,
        group: &mut NounGroup,
        (start, head): (usize, usize),
        numeral: Option<usize>,
        governed: Governed,
    ) -> Option<f32> {
        let (mut total, mut is_dependent) = (0.0, false);
        let has_dependents = (start..head).any(|at| self.upos(at) == ud::ADP);
        for at in start..head {
            if is_dependent || (self.upos(at) == ud::ADP && !group.members.is_empty()) {
                is_dependent = ![ud::NOUN, ud::PROPN, ud::PRON].contains(&self.upos(at));
                total += DEPENDENT_COST;
                continue;
            }
            let is_outer = numeral.is_some_and(|numeral| at <= numeral);
            let (role, found) = if is_outer && self.kind(at) == Some(PieceKind::Number) {
                continue;
            } else if is_outer && self.is_cardinal_word(at) {
                let wanted = numeral_agreement(group.agreement, governed);
                let fits = |own: &WordHypothesis| {
                    self.is_numeral(own) && own.tag().agreement.agrees(wanted)
                };
                (
                    MemberRole::Numeral,
                    self.cheapest(at, |own| fits(own).then_some(0.0)),
                )
            } else if is_outer {
                let wanted = outer_agreement(group.agreement, governed);
                (MemberRole::OuterModifier, self.modifier(at, wanted, true))
            } else {
                // After a numeral, a modifier may also share the case of the noun.
                let like_noun = Concord {
                    case: governed.noun.case,
                    ..governed.modifier
                };
                let found = self.modifier(at, governed.modifier, has_dependents);
                let found =
                    found.or_else(|| numeral.and_then(|_| self.modifier(at, like_noun, true)));
                (
                    MemberRole::Modifier,
                    found.filter(|_| !self.language.takes_object(&self.words[at].lower)),
                )
            };
            match found {
                Some((reading, cost)) if cost <= FUNCTION_WORD_COST => {
                    group.add(at, reading, role);
                    total += cost;
                }
                _ => match (found, self.inert_cost(at, start)) {
                    (Some((reading, cost)), inert) if inert.is_none_or(|inert| cost <= inert) => {
                        group.add(at, reading, role);
                        total += cost;
                    }
                    (_, inert) => total += inert?,
                },
            }
        }
        (!is_dependent).then_some(total)
    }

    /// Adds the modifiers that follow a head. Returns their cost and where they end, if there are any.
    pub(super) fn add_postmodifiers(
        &self,
        group: &mut NounGroup,
        start: usize,
        wanted: Concord,
    ) -> Option<(f32, usize)> {
        if self.is_comma(start) {
            let (reading, cost) = self.modifier(start + 1, wanted, true)?;
            let tag = self.readings(start + 1)[reading].tag();
            group.add(start + 1, reading, MemberRole::Modifier);
            return (tag.bundle.get(ud::VERB_FORM) == ud::PARTICIPLE).then_some((cost, start + 2));
        }
        let is_genitive = wanted.case == ud::GEN;
        let mut total = if is_genitive {
            POSTPOSED_GENITIVE_COST
        } else {
            POSTPOSED_COST
        };
        let mut end = start;
        loop {
            let at = end + usize::from(end > start && self.is_conjunction(end));
            let Some((reading, cost)) = self.modifier(at, wanted, true) else {
                break;
            };
            group.add(at, reading, MemberRole::Modifier);
            (total, end) = (total + cost, at + 1);
        }
        // A modifier before a noun that it agrees with belongs to that noun.
        let has_own_noun = |noun: &WordHypothesis| {
            noun.tag().is_noun() && self.modifier(end - 1, noun.tag().agreement, true).is_some()
        };
        (end > start && !self.may_be(end, has_own_noun)).then_some((total, end))
    }
}
