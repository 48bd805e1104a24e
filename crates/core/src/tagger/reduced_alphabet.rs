//! Alphabet reduction for regular expressions.
//!
//! A Unicode class such as `\w` has hundreds of ranges, and compiles to tens of kilobytes for each
//! repetition. However, characters that no expression tells apart form an equivalence class, and
//! one representative can stand for that class both in the expressions and in the matched words.

use std::collections::BTreeSet;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Repetition};
use rustc_hash::FxHashMap;

/// The inclusive ranges of a character class.
pub(super) type CharRanges = Vec<(char, char)>;

/// Maps each character to the first one that belongs to exactly the same classes. ASCII characters
/// map to themselves, so that byte classes and line anchors need no special treatment.
#[derive(Debug)]
pub(super) struct ReducedAlphabet {
    /// The first character of each interval that no class boundary cuts, in order.
    starts: Vec<char>,
    /// The representative of each interval.
    representatives: Vec<char>,
    /// The distinct representatives, in order.
    letters: Vec<char>,
}

impl ReducedAlphabet {
    /// Finds the equivalence classes by partition refinement.
    pub fn new(classes: &BTreeSet<CharRanges>) -> Self {
        let mut starts = BTreeSet::from_iter('\0'..='\u{80}');
        for &(first, last) in classes.iter().flatten() {
            starts.insert(first);
            starts.extend((last..=char::MAX).nth(1));
        }
        let starts = Vec::from_iter(starts);
        let mut blocks = Vec::from_iter((0..starts.len()).map(|at| at.min(0x80)));
        let mut last_block = 0x80;
        for class in classes {
            let mut splits = FxHashMap::default();
            for &(first, last) in class {
                for block in &mut blocks[positions(&starts, first, last)] {
                    *block = *splits.entry(*block).or_insert_with(|| {
                        last_block += 1;
                        last_block
                    });
                }
            }
        }
        let mut firsts = FxHashMap::default();
        let intervals = blocks.iter().zip(&starts);
        let representatives =
            Vec::from_iter(intervals.map(|(block, &start)| *firsts.entry(block).or_insert(start)));
        let mut letters = Vec::from_iter(firsts.into_values());
        letters.sort_unstable();
        Self {
            starts,
            representatives,
            letters,
        }
    }

    pub fn representative(&self, character: char) -> char {
        self.representatives[self.starts.partition_point(|&start| start <= character) - 1]
    }

    /// An expression that matches the same strings of representatives, with smaller classes.
    pub fn reduce(&self, syntax: &Hir) -> Hir {
        match syntax.kind() {
            HirKind::Class(Class::Unicode(class)) => {
                let ranges = class.iter().filter_map(|range| {
                    let inside =
                        &self.letters[positions(&self.letters, range.start(), range.end())];
                    Some(ClassUnicodeRange::new(*inside.first()?, *inside.last()?))
                });
                Hir::class(Class::Unicode(ClassUnicode::new(ranges)))
            }
            _ => map_subexpressions(syntax, &|sub| self.reduce(sub)),
        }
    }
}

/// The positions of the characters from `first` to `last` in a sorted list.
fn positions(sorted: &[char], first: char, last: char) -> std::ops::Range<usize> {
    sorted.partition_point(|&own| own < first)..sorted.partition_point(|&own| own <= last)
}

/// Applies `change` to the direct subexpressions. Capture groups are dropped.
pub(super) fn map_subexpressions(syntax: &Hir, change: &dyn Fn(&Hir) -> Hir) -> Hir {
    match syntax.kind() {
        HirKind::Repetition(repetition) => Hir::repetition(Repetition {
            sub: Box::new(change(&repetition.sub)),
            ..*repetition
        }),
        HirKind::Capture(capture) => change(&capture.sub),
        HirKind::Concat(subs) => Hir::concat(subs.iter().map(change).collect()),
        HirKind::Alternation(subs) => Hir::alternation(subs.iter().map(change).collect()),
        _ => syntax.clone(),
    }
}
