//! Tokenization and sentence boundary detection, following the conventions of a treebank.
//!
//! Rules propose each boundary and give it prior log-odds. A logistic regression, trained in the
//! `flexia-train` crate, adds its feature weights to the prior. With a small corpus the rules
//! therefore decide, while a large corpus can override them.
//!
//! Text goes through five steps:
//!
//! 1. [`paragraphs`] splits a stream into parts that can be segmented independently.
//! 2. [`pretokens`] splits the text between two spaces into pre-tokens, the smallest pieces that
//!    could be tokens.
//! 3. [`tokens`] decides which adjacent pre-tokens form one token.
//! 4. [`sentences`] decides where sentences end.
//! 5. [`multiwords`] expands multiword tokens into their syntactic words.
//!
//! In this module a *mark* is a punctuation mark or symbol, and a *gap* is a position between two
//! tokens or pre-tokens where there may be a boundary.
//!
//! The weights in model files were trained with the current rules and constants, so changing either
//! requires a new [`RuleSet`].

mod abbreviation;
mod classifier;
mod clitics;
mod compound;
mod dotted_names;
mod known_words;
mod letter_labels;
mod list_items;
mod listed_words;
mod multiwords;
mod paragraphs;
mod patterns;
mod pretokenized;
mod pretokens;
mod prior;
mod quoted_titles;
mod segmenter;
mod segments;
mod sentence_end;
mod sentence_gap;
mod sentences;
mod span;
mod token_gap;
mod tokens;
mod units;
mod word_counts;
mod word_keys;
mod word_pool;
mod words;

// Exported so that training can run the same rules over a treebank's text.
pub use abbreviation::{is_consonant, may_be_truncated};
pub use classifier::{BoundaryClassifier, RuleSet};
pub use clitics::{CliticRules, CliticSide, Occurrence, RuleEntry};
pub use known_words::KnownWords;
pub use multiwords::TokenInContext;
pub(crate) use paragraphs::{ParagraphPart, ParagraphSplitter};
pub use pretokens::leading_letters;
pub use segmenter::{Segmenter, segment_with};
pub use segments::Segments;
pub use span::is_space;
pub use units::MAX_UNIT_LENGTH;
pub use word_counts::{
    CaseCounts, CompoundCounts, CountTriple, DotCounts, DotFrequency, NumberCounts,
    TruncationCounts,
};
pub use word_keys::{
    after_number_key, compound_part_key, folded, folded_key, stem_key, truncation_key, word_key,
};
pub use words::TokenPart;
