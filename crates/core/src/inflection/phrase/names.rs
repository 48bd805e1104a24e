//! People's names, and names that stand in apposition to a noun.

use super::groups::{Grouping, MemberRole, NounGroup};
use super::split::PieceKind;
use super::words::TaggedPhrase;
use crate::dictionary::grammar::bundle::{Atom, Concord, ud};
use crate::inflection::lexeme::WordHypothesis;
use crate::lexicon::Origin;

/// A noun of the dictionary serves as a surname. A declension of the grammar costs a little less.
const NOUN_AS_NAME_COST: f32 = 4.5;

/// A word without a capital continues a name only if it costs less than this.
const MAX_LOWER_CASE_COST: f32 = 4.0;
/// The first part of a name says more about its gender than the later ones, whose costs are
/// multiplied by this.
const LATER_PART_WEIGHT: f32 = 0.8;

const APPOSITION_COST: f32 = 0.5;
/// After a word such as "wife", a name is more often that of another person.
const RELATION_COST: f32 = 3.0;
/// One unknown word after a noun is more often a place in the genitive than a person.
const LONE_GUESS_COST: f32 = 3.5;
/// A capitalized noun before a name without a surname is more often that surname than a title.
const NO_SURNAME_COST: f32 = 7.0;

/// The part of a name that a reading would be after another part, and the cost of that order.
fn next_part(last: Atom, own: Atom) -> (Atom, f32) {
    let is_after_surname = last == ud::SUR || !last.is_some();
    let part = own.or(if is_after_surname { ud::GIV } else { ud::SUR });
    let cost = match (last, part) {
        (Atom::NONE, ud::PAT) => 1.5,
        (Atom::NONE, _) | (ud::GIV, ud::SUR | ud::PAT) | (ud::PAT, ud::SUR) => 0.0,
        (ud::SUR, ud::GIV) => 0.5,
        (ud::GIV, ud::GIV) => 1.0,
        _ => 3.0,
    };
    (part, cost)
}

impl<'a> TaggedPhrase<'_, 'a> {
    pub(super) fn is_name_particle(&self, at: usize) -> bool {
        *self.words[at]
            .is_particle
            .get_or_init(|| self.is_listed_particle(at))
    }

    fn is_listed_particle(&self, at: usize) -> bool {
        let (word, next) = (&self.words[at].lower, self.words.get(at + 1));
        let is_it = |particle: &String| match particle.strip_prefix(word) {
            Some("") => self.words.len() > 1,
            Some(rest) => next.is_some_and(|next| rest.strip_prefix(' ') == Some(&next.lower)),
            None => next.is_some_and(|next| particle.strip_prefix("* ") == Some(&next.lower)),
        };
        let has_name =
            || self.is_capitalized(at + 1) || at > 0 && self.is_capitalized(at - 1) || self.is_name;
        has_name() && self.language.rules.phrases.particles.iter().any(is_it)
    }

    /// Whether a word may be a given name of the dictionary.
    pub(super) fn is_given_name(&self, at: usize) -> bool {
        let is_it =
            |own: &WordHypothesis| own.name_part == Some(ud::GIV) && own.origin() != Origin::Guess;
        self.may_be(at, is_it)
    }

    /// Whether the word at `at` looks like a further part of a name that begins with `head`.
    pub(super) fn is_rest_of_name(
        &self,
        (head, reading): (usize, &WordHypothesis),
        at: usize,
    ) -> bool {
        let is_after_surname = || {
            let is_listed =
                |own: &WordHypothesis| own.name_part.is_some() && own.origin() != Origin::Guess;
            let name = self.cheapest(at, |own| is_listed(own).then_some(0.0));
            let is_owner =
                |own: (usize, f32)| self.readings(at)[own.0].tag().agreement.case == ud::GEN;
            self.is_capitalized(head) && self.is_given_name(at) && !name.is_some_and(is_owner)
        };
        let is_person =
            || reading.name_part.is_some() || self.is_given_name(head) || is_after_surname();
        self.is_name
            || self.may_be_name(at) && self.may_be(at, |own| own.name_part.is_some()) && is_person()
            || reading.name_part == Some(ud::GIV) && self.is_capitalized(at) && !self.is_foreign(at)
    }

    /// Adds the rest of a name whose first word is the group's last member. Returns the cost, and
    /// where the name ends.
    pub(super) fn add_name_parts(
        &self,
        group: &mut NounGroup,
        first: usize,
        part: Atom,
    ) -> (f32, usize) {
        let (mut last, mut total) = next_part(Atom::NONE, part);
        let (mut end, wanted) = (first + 1, group.agreement);
        for at in first + 1..self.words.len() {
            if self.kind(at) == Some(PieceKind::Initial) || self.is_name_particle(at) {
                end = at + 1;
                continue;
            }
            let is_owner = |own: &WordHypothesis| {
                let tag = own.tag();
                (tag.upos(), tag.agreement.case, own.name_part) == (ud::PROPN, ud::GEN, None)
                    && own.origin() != Origin::Guess
            };
            let has_owner = || {
                !self.is_name
                    && !self.is_given_name(first)
                    && self.may_be(at, is_owner)
                    && !self.may_be(at, |own| {
                        own.name_part.is_some() && own.origin() != Origin::Guess
                    })
            };
            if self.kind(at) != Some(PieceKind::Word) || !self.may_be_name(at) || has_owner() {
                break;
            }

            let found = self.cheapest(at, |own| {
                let agreement = own.tag().agreement;
                match own.name_part {
                    _ if agreement.case == ud::VOC && wanted.case != ud::VOC => None,
                    Some(part) => agreement.agrees(wanted).then(|| next_part(last, part).1),
                    None => {
                        let is_inflected_noun =
                            own.tag().is_noun() && !own.is_lemma && own.origin() != Origin::Guess;
                        let wanted = Concord {
                            animacy: Atom::NONE,
                            ..wanted
                        };
                        (is_inflected_noun && agreement.agrees(wanted)).then_some(NOUN_AS_NAME_COST)
                    }
                }
            });
            let is_marked = self.is_capitalized(at) || self.is_name;
            let Some((reading, cost)) =
                found.filter(|own| is_marked || own.1 < MAX_LOWER_CASE_COST)
            else {
                break;
            };
            group.add(at, reading, MemberRole::NamePart);
            last = next_part(
                last,
                self.readings(at)[reading].name_part.unwrap_or(ud::SUR),
            )
            .0;
            (total, end) = (total + LATER_PART_WEIGHT * cost, at + 1);
        }
        (total, end)
    }

    /// The cheapest person's name in a case that starts at a word, with its cost and its end.
    fn person(&self, start: usize, case: Atom) -> Option<(NounGroup, f32, usize)> {
        let is_skipped =
            |&at: &usize| self.kind(at) == Some(PieceKind::Initial) || self.is_name_particle(at);
        let first = (start..self.words.len()).find(|at| !is_skipped(at))?;
        if !self.may_be_name(first) {
            return None;
        }
        let names = self
            .readings(first)
            .iter()
            .enumerate()
            .filter_map(|(index, own)| {
                let (part, agreement) = (own.name_part?, own.tag().agreement);
                if !agreement.case.allows(case)
                    || (agreement.case == ud::VOC && case != ud::VOC)
                    || !agreement.number.allows(ud::SING)
                {
                    return None;
                }
                let mut group = NounGroup {
                    agreement,
                    is_apposition: true,
                    ..NounGroup::default()
                };
                group.add(first, index, MemberRole::Head);
                let (cost, end) = self.add_name_parts(&mut group, first, part);
                // A name that leaves a capitalized word out is a poor one.
                let rest = if self.is_capitalized(end) {
                    NO_SURNAME_COST
                } else {
                    0.0
                };
                Some((group, cost + rest + self.cost(first, own), end))
            });
        names.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// A name at `start` in apposition to the noun `head`, and where it ends.
    pub(super) fn apposition(
        &self,
        (head, noun): (usize, &WordHypothesis<'a>),
        start: usize,
        case: Atom,
    ) -> Option<(Grouping, usize)> {
        let phrases = &self.language.rules.phrases;
        let alone = |group, cost: f32| Grouping::default().after(group, cost + APPOSITION_COST);
        if !self.may_be_name(start) || !(noun.tag().is_noun() || noun.is_opaque()) {
            return None;
        }
        if self.has_lemma_in(noun, &phrases.places) {
            let is_place = |own: &WordHypothesis| {
                let agreement = own.tag().agreement;
                let fits = agreement.case == case && agreement.number == ud::SING;
                let is_own_gender = agreement.gender == noun.tag().agreement.gender;
                let is_typical = own.origin() != Origin::Guess && own.name_part.is_none();
                let is_person = own.name_part.is_some() && own.origin() != Origin::Guess;
                (fits && own.tag().is_noun() && !is_person && (is_own_gender || is_typical))
                    .then_some(0.0)
            };
            let (reading, cost) = self.cheapest(start, is_place)?;
            let mut group = NounGroup {
                agreement: self.readings(start)[reading].tag().agreement,
                is_apposition: true,
                ..NounGroup::default()
            };
            group.agreement.animacy = ud::INAN;
            group.add(start, reading, MemberRole::Head);
            return (!self.is_capitalized(start + 1)).then(|| (alone(group, cost), start + 1));
        }
        if noun.agreement().animacy == ud::INAN {
            return None;
        }
        let (group, mut cost, end) = self.person(start, case)?;
        let readings = || {
            group
                .members
                .iter()
                .map(|own| &self.readings(own.word)[own.reading])
        };
        let is_title = || self.has_lemma_in(noun, &phrases.titles);
        let is_man = group.agreement.gender == ud::MASC;
        if is_man && noun.tag().agreement.gender == ud::FEM
            || self.has_lemma_in(noun, &phrases.relations)
        {
            cost += RELATION_COST;
        }
        if end == start + 1
            && readings().all(|own| own.origin() == Origin::Guess && own.name_part != Some(ud::SUR))
        {
            cost += LONE_GUESS_COST;
        }
        let lacks_surname = readings().all(|own| matches!(own.name_part, Some(ud::GIV | ud::PAT)));
        if lacks_surname && self.is_capitalized(head) && !is_title() {
            cost += NO_SURNAME_COST;
        }
        Some((alone(group, cost), end))
    }

    /// A full name that ends the phrase and names its head, although other words stand between them.
    pub(super) fn distant_apposition(&self, start: usize, case: Atom) -> Option<NounGroup> {
        let relations = &self.language.rules.phrases.relations;
        let is_word = |at: usize| self.kind(at) != Some(PieceKind::Mark);
        let end = (start..self.words.len()).rfind(|&at| is_word(at))? + 1;
        let is_start = |&at: &usize| {
            let is_person = |own: &WordHypothesis| own.name_part.is_some();
            self.is_capitalized(at)
                && (self.kind(at) == Some(PieceKind::Initial) || self.may_be(at, is_person))
        };
        let first = (start + 1..end.saturating_sub(1))
            .filter(is_start)
            .find(|&first| {
                (first..end).all(|at| self.is_capitalized(at) || self.is_name_particle(at))
            })?;
        let is_owner = self.upos(first - 1) == ud::ADP
            || self.kind(first - 1) == Some(PieceKind::Opening)
            || self.may_be(first - 1, |own| self.has_lemma_in(own, relations));
        let (group, cost, name_end) = self.person(first, case).filter(|_| !is_owner)?;
        let as_genitive = self.person(first, ud::GEN).filter(|own| own.2 == end);
        let is_likelier = as_genitive.is_none_or(|own| cost <= own.1 + APPOSITION_COST);
        (name_end == end && is_likelier).then_some(group)
    }
}
