//! The mapping file, which converts a lexicon's tags to Universal Dependencies and describes the
//! spelling of its language.

use std::collections::BTreeMap;

use serde::Deserialize;
use unicode_normalization::UnicodeNormalization;

use super::card::About;
use super::grammar::Grammar;
use super::inflectional::InflectionalFeatures;
use crate::base::Result;
use crate::base::orthography::Orthography;
use crate::base::tag::{Pattern, UPOS, join_features};
use crate::io::parse_toml;

/// The rarity of a form that is recognized but never produced.
pub(crate) const NEVER_GENERATED: u8 = u8::MAX;

/// The parts of a lexicon's tag.
pub fn grammemes(tag: &str) -> impl Iterator<Item = &str> + Clone {
    tag.split([',', ' ', '|', '\t'])
        .filter(|grammeme| !grammeme.is_empty())
}

fn has(tag: &str, all: &[String], none: &[String]) -> bool {
    let holds = |wanted: &String| grammemes(tag).any(|grammeme| grammeme == wanted);
    all.iter().all(holds) && !none.iter().any(holds)
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Mapping {
    pub(super) about: About,
    pub(super) spelling: Orthography,
    grammemes: BTreeMap<String, Pattern>,
    rules: Vec<MappingRule>,
    heads: Vec<Head>,
    inflection: RareForms,
    pub(super) inflectional: InflectionalFeatures,
    pub(super) grammar: Option<Grammar>,
    /// Whether a UPOS may be written in lower case.
    #[serde(skip)]
    any_case: bool,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "struct Rule")]
struct MappingRule {
    when: Vec<String>,
    unless: Vec<String>,
    set: Pattern,
    drop: Vec<String>,
    either: Vec<Pattern>,
}

/// A rule that selects which form of a lexeme serves as the lemma for some of its readings.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Head {
    when: Vec<String>,
    form: Vec<String>,
    #[serde(default)]
    unless: Vec<String>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "struct Inflection")]
struct RareForms {
    avoid: Vec<String>,
    never: Vec<String>,
}

impl Head {
    pub fn is(&self, tag: &str) -> bool {
        has(tag, &self.form, &self.unless)
    }
}

fn apply(reading: &mut Pattern, change: &Pattern) {
    reading.upos = change.upos.clone().or(reading.upos.take());
    reading.feats.extend(change.feats.iter().cloned());
}

/// Parses a tag that is already in UD's notation.
fn as_ud(tag: &str, any_case: bool) -> Option<Pattern> {
    let pattern = Pattern::parse(tag).ok()?;
    let typed = pattern.upos.as_deref()?;
    let upos = UPOS
        .into_iter()
        .find(|&upos| upos == typed || (any_case && upos.eq_ignore_ascii_case(typed)))?;
    Some(Pattern {
        upos: Some(upos.into()),
        ..pattern
    })
}

impl Mapping {
    /// Accepts lower-case UPOS names only if every tag in the list is in UD's notation. Other
    /// tagsets may use names such as `part` or `x` with a different meaning.
    pub(super) fn fit_to(&mut self, tags: &[String]) {
        self.any_case = tags.iter().all(|tag| as_ud(tag, true).is_some());
    }

    pub fn parse(text: &str, file: &str) -> Result<Self> {
        // Grammemes and letters must match those of the list, which is also normalized to NFC.
        parse_toml(&text.nfc().collect::<String>(), file)
    }

    /// The UPOS and FEATS of each reading of a tag. If the mapping has neither grammemes nor rules,
    /// a tag in UD's notation maps to itself.
    pub(super) fn readings(&self, tag: &str) -> Vec<(String, String)> {
        let mut reading = Pattern::default();
        if self.grammemes.is_empty() && self.rules.is_empty() {
            reading = as_ud(tag, self.any_case).unwrap_or_default();
        }
        grammemes(tag)
            .filter_map(|grammeme| self.grammemes.get(grammeme))
            .for_each(|change| apply(&mut reading, change));
        let mut readings = vec![reading];
        for rule in &self.rules {
            if !has(tag, &rule.when, &rule.unless) {
                continue;
            }
            for reading in &mut readings {
                reading.feats.retain(|pair| !rule.drop.contains(&pair.0));
                apply(reading, &rule.set);
            }
            if !rule.either.is_empty() {
                let forks = readings
                    .iter()
                    .flat_map(|reading| rule.either.iter().map(move |change| (reading, change)));
                let forked = forks.map(|(reading, change)| {
                    let mut fork = reading.clone();
                    apply(&mut fork, change);
                    fork
                });
                readings = forked.collect();
            }
        }
        let mut result = Vec::new();
        for reading in &readings {
            let Some(upos) = &reading.upos else { continue };
            let columns = (upos.clone(), join_features(reading.features()));
            if !result.contains(&columns) {
                result.push(columns);
            }
        }
        result
    }

    pub(super) fn head(&self, tag: &str) -> Option<&Head> {
        self.heads.iter().find(|head| has(tag, &head.when, &[]))
    }

    pub(super) fn rarity(&self, tag: &str) -> u8 {
        if !has(tag, &[], &self.inflection.never) {
            return NEVER_GENERATED;
        }
        grammemes(tag)
            .filter(|&grammeme| self.inflection.avoid.iter().any(|rare| rare == grammeme))
            .count() as u8
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_set_drop_and_fork() {
        let text = "[grammemes]\nn = 'NOUN'\nm = 'Gender=Masc'\npl = 'Number=Plur'\n\
                    [[rules]]\nwhen = ['pl']\ndrop = ['Gender']\neither = ['Case=Nom', 'PROPN Case=Acc']";
        let mapping = Mapping::parse(text, "test").unwrap();
        let shown = |tag| {
            mapping
                .readings(tag)
                .iter()
                .map(|(upos, feats)| format!("{upos} {feats}"))
                .collect::<Vec<_>>()
        };
        assert_eq!(shown("n,m"), ["NOUN Gender=Masc"]);
        assert_eq!(
            shown("n,m pl"),
            ["NOUN Case=Nom|Number=Plur", "PROPN Case=Acc|Number=Plur"]
        );
        assert!(shown("m").is_empty());
    }

    #[test]
    fn a_mistake_gets_its_line() {
        let error = Mapping::parse("[grammemes]\nn = 'NOUN'\nm = 'Gender='", "test")
            .err()
            .unwrap();
        assert_eq!(error.line(), Some(3));
    }
}
