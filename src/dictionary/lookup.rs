//! Finding a word in the dictionary, or the entries that it resembles.

use std::ops::Range;

use fst::raw::Node;

use super::Dictionary;
use super::endings::{LONGEST_ENDING, ending_key};
use crate::tag::feature;

/// How an entry was found. The numbers are part of the model format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Match {
    Whole = 1,
    /// Both halves of a hyphenated word are known and agree. The tags are the first half's.
    Halves,
    /// The word ends in a known word.
    Tail,
    /// The word ends as many known words do.
    Ending,
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub cell: u32,
    pub by: Match,
    /// Of an ending, the share of known words that go this way; otherwise 1.
    pub share: f32,
    stem: Range<usize>,
    lemma: Range<usize>,
}

/// The entries of one word, in reused memory.
#[derive(Clone, Default)]
pub(crate) struct Entries {
    list: Vec<Entry>,
    text: String,
    letters: Vec<char>,
}

impl Entries {
    pub fn clear(&mut self) {
        self.list.clear();
        self.text.clear();
    }

    pub fn iter(&self) -> std::slice::Iter<'_, Entry> {
        self.list.iter()
    }

    /// The best way in which the word was found.
    pub fn found_by(&self) -> Option<Match> {
        self.list.first().map(|entry| entry.by)
    }

    pub fn lemma(&self, entry: &Entry) -> &str {
        &self.text[entry.lemma.clone()]
    }

    pub fn stem(&self, entry: &Entry) -> &str {
        &self.text[entry.stem.clone()]
    }
}

/// Letters that a known word must have to count as the tail of an unknown one, and the most that may come before it.
const SHORTEST_TAIL: usize = 5;
const LONGEST_HEAD: usize = 12;
/// Lexemes that a paradigm must have for new words to follow it. Closed classes have fewer.
pub(super) const PRODUCTIVE: u32 = 5;

impl Dictionary {
    /// Finds a lower-case word.
    pub fn look_up(&self, lower: &str, entries: &mut Entries) {
        entries.clear();
        entries.letters.clear();
        entries.letters.extend(lower.chars());
        self.find(0..entries.letters.len(), Match::Whole, entries);
    }

    /// Finds a lower-case word or, failing that, guesses.
    pub fn analyze(&self, lower: &str, entries: &mut Entries) {
        self.look_up(lower, entries);
        let length = entries.letters.len();
        if !entries.list.is_empty() {
            return;
        }
        if let Some(hyphen) = entries.letters.iter().rposition(|&letter| letter == '-').filter(|&at| at > 0) {
            self.find(hyphen + 1..length, Match::Tail, entries);
            self.join_halves(hyphen, entries);
        }
        for start in 2..(length + 1).saturating_sub(SHORTEST_TAIL).min(LONGEST_HEAD) {
            if entries.list.is_empty() {
                self.find(start..length, Match::Tail, entries);
                entries.list.retain(|entry| self.paradigm(entry.cell).0.lexemes >= PRODUCTIVE);
            }
        }
        self.guess_by_ending(entries);
    }

    fn find(&self, part: Range<usize>, by: Match, entries: &mut Entries) {
        self.walk(self.tables.forms.0.root(), 0, part.start, &part, by, entries);
    }

    /// Follows the letters of `part` from `at` on. Where one may stand for a marked letter, the walk forks.
    fn walk<'a>(
        &'a self,
        mut node: Node<'a>,
        mut value: u64,
        at: usize,
        part: &Range<usize>,
        by: Match,
        entries: &mut Entries,
    ) {
        for at in at..part.end {
            let letter = entries.letters[at];
            if let Some(&(_, marked)) = self.orthography().also.iter().find(|pair| pair.0 == letter)
                && let Some((next, more)) = self.step(node, marked)
            {
                entries.letters[at] = marked;
                self.walk(next, value.wrapping_add(more), at + 1, part, by, entries);
                entries.letters[at] = letter;
            }
            let Some((next, more)) = self.step(node, letter) else { return };
            (node, value) = (next, value.wrapping_add(more));
        }
        if node.is_final() {
            let value = value.wrapping_add(node.final_output().value());
            let single = [(value >> 1) as u32];
            for &cell in if value & 1 == 0 { &single } else { self.tables.homonyms.get(single[0] as usize) } {
                self.push_entry(cell, part.clone(), by, 1.0, entries);
            }
        }
    }

    #[inline]
    fn step<'a>(&'a self, mut node: Node<'a>, letter: char) -> Option<(Node<'a>, u64)> {
        let mut value = 0_u64;
        for &byte in self.tables.alphabet.encode(letter, &mut [0; 5]) {
            let transition = node.transition(node.find_input(byte)?);
            value = value.wrapping_add(transition.out.value());
            node = self.tables.forms.0.node(transition.addr);
        }
        Some((node, value))
    }

    /// Adds the entry of `part`, whose lemma keeps the letters before it.
    fn push_entry(&self, cell: u32, part: Range<usize>, by: Match, share: f32, entries: &mut Entries) {
        let Entries { list, text, letters } = entries;
        let (head, stem) = (&letters[..part.start], self.stem(cell, &letters[part]));
        let start = text.len();
        text.extend(head.iter().chain(stem));
        let middle = text.len();
        text.extend(head);
        self.push_word(self.cell(cell).lemma, stem.iter().copied(), text);
        list.push(Entry { cell, by, share, stem: start..middle, lemma: middle..text.len() });
    }

    /// Given the entries of the second half, adds those of a first half that is inflected to agree with it.
    fn join_halves(&self, hyphen: usize, entries: &mut Entries) {
        let seconds = entries.list.len();
        self.find(0..hyphen, Match::Halves, entries);
        let slots = |cell| {
            let readings = self.tags(cell).iter().flat_map(|&tag| self.readings(tag));
            readings.filter_map(|(upos, feats)| {
                Some((upos.replace("PROPN", "NOUN"), feature(feats, "Case")?, feature(feats, "Number")))
            })
        };
        for first in entries.list.split_off(seconds) {
            let lemma = entries.lemma(&first);
            let is_inflected = !lemma.chars().eq(entries.letters[..hyphen].iter().copied());
            let agrees = |second: &&Entry| {
                second.by == Match::Tail && slots(first.cell).any(|slot| slots(second.cell).any(|other| slot == other))
            };
            if is_inflected && let Some(second) = entries.list.iter().find(agrees) {
                let joined: String = lemma.chars().chain(entries.lemma(second).chars().skip(hyphen)).collect();
                let start = entries.text.len();
                entries.text.push_str(&joined);
                entries.list.insert(0, Entry { lemma: start..entries.text.len(), ..first });
            }
        }
    }

    fn guess_by_ending(&self, entries: &mut Entries) {
        let length = entries.letters.len();
        let mut endings = (1..length.min(LONGEST_ENDING + 1))
            .rev()
            .map(|ending| self.tables.endings.get(ending_key(entries.letters[length - ending..].iter().copied())));
        for guess in endings.find(|guesses| !guesses.is_empty()).unwrap_or_default() {
            self.push_entry(guess.cell(), 0..length, Match::Ending, guess.share(), entries);
        }
    }
}
