//! Finds the cheapest analysis of a phrase as noun groups.
//!
//! Every word that could be the head is tried in each of its readings. The reading fixes the
//! features of the group, so each other word only needs its cheapest reading that agrees.

use rustc_hash::FxHashMap;

use super::groups::{Grouping, MemberRole, NounGroup};
use super::modifiers::{DEPENDENT_COST, fits};
use super::split::PieceKind;
use super::words::TaggedPhrase;
use crate::dictionary::grammar::bundle::{Atom, Concord, ud};
use crate::inflection::count::{Count, Governed};
use crate::inflection::lexeme::WordHypothesis;
use crate::lexicon::Origin;

/// The head is among this many words at the start of a group.
const MAX_PREMODIFIERS: usize = 16;
/// Coordinated groups are looked for among this many words, which bounds the recursion.
const MAX_WORDS: usize = 256;

/// A longer number after a counted noun is a year or a label, and not a further part of the amount.
const MAX_PART_DIGITS: usize = 3;

// The costs of a case. Without a context, a phrase is usually in its dictionary form.
const OBLIQUE_COST: f32 = 2.0;
const OBLIQUE_IN_CONTEXT_COST: f32 = 0.3;
const VOCATIVE_COST: f32 = 5.0;
/// A name is given in the nominative even more often, so those costs are multiplied by this.
const NAME_CASE_WEIGHT: f32 = 2.2;
/// The head is a noun in another form than its lemma.
const INFLECTED_COST: f32 = 0.7;

// The costs of a head that is not a noun.
const PRONOUN_COST: f32 = 0.5;
const OPAQUE_COST: f32 = 1.0;
const NUMERAL_COST: f32 = 1.0;
const ADJECTIVE_COST: f32 = 3.0;
/// A pronoun or a rare variant before a capitalized word is more often a foreign given name.
const NAME_HOMOGRAPH_COST: f32 = 4.0;
/// The user says that the phrase is a name, and the head is read as another word.
const NOT_NAME_COST: f32 = 20.0;

const CONJUNCT_COST: f32 = 0.5;
/// The cost of the later conjuncts is multiplied by this.
const CONJUNCT_WEIGHT: f32 = 0.2;
/// A number from 1001 to 2099 before a singular is more often a year than a count.
const YEAR_AS_COUNT_COST: f32 = 4.0;

/// Words follow the group and stay as they are.
const TAIL_COST: f32 = 2.0;
// What the first of those words adds to that.
const DIRECT_CASE_COST: f32 = 3.0;
const OTHER_CASE_COST: f32 = 1.0;
const REST_OF_NAME_COST: f32 = 5.0;

/// The noun groups of a phrase, or `None` if it is not a noun phrase.
pub(in crate::inflection) fn find_groups(phrase: &TaggedPhrase) -> Option<Vec<NounGroup>> {
    let mut search = GroupSearch {
        phrase,
        known: FxHashMap::default(),
    };
    let mut groups = search.best(0, Atom::NONE)?.groups;
    let (first, last) = (groups.first()?, groups.last()?);
    let end = last.members.last()?.word + 1;
    if is_clause(phrase, end) {
        return None;
    }
    if groups.len() == 1 && first.agreement.animacy == ud::ANIM {
        groups.extend(phrase.distant_apposition(end, first.agreement.case));
    }
    Some(groups)
}

/// Whether a finite verb follows, so that the group is part of a sentence.
fn is_clause(phrase: &TaggedPhrase, start: usize) -> bool {
    let is_finite = |own: &WordHypothesis| own.tag().bundle.get(ud::VERB_FORM) == ud::FIN;
    let is_plain_word = |&at: &usize| {
        phrase.kind(at) == Some(PieceKind::Word)
            && ![ud::SCONJ, ud::PRON].contains(&phrase.upos(at))
    };
    let mut words = (start..).take_while(is_plain_word);
    words.any(|at| {
        phrase.upos(at) == ud::VERB
            && !phrase.is_capitalized(at)
            && phrase.may_be(at, is_finite)
            && !phrase.may_be(at, |own| {
                own.tag().is_noun() && own.origin() != Origin::Guess
            })
    })
}

/// A reading of a word as the head of a group.
#[derive(Clone, Copy)]
struct HeadChoice<'s, 'a> {
    start: usize,
    at: usize,
    index: usize,
    reading: &'s WordHypothesis<'a>,
    cost: f32,
}

struct GroupSearch<'s, 't, 'a> {
    phrase: &'s TaggedPhrase<'t, 'a>,
    /// The results of [`Self::best`] for conjuncts.
    known: FxHashMap<(usize, Atom), Option<Grouping>>,
}

impl<'s, 'a> GroupSearch<'s, '_, 'a> {
    /// The cheapest analysis of the words from `start`, in a given case or in any.
    fn best(&mut self, start: usize, case: Atom) -> Option<Grouping> {
        let (phrase, mut best, mut min_cost) = (self.phrase, None::<Grouping>, 0.0);
        let (mut group, mut has_preposition) = (NounGroup::default(), false);
        for at in start..phrase.words.len().min(start + MAX_PREMODIFIERS) {
            let numeral = phrase.last_numeral(start, at);
            for (head, agreement, is_counted) in self.choices(start, at, numeral.is_some()) {
                let limit = best.as_ref().map_or(f32::INFINITY, |own| own.cost);
                if min_cost + head.cost >= limit {
                    break;
                }
                if agreement.case.allows(case) {
                    group.agreement = agreement;
                    let numeral = numeral.as_ref().filter(|_| is_counted);
                    best = self.complete(&mut group, head, numeral, limit).or(best);
                }
            }
            // The cheapest way to get past this word bounds the cost of any later head.
            has_preposition |= at > start && phrase.upos(at) == ud::ADP;
            let is_member =
                |own: &WordHypothesis| own.tag().is_modifier() || phrase.is_numeral(own);
            let costs = [
                phrase
                    .cheapest(at, |own| is_member(own).then_some(0.0))
                    .map(|own| own.1),
                phrase.inert_cost(at, start),
                (phrase.kind(at) == Some(PieceKind::Number)).then_some(0.0),
                has_preposition.then_some(DEPENDENT_COST),
            ];
            min_cost += costs.into_iter().flatten().fold(f32::INFINITY, f32::min);
            if min_cost >= best.as_ref().map_or(f32::INFINITY, |own| own.cost) {
                break;
            }
        }
        best
    }

    /// Every way in which a word can be the head, with the cheapest first. Each has the features of
    /// the group, and says whether a numeral governs it.
    fn choices(
        &self,
        start: usize,
        at: usize,
        has_numeral: bool,
    ) -> Vec<(HeadChoice<'s, 'a>, Concord, bool)> {
        let mut choices = Vec::with_capacity(self.phrase.readings(at).len());
        for (index, reading) in self.phrase.readings(at).iter().enumerate() {
            let Some(cost) = self.head_cost(start, at, reading) else {
                continue;
            };
            let mut head = HeadChoice {
                start,
                at,
                index,
                reading,
                cost,
            };
            for (agreement, is_counted) in self.agreements(head, has_numeral) {
                if start == 0 {
                    head.cost = cost + self.form_cost(head, agreement.case, has_numeral);
                }
                choices.push((head, agreement, is_counted));
            }
        }
        choices.sort_by(|a, b| a.0.cost.total_cmp(&b.0.cost));
        choices
    }

    /// How unlikely a phrase is to be given in a case, and with its head in this form.
    fn form_cost(&self, head: HeadChoice, case: Atom, has_numeral: bool) -> f32 {
        let (phrase, reading) = (self.phrase, head.reading);
        let is_name = reading.name_part.is_some();
        let case_cost = match case {
            ud::NOM | Atom::NONE => 0.0,
            ud::VOC => VOCATIVE_COST,
            _ if phrase.has_context => OBLIQUE_IN_CONTEXT_COST,
            _ if phrase.is_normalized => OBLIQUE_COST / 2.0,
            _ => OBLIQUE_COST,
        };
        if phrase.has_context || has_numeral {
            case_cost
        } else if is_name {
            case_cost * NAME_CASE_WEIGHT
        } else if reading.tag().is_noun() && !reading.is_lemma {
            case_cost + INFLECTED_COST + phrase.number_cost(head.at, reading.tag().agreement.number)
        } else {
            case_cost
        }
    }

    /// The cost of a reading as a head, if it can be one.
    fn head_cost(&self, start: usize, at: usize, reading: &WordHypothesis<'a>) -> Option<f32> {
        let (phrase, tag) = (self.phrase, reading.tag());
        let is_function_word = [ud::ADP, ud::CCONJ, ud::SCONJ, ud::PART].contains(&phrase.upos(at))
            && !(reading.name_part.is_some()
                && reading.origin() != Origin::Guess
                && phrase.is_capitalized(at));
        let is_before_capital = phrase.is_capitalized(at) && phrase.is_capitalized(at + 1);
        let cost = match phrase.kind(at)? {
            PieceKind::Opening | PieceKind::Mark | PieceKind::Initial => return None,
            PieceKind::Number if phrase.is_month_of_date(at + 1) => OPAQUE_COST,
            PieceKind::Number => return None,
            _ if is_function_word || phrase.is_month_of_date(at) => return None,
            _ if phrase.is_capitalized(at + 1) && phrase.is_name_particle(at) => return None,
            // A known word in lower case is a new surname only before a given name.
            _ if reading.is_declension()
                && phrase.typed(at).is_known()
                && !phrase.is_capitalized(at)
                && !phrase.is_name
                && !phrase.is_given_name(at + 1) =>
            {
                return None;
            }
            _ if reading.is_opaque() => {
                let has_modifier =
                    at > start && phrase.may_be(at - 1, |own| own.tag().is_modifier());
                return (has_modifier || !phrase.is_foreign(at)).then_some(OPAQUE_COST);
            }
            _ if is_before_capital
                && (tag.upos() == ud::PRON || tag.variant.is_some() && tag.rarity > 0) =>
            {
                NAME_HOMOGRAPH_COST
            }
            _ if tag.is_noun() => 0.0,
            _ if tag.upos() == ud::PRON => PRONOUN_COST,
            _ if tag.upos() == ud::NUM => NUMERAL_COST,
            _ if tag.is_modifier() => ADJECTIVE_COST,
            _ => return None,
        };
        let is_other_word = phrase.is_name && reading.name_part.is_none();
        Some(cost + phrase.cost(at, reading) + if is_other_word { NOT_NAME_COST } else { 0.0 })
    }

    /// The features that a group with this head may have, and whether a numeral then governs it.
    fn agreements(
        &self,
        head: HeadChoice,
        has_numeral: bool,
    ) -> impl Iterator<Item = (Concord, bool)> + use<'s, 'a> {
        let own = head.reading.agreement();
        // A head without features gets those of the modifier before it.
        let is_blank = !own.case.or(own.number).is_some() && head.at > head.start;
        let before = if is_blank {
            self.phrase.readings(head.at - 1)
        } else {
            &[]
        };
        let modifiers = before.iter().filter(|own| own.tag().is_modifier());
        let borrowed = modifiers.map(move |modifier| (own.or(modifier.tag().agreement), false));
        let cases = match own.case {
            _ if !has_numeral => 0,
            Atom::NONE | ud::NOM | ud::ACC => 1,
            _ => 3,
        };
        let counted = [own.case, ud::NOM, ud::ACC].into_iter().take(cases);
        let counted = counted.map(move |case| (Concord { case, ..own }, true));
        let alone = (own.number != ud::COUNT).then_some((own, false));
        borrowed.chain(counted).chain(alone)
    }

    /// Completes a group and the rest of the phrase, if that costs less than `limit`.
    fn complete(
        &mut self,
        group: &mut NounGroup,
        head: HeadChoice<'s, 'a>,
        numeral: Option<&(usize, Count)>,
        limit: f32,
    ) -> Option<Grouping> {
        let (phrase, reading, mut cost) = (self.phrase, head.reading, head.cost);
        let mut governed = Governed {
            noun: group.agreement,
            modifier: group.agreement,
        };
        if let Some((_, count)) = numeral.filter(|_| reading.tag().upos() != ud::NUM) {
            governed = phrase.govern(count, group.agreement, reading);
            if !fits(reading.tag().agreement, governed.noun)
                && !fits(reading.tag().agreement, governed.modifier)
            {
                return None;
            }
            let is_year = count.0.len() == 4 && ("1001".."2100").contains(&count.0.as_str());
            if is_year && reading.tag().agreement.number == ud::SING {
                cost += YEAR_AS_COUNT_COST;
            }
        }
        group.members.clear();
        cost += phrase.add_premodifiers(
            group,
            (head.start, head.at),
            numeral.map(|own| own.0),
            governed,
        )?;
        group.add(head.at, head.index, MemberRole::Head);
        let mut end = head.at + 1;
        if let Some(part) = reading.name_part {
            let (name_cost, name_end) = phrase.add_name_parts(group, head.at, part);
            (cost, end) = (cost + name_cost, name_end);
        }
        if cost >= limit {
            return None;
        }
        let (case, length) = (group.agreement.case, group.members.len());
        let mut rest = self.rest(head, end, case);
        let postposed = phrase.add_postmodifiers(group, end, governed.modifier);
        match postposed.map(|(extra, end)| (extra, self.rest(head, end, case))) {
            Some((extra, after)) if extra + after.cost < rest.cost => {
                (cost, rest) = (cost + extra, after)
            }
            _ => group.members.truncate(length),
        }
        (cost + rest.cost < limit).then(|| {
            let count = numeral
                .map(|own| own.1.clone())
                .filter(|_| reading.tag().upos() != ud::NUM);
            rest.after(
                NounGroup {
                    count,
                    ..group.clone()
                },
                cost,
            )
        })
    }

    /// The cheapest analysis of the words after a group.
    fn rest(&mut self, head: HeadChoice<'s, 'a>, start: usize, case: Atom) -> Grouping {
        let phrase = self.phrase;
        if (start..phrase.words.len()).all(|at| phrase.kind(at) == Some(PieceKind::Mark)) {
            return Grouping::default();
        }
        let mut best = Grouping {
            cost: TAIL_COST + self.first_word_cost(head, start),
            groups: Vec::new(),
        };
        if head.reading.name_part.is_none()
            && let Some((mut name, end)) = phrase.apposition((head.at, head.reading), start, case)
        {
            let is_all =
                (end..phrase.words.len()).all(|at| phrase.kind(at) == Some(PieceKind::Mark));
            name.cost += if is_all { 0.0 } else { TAIL_COST };
            best = best.cheaper(Some(name));
        }

        let next = if phrase.is_comma(start) || phrase.is_conjunction(start) {
            start + 1
        } else if self.continues_amount(head, start) {
            start
        } else {
            return best;
        };
        if next < MAX_WORDS && !self.known.contains_key(&(next, case)) {
            let conjunct = self.best(next, case);
            self.known.insert((next, case), conjunct);
        }
        let mut conjunct = self.known.get(&(next, case)).cloned().flatten();
        if let Some(conjunct) = &mut conjunct {
            // A long list must not cost more than leaving it as it is.
            conjunct.cost = CONJUNCT_COST + conjunct.cost * CONJUNCT_WEIGHT;
        }
        best.cheaper(conjunct)
    }

    /// Whether a numeral at `at` goes on with an amount, as after thousands or after a larger unit.
    fn continues_amount(&self, head: HeadChoice, at: usize) -> bool {
        let phrase = self.phrase;
        let is_short_number = phrase.kind(at) == Some(PieceKind::Number)
            && phrase.words[at].text.len() <= MAX_PART_DIGITS;
        (is_short_number || phrase.is_cardinal_word(at))
            && (phrase.has_lemma_in(head.reading, &phrase.language.rules.counting.scales)
                || phrase.last_numeral(head.start, head.at).is_some())
    }

    /// The cost of the first word that stays as it is. After a noun it is usually a genitive.
    fn first_word_cost(&self, head: HeadChoice<'s, 'a>, at: usize) -> f32 {
        let phrase = self.phrase;
        if phrase.kind(at) != Some(PieceKind::Word) {
            return 0.0;
        }
        let takes_no_noun = head.reading.tag().is_modifier() || head.reading.name_part.is_some();
        let cost = phrase.cheapest(at, |own| {
            Some(match own.tag().agreement.case {
                ud::NOM | ud::ACC => DIRECT_CASE_COST,
                Atom::NONE if takes_no_noun && own.tag().is_noun() => DIRECT_CASE_COST,
                Atom::NONE | ud::GEN => 0.0,
                _ => OTHER_CASE_COST,
            })
        });
        let is_rest_of_name = phrase.is_rest_of_name((head.at, head.reading), at);
        cost.map_or(0.0, |own| own.1)
            + if is_rest_of_name {
                REST_OF_NAME_COST
            } else {
                0.0
            }
    }
}
