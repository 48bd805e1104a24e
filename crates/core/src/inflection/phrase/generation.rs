//! Writes the noun groups of a phrase with other features.

use super::groups::{GroupMember, MemberRole, NounGroup};
use super::modifiers::{numeral_agreement, outer_agreement};
use super::words::Phrase;
use crate::dictionary::grammar::bundle::{Agreement, Atom, Bundle, ud};
use crate::inflection::count::Governed;
use crate::inflection::lexeme::{FormSlot, Hypothesis};
use crate::inflection::request::FormRequest;
use crate::inflection::selection::Selector;
use crate::lexicon::Origin;
use crate::model::Inflection;

/// The phrase with the requested features. The error is the reason why it has no such form.
pub(in crate::inflection) fn inflect_groups(
    phrase: &Phrase,
    groups: &[NounGroup],
    request: &FormRequest,
) -> Result<Inflection, String> {
    let (mut text, mut copied) = (String::with_capacity(phrase.text.len() + 16), 0);
    let (mut head_tag, mut origin) = (None, Origin::Dictionary);
    let mut is_marked = request.options.count.is_some() || request.is_for_base_form;
    for group in groups {
        let plan = GroupPlan::new(phrase, group, request)?;
        for &member in &group.members {
            let word = &phrase.words[member.word];
            let (reading, slot) = plan
                .inflect(member)
                .ok_or_else(|| format!("{:?} has no such form", word.text))?;
            if member.role == MemberRole::Head {
                head_tag.get_or_insert(&slot.tag.tag);
            }
            if reading.origin() != Origin::Dictionary && origin != Origin::Guess {
                origin = reading.origin();
            }
            is_marked = is_marked || marks_request(phrase, reading, slot, request);
            // The first part of a compound adjective does not inflect before a noun.
            let mut reading = reading.clone();
            reading
                .companion
                .take_if(|_| member.role == MemberRole::Modifier);
            if slot.form != reading.slot.form || reading.companion.is_some() {
                text.push_str(&phrase.text[copied..word.piece.range.start]);
                let typed = phrase.typed(member.word);
                text.push_str(&typed.spell(&reading, slot, true, &phrase.language));
                copied = word.piece.range.end;
            }
        }
    }
    text.push_str(&phrase.text[copied..]);
    match head_tag.filter(|_| is_marked) {
        Some(tag) => Ok(Inflection::new(text, tag.clone(), origin)),
        None => Err("it marks none of these features".into()),
    }
}

/// Whether a word inflects for one of the requested features, or might if it were known.
fn marks_request<'a>(
    phrase: &Phrase<'_, 'a>,
    reading: &Hypothesis<'a>,
    slot: FormSlot,
    request: &FormRequest,
) -> bool {
    let asked = Agreement::of(&request.wanted).pairs();
    let asked = asked.iter().filter(|pair| pair.1.is_some());
    let marks = |slot: &FormSlot| {
        asked
            .clone()
            .any(|pair| slot.tag.bundle.get(pair.0).is_some())
    };
    let is_blank = !slot
        .tag
        .agreement
        .case
        .or(slot.tag.agreement.number)
        .is_some();
    (is_blank && asked.clone().next().is_some())
        || marks(&slot)
        || reading.slots(&phrase.language, false).iter().any(marks)
}

/// The features that the words of one group are to have.
struct GroupPlan<'s, 't, 'a> {
    phrase: &'s Phrase<'t, 'a>,
    request: &'s FormRequest,
    target: Agreement,
    governed: Governed,
    is_counted: bool,
    is_regendered: bool,
    /// The word that takes the article, in a language that marks it once.
    first_word: Option<usize>,
}

impl<'s, 't, 'a> GroupPlan<'s, 't, 'a> {
    fn new(
        phrase: &'s Phrase<'t, 'a>,
        group: &NounGroup,
        request: &'s FormRequest,
    ) -> Result<Self, String> {
        let reading = |member: &GroupMember| &phrase.readings(member.word)[member.reading];
        let head = group
            .members
            .iter()
            .find(|own| own.role == MemberRole::Head);
        let head = head.ok_or("it has no head")?;
        let (noun, asked) = (reading(head), Agreement::of(&request.wanted));
        let is_regendered =
            asked.gender.is_some() && (noun.name_part.is_some() || !noun.tag().is_noun());
        let mut target = group.agreement;
        if asked.case.is_some() || target.case == ud::VOC && asked.definite.is_some() {
            target.case = asked.case;
        }
        if is_regendered {
            target.gender = asked.gender;
        }
        // An adjective that has dependents stands for a person.
        let has_dependents = phrase
            .readings(head.word + 1)
            .iter()
            .any(|own| !own.is_opaque());
        if noun.tag().is_modifier()
            && has_dependents
            && !noun.tag().bundle.get(ud::NUM_TYPE).is_some()
        {
            target.animacy = ud::ANIM;
        }
        let first = group.members.first().unwrap_or(head);
        target.definite = reading(first).tag().agreement.definite;
        let mut first_word = target.definite.is_some().then_some(first.word);
        let mut count = group.count.as_ref();
        if !group.is_apposition {
            target.number = asked.number.or(target.number);
            target.definite = asked.definite.or(target.definite);
            if let Some(requested) = &request.options.count {
                if count.replace(requested).is_some() {
                    return Err("it already has a number".into());
                }
                first_word = None;
            }
        }
        if target.case == ud::VOC {
            target.definite = Atom::NONE;
        }
        let plain = Governed {
            noun: target,
            modifier: target,
        };
        Ok(Self {
            phrase,
            request,
            target,
            governed: count.map_or(plain, |count| phrase.govern(count, target, noun)),
            is_counted: count.is_some(),
            is_regendered,
            first_word,
        })
    }

    fn inflect(&self, member: GroupMember) -> Option<(&'s Hypothesis<'a>, FormSlot<'a>)> {
        let readings = self.phrase.readings(member.word);
        let own = &readings[member.reading];
        let select = |reading: &'s Hypothesis<'a>| Some((reading, self.select(member, reading)?));
        // A name may lack a form in the dictionary that the grammar's declension has.
        let has_case = |found: &(&Hypothesis, FormSlot)| {
            own.name_part.is_none()
                || found.1.tag.agreement.case.is_some()
                || self.target.case != ud::VOC
        };
        select(own).filter(has_case).or_else(|| {
            let is_alike = |other: &&Hypothesis| {
                other.name_part.is_some() == own.name_part.is_some()
                    && other.tag().upos() == own.tag().upos()
                    && other.tag().agreement.agrees(own.tag().agreement)
            };
            let mut others = Vec::from_iter(readings.iter().filter(is_alike));
            others.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            others.into_iter().filter_map(select).find(has_case)
        })
    }

    fn select(&self, member: GroupMember, reading: &Hypothesis<'a>) -> Option<FormSlot<'a>> {
        let (language, tag) = (&self.phrase.language, reading.tag());
        let select = |agreement| {
            let wanted = self.features(member, reading, agreement);
            let mut selector = Selector::new(reading, &wanted, language);
            selector.variant = self.request.variant;
            selector.is_counted = self.is_counted && member.role == MemberRole::Head;
            selector.best()
        };
        let Governed { noun, modifier } = self.governed;
        match member.role {
            MemberRole::Modifier => select(modifier),
            MemberRole::OuterModifier => select(outer_agreement(self.target, self.governed)),
            MemberRole::Numeral => select(numeral_agreement(self.target, self.governed)),
            MemberRole::Head if self.is_counted && tag.is_modifier() => select(modifier),
            MemberRole::Head if self.is_counted => {
                // A noun without a singular is counted in the plural.
                let slot = select(noun).or_else(|| {
                    select(Agreement {
                        number: ud::PLUR,
                        ..noun
                    })
                })?;
                let (form, endings) = (
                    reading.spell(slot, language),
                    &language.rules.counting.adjectival,
                );
                let is_adjectival =
                    noun.number != modifier.number && endings.iter().any(|end| form.ends_with(end));
                if is_adjectival {
                    select(modifier)
                } else {
                    Some(slot)
                }
            }
            MemberRole::Head | MemberRole::NamePart => select(noun),
        }
    }

    /// The features that one word must have in order to agree.
    fn features(&self, member: GroupMember, reading: &Hypothesis, agreement: Agreement) -> Bundle {
        let (tag, mut wanted) = (reading.tag(), Bundle::default());
        // A place that is declined by the rules for names does not mark animacy.
        let is_like_nominative = (
            agreement.case,
            agreement.animacy,
            tag.agreement.animacy,
            tag.agreement.gender,
        ) == (ud::ACC, ud::INAN, ud::ANIM, ud::MASC);
        wanted.set(
            ud::CASE,
            if is_like_nominative && reading.is_declension() {
                ud::NOM
            } else {
                agreement.case
            },
        );
        wanted.set(ud::NUMBER, agreement.number);
        let is_agreeing = !tag.is_noun() && tag.upos() != ud::PRON;
        if agreement.number != ud::PLUR && (is_agreeing || self.is_regendered) {
            let own = if self.is_regendered {
                Atom::NONE
            } else {
                tag.agreement.gender
            };
            // A numeral that has no gender in this case may have one in others.
            let is_same_form = member.role == MemberRole::Numeral && !agreement.case.is_some();
            wanted.set(
                ud::GENDER,
                if is_same_form {
                    own
                } else {
                    own.or(agreement.gender)
                },
            );
        }
        if is_agreeing && agreement.case == ud::ACC {
            wanted.set(ud::ANIMACY, agreement.animacy);
        }
        let has_article = !self.phrase.language.rules.phrases.article_on_first_word
            || self.first_word == Some(member.word);
        if agreement.case != ud::VOC {
            let absent = if tag.agreement.definite.or(agreement.definite).is_some() {
                ud::IND
            } else {
                Atom::NONE
            };
            wanted.set(
                ud::DEFINITE,
                if has_article {
                    agreement.definite
                } else {
                    absent
                },
            );
        }
        if agreement.number == ud::COUNT {
            wanted.set(ud::DEFINITE, Atom::NONE);
        }
        wanted
    }
}
