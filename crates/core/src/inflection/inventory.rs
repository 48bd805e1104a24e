//! Parses the features in an inflection request, and suggests corrections for unknown ones.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use crate::base::tag::{EMPTY, Pattern, UPOS, features};
use crate::dictionary::{Dictionary, grammemes};
use crate::model::Model;

/// The UD features, one on each line, followed by their values. A request may use them even if the
/// model's language does not.
const UD_FEATURES: &str = include_str!("features.txt");

/// One item of a tag or request: a feature name and its value. A part of speech has an empty name.
type FeaturePair<'a> = (&'a str, &'a str);

fn items<'a>((upos, feats): (&'a str, &'a str)) -> impl Iterator<Item = FeaturePair<'a>> {
    [("", upos)].into_iter().chain(features(feats))
}

fn format_item((name, value): FeaturePair) -> String {
    if name.is_empty() {
        value.into()
    } else {
        format!("{name}={value}")
    }
}

fn universal<'a>() -> impl Iterator<Item = FeaturePair<'a>> {
    let lines = UD_FEATURES.lines().filter_map(|line| line.split_once(' '));
    let features =
        lines.flat_map(|(name, values)| values.split(' ').map(move |value| (name, value)));
    UPOS.into_iter().map(|upos| ("", upos)).chain(features)
}

/// The parts of speech, features and values that occur in the tags of a model and its dictionary.
pub(super) struct Inventory<'a> {
    pub model: &'a Model,
    pub dictionary: &'a Dictionary,
}

impl<'a> Inventory<'a> {
    /// Parses a request. The error for an unknown feature, value or part of speech suggests the
    /// correct spelling.
    pub fn parse(&self, request: &str) -> Result<Pattern, String> {
        let typed = request.split(|letter: char| letter.is_whitespace() || letter == '|');
        // A comma separates items, except within a single `Feature=Value1,Value2`.
        let typed = typed
            .flat_map(|item| item.split(move |mark| mark == ',' && item.matches('=').count() != 1));
        let typed = typed.filter(|item| !["", "*", EMPTY].contains(item));
        let typed: Vec<FeaturePair> = typed
            .map(|item| item.split_once('=').unwrap_or(("", item)))
            .collect();
        let Some(&unknown) = typed
            .iter()
            .find(|&&item| !item.1.is_empty() && !self.knows(item))
        else {
            return Pattern::parse(request);
        };
        let (problem, choices) = self.describe(unknown);
        let correct = |&item: &FeaturePair| {
            if self.knows(item) {
                vec![format_item(item)]
            } else {
                self.corrections(item)
            }
        };
        let corrections: Vec<_> = typed.iter().map(correct).collect();
        let suggestion = if corrections.iter().all(|options| options.len() == 1) {
            let (feats, upos): (Vec<_>, Vec<_>) = corrections
                .concat()
                .into_iter()
                .partition(|item| item.contains('='));
            format!("{} {}", upos.join(" "), feats.join("|"))
                .trim()
                .to_owned()
        } else {
            self.corrections(unknown).join(" or ")
        };
        Err(if suggestion.is_empty() {
            format!("{problem}: {choices}")
        } else {
            format!("{problem}: did you mean {suggestion}?")
        })
    }

    fn model_items(&self) -> impl Iterator<Item = FeaturePair<'a>> {
        let (tags, dictionary) = (self.model.lexicon().tags.iter(), self.dictionary);
        let readings =
            (0..dictionary.tag_count() as u32).flat_map(move |tag| dictionary.readings(tag));
        tags.map(|(_, tag)| (tag.upos.as_str(), tag.feats.as_str()))
            .chain(readings)
            .flat_map(items)
    }

    fn knows(&self, (name, values): FeaturePair) -> bool {
        static UNIVERSAL: LazyLock<BTreeSet<FeaturePair>> = LazyLock::new(|| universal().collect());
        let universal: &BTreeSet<FeaturePair> = &UNIVERSAL;
        let has = |item| universal.contains(&item) || self.model_items().any(|own| own == item);
        // A layered feature, such as `Number[psor]`, has the values of the plain one.
        let plain = name.split('[').next().unwrap_or(name);
        values.split(',').all(|value| has((plain, value))) || has((name, values))
    }

    /// The distinct items in the tags of the model and its dictionary, sorted.
    fn distinct(&self) -> Vec<FeaturePair<'a>> {
        Vec::from_iter(BTreeSet::from_iter(self.model_items()))
    }

    /// The two halves of the error message for an unknown item: the problem, and the valid choices.
    fn describe(&self, (name, value): FeaturePair) -> (String, String) {
        let own = self.distinct();
        let values_in = |all: &[FeaturePair]| {
            Vec::from_iter(all.iter().filter(|own| own.0 == name).map(|own| own.1)).join(", ")
        };
        let values = [values_in(&own), values_in(&Vec::from_iter(universal()))]
            .into_iter()
            .find(|list| !list.is_empty());
        let mut names = Vec::from_iter(own.iter().map(|own| own.0).filter(|name| !name.is_empty()));
        names.dedup();
        match values {
            _ if name.is_empty() => (
                format!("unknown feature or part of speech {value:?}"),
                format!(
                    "expected a UPOS such as NOUN, or Feature=Value with one of {}",
                    names.join(", ")
                ),
            ),
            Some(values) => (
                format!("unknown value {value:?} of {name}"),
                format!("expected one of {values}"),
            ),
            None => (
                format!("unknown feature {name:?}"),
                format!("expected one of {}", names.join(", ")),
            ),
        }
    }

    /// The valid items that the user may have meant by an unknown one.
    fn corrections(&self, (name, value): FeaturePair) -> Vec<String> {
        let (name, value) = value
            .split_once(':')
            .filter(|_| name.is_empty())
            .unwrap_or((name, value));
        let mut candidates = self.distinct();
        let named = closest(name, &candidates, |item| item.0);
        let has_known_name = !name.is_empty() && !named.is_empty();
        if has_known_name {
            candidates = named;
        } else {
            // Exclude `ExtPos`, whose values would be confused with parts of speech.
            candidates.retain(|item| item.0.is_empty() || !UPOS.contains(&item.1));
        }
        let alike = Vec::from_iter(
            candidates
                .iter()
                .copied()
                .filter(|item| item.1.eq_ignore_ascii_case(value)),
        );
        let found = match self
            .ud_equivalent(value)
            .filter(|item| candidates.contains(item))
        {
            Some(reading) if alike.is_empty() || alike.contains(&reading) => vec![reading],
            _ if name.is_empty() || has_known_name => closest(value, &candidates, |item| item.1),
            _ => alike,
        };
        found.into_iter().map(format_item).collect()
    }

    /// The UD item that corresponds to a grammeme of the dictionary's own tagset. The dictionary
    /// stores the results of its mapping but not the rules, so the correspondence is inferred: it
    /// is the item whose set of readings is most similar to the grammeme's, by the Jaccard index.
    fn ud_equivalent(&self, grammeme: &str) -> Option<FeaturePair<'a>> {
        // Count the readings that have the grammeme, and all readings, both in total and for each
        // item.
        let (mut with_grammeme, mut all, mut counts) =
            (0.0, 0.0, BTreeMap::<FeaturePair, (f32, f32)>::new());
        for tag in 0..self.dictionary.tag_count() as u32 {
            let has = f32::from(
                grammemes(self.dictionary.tag(tag)).any(|own| own.eq_ignore_ascii_case(grammeme)),
            );
            for reading in self.dictionary.readings(tag) {
                (with_grammeme, all) = (with_grammeme + has, all + 1.0);
                for item in items(reading) {
                    let count = counts.entry(item).or_default();
                    *count = (count.0 + has, count.1 + 1.0);
                }
            }
        }
        let jaccard = |&(both, total): &(f32, f32)| both / (with_grammeme + total - both);
        // The mapping drops features from some tags, so the item need only occur in most of the
        // grammeme's readings. A grammeme with no UD equivalent co-occurs only with frequent items,
        // so a frequent item also needs a high Jaccard index.
        let is_implied = |&(both, _): &(f32, f32)| both > 0.7 * with_grammeme;
        let is_specific = |count: &(f32, f32)| jaccard(count) > 0.5 || count.1 < all / 4.0;
        let fitting = counts
            .iter()
            .filter(|(_, count)| is_implied(count) && is_specific(count));
        fitting
            .max_by(|a, b| jaccard(a.1).total_cmp(&jaccard(b.1)))
            .map(|(&item, _)| item)
    }
}

/// The items whose name or value, as selected by `part`, is closest to what was typed. It ignores
/// case, and allows abbreviations, full words for abbreviations, and misspellings (by optimal
/// string alignment distance).
fn closest<'a>(
    typed: &str,
    items: &[FeaturePair<'a>],
    part: impl Fn(&FeaturePair<'a>) -> &'a str,
) -> Vec<FeaturePair<'a>> {
    let typed = typed.to_lowercase();
    let distance = |item: &FeaturePair<'a>| {
        let own = part(item).to_lowercase();
        let edits = strsim::osa_distance(&typed, &own);
        let shorter = typed.len().min(own.len());
        let is_prefix = shorter >= 3 && (own.starts_with(&typed) || typed.starts_with(&own));
        if is_prefix {
            Some(edits.min(1))
        } else {
            (3 * edits <= own.len() && !own.is_empty()).then_some(2 * edits)
        }
    };
    let min_distance = items.iter().filter_map(distance).min();
    items
        .iter()
        .copied()
        .filter(|item| min_distance.is_some() && distance(item) == min_distance)
        .collect()
}
