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

    /// Adds the letters of the file's language as a hint for detecting its encoding.
    pub fn in_language(self, letters: String) -> Self {
        Self {
            hint: Hint {
                letters,
                ..self.hint
            },
            ..self
        }
    }

    /// Options for a file that accompanies the input, such as a user dictionary. It may have
    /// another encoding, so the input's encoding is used only if detection is inconclusive.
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
