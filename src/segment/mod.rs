//! Splitting raw text into sentences and tokens.
