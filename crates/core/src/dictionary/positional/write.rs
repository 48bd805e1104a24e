//! Conversion from UD tags to positional tags.

use std::cell::LazyCell;
use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::listed;
use super::table::{Attribute, Category, Condition, PositionalTable, UNSET};
use crate::base::orthography::{Orthography, lowered};
use crate::base::tag::{EMPTY, feature};
use crate::store::Key;

/// How many of the following words a `next` condition examines.
const LOOKAHEAD: usize = 4;

/// A writer's caches are cleared when they exceed this many tags. Only features supplied in the
/// input can produce so many.
const MAX_CACHED_TAGS: usize = 1 << 14;

fn form_fits(pattern: &str, form: &str) -> bool {
    match (pattern.strip_prefix('*'), pattern.strip_suffix('*')) {
        (Some(ending), _) => form.ends_with(ending),
        (_, Some(beginning)) => form.starts_with(beginning),
        _ => form == pattern,
    }
}

/// The letters of one position that a UD tag allows, the most specific first.
type Letters<'a> = Vec<(char, &'a Condition)>;

impl Attribute {
    fn letters(&self, upos: &str, feats: &str) -> Letters<'_> {
        let all = self
            .codes
            .iter()
            .flat_map(|code| code.write.iter().map(|condition| (code.letter, condition)));
        let mut letters: Letters = all
            .filter(|(_, condition)| condition.ud.fits(upos, feats))
            .collect();
        letters.sort_by_key(|(_, condition)| Reverse(condition.size()));
        letters
    }
}

/// The category of a UD tag, and the letters that it allows in each position. The word and its
/// context then choose among those letters.
struct Choices<'a> {
    category: &'a Category,
    positions: Vec<Letters<'a>>,
}

impl PositionalTable {
    fn choices(&self, upos: &str, feats: &str) -> Option<Choices<'_>> {
        let accepts = |category: &&Category| {
            category
                .code
                .write
                .iter()
                .any(|condition| condition.ud.fits(upos, feats))
        };
        let category = self.categories.iter().find(accepts)?;
        let positions = category
            .positions
            .iter()
            .map(|attribute| attribute.letters(upos, feats))
            .collect();
        Some(Choices {
            category,
            positions,
        })
    }
}

/// Finds the positional tags of words, and caches the steps that depend only on the tag.
pub(crate) struct PositionalWriter<'a> {
    table: &'a PositionalTable,
    choices: FxHashMap<Key, Option<Choices<'a>>>,
    nearest: FxHashMap<Key, Option<&'a str>>,
    spelled: String,
}

impl<'a> PositionalWriter<'a> {
    pub fn new(table: &'a PositionalTable) -> Self {
        Self {
            table,
            choices: FxHashMap::default(),
            nearest: FxHashMap::default(),
            spelled: String::new(),
        }
    }

    /// A word's positional tag, or `_` if no category matches. `later` yields the FEATS of the
    /// following words in the sentence.
    pub fn tag<'b>(
        &mut self,
        form: &str,
        upos: &str,
        feats: &str,
        later: impl Iterator<Item = &'b str> + Clone,
    ) -> &str {
        if self.choices.len() + self.nearest.len() > MAX_CACHED_TAGS {
            self.choices.clear();
            self.nearest.clear();
        }
        let key = Key::of(upos).text(feats);
        let Some(choices) = self
            .choices
            .entry(key)
            .or_insert_with(|| self.table.choices(upos, feats))
        else {
            return EMPTY;
        };
        let form = LazyCell::new(|| lowered(&Orthography::NEUTRAL.cleaned(form)));
        let next = |name| {
            later
                .clone()
                .take(LOOKAHEAD)
                .find_map(|feats| feature(feats, name))
        };
        let holds = |condition: &'a Condition| {
            condition
                .forms
                .as_ref()
                .is_none_or(|forms| forms.iter().any(|pattern| form_fits(pattern, &form)))
                && condition
                    .next
                    .as_ref()
                    .is_none_or(|(name, value)| next(name) == Some(value))
        };
        let letter = |letters: &Letters<'a>| {
            letters
                .iter()
                .find(|choice| holds(choice.1))
                .map_or(UNSET, |choice| choice.0)
        };

        let category = choices.category;
        self.spelled.clear();
        self.spelled.push(category.code.letter);
        self.spelled.extend(choices.positions.iter().map(letter));
        let spelled = self.spelled.trim_end_matches(UNSET);
        let nearest = self.nearest.entry(Key::of(spelled));
        nearest
            .or_insert_with(|| listed::nearest(&category.listed, spelled))
            .unwrap_or(spelled)
    }
}
