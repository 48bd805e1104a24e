//! Tools for annotators: [`audit`] finds likely errors in a treebank, and `editor` is the page of
//! `flexia review`, on which they are corrected.
//!
//! This crate is a part of `flexia` and has no stable interface. Depend on `flexia` instead.

pub mod audit;
#[cfg(feature = "editor")]
pub mod editor;
