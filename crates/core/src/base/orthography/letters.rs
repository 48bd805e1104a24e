//! Letters and their case, with fast paths for Cyrillic.

/// Whether a text consists only of the letters а to я. Most words in Cyrillic text do, and can then
/// skip the slower character-by-character processing.
#[inline]
pub(crate) fn is_small_cyrillic(text: &str) -> bool {
    const FIRST: u16 = 0xd0b0;
    const LAST: u16 = 0xd18f;
    /// A 1 in each of four 16-bit lanes.
    const LANES: u64 = u64::MAX / 0xffff;
    let bytes = text.as_bytes();
    let Some(last) = bytes.last_chunk::<8>() else {
        let (pairs, rest) = bytes.as_chunks::<2>();
        let is_small = |&pair| (FIRST..=LAST).contains(&u16::from_be_bytes(pair));
        return rest.is_empty() && pairs.iter().all(is_small);
    };
    // Checks four letters at once. The top bit of a lane is set if its letter is out of range.
    let outside = |four: &[u8; 8]| {
        let low_bits = u64::from_be_bytes(*four) ^ (LANES * 0x8000);
        let reaches = |letter: u16| low_bits.wrapping_add(LANES * u64::from(letter.wrapping_neg()));
        low_bits | !reaches(FIRST) | reaches(LAST + 1)
    };
    let fours = bytes.as_chunks::<8>().0.iter();
    let found = fours.fold(outside(last), |found, four| found | outside(four));
    bytes.len().is_multiple_of(2) && found & (LANES * 0x8000) == 0
}

pub(super) fn push_lower(text: &str, out: &mut String) {
    let mut letters = text.chars();
    out.extend(letters.next().map(lower));
    if is_small_cyrillic(letters.as_str()) {
        out.push_str(letters.as_str())
    } else {
        out.extend(letters.map(lower))
    }
}

/// Lower-cases a letter. The result is always one character, so positions in a word do not shift.
#[inline]
pub fn lower(letter: char) -> char {
    match letter {
        'а'..='џ' => letter,
        'А'..='Я' => char::from_u32(letter as u32 + 32).unwrap_or(letter),
        '\0'..='\x7f' => letter.to_ascii_lowercase(),
        _ => letter.to_lowercase().next().unwrap_or(letter),
    }
}

/// Upper-cases a letter, unless the result would be several characters.
pub(crate) fn upper(letter: char) -> char {
    let mut capitals = letter.to_uppercase();
    if capitals.len() == 1 {
        capitals.next().unwrap_or(letter)
    } else {
        letter
    }
}

/// Lower-cases a text by the default writing system, whatever its language.
pub fn lowered(text: &str) -> String {
    let mut lowered = String::with_capacity(text.len());
    push_lower(text, &mut lowered);
    lowered
}

#[inline]
pub(crate) fn is_capital(letter: char) -> bool {
    lower(letter) != letter
}

#[inline]
pub fn is_letter(character: char) -> bool {
    matches!(character, 'Ѐ'..='џ') || character.is_alphabetic()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(flexia_testing::seeded(2000))]

        #[test]
        fn small_cyrillic_is_told_from_its_neighbours(text in "[а-я]{0,9}[ЯаяѐёZ.€]{0,2}[а-я]{0,9}") {
            let expected = text.chars().all(|letter| ('а'..='я').contains(&letter));
            prop_assert_eq!(super::is_small_cyrillic(&text), expected);
        }
    }
}
