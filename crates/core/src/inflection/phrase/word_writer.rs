//! Gives one word of a noun group the features that its place in the group demands.

use super::cache::{InflectedWord, WordTask};
use super::groups::MemberRole;
use super::modifiers::{numeral_agreement, outer_agreement};
use super::words::TaggedPhrase;
use crate::dictionary::grammar::bundle::{Atom, Concord, FeatureBundle, ud};
use crate::inflection::count::Governed;
use crate::inflection::lexeme::{FormSlot, WordHypothesis};
use crate::inflection::selection::Selector;

pub(super) struct WordWriter<'s, 't, 'a> {
    pub phrase: &'s TaggedPhrase<'t, 'a>,
    /// The grammar's variant that is requested, if any.
    pub variant: Atom,
    pub at: usize,
    pub task: WordTask,
}

impl<'a> WordWriter<'_, '_, 'a> {
    pub fn inflect(&self) -> Option<InflectedWord<'a>> {
        let (index, slot) = self.reading_and_slot()?;
        let typed = self.phrase.typed(self.at);
        let mut reading = typed.hypotheses[index].clone();
        // The first part of a compound adjective does not inflect before a noun.
        if self.task.role == MemberRole::Modifier {
            reading.companion = None;
        }
        let is_changed = slot.form != reading.slot.form || reading.companion.is_some();
        let spell = || {
            typed
                .spell(&reading, slot, true, &self.phrase.language)
                .into()
        };
        Some(InflectedWord {
            reading: index,
            slot,
            text: is_changed.then(spell),
        })
    }

    /// If the chosen reading lacks the form, a similar one may have it. For example, the dictionary
    /// may give a name no vocative, while the grammar's declension does.
    fn reading_and_slot(&self) -> Option<(usize, FormSlot<'a>)> {
        let readings = self.phrase.readings(self.at);
        let own = &readings[self.task.reading];
        let needs_case = own.name_part.is_some() && self.task.target.case == ud::VOC;
        let select = |index: usize| {
            let slot = self.select(&readings[index])?;
            (!needs_case || slot.tag.agreement.case.is_some()).then_some((index, slot))
        };
        select(self.task.reading).or_else(|| {
            let is_alike = |&index: &usize| {
                let other = &readings[index];
                other.name_part.is_some() == own.name_part.is_some()
                    && other.tag().upos() == own.tag().upos()
                    && other.tag().agreement.agrees(own.tag().agreement)
            };
            let mut others = Vec::from_iter((0..readings.len()).filter(is_alike));
            others.sort_by(|&a, &b| readings[a].cost.total_cmp(&readings[b].cost));
            others.into_iter().find_map(select)
        })
    }

    fn select(&self, reading: &WordHypothesis<'a>) -> Option<FormSlot<'a>> {
        let (language, tag) = (&self.phrase.language, reading.tag());
        let select = |agreement| {
            let wanted = self.features(reading, agreement);
            let mut selector = Selector::new(reading, &wanted, language);
            selector.variant = self.variant;
            selector.is_counted = self.task.is_counted
                && self.task.is_recounted
                && self.task.role == MemberRole::Head;
            selector.best()
        };
        let Governed { noun, modifier } = self.task.governed;
        match self.task.role {
            MemberRole::Modifier => select(modifier),
            MemberRole::OuterModifier => {
                select(outer_agreement(self.task.target, self.task.governed))
            }
            MemberRole::Numeral => select(numeral_agreement(self.task.target, self.task.governed)),
            MemberRole::Head if self.task.is_counted && tag.is_modifier() => select(modifier),
            MemberRole::Head if self.task.is_counted => {
                // A noun without a singular is counted in the plural.
                let slot = select(noun).or_else(|| {
                    select(Concord {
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
    fn features(&self, reading: &WordHypothesis, agreement: Concord) -> FeatureBundle {
        let (tag, mut wanted) = (reading.tag(), FeatureBundle::default());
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
        if agreement.number != ud::PLUR && (is_agreeing || self.task.is_regendered) {
            let own = if self.task.is_regendered {
                Atom::NONE
            } else {
                tag.agreement.gender
            };
            // A numeral that has no gender in this case may have one in others.
            let is_same_form = self.task.role == MemberRole::Numeral && !agreement.case.is_some();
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
        let has_article = self.task.has_article;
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
