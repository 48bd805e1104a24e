//! The user's dictionary, whose readings replace the model's for the forms that it lists.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cache::Candidate;
use super::rules::{Rules, fold};
use super::{Options, Tagger};
use crate::base::Result;
use crate::base::orthography::lower;
use crate::base::tag::{EMPTY, Pattern, Tag, UPOS, feature, join_features};
use crate::io::{ReadOptions, Row, Schema, read_table};
use crate::lexicon::Origin;
use crate::model::Model;
use crate::network::Vector;

const SCHEMA: Schema = Schema {
    columns: &["form", "lemma", "upos", "pos", "tag", "feats", "like"],
    is_comment: |cells| cells[0].starts_with("# "),
};

#[derive(Debug, Default)]
pub(super) struct UserDictionary(FxHashMap<String, Vec<(String, Tag)>>);

/// What a row says.
enum Entry<'a> {
    Reading {
        form: &'a str,
        lemma: &'a str,
        tag: String,
    },
    Paradigm {
        lemma: &'a str,
        like: &'a str,
    },
}

impl<'a> Entry<'a> {
    fn of(row: &'a Row, model: &Model) -> Result<Self, String> {
        let filled = |columns: &[&str]| {
            columns
                .iter()
                .map(|column| row.under(column))
                .find(|cell| !cell.is_empty())
        };
        let [form, lemma, upos, feats] = match row.header {
            None => [0, 1, 2, 3].map(|position| row.at(position)),
            Some(header) => {
                if let Some((lemma, like)) = filled(&["lemma", "form"]).zip(filled(&["like"])) {
                    return Ok(Self::Paradigm { lemma, like });
                }
                if ["upos", "pos", "tag", "like"]
                    .iter()
                    .all(|column| header.position(column).is_none())
                {
                    return Err(
                        "the header has no column \"UPOS\", nor \"like\" for a known lemma".into(),
                    );
                }
                let upos = filled(&["upos", "pos", "tag"]).unwrap_or_default();
                [
                    row.under("form"),
                    row.under("lemma"),
                    upos,
                    row.under("feats"),
                ]
            }
        };
        if row.header.is_none() && row.cells.len() == 1 {
            let expected = "form, lemma, UPOS and FEATS, or a new lemma and a known one";
            return Err(format!(
                "expected {expected}, apart by tabs, commas or semicolons; found 1 column"
            ));
        }
        match (form, lemma, upos, feats) {
            ("", ..) => Err("the form is empty".into()),
            (_, "", ..) => Err("the lemma is empty".into()),
            (lemma, like, "", "") => Ok(Self::Paradigm { lemma, like }),
            (_, _, "", _) => Err("the UPOS is empty".into()),
            _ => {
                // With no header, features may run on into the columns that otherwise hold notes.
                let extra = row
                    .cells
                    .iter()
                    .skip(4)
                    .filter(|cell| row.header.is_none() && is_feature(cell, model));
                let parts: Vec<&str> = [upos, feats]
                    .into_iter()
                    .chain(extra.map(AsRef::as_ref))
                    .collect();
                Ok(Self::Reading {
                    form,
                    lemma,
                    tag: parts.join(" "),
                })
            }
        }
    }
}

fn is_feature(cell: &str, model: &Model) -> bool {
    let mut tags = model.0.lexicon.tags.iter();
    cell.split_once('=')
        .is_some_and(|(name, _)| tags.any(|(_, tag)| feature(&tag.feats, name).is_some()))
}

/// Reads a UPOS of UD or of the model, in any letter case, and the features after it.
fn parse_tag(text: &str, model: &Model) -> Result<Tag, String> {
    let typed = text.split([' ', '|']).next().unwrap_or(text);
    let known = || {
        UPOS.into_iter().chain(
            model
                .0
                .lexicon
                .tags
                .iter()
                .map(|(_, tag)| tag.upos.as_str()),
        )
    };
    let upos = known()
        .find(|&upos| upos == typed)
        .or_else(|| known().find(|upos| upos.eq_ignore_ascii_case(typed)));
    let upos = upos.ok_or_else(|| format!("expected a UPOS such as NOUN, found {typed:?}"))?;
    Ok(Tag::new(
        upos,
        EMPTY,
        &join_features(Pattern::parse(&text.replace('\n', " "))?.features()),
    ))
}

impl Model {
    /// The small letters of the model's language, by which the code page of a short file is told.
    pub(crate) fn letters(&self) -> String {
        if let Some(dictionary) = self.dictionary() {
            return dictionary.letters();
        }
        let lemmas = &self.0.lexicon.corpus.spellings;
        let letters = (0..lemmas.len()).flat_map(|lemma| lemmas.get(lemma).chars());
        BTreeSet::from_iter(
            letters
                .filter(|letter| !letter.is_ascii() && letter.is_alphabetic())
                .map(lower),
        )
        .into_iter()
        .collect()
    }
}

impl Options {
    /// Reads a user dictionary and rules that go with an input, whose encoding the user may have named.
    pub(crate) fn overrides(
        mut self,
        user_dict: Option<&Path>,
        rules: Option<&Path>,
        model: &Model,
        input: &ReadOptions,
    ) -> Result<Self> {
        let options = || input.for_companion().in_language(model.letters());
        if let Some(path) = user_dict {
            self.user = Some(Arc::new(UserDictionary::read_with(
                path,
                &options(),
                model,
            )?));
        }
        if let Some(path) = rules {
            let text = crate::io::read_to_string(path, &options())?;
            self.rules = Some(Arc::new(Rules::parse(
                &text,
                &path.display().to_string(),
                model,
            )?));
        }
        Ok(self)
    }
}

impl UserDictionary {
    pub fn read(path: &Path, model: &Model) -> Result<Self> {
        Self::read_with(
            path,
            &ReadOptions::default().in_language(model.letters()),
            model,
        )
    }

    fn read_with(path: &Path, options: &ReadOptions, model: &Model) -> Result<Self> {
        let mut dictionary = Self::default();
        read_table(path, options, &SCHEMA, |row| {
            match dictionary.add_row(row, model) {
                Err(_) if row.may_be_title => Ok(()),
                outcome => outcome,
            }
        })?;
        Ok(dictionary)
    }

    pub fn has(&self, form: &str, model: &Model) -> bool {
        self.0.contains_key(&fold(form, model))
    }

    fn add_row(&mut self, row: &Row, model: &Model) -> Result<(), String> {
        let entry = Entry::of(row, model)?;
        let (Entry::Reading {
            form: word, lemma, ..
        }
        | Entry::Paradigm { lemma, like: word }) = entry;
        if [word, lemma].iter().any(|cell| cell.contains(['\t', '\n'])) {
            return Err("a word holds a tab or a line break".into());
        }
        match entry {
            Entry::Reading { form, lemma, tag } => {
                self.add(fold(form, model), lemma, parse_tag(&tag, model)?)
            }
            Entry::Paradigm { lemma, like } => {
                for (form, tag) in model.inflect_like(lemma, like)? {
                    self.add(fold(&form, model), lemma, tag);
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, form: String, lemma: &str, tag: Tag) {
        let readings = self.0.entry(form).or_default();
        if readings
            .iter()
            .all(|reading| reading.0 != lemma || reading.1 != tag)
        {
            readings.push((lemma.into(), tag));
        }
    }
}

impl Tagger {
    /// Each of the user's readings is scored as the model's nearest tag, and written as the user gave it.
    pub(super) fn user_candidates(&mut self, word: usize, vector: &Vector) -> Option<Range<u32>> {
        let user = self.options.user.as_ref()?.clone();
        let readings = user.0.get(&fold(&self.words[word].clean, &self.model))?;
        let tags = self.model.0.lexicon.tags.clone();
        let nearest: Vec<_> = readings
            .iter()
            .map(|(_, tag)| tags.nearest(&tag.upos, &tag.feats))
            .collect();
        self.propose(word, vector);
        self.scratch.proposals.retain(|_| false);
        nearest
            .iter()
            .for_each(|&tag| self.scratch.proposals.of(tag).fit = 1.0);
        self.score(word, vector);
        let best = self
            .scratch
            .proposals
            .list
            .iter()
            .fold(f32::NEG_INFINITY, |best, proposal| best.max(proposal.score));
        let first = self.cache.candidates.len() as u32;
        for ((lemma, tag), nearest) in readings.iter().zip(nearest) {
            let own = &tags[nearest];
            let xpos = if own.upos == tag.upos {
                own.xpos.clone()
            } else {
                EMPTY.into()
            };
            let candidate = Candidate {
                tag: nearest,
                // The model's opinion of a word that it may never have met must not drown the context.
                score: (self.scratch.proposals.of(nearest).score - best).clamp(-3.0, 0.0),
                lemma: self.cache.add_lemma(lemma),
                written: self.cache.add_tag(Tag {
                    xpos,
                    ..tag.clone()
                }),
                origin: Origin::User,
            };
            self.cache.add_candidate(candidate);
        }
        Some(first..self.cache.candidates.len() as u32)
    }
}
