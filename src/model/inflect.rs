//! From a lemma to its forms.

mod request;

use std::cmp::Reverse;

use self::request::Inventory;
use crate::base::orthography::{Capitals, is_capital, lowered, upper};
use crate::base::tag::{EMPTY, Pattern, Tag, feature, features};
use crate::base::{Error, Result};
use crate::dictionary::{Dictionary, Entries, WRONG};
use crate::lexicon::{Origin, word_key};
use crate::model::Model;

/// One form of a lemma, from [`Model::inflect`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inflection {
    form: String,
    tag: Tag,
    origin: Origin,
}

impl Inflection {
    /// The word.
    pub fn form(&self) -> &str {
        &self.form
    }

    /// Its universal part of speech.
    pub fn upos(&self) -> &str {
        &self.tag.upos
    }

    /// Its FEATS column.
    pub fn feats(&self) -> &str {
        &self.tag.feats
    }

    /// [`Origin::Dictionary`], or [`Origin::Guess`] for a form made by analogy.
    pub fn origin(&self) -> Origin {
        self.origin
    }
}

/// A form with one of the dictionary's tags.
struct Slot {
    form: String,
    tag: u32,
}

/// Features that belong to a lexeme or that treebanks judge by use, so that no form of a paradigm differs by them alone.
const LEXICAL: [&str; 9] = [
    "Abbr",
    "Foreign",
    "InflClass",
    "NameType",
    "NumForm",
    "NumType",
    "Polarity",
    "PronType",
    "Typo",
];

/// How badly a reading serves a request, or `None` if it contradicts it. `varies` tells the features by which the
/// paradigm's forms differ.
fn misfit(wanted: &Pattern, tag: &Tag, varies: impl Fn(&str) -> bool) -> Option<u32> {
    let mut misfit = 4 * u32::from(wanted.upos.as_ref().is_some_and(|upos| *upos != tag.upos));
    let mut met = wanted.feats.is_empty();
    for (name, value) in wanted.features() {
        match feature(&tag.feats, name) {
            Some(own) if own == value => met = true,
            _ if LEXICAL.contains(&name) => {}
            Some(_) if ["Animacy", "Aspect", "Voice"].contains(&name) => misfit += 2,
            Some(_) if name == "Gender" && !varies(name) => misfit += 2,
            Some(_) => return None,
            // Some treebanks give short forms a case.
            None if name == "Case" && feature(&tag.feats, "Variant").is_some() => {}
            None if ["Case", "Person", "VerbForm"].contains(&name)
                || (name == "Variant" && varies(name)) =>
            {
                return None;
            }
            None => misfit += u32::from(varies(name)),
        }
    }
    met.then_some(misfit)
}

/// How much a reading says that was not asked for. A plain form comes before a comparative, a participle or the like.
fn surplus(wanted: &Pattern, tag: &Tag) -> usize {
    let plain = ["Pos", "Ind", "Fin", "Act", "Nom", "Sing", "Masc"];
    let unasked = features(&tag.feats).filter(|pair| wanted.features().all(|own| own.0 != pair.0));
    let chosen = [
        "Case", "Definite", "Degree", "Mood", "Number", "Variant", "VerbForm",
    ];
    unasked
        .filter(|(name, value)| chosen.contains(name) && !plain.contains(value))
        .count()
}

impl Model {
    /// The forms of a lemma that have the given features, such as `Case=Gen|Number=Plur`, the best first.
    /// A UPOS may come before the features, and `""` asks for the whole paradigm.
    /// It fails for a model whose dictionary has no mapping to UD, and for a feature, value or UPOS that neither UD nor
    /// the model has. That error suggests the right spelling.
    ///
    /// ```
    /// let forms = flexia::Model::bundled("ru")?.inflect("кошка", "Case=Gen|Number=Plur")?;
    /// assert_eq!(forms[0].form(), "кошек");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn inflect(&self, lemma: &str, features: &str) -> Result<Vec<Inflection>> {
        let dictionary = self
            .dictionary()
            .filter(|dictionary| dictionary.is_mapped());
        let dictionary = dictionary
            .ok_or_else(|| Error::usage("inflection needs a dictionary with a mapping to UD"))?;
        let wanted = Inventory {
            model: self,
            dictionary,
        }
        .parse(features)
        .map_err(Error::usage)?;
        let lemma = dictionary.orthography().cleaned(self.plain_lemma(lemma));
        let (lexemes, origin) = lexemes(dictionary, &lemma);
        let mut found = Vec::new();
        for slots in &lexemes {
            let readings = slots.iter().flat_map(|slot| {
                dictionary
                    .readings(slot.tag)
                    .map(move |(upos, feats)| (slot, Tag::new(upos, EMPTY, feats)))
            });
            let readings: Vec<_> = readings.collect();
            let varies = |name: &str| {
                readings.iter().any(|(_, tag)| {
                    feature(&tag.feats, name) != feature(&readings[0].1.feats, name)
                })
            };
            for (slot, tag) in &readings {
                if let Some(misfit) = misfit(&wanted, tag, varies) {
                    let rank = (
                        misfit,
                        if wanted.feats.is_empty() {
                            0
                        } else {
                            surplus(&wanted, tag)
                        },
                        dictionary.rarity(slot.tag),
                    );
                    let form = with_capitals_of(&lemma, &slot.form);
                    found.push((
                        rank,
                        Inflection {
                            form,
                            tag: tag.clone(),
                            origin,
                        },
                    ));
                }
            }
            if origin == Origin::Guess && found.iter().any(|found| found.0.0 == 0) {
                break;
            }
        }
        let best = found.iter().map(|found| found.0.0).min();
        found.retain(|found| Some(found.0.0) == best);
        found.sort_by_cached_key(|((_, surplus, rarity), own)| {
            let in_paradigm = wanted
                .feats
                .is_empty()
                .then(|| (own.tag.upos.clone(), table_order(&own.tag)));
            (
                in_paradigm,
                *surplus,
                *rarity,
                table_order(&own.tag),
                Reverse(self.uses(own)),
            )
        });
        let mut forms: Vec<Inflection> = Vec::new();
        for (_, form) in found {
            if !forms.contains(&form) {
                forms.push(form);
            }
        }
        Ok(forms)
    }

    /// How often the corpus had a form with such a tag.
    fn uses(&self, inflection: &Inflection) -> u64 {
        let lexicon = self.lexicon();
        let seen = lexicon
            .corpus
            .words
            .get(word_key(&lowered(&inflection.form)))
            .iter();
        seen.filter(|seen| !lexicon.tags[seen.tag].contradicts(&inflection.tag))
            .map(|seen| u64::from(seen.count))
            .sum()
    }

    /// The forms of a new lemma that inflects like a known one, with the model's tags.
    pub(crate) fn inflect_like(
        &self,
        lemma: &str,
        like: &str,
    ) -> Result<Vec<(String, Tag)>, String> {
        let dictionary = self
            .dictionary()
            .ok_or("the model has no dictionary to take a paradigm from")?;
        let (lexemes, origin) = lexemes(dictionary, &dictionary.orthography().cleaned(like));
        if origin == Origin::Guess {
            return Err(format!("the dictionary has no lemma {like:?}"));
        }
        let (new, old) = (lowered(lemma), lowered(like));
        let shared = |form: &str| {
            old.chars()
                .zip(form.chars())
                .take_while(|(a, b)| a == b)
                .map(|(a, _)| a.len_utf8())
                .sum::<usize>()
        };
        let slots: Vec<_> = lexemes
            .iter()
            .flatten()
            .map(|slot| (lowered(&slot.form), slot.tag))
            .collect();
        let stem = slots
            .iter()
            .map(|slot| shared(&slot.0))
            .filter(|&length| length > 0)
            .min()
            .unwrap_or(old.len());
        let new_stem = new
            .strip_suffix(&old[stem..])
            .filter(|stem| !stem.is_empty());
        let new_stem = new_stem.ok_or_else(|| {
            format!(
                "to inflect like {like:?}, {lemma:?} must end in {:?}",
                &old[stem..]
            )
        })?;
        let lexicon = self.lexicon();
        let mut forms = Vec::new();
        for (form, tag) in slots.iter().filter(|slot| slot.0.contains(&old[..stem])) {
            let learned = lexicon
                .corpus
                .tag_map
                .get(*tag as usize)
                .first()
                .map(|affinity| lexicon.tags[affinity.tag].clone());
            let mapped = || {
                dictionary
                    .readings(*tag)
                    .next()
                    .map(|(upos, feats)| Tag::new(upos, EMPTY, feats))
            };
            forms.extend(
                learned
                    .or_else(mapped)
                    .map(|tag| (form.replacen(&old[..stem], new_stem, 1), tag)),
            );
        }
        Ok(forms)
    }
}

/// The slots of every lexeme with this lemma or, for an unknown lemma, of the lexemes that it resembles, best first.
fn lexemes(dictionary: &Dictionary, lemma: &str) -> (Vec<Vec<Slot>>, Origin) {
    let (lower, mut entries) = (lowered(lemma), Entries::default());
    let unmarked = |text: &str| -> String {
        lowered(text)
            .chars()
            .map(|letter| dictionary.orthography().unmarked(letter))
            .collect()
    };
    let wanted = unmarked(&lower);
    dictionary.look_up(&lower, &mut entries);
    let is_lemma = |entries: &Entries| {
        entries
            .iter()
            .any(|entry| unmarked(entries.lemma(entry)) == wanted)
    };
    // A known form that is no lemma, such as a participle, inflects within its lexeme.
    let (origin, any_lemma) = match entries.found_by() {
        Some(_) => (Origin::Dictionary, !is_lemma(&entries)),
        None => (Origin::Guess, false),
    };
    if origin == Origin::Guess {
        dictionary.analyze(&lower, &mut entries);
    }
    // Exactly the spelling that was asked for comes first.
    let mut found: Vec<_> = entries.iter().collect();
    found.retain(|entry| any_lemma || unmarked(entries.lemma(entry)) == wanted);
    found.sort_by_key(|entry| {
        (
            entries.lemma(entry) != lemma,
            lowered(entries.lemma(entry)) != lower,
        )
    });
    let mut lexemes = Vec::new();
    for entry in found {
        let stem = entries.stem(entry);
        let own_lemma = dictionary.lemma(entry.cell, stem);
        let mut cells: Vec<_> = dictionary
            .siblings(entry.cell)
            .filter(|&cell| dictionary.lemma(cell, stem) == own_lemma)
            .collect();
        if any_lemma {
            let kept: String = lower
                .chars()
                .take(lower.chars().count().saturating_sub(2))
                .collect();
            cells.retain(|&cell| {
                unmarked(&dictionary.form(cell, stem)).starts_with(&unmarked(&kept))
            });
        }
        let slots = |&cell: &u32| {
            dictionary.tags(cell).iter().map(move |&tag| Slot {
                form: dictionary.form(cell, stem),
                tag,
            })
        };
        lexemes.push(
            cells
                .iter()
                .flat_map(slots)
                .filter(|slot| dictionary.rarity(slot.tag) != WRONG)
                .collect(),
        );
    }
    (lexemes, origin)
}

/// Copies capitals part by part, since each part of a compound may change its length.
fn with_capitals_of(lemma: &str, form: &str) -> String {
    let parts = |word| Vec::from_iter(str::split_inclusive(word, ['-', ' ']));
    let (mut patterns, parts) = (parts(lemma), parts(form));
    // A prefix with a hyphen takes over the first capital.
    while !patterns.is_empty() && patterns.len() < parts.len() {
        patterns.insert(1, "");
    }
    let mut cased = String::new();
    for (at, part) in parts.into_iter().enumerate() {
        let pattern = patterns
            .get(at)
            .map_or("", |pattern| pattern.trim_end_matches(['-', ' ']));
        let all = [lemma, pattern]
            .into_iter()
            .any(|text| Capitals::of(text) == Capitals::All);
        let mut capitals = pattern.chars().map(is_capital);
        cased.extend(part.chars().map(|letter| {
            if capitals.next().unwrap_or(all) {
                upper(letter)
            } else {
                letter
            }
        }));
    }
    cased
}

/// The order of a grammar's tables.
fn table_order(tag: &Tag) -> Vec<usize> {
    let orders: [(&str, &[&str]); 11] = [
        ("VerbForm", &["Inf", "Fin", "Conv", "Part"]),
        ("Mood", &["Ind", "Imp"]),
        ("Degree", &["Pos", "Cmp", "Sup"]),
        ("Tense", &["Pres", "Fut", "Past"]),
        ("Voice", &["Act", "Mid", "Pass"]),
        ("Variant", &[]),
        ("Number", &["Sing", "Plur"]),
        ("Person", &["1", "2", "3"]),
        ("Gender", &["Masc", "Fem", "Neut"]),
        ("Case", &["Nom", "Gen", "Dat", "Acc", "Ins", "Loc"]),
        ("Definite", &["Ind", "Def"]),
    ];
    let rank = |&(name, values): &(&str, &[&str])| {
        feature(&tag.feats, name).map_or(0, |value| {
            1 + values
                .iter()
                .position(|&own| own == value)
                .unwrap_or(values.len())
        })
    };
    orders.iter().map(rank).collect()
}
