//! Splitting the forms of a lexeme into a stem and affixes.

use crate::base::orthography::{WritingSystem, is_capital};

/// The prefix, suffix and capitalization that turn a lower-case stem into a word.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Affixes {
    pub prefix: String,
    pub suffix: String,
    /// One bit for each letter of the stem, set if the letter is a capital.
    pub capitals: u32,
}

/// The stem of a lexeme: the longest substring of the lemma that occurs in every form. Also returns
/// the bit mask of its capitals.
pub(super) fn stem<'a>(lemma: &'a str, forms: &[&str], writing: &WritingSystem) -> (&'a str, u32) {
    /// The stem must start within this many letters, which limits the search in a very long lemma.
    const MAX_STARTS_TRIED: usize = 8;
    let mut best = "";
    for (start, _) in lemma.char_indices().take(MAX_STARTS_TRIED) {
        let mut part = &lemma[start..];
        for form in forms {
            while part.len() > best.len() && !form.contains(part) {
                part = &part[..part.char_indices().next_back().map_or(0, |last| last.0)];
            }
        }
        if part.len() > best.len() {
            best = part;
        }
    }
    let mut capitals = 0;
    for (at, (offset, letter)) in best.char_indices().enumerate() {
        if !is_capital(letter) {
            continue;
        }
        // If the bit mask cannot restore this capital, end the stem here, so that the capital is
        // stored in the suffix.
        if at >= u32::BITS as usize || writing.upper(writing.lower(letter)) != letter {
            return (&best[..offset], capitals);
        }
        capitals |= 1 << at;
    }
    (best, capitals)
}

impl Affixes {
    /// The affixes of `word`, which must contain `stem`.
    pub fn around(word: &str, (stem, capitals): (&str, u32)) -> Self {
        let (prefix, suffix) = word.split_once(stem).unwrap_or(("", word));
        Self {
            prefix: prefix.into(),
            suffix: suffix.into(),
            capitals,
        }
    }
}

/// Turns the forms of a known lemma into those of a new lemma that inflects like it.
pub(crate) struct StemChange<'a> {
    old: &'a str,
    new: &'a str,
}

impl<'a> StemChange<'a> {
    /// The stem may follow a prefix in a form if it has at least this many letters. A shorter one
    /// would match by chance.
    const MIN_LETTERS_AFTER_PREFIX: usize = 3;

    /// Fails if `lemma` does not end in the letters that change in the `forms` of `like`.
    pub fn new<'f>(
        like: &'a str,
        lemma: &'a str,
        forms: impl Iterator<Item = &'f str>,
    ) -> Result<Self, String> {
        let starts = like
            .char_indices()
            .map(|(at, letter)| &like[..at + letter.len_utf8()]);
        let starts = Vec::from_iter(starts);
        // A suppletive form has no start of the lemma, so it does not limit the stem.
        let shared = forms.filter_map(|form| {
            let is_in_form = |&(at, start): &(usize, &&str)| {
                form.starts_with(start)
                    || (at + 1 >= Self::MIN_LETTERS_AFTER_PREFIX && form.contains(start))
            };
            Some(starts.iter().enumerate().rfind(is_in_form)?.1.len())
        });
        let (old, ending) = like.split_at(shared.min().unwrap_or(like.len()));
        match lemma.strip_suffix(ending).filter(|stem| !stem.is_empty()) {
            Some(new) => Ok(Self { old, new }),
            None => Err(format!(
                "to inflect like {like:?}, {lemma:?} must end in {ending:?}"
            )),
        }
    }

    /// Returns `None` for a suppletive form.
    pub fn apply(&self, form: &str) -> Option<String> {
        let (prefix, suffix) = form.split_once(self.old)?;
        Some([prefix, self.new, suffix].concat())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stem_may_follow_a_prefix() {
        let stem = |lemma, forms: &[&str]| stem(lemma, forms, &WritingSystem::default());
        assert_eq!(stem("добър", &["добра", "най-добрия"]), ("доб", 0));
        assert_eq!(stem("Ока", &["Оке", "Окой"]), ("Ок", 1));
        assert_eq!(stem("я", &["мне"]), ("", 0));
    }
}
