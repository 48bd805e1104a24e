//! Indexes the edit rules that turn a form into its lemma by the form's suffix. As in ripple-down
//! rules, a longer suffix is stored only if it is an exception to the shorter one.

use std::cmp::Reverse;

use flexia_core::base::orthography::Orthography;
use flexia_core::dictionary::{Dictionary, grammemes};
use flexia_core::lexicon::{Edits, RuleShare, TagSet};
use flexia_core::store::{Index, Key, Keyed};
use rustc_hash::FxHashMap;

use super::observation::Observation;

/// The maximum number of rules for one suffix. More rules improve recall, but make the model larger
/// and slower. Tuned on dev files and by cross-validation.
const MAX_RULES: usize = 4;
/// A word class is disputed if the treebank and the dictionary disagree on the lemma at least
/// `MIN_DISPUTES` times, and at least once for every `AGREEMENTS_PER_DISPUTE` agreements. The
/// looser these limits, the more often edit rules override the dictionary. Tuned on dev files and
/// by cross-validation.
const MIN_DISPUTES: u32 = 2;
const AGREEMENTS_PER_DISPUTE: u32 = 30;
/// With this many disputes for each word that has its headword, the headword is ruled out.
const DISPUTES_PER_HEADWORD: u32 = 4;

struct SuffixRules {
    shorter: Option<Key>,
    /// Each rule with the number of words that follow it.
    counts: Vec<(u32, u32)>,
}

/// The most frequent rules for each suffix, counted separately for each tag and for each UPOS.
pub(super) fn by_suffix<'a>(
    observations: impl Iterator<Item = &'a Observation>,
    tags: &TagSet,
    orthography: &Orthography,
) -> Keyed<RuleShare> {
    let mut suffixes = FxHashMap::<Key, SuffixRules>::default();
    for seen in observations {
        let Some(rule) = seen.rule else { continue };
        for class in [seen.tag.0.into(), tags.upos_key(seen.tag)] {
            let mut shorter = None;
            for key in Edits::keys(class, &seen.lower, orthography) {
                let suffix = suffixes.entry(key).or_insert(SuffixRules {
                    shorter,
                    counts: Vec::new(),
                });
                match suffix.counts.iter_mut().find(|(known, _)| *known == rule) {
                    Some((_, count)) => *count += 1,
                    None => suffix.counts.push((rule, 1)),
                }
                shorter = Some(key);
            }
        }
    }
    for suffix in suffixes.values_mut() {
        suffix
            .counts
            .sort_unstable_by_key(|&(rule, count)| (Reverse(count), rule));
    }
    let commonest_rule = |suffix: &SuffixRules| suffix.counts[0].0;
    let exceptions = suffixes.iter().filter(|(_, suffix)| {
        suffix
            .shorter
            .is_none_or(|shorter| commonest_rule(&suffixes[&shorter]) != commonest_rule(suffix))
    });
    exceptions
        .map(|(&key, suffix)| (key, shares(&suffix.counts)))
        .collect()
}

fn shares(counts: &[(u32, u32)]) -> Vec<RuleShare> {
    let total = counts.iter().map(|(_, count)| count).sum::<u32>() as f32 + 1.0;
    let commonest = counts.iter().take(MAX_RULES);
    commonest
        .map(|&(rule, count)| RuleShare {
            rule,
            share: count as f32 / total,
        })
        .collect()
}

/// Finds the pairs of UPOS and dictionary tag for which the treebank often uses a different form of
/// the lexeme as the lemma. Counts are pooled by word class, which is assumed to be the first
/// grammeme of a dictionary tag.
pub(super) fn disputed<'a>(
    observations: impl Iterator<Item = &'a Observation>,
    tags: &TagSet,
    dictionary: Option<&Dictionary>,
) -> Index {
    let Some(dictionary) = dictionary else {
        return std::iter::empty().collect();
    };
    let class_of = |tag: u32| grammemes(dictionary.tag(tag)).next();
    let mut counts = FxHashMap::<_, [u32; 3]>::default();
    for seen in observations.filter(|seen| seen.lemma > 0) {
        if let Some(&tag) = seen.dictionary_tags.first() {
            let outcomes = counts
                .entry((tags.upos_key(seen.tag), class_of(tag)))
                .or_default();
            outcomes[usize::from(seen.is_disputed)] += 1;
            outcomes[2] += u32::from(seen.is_headword);
        }
    }
    counts.retain(|_, &mut [agreed, disputed, _]| {
        disputed >= MIN_DISPUTES && disputed * AGREEMENTS_PER_DISPUTE >= agreed
    });
    let mut pairs = Vec::new();
    for (&(upos, class), &[_, disputed, headwords]) in &counts {
        let is_usual = disputed >= DISPUTES_PER_HEADWORD * headwords;
        let members = (0..dictionary.tag_count() as u32).filter(|&tag| class_of(tag) == class);
        pairs.extend(members.map(|tag| (Edits::pair_key(upos, tag), is_usual.into())));
    }
    pairs.into_iter().collect()
}
