//! The dictionary, the model and the tags, which all analyzers share.

use std::sync::OnceLock;

use flexia::{Model, Options};
use flexia_core::dictionary::Dictionary;
use flexia_core::tagger::TaggerPool;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

use super::tags::TagTable;
use crate::input::Text;
use crate::raise;

/// In a sentence, readings that are less probable than this do not affect the order of parses.
const MIN_PROBABILITY: f32 = 0.001;

#[pyclass(frozen, name = "PymorphyVocabulary", module = "flexia._native")]
pub struct Vocabulary {
    pub(super) model: Model,
    pub(super) dictionary: Dictionary,
    pub(super) tags: TagTable,
    letters: String,
    /// Makes the Python object of a tag from its text. Each is made on first use.
    make_tag: Py<PyAny>,
    tag_objects: Vec<PyOnceLock<Py<PyAny>>>,
    taggers: OnceLock<TaggerPool>,
}

impl Vocabulary {
    pub(super) fn tag_object(&self, py: Python, tag: u32) -> PyResult<&Py<PyAny>> {
        let make = || self.make_tag.call1(py, (&self.tags.get(tag).text,));
        self.tag_objects[tag as usize].get_or_try_init(py, make)
    }

    pub(super) fn taggers(&self) -> &TaggerPool {
        self.taggers.get_or_init(|| {
            let options = Options::default().confidence(true);
            TaggerPool::new(&self.model, &options.alternatives(MIN_PROBABILITY), 1)
        })
    }

    pub(super) fn form(&self, cell: u32, stem: &str) -> String {
        lower_case(self.dictionary.form(cell, stem))
    }

    pub(super) fn normal_form(&self, cell: u32, stem: &str) -> String {
        lower_case(self.dictionary.listed_lemma(cell, stem))
    }

    /// What a cell adds before and after the stem.
    pub(super) fn affixes(&self, cell: u32) -> (String, String) {
        let form = self.form(cell, "\0");
        let (prefix, suffix) = form.split_once('\0').unwrap_or_default();
        (prefix.to_owned(), suffix.to_owned())
    }
}

/// A word in lower case. Most words already are, and this finds that out quickly.
pub fn lower_case(word: String) -> String {
    match word.chars().all(|letter| matches!(letter, 'а'..='я')) {
        true => word,
        false => word.to_lowercase(),
    }
}

#[pymethods]
impl Vocabulary {
    #[new]
    fn new(make_tag: Py<PyAny>, token_tags: Vec<(String, Vec<String>)>) -> PyResult<Self> {
        let model = Model::bundled("ru").map_err(raise)?;
        let missing = || PyValueError::new_err("the bundled Russian model has no dictionary");
        let dictionary = model.dictionary().ok_or_else(missing)?.clone();
        let tags = TagTable::new(&dictionary, token_tags);
        let mut letters = Vec::from_iter(dictionary.letters().chars());
        letters.sort_unstable();
        Ok(Self {
            tag_objects: (0..tags.len()).map(|_| PyOnceLock::new()).collect(),
            letters: letters.into_iter().collect(),
            model,
            dictionary,
            tags,
            make_tag,
            taggers: OnceLock::new(),
        })
    }

    /// The form, tag and cell of every member of the lexeme in which `word` is this cell. The normal
    /// form comes first.
    fn lexeme(&self, py: Python, word: Text, cell: u32) -> PyResult<Vec<(String, Py<PyAny>, u32)>> {
        let (prefix, suffix) = self.affixes(cell);
        let stem = word.strip_prefix(&prefix);
        let Some(stem) = stem.and_then(|rest| rest.strip_suffix(&suffix)) else {
            let message = format!("the parse of {:?} is not from this dictionary", &*word);
            return Err(PyValueError::new_err(message));
        };
        let normal_form = self.normal_form(cell, stem);
        let mut members = Vec::new();
        for cell in self.dictionary.siblings(cell) {
            let form = self.form(cell, stem);
            let has_prefix = form.starts_with("наи") && !normal_form.starts_with("наи");
            for &tag in self.dictionary.tags(cell) {
                let facts = self.tags.get(tag);
                let block = match has_prefix {
                    true => facts.block_with_prefix(),
                    false => facts.rank.block,
                };
                // An adjective may have several superlatives, and each has a table of its own.
                let table = facts
                    .is_superlative
                    .then(|| self.dictionary.lemma(cell, stem));
                // Of two spellings such as `1-й` and `1-ый`, the shorter is standard.
                let length = form.starts_with(char::is_numeric).then_some(form.len());
                let place = (block, table, facts.rank.slot, length);
                members.push((place, form.clone(), tag, cell));
            }
        }
        members.sort_unstable();
        if let Some(first) = members.iter().position(|member| member.1 == normal_form) {
            members[..=first].rotate_right(1);
        }
        let member =
            |(_, form, tag, cell)| Ok((form, self.tag_object(py, tag)?.clone_ref(py), cell));
        members.into_iter().map(member).collect()
    }

    /// The strings with one more letter with which a dictionary word may start, in alphabetical
    /// order.
    fn continuations(&self, start: Text) -> Vec<String> {
        let (mut longer, mut found) = (start.to_string(), Vec::new());
        for letter in self.letters.chars() {
            longer.truncate(start.len());
            longer.push(letter);
            if self.dictionary.known_start(&longer) == longer.len() {
                found.push(longer.clone());
            }
        }
        found
    }
}
