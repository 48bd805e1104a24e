//! The table of multiword tokens, such as Spanish `del` for `de el`.

use std::collections::BTreeMap;

use super::gold::surface_tokens;
use crate::base::sentence::Sentence;

/// Each token whose commonest analysis is several words, with those words apart by tabs. Its
/// capitalized form is added, unless the corpus has that as a multiword token too.
pub(super) fn commonest_expansions(sentences: &[&Sentence]) -> BTreeMap<String, String> {
    let analyses = count_analyses(sentences);
    let mut expansions = BTreeMap::new();
    for (&token, counts) in &analyses {
        let commonest = counts.iter().max_by_key(|&(_, count)| count);
        let Some((words, _)) = commonest.filter(|(words, _)| words.contains('\t')) else {
            continue;
        };
        let capitalized = capitalize(token);
        if !analyses.contains_key(&*capitalized) {
            expansions.insert(capitalized, capitalize(words));
        }
        expansions.insert(token.into(), words.clone());
    }
    expansions
}

/// For each form that is ever a multiword token, how often it stands for which words, itself alone
/// among them.
fn count_analyses<'a>(sentences: &[&'a Sentence]) -> BTreeMap<&'a str, BTreeMap<String, u32>> {
    let mut analyses = BTreeMap::new();
    for multiword in sentences.iter().flat_map(|sentence| &sentence.multiwords) {
        analyses.insert(&*multiword.form, BTreeMap::new());
    }
    for sentence in sentences {
        for token in surface_tokens(sentence) {
            if let Some(counts) = analyses.get_mut(token.form) {
                let words = &sentence.words[token.words];
                let forms: Vec<&str> = words.iter().map(|word| &*word.form).collect();
                *counts.entry(forms.join("\t")).or_default() += 1;
            }
        }
    }
    analyses
}

fn capitalize(text: &str) -> String {
    let mut rest = text.chars();
    let first = rest.next().into_iter().flat_map(char::to_uppercase);
    first.chain(rest).collect()
}
