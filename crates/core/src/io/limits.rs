//! Size limits on the input, so that no file can exhaust the memory. The error messages and the
//! manual state the same numbers.

/// The longest word, in bytes of UTF-8.
pub(super) const MAX_TOKEN: usize = 64 << 10;
/// The longest line, in bytes of UTF-8. Running text is exempt.
pub const MAX_LINE: usize = 16 << 20;
/// The longest sentence of a file in columns, in bytes of UTF-8.
pub(super) const MAX_SENTENCE: usize = 64 << 20;

/// Checks the length of a word, in bytes.
#[inline]
pub fn check_word_length(word: usize) -> Result<(), String> {
    if word > MAX_TOKEN {
        Err("a word is longer than the limit of 64 KiB".into())
    } else {
        Ok(())
    }
}
