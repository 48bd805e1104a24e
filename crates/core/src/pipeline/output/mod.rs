//! Writing tagged sentences in each output format.

pub(super) mod cells;
pub(super) mod conllu;
pub(super) mod formats;
pub(super) mod json;
pub(super) mod jsonl;
pub(super) mod render;
pub(super) mod rendered;
pub(super) mod rendered_tags;
pub(super) mod tsv;
pub(super) mod vertical;
pub(super) mod writer;
