//! Annotated text held in memory, for training and evaluation.

use std::ops::Range;
use std::sync::Arc;

use crate::base::goeswith::{LATER_UPOS, TYPO, is_hyphenated_like, spell, whole_words};
use crate::base::tag::{EMPTY, features, join_features};

/// The sentences of one file.
#[derive(Clone, Debug, Default)]
pub struct Corpus {
    /// The file's name, for messages.
    pub name: String,
    pub sentences: Vec<Sentence>,
}

#[derive(Clone, Debug, Default)]
pub struct Sentence {
    /// The `# sent_id` comment.
    pub id: Option<String>,
    /// The `# text` comment.
    pub text: Option<String>,
    /// Syntactic words, without multiword ranges and empty nodes. Never empty.
    pub words: Vec<Word>,
    pub multiwords: Vec<Multiword>,
    /// The indexes, in ascending order, of the words that `goeswith` attaches to the previous word.
    pub later_parts: Vec<usize>,
}

/// The columns of a word as they are in the file, with `_` for an empty one. Equal strings share
/// one allocation.
#[derive(Clone, Debug)]
pub struct Word {
    pub form: Arc<str>,
    pub lemma: Arc<str>,
    pub upos: Arc<str>,
    pub xpos: Arc<str>,
    pub feats: Arc<str>,
    pub misc: Arc<str>,
    /// The line number in the file, counted from 1.
    pub line: u64,
}

/// One written token that stands for several words.
#[derive(Clone, Debug)]
pub struct Multiword {
    pub form: Arc<str>,
    /// Indexes into [`Sentence::words`].
    pub words: Range<usize>,
}

impl Corpus {
    pub fn words(&self) -> impl Iterator<Item = &Word> {
        self.sentences.iter().flat_map(|sentence| &sentence.words)
    }
}

impl Sentence {
    pub fn forms(&self) -> Vec<&str> {
        self.words.iter().map(|word| &*word.form).collect()
    }

    /// For each word, the range of its parts. Only a word split by `goeswith` has more than one
    /// part.
    fn whole_words(&self) -> Vec<Range<usize>> {
        whole_words(self.words.len(), |at| {
            self.later_parts.binary_search(&at).is_ok()
        })
    }

    pub fn split_words(&self) -> impl Iterator<Item = Range<usize>> {
        self.whole_words()
            .into_iter()
            .filter(|parts| parts.len() > 1)
    }

    /// Merges the parts of each `goeswith` word, because the annotation on the first part describes
    /// the whole word. Parts are not merged if they have their own annotation, as in older
    /// treebanks, or if they belong to a multiword token.
    pub fn join_split_words(&mut self) {
        if self.later_parts.is_empty() {
            return;
        }
        let mut multiwords = std::mem::take(&mut self.multiwords).into_iter().peekable();
        let (mut words, mut covered) = (Vec::new(), 0);
        for parts in self.whole_words() {
            while let Some(Multiword { form, words: span }) =
                multiwords.next_if(|token| token.words.start < parts.end)
            {
                let removed = parts.start - words.len();
                covered = span.end;
                self.multiwords.push(Multiword {
                    form,
                    words: span.start - removed..span.end - removed,
                });
            }
            match &self.words[parts.clone()] {
                span @ [_, _, ..] if covered <= parts.start && is_annotated_as_one(span) => {
                    words.push(joined(span))
                }
                span => words.extend_from_slice(span),
            }
        }
        self.words = words;
        self.later_parts.clear();
    }
}

fn is_annotated_as_one(parts: &[Word]) -> bool {
    let is_unannotated =
        |part: &Word| [LATER_UPOS, EMPTY].contains(&&*part.upos) && &*part.lemma == EMPTY;
    features(&parts[0].feats).any(|pair| pair == TYPO) || parts[1..].iter().all(is_unannotated)
}

/// Merges parts into the word that the writer intended, and removes `Typo=Yes`.
fn joined(parts: &[Word]) -> Word {
    let (first, last) = (&parts[0], &parts[parts.len() - 1]);
    let forms: Vec<_> = parts.iter().map(|part| &*part.form).collect();
    let spacing = last
        .misc
        .split('|')
        .filter(|item| item.starts_with("SpaceAfter="));
    Word {
        form: spell(&forms, |form| is_hyphenated_like(form, &first.lemma)).into(),
        feats: join_features(features(&first.feats).filter(|&pair| pair != TYPO)).into(),
        misc: join_features(features(&first.misc).chain(spacing.flat_map(features))).into(),
        ..first.clone()
    }
}
