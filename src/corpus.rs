//! Annotated text held in memory, for training and measuring.

use std::sync::Arc;

/// The sentences of one file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Corpus {
    /// The file's name, for messages.
    pub name: String,
    pub sentences: Vec<Sentence>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Sentence {
    /// The `# sent_id` comment.
    pub id: Option<String>,
    /// The `# text` comment.
    pub text: Option<String>,
    /// Syntactic words, without multiword ranges and empty nodes. Never empty.
    pub words: Vec<Word>,
    pub multiwords: Vec<Multiword>,
}

/// Columns as the file has them, `_` where empty. Equal strings share their memory.
#[derive(Clone, Debug)]
pub(crate) struct Word {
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
pub(crate) struct Multiword {
    pub form: Arc<str>,
    /// Indexes into [`Sentence::words`].
    pub words: std::ops::Range<usize>,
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
}
