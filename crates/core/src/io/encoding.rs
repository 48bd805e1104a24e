//! Detecting a file's encoding from its bytes.

use encoding_rs::{
    Encoding, IBM866, ISO_8859_5, KOI8_R, KOI8_U, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251,
};

use crate::base::orthography::lower;
use crate::base::{Error, Result};

// The thresholds below balance two risks: asking the user for `--encoding` needlessly, and decoding
// a file wrongly. They are in bits, as computed by `cost_in_bits`.

/// The number of non-ASCII characters from which a sample's statistics are trusted.
const MIN_RELIABLE_SAMPLE: usize = 100;
/// The margin by which the best Cyrillic code page must beat the second best: when `chardetng`
/// agrees and the text has capitals, when it agrees and the text is all lower case, and when it
/// disagrees.
const MIN_MARGIN_WITH_CAPITALS: u32 = 5;
const MIN_MARGIN_WITHOUT_CAPITALS: u32 = 12;
const MIN_MARGIN_WITHOUT_AGREEMENT: u32 = 16;
/// The maximum average cost of a non-ASCII byte in text that counts as Cyrillic.
const MAX_CYRILLIC_BITS: usize = 5;
/// The penalty for a rarely used code page.
const RARE_PAGE_BITS: u32 = 8;
/// The cost of a character that Cyrillic text seldom has.
const RARE_CHARACTER_BITS: u32 = 14;
/// The penalty for a capital after a lower-case letter, or for a change of script inside a word.
const ODD_NEIGHBOUR_BITS: u32 = 10;

/// Looks up an encoding by its WHATWG label, ignoring hyphens, underscores and spaces.
pub(crate) fn by_name(name: &str) -> Result<&'static Encoding> {
    let bare = name.to_ascii_lowercase().replace(['-', '_', ' '], "");
    let label = match bare.as_str() {
        "utf8sig" => "utf-8".into(),
        "koi8r" | "koi8u" => bare.replace("koi8", "koi8-"),
        "maccyrillic" => "x-mac-cyrillic".into(),
        _ if bare.starts_with("utf16") => bare.replace("utf", "utf-"),
        _ if bare.contains("125") => format!("cp{}", bare.trim_start_matches(char::is_alphabetic)),
        _ => bare,
    };
    [name, &label]
        .iter()
        .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
        .ok_or_else(|| Error::usage(format!("unknown --encoding {name:?}: expected one such as utf-8, utf-16, cp1251, koi8-r, cp866")))
}

/// Detects UTF-16 without a byte-order mark. In alphabetic scripts, every second byte is then a
/// control code that text rarely contains.
pub(crate) fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    /// How many bytes are examined.
    const HEAD_LENGTH: usize = 64;
    /// The high bytes of the alphabets up to Arabic are below this, and as control codes they are
    /// rare in text.
    const SMALL: u8 = 8;
    let pairs = head[..head.len().min(HEAD_LENGTH)].as_chunks::<2>().0;
    let small = |side: usize| pairs.iter().filter(|pair| pair[side] < SMALL).count();
    // Over 70% of the high bytes are small, and under a quarter of the low ones.
    let fits =
        |high: usize| small(high) * 10 > pairs.len() * 7 && small(1 - high) * 4 < pairs.len();
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|pair| pairs.len() > 1 && fits(pair.0))
        .map(|pair| pair.1)
}

/// What is known about a file apart from its bytes. A list of a few words is too short for its code
/// page to be detected without this.
#[derive(Clone, Debug, Default)]
pub struct Hint {
    /// The encoding that the user named for another file.
    pub encoding: Option<&'static Encoding>,
    /// The lower-case letters of the file's language.
    pub letters: String,
}

impl Hint {
    /// Like [`detect`], but uses the hint if the result is still unclear and the sample is the
    /// whole file.
    pub fn detect(
        &self,
        sample: &[u8],
        is_whole: bool,
    ) -> Result<&'static Encoding, &'static Encoding> {
        let named = self
            .encoding
            .filter(|&named| named != UTF_8 && named.is_ascii_compatible());
        match detect(sample) {
            Err(guess) if is_whole => named.or_else(|| self.windows_page(sample)).ok_or(guess),
            // Abbreviations have unusual letter frequencies, so they are easily mistaken for KOI8
            // capitals.
            Ok(found)
                if found != UTF_8 && named != Some(found) && is_few_capitals(found, sample) =>
            {
                Ok(self.windows_page(sample).unwrap_or(found))
            }
            detected => detected,
        }
    }

    /// Among the Windows code pages, which spreadsheets use, finds the one that decodes the sample
    /// to the most letters of the language.
    fn windows_page(&self, sample: &[u8]) -> Option<&'static Encoding> {
        let pages = (1250..=1258)
            .filter_map(|number| Encoding::for_label(format!("cp{number}").as_bytes()));
        let readings = pages.filter_map(|page| {
            let text = page.decode_without_bom_handling(sample).0;
            Some((self.familiar_letters(&text)?, page, text))
        });
        let readings: Vec<_> = readings.collect();
        let (most, page, text) = readings.iter().max_by_key(|reading| reading.0)?;
        readings
            .iter()
            .all(|other| other.0 < *most || other.2 == *text)
            .then_some(*page)
    }

    /// Counts the non-ASCII characters that are letters of the language. Returns `None` if the text
    /// cannot be in that language.
    fn familiar_letters(&self, text: &str) -> Option<usize> {
        let is_mark = |character: &char| "«»„“”‘’—–…№\u{a0}\u{ad}".contains(*character);
        let high: Vec<char> = text
            .chars()
            .filter(|character| !character.is_ascii() && !is_mark(character))
            .collect();
        let familiar = high
            .iter()
            .filter(|&&letter| self.letters.contains(lower(letter)))
            .count();
        let is_latin = |letter: char| letter < '\u{250}';
        let mixes_scripts = text
            .chars()
            .zip(text.chars().skip(1))
            .any(|(first, second)| {
                first.is_alphabetic()
                    && second.is_alphabetic()
                    && is_latin(first) != is_latin(second)
            });
        // One character in ten may be foreign.
        let is_mostly_familiar = 10 * familiar >= 9 * high.len();
        (familiar > 0 && is_mostly_familiar && !mixes_scripts).then_some(familiar)
    }
}

/// Whether a sample has only a few non-ASCII characters, none of them lower case.
fn is_few_capitals(encoding: &'static Encoding, sample: &[u8]) -> bool {
    let text = encoding.decode_without_bom_handling(sample).0;
    let mut high = text.chars().filter(|character| !character.is_ascii());
    high.clone().count() < MIN_RELIABLE_SAMPLE && !high.any(char::is_lowercase)
}

/// Detects the encoding of a sample that contains non-ASCII bytes. If the evidence is too weak, the
/// error is the best guess.
fn detect(sample: &[u8]) -> Result<&'static Encoding, &'static Encoding> {
    if is_mostly_utf8(sample) {
        return Ok(UTF_8);
    }
    let mut detector = chardetng::EncodingDetector::new();
    detector.feed(sample, false);
    let guess = detector.guess(None, false);
    let decode = |encoding: &'static Encoding| encoding.decode_without_bom_handling(sample).0;

    // `chardetng` always gives an answer, even for three letters, and mistakes capitals in one
    // Cyrillic code page for lower case in another. Letter frequencies give a second opinion and a
    // measure of confidence.
    let pages = [
        WINDOWS_1251,
        KOI8_R,
        KOI8_U,
        IBM866,
        ISO_8859_5,
        encoding_rs::X_MAC_CYRILLIC,
    ];
    let rarity = |page| {
        if pages[..4].contains(&page) {
            0
        } else {
            RARE_PAGE_BITS
        }
    };
    let mut readings = pages
        .map(|page| (page, decode(page)))
        .map(|(page, text)| (cost_in_bits(&text) + rarity(page), page, text));
    readings.sort_by_key(|reading| reading.0);
    let (min_cost, best, text) = &readings[0];
    let margin = readings
        .iter()
        .find(|other| other.2 != *text)
        .map_or(u32::MAX, |other| other.0 - min_cost);
    let high = sample.iter().filter(|byte| !byte.is_ascii()).count();
    let reads_as_cyrillic = *min_cost as usize <= MAX_CYRILLIC_BITS * high;
    let guessed = decode(guess);
    // Windows-1252 is also the detector's answer when it has none.
    let may_be_cyrillic =
        pages.contains(&guess) || guess == encoding_rs::WINDOWS_1252 && reads_as_cyrillic;
    // Both methods favour lower case, so their agreement is weak evidence if there are no capitals.
    let min_margin = if text.contains(|c: char| c.is_uppercase() && !c.is_ascii()) {
        MIN_MARGIN_WITH_CAPITALS
    } else {
        MIN_MARGIN_WITHOUT_CAPITALS
    };
    if guessed == *text && margin >= min_margin
        || may_be_cyrillic && margin >= MIN_MARGIN_WITHOUT_AGREEMENT
    {
        return Ok(best);
    }
    let letters = guessed
        .chars()
        .filter(|letter| !letter.is_ascii() && letter.is_alphabetic())
        .count();
    // East Asian encodings have Cyrillic letters too, and the detector confuses them with each
    // other there.
    let is_text = guess.is_single_byte()
        && !guessed
            .chars()
            .any(|c| c == '\u{fffd}' || c.is_control() && !c.is_whitespace());
    if !pages.contains(&guess) && is_text && letters >= MIN_RELIABLE_SAMPLE && !reads_as_cyrillic {
        Ok(guess)
    } else {
        Err(guess)
    }
}

/// Damaged UTF-8 has few invalid bytes among many sequences. Code pages form a valid sequence only
/// by chance.
fn is_mostly_utf8(sample: &[u8]) -> bool {
    let Err(error) = simdutf8::compat::from_utf8(sample) else {
        return true;
    };
    if error.error_len().is_none() && !sample[..error.valid_up_to()].is_ascii() {
        return true;
    }
    let (mut sequences, mut invalid) = (0, 0);
    for chunk in sample.utf8_chunks() {
        sequences += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
        invalid += chunk.invalid().len();
    }
    sequences > 2 * invalid
}

/// Estimates the cost of the non-ASCII characters, in bits, under a unigram model of Cyrillic text.
fn cost_in_bits(text: &str) -> u32 {
    const BITS: [(&str, u32); 6] = [
        ("оеаи", 3),
        ("нтсрвл", 4),
        ("кмдпу", 5),
        ("яыьгзбчъі«»—–", 6),
        ("йхжшц", 7),
        ("ющэфёїє…№„“”’\u{a0}", 8),
    ];
    let mut before = ' ';
    let mut sum = 0;
    for character in text.chars() {
        if !character.is_ascii() {
            let small = character.to_lowercase().next().unwrap_or(character);
            let row = BITS.iter().find(|row| row.0.contains(small));
            sum += row.map_or(RARE_CHARACTER_BITS, |row| row.1);
            sum += match character.is_uppercase() {
                true if before.is_lowercase() => ODD_NEIGHBOUR_BITS,
                true => u32::from(!before.is_uppercase()),
                false if character.is_lowercase() && before.is_ascii_alphabetic() => {
                    ODD_NEIGHBOUR_BITS
                }
                false => 0,
            };
        }
        before = character;
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_read_as_people_spell_them() {
        for name in [
            "cp1251",
            "CP-1251",
            "windows-1251",
            "Windows_1251",
            "win1251",
            "1251",
        ] {
            assert_eq!(by_name(name).unwrap(), WINDOWS_1251, "{name}");
        }
        assert_eq!(by_name("koi8_r").unwrap(), KOI8_R);
        assert_eq!(by_name("utf-16-be").unwrap(), UTF_16BE);
        assert!(
            by_name("klingon")
                .unwrap_err()
                .to_string()
                .contains("--encoding")
        );
    }

    #[test]
    fn one_sentence_tells_cyrillic_code_pages_apart() {
        for text in [
            "Нож сделан из стали.",
            "мама мыла раму",
            "Котката спи на стола.",
            "Её ёж живёт под ёлкой.",
        ] {
            for page in [WINDOWS_1251, KOI8_R, IBM866] {
                assert_eq!(detect(&page.encode(text).0), Ok(page), "{text}");
            }
        }
    }

    #[test]
    fn the_language_s_letters_decide_for_a_few_words() {
        let cyrillic = Hint {
            letters: ('а'..='я').collect(),
            encoding: None,
        };
        for text in [
            "да\n",
            "МГУ\n",
            "спб\tспб\n",
            &"фсб\tфсб\tPROPN\n".repeat(6),
        ] {
            assert_eq!(
                cyrillic.detect(&WINDOWS_1251.encode(text).0, true),
                Ok(WINDOWS_1251),
                "{text}"
            );
        }
        assert_eq!(
            cyrillic.detect(&KOI8_R.encode("Нож сделан из стали.").0, true),
            Ok(KOI8_R)
        );
        assert!(cyrillic.detect(b"caf\xe9\n", true).is_err());
        assert_ne!(
            cyrillic.detect(&IBM866.encode("да\n").0, true),
            Ok(WINDOWS_1251)
        );

        let baltic = Hint {
            letters: "õäöüšž".into(),
            encoding: None,
        };
        assert_eq!(
            baltic.detect(b"\xf0okk\n", true),
            Ok(encoding_rs::WINDOWS_1257)
        );
        let named = Hint {
            encoding: Some(KOI8_R),
            ..cyrillic
        };
        assert_eq!(named.detect(&KOI8_R.encode("да\n").0, true), Ok(KOI8_R));
        assert_eq!(named.detect("да\n".as_bytes(), true), Ok(UTF_8));
    }

    #[test]
    fn a_letter_or_two_is_ambiguous() {
        assert!(detect(b"\xe4\xe0\n").is_err());
        assert!(detect(b"caf\xe9\n").is_err());
    }
}
