//! The table of multiword tokens, such as Spanish `del` for `de el`, and their contexts.

use std::collections::BTreeMap;

use flexia_core::base::sentence::Sentence;
use flexia_core::segment::{TokenInContext, folded};

use super::gold::surface_tokens;
use super::regression::BoundaryExamples;

/// A token that is usually a single word is still put in the table if it is a multiword token in at
/// least one of every `MULTIWORD_ONE_IN` occurrences, and at least `MIN_MULTIWORD_COUNT` times. Rarer
/// analyses are mostly annotation errors, and have too few contexts to learn from.
const MULTIWORD_ONE_IN: u32 = 10;
const MIN_MULTIWORD_COUNT: u32 = 5;

/// How often a token is a single word, and how often it has each multiword analysis.
#[derive(Default)]
struct AnalysisCounts {
    /// One of its spellings, in lower case if it is ever written so.
    spelling: String,
    single: u32,
    /// The count of each multiword analysis, keyed by its words separated by tabs.
    multiword: BTreeMap<String, u32>,
}

impl AnalysisCounts {
    /// The most frequent multiword analysis, if the token is a multiword token at least half of the
    /// time.
    fn usual(&self) -> Option<&str> {
        self.commonest()
            .filter(|_| self.multiword_total() >= self.single)
    }

    /// The most frequent multiword analysis, if the token is a multiword token often enough to be
    /// in the table.
    fn possible(&self) -> Option<&str> {
        let multiword = self.multiword_total();
        let is_common = multiword >= MIN_MULTIWORD_COUNT
            && multiword * MULTIWORD_ONE_IN >= multiword + self.single;
        self.commonest().filter(|_| is_common).or(self.usual())
    }

    fn commonest(&self) -> Option<&str> {
        let (analysis, _) = self.multiword.iter().max_by_key(|&(_, count)| count)?;
        Some(analysis)
    }

    fn multiword_total(&self) -> u32 {
        self.multiword.values().sum()
    }
}

/// The analyses of each token in a corpus, keyed by its case-folded form. Empty if the corpus has
/// no multiword tokens.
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
                    words => {
                        *counts
                            .multiword
                            .entry(folded(&words.join("\t")))
                            .or_default() += 1
                    }
                }
            }
        }
        analyses
    }

    /// Each folded token, one of its spellings, and its analysis if it is usually a multiword
    /// token.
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

/// Adds a training example for each occurrence of a token that is in the table.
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
