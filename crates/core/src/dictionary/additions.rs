//! Adds entries by analogy with those that were listed before: new lexemes, and other spellings of
//! known forms.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::compile::Compiler;
use super::mapping::grammemes;
use super::paradigm::StemChange;
use crate::base::orthography::{Capitals, lowered};

/// An index of a compiler's entries. It is filled only when an addition needs it.
#[derive(Default)]
pub(super) struct EntryIndex {
    lexemes_of_lemma: FxHashMap<String, Vec<u32>>,
    entries_of_lexeme: Vec<Vec<u32>>,
    indexed_entries: usize,
}

/// A form, its lemma, its lexeme's id and its tag.
pub(super) type NewEntry = [String; 4];

impl EntryIndex {
    /// The entries of a new lemma that inflects like a known one. Each lexeme of the known lemma
    /// gives a lexeme of its own.
    pub fn inflect_like(
        &mut self,
        compiler: &Compiler,
        lemma: &str,
        like: &str,
    ) -> Result<Vec<NewEntry>, String> {
        let (known, lexemes) = self.find(compiler, like)?;
        // If the lexicon writes its names in lower case, a new name is written so too.
        let lemma = match known != like && Capitals::of(lemma) == Capitals::First {
            true => lowered(lemma),
            false => lemma.into(),
        };
        let mut added = Vec::new();
        for lexeme in lexemes {
            let entries = self.entries(compiler, lexeme);
            let change = StemChange::new(&known, &lemma, entries.clone().map(|entry| entry.0))?;
            let id = format!("like {known} {}", compiler.name(lexeme).1);
            added.extend(entries.filter_map(|(form, tag)| {
                Some([change.apply(form)?, lemma.clone(), id.clone(), tag.into()])
            }));
        }
        Ok(added)
    }

    /// The entries of `form`, which is another spelling of the `standard` form of a known lemma. It
    /// joins the same lexeme, and has the same tags with `grammemes` added.
    pub fn respell(
        &mut self,
        compiler: &Compiler,
        [form, lemma, standard, grammemes]: [&str; 4],
    ) -> Result<Vec<NewEntry>, String> {
        let (known, lexemes) = self.find(compiler, lemma)?;
        let mut added = Vec::new();
        for lexeme in lexemes {
            let entries = self.entries(compiler, lexeme);
            for (_, tag) in entries.filter(|entry| entry.0 == standard) {
                let tag = with_grammemes(compiler, tag, grammemes);
                let id = compiler.name(lexeme).1;
                added.push([form.into(), known.clone(), id.into(), tag]);
            }
        }
        if added.is_empty() {
            return Err(format!("the lemma {lemma:?} has no form {standard:?}"));
        }
        Ok(added)
    }

    /// A lemma as the lexicon spells it, and its lexemes.
    fn find(&mut self, compiler: &Compiler, lemma: &str) -> Result<(String, Vec<u32>), String> {
        self.update(compiler);
        let found = [lemma.into(), lowered(lemma)].into_iter().find_map(|own| {
            let lexemes = self.lexemes_of_lemma.get(&own)?.clone();
            Some((own, lexemes))
        });
        found.ok_or_else(|| {
            format!("no earlier row has the lemma {lemma:?}; name the main lexicon first")
        })
    }

    fn entries<'a>(
        &'a self,
        compiler: &'a Compiler,
        lexeme: u32,
    ) -> impl Iterator<Item = (&'a str, &'a str)> + Clone {
        let entries = self.entries_of_lexeme[lexeme as usize].iter();
        entries.filter_map(|&entry| compiler.entry(entry as usize).map(|own| (own.1, own.2)))
    }

    fn update(&mut self, compiler: &Compiler) {
        while let Some((lexeme, ..)) = compiler.entry(self.indexed_entries) {
            // Lexemes are numbered in the order of their first entries.
            if lexeme as usize == self.entries_of_lexeme.len() {
                self.entries_of_lexeme.push(Vec::new());
                let lemma = compiler.name(lexeme).0.into();
                self.lexemes_of_lemma.entry(lemma).or_default().push(lexeme);
            }
            self.entries_of_lexeme[lexeme as usize].push(self.indexed_entries as u32);
            self.indexed_entries += 1;
        }
    }
}

/// A tag with more grammemes. If the lexicon has a tag with the same ones in any order, that tag is
/// used, because a model has learned what it means.
fn with_grammemes(compiler: &Compiler, tag: &str, more: &str) -> String {
    let joined = [tag, more].join(if more.is_empty() { "" } else { "," });
    let wanted = BTreeSet::from_iter(grammemes(&joined));
    let is_same =
        |own: &&String| own.len() == joined.len() && BTreeSet::from_iter(grammemes(own)) == wanted;
    compiler
        .tags()
        .iter()
        .find(is_same)
        .unwrap_or(&joined)
        .clone()
}
