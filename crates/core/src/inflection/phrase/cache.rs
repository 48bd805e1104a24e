//! Remembers the readings and forms of words from one phrase to the next.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::groups::MemberRole;
use crate::dictionary::grammar::bundle::Concord;
use crate::inflection::compounds::TypedWord;
use crate::inflection::count::Governed;
use crate::inflection::hypotheses::WordSetting;
use crate::inflection::language::Language;
use crate::inflection::lexeme::FormSlot;

/// The cache is cleared when its words have this many readings, which take about 30 MB.
const MAX_READINGS: usize = 200_000;

/// Everything, apart from the request, that decides the new form of a word.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct WordTask {
    pub reading: usize,
    pub role: MemberRole,
    /// The features of the whole group.
    pub target: Concord,
    pub governed: Governed,
    pub is_counted: bool,
    /// Whether the number or the case is new. Otherwise a counted noun keeps the variant that was typed.
    pub is_recounted: bool,
    pub is_regendered: bool,
    pub has_article: bool,
}

#[derive(Clone)]
pub(super) struct InflectedWord<'a> {
    /// The reading that has the form. It may be another than that of the task.
    pub reading: usize,
    pub slot: FormSlot<'a>,
    /// `None` if the word stays as it was typed.
    pub text: Option<Rc<str>>,
}

pub(super) struct CachedWord<'a> {
    pub typed: TypedWord<'a>,
    /// How often the corpus had the word in the singular and in the plural.
    pub number_counts: OnceCell<[f32; 2]>,
    forms: RefCell<Vec<(WordTask, Option<InflectedWord<'a>>)>>,
}

impl<'a> CachedWord<'a> {
    pub fn new(typed: TypedWord<'a>) -> Rc<Self> {
        Rc::new(Self {
            typed,
            number_counts: OnceCell::new(),
            forms: RefCell::default(),
        })
    }

    pub fn form(
        &self,
        task: WordTask,
        inflect: impl FnOnce() -> Option<InflectedWord<'a>>,
    ) -> Option<InflectedWord<'a>> {
        if let Some((_, known)) = self.forms.borrow().iter().find(|own| own.0 == task) {
            return known.clone();
        }
        let form = inflect();
        self.forms.borrow_mut().push((task, form.clone()));
        form
    }
}

type WordsBySetting<'a> = Vec<(WordSetting, Rc<CachedWord<'a>>)>;

/// A cache serves one request, because its forms depend on the requested variant.
#[derive(Default)]
pub(in crate::inflection) struct WordCache<'a> {
    words: RefCell<FxHashMap<String, WordsBySetting<'a>>>,
    readings: Cell<usize>,
}

impl<'a> WordCache<'a> {
    pub(super) fn get(
        &self,
        text: &str,
        setting: WordSetting,
        language: &Language<'a>,
    ) -> Rc<CachedWord<'a>> {
        let mut words = self.words.borrow_mut();
        let known = words
            .get(text)
            .and_then(|own| own.iter().find(|own| own.0 == setting));
        if let Some((_, word)) = known {
            return word.clone();
        }
        if self.readings.get() > MAX_READINGS {
            words.clear();
            self.readings.set(0);
        }
        let word = CachedWord::new(TypedWord::new(text, setting, language));
        self.readings
            .set(self.readings.get() + word.typed.hypotheses.len());
        words
            .entry(text.into())
            .or_default()
            .push((setting, word.clone()));
        word
    }
}
