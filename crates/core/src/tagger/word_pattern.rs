//! The regular expressions of the user's rules, matched as a set by lazy DFAs over a reduced
//! alphabet.

use std::collections::BTreeSet;

use regex_automata::meta::Regex;
use regex_automata::nfa::thompson::WhichCaptures;
use regex_automata::{Anchored, Input, MatchKind, PatternSet};
use regex_syntax::hir::literal::{ExtractKind, Extractor};
use regex_syntax::hir::{Class, Hir, HirKind, Look};
use rustc_hash::FxHashMap;

use super::reduced_alphabet::{CharRanges, ReducedAlphabet, map_subexpressions};
use crate::base::numbering::Numbering;

/// The maximum total [`expanded_length`] of the distinct expressions of a file.
const MAX_TOTAL_LENGTH: usize = 250_000;
/// The maximum total size of the automata. Only very many different character classes can reach it.
const MAX_AUTOMATA_BYTES: usize = 64 << 20;
/// The maximum total memory, for each thread, of the states that the lazy DFAs build as they run.
const MAX_DFA_BYTES: usize = 64 << 20;
/// Expressions are compiled in groups, because both the number and the size of a DFA's states grow
/// with the number of its expressions.
const MIN_GROUP_SIZE: usize = 16;
const MAX_GROUPS: usize = 128;
/// The maximum memory of a [`MatchCache`].
const MAX_CACHE_BYTES: usize = 8 << 20;
/// The estimated memory of one cached word, apart from its text and its matches.
const CACHE_ENTRY_BYTES: usize = 96;

/// Collects and checks expressions. Errors are one-line messages.
#[derive(Default)]
pub(super) struct WordPatternsBuilder {
    expressions: Numbering<String>,
    /// Every class and literal character in the expressions.
    classes: BTreeSet<CharRanges>,
    total_length: usize,
}

impl WordPatternsBuilder {
    /// Returns the expression's number. Numbers count from 0, and equal expressions share one.
    pub fn add(&mut self, expression: &str) -> Result<u32, String> {
        if self.expressions.find(expression).is_none() {
            let syntax = parse(expression)?;
            self.total_length = self.total_length.saturating_add(expanded_length(&syntax));
            if self.total_length > MAX_TOTAL_LENGTH {
                return Err(format!(
                    "the pattern is too large: with their repetitions written out, the patterns up \
                     to this one have more than {MAX_TOTAL_LENGTH} characters in total; use fewer \
                     patterns, or `+` in place of a count such as `{{2,30}}`"
                ));
            }
            self.collect_classes(&syntax);
        }
        Ok(self.expressions.number(expression))
    }

    fn collect_classes(&mut self, syntax: &Hir) {
        match syntax.kind() {
            HirKind::Literal(literal) => {
                let text = String::from_utf8_lossy(&literal.0);
                self.classes.extend(text.chars().map(|c| vec![(c, c)]));
            }
            HirKind::Class(Class::Unicode(class)) => {
                let ranges = class.iter().map(|range| (range.start(), range.end()));
                self.classes.insert(ranges.collect());
            }
            other => other
                .subs()
                .iter()
                .for_each(|sub| self.collect_classes(sub)),
        }
    }

    /// Returns `None` if there are no expressions.
    pub fn build(mut self) -> Result<Option<WordPatterns>, String> {
        if self.expressions.is_empty() {
            return Ok(None);
        }
        // Word boundaries (`\b`) depend on this class.
        self.collect_classes(&parse(r"\w")?);
        let alphabet = ReducedAlphabet::new(&self.classes);
        // Parsing again is cheaper than keeping every expression's full classes in memory.
        let (mut forward, mut backward) = (Vec::new(), Vec::new());
        for (number, expression) in (0..).zip(self.expressions.iter()) {
            let syntax = parse(expression)?;
            let reduced = alphabet.reduce(&syntax);
            if is_faster_backward(&syntax) {
                backward.push((number, reversed(&reduced)));
            } else {
                forward.push((number, reduced));
            }
        }
        let group_size = MIN_GROUP_SIZE.max(self.expressions.len().div_ceil(MAX_GROUPS));
        let (mut groups, mut bytes) = (Vec::new(), 0);
        for (is_backward, expressions) in [(false, &forward), (true, &backward)] {
            for members in expressions.chunks(group_size) {
                let dfa_bytes = MAX_DFA_BYTES / self.expressions.len().div_ceil(group_size);
                let automaton =
                    compile(members, MAX_AUTOMATA_BYTES.saturating_sub(bytes), dfa_bytes)?;
                bytes += automaton.memory_usage();
                let numbers = members.iter().map(|&(number, _)| number).collect();
                groups.push(ExpressionGroup {
                    automaton,
                    numbers,
                    is_backward,
                });
            }
        }
        Ok(Some(WordPatterns { alphabet, groups }))
    }
}

/// Compiles expressions into one automaton that matches whole words.
fn compile(members: &[(u32, Hir)], max_bytes: usize, dfa_bytes: usize) -> Result<Regex, String> {
    let anchored = members.iter().map(|(_, syntax)| {
        Hir::concat(vec![
            Hir::look(Look::Start),
            syntax.clone(),
            Hir::look(Look::End),
        ])
    });
    let config = Regex::config()
        .match_kind(MatchKind::All)
        .which_captures(WhichCaptures::None)
        .auto_prefilter(false)
        .nfa_size_limit(Some(max_bytes))
        .hybrid_cache_capacity(dfa_bytes);
    let built = Regex::builder()
        .configure(config)
        .build_many_from_hir(&Vec::from_iter(anchored));
    built.map_err(|error| match error.size_limit() {
        Some(_) => format!(
            "the patterns are too large: together they compile to more than {} MB; use fewer \
             patterns or lower counts of repetitions",
            MAX_AUTOMATA_BYTES >> 20
        ),
        None => format!("the patterns cannot be compiled: {error}"),
    })
}

/// Whether an expression fixes more letters at the end of a word than at its start, as `\w+ing`
/// does. Matching from the end then rejects most words after a letter or two.
fn is_faster_backward(syntax: &Hir) -> bool {
    let fixed_bytes = |kind| {
        Extractor::new()
            .kind(kind)
            .extract(syntax)
            .min_literal_len()
    };
    // A reversed word has its CRLF reversed too, which these anchors would not recognize.
    !syntax.properties().look_set().contains_anchor_crlf()
        && fixed_bytes(ExtractKind::Suffix).unwrap_or(0)
            > fixed_bytes(ExtractKind::Prefix).unwrap_or(0)
}

/// An expression that matches the same words with their characters in reverse order.
fn reversed(syntax: &Hir) -> Hir {
    match syntax.kind() {
        HirKind::Literal(literal) => {
            let text = String::from_iter(String::from_utf8_lossy(&literal.0).chars().rev());
            Hir::literal(text.into_bytes())
        }
        HirKind::Look(look) => Hir::look(look.reversed()),
        HirKind::Concat(subs) => Hir::concat(subs.iter().rev().map(reversed).collect()),
        _ => map_subexpressions(syntax, &reversed),
    }
}

fn parse(expression: &str) -> Result<Hir, String> {
    if expression.is_empty() {
        return Err("the pattern is empty".into());
    }
    regex_syntax::parse(expression).map_err(|error| {
        // The earlier lines of the message only point to the place in the expression.
        let message = error.to_string();
        let cause = message.lines().last().unwrap_or_default();
        let cause = cause.trim_start_matches("error: ");
        format!("the pattern is not a valid regular expression: {cause}")
    })
}

/// The length of an expression with its repetitions written out. A class counts as one character.
fn expanded_length(syntax: &Hir) -> usize {
    let subs = syntax.kind().subs().iter().map(expanded_length);
    let length = subs.fold(0, usize::saturating_add).max(1);
    match syntax.kind() {
        HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0).chars().count(),
        HirKind::Repetition(repetition) => {
            length.saturating_mul(repetition.max.unwrap_or(repetition.min).max(1) as usize)
        }
        _ => length,
    }
}

/// A set of expressions, each of which must match a whole word exactly as it is written.
#[derive(Debug)]
pub(super) struct WordPatterns {
    alphabet: ReducedAlphabet,
    groups: Vec<ExpressionGroup>,
}

#[derive(Debug)]
struct ExpressionGroup {
    automaton: Regex,
    /// The number of each of the automaton's expressions in the whole set.
    numbers: Vec<u32>,
    /// Whether the automaton reads words from their end.
    is_backward: bool,
}

impl WordPatterns {
    /// The numbers of the expressions that match a word, in ascending order.
    fn matches(&self, form: &str) -> Box<[u32]> {
        let forward = String::from_iter(form.chars().map(|c| self.alphabet.representative(c)));
        let backward = String::from_iter(forward.chars().rev());
        let mut numbers = Vec::new();
        for group in &self.groups {
            let word = if group.is_backward {
                &backward
            } else {
                &forward
            };
            let mut matches = PatternSet::new(group.numbers.len());
            let input = Input::new(word).anchored(Anchored::Yes);
            group
                .automaton
                .which_overlapping_matches(&input, &mut matches);
            if !matches.is_empty() {
                numbers.extend(matches.iter().map(|own| group.numbers[own.as_usize()]));
            }
        }
        numbers.sort_unstable();
        numbers.into()
    }
}

/// Remembers which expressions match each word, so that a word is matched only once.
#[derive(Default)]
pub(super) struct MatchCache {
    matches: FxHashMap<Box<str>, Box<[u32]>>,
    bytes: usize,
}

impl MatchCache {
    /// For each word of a sentence, the numbers of the matching expressions in ascending order.
    pub fn matches<S: AsRef<str>>(&mut self, patterns: &WordPatterns, forms: &[S]) -> Vec<&[u32]> {
        if self.bytes > MAX_CACHE_BYTES {
            *self = Self::default();
        }
        let forms = || forms.iter().map(AsRef::as_ref);
        for form in forms() {
            if !self.matches.contains_key(form) {
                let matches = patterns.matches(form);
                self.bytes += CACHE_ENTRY_BYTES + form.len() + size_of_val(&*matches);
                self.matches.insert(form.into(), matches);
            }
        }
        forms().map(|form| &*self.matches[form]).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::*;

    const PARTS: &str = r"\w \w+ \W \d* \S{1,2} . [а-е] [^бa] (?i:Б) (?i:k) \p{Lu} \b \B (a|ё)? я бв \< \b{end-half} (?-u:\w) $";

    proptest! {
        #![proptest_config(flexia_testing::seeded(40))]

        #[test]
        fn the_set_matches_as_its_expressions_do_separately(
            parts in vec(vec(select(Vec::from_iter(PARTS.split(' '))), 1..4), 1..6),
            words in vec("[abkK\u{212a}абБвёя語7٣ €\u{e000}-]{0,3}", 200),
        ) {
            let (mut builder, mut separate) = (WordPatternsBuilder::default(), Vec::new());
            for expression in parts.iter().map(|parts| parts.concat()) {
                let whole = Regex::new(&format!("^(?:{expression})$")).unwrap();
                separate.push((builder.add(&expression).unwrap(), whole));
            }
            let patterns = builder.build().unwrap().unwrap();
            for word in &words {
                let matches = patterns.matches(word);
                for (number, whole) in &separate {
                    prop_assert_eq!(matches.contains(number), whole.is_match(word), "{}", word);
                }
            }
        }
    }
}
