//! Applying the units to a word, in the order that pymorphy documents.

use std::rc::Rc;

use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;

use super::analysis::{self, Analysis, Method, Source, by_source};
use super::listed::Lister;
use super::scores;
use super::tags::TagFacts;
use super::units::{Kind, Unit};
use super::vocabulary::lower_case;

/// How many prefixes, particles and halves may be nested. It bounds the work for any input.
const MAX_DEPTH: usize = 6;
/// An unknown prefix has at most this many letters, and the word after it at least `MIN_REMAINDER`.
const MAX_UNKNOWN_PREFIX: usize = 5;
const MIN_REMAINDER: usize = 3;
/// The prefix of adverbs such as `по-новому`, and the minimum length of such an adverb.
const ADVERB_PREFIX: &str = "по-";
const MIN_ADVERB_LENGTH: usize = 5;
/// A compound's first half probably does not inflect if the parse that would agree scores less.
const MIN_FIRST_HALF: f64 = 0.02;

pub struct Pipeline<'a> {
    pub py: Python<'a>,
    pub lister: Lister<'a>,
    pub units: &'a [Unit],
}

/// A word, and the unit that is being applied to it.
#[derive(Clone, Copy)]
struct Attempt<'a> {
    token: &'a str,
    lower: &'a str,
    depth: usize,
    unit: usize,
}

impl Pipeline<'_> {
    /// The parses of a word, best first.
    pub fn parse(&self, token: &str) -> PyResult<Vec<Analysis>> {
        self.parse_part(token, 0)
    }

    fn parse_part(&self, token: &str, depth: usize) -> PyResult<Vec<Analysis>> {
        let lower = &lower_case(token.to_owned());
        let mut found: Vec<Analysis> = Vec::new();
        if depth > MAX_DEPTH {
            return Ok(found);
        }
        for (unit, settings) in self.units.iter().enumerate() {
            let mut new = self.apply(Attempt {
                token,
                lower,
                depth,
                unit,
            })?;
            new.iter_mut().for_each(|own| own.score *= settings.weight);
            if found.is_empty() {
                found = new;
            } else {
                add_unseen(&mut found, new);
            }
            if settings.ends_group && !found.is_empty() {
                break;
            }
        }
        if self.lister.uses_frequency {
            scores::rank_by_corpus(self.lister.vocabulary, lower, &mut found);
        }
        Ok(found)
    }

    fn apply(&self, attempt: Attempt) -> PyResult<Vec<Analysis>> {
        let Attempt { lower, unit, .. } = attempt;
        match &self.units[unit].kind {
            Kind::Dictionary => Ok(self.lister.look_up(lower, unit)),
            Kind::Token => self.token(attempt),
            Kind::Particle { particles } => self.particle(attempt, particles),
            Kind::Adverb => self.adverb(attempt),
            Kind::Compound { skipped_prefixes } => self.compound(attempt, skipped_prefixes),
            Kind::KnownPrefix {
                prefixes,
                min_remainder,
            } => self.known_prefix(attempt, prefixes, *min_remainder),
            Kind::UnknownPrefix => Ok(self.unknown_prefix(attempt)),
            Kind::Ending { min_length } if lower.chars().count() < *min_length => Ok(Vec::new()),
            Kind::Ending { .. } => Ok(self.lister.guess_by_ending(lower, unit)),
            Kind::Unknown => self.uninflected(attempt, &["UNKN"]),
        }
    }

    fn facts(&self, analysis: &Analysis) -> &TagFacts {
        self.lister.vocabulary.tags.get(analysis.tag)
    }

    fn uninflected(&self, attempt: Attempt, tags: &[impl AsRef<str>]) -> PyResult<Vec<Analysis>> {
        if tags.is_empty() {
            return Ok(Vec::new());
        }
        let source = Rc::new(Source {
            word: attempt.lower.to_owned(),
            normal_form: attempt.lower.to_owned(),
            unit: attempt.unit,
            method: Method::Token(attempt.token.to_owned()),
        });
        let analysis = |text: &str| {
            let unknown = || PyValueError::new_err(format!("{text:?} is not the tag of a token"));
            let tag = self.lister.vocabulary.tags.token_tag(text);
            Ok(Analysis {
                source: source.clone(),
                tag: tag.ok_or_else(unknown)?,
                score: 1.0,
            })
        };
        tags.iter().map(|text| analysis(text.as_ref())).collect()
    }

    fn token(&self, attempt: Attempt) -> PyResult<Vec<Analysis>> {
        // Of these tokens, only an initial has a Russian letter. So most words need no call to Python.
        let is_russian = |letter| matches!(letter, 'а'..='я' | 'ё');
        let is_initial = attempt.token != attempt.lower && attempt.lower.chars().nth(1).is_none();
        if attempt.lower.contains(is_russian) && !is_initial {
            return Ok(Vec::new());
        }
        let unit = self.units[attempt.unit].object.bind(self.py);
        let tags = unit.call_method1(intern!(self.py, "_tags"), (attempt.token,))?;
        self.uninflected(attempt, &tags.extract::<Vec<String>>()?)
    }

    fn particle(&self, attempt: Attempt, particles: &[String]) -> PyResult<Vec<Analysis>> {
        for particle in particles {
            let rest = attempt.lower.strip_suffix(particle);
            if let Some(rest) = rest.filter(|rest| !rest.is_empty()) {
                let bases = self.parse_part(rest, attempt.depth + 1)?;
                return Ok(attach(&bases, "", particle, attempt.unit));
            }
        }
        Ok(Vec::new())
    }

    fn adverb(&self, attempt: Attempt) -> PyResult<Vec<Analysis>> {
        let rest = attempt.lower.strip_prefix(ADVERB_PREFIX);
        let Some(rest) = rest.filter(|_| attempt.lower.chars().count() >= MIN_ADVERB_LENGTH) else {
            return Ok(Vec::new());
        };
        let is_dative_adjective = |analysis: &Analysis| {
            let grammemes = ["ADJF", "sing", "datv"];
            grammemes.iter().all(|own| self.facts(analysis).has(own))
        };
        let bases = self.parse_part(rest, attempt.depth + 1)?;
        match bases.iter().any(is_dative_adjective) {
            true => self.uninflected(attempt, &["ADVB"]),
            false => Ok(Vec::new()),
        }
    }

    /// The parses in which both halves plausibly inflect come first. They score from 1 to 2 here, and those
    /// in which only the second half inflects score at most 1.
    fn compound(&self, attempt: Attempt, skipped: &[String]) -> PyResult<Vec<Analysis>> {
        let Some((first, second)) = attempt.lower.split_once('-') else {
            return Ok(Vec::new());
        };
        let with_hyphen = &attempt.lower[..=first.len()];
        if first.is_empty()
            || second.is_empty()
            || second.contains('-')
            || skipped.iter().any(|prefix| prefix == with_hyphen)
        {
            return Ok(Vec::new());
        }
        let firsts = self.parse_part(first, attempt.depth + 1)?;
        let mut seconds = self.parse_part(second, attempt.depth + 1)?;
        seconds.retain(|analysis| self.facts(analysis).class != 0);
        let joined = |word: &str, normal_form: &str, second: &Source, method| {
            Rc::new(Source {
                word: format!("{word}-{}", second.word),
                normal_form: format!("{normal_form}-{}", second.normal_form),
                unit: attempt.unit,
                method,
            })
        };
        let mut found = Vec::new();
        for left in &firsts {
            let agrees =
                |right: &&Analysis| self.facts(right).agreement == self.facts(left).agreement;
            let pairs = seconds.iter().filter(agrees).map(|right| {
                let method = Method::AgreeingHalves {
                    first: left.source.clone(),
                    second: right.source.clone(),
                };
                let (word, normal_form) = (&left.source.word, &left.source.normal_form);
                Analysis {
                    source: joined(word, normal_form, &right.source, method),
                    tag: left.tag,
                    score: match left.score >= MIN_FIRST_HALF {
                        true => 1.0 + (left.score + right.score) / 2.0,
                        false => left.score * right.score,
                    },
                }
            });
            add_unseen(&mut found, pairs);
        }
        found.extend(seconds.iter().map(|right| {
            let method = Method::FixedFirstHalf {
                first: first.to_owned(),
                second: right.source.clone(),
            };
            Analysis {
                source: joined(first, first, &right.source, method),
                ..*right
            }
        }));
        Ok(found)
    }

    fn known_prefix(
        &self,
        attempt: Attempt,
        prefixes: &[String],
        min_remainder: usize,
    ) -> PyResult<Vec<Analysis>> {
        let mut found = Vec::new();
        for prefix in prefixes {
            if let Some(rest) = attempt.lower.strip_prefix(prefix)
                && rest.chars().count() >= min_remainder
                && !rest.starts_with('-')
            {
                let mut bases = self.parse_part(rest, attempt.depth + 1)?;
                bases
                    .retain(|base| self.facts(base).is_productive && !self.facts(base).has("UNKN"));
                add_unseen(&mut found, attach(&bases, prefix, "", attempt.unit));
            }
        }
        Ok(found)
    }

    fn unknown_prefix(&self, Attempt { lower, unit, .. }: Attempt) -> Vec<Analysis> {
        let is_dictionary = |own: &Unit| matches!(own.kind, Kind::Dictionary);
        let Some(dictionary) = self.units.iter().position(is_dictionary) else {
            return Vec::new();
        };
        let longest = MAX_UNKNOWN_PREFIX.min(lower.chars().count().saturating_sub(MIN_REMAINDER));
        let mut found = Vec::new();
        for (start, _) in lower.char_indices().skip(1).take(longest) {
            let mut bases = self.lister.look_up(&lower[start..], dictionary);
            bases.retain(|base| self.facts(base).is_productive);
            // A longer word is better evidence, so its parses stay first however rare they are.
            analysis::sort(&mut bases);
            bases.iter_mut().for_each(|base| base.score = 1.0);
            add_unseen(&mut found, attach(&bases, &lower[..start], "", unit));
        }
        found
    }
}

/// Adds a prefix or a particle to each analysis.
fn attach(bases: &[Analysis], prefix: &str, particle: &str, unit: usize) -> Vec<Analysis> {
    let mut attached = Vec::with_capacity(bases.len());
    for group in by_source(bases) {
        let base = &group[0].source;
        let source = Rc::new(Source {
            word: [prefix, &base.word, particle].concat(),
            normal_form: [prefix, &base.normal_form, particle].concat(),
            unit,
            method: Method::Attached {
                base: base.clone(),
                affix: [prefix, particle].concat(),
            },
        });
        attached.extend(group.iter().map(|own| Analysis {
            source: source.clone(),
            ..*own
        }));
    }
    attached
}

fn add_unseen(found: &mut Vec<Analysis>, new: impl IntoIterator<Item = Analysis>) {
    for analysis in new {
        if !found.iter().any(|old| old.repeats(&analysis)) {
            found.push(analysis);
        }
    }
}
