//! A lexeme from any source, as a list of slots that can be spelled.

use std::rc::Rc;

use super::language::Language;
use crate::dictionary::NEVER_GENERATED;
use crate::dictionary::grammar::bundle::{Atom, Concord, ud};
use crate::dictionary::grammar::slots::{DeclensionTable, SlotTag};
use crate::lexicon::Origin;

#[derive(Clone, Copy)]
pub(super) enum FormSource<'a> {
    /// The paradigm that holds a cell of the dictionary.
    Dictionary(u32),
    /// The same, for a word that ends in a known word.
    KnownTail(u32),
    /// The same, for a word that only has the ending of known words.
    KnownEnding(u32),
    Declension(&'a DeclensionTable),
    User(&'a [(String, SlotTag)]),
    /// A word in another script, an acronym or a number. It has one form and no features.
    Opaque,
}

/// How the form of a slot is made.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum SlotForm<'a> {
    Cell(u32),
    Ending(&'a str),
    Whole(&'a str),
}

#[derive(Clone, Copy)]
pub(super) struct FormSlot<'a> {
    pub form: SlotForm<'a>,
    pub tag: &'a SlotTag,
}

/// One reading of a word: a lexeme, and the slot of it that the word is.
#[derive(Clone)]
pub(super) struct WordHypothesis<'a> {
    pub source: FormSource<'a>,
    /// In lower case. For a word of the user's dictionary it is the lemma.
    pub stem: Rc<str>,
    pub slot: FormSlot<'a>,
    /// Roughly, the negative logarithm of its probability.
    pub cost: f32,
    pub is_lemma: bool,
    /// If it is part of a person's name, its NameType, which is absent if it may be any part.
    pub name_part: Option<Atom>,
    /// The first part of a compound, if that inflects too.
    pub companion: Option<Rc<WordHypothesis<'a>>>,
}

impl<'a> WordHypothesis<'a> {
    pub fn new(source: FormSource<'a>, stem: Rc<str>, slot: FormSlot<'a>, cost: f32) -> Self {
        let name_type = slot.tag.bundle.get(ud::NAME_TYPE);
        let is_person = slot.tag.upos() == ud::PROPN
            && (matches!(source, FormSource::Declension(_))
                || [ud::GIV, ud::PAT, ud::SUR].contains(&name_type));
        Self {
            source,
            stem,
            slot,
            cost,
            is_lemma: false,
            name_part: is_person.then_some(name_type),
            companion: None,
        }
    }

    pub fn tag(&self) -> &'a SlotTag {
        self.slot.tag
    }

    /// The features that other words agree with. A compound has the gender of its first part.
    pub fn agreement(&self) -> Concord {
        let own = self.tag().agreement;
        match &self.companion {
            Some(first) => Concord {
                gender: first.tag().agreement.gender,
                animacy: first.tag().agreement.animacy,
                ..own
            },
            None => own,
        }
    }

    pub fn origin(&self) -> Origin {
        match self.source {
            FormSource::Dictionary(_) => Origin::Dictionary,
            FormSource::User(_) => Origin::User,
            _ => Origin::Guess,
        }
    }

    pub fn is_opaque(&self) -> bool {
        matches!(self.source, FormSource::Opaque)
    }

    pub fn is_declension(&self) -> bool {
        matches!(self.source, FormSource::Declension(_))
    }

    fn cell(&self) -> Option<u32> {
        match self.source {
            FormSource::Dictionary(cell)
            | FormSource::KnownTail(cell)
            | FormSource::KnownEnding(cell) => Some(cell),
            _ => None,
        }
    }

    /// A dictionary may merge homonyms. Nouns are still kept apart from other words.
    fn is_of_class(&self, tag: &SlotTag) -> bool {
        tag.upos() == self.tag().upos() || !(tag.is_noun() || self.tag().is_noun())
    }

    pub fn has_lexeme_of(&self, other: &Self, language: &Language) -> bool {
        let dictionary = language.dictionary;
        let is_same_paradigm = match (self.source, other.source, self.cell().zip(other.cell())) {
            (.., Some((cell, other))) => {
                dictionary.siblings(cell).contains(&other) && dictionary.share_lemma(cell, other)
            }
            (FormSource::Declension(own), FormSource::Declension(other), _) => {
                std::ptr::eq(own, other)
            }
            (FormSource::User(_), FormSource::User(_), _) => true,
            _ => false,
        };
        is_same_paradigm && self.stem == other.stem && self.is_of_class(other.tag())
    }

    pub fn lemma(&self, language: &Language) -> String {
        match (self.cell(), self.source) {
            (Some(cell), _) => language.dictionary.lemma(cell, &self.stem),
            (_, FormSource::Declension(table)) => {
                let mut slots = table.slots.iter();
                let own = slots.find(|slot| std::ptr::eq(&slot.tag, self.tag()));
                [&*self.stem, own.map_or("", |slot| &slot.lemma_ending)].concat()
            }
            _ => self.stem.to_string(),
        }
    }

    /// The slots of the lexeme. Unless `whole`, those with another lemma are left out, such as the
    /// masculine forms of a woman's surname.
    pub fn slots(&self, language: &Language<'a>, whole: bool) -> Vec<FormSlot<'a>> {
        let (dictionary, mut slots) = (language.dictionary, Vec::with_capacity(32));
        let mut add = |form, tag: &'a SlotTag| {
            let is_own = std::ptr::eq(tag, self.tag());
            if self.is_of_class(tag) && (tag.rarity != NEVER_GENERATED || is_own) {
                slots.push(FormSlot { form, tag });
            }
        };
        if let FormSource::Dictionary(cell) = self.source {
            let mut lemma = None;
            let added = language.rules.forms.iter();
            for ((own, form, _), tag) in added.zip(&language.tables.added_forms) {
                if own.starts_with(&*self.stem)
                    && own == lemma.get_or_insert_with(|| dictionary.lemma(cell, &self.stem))
                {
                    add(SlotForm::Whole(form), tag);
                }
            }
        }
        match (self.cell(), self.source) {
            (Some(own), _) => {
                let cells = dictionary.siblings(own);
                for cell in cells.filter(|&cell| whole || dictionary.share_lemma(own, cell)) {
                    for tag in dictionary.slot_tags(language.tables, cell) {
                        add(SlotForm::Cell(cell), tag);
                    }
                }
            }
            (_, FormSource::Declension(table)) => {
                let gender = self.tag().agreement.gender;
                for slot in &table.slots {
                    if whole || slot.tag.agreement.gender.allows(gender) {
                        add(SlotForm::Ending(&slot.ending), &slot.tag);
                    }
                }
            }
            (_, FormSource::User(forms)) => {
                for (form, tag) in forms {
                    add(SlotForm::Whole(form), tag);
                }
            }
            _ => add(self.slot.form, self.tag()),
        }
        slots
    }

    /// The form of one of the lexeme's slots.
    pub fn spell(&self, slot: FormSlot, language: &Language) -> String {
        let form = match slot.form {
            SlotForm::Cell(cell) => language.dictionary.form(cell, &self.stem),
            SlotForm::Ending(ending) => return [&*self.stem, ending].concat(),
            SlotForm::Whole(form) => return form.into(),
        };
        if !matches!(self.source, FormSource::KnownEnding(_)) {
            return form;
        }
        // The paradigm is that of a word whose stem may end in another kind of letter.
        let (form, lemma) = (
            language.dictionary.lowered(&form),
            language.dictionary.lowered(&self.lemma(language)),
        );
        let mut rules = language.rules.spelling.iter();
        let rule = rules.find(|rule| rule.lemmas.iter().any(|end| lemma.ends_with(end)));
        let ending = form.strip_prefix(&*self.stem);
        match rule
            .zip(ending)
            .and_then(|(rule, own)| rule.endings.get(own))
        {
            Some(ending) => [&*self.stem, ending.as_str()].concat(),
            None => form,
        }
    }
}
