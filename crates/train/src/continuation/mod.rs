//! Training that continues from a trained model, the *parent*, without the parent's training data.
//! The new corpora are called the *batch*.
//!
//! 1. The parent tags the batch. Each word thus has a *source*: the parent's tag for the reading
//!    that the annotator chose.
//! 2. Where many words differ from their sources in the same way, the batch has another convention.
//!    All of the parent's tags, counts and vectors are converted to it, so that the convention also
//!    reaches the words that the batch lacks.
//! 3. The batch's counts are added to the converted ones.
//! 4. The network and the lemma ranker are fine-tuned, on jackknifed counts as usual.

mod batch;
mod card;
mod edit_rules;
mod homographs;
mod known_words;
mod lemma_changes;
mod lemma_ranker;
mod lexicon;
mod network_tuner;
mod pipeline;
mod sightings;
mod tag_changes;
mod tag_conversion;
mod tag_map;
mod tuning;
mod weights;
mod word_counts;

pub(super) use pipeline::train;
