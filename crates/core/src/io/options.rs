//! How a file is to be read.

use encoding_rs::Encoding;

use super::encoding::{self, Hint};
use super::format::Format;
use crate::base::Result;

/// What the user states about a file. The rest is detected.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub encoding: Option<&'static Encoding>,
    pub format: Option<Format>,
    pub hint: Hint,
}

impl ReadOptions {
    /// Takes the value of `--encoding`.
    pub fn with_encoding(name: Option<&str>) -> Result<Self> {
        Ok(Self {
            encoding: name.map(encoding::by_name).transpose()?,
            ..Self::default()
        })
    }

    /// For a file in a language that is written with these letters.
    pub fn in_language(self, letters: String) -> Self {
        Self {
            hint: Hint {
                letters,
                ..self.hint
            },
            ..self
        }
    }

    /// For a file that goes with the input, such as a user dictionary. It may have been saved in
    /// another way, so the input's encoding counts only where the file's own bytes leave doubt.
    pub fn for_companion(&self) -> Self {
        Self {
            hint: Hint {
                encoding: self.encoding,
                ..Hint::default()
            },
            ..Self::default()
        }
    }
}
