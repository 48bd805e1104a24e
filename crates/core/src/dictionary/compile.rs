//! Compiling a list of forms, lemmas and tags into a dictionary.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::alphabet::Alphabet;
use super::card::Card;
use super::endings::EndingCounts;
use super::lookup::PRODUCTIVE;
use super::mapping::Mapping;
use super::paradigm::{self, Affixes};
use super::tables::{Affix, Cell, Dictionary, Paradigm, Tables};
use super::transducer::Transducer;
use crate::base::numbering::Numbering;
use crate::base::orthography::WritingSystem;
use crate::base::{Error, Result};
use crate::store::format::sections;
use crate::store::{FileKind, Json, Reader, Rows, Stored, Writer};

/// Collects entries. The resulting dictionary does not depend on their order.
#[derive(Default)]
pub(super) struct Compiler {
    forms: String,
    /// Each lexeme's lemma, followed by a tab and its id if the list gave one.
    lexemes: Numbering<String>,
    tags: Numbering<String>,
    /// The numbers of the lexeme and the tag, and the form's range in `forms`.
    entries: Vec<(u32, u32, Range<usize>)>,
}

/// The affixes of a lemma, and the affixes and tag of each form.
type InflectionClass = (u32, Vec<(u32, u32)>);

/// Forms in the transducer's alphabet, each with its cell.
type Keys = Vec<(Box<[u8]>, u32)>;

/// The lexemes, each a stem and the number of its inflection class.
#[derive(Default)]
struct Lexemes {
    affixes: Numbering<Affixes>,
    classes: Numbering<InflectionClass>,
    stems: Vec<(String, u32)>,
    writing: WritingSystem,
    entries: u64,
}

#[derive(Default)]
struct Paradigms {
    list: Vec<Paradigm>,
    cells: Vec<Cell>,
    tag_lists: Numbering<Vec<u32>>,
    /// For each class, its cells and its number of lexemes.
    of_class: Vec<(Range<usize>, u32)>,
}

impl Compiler {
    /// `lexeme` tells lexemes with the same lemma apart, and may be empty.
    pub fn add(&mut self, form: &str, (lemma, lexeme): (&str, &str), tag: &str) {
        let lexeme = match lexeme {
            "" => self.lexemes.number(lemma),
            id => self.lexemes.number([lemma, id].join("\t").as_str()),
        };
        let start = self.forms.len();
        self.forms.push_str(form);
        self.entries
            .push((lexeme, self.tags.number(tag), start..self.forms.len()));
    }

    pub fn tags(&self) -> &[String] {
        &self.tags
    }

    pub fn has_tag(&self, tag: &str) -> bool {
        self.tags.find(tag).is_some()
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// If `read_tag` returns a UPOS and FEATS for a tag, they are used in place of the mapping.
    pub fn finish(
        mut self,
        mut mapping: Mapping,
        read_tag: impl Fn(&str) -> Option<(String, String)>,
    ) -> Result<Dictionary> {
        let (lemma_order, tag_order) = (self.lexemes.sort(), self.tags.sort());
        for entry in &mut self.entries {
            (entry.0, entry.1) = (lemma_order[entry.0 as usize], tag_order[entry.1 as usize]);
        }
        mapping.fit_to(&self.tags);
        self.sort_entries();
        let entries = self.entries.iter();
        let words =
            entries.map(|(lexeme, _, form)| (&self.forms[form.clone()], self.name(*lexeme).0));
        mapping
            .spelling
            .writing
            .include(&WritingSystem::infer(words));
        let lexemes = self.split_lexemes(mapping.spelling.writing.clone());
        let paradigms = lexemes.paradigms(&self.tags, &mapping);
        let alphabet = lexemes.alphabet();
        let (keys, endings) = lexemes.keys(&paradigms, &alphabet);
        let (forms, homonyms, form_count) = transducer(keys).map_err(Error::usage)?;
        let mut ud = Numbering::<String>::default();
        let readings = self.tags.iter().map(|tag| {
            let readings =
                read_tag(tag).map_or_else(|| mapping.readings(tag), |reading| vec![reading]);
            readings
                .iter()
                .map(|(upos, feats)| ud.number(&format!("{upos}\t{feats}")))
                .collect::<Vec<_>>()
        });
        let readings = readings.collect();
        let affix_lengths = lexemes.affixes.iter().map(|affixes| Affix {
            prefix_bytes: affixes.prefix.len() as u16,
            lower_prefix: lexemes.writing.lowered(&affixes.prefix).len() as u16,
            lower_suffix: lexemes.writing.lowered(&affixes.suffix).len() as u32,
            capitals: affixes.capitals,
        });
        let tables = Tables {
            rarity: self.tags.iter().map(|tag| mapping.rarity(tag)).collect(),
            card: Json(Card {
                about: mapping.about,
                entries: lexemes.entries,
                forms: form_count,
                lemmas: lexemes.stems.len() as u64,
                paradigms: paradigms.list.len() as u64,
                tags: self.tags.len() as u64,
            }),
            orthography: Json(mapping.spelling),
            alphabet,
            forms,
            homonyms,
            cells: paradigms.cells.into(),
            paradigms: paradigms.list.into(),
            affixes: affix_lengths.collect(),
            affix_text: lexemes
                .affixes
                .iter()
                .map(|affixes| format!("{}{}", affixes.prefix, affixes.suffix))
                .collect(),
            tag_lists: paradigms.tag_lists.iter().collect(),
            tags: self.tags.iter().collect(),
            readings,
            ud: ud.iter().collect(),
            endings: endings.compile(),
            inflectional: Some(Json(mapping.inflectional)).filter(|own| !own.is_default()),
            grammar: mapping
                .grammar
                .map(|own| serde_json::json!(own).to_string().into_bytes().into()),
        };
        let mut writer = Writer::new(FileKind::Dictionary);
        if !lexemes.writing.is_default() {
            writer.require_latest_version();
        }
        tables.save(&mut writer, sections::dictionary::ROOT);
        let reader = Reader::open(writer.finish(), FileKind::Dictionary, "the new dictionary")?;
        Dictionary::read(&reader)
    }

    /// The lemma and the id of a lexeme.
    pub fn name(&self, lexeme: u32) -> (&str, &str) {
        let name = &self.lexemes[lexeme as usize];
        name.split_once('\t').unwrap_or((name, ""))
    }

    /// The lexeme, form and tag of an entry, in the order in which they were added.
    pub fn entry(&self, number: usize) -> Option<(u32, &str, &str)> {
        let (lexeme, tag, form) = self.entries.get(number)?;
        Some((
            *lexeme,
            &self.forms[form.clone()],
            &self.tags[*tag as usize],
        ))
    }

    /// Sorts the entries by lexeme, tag and form, and removes duplicates.
    fn sort_entries(&mut self) {
        let form = |entry: &(u32, u32, Range<usize>)| &self.forms[entry.2.clone()];
        self.entries.sort_unstable_by(|a, b| {
            (a.0, a.1)
                .cmp(&(b.0, b.1))
                .then_with(|| form(a).cmp(form(b)))
        });
        self.entries
            .dedup_by(|a, b| (a.0, a.1) == (b.0, b.1) && form(a) == form(b));
    }

    /// Splits each lexeme into a stem and an inflection class.
    fn split_lexemes(&self, writing: WritingSystem) -> Lexemes {
        let form = |entry: &(u32, u32, Range<usize>)| &self.forms[entry.2.clone()];
        let mut lexemes = Lexemes {
            writing,
            entries: self.entries.len() as u64,
            ..Lexemes::default()
        };
        for entries in self.entries.chunk_by(|a, b| a.0 == b.0) {
            let lemma = self.name(entries[0].0).0;
            let forms = Vec::from_iter(entries.iter().map(form));
            let stem = paradigm::stem(lemma, &forms, &lexemes.writing);
            let mut affixes = |word| lexemes.affixes.number(&Affixes::around(word, stem));
            let lemma = affixes(lemma);
            let mut slots: Vec<_> = entries
                .iter()
                .map(|entry| (affixes(form(entry)), entry.1))
                .collect();
            slots.sort_unstable();
            lexemes
                .stems
                .push((stem.0.into(), lexemes.classes.number(&(lemma, slots))));
        }
        // Homonyms that inflect alike cannot be told apart.
        let mut seen = FxHashSet::default();
        lexemes.stems.retain(|stem| seen.insert(stem.clone()));
        lexemes
    }
}

impl Lexemes {
    /// Lays out the cells of every inflection class. The most frequent classes come first, because
    /// small numbers take less space in the transducer.
    fn paradigms(&self, tags: &[String], mapping: &Mapping) -> Paradigms {
        let mut paradigms = Paradigms {
            of_class: vec![(0..0, 0); self.classes.len()],
            ..Paradigms::default()
        };
        self.stems
            .iter()
            .for_each(|&(_, class)| paradigms.of_class[class as usize].1 += 1);
        let mut order: Vec<usize> = (0..self.classes.len()).collect();
        order.sort_by_key(|&class| Reverse(paradigms.of_class[class].1));
        let heads: Vec<_> = tags.iter().map(|tag| mapping.head(tag)).collect();
        for class in order {
            let (lemma, slots) = &self.classes[class];
            // If a `heads` rule applies, the lemma is one of the forms that it names: the one most
            // similar to this form or, in a tie, the least rare.
            let lemma_of = |form: u32, tag: u32| {
                let head = heads[tag as usize]?;
                let own = &self.affixes[form as usize];
                let distance = |&&(other, tag): &&(u32, u32)| {
                    let other = &self.affixes[other as usize];
                    let letters = own.suffix.chars().zip(other.suffix.chars());
                    let shared = letters.take_while(|(a, b)| a == b).count();
                    let rarity = mapping.rarity(&tags[tag as usize]);
                    (other.prefix != own.prefix, Reverse(shared), rarity)
                };
                let forms = slots.iter().filter(|slot| head.is(&tags[slot.1 as usize]));
                forms.min_by_key(distance).map(|slot| slot.0)
            };
            let mut slots: Vec<_> = slots
                .iter()
                .map(|&(form, tag)| (form, lemma_of(form, tag).unwrap_or(*lemma), tag))
                .collect();
            slots.sort_unstable();
            let first = paradigms.cells.len();
            for same in slots.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
                let tags = paradigms
                    .tag_lists
                    .number(&same.iter().map(|slot| slot.2).collect::<Vec<_>>());
                paradigms.cells.push(Cell {
                    form: same[0].0,
                    lemma: same[0].1,
                    tags,
                });
            }
            if slots.iter().all(|slot| slot.0 != *lemma) {
                // Inflection starts by looking up the lemma, so the lemma needs a cell even if it
                // is not listed as a form.
                paradigms.cells.push(Cell {
                    form: *lemma,
                    lemma: *lemma,
                    tags: paradigms.tag_lists.number(&Vec::new()),
                });
            }
            let (cells, lexemes) = &mut paradigms.of_class[class];
            *cells = first..paradigms.cells.len();
            paradigms.list.push(Paradigm {
                first_cell: first as u32,
                lemma: *lemma,
                lexemes: *lexemes,
            });
        }
        paradigms
    }

    fn alphabet(&self) -> Alphabet {
        let mut counts = FxHashMap::<char, u32>::default();
        let affixes = self
            .affixes
            .iter()
            .flat_map(|affixes| [&affixes.prefix, &affixes.suffix]);
        let stems = self.stems.iter().map(|stem| &stem.0);
        for letter in stems.chain(affixes).flat_map(|text| text.chars()) {
            *counts.entry(self.writing.lower(letter)).or_default() += 1;
        }
        let mut counts = Vec::from_iter(counts);
        counts.sort_unstable_by_key(|&(letter, count)| (Reverse(count), letter));
        Alphabet::new(counts.into_iter().map(|count| count.0))
    }

    /// The transducer's key for every form, and the counts of the forms' endings.
    fn keys(&self, paradigms: &Paradigms, alphabet: &Alphabet) -> (Keys, EndingCounts) {
        let mut first_alike = FxHashMap::default();
        let alike: Vec<u32> = (0..)
            .zip(&paradigms.cells)
            .map(|(number, cell)| *first_alike.entry(cell).or_insert(number))
            .collect();
        let (mut keys, mut endings) = (Vec::new(), EndingCounts::default());
        let (mut form, mut letters, mut key) = (String::new(), Vec::new(), Vec::new());
        for (stem, class) in &self.stems {
            let (cells, lexemes) = paradigms.of_class[*class as usize].clone();
            for cell in cells {
                let Affixes { prefix, suffix, .. } =
                    &self.affixes[paradigms.cells[cell].form as usize];
                form.clear();
                form.extend([prefix, stem, suffix].map(String::as_str));
                letters.clear();
                letters.extend(self.writing.lower_chars(&form));
                key.clear();
                letters.iter().for_each(|&letter| {
                    key.extend_from_slice(alphabet.encode(letter, &mut [0; 5]))
                });
                keys.push((key[..].into(), cell as u32));
                if lexemes >= PRODUCTIVE && prefix.is_empty() {
                    endings.add(&letters, suffix.chars().count(), alike[cell]);
                }
            }
        }
        (keys, endings)
    }
}

/// The transducer, its lists of homonyms, and the number of its keys.
fn transducer(mut keys: Keys) -> fst::Result<(Transducer, Rows<u32>, u64)> {
    keys.sort_unstable();
    let mut homonyms = Numbering::<Vec<u32>>::default();
    let mut builder = fst::raw::Builder::memory();
    let mut forms = 0;
    for same in keys.chunk_by(|a, b| a.0 == b.0) {
        forms += 1;
        let value = match same {
            [(_, cell)] => u64::from(*cell) << 1,
            _ => {
                let cells: Vec<_> = same.iter().map(|key| key.1).collect();
                u64::from(homonyms.number(&cells)) << 1 | 1
            }
        };
        builder.insert(&same[0].0, value)?;
    }
    Ok((
        Transducer::new(builder.into_inner()?),
        homonyms.iter().collect(),
        forms,
    ))
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::dictionary::Entries;

    fn build<'a>(
        entries: impl Iterator<Item = &'a (String, String, String)>,
        mapping: &str,
    ) -> Dictionary {
        let mut builder = Compiler::default();
        entries.for_each(|(form, lemma, tag)| builder.add(form, (lemma, ""), tag));
        builder
            .finish(Mapping::parse(mapping, "test").unwrap(), |_| None)
            .unwrap()
    }

    proptest! {
        #![proptest_config(flexia_testing::seeded(64))]

        #[test]
        fn every_entry_comes_back_in_any_order(entries in vec(("[абеёАİIıΣςß語 -]{1,5}", "[абАIΣẞ語]{1,3}", "[a-c]"), 1..40)) {
            let dictionary = build(entries.iter(), "spelling.also = { 'е' = 'ё' }");
            for (form, lemma, tag) in &entries {
                prop_assert!(dictionary.holds(form, lemma, tag, &mut Entries::default()));
                prop_assert!(!dictionary.holds(form, lemma, "other", &mut Entries::default()));
            }
            let reversed = build(entries.iter().rev(), "spelling.also = { 'е' = 'ё' }");
            prop_assert_eq!(dictionary.bytes(), reversed.bytes());
        }
    }

    #[test]
    fn a_plain_letter_matches_a_marked_one_but_not_the_reverse() {
        let entries = [("нёбо", "нёбо"), ("небо", "небо")]
            .map(|(form, lemma)| (form.into(), lemma.into(), "n".into()));
        let dictionary = build(entries.iter(), "spelling.also = { 'е' = 'ё' }");
        let lemmas = |word| {
            let mut entries = Entries::default();
            dictionary.look_up(word, &mut entries);
            entries
                .iter()
                .map(|entry| entries.lemma(entry).to_owned())
                .collect::<Vec<_>>()
        };
        assert_eq!(lemmas("небо"), ["нёбо", "небо"]);
        assert_eq!(lemmas("нёбо"), ["нёбо"]);
    }
}
