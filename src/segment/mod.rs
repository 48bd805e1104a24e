//! Tokenization and sentence boundary detection: cutting running text as a treebank does.
//!
//! Rules propose each boundary and give it prior log-odds. A logistic regression, fitted by
//! `train::segmenter`, adds to them, so a small corpus leaves the rules in charge and a large one
//! overrules them.
//!
//! Text goes through four steps:
//!
//! 1. [`paragraphs`] cuts a stream into parts that can be segmented alone.
//! 2. [`pretokens`] cuts the text between two spaces into the smallest pieces that could be tokens.
//! 3. [`tokens`] decides which of those stay together.
//! 4. [`sentences`] decides between which tokens a sentence ends.
//!
//! No record says what this module's constants were tuned on, so their comments say only what they
//! trade. The weights in model files were fitted with the present values.

mod abbreviation;
mod classifier;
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

pub(crate) use paragraphs::{ParagraphPart, ParagraphSplitter};
pub(crate) use segmenter::Segmenter;
pub(crate) use segments::Segments;
pub(crate) use span::is_space;

// What training needs in order to run the same rules over a treebank's text.
pub(crate) use classifier::{BoundaryClassifier, IsWord};
pub(crate) use pretokens::leading_letters;
pub(crate) use segmenter::segment_with;
pub(crate) use word_counts::{CaseCounts, CountTriple, DotCounts, DotFrequency};
pub(crate) use word_keys::{multiword_key, stem_key, word_key};
