//! Extracts rules for splitting off clitics from a treebank's multiword tokens, and generates
//! examples for learning when to apply them. The *host* is the word that the clitics attach to.
//!
//! Each distinct token counts once, because unseen tokens behave like rare ones. The examples are
//! jackknifed: a token is analyzed with the rules and vocabulary of the other folds only.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use flexia_core::base::numbering::Numbering;
use flexia_core::segment::{
    CliticRules, CliticSide, KnownWords, Occurrence, RuleEntry, folded_key,
};
use flexia_core::store::Key;
use rustc_hash::FxHashMap;

use super::multiwords::TokenAnalyses;
use super::regression::BoundaryExamples;

/// With more folds, the rules used in training are closer to the final ones, but training takes
/// longer.
const FOLDS: usize = 10;
/// The minimum number of characters that a host must share with its token. With fewer, contractions
/// such as German `im` would produce rules.
const MIN_SHARED_LENGTH: usize = 3;
/// The common substring must start within this many characters of the start of the token and of the
/// host. This limits the search.
const MAX_STARTS: usize = 16;
const SIDES: [CliticSide; 2] = [CliticSide::Before, CliticSide::After];

/// One step in a token's analysis, which splits `form` into `host` and the `clitics` on one side.
/// `clitics` is empty if that side has none.
struct CliticStep {
    side: CliticSide,
    form: String,
    host: String,
    /// Separated by tabs.
    clitics: String,
    /// The key of the affix, and its rewrite.
    rule: Option<(Key, String)>,
}

impl CliticStep {
    /// `affix` is the number of bytes to remove from that side of `form`. They are replaced by
    /// `restored` to give the host.
    fn new(side: CliticSide, form: &str, affix: usize, restored: &str, clitics: &[&str]) -> Self {
        let host = match side {
            CliticSide::Before => [restored, &form[affix..]].concat(),
            CliticSide::After => [&form[..form.len() - affix], restored].concat(),
        };
        let clitics = clitics.join("\t");
        let key = side
            .affixes(form)
            .find(|(_, stem)| stem.len() + affix == form.len());
        Self {
            side,
            form: form.into(),
            host,
            rule: key.map(|(key, _)| (key, format!("{restored}\t{clitics}"))),
            clitics,
        }
    }
}

/// A distinct token.
struct AnalyzedToken<'a> {
    form: &'a str,
    /// The token as it is spelled in the corpus.
    spelling: &'a str,
    /// The step that removes its proclitics, then the step that removes its enclitics.
    steps: [CliticStep; 2],
}

/// Returns the steps of a multiword token, or `None` for a contraction. The host is taken to be the
/// word that occurs in the fewest multiword tokens (`uses`). It is located in the token by their
/// longest common substring.
fn steps_of(form: &str, analysis: &str, uses: &FxHashMap<&str, u32>) -> Option<[CliticStep; 2]> {
    let words: Vec<_> = analysis.split('\t').collect();
    let (at, host) = (words.iter().enumerate())
        .min_by_key(|&(_, word)| (uses.get(word), Reverse(word.len())))?;
    let (before, after) = (&words[..at], &words[at + 1..]);

    // On a side without clitics, the token and the host must match up to the edge.
    let starts = |text: &str| -> Vec<usize> {
        let all = text.char_indices().map(|(start, _)| start);
        all.take(if before.is_empty() { 1 } else { MAX_STARTS })
            .collect()
    };
    let (in_form, in_host) = (starts(form), starts(host));
    let pairs = in_form
        .iter()
        .flat_map(|&start| in_host.iter().map(move |&own| (start, own)));
    let (start, own, shared) = pairs
        .map(|(start, own)| (start, own, common_prefix(&form[start..], &host[own..])))
        .min_by_key(|&(_, _, shared)| Reverse(shared.len()))?;
    let (affix, restored) = (
        form.len() - start - shared.len(),
        &host[own + shared.len()..],
    );
    let is_aligned = shared.chars().count() >= MIN_SHARED_LENGTH
        && (before.is_empty() || start > 0)
        && if after.is_empty() {
            affix + restored.len() == 0
        } else {
            affix > 0
        };
    if !is_aligned {
        return None;
    }
    let first = CliticStep::new(CliticSide::Before, form, start, &host[..own], before);
    let second = CliticStep::new(CliticSide::After, &first.host, affix, restored, after);
    Some([first, second])
}

fn common_prefix<'a>(one: &'a str, other: &str) -> &'a str {
    let same = one.chars().zip(other.chars()).take_while(|(a, b)| a == b);
    &one[..same.map(|(letter, _)| letter.len_utf8()).sum()]
}

/// Returns the corpus's clitic rules, if it has any, and adds the training examples for their
/// weights to `examples`.
pub(super) fn learn(
    analyses: &TokenAnalyses,
    words: &dyn KnownWords,
    examples: &mut BoundaryExamples,
) -> Option<CliticRules> {
    let tokens = analyzed_tokens(analyses);
    if tokens
        .iter()
        .flat_map(|token| &token.steps)
        .all(|step| step.rule.is_none())
    {
        return None;
    }
    for fold in 0..FOLDS {
        let others = tokens
            .iter()
            .enumerate()
            .filter(|(index, _)| index % FOLDS != fold);
        let rules = rules_of(others.map(|(_, token)| token));
        let held_out = tokens.iter().skip(fold).step_by(FOLDS);
        for token in held_out.filter(|token| CliticRules::may_apply(token.form)) {
            for step in &token.steps {
                for split in rules.splits(step.side, &step.form, token.spelling, words) {
                    let is_right = split.host == step.host && split.clitics == step.clitics;
                    examples.push(is_right, CliticRules::PRIOR, &split.features);
                }
            }
        }
    }
    Some(rules_of(tokens.iter()))
}

fn analyzed_tokens(analyses: &TokenAnalyses) -> Vec<AnalyzedToken<'_>> {
    let mut uses = FxHashMap::default();
    let multiwords = analyses.usual().filter_map(|(_, _, analysis)| analysis);
    for word in multiwords.flat_map(|analysis| analysis.split('\t')) {
        *uses.entry(word).or_default() += 1;
    }
    let analyzed = |(form, spelling, analysis)| {
        let steps = match analysis {
            Some(analysis) => steps_of(form, analysis, &uses)?,
            None => SIDES.map(|side| CliticStep::new(side, form, 0, "", &[])),
        };
        Some(AnalyzedToken {
            form,
            spelling,
            steps,
        })
    };
    analyses.usual().filter_map(analyzed).collect()
}

fn rules_of<'a>(tokens: impl Iterator<Item = &'a AnalyzedToken<'a>> + Clone) -> CliticRules {
    let steps = tokens.clone().flat_map(|token| &token.steps);
    // For each affix: the number of forms that have it, and the number that follow each of its
    // rewrites.
    let mut affixes = FxHashMap::<Key, (u32, BTreeMap<u32, u32>)>::default();
    let mut rewrites = Numbering::<String>::default();
    for (affix, rewrite) in steps.clone().filter_map(|step| step.rule.as_ref()) {
        let (_, followers) = affixes.entry(*affix).or_default();
        *followers.entry(rewrites.number(rewrite)).or_default() += 1;
    }
    for (affix, _) in steps.flat_map(|step| step.side.affixes(&step.form)) {
        affixes.entry(affix).and_modify(|(forms, _)| *forms += 1);
    }
    let entries = affixes.into_iter().map(|(affix, (forms, rules))| {
        let entry = |(rewrite, followers)| RuleEntry {
            rewrite,
            followers,
            exceptions: forms - followers,
        };
        (affix, rules.into_iter().map(entry).collect())
    });

    let mut vocabulary = FxHashMap::<Key, u32>::default();
    for token in tokens {
        let word = &token.steps[1].host;
        let is_single = token.steps.iter().all(|step| step.clitics.is_empty());
        let occurrence = if is_single {
            Occurrence::Token
        } else {
            Occurrence::Host
        };
        for (form, occurrence) in [
            (&**word, occurrence),
            (CliticSide::After.clip(word), Occurrence::Clipped),
        ] {
            *vocabulary.entry(folded_key(form)).or_default() |= occurrence as u32;
        }
    }
    CliticRules {
        affixes: entries.collect(),
        rewrites: rewrites.iter().collect(),
        vocabulary: vocabulary.into_iter().collect(),
    }
}
