//! Names with a dot inside, which is no sentence's end: those of files, hosts and programs.

use super::patterns::run_length;

/// The characters that are read of a name. The bound keeps a long run from being read again and
/// again.
const MAX_NAME_LENGTH: usize = 96;
/// The dots that are tried for the start of an ending, from the last, which may be the sentence's.
const DOTS_TRIED: usize = 2;
/// The characters on each side of a name that are searched for a letter.
const SCRIPT_LOOKAROUND: usize = 24;
/// Unicode's Latin letters end before this, but for a block of accented ones.
const FIRST_GREEK: char = '\u{370}';
/// Common file name extensions and top-level domains. Those that may start a sentence are left out.
const ENDINGS: &str = "7z apk avi bmp cfg conllu cpp css csv djvu dll doc docx epub exe fb2 flac \
    gif gz htm html ini iso jpeg jpg js json md mkv mov mp3 mp4 msi odt pdf php png ppt pptx psd py \
    rar rtf svg tar tif tiff toml tsv txt wav webp xls xlsx xml xz yaml yml zip \
    бг мкд ру рф срб укр қаз";

/// Whether a character is a letter, and not a Latin one.
pub(super) fn is_other_script(character: char) -> bool {
    character >= FIRST_GREEK && character.is_alphabetic() && !('Ḁ'..='ỿ').contains(&character)
}

/// The length in bytes of the name that starts at a byte offset.
pub(super) fn dotted_name(text: &str, start: usize) -> Option<usize> {
    let (before, rest) = text.split_at(start);
    if !rest.starts_with(char::is_alphanumeric) {
        return None;
    }
    let characters = rest.chars().take(MAX_NAME_LENGTH);
    let fitting = characters.take_while(|&c| c.is_alphanumeric() || matches!(c, '.' | '_' | '-'));
    let run = &rest[..fitting.map(char::len_utf8).sum()];
    let run = run.split("..").next().unwrap_or(run);
    file_name(run).or_else(|| {
        let length = latin_name(run)?;
        is_amid_other_script(before, &rest[length..]).then_some(length)
    })
}

/// Up to a known ending.
fn file_name(run: &str) -> Option<usize> {
    run.rmatch_indices('.')
        .take(DOTS_TRIED)
        .find_map(|(dot, _)| {
            let after = &run[dot + 1..];
            let ending = &after[..run_length(after, char::is_alphanumeric)];
            let letters = ending.chars().flat_map(char::to_lowercase);
            let mut endings = ENDINGS.split(' ');
            let is_known = endings
                .any(|known| known.len() == ending.len() && letters.clone().eq(known.chars()));
            is_known.then_some(dot + 1 + ending.len())
        })
}

/// Such as `ASP.NET` and `2.0.Beta`, and not initials, `1.Item` or a number.
fn latin_name(run: &str) -> Option<usize> {
    let name = run[..run_length(run, |c| c.is_ascii())].trim_end_matches(['.', '-', '_']);
    let (start, last) = name.rsplit_once('.')?;
    let is_initial =
        |part: &str| matches!(part.as_bytes(), [letter] if letter.is_ascii_alphabetic());
    let is_name = last.starts_with(|first: char| first.is_ascii_alphabetic())
        && !start.bytes().all(|byte| byte.is_ascii_digit())
        && !name.split('.').any(is_initial);
    is_name.then_some(name.len())
}

/// In text that is itself Latin, two words with a dot between may as well be two sentences.
fn is_amid_other_script(before: &str, after: &str) -> bool {
    let backwards = before.chars().rev().take(SCRIPT_LOOKAROUND);
    let mut around = backwards.chain(after.chars().take(SCRIPT_LOOKAROUND));
    around.any(is_other_script)
}
