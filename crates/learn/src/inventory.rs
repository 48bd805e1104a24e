//! The dictionary's lexemes, and the paradigms that a new lexeme may have.

use flexia_core::dictionary::{Dictionary, grammemes};
use rustc_hash::FxHashMap;

use crate::counts::Frequencies;

/// A paradigm needs this many lexemes to be proposed. In a small dictionary fewer are enough: one
/// for every `LEXEMES_PER_REQUIRED` in the dictionary.
const MIN_LEXEMES: usize = 5;
const LEXEMES_PER_REQUIRED: usize = 1000;
/// The word classes that take new words.
const OPEN_CLASSES: [&str; 5] = ["NOUN", "PROPN", "ADJ", "VERB", "ADV"];
/// The share of a lexeme's occurrences that each of its forms has at least.
const MIN_SHARE: f64 = 1e-4;
/// The weight, in lexemes, of the shares that a paradigm's tags have in all paradigms.
const TAG_SHARE_WEIGHT: f64 = 3.0;
/// A known lexeme serves as an example only if its stem has this many letters, when there is a
/// choice. A very short stem may occur twice in a form.
const MIN_EXAMPLE_STEM: usize = 3;

/// A known lexeme. Its stem is in lower case, without optional marks.
pub(crate) struct KnownLexeme {
    pub stem: String,
    pub paradigm: usize,
}

/// One distinct form of a paradigm.
pub(crate) struct FormPattern {
    pub prefix: String,
    pub suffix: String,
    /// The mean share of a lexeme's occurrences that have this form.
    pub share: f64,
    tags: Vec<u32>,
}

/// A paradigm that takes new lexemes.
pub(crate) struct OpenParadigm {
    /// Its number in the dictionary.
    pub number: usize,
    pub forms: Vec<FormPattern>,
    /// The position of the lemma in `forms`.
    pub lemma: usize,
    /// The dictionary's tag for the lemma.
    pub tag: u32,
    /// The lemma's UPOS, or its first grammeme if the dictionary has no mapping.
    pub word_class: String,
    /// The most frequent lemma that has this paradigm and no other.
    pub example: String,
}

impl FormPattern {
    pub fn write(&self, stem: &str, word: &mut String) {
        word.clear();
        word.extend([&self.prefix, stem, &self.suffix]);
    }

    pub fn word(&self, stem: &str) -> String {
        [&self.prefix, stem, &self.suffix].concat()
    }
}

pub(crate) struct ParadigmInventory {
    pub lexemes: Vec<KnownLexeme>,
    pub paradigms: Vec<OpenParadigm>,
    /// The position in `paradigms` of each of the dictionary's paradigms that is open.
    pub positions: FxHashMap<usize, usize>,
}

/// A word as the counts spell it.
pub(crate) fn folded(dictionary: &Dictionary, word: &str) -> String {
    let orthography = dictionary.orthography();
    orthography.without_marks(&dictionary.lowered(word))
}

impl ParadigmInventory {
    /// Lists the lexemes for which `is_visible` holds, given the folded lemma.
    pub fn new(
        dictionary: &Dictionary,
        counts: &Frequencies,
        is_visible: impl Fn(&str) -> bool,
    ) -> Self {
        let mut members = vec![Vec::new(); dictionary.paradigm_count()];
        let mut homonyms = FxHashMap::<String, u32>::default();
        let mut lexemes = Vec::new();
        dictionary.for_each_lexeme(|stem, paradigm| {
            let lemma = dictionary.listed_lemma(dictionary.cells_of(paradigm).start, stem);
            let key = folded(dictionary, &lemma);
            if is_visible(&key) {
                let stem = folded(dictionary, stem);
                let rank = (stem.chars().count() >= MIN_EXAMPLE_STEM, counts.count(&key));
                *homonyms.entry(key).or_default() += 1;
                members[paradigm].push((lemma, rank));
                lexemes.push(KnownLexeme { stem, paradigm });
            }
        });
        let required = (lexemes.len() / LEXEMES_PER_REQUIRED).clamp(1, MIN_LEXEMES);
        let open = members.iter().enumerate().filter_map(|(number, members)| {
            let members = Some(members).filter(|members| members.len() >= required)?;
            let unique = members
                .iter()
                .filter(|own| homonyms[&folded(dictionary, &own.0)] == 1);
            let example = unique.max_by(|a, b| a.1.0.cmp(&b.1.0).then(a.1.1.total_cmp(&b.1.1)))?;
            OpenParadigm::new(dictionary, number, &example.0)
        });
        let paradigms = Vec::from_iter(open);
        let positions = paradigms.iter().map(|own| own.number).zip(0..).collect();
        let mut inventory = Self {
            lexemes,
            paradigms,
            positions,
        };
        inventory.estimate_shares(dictionary, counts);
        inventory
    }

    /// The known lexemes of the open paradigms, each with its paradigm's position.
    pub fn open_lexemes(&self) -> impl Iterator<Item = (&str, usize)> {
        let lexemes = self.lexemes.iter();
        lexemes.filter_map(|own| Some((&*own.stem, *self.positions.get(&own.paradigm)?)))
    }

    /// Averages the shares of the forms over each paradigm's lexemes that occur, and smooths them
    /// with the averages for their tags.
    fn estimate_shares(&mut self, dictionary: &Dictionary, counts: &Frequencies) {
        let zeros = |own: &OpenParadigm| (vec![0.0; own.forms.len()], 0.0);
        let mut sums = Vec::from_iter(self.paradigms.iter().map(zeros));
        let (mut word, mut found) = (String::new(), Vec::new());
        for (stem, position) in self.open_lexemes() {
            found.clear();
            found.extend(self.paradigms[position].forms.iter().map(|form| {
                form.write(stem, &mut word);
                counts.count(&word)
            }));
            let total: f64 = found.iter().sum();
            if total > 0.0 {
                let (shares, lexemes) = &mut sums[position];
                *lexemes += 1.0;
                for (share, count) in shares.iter_mut().zip(&found) {
                    *share += count / total;
                }
            }
        }
        let mut of_tag = vec![(0.0, 0.0); dictionary.tag_count()];
        for (paradigm, (shares, lexemes)) in self.paradigms.iter().zip(&sums) {
            for (form, share) in paradigm.forms.iter().zip(shares) {
                for &tag in &form.tags {
                    of_tag[tag as usize].0 += share / form.tags.len() as f64;
                    of_tag[tag as usize].1 += lexemes;
                }
            }
        }
        for (paradigm, (shares, lexemes)) in self.paradigms.iter_mut().zip(&sums) {
            let uniform = 1.0 / paradigm.forms.len() as f64;
            let expected = |form: &FormPattern| {
                let tags = form.tags.iter().map(|&tag| of_tag[tag as usize]);
                let mean = |(sum, lexemes): (f64, f64)| (sum + uniform) / (lexemes + 1.0);
                tags.map(mean).sum::<f64>() + MIN_SHARE
            };
            let total: f64 = paradigm.forms.iter().map(expected).sum();
            for (form, share) in paradigm.forms.iter_mut().zip(shares) {
                let smoothed = share + TAG_SHARE_WEIGHT * expected(form) / total;
                form.share = (smoothed / (lexemes + TAG_SHARE_WEIGHT)).max(MIN_SHARE);
            }
        }
    }
}

impl OpenParadigm {
    /// Returns `None` for a closed word class.
    fn new(dictionary: &Dictionary, number: usize, example: &str) -> Option<Self> {
        // No word contains a tab, so a tab in place of the stem separates the affixes.
        let affixes = |word: String| {
            let word = folded(dictionary, &word);
            let (prefix, suffix) = word.split_once('\t')?;
            Some((prefix.to_owned(), suffix.to_owned()))
        };
        let cells = dictionary.cells_of(number);
        let mut forms = Vec::<FormPattern>::new();
        let mut position_of = |(prefix, suffix): (String, String), tags: &[u32]| {
            let is_same = |own: &FormPattern| own.prefix == prefix && own.suffix == suffix;
            let position = forms.iter().position(is_same).unwrap_or(forms.len());
            if position == forms.len() {
                forms.push(FormPattern {
                    prefix,
                    suffix,
                    share: 0.0,
                    tags: Vec::new(),
                });
            }
            forms[position].tags.extend(tags);
            position
        };
        for cell in cells.clone() {
            position_of(affixes(dictionary.form(cell, "\t"))?, dictionary.tags(cell));
        }
        let lemma = position_of(affixes(dictionary.listed_lemma(cells.start, "\t"))?, &[]);
        let mut tags = forms[lemma]
            .tags
            .iter()
            .chain(forms.iter().flat_map(|own| &own.tags));
        let tag = *tags.next()?;
        let class = match dictionary.readings(tag).next() {
            Some((upos, _)) => OPEN_CLASSES.into_iter().find(|&open| open == upos)?,
            None => grammemes(dictionary.tag(tag)).next()?,
        };
        Some(Self {
            number,
            lemma,
            tag,
            word_class: class.into(),
            example: example.into(),
            forms,
        })
    }

    /// The grammemes that all tags of the lemma have, which describe the lexeme for a reader.
    pub fn lemma_grammemes(&self, dictionary: &Dictionary) -> String {
        let tags = &self.forms[self.lemma].tags;
        let is_shared = |own: &&str| {
            tags.iter()
                .all(|&tag| grammemes(dictionary.tag(tag)).any(|other| other == *own))
        };
        let shared = Vec::from_iter(grammemes(dictionary.tag(self.tag)).filter(is_shared));
        if shared.is_empty() {
            self.word_class.clone()
        } else {
            shared.join(",")
        }
    }

    pub fn is_name(&self) -> bool {
        self.word_class == "PROPN" || self.example.starts_with(char::is_uppercase)
    }
}
