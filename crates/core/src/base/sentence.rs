//! Annotated text held in memory, for training and measuring.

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
    /// Indexes, in order, of the words that `goeswith` ties to the word before.
    pub later_parts: Vec<usize>,
}

/// Columns as the file has them, `_` where empty. Equal strings share their memory.
#[derive(Clone, Debug)]
pub struct Word {
    pub form: Arc<str>,
    pub lemma: Arc<str>,
    pub upos: Arc<str>,
    pub xpos: Arc<str>,
    pub feats: Arc<str>,
    pub misc: Arc<str>,
    /// Counted from 1.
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

    /// The whole words, each as the range of its parts. Only a split word has more than one.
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

    /// Makes one word of the parts of each split word, since the first part's annotation is true
    /// only of the whole. Parts that have annotation of their own, as in older treebanks, stay
    /// apart, and so do those of multiword tokens.
    pub fn join_split_words(&mut self) {
        if self.later_parts.is_empty() {
            return;
        }
        let mut multiwords = std::mem::take(&mut self.multiwords).into_iter().peekable();
        let (mut words, mut covered) = (Vec::new(), 0);
        for parts in self.whole_words() {
            while let Some(Multiword { form, words: own }) =
                multiwords.next_if(|token| token.words.start < parts.end)
            {
                let dropped = parts.start - words.len();
                covered = own.end;
                self.multiwords.push(Multiword {
                    form,
                    words: own.start - dropped..own.end - dropped,
                });
            }
            match &self.words[parts.clone()] {
                own @ [_, _, ..] if covered <= parts.start && is_annotated_as_one(own) => {
                    words.push(joined(own))
                }
                own => words.extend_from_slice(own),
            }
        }
        self.words = words;
        self.later_parts.clear();
    }
}

fn is_annotated_as_one(parts: &[Word]) -> bool {
    let is_bare = |part: &Word| [LATER_UPOS, EMPTY].contains(&&*part.upos) && &*part.lemma == EMPTY;
    features(&parts[0].feats).any(|pair| pair == TYPO) || parts[1..].iter().all(is_bare)
}

/// The word as it was meant, which is no typo.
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
