//! A word as it was typed, which may be a hyphenated compound whose parts inflect together.

use std::ops::Range;
use std::rc::Rc;

use super::capitals::with_capitals_of;
use super::hypotheses::{Spelling, WordSetting};
use super::language::Language;
use super::lexeme::{FormSlot, WordHypothesis};
use super::selection::Selector;
use crate::base::orthography::{Capitals, is_capital};
use crate::dictionary::Entries;
use crate::dictionary::grammar::bundle::{Concord, FeatureBundle, ud};
use crate::lexicon::Origin;

/// The cost of leaving the first part of a compound alone, if another reading inflects it.
const UNINFLECTED_PART_COST: f32 = 2.0;
/// The first part inflects only if it has a reading this cheap.
const MAX_COMPANION_COST: f32 = 3.0;

pub(super) struct TypedWord<'a> {
    /// The word without stress marks and invisible characters.
    clean: String,
    /// The bytes of `clean` that the hypotheses are about.
    main: Range<usize>,
    pub hypotheses: Vec<WordHypothesis<'a>>,
}

impl<'a> TypedWord<'a> {
    pub fn new(text: &str, setting: WordSetting, language: &Language<'a>) -> Self {
        let clean = language.dictionary.orthography().cleaned(text);
        let mut entries = Entries::default();
        let mut read = |part: &str, may_guess: bool| {
            let word = Spelling {
                lower: &language.dictionary.lowered(part),
                capitals: Capitals::of(part),
                setting,
            };
            let listed = language.listed(&word, &mut entries);
            match may_guess || !listed.is_empty() {
                true => language.with_guesses(&word, listed, &mut entries),
                false => listed,
            }
        };
        let hyphens = hyphens(&clean);
        let (mut main, mut hypotheses) = (0..clean.len(), read(&clean, hyphens.is_none()));
        if let Some((first, last)) = hyphens.filter(|_| hypotheses.is_empty()) {
            let is_preposition = |own: &WordHypothesis| own.tag().upos() == ud::ADP;
            let is_prepositional = first < last
                && read(&clean[first + 1..last], false)
                    .iter()
                    .any(is_preposition);
            main = if is_prepositional {
                0..first
            } else {
                last + 1..clean.len()
            };
            hypotheses = read(&clean[main.clone()], true);
            hypotheses.retain(|own| own.tag().upos() != ud::PRON);
            let start = language.dictionary.lowered(&clean[..first]);
            let phrases = &language.rules.phrases;
            let is_fixed =
                phrases.invariable.contains(&start) || phrases.particles.contains(&start);
            if first == last && !is_fixed {
                let is_proper = clean[last + 1..].starts_with(is_capital);
                add_companions(
                    &mut hypotheses,
                    read(&clean[..first], true),
                    is_proper,
                    setting,
                );
            }
        }
        Self {
            clean,
            main,
            hypotheses,
        }
    }

    pub fn opaque(text: &str, language: &Language<'a>) -> Self {
        Self {
            clean: text.into(),
            main: 0..text.len(),
            hypotheses: vec![language.opaque(&language.lowered(text))],
        }
    }

    pub fn is_compound(&self) -> bool {
        self.main.len() < self.clean.len()
    }

    /// Whether one of the dictionaries has the word, or the part of it that inflects.
    pub fn is_known(&self) -> bool {
        (self.hypotheses.iter()).any(|own| own.origin() != Origin::Guess)
    }

    /// The word in another slot, with its own capitals. If `keeps_spelling`, a word that was typed
    /// without its marked letters stays without them.
    pub fn spell(
        &self,
        hypothesis: &WordHypothesis<'a>,
        slot: FormSlot<'a>,
        keeps_spelling: bool,
        language: &Language<'a>,
    ) -> String {
        let part = |typed: &str, hypothesis: &WordHypothesis<'a>, slot| {
            let keeps_spelling = keeps_spelling || hypothesis.name_part.is_some();
            respell(typed, hypothesis, slot, keeps_spelling, language)
        };
        // The accusative of a compound follows the animacy of its first part.
        let own = slot.tag.agreement;
        let is_like_nominative = (own.case, own.animacy, hypothesis.agreement().animacy)
            == (ud::ACC, ud::ANIM, ud::INAN)
            && (own.gender == ud::MASC || own.number == ud::PLUR);
        let nominative = is_like_nominative.then(|| {
            let pairs = vec![(ud::CASE, ud::NOM), (ud::NUMBER, own.number)];
            Selector::new(
                hypothesis,
                &FeatureBundle {
                    pairs,
                    ..FeatureBundle::default()
                },
                language,
            )
            .best()
        });
        let main = part(
            &self.clean[self.main.clone()],
            hypothesis,
            nominative.flatten().unwrap_or(slot),
        );
        if !self.is_compound() {
            return main;
        }
        let (mut before, after) = (
            self.clean[..self.main.start].to_owned(),
            &self.clean[self.main.end..],
        );
        if let Some(companion) = &hypothesis.companion {
            let Concord {
                case,
                number,
                gender,
                ..
            } = slot.tag.agreement;
            let mut wanted = FeatureBundle::default();
            wanted.set(ud::CASE, case);
            wanted.set(ud::NUMBER, number);
            if companion.name_part.is_some() {
                wanted.set(ud::GENDER, gender);
            }
            if let Some(slot) = Selector::new(companion, &wanted, language).best() {
                before = part(before.trim_end_matches('-'), companion, slot) + "-";
            }
        }
        [&before, &main, after].concat()
    }
}

/// The offsets of the first and last hyphen of a compound. An ordinal in digits is no compound.
fn hyphens(word: &str) -> Option<(usize, usize)> {
    let (first, last) = word.find('-').zip(word.rfind('-'))?;
    let is_ordinal = word[..last].bytes().all(|byte| byte.is_ascii_digit())
        && word[last + 1..].chars().count() <= 3;
    (first > 0 && last + 1 < word.len() && !is_ordinal).then_some((first, last))
}

/// Pairs each reading of a compound's last part with a reading of the first that agrees with it.
/// An adjective pairs with a noun only if it `is_proper`, which its capital shows.
fn add_companions<'a>(
    hypotheses: &mut [WordHypothesis<'a>],
    mut firsts: Vec<WordHypothesis<'a>>,
    is_proper: bool,
    setting: WordSetting,
) {
    // An unknown first part declines only as a surname with a typical suffix.
    firsts.retain(|own| {
        let is_reliable = own.origin() != Origin::Guess || own.name_part == Some(ud::SUR);
        let max_cost = MAX_COMPANION_COST + if setting.is_name { 1.0 } else { 0.0 };
        own.tag().is_noun()
            && is_reliable
            && own.cost <= max_cost
            && !own.tag().tag.is_abbreviation()
            && own.tag().agreement.case.is_some()
    });
    firsts.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    for last in hypotheses.iter_mut() {
        let own = last.tag().agreement;
        let fits = |first: &&WordHypothesis| {
            let other = first.tag().agreement;
            let is_same_kind = match (first.name_part, last.name_part) {
                (Some(_), Some(_)) => own.gender.allows(other.gender),
                (None, None) if last.tag().is_modifier() => {
                    is_proper && own.gender.allows(other.gender)
                }
                (None, None) => last.tag().is_noun(),
                _ => false,
            };
            is_same_kind && own.case == other.case && own.number == other.number
        };
        last.companion = firsts.iter().find(fits).cloned().map(Rc::new);
    }
    if hypotheses.iter().any(|own| own.companion.is_some()) {
        for own in hypotheses {
            own.cost += own
                .companion
                .as_ref()
                .map_or(UNINFLECTED_PART_COST, |first| first.cost / 2.0);
        }
    }
}

fn respell<'a>(
    typed: &str,
    hypothesis: &WordHypothesis<'a>,
    slot: FormSlot<'a>,
    keeps_spelling: bool,
    language: &Language<'a>,
) -> String {
    let orthography = language.model.lexicon().orthography();
    let mut form = hypothesis.spell(slot, language);
    if keeps_spelling
        && orthography.has_marks(&form)
        && !orthography.has_marks(typed)
        && orthography.has_marks(&hypothesis.spell(hypothesis.slot, language))
    {
        form = orthography.without_marks(&form);
    }
    // An acronym takes its ending in lower case.
    if slot.tag.tag.is_abbreviation() && Capitals::of(typed) == Capitals::All {
        let letters = language.shared_letters(typed, &form);
        let (start, ending) = (typed.chars().take(letters), form.chars().skip(letters));
        return start.chain(ending).collect();
    }
    with_capitals_of(typed, &form, &orthography.writing)
}
