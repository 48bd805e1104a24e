//! Scoring a prediction against gold annotation.
