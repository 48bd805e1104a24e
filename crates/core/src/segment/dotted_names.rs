//! Names of files, hosts and programs that contain a dot. Such a dot does not end a sentence.

use super::patterns::run_length;

/// The maximum length of a name, in characters. The limit avoids quadratic time on a long run
/// without spaces.
const MAX_NAME_LENGTH: usize = 96;
/// How many dots, counting from the last, are tried as the start of an extension. One is not
/// enough, because the last dot may be the sentence's full stop.
const MAX_DOTS_TRIED: usize = 2;
/// How many characters on each side of a name are searched for a non-Latin letter.
const SCRIPT_LOOKAROUND: usize = 24;
/// The start of Unicode's Greek block. Characters from here on are treated as non-Latin, except for
/// the block Latin Extended Additional.
const FIRST_GREEK: char = '\u{370}';
/// Common file name extensions and top-level domains, except those that could also be the first
/// word of a sentence.
const EXTENSIONS: &str = "7z apk avi bmp cfg conllu cpp css csv djvu dll doc docx epub exe fb2 flac \
    gif gz htm html ini iso jpeg jpg js json md mkv mov mp3 mp4 msi odt pdf php png ppt pptx psd py \
    rar rtf svg tar tif tiff toml tsv txt wav webp xls xlsx xml xz yaml yml zip \
    бг мкд ру рф срб укр қаз";

/// Whether a character is a non-Latin letter.
pub(super) fn is_other_script(character: char) -> bool {
    character >= FIRST_GREEK && character.is_alphabetic() && !('Ḁ'..='ỿ').contains(&character)
}

/// The length in bytes of the dotted name at byte offset `start`, if there is one.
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

/// The length of a name that ends in one of the [`EXTENSIONS`].
fn file_name(run: &str) -> Option<usize> {
    run.rmatch_indices('.')
        .take(MAX_DOTS_TRIED)
        .find_map(|(dot, _)| {
            let after = &run[dot + 1..];
            let extension = &after[..run_length(after, char::is_alphanumeric)];
            let letters = extension.chars().flat_map(char::to_lowercase);
            let mut extensions = EXTENSIONS.split(' ');
            let is_known = extensions
                .any(|known| known.len() == extension.len() && letters.clone().eq(known.chars()));
            is_known.then_some(dot + 1 + extension.len())
        })
}

/// The length of an ASCII name such as `ASP.NET` or `2.0.Beta`. Initials, numbers and list items
/// such as `1.Item` do not match.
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

/// Whether there are non-Latin letters nearby. In Latin-script text, two words joined by a dot
/// could just as well be two sentences with a missing space.
fn is_amid_other_script(before: &str, after: &str) -> bool {
    let backwards = before.chars().rev().take(SCRIPT_LOOKAROUND);
    let mut around = backwards.chain(after.chars().take(SCRIPT_LOOKAROUND));
    around.any(is_other_script)
}
