//! Aligns the words of two files that contain the same text, by the rules of the official UD
//! scorer.

use std::ops::Range;

use flexia_core::base::sentence::{Corpus, Word};
use flexia_core::base::{Error, Result};

use super::spans::{CorpusSpans, SpannedWord};

/// The maximum size of the dynamic programming table that aligns one run of overlapping multiword
/// tokens. It limits the memory that a malformed file can use. Real runs need a few dozen cells.
const MAX_CELLS: usize = 1 << 24;

/// A gold word, and the predicted word aligned with it if there is one.
#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub gold: &'a Word,
    pub predicted: Option<&'a Word>,
}

impl Pair<'_> {
    /// Whether there is a predicted word and `test(gold, predicted)` is true.
    pub fn agrees(&self, test: impl FnOnce(&Word, &Word) -> bool) -> bool {
        self.predicted
            .is_some_and(|predicted| test(self.gold, predicted))
    }
}

pub(super) struct Alignment<'a> {
    corpus: &'a Corpus,
    pub gold: CorpusSpans<'a>,
    pub predicted: CorpusSpans<'a>,
    /// One for each gold word.
    pub pairs: Vec<Pair<'a>>,
}

impl<'a> Alignment<'a> {
    pub fn new(gold_corpus: &'a Corpus, predicted_corpus: &'a Corpus) -> Result<Self> {
        let gold = CorpusSpans::new(gold_corpus)?;
        let predicted = CorpusSpans::new(predicted_corpus)?;
        if gold.text != predicted.text {
            let bytes = gold.text.bytes().zip(predicted.text.bytes());
            let offset = bytes.take_while(|(a, b)| a == b).count();
            let cause = format!(
                "the text differs from {}:{}: expected {}, found {}",
                gold_corpus.name,
                gold.line_at(offset),
                gold.quote(offset),
                predicted.quote(offset),
            );
            return Err(Error::at(
                &predicted_corpus.name,
                predicted.line_at(offset),
                cause,
            ));
        }
        let pairs = pair_words(&gold, &predicted, &predicted_corpus.name)?;
        Ok(Self {
            corpus: gold_corpus,
            gold,
            predicted,
            pairs,
        })
    }

    /// The pairs of each gold sentence.
    pub fn sentences(&self) -> impl Iterator<Item = &[Pair<'a>]> {
        self.corpus.sentences.iter().scan(0, |end, sentence| {
            *end += sentence.words.len();
            Some(&self.pairs[*end - sentence.words.len()..*end])
        })
    }
}

/// Returns one pair for each gold word. Both files must have the same text.
fn pair_words<'a>(
    gold: &CorpusSpans<'a>,
    predicted: &CorpusSpans<'a>,
    predicted_file: &str,
) -> Result<Vec<Pair<'a>>> {
    let unpaired = |spanned: &SpannedWord<'a>| Pair {
        gold: spanned.word,
        predicted: None,
    };
    let mut pairs: Vec<_> = gold.words.iter().map(unpaired).collect();
    let (mut g, mut p) = (0, 0);
    while let (Some(left), Some(right)) = (gold.words.get(g), predicted.words.get(p)) {
        if left.in_multiword || right.in_multiword {
            let [lefts, rights] = multiword_run([&gold.words, &predicted.words], [g, p]);
            if lefts.len().saturating_mul(rights.len()) > MAX_CELLS {
                let count = rights.len();
                let cause =
                    format!("too many words to align in a run of multiword tokens: {count}");
                return Err(Error::at(predicted_file, right.word.line, cause));
            }
            let left_forms = gold.lowercase_forms(lefts.clone());
            let right_forms = predicted.lowercase_forms(rights.clone());
            for (i, j) in common_subsequence(&left_forms, &right_forms) {
                pairs[lefts.start + i].predicted = Some(predicted.words[rights.start + j].word);
            }
            (g, p) = (lefts.end, rights.end);
        } else if left.span == right.span {
            pairs[g].predicted = Some(right.word);
            (g, p) = (g + 1, p + 1);
        } else if left.span.start <= right.span.start {
            g += 1;
        } else {
            p += 1;
        }
    }
    Ok(pairs)
}

/// Finds the shortest range of words in each file that contains the multiword token at `next` and
/// does not end inside another multiword token.
fn multiword_run(sides: [&[SpannedWord]; 2], mut next: [usize; 2]) -> [Range<usize>; 2] {
    let (with_token, other) = if sides[0][next[0]].in_multiword {
        (0, 1)
    } else {
        (1, 0)
    };
    let token = &sides[with_token][next[with_token]];
    let facing = &sides[other][next[other]];
    if !facing.in_multiword && facing.span.start < token.span.start {
        next[other] += 1;
    }
    // A token that consists only of spaces has an empty span. The run must still include it, or the
    // caller would loop forever.
    let (first, mut end) = (next, token.span.end.max(token.span.start + 1));
    loop {
        let words = [0, 1].map(|side| sides[side].get(next[side]));
        let inside = |word: &&SpannedWord| {
            if word.in_multiword {
                word.span.start < end
            } else {
                word.span.end <= end
            }
        };
        if !words.iter().flatten().any(inside) {
            return [first[0]..next[0], first[1]..next[1]];
        }
        let [left, right] = words.map(|word| word.map_or(usize::MAX, |word| word.span.start));
        let side = usize::from(left > right);
        if let Some(word) = words[side].filter(|word| word.in_multiword) {
            end = end.max(word.span.end);
        }
        next[side] += 1;
    }
}

/// The index pairs of a longest common subsequence. Ties are broken by skipping the left word.
fn common_subsequence(left: &[String], right: &[String]) -> Vec<(usize, usize)> {
    let width = right.len() + 1;
    let mut lengths = vec![0u32; (left.len() + 1) * width];
    for i in (0..left.len()).rev() {
        for j in (0..right.len()).rev() {
            let at = i * width + j;
            let taken = lengths[at + width + 1] + u32::from(left[i] == right[j]);
            lengths[at] = taken.max(lengths[at + width]).max(lengths[at + 1]);
        }
    }
    let (mut i, mut j, mut places) = (0, 0, Vec::new());
    while i < left.len() && j < right.len() {
        if left[i] == right[j] {
            places.push((i, j));
            (i, j) = (i + 1, j + 1);
        } else if lengths[i * width + j] == lengths[(i + 1) * width + j] {
            i += 1;
        } else {
            j += 1;
        }
    }
    places
}
