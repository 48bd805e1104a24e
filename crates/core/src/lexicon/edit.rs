//! Edit rules, which turn a form into its lemma by changing its start and its end.

use bytemuck::{Pod, Zeroable};

use crate::base::orthography::{Orthography, ZWNJ};
use crate::store::{Index, Key, Keyed, Strings, stored};

/// Removes `prefix` and `suffix`, and then appends `ending`. All three are in lower case and have
/// no marked letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edit<'a> {
    pub prefix: &'a str,
    pub suffix: &'a str,
    pub ending: &'a str,
}

impl<'a> Edit<'a> {
    /// The rule that turns the form into the lemma, and takes the longest possible prefix of the
    /// lemma from the form.
    pub fn between(form: &'a str, lemma: &'a str) -> Self {
        let shared = |start: usize| -> usize {
            form[start..]
                .chars()
                .zip(lemma.chars())
                .take_while(|(a, b)| a == b)
                .map(|(a, _)| a.len_utf8())
                .sum()
        };
        // A match of only one or two letters later in the form is probably chance, and does not
        // justify removing a prefix.
        let worth = |start: usize| {
            if start == 0 || lemma[..shared(start)].chars().count() > 2 {
                shared(start)
            } else {
                0
            }
        };
        let starts = form.char_indices().take(8).map(|(start, _)| start);
        let start = starts
            .min_by_key(|&start| std::cmp::Reverse(worth(start)))
            .unwrap_or(0);
        let kept = shared(start);
        Self {
            prefix: &form[..start],
            suffix: &form[start + kept..],
            ending: &lemma[kept..],
        }
    }

    pub fn encode(self) -> String {
        [self.prefix, self.suffix, self.ending].join("\t")
    }

    pub fn decode(text: &'a str) -> Option<Self> {
        let (prefix, rest) = text.split_once('\t')?;
        rest.split_once('\t').map(|(suffix, ending)| Self {
            prefix,
            suffix,
            ending,
        })
    }

    /// Whether the rule is safe for an abbreviation. It must add nothing, and may remove only the
    /// final dot or, if there is no dot, an inflectional suffix.
    pub fn keeps_abbreviation(self, form: &str) -> bool {
        let keeps_letters = !form.ends_with('.') || ["", "."].contains(&self.suffix);
        self.prefix.is_empty() && self.ending.is_empty() && keeps_letters
    }

    /// Writes the lemma of a lower-case form. Returns false if the rule does not match, or would
    /// remove the whole form.
    pub fn apply(self, form: &str, orthography: &Orthography, out: &mut String) -> bool {
        let mut letters = form.chars();
        let is = |own: Option<char>, wanted| {
            own.map(|letter| orthography.unmarked(letter)) == Some(wanted)
        };
        let fits = self.prefix.chars().all(|wanted| is(letters.next(), wanted))
            && self
                .suffix
                .chars()
                .rev()
                .all(|wanted| is(letters.next_back(), wanted));
        let mut stem = letters.as_str();
        // A non-joiner that attached the removed affix goes with it.
        if !self.prefix.is_empty() {
            stem = stem.strip_prefix(ZWNJ).unwrap_or(stem);
        }
        if !self.suffix.is_empty() && self.ending.is_empty() {
            stem = stem.strip_suffix(ZWNJ).unwrap_or(stem);
        }
        out.clear();
        out.push_str(stem);
        out.push_str(self.ending);
        fits && !stem.is_empty()
    }
}

/// A rule, and the share of the words with some suffix that follow it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct RuleShare {
    pub rule: u32,
    pub share: f32,
}

#[derive(Clone)]
pub struct Edits {
    pub rules: Strings,
    /// Indexed by [`Self::keys`]. A suffix is omitted if the next shorter suffix has the same best
    /// rule.
    pub by_suffix: Keyed<RuleShare>,
    /// The set of [`Self::pair_key`]s for which the treebank and the dictionary often choose
    /// different forms of a lexeme as its lemma. The value is 1 if the treebank usually does.
    pub disputed: Index,
}
stored!(Edits as edits { rules: RULES, by_suffix: BY_SUFFIX, disputed: DISPUTED });

impl Edits {
    const MAX_SUFFIX_LENGTH: usize = 9;

    /// The keys of a form's suffixes within a class of words, from the empty suffix up.
    pub fn keys(class: u64, lower: &str, orthography: &Orthography) -> impl Iterator<Item = Key> {
        let first = Key::new(class);
        let letters = lower
            .chars()
            .rev()
            .map(|letter| orthography.unmarked(letter));
        std::iter::once(first).chain(first.prefixes(letters.take(Self::MAX_SUFFIX_LENGTH)))
    }

    /// The length and the rules of each suffix of a form that has rules, the longest first.
    pub fn longest_suffixes(
        &self,
        class: u64,
        lower: &str,
        orthography: &Orthography,
    ) -> impl Iterator<Item = (usize, &[RuleShare])> {
        let mut keys = [None; Self::MAX_SUFFIX_LENGTH + 1];
        for (slot, key) in keys.iter_mut().zip(Self::keys(class, lower, orthography)) {
            self.by_suffix.prefetch(key);
            *slot = Some(key);
        }
        keys.into_iter()
            .enumerate()
            .rev()
            .filter_map(|(length, key)| {
                let rules = self.by_suffix.get(key?);
                (!rules.is_empty()).then_some((length, rules))
            })
    }

    /// Whether the treebank and the dictionary often choose different forms as the lemma of a word
    /// with these tags.
    #[inline]
    pub fn is_disputed(&self, upos: u64, dictionary_tag: u32) -> bool {
        self.disputed
            .get(Self::pair_key(upos, dictionary_tag))
            .is_some()
    }

    /// Whether the treebank usually rejects the dictionary's lemma for a word with these tags, as
    /// it rejects the adjective for an adverb.
    pub fn rejects_headword(&self, upos: u64, dictionary_tag: u32) -> bool {
        self.disputed.get(Self::pair_key(upos, dictionary_tag)) == Some(1)
    }

    /// The key of a UPOS with a dictionary's tag.
    #[inline]
    pub fn pair_key(upos: u64, dictionary_tag: u32) -> Key {
        Key::new(upos).number(dictionary_tag.into())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_rule_may_cut_a_prefix() {
        let (edit, mut lemma) = (Edit::between("най-добрия", "добър"), String::new());
        assert_eq!(
            edit,
            Edit {
                prefix: "най-",
                suffix: "рия",
                ending: "ър"
            }
        );
        assert!(edit.apply("най-бистрия", &Orthography::NEUTRAL, &mut lemma));
        assert_eq!(lemma, "бистър");
        assert!(!edit.apply("бистрия", &Orthography::NEUTRAL, &mut lemma));
    }

    proptest! {
        #![proptest_config(flexia_testing::seeded(500))]

        #[test]
        fn a_rule_gives_its_lemma_back_and_never_an_empty_one(form in "[абc-]{1,9}", lemma in "[абc-]{1,6}", other in "[абc-]{0,9}") {
            let (text, mut result) = (Edit::between(&form, &lemma).encode(), String::new());
            let edit = Edit::decode(&text).unwrap();
            let keeps_some = edit.prefix.len() + edit.suffix.len() < form.len();
            prop_assert_eq!(edit.apply(&form, &Orthography::NEUTRAL, &mut result), keeps_some);
            prop_assert_eq!(&result, &lemma);
            prop_assert!(!edit.apply(&other, &Orthography::NEUTRAL, &mut result) || !result.is_empty());
        }
    }
}
