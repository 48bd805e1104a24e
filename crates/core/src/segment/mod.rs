//! Tokenization and sentence boundary detection: cutting running text as a treebank does.
//!
//! Rules propose each boundary and give it prior log-odds. A logistic regression, fitted by
//! `train::segmenter`, adds to them, so a small corpus leaves the rules in charge and a large one
//! overrules them.
//!
//! Text goes through five steps:
//!
//! 1. [`paragraphs`] cuts a stream into parts that can be segmented alone.
//! 2. [`pretokens`] cuts the text between two spaces into the smallest pieces that could be tokens.
//! 3. [`tokens`] decides which of those stay together.
//! 4. [`sentences`] decides between which tokens a sentence ends.
//! 5. [`multiwords`] expands the tokens that stand for several words.
//!
//! Where a constant's comment says only what it trades, no record says what it was tuned on. The
//! weights in model files were fitted with the present values, so a change of the rules needs a new
//! [`RuleSet`].

mod abbreviation;
mod classifier;
mod clitics;
mod compound;
mod dotted_names;
mod multiwords;
mod paragraphs;
mod patterns;
mod pretokenized;
mod pretokens;
mod prior;
mod segmenter;
mod segments;
mod sentence_end;
mod sentence_gap;
mod sentences;
mod span;
mod token_gap;
mod tokens;
mod word_counts;
mod word_keys;
mod word_pool;
mod words;
// What training needs in order to run the same rules over a treebank's text.
pub use abbreviation::may_be_truncated;
pub use classifier::{BoundaryClassifier, IsWord, RuleSet};
pub use clitics::{CliticRules, CliticSide, Occurrence, RuleEntry};
pub use multiwords::TokenInContext;
pub(crate) use paragraphs::{ParagraphPart, ParagraphSplitter};
pub use pretokens::leading_letters;
pub use segmenter::{Segmenter, segment_with};
pub use segments::Segments;
pub use span::is_space;
pub use word_counts::{
    CaseCounts, CompoundCounts, CountTriple, DotCounts, DotFrequency, TruncationCounts,
};
pub use word_keys::{compound_part_key, folded, folded_key, stem_key, truncation_key, word_key};
pub use words::TokenPart;
