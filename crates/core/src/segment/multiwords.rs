//! Expanding multiword tokens, such as Spanish `del` for `de el`: by the treebank's table, or else
//! by taking off clitics.
//!
//! An analysis is a token's words apart by tabs.

use super::classifier::{IsWord, RuleSet, feature};
use super::clitics::{CliticRules, CliticSide, Occurrence};
use super::pretokens::leading_letters;
use super::prior::LIKELY;
use super::segmenter::Segmenter;
use super::word_keys::{fold, folded, folded_key, multiword_key, suffix_key};
use crate::base::orthography::{is_capital, upper};
use crate::store::Key;
use crate::store::format::segment_features::MultiwordTemplate;

/// A token and its neighbours, which are empty at the edges of the sentence.
pub struct TokenInContext<'a> {
    pub form: &'a str,
    previous: &'a str,
    next: &'a str,
}

impl<'a> TokenInContext<'a> {
    /// The log-odds that a token of the table is several words.
    pub const PRIOR: f32 = LIKELY;

    pub fn all(forms: &[&'a str]) -> impl Iterator<Item = Self> {
        let form = |index: usize| forms.get(index).copied().unwrap_or_default();
        (0..forms.len()).map(move |index| Self {
            form: form(index),
            previous: form(index.wrapping_sub(1)),
            next: form(index + 1),
        })
    }

    /// What tells French `des` for `de les` from the article, and `Del` from a part of a name.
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
    /// The analysis of each token of a sentence that is several words, with the token's index.
    pub fn expand<'a>(
        &self,
        forms: impl Iterator<Item = &'a str>,
        is_word: IsWord,
    ) -> Vec<(usize, String)> {
        if self.expansions.len() == 0 {
            return Vec::new();
        }
        let forms: Vec<_> = forms.collect();
        let tokens = TokenInContext::all(&forms).enumerate();
        tokens
            .filter_map(|(index, token)| Some((index, self.analysis(&token, is_word)?)))
            .filter(|(_, analysis)| !analysis.split('\t').any(str::is_empty))
            .collect()
    }

    /// A word of a token's analysis, for as long as both the token and the model live.
    pub fn lend<'a>(&'a self, word: &str, token: &'a str) -> &'a str {
        let in_token = token.matches(word).next();
        in_token.unwrap_or_else(|| self.pool.intern(word))
    }

    fn analysis(&self, token: &TokenInContext, is_word: IsWord) -> Option<String> {
        if self.rule_set == RuleSet::First {
            return self.listed(multiword_key(token.form)).map(String::from);
        }
        let key = folded_key(token.form);
        if let Some(analysis) = self.listed(key) {
            let is_several = self.log_odds(TokenInContext::PRIOR, &token.features()) > 0.0;
            return is_several.then(|| spelled_like(analysis, token.form));
        }
        let rules = self.clitics.as_ref()?;
        if rules.has(key, Occurrence::Token) || !CliticRules::may_apply(token.form) {
            return None;
        }
        let analysis = self.take_off_clitics(rules, token.form, is_word)?;
        Some(spelled_like(&analysis, token.form))
    }

    fn listed(&self, key: Key) -> Option<&str> {
        Some(self.expansions.get(self.multiwords.get(key)? as usize))
    }

    /// Proclitics go first. What they leave may be a token of the corpus.
    fn take_off_clitics(
        &self,
        rules: &CliticRules,
        token: &str,
        is_word: IsWord,
    ) -> Option<String> {
        let likeliest = |side, form: &str| {
            let splits = rules.splits(side, form, token, is_word).into_iter();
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
        let rest = match self.listed(key) {
            _ if rules.has(key, Occurrence::Token) => host,
            Some(analysis) => analysis.into(),
            None => with_enclitics(&host).unwrap_or(host),
        };
        Some(format!("{clitics}\t{rest}"))
    }
}

/// A folded analysis with its token's capitals and apostrophes. It copies the token as far as the
/// two agree.
fn spelled_like(analysis: &str, token: &str) -> String {
    let is_shouted = token.chars().skip(1).any(is_capital) && !token.contains(char::is_lowercase);
    let mut typed = token.chars();
    let mut agrees = true;
    let spell = |(at, letter): (usize, char)| {
        if letter == '\t' {
            return letter;
        }
        let same = typed.next().filter(|&own| agrees && fold(own) == letter);
        agrees = same.is_some();
        match same {
            Some(own) => own,
            None if letter == '\'' && token.contains('’') => '’',
            None if is_shouted || at == 0 && token.starts_with(is_capital) => upper(letter),
            None => letter,
        }
    };
    analysis.char_indices().map(spell).collect()
}
