//! How the dictionary's words with each ending inflect: the ground for guessing by analogy.

use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashMap;

use crate::store::{Key, Keyed};

/// Letters of an ending. Longer ones tell more paradigms apart, and cost a look-up each for an
/// unknown word.
const MAX_ENDING_LENGTH: usize = 6;
/// Forms that must share an ending for it to be kept. Fewer give a larger table of less certain
/// guesses.
const MIN_FORMS: u32 = 8;
/// The most guesses for an ending, and the least share of its forms that each must have. They trade
/// the chance of including the right paradigm against candidates to score.
const MAX_GUESSES: usize = 7;
const MIN_SHARE: f32 = 0.025;
/// An ending is kept only if this much of its probability lies elsewhere than the shorter ending's.
/// Less prunes fewer endings, for a larger table.
const MIN_DIVERGENCE: f32 = 0.3;

/// A cell in the high 24 bits, and its share in the low 8.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Guess(u32);

impl Guess {
    pub fn cell(self) -> u32 {
        self.0 >> 8
    }

    pub fn share(self) -> f32 {
        f32::from(self.0 as u8) / 255.0
    }
}

/// The keys of a word's endings, from the shortest up. The first letter is never part of one.
pub(super) fn ending_keys(
    mut letters: impl DoubleEndedIterator<Item = char>,
) -> impl Iterator<Item = Key> {
    letters.next();
    Key::PLAIN.prefixes(letters.rev().take(MAX_ENDING_LENGTH))
}

/// From an ending to the next shorter one and its counts by cell.
type EndingLevel = FxHashMap<Key, (Key, Vec<(u32, u32)>)>;

#[derive(Default)]
pub(super) struct EndingCounts {
    /// One for each length.
    levels: [EndingLevel; MAX_ENDING_LENGTH],
}

impl EndingCounts {
    /// Counts a form whose last `suffix` letters are inflection. Cells that behave alike must come
    /// as one `cell`.
    pub fn add(&mut self, letters: &[char], suffix: usize, cell: u32) {
        let mut last = Key::default();
        for (level, key) in ending_keys(letters.iter().copied()).enumerate() {
            let shorter = std::mem::replace(&mut last, key);
            if level + 1 >= suffix && cell >> 24 == 0 {
                let counts = &mut self.levels[level]
                    .entry(key)
                    .or_insert((shorter, Vec::new()))
                    .1;
                match counts.iter().position(|count| count.0 == cell) {
                    Some(at) => {
                        counts[at].1 += 1;
                        counts.swap(at, at / 2);
                    }
                    None => counts.push((cell, 1)),
                }
            }
        }
    }

    pub fn compile(self) -> Keyed<Guess> {
        let mut kept = Vec::new();
        let mut in_force = FxHashMap::<Key, Vec<Guess>>::default();
        for level in self.levels {
            for (key, (shorter, mut counts)) in level {
                let total: u32 = counts.iter().map(|count| count.1).sum();
                if total < MIN_FORMS {
                    continue;
                }
                let mut guesses = likeliest(&mut counts, total);
                let before = in_force.get(&shorter).cloned().unwrap_or_default();
                let is_first = before.is_empty() && !guesses.is_empty();
                if is_first || divergence(&guesses, &before) >= MIN_DIVERGENCE {
                    kept.push((key, guesses.clone()));
                } else {
                    guesses = before;
                }
                in_force.insert(key, guesses);
            }
        }
        kept.into_iter().collect()
    }
}

/// The guesses for an ending, from the counts of its cells and their sum.
fn likeliest(counts: &mut [(u32, u32)], total: u32) -> Vec<Guess> {
    counts.sort_unstable_by_key(|&(cell, count)| (std::cmp::Reverse(count), cell));
    let guess = |&(cell, count): &(u32, u32)| {
        let share = u64::from(count) * 255 / u64::from(total);
        Guess(cell << 8 | share as u32)
    };
    let best = counts.iter().take(MAX_GUESSES).map(guess);
    best.filter(|guess| guess.share() >= MIN_SHARE).collect()
}

/// The probability that `guesses` put on cells beyond what those `before` did.
fn divergence(guesses: &[Guess], before: &[Guess]) -> f32 {
    let gain = |guess: &Guess| {
        let old = before.iter().find(|old| old.cell() == guess.cell());
        (guess.share() - old.map_or(0.0, |old| old.share())).max(0.0)
    };
    guesses.iter().map(gain).sum()
}
