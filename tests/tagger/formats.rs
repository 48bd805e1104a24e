//! Files of format version 1, for tests that damage them. `tests/release_0_1` checks that they keep
//! working.

pub const MODEL: &[u8] = include_bytes!("../fixtures/v1/learned.model");
pub const DICTIONARY: &[u8] = include_bytes!("../fixtures/v1/tiny.dict");
