//! The table of multiword tokens, such as Spanish `del` for `de el`, and their contexts.

use std::collections::BTreeMap;

use flexia_core::base::sentence::Sentence;
use flexia_core::segment::{TokenInContext, folded};

use super::gold::surface_tokens;
use super::regression::BoundaryExamples;

/// A token that is mostly one word is in the table if it is several once in this many uses, and
/// this many times. Rarer analyses are mostly slips, and show too little of their context.
const SEVERAL_ONE_IN: u32 = 10;
const MIN_SEVERAL: u32 = 5;

/// How often a token stands for which words.
#[derive(Default)]
struct AnalysisCounts {
    /// One of its spellings, in lower case if it is ever written so.
    spelling: String,
    single: u32,
    /// By the words apart by tabs.
    several: BTreeMap<String, u32>,
}

impl AnalysisCounts {
    /// The commonest analysis of several words, if the token is mostly that.
    fn usual(&self) -> Option<&str> {
        self.commonest()
            .filter(|_| self.several_total() >= self.single)
    }

    /// The same if the token may be that.
    fn possible(&self) -> Option<&str> {
        let several = self.several_total();
        let is_common = several >= MIN_SEVERAL && several * SEVERAL_ONE_IN >= several + self.single;
        self.commonest().filter(|_| is_common).or(self.usual())
    }

    fn commonest(&self) -> Option<&str> {
        let (analysis, _) = self.several.iter().max_by_key(|&(_, count)| count)?;
        Some(analysis)
    }

    fn several_total(&self) -> u32 {
        self.several.values().sum()
    }
}

/// The tokens of a corpus, folded. It is empty if none is a multiword token.
#[derive(Default)]
pub(super) struct TokenAnalyses(BTreeMap<String, AnalysisCounts>);

impl TokenAnalyses {
    pub fn count(sentences: &[&Sentence]) -> Self {
        let mut analyses = Self::default();
        if sentences
            .iter()
            .all(|sentence| sentence.multiwords.is_empty())
        {
            return analyses;
        }
        for sentence in sentences {
            let forms = sentence.forms();
            for token in surface_tokens(sentence) {
                let counts = analyses.0.entry(folded(token.form)).or_default();
                if counts.spelling.is_empty() || !token.form.starts_with(char::is_uppercase) {
                    token.form.clone_into(&mut counts.spelling);
                }
                match &forms[token.words] {
                    [_] => counts.single += 1,
                    words => *counts.several.entry(folded(&words.join("\t"))).or_default() += 1,
                }
            }
        }
        analyses
    }

    /// Each token, with a spelling, and its analysis if it is mostly several words.
    pub fn usual(&self) -> impl Iterator<Item = (&str, &str, Option<&str>)> {
        let tokens = self.0.iter();
        tokens.map(|(token, counts)| (&**token, &*counts.spelling, counts.usual()))
    }

    /// Each token that may be several words, with those words.
    pub fn table(&self) -> BTreeMap<&str, &str> {
        let tokens = self.0.iter();
        tokens
            .filter_map(|(token, counts)| Some((&**token, counts.possible()?)))
            .collect()
    }
}

/// Makes an example of each use of a token of the table.
pub(super) fn add_context_examples(
    sentences: &[&Sentence],
    table: &BTreeMap<&str, &str>,
    examples: &mut BoundaryExamples,
) {
    if table.is_empty() {
        return;
    }
    for sentence in sentences {
        let tokens = surface_tokens(sentence);
        let forms: Vec<_> = tokens.iter().map(|token| token.form).collect();
        for (gold, token) in tokens.iter().zip(TokenInContext::all(&forms)) {
            if table.contains_key(&*folded(token.form)) {
                examples.push(
                    gold.words.len() > 1,
                    TokenInContext::PRIOR,
                    &token.features(),
                );
            }
        }
    }
}
