//! Batched transducer lookup. A walk through the transducer can miss the cache at every letter, so
//! the walks of several words are interleaved, and each prefetches its next node.

use std::str::Chars;

use super::tables::Dictionary;
use super::transducer::Position;

/// The maximum number of simultaneous walks. A walk forks at a letter that may stand for a marked
/// one, as `е` may for `ё`. If there is no room to fork, the word's result is
/// [`WalkEnd::NeedsFullLookup`].
const MAX_WALKS: usize = 48;

/// The result of looking up one word.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum WalkEnd {
    #[default]
    NotFound,
    /// Exactly one key matches, spelled the same as the word. This is its value.
    Value(u64),
    /// The word needs a full lookup of its own. It may match a key with marked letters, or it
    /// contains a letter that has no one-byte code.
    NeedsFullLookup,
}

#[derive(Clone)]
struct Walk<'a> {
    position: Position,
    letters: Chars<'a>,
    word: usize,
    /// Whether this walk has read a plain letter of the word as its marked variant.
    is_marked: bool,
}

impl Dictionary {
    /// Looks up several lower-case words at once.
    pub fn walk_each<const N: usize>(&self, words: [Option<&str>; N]) -> [WalkEnd; N] {
        const { assert!(N <= MAX_WALKS) };
        let (forms, orthography) = (self.tables.forms.nodes(), self.orthography());
        let code = self.tables.alphabet.codes();
        let start = |word, text| Walk {
            position: forms.root(),
            letters: str::chars(text),
            word,
            is_marked: false,
        };
        let mut walks: [Walk; MAX_WALKS] = std::array::from_fn(|_| start(0, ""));
        let (mut ends, mut live) = ([WalkEnd::NotFound; N], 0);
        for (word, text) in words.into_iter().enumerate() {
            if let Some(text) = text {
                walks[live] = start(word, text);
                live += 1;
            }
        }
        while live > 0 {
            for at in (0..live).rev() {
                let Walk {
                    position,
                    word,
                    is_marked,
                    ..
                } = walks[at];
                let next = match walks[at].letters.next() {
                    Some(letter) => {
                        let marked = orthography.marked(letter).map(&code);
                        if let Some(Some(marked)) = marked
                            && live < MAX_WALKS
                        {
                            if let Some(position) = forms.step(position, marked) {
                                walks[live] = Walk {
                                    position,
                                    is_marked: true,
                                    ..walks[at].clone()
                                };
                                live += 1;
                            }
                        } else if marked.is_some() || code(letter).is_none() {
                            ends[word] = WalkEnd::NeedsFullLookup;
                        }
                        code(letter).and_then(|code| forms.step(position, code))
                    }
                    None => {
                        match forms.value(position) {
                            Some(_) if is_marked => ends[word] = WalkEnd::NeedsFullLookup,
                            Some(value) if ends[word] == WalkEnd::NotFound => {
                                self.prefetch_cells(value);
                                ends[word] = WalkEnd::Value(value);
                            }
                            _ => {}
                        }
                        None
                    }
                };
                if let Some(next) = next {
                    forms.prefetch(next);
                    walks[at].position = next;
                } else {
                    live -= 1;
                    walks[at] = walks[live].clone();
                }
            }
        }
        ends
    }
}
