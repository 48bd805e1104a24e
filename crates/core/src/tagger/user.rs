//! The user's dictionary, whose readings replace the model's for the forms that it lists.

use std::path::Path;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::rules::fold;
use super::user_lexemes::UserLexemes;
use crate::base::Result;
use crate::base::tag::{EMPTY, Pattern, Tag, UPOS, feature, join_features};
use crate::io::{ReadOptions, Schema, TableRow, read_table};
use crate::lexicon::{Place, WordType};
use crate::model::Model;

const SCHEMA: Schema = Schema {
    columns: &["form", "lemma", "upos", "pos", "tag", "feats", "like"],
    is_comment: |cells| cells[0].starts_with("# "),
};

#[derive(Debug, Default)]
pub(super) struct UserDictionary {
    /// The lemma and tag of each reading, indexed by the folded form.
    pub readings: FxHashMap<String, Vec<(String, Tag)>>,
    /// The same by lemma, which only inflection needs.
    pub lexemes: OnceLock<UserLexemes>,
    /// A message about the first row that is valid but probably not what the user meant.
    pub warning: Option<String>,
}

/// The meaning of one row.
enum UserEntry<'a> {
    Reading {
        form: &'a str,
        lemma: &'a str,
        tag: String,
    },
    Paradigm {
        lemma: &'a str,
        like: &'a str,
        /// Whether a `like` column says that the row is meant this way.
        is_explicit: bool,
    },
}

impl<'a> UserEntry<'a> {
    fn of(row: &'a TableRow, model: &Model) -> Result<Self, String> {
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
                    return Ok(Self::Paradigm {
                        lemma,
                        like,
                        is_explicit: true,
                    });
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
                "expected {expected}, separated by tabs, commas or semicolons; found 1 column"
            ));
        }
        match (form, lemma, upos, feats) {
            ("", ..) => Err("the form is empty".into()),
            (_, "", ..) => Err("the lemma is empty".into()),
            (lemma, like, "", "") => Ok(Self::Paradigm {
                lemma,
                like,
                is_explicit: false,
            }),
            (_, _, "", _) => Err("the UPOS is empty".into()),
            _ => {
                // Without a header, features may continue in the later columns, which otherwise
                // hold notes.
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
    let mut tags = model.lexicon().tags.iter();
    cell.split_once('=')
        .is_some_and(|(name, _)| tags.any(|(_, tag)| feature(&tag.feats, name).is_some()))
}

/// Parses a UPOS, in any letter case, and the features after it. The UPOS must be one of UD's or of
/// the model's.
fn parse_tag(text: &str, model: &Model) -> Result<Tag, String> {
    let typed = text.split([' ', '|']).next().unwrap_or(text);
    let known = || {
        UPOS.into_iter().chain(
            model
                .lexicon()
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

/// The UPOS to suggest for a lemma in a message.
fn likely_upos<'a>(lemma: &str, model: &'a Model) -> &'a str {
    let (lexicon, mut word) = (model.lexicon(), WordType::default());
    lexicon.look_up(lemma, Place::Inner, &mut word);
    let listed = word
        .entries
        .iter()
        .flat_map(|entry| lexicon.dictionary_tags(entry));
    let mapped = listed.filter_map(|&tag| Some(lexicon.corpus.mapped_tags(tag).first()?.tag));
    let mut tags = word.seen.iter().map(|seen| seen.tag).chain(mapped);
    tags.next().map_or("NOUN", |tag| &lexicon.tags[tag].upos)
}

impl UserDictionary {
    pub fn read(path: &Path, options: &ReadOptions, model: &Model) -> Result<Self> {
        let mut dictionary = Self::default();
        read_table(path, options, &SCHEMA, |row| {
            match dictionary.add_row(row, model) {
                Err(_) if row.may_be_title => Ok(()),
                outcome => outcome,
            }
        })?;
        if let Some(warning) = &mut dictionary.warning {
            *warning = format!("{}: {warning}", path.display());
        }
        Ok(dictionary)
    }

    /// The lemma and tag of each of a form's readings.
    pub fn get(&self, form: &str, model: &Model) -> Option<&[(String, Tag)]> {
        self.readings.get(&fold(form, model)).map(Vec::as_slice)
    }

    fn add_row(&mut self, row: &TableRow, model: &Model) -> Result<(), String> {
        let entry = UserEntry::of(row, model)?;
        let (UserEntry::Reading {
            form: word, lemma, ..
        }
        | UserEntry::Paradigm {
            lemma, like: word, ..
        }) = entry;
        if [word, lemma].iter().any(|cell| cell.contains(['\t', '\n'])) {
            return Err("a word contains a tab or a line break".into());
        }
        match entry {
            UserEntry::Reading { form, lemma, tag } => {
                self.add(fold(form, model), lemma, parse_tag(&tag, model)?)
            }
            UserEntry::Paradigm {
                lemma,
                like,
                is_explicit,
            } => {
                let forms = if is_explicit {
                    model.inflect_like(lemma, like)?
                } else {
                    self.two_column_paradigm(lemma, like, model)?
                };
                for (form, tag) in forms {
                    self.add(fold(&form, model), lemma, tag);
                }
            }
        }
        Ok(())
    }

    /// The forms for a row of two columns. Users often write such a row to mean a form and its
    /// lemma, so every message says how to write that.
    fn two_column_paradigm(
        &mut self,
        lemma: &str,
        like: &str,
        model: &Model,
    ) -> Result<Vec<(String, Tag)>, String> {
        let with_advice = |cause: String| {
            format!(
                "{cause}. A row of two columns means a new lemma and a known lemma that it inflects \
                 like. To give the form {lemma:?} the lemma {like:?}, add its UPOS as a third \
                 column: {lemma}<TAB>{like}<TAB>{}",
                likely_upos(like, model)
            )
        };
        let folded = fold(lemma, model);
        let is_new_lemma = |(form, _): &(String, Tag)| fold(form, model) == folded;
        let is_other_word = folded != fold(like, model);
        let known = model.inflect_like(like, like).map_err(with_advice)?;
        let is_form = is_other_word && known.iter().any(is_new_lemma);
        let form_cause = || format!("{lemma:?} is a form of {like:?}, not a new lemma");
        let forms = model.inflect_like(lemma, like);
        let forms =
            forms.map_err(|cause| with_advice(if is_form { form_cause() } else { cause }))?;
        // A row that can be read as "inflects like" may be meant so, and only gets a warning.
        let doubt = if is_form {
            Some(form_cause())
        } else {
            (is_other_word && forms.iter().all(is_new_lemma)).then(|| format!(
                "{like:?} does not inflect, so {lemma:?} only takes its tags and remains its own lemma"
            ))
        };
        if let Some(cause) = doubt.filter(|_| self.warning.is_none()) {
            let advice = "If the row is right as it is, put it under the header lemma<TAB>like";
            self.warning = Some(format!("{}. {advice}", with_advice(cause)));
        }
        Ok(forms)
    }

    fn add(&mut self, form: String, lemma: &str, tag: Tag) {
        let readings = self.readings.entry(form).or_default();
        if readings
            .iter()
            .all(|reading| reading.0 != lemma || reading.1 != tag)
        {
            readings.push((lemma.into(), tag));
        }
    }
}
