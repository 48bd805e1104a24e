//! Expansion of multiword tokens, such as Spanish `del` into `de el`. Tokens that the treebank
//! contains are looked up in a table, and others are expanded by splitting off clitics.
//!
//! The *analysis* of a token is the list of its words, separated by tabs.

use super::classifier::{RuleSet, feature};
use super::clitics::{CliticRules, CliticSide, Occurrence};
use super::known_words::KnownWords;
use super::pretokens::leading_letters;
use super::prior::LIKELY;
use super::segmenter::Segmenter;
use super::word_keys::{fold, folded, folded_key, multiword_key, suffix_key};
use crate::base::orthography::{is_capital, upper};
use crate::store::Key;
use crate::store::format::segment_features::MultiwordTemplate;

/// A token and its neighbours. At the start or end of the sentence, the missing neighbour is empty.
pub struct TokenInContext<'a> {
    pub form: &'a str,
    previous: &'a str,
    next: &'a str,
}

impl<'a> TokenInContext<'a> {
    /// The prior log-odds that a token listed in the table should be expanded.
    pub const PRIOR: f32 = LIKELY;

    pub fn all(forms: &[&'a str]) -> impl Iterator<Item = Self> {
        let form = |index: usize| forms.get(index).copied().unwrap_or_default();
        (0..forms.len()).map(move |index| Self {
            form: form(index),
            previous: form(index.wrapping_sub(1)),
            next: form(index + 1),
        })
    }

    /// The features for deciding whether to expand the token. They distinguish French `des` meaning
    /// `de les` from the article `des`, and the contraction `Del` from part of a name.
    pub fn features(&self) -> [Key; 9] {
        use MultiwordTemplate::*;
        let token = folded_key(self.form).0;
        let [before, shape, after] =
            [self.previous, self.form, self.next].map(|form| leading_letters(form).1 as u64);
        let suffix = |template: MultiwordTemplate, form, letters| {
            feature(
                template.key(),
                [token, letters as u64, suffix_key(form, letters).0],
            )
        };
        [
            feature(Shapes.key(), [before, shape, after]),
            feature(Token.key(), [token]),
            feature(ShapeBefore.key(), [token, shape, before]),
            feature(Previous.key(), [token, folded_key(self.previous).0]),
            feature(Next.key(), [token, folded_key(self.next).0]),
            suffix(PreviousSuffix, self.previous, 2),
            suffix(PreviousSuffix, self.previous, 3),
            suffix(NextSuffix, self.next, 1),
            suffix(NextSuffix, self.next, 2),
        ]
    }
}

impl Segmenter {
    /// The index and the analysis of each multiword token in a sentence.
    pub fn expand<'a>(
        &self,
        forms: impl Iterator<Item = &'a str>,
        words: &dyn KnownWords,
    ) -> Vec<(usize, String)> {
        if self.expansions.len() == 0 {
            return Vec::new();
        }
        let forms: Vec<_> = forms.collect();
        let tokens = TokenInContext::all(&forms).enumerate();
        tokens
            .filter_map(|(index, token)| Some((index, self.analysis(&token, words)?)))
            .filter(|(_, analysis)| !analysis.split('\t').any(str::is_empty))
            .collect()
    }

    /// Returns a copy of `word` that lives as long as the token and the model: a slice of the token
    /// if it contains the word, and otherwise an interned string.
    pub fn intern_word<'a>(&'a self, word: &str, token: &'a str) -> &'a str {
        let in_token = token.matches(word).next();
        in_token.unwrap_or_else(|| self.pool.intern(word))
    }

    fn analysis(&self, token: &TokenInContext, words: &dyn KnownWords) -> Option<String> {
        if self.rule_set == RuleSet::First {
            return self
                .listed_analysis(multiword_key(token.form))
                .map(String::from);
        }
        let key = folded_key(token.form);
        if let Some(analysis) = self.listed_analysis(key) {
            let is_multiword = self.log_odds(TokenInContext::PRIOR, &token.features()) > 0.0;
            return is_multiword.then(|| restore_spelling(analysis, token.form));
        }
        let rules = self.clitics.as_ref()?;
        if rules.has(key, Occurrence::Token) || !CliticRules::may_apply(token.form) {
            return None;
        }
        let analysis = self.split_clitics(rules, token.form, words)?;
        Some(restore_spelling(&analysis, token.form))
    }

    fn listed_analysis(&self, key: Key) -> Option<&str> {
        Some(self.expansions.get(self.multiwords.get(key)? as usize))
    }

    /// Splits off proclitics, and then enclitics. If what remains after the first step is a token
    /// of the corpus, it is analyzed as in the corpus instead.
    fn split_clitics(
        &self,
        rules: &CliticRules,
        token: &str,
        words: &dyn KnownWords,
    ) -> Option<String> {
        let likeliest = |side, form: &str| {
            let splits = rules.splits(side, form, token, words).into_iter();
            splits
                .map(|split| (self.log_odds(CliticRules::PRIOR, &split.features), split))
                .filter(|(log_odds, _)| *log_odds > 0.0)
                .max_by(|one, other| one.0.total_cmp(&other.0))
                .map(|(_, split)| (split.host, split.clitics))
        };
        let with_enclitics = |form: &str| {
            likeliest(CliticSide::After, form).map(|(host, clitics)| format!("{host}\t{clitics}"))
        };
        let form = folded(token);
        let Some((host, clitics)) = likeliest(CliticSide::Before, &form) else {
            return with_enclitics(&form);
        };
        let key = folded_key(&host);
        let rest = match self.listed_analysis(key) {
            _ if rules.has(key, Occurrence::Token) => host,
            Some(analysis) => analysis.into(),
            None => with_enclitics(&host).unwrap_or(host),
        };
        Some(format!("{clitics}\t{rest}"))
    }
}

/// Restores the token's capitals and apostrophes in a folded analysis. Characters are copied from
/// the token up to the first one where the two differ.
fn restore_spelling(analysis: &str, token: &str) -> String {
    let is_all_capitals =
        token.chars().skip(1).any(is_capital) && !token.contains(char::is_lowercase);
    let mut typed = token.chars();
    let mut agrees = true;
    let spell = |(at, letter): (usize, char)| {
        if letter == '\t' {
            return letter;
        }
        let same = typed
            .next()
            .filter(|&original| agrees && fold(original) == letter);
        agrees = same.is_some();
        match same {
            Some(original) => original,
            None if letter == '\'' && token.contains('’') => '’',
            None if is_all_capitals || at == 0 && token.starts_with(is_capital) => upper(letter),
            None => letter,
        }
    };
    analysis.char_indices().map(spell).collect()
}
