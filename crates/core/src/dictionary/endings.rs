//! Statistics on which paradigm cells occur with each word ending. They are used to guess the
//! analyses of unknown words by analogy.

use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashMap;

use crate::store::{Key, Keyed};

/// The maximum length of an ending, in letters. Longer endings distinguish more paradigms, but each
/// extra letter costs one more lookup for an unknown word.
const MAX_ENDING_LENGTH: usize = 6;
/// The minimum number of forms that must share an ending for it to be kept. A lower value gives a
/// larger table with less reliable guesses.
const MIN_FORMS: u32 = 8;
/// The maximum number of guesses for an ending, and the minimum share of the ending's forms that a
/// guess must cover. Looser limits include the right paradigm more often, but give more candidates
/// to score.
const MAX_GUESSES: usize = 7;
const MIN_SHARE: f32 = 0.025;
/// An ending is kept only if its distribution of cells differs from that of the next shorter ending
/// by at least this [`divergence`]. A lower value prunes fewer endings, and gives a larger table.
const MIN_DIVERGENCE: f32 = 0.3;

/// A cell number in the high 24 bits, and the cell's share of the ending's forms in the low 8 bits.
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

/// The keys of a word's endings, shortest first. An ending never includes the word's first letter.
pub(super) fn ending_keys(
    mut letters: impl DoubleEndedIterator<Item = char>,
) -> impl Iterator<Item = Key> {
    letters.next();
    Key::PLAIN.prefixes(letters.rev().take(MAX_ENDING_LENGTH))
}

/// Maps each ending of one length to the next shorter ending, and to its own count for each cell.
type EndingLevel = FxHashMap<Key, (Key, Vec<(u32, u32)>)>;

#[derive(Default)]
pub(super) struct EndingCounts {
    /// One level for each length of ending.
    levels: [EndingLevel; MAX_ENDING_LENGTH],
}

impl EndingCounts {
    /// Counts a form whose last `suffix` letters are its inflectional suffix. The caller must pass
    /// the same `cell` for all cells that are equivalent.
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
        let mut effective = FxHashMap::<Key, Vec<Guess>>::default();
        for level in self.levels {
            for (key, (shorter, mut counts)) in level {
                let total: u32 = counts.iter().map(|count| count.1).sum();
                if total < MIN_FORMS {
                    continue;
                }
                let mut guesses = likeliest(&mut counts, total);
                let inherited = effective.get(&shorter).cloned().unwrap_or_default();
                let is_first = inherited.is_empty() && !guesses.is_empty();
                if is_first || divergence(&guesses, &inherited) >= MIN_DIVERGENCE {
                    kept.push((key, guesses.clone()));
                } else {
                    guesses = inherited;
                }
                effective.insert(key, guesses);
            }
        }
        kept.into_iter().collect()
    }
}

/// The guesses for an ending, given the count of each cell and the total count.
fn likeliest(counts: &mut [(u32, u32)], total: u32) -> Vec<Guess> {
    counts.sort_unstable_by_key(|&(cell, count)| (std::cmp::Reverse(count), cell));
    let guess = |&(cell, count): &(u32, u32)| {
        let share = u64::from(count) * 255 / u64::from(total);
        Guess(cell << 8 | share as u32)
    };
    let best = counts.iter().take(MAX_GUESSES).map(guess);
    best.filter(|guess| guess.share() >= MIN_SHARE).collect()
}

/// The probability mass that `guesses` give to cells in excess of what the `inherited` guesses give
/// them. For complete distributions this is the total variation distance.
fn divergence(guesses: &[Guess], inherited: &[Guess]) -> f32 {
    let gain = |guess: &Guess| {
        let old = inherited.iter().find(|old| old.cell() == guess.cell());
        (guess.share() - old.map_or(0.0, |old| old.share())).max(0.0)
    };
    guesses.iter().map(gain).sum()
}
