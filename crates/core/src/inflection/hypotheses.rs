//! Finds the ways to read a word as a slot of a lexeme, each with a cost.
//!
//! The costs were tuned on names in news, and on the cases in `tests/inflect`.

use std::rc::Rc;

use super::language::Language;
use super::lexeme::{FormSlot, FormSource, SlotForm, WordHypothesis};
use crate::base::orthography::Capitals;
use crate::dictionary::grammar::bundle::ud;

use crate::dictionary::{Entries, Entry, Match};
use crate::lexicon::word_key;

/// The most that rarity adds to the cost of a dictionary word, and to that of a capitalized name.
const MAX_RARITY_COST: f32 = 4.0;
const MAX_NAME_RARITY_COST: f32 = 2.0;
const MAX_ANIMACY_COST: f32 = 2.0;
/// A name is written without a capital, or another word with one.
const MISCASED_COST: f32 = 1.5;
/// The dictionary has a marked letter where the word has a plain one.
const UNMARKED_COST: f32 = 0.5;
/// A surname that fits both genders is taken for a man's.
const FEMININE_SURNAME_COST: f32 = 0.3;
/// An acronym is read as an ordinary word.
const NOT_ACRONYM_COST: f32 = 3.0;
/// A word of the dictionary is read as a name that the dictionary lacks.
const NEW_NAME_COST: f32 = 4.0;
/// The same, if the dictionary has the word only as a form of a very rare one.
const CHANCE_MATCH_COST: f32 = 1.5;
/// A given name is in the plural.
const PLURAL_NAME_COST: f32 = 3.0;
/// A surname of the dictionary is declined by the grammar's rules, as for the other gender.
const NEW_SURNAME_COST: f32 = 2.5;
/// A name is read as a form of a lemma that no text had. It costs more if a text had the form,
/// and is a bonus if a text had only the lemma.
const UNSEEN_LEMMA_COST: f32 = 1.5;
const UNSEEN_WORD_COST: f32 = 0.8;
const RARE_LEMMA_COST: f32 = 2.0;
/// A guess from the dictionary is made for a capitalized word, which is more often a name.
const CAPITALIZED_GUESS_COST: f32 = 2.5;
const CAPITALIZED_ADJECTIVE_COST: f32 = 1.0;
/// The user's dictionary has the word, and this is another reading of it.
const OVERRIDDEN_COST: f32 = 8.0;
/// The longest word in capitals that is taken for an acronym, and the same in a phrase in capitals.
const MAX_ACRONYM_LETTERS: usize = 5;
const MAX_SHOUTED_ACRONYM_LETTERS: usize = 3;

/// What the words around a word say about the meaning of its capitals.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct WordSetting {
    /// A capitalized word comes before it.
    pub is_inner: bool,
    /// The phrase has several words, all in capitals.
    pub is_shouted: bool,
    /// The phrase has several words, none with a capital.
    pub is_lower_case_phrase: bool,
    /// The tagger takes one of the words for a name.
    pub has_name: bool,
    /// The user says that it is part of a person's name.
    pub is_name: bool,
}

/// A word, or one part of a compound.
pub(super) struct Spelling<'w> {
    pub lower: &'w str,
    pub capitals: Capitals,
    pub setting: WordSetting,
}

impl Spelling<'_> {
    fn is_capitalized(&self) -> bool {
        self.capitals != Capitals::None || self.setting.is_name
    }

    fn is_acronym(&self) -> bool {
        let max_letters = match self.setting.is_shouted {
            true => MAX_SHOUTED_ACRONYM_LETTERS,
            false => MAX_ACRONYM_LETTERS,
        };
        self.capitals == Capitals::All
            && !self.setting.is_name
            && self.lower.chars().count() <= max_letters
    }
}

impl<'a> Language<'a> {
    /// The readings that the dictionaries list. `entries` is a scratch buffer.
    pub fn listed(&self, word: &Spelling, entries: &mut Entries) -> Vec<WordHypothesis<'a>> {
        let mut found = Vec::new();
        self.dictionary.look_up(word.lower, entries);
        self.add_entries(word, entries, true, &mut found);
        self.add_grammar_forms(word.lower, entries, &mut found);
        self.weigh_animacy(word.lower, &mut found);
        let in_dictionary = found.len();
        for (lemma, forms) in self.options.user_lexemes(word.lower, self.model) {
            let (source, stem) = (FormSource::User(forms), Rc::<str>::from(lemma));
            let own = |(form, _): &&(String, _)| self.is_same_word(form, word.lower);
            for (form, tag) in forms.iter().filter(own) {
                let form = SlotForm::Whole(form);
                let mut new =
                    WordHypothesis::new(source, stem.clone(), FormSlot { form, tag }, 0.0);
                new.is_lemma = self.is_same_word(lemma, word.lower);
                found.push(new);
            }
        }
        if found.len() > in_dictionary {
            for overridden in &mut found[..in_dictionary] {
                overridden.cost += OVERRIDDEN_COST;
            }
        }
        found
    }

    /// Adds guesses to the `listed` readings: names for a capitalized word, and any word if there
    /// are no readings. The result is never empty.
    pub fn with_guesses(
        &self,
        word: &Spelling,
        mut found: Vec<WordHypothesis<'a>>,
        entries: &mut Entries,
    ) -> Vec<WordHypothesis<'a>> {
        let is_known = !found.is_empty();
        if is_known || !word.is_acronym() {
            let cost = self.name_cost(word, &found);
            if cost.is_some() || !is_known {
                self.add_declensions(word.lower, cost, &mut found);
            }
            if !is_known && !word.setting.is_name || found.is_empty() {
                self.dictionary.guess(word.lower, entries);
                self.add_entries(word, entries, false, &mut found);
            }
        }
        if found.is_empty() {
            found.push(self.opaque(word.lower));
        }
        found
    }

    pub fn opaque(&self, lower: &str) -> WordHypothesis<'a> {
        let slot = FormSlot {
            form: SlotForm::Ending(""),
            tag: &self.tables.opaque,
        };
        WordHypothesis::new(FormSource::Opaque, lower.into(), slot, 0.0)
    }

    /// Whether a reading is an inflected form of a word so rare that the corpus lacks its lemma. A
    /// foreign name often coincides with such a form.
    fn is_chance_match(&self, reading: &WordHypothesis) -> bool {
        let key = || word_key(&String::from_iter(self.folded(&reading.lemma(self))));
        !reading.is_lemma && self.model.lexicon().corpus.words.get(key()).is_empty()
    }

    /// The cost of reading a word as a name that the dictionary lacks, if it may be one.
    fn name_cost(&self, word: &Spelling, listed: &[WordHypothesis]) -> Option<f32> {
        let has = |part| listed.iter().any(|own| own.name_part == Some(part));
        let is_user_word = listed
            .iter()
            .any(|own| matches!(own.source, FormSource::User(_)));
        let cost = match listed {
            [] => 0.0,
            _ if is_user_word => OVERRIDDEN_COST,
            _ if listed.iter().all(|own| self.is_chance_match(own)) => CHANCE_MATCH_COST,
            _ if has(ud::SUR) && !has(ud::GIV) => NEW_SURNAME_COST,
            _ => NEW_NAME_COST,
        };
        let is_possible = word.is_capitalized()
            || word.setting.is_lower_case_phrase && (word.setting.has_name || listed.is_empty());
        let miscased = if word.is_capitalized() {
            0.0
        } else {
            MISCASED_COST
        };
        is_possible.then_some(cost + miscased)
    }

    fn add_entries(
        &self,
        word: &Spelling,
        entries: &Entries,
        is_whole: bool,
        found: &mut Vec<WordHypothesis<'a>>,
    ) {
        let weight = |entry: &Entry| match (&self.model.lexicon().text, entry.by) {
            (Some(text), Match::Whole) if entries.iter().len() > 1 => {
                text.expected_count(self.dictionary, (entries, entry), |_| 1.0)
            }
            _ => entry.share,
        };
        let weights = Vec::from_iter(entries.iter().map(weight));
        let most = weights.iter().copied().fold(f32::MIN_POSITIVE, f32::max);

        let is_acronym = word.is_acronym();

        for (entry, weight) in entries.iter().zip(weights) {
            let source = match entry.by {
                Match::Whole if is_whole => FormSource::Dictionary(entry.cell),
                Match::Ending => FormSource::KnownEnding(entry.cell),
                _ => FormSource::KnownTail(entry.cell),
            };
            let stem = Rc::<str>::from(entries.stem(entry));
            let is_lemma = self.is_same_word(entries.lemma(entry), word.lower);
            let orthography = self.dictionary.orthography();
            let is_unmarked = orthography.has_marks(&stem) && !orthography.has_marks(word.lower);
            let rarity = 0.5 * libm::logf(most / weight.max(f32::MIN_POSITIVE));
            for tag in self.dictionary.slot_tags(self.tables, entry.cell) {
                let is_name = tag.upos() == ud::PROPN;
                let is_abbreviation = tag.tag.is_abbreviation();
                let mut cost = match (is_name, word.is_capitalized()) {
                    (true, true) => rarity.min(MAX_NAME_RARITY_COST),
                    (true, false) if word.setting.is_lower_case_phrase => {
                        rarity.min(MAX_NAME_RARITY_COST) + MISCASED_COST / 2.0
                    }
                    (true, false) => rarity.min(MAX_RARITY_COST) + MISCASED_COST,
                    (false, true) if word.setting.is_inner && word.capitals == Capitals::First => {
                        rarity.min(MAX_RARITY_COST) + MISCASED_COST / 2.0
                    }
                    (false, _) => rarity.min(MAX_RARITY_COST),
                };
                let is_capitalized_guess = !is_whole && word.is_capitalized();
                let extras = [
                    (is_unmarked, UNMARKED_COST),
                    (
                        tag.agreement.number == ud::PLUR
                            && tag.bundle.get(ud::NAME_TYPE) == ud::GIV,
                        PLURAL_NAME_COST,
                    ),
                    (is_acronym && !is_abbreviation, NOT_ACRONYM_COST),
                    (
                        is_capitalized_guess,
                        if tag.is_modifier() {
                            CAPITALIZED_ADJECTIVE_COST
                        } else {
                            CAPITALIZED_GUESS_COST
                        },
                    ),
                    (tag.rarity > 0 && !is_abbreviation, UNMARKED_COST),
                    (
                        tag.bundle.get(ud::NAME_TYPE) == ud::SUR && tag.agreement.gender == ud::FEM,
                        FEMININE_SURNAME_COST,
                    ),
                ];
                cost += extras
                    .iter()
                    .filter(|own| own.0)
                    .map(|own| own.1)
                    .sum::<f32>();
                let form = SlotForm::Cell(entry.cell);
                let mut new =
                    WordHypothesis::new(source, stem.clone(), FormSlot { form, tag }, cost);
                new.is_lemma = is_lemma;
                found.push(new);
            }
        }
    }

    /// Many nouns name both a person and a device, with the same forms apart from the accusative.
    /// The corpus decides between them, and a person wins a tie.
    fn weigh_animacy(&self, lower: &str, found: &mut [WordHypothesis]) {
        let animacy = |own: &WordHypothesis| {
            (own.tag().upos() == ud::NOUN).then_some(own.tag().agreement.animacy)
        };
        let has = |value| found.iter().any(|own| animacy(own) == Some(value));
        if !has(ud::ANIM) || !has(ud::INAN) {
            return;
        }
        let lexicon = self.model.lexicon();
        let count = |feature: &str| {
            let seen = lexicon.corpus.words.get(word_key(lower)).iter();
            let seen = seen.filter(|own| lexicon.tags[own.tag].feats.contains(feature));
            seen.map(|own| own.count as f32).sum::<f32>()
        };
        let odds = libm::logf((count("Animacy=Anim") + 2.0) / (count("Animacy=Inan") + 1.0));
        let rarer = if odds > 0.0 { ud::INAN } else { ud::ANIM };
        for own in found.iter_mut().filter(|own| animacy(own) == Some(rarer)) {
            own.cost += odds.abs().min(MAX_ANIMACY_COST);
        }
    }

    /// Adds the readings of a form that the grammar adds to a lexeme of the dictionary.
    fn add_grammar_forms(
        &self,
        lower: &str,
        entries: &mut Entries,
        found: &mut Vec<WordHypothesis<'a>>,
    ) {
        let forms = self.rules.forms.iter().zip(&self.tables.added_forms);
        for ((lemma, form, _), tag) in forms.filter(|((_, form, _), _)| form == lower) {
            self.dictionary.look_up(lemma, entries);
            let is_lexeme = |entry: &&Entry| {
                entries.lemma(entry) == lemma && self.dictionary.has_upos(entry.cell, &tag.tag.upos)
            };
            if let Some(entry) = entries.iter().find(is_lexeme) {
                let (source, form) = (FormSource::Dictionary(entry.cell), SlotForm::Whole(form));
                let stem = entries.stem(entry).into();
                found.push(WordHypothesis::new(
                    source,
                    stem,
                    FormSlot { form, tag },
                    0.0,
                ));
            }
        }
    }

    /// `name_cost` is the cost of being a name, if the word may be one. Other declensions are only for unknown words.
    fn add_declensions(
        &self,
        lower: &str,
        name_cost: Option<f32>,
        found: &mut Vec<WordHypothesis<'a>>,
    ) {
        let other_cost = found.is_empty().then_some(0.0);
        for (table, slots, stem) in self.tables.declensions_of(lower) {
            let is_name = slots.iter().any(|slot| slot.tag.upos() == ud::PROPN);
            let Some(cost) = (if is_name { name_cost } else { other_cost }) else {
                continue;
            };
            let (stem, mut checked) = (Rc::<str>::from(stem), None::<(&str, f32)>);
            for slot in slots {
                let is_lemma = slot.ending == slot.lemma_ending;
                let lemma_cost = match checked {
                    Some((ending, cost)) if ending == slot.lemma_ending => cost,
                    _ => {
                        let lemma = [&*stem, slot.lemma_ending.as_str()].concat();
                        checked
                            .insert((&slot.lemma_ending, self.lemma_cost(&lemma, lower)))
                            .1
                    }
                };
                let cost = cost + slot.cost + lemma_cost;
                let (form, tag) = (SlotForm::Ending(&slot.ending), &slot.tag);
                let source = FormSource::Declension(table);
                let mut new =
                    WordHypothesis::new(source, stem.clone(), FormSlot { form, tag }, cost);
                new.is_lemma = is_lemma;
                found.push(new);
            }
        }
    }

    /// How unlikely a word is to be a form of a lemma that a declension proposes.
    fn lemma_cost(&self, lemma: &str, form: &str) -> f32 {
        let is_rare = self
            .rules
            .rare_lemma_endings
            .iter()
            .any(|end| lemma.ends_with(end));
        let seen = (lemma != form).then(|| (self.has_seen(lemma), self.has_seen(form)));
        let unseen = match seen {
            None | Some((true, true)) => 0.0,
            Some((true, false)) => -UNSEEN_WORD_COST,
            Some((false, true)) => UNSEEN_LEMMA_COST,
            Some((false, false)) => UNSEEN_WORD_COST,
        };
        unseen + if is_rare { RARE_LEMMA_COST } else { 0.0 }
    }

    /// Whether the dictionary, the training corpus or the model's plain text has a word.
    fn has_seen(&self, lower: &str) -> bool {
        let (lexicon, key) = (self.model.lexicon(), word_key(lower));
        !lexicon.corpus.words.get(key).is_empty()
            || (lexicon.text.as_ref()).is_some_and(|text| text.word_count(key) > 0)
            || self.dictionary.has(lower)
    }
}
