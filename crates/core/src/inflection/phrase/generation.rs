//! Writes the noun groups of a phrase with other features.

use super::cache::WordTask;
use super::groups::{GroupMember, MemberRole, NounGroup};
use super::word_writer::WordWriter;
use super::words::TaggedPhrase;
use crate::dictionary::grammar::bundle::{Atom, Concord, ud};
use crate::inflection::count::Governed;
use crate::inflection::lexeme::{FormSlot, WordHypothesis};
use crate::inflection::request::FormRequest;
use crate::lexicon::Origin;
use crate::model::Inflection;

/// The phrase with the requested features. The error is the reason why it has no such form.
pub(in crate::inflection) fn inflect_groups(
    phrase: &TaggedPhrase,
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
            let task = plan.task(member);
            let writer = WordWriter {
                phrase,
                variant: request.variant,
                at: member.word,
                task,
            };
            let inflected = phrase.cached(member.word).form(task, || writer.inflect());
            let inflected = inflected.ok_or_else(|| format!("{:?} has no such form", word.text))?;
            let (reading, slot) = (
                &phrase.readings(member.word)[inflected.reading],
                inflected.slot,
            );
            if member.role == MemberRole::Head {
                head_tag.get_or_insert(&slot.tag.tag);
            }
            if reading.origin() != Origin::Dictionary && origin != Origin::Guess {
                origin = reading.origin();
            }
            is_marked = is_marked || marks_request(phrase, reading, slot, request);
            if let Some(form) = &inflected.text {
                text.extend([&phrase.text[copied..word.piece.range.start], form]);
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
    phrase: &TaggedPhrase<'_, 'a>,
    reading: &WordHypothesis<'a>,
    slot: FormSlot,
    request: &FormRequest,
) -> bool {
    let asked = Concord::of(&request.wanted).pairs();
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
struct GroupPlan {
    target: Concord,
    governed: Governed,
    is_counted: bool,
    is_recounted: bool,
    is_regendered: bool,
    /// The word that takes the article, in a language that marks it once.
    first_word: Option<usize>,
    is_article_once: bool,
}

impl GroupPlan {
    fn new(
        phrase: &TaggedPhrase,
        group: &NounGroup,
        request: &FormRequest,
    ) -> Result<Self, String> {
        let reading = |member: &GroupMember| &phrase.readings(member.word)[member.reading];
        let head = group
            .members
            .iter()
            .find(|own| own.role == MemberRole::Head);
        let head = head.ok_or("it has no head")?;
        let (noun, asked) = (reading(head), Concord::of(&request.wanted));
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
            is_article_once: phrase.language.rules.phrases.article_on_first_word,
            target,
            governed: count.map_or(plain, |count| phrase.govern(count, target, noun)),

            is_counted: count.is_some(),
            is_recounted: request.options.count.is_some() || target.case != group.agreement.case,
            is_regendered,
            first_word,
        })
    }

    fn task(&self, member: GroupMember) -> WordTask {
        WordTask {
            reading: member.reading,
            role: member.role,
            target: self.target,
            governed: self.governed,
            is_counted: self.is_counted,
            is_recounted: self.is_recounted,
            is_regendered: self.is_regendered,
            has_article: !self.is_article_once || self.first_word == Some(member.word),
        }
    }
}
