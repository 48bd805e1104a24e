//! The user's dictionary, whose readings replace the model's for the forms that it lists.

use std::ops::Range;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::cache::Candidate;
use super::rules::fold;
use super::{Origin, Tagger};
use crate::io::ReadOptions;
use crate::network::Vector;
use crate::tag::{EMPTY, Pattern, Tag, UPOS, join_features};
use crate::{Error, Model, Result};

#[derive(Debug, Default)]
pub(super) struct UserDictionary(FxHashMap<String, Vec<(String, Tag)>>);

impl UserDictionary {
    pub fn read(path: &Path, model: &Model) -> Result<Self> {
        let mut dictionary = Self::default();
        crate::io::read_lines(path, &ReadOptions::default(), |number, line| {
            dictionary.add_line(line, model).map_err(|cause| Error::at(path.display(), number, cause))
        })?;
        Ok(dictionary)
    }

    pub fn has(&self, form: &str, model: &Model) -> bool {
        self.0.contains_key(&fold(form, model))
    }

    fn add_line(&mut self, line: &str, model: &Model) -> Result<(), String> {
        let cells: Vec<_> = crate::io::cells(line).collect();
        let columns: Vec<&str> = cells.iter().map(AsRef::as_ref).collect();
        match columns[..] {
            [""] => {}
            [comment, ..] if comment.starts_with("# ") || (comment.starts_with('#') && columns.len() == 1) => {}
            _ if columns.contains(&"") => return Err("a column is empty".into()),
            [lemma, like] => {
                for (form, tag) in model.inflect_like(lemma, like)? {
                    self.add(fold(&form, model), lemma, tag);
                }
            }
            [form, lemma, upos] | [form, lemma, upos, _] => {
                if !UPOS.contains(&upos) && model.0.vocabulary.tags.iter().all(|(_, tag)| tag.upos != upos) {
                    return Err(format!("expected a UPOS such as NOUN in the third column, found {upos:?}"));
                }
                let pattern = Pattern::parse(&format!("{upos} {}", columns.get(3).unwrap_or(&EMPTY)))?;
                self.add(fold(form, model), lemma, Tag::new(upos, EMPTY, &join_features(pattern.features())));
            }
            _ => {
                let expected = "form, lemma, UPOS and FEATS, or a new lemma and a known one, apart by tabs";
                return Err(format!("expected {expected}; found {} column(s)", columns.len()));
            }
        }
        Ok(())
    }

    fn add(&mut self, form: String, lemma: &str, tag: Tag) {
        let readings = self.0.entry(form).or_default();
        if readings.iter().all(|reading| reading.0 != lemma || reading.1 != tag) {
            readings.push((lemma.into(), tag));
        }
    }
}

impl Tagger {
    /// Each of the user's readings is scored as the model's nearest tag, and written as the user gave it.
    pub(super) fn user_candidates(&mut self, word: usize, vector: &Vector) -> Option<Range<u32>> {
        let user = self.options.user.as_ref()?.clone();
        let readings = user.0.get(&fold(&self.words[word].clean, &self.model))?;
        let tags = self.model.0.vocabulary.tags.clone();
        let nearest: Vec<_> = readings.iter().map(|(_, tag)| tags.nearest(&tag.upos, &tag.feats)).collect();
        self.propose(word, vector);
        self.scratch.proposals.retain(|_| false);
        nearest.iter().for_each(|&tag| self.scratch.proposals.of(tag).fit = 1.0);
        self.score(word, vector);
        let best =
            self.scratch.proposals.list.iter().fold(f32::NEG_INFINITY, |best, proposal| best.max(proposal.score));
        let first = self.cache.candidates.len() as u32;
        for ((lemma, tag), nearest) in readings.iter().zip(nearest) {
            let own = &tags[nearest];
            let xpos = if own.upos == tag.upos { own.xpos.clone() } else { EMPTY.into() };
            let candidate = Candidate {
                tag: nearest,
                // The model's opinion of a word that it may never have met must not drown the context.
                score: (self.scratch.proposals.of(nearest).score - best).clamp(-3.0, 0.0),
                lemma: self.cache.add_lemma(lemma),
                written: self.cache.add_tag(Tag { xpos, ..tag.clone() }),
                origin: Origin::User,
            };
            self.cache.add_candidate(candidate);
        }
        Some(first..self.cache.candidates.len() as u32)
    }
}
