//! Pairing the words of two files that hold the same text, by the rules of the official UD scorer.

use std::ops::Range;

use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

use crate::base::sentence::{Corpus, Word};
use crate::base::{Error, Result};

/// The most cells in the table that aligns one run of overlapping multiword tokens. Real runs need a few dozen.
const MOST_CELLS: usize = 1 << 24;

/// Bytes of [`Layout::text`].
type Span = Range<usize>;

/// Where a file's sentences, tokens and words lie in its text.
pub(super) struct Layout<'a> {
    /// All tokens joined, without spaces.
    text: String,
    pub tokens: Vec<Span>,
    pub sentences: Vec<Span>,
    pub words: Vec<Placed<'a>>,
}

pub(super) struct Placed<'a> {
    pub word: &'a Word,
    /// Of the whole token, which is more than the word in a multiword token.
    pub span: Span,
    in_multiword: bool,
}

impl<'a> Layout<'a> {
    fn new(corpus: &'a Corpus) -> Result<Self> {
        let mut layout = Self {
            text: String::new(),
            tokens: Vec::new(),
            sentences: Vec::new(),
            words: Vec::new(),
        };
        let is_space =
            |c: char| c.is_whitespace() && c.general_category() == GeneralCategory::SpaceSeparator;
        for sentence in &corpus.sentences {
            let (sentence_start, mut next) = (layout.text.len(), 0);
            let mut multiwords = sentence.multiwords.iter().peekable();
            while let Some(word) = sentence.words.get(next) {
                let multiword = multiwords.next_if(|multiword| multiword.words.start <= next);
                let (form, end) =
                    multiword.map_or((&word.form, 0), |token| (&token.form, token.words.end));
                let end = end.clamp(next + 1, sentence.words.len());
                let start = layout.text.len();
                layout.text.extend(form.chars().filter(|&c| !is_space(c)));
                let (span, in_multiword) = (start..layout.text.len(), multiword.is_some());
                let words = sentence.words[next..end].iter();
                layout.words.extend(words.map(|word| Placed {
                    word,
                    span: span.clone(),
                    in_multiword,
                }));
                layout.tokens.push(span);
                next = end;
            }
            layout.sentences.push(sentence_start..layout.text.len());
        }
        if layout.words.is_empty() {
            Err(Error::input(&corpus.name, "there are no words to score"))
        } else {
            Ok(layout)
        }
    }

    /// The line of the token that holds a byte of the text, and the tokens from there on.
    fn quote(&self, offset: usize) -> (u64, String) {
        let word = self
            .words
            .partition_point(|word| word.span.end <= offset)
            .min(self.words.len() - 1);
        let tokens = self
            .tokens
            .iter()
            .skip_while(|span| span.end <= offset)
            .take(5);
        let tokens: Vec<_> = tokens.map(|span| &self.text[span.clone()]).collect();
        let quoted: String = tokens.join(" ").chars().take(60).collect();
        (
            self.words[word].word.line,
            if tokens.is_empty() {
                "the end of the file".into()
            } else {
                format!("{quoted:?}")
            },
        )
    }

    /// What the official scorer compares inside a run of multiword tokens.
    fn lowercase(&self, words: Range<usize>) -> Vec<String> {
        let form = |placed: &Placed| match placed.in_multiword {
            true => placed.word.form.to_lowercase(),
            false => self.text[placed.span.clone()].to_lowercase(),
        };
        self.words[words].iter().map(form).collect()
    }
}

/// A gold word, and the predicted word that stands for it if there is one.
#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub gold: &'a Word,
    pub predicted: Option<&'a Word>,
}

impl Pair<'_> {
    /// Whether there is a predicted word and it passes a test, which gets the gold word first.
    pub fn agrees(&self, test: impl FnOnce(&Word, &Word) -> bool) -> bool {
        self.predicted
            .is_some_and(|predicted| test(self.gold, predicted))
    }
}

pub(super) struct Alignment<'a> {
    corpus: &'a Corpus,
    pub gold: Layout<'a>,
    pub predicted: Layout<'a>,
    /// One for each gold word.
    pub pairs: Vec<Pair<'a>>,
}

impl<'a> Alignment<'a> {
    pub fn new(gold_corpus: &'a Corpus, predicted_corpus: &'a Corpus) -> Result<Self> {
        let (gold, predicted) = (Layout::new(gold_corpus)?, Layout::new(predicted_corpus)?);
        if gold.text != predicted.text {
            let offset = gold
                .text
                .bytes()
                .zip(predicted.text.bytes())
                .take_while(|(a, b)| a == b)
                .count();
            let ((gold_line, expected), (line, found)) =
                (gold.quote(offset), predicted.quote(offset));
            let cause = format!(
                "the text differs from {}:{gold_line}: expected {expected}, found {found}",
                gold_corpus.name
            );
            return Err(Error::at(&predicted_corpus.name, line, cause));
        }
        let mut pairs: Vec<_> = gold_corpus
            .words()
            .map(|gold| Pair {
                gold,
                predicted: None,
            })
            .collect();
        let (mut g, mut p) = (0, 0);
        while let (Some(left), Some(right)) = (gold.words.get(g), predicted.words.get(p)) {
            if left.in_multiword || right.in_multiword {
                let [lefts, rights] = multiword_run([&gold.words, &predicted.words], [g, p]);
                if lefts.len().saturating_mul(rights.len()) > MOST_CELLS {
                    let cause = format!(
                        "too many words to align in a run of multiword tokens: {}",
                        rights.len()
                    );
                    return Err(Error::at(&predicted_corpus.name, right.word.line, cause));
                }
                for (i, j) in common_subsequence(
                    &gold.lowercase(lefts.clone()),
                    &predicted.lowercase(rights.clone()),
                ) {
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

/// The shortest stretch of words on both sides that holds a multiword token at `next` and cuts through no other.
fn multiword_run(sides: [&[Placed]; 2], mut next: [usize; 2]) -> [Range<usize>; 2] {
    let own = usize::from(!sides[0][next[0]].in_multiword);
    let (token, facing) = (&sides[own][next[own]], &sides[1 - own][next[1 - own]]);
    if !facing.in_multiword && facing.span.start < token.span.start {
        next[1 - own] += 1;
    }
    // A token of spaces alone has an empty span; the run must still take it, or the search would stand still.
    let (first, mut end) = (next, token.span.end.max(token.span.start + 1));
    loop {
        let words = [0, 1].map(|side| sides[side].get(next[side]));
        let inside = |word: &&Placed| {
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

/// The places of a longest common subsequence. On a tie the left word is skipped.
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
