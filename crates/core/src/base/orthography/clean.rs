//! Removes differences that do not change which word is meant: stress marks, invisible characters,
//! and look-alike letters from the wrong script (homoglyphs).

use unicode_normalization::UnicodeNormalization;

use super::writing_system::ACCENTS;
use super::{Orthography, is_capital};

/// Latin letters, and the Cyrillic letters that they look like. People type the accented ones for
/// stressed Cyrillic vowels.
const LATIN: &str = "aceopxykiABCEHKMOPTXYIëËáéóýàèòÁÉÓÝ";
const CYRILLIC: &str = "асеорхукіАВСЕНКМОРТХУІёЁаеоуаеоАЕОУ";

fn is_cyrillic(letter: char) -> bool {
    ('\u{400}'..='\u{52f}').contains(&letter)
}

fn is_latin(letter: char) -> bool {
    letter < '\u{250}' && letter.is_alphabetic()
}

fn is_invisible(character: char) -> bool {
    matches!(character, '\u{ad}' | '\u{34f}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

/// Converts a run of mixed Latin and Cyrillic letters to one script, if every letter of the other
/// script has a look-alike.
fn replace_look_alikes(run: &mut [char]) {
    let cyrillic = run.iter().filter(|&&letter| is_cyrillic(letter)).count();
    let latin = run.iter().filter(|&&letter| is_latin(letter)).count();
    if cyrillic == 0 || latin == 0 {
        return;
    }
    let convert = |foreign: fn(char) -> bool, from: &str, to: &str| -> Option<Vec<char>> {
        let twin = |letter| {
            from.chars()
                .zip(to.chars())
                .find(|pair| pair.0 == letter)
                .map(|pair| pair.1)
        };
        run.iter()
            .map(|&letter| {
                if foreign(letter) {
                    twin(letter)
                } else {
                    Some(letter)
                }
            })
            .collect()
    };
    let converted = convert(is_latin, LATIN, CYRILLIC)
        .or_else(|| convert(is_cyrillic, CYRILLIC, LATIN).filter(|_| latin > 2 * cyrillic));
    if let Some(converted) = converted {
        run.copy_from_slice(&converted);
    }
}

/// The text with look-alike letters of the wrong script replaced.
pub fn without_look_alikes(text: &str) -> String {
    let mut letters = Vec::from_iter(text.chars());
    letters
        .split_mut(|&letter| !super::is_letter(letter))
        .for_each(replace_look_alikes);
    letters.into_iter().collect()
}

impl Orthography {
    /// A fast check. If it returns true, cleaning would not change the form.
    pub fn is_clean(&self, form: &str) -> bool {
        let is_plain_cyrillic = |letter| matches!(letter, 'А'..='я' | 'ё' | ' '..='@');
        let is_plain = super::is_small_cyrillic(form)
            || form.is_ascii()
            || form.chars().all(is_plain_cyrillic);
        (is_plain && !self.replaces(form)) || !form.chars().any(super::is_letter)
    }

    /// Appends the cleaned form, keeping its capitals. The result is empty only if the form is.
    pub fn push_clean(&self, form: &str, out: &mut String) {
        if self.is_clean(form) {
            return out.push_str(form);
        }
        let writing = &self.writing;
        let (lower, upper) = (
            |letter| writing.lower(letter),
            |letter| writing.upper(letter),
        );
        let mut letters: Vec<char> = form
            .chars()
            .filter(|&letter| !is_invisible(letter) || writing.keeps(letter))
            .nfc()
            .collect();
        letters.retain(|&letter| !ACCENTS.contains(&letter) || writing.keeps(letter));
        letters
            .split_mut(|&letter| !super::is_letter(letter))
            .for_each(replace_look_alikes);
        let whole: String = letters.iter().copied().map(lower).collect();
        if let Some(word) = self.words.get(&whole) {
            let capital = letters.first().copied().is_some_and(is_capital);
            return out.extend(
                word.chars()
                    .enumerate()
                    .map(|(at, new)| if capital && at == 0 { upper(new) } else { new }),
            );
        }
        out.extend(
            letters
                .into_iter()
                .map(|letter| match self.letters.get(&lower(letter)) {
                    Some(&new) if is_capital(letter) => upper(new),
                    Some(&new) => new,
                    None if matches!(letter, '\u{2010}' | '\u{2011}') => '-',
                    None => letter,
                }),
        );
    }

    /// Whether the `words` or `letters` table applies to a form in ASCII or Russian letters.
    fn replaces(&self, form: &str) -> bool {
        let lower = |letter| self.writing.lower(letter);
        self.words
            .keys()
            .any(|word| word.len() == form.len() && word.chars().eq(form.chars().map(lower)))
            || self.letters.keys().any(|&letter| {
                (letter.is_ascii() || matches!(letter, 'а'..='я' | 'ё'))
                    && form.chars().any(|own| lower(own) == letter)
            })
    }

    pub fn cleaned(&self, form: &str) -> String {
        let mut clean = String::new();
        self.push_clean(form, &mut clean);
        clean
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cleans_each_kind_of_noise() {
        let orthography = Orthography {
            letters: [('ѝ', 'и')].into(),
            words: [("ѝ".into(), "й".into())].into(),
            ..Orthography::default()
        };
        for (typed, clean) in [
            ("доро\u{301}га", "дорога"),
            ("мои\u{306}", "мой"),
            ("е\u{308}ж", "ёж"),
            ("сло\u{ad}во\u{200b}", "слово"),
            ("Mocквa", "Москва"),
            ("Windоws", "Windows"),
            ("CD-диск", "CD-диск"),
            ("кто\u{2011}то", "кто-то"),
            ("cafe\u{301}", "café"),
            ("и\u{300}", "й"),
            ("Ѝма", "Има"),
            ("👩\u{200d}🚀", "👩\u{200d}🚀"),
            ("\u{200b}", "\u{200b}"),
        ] {
            assert_eq!(orthography.cleaned(typed), clean);
        }
        assert_eq!(LATIN.chars().count(), CYRILLIC.chars().count());
    }
}
