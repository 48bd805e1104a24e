//! Reading: cutting streams into batches, and finding the sentences in each batch.

pub(super) mod feed;
pub(super) mod group;
pub(super) mod parser;
pub(super) mod sentence;
pub(super) mod untagged;
mod vertical;
