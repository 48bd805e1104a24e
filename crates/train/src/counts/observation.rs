//! Collects the distinct triples of word, tag and lemma in the text. Each is looked up in the
//! dictionary once, and the result is shared by all folds.

use std::collections::BTreeMap;

use flexia_core::base::Result;
use flexia_core::base::numbering::Numbering;
use flexia_core::base::orthography::{Shape, TokenKind};
use flexia_core::base::tag::TagId;
use flexia_core::dictionary::{Dictionary, Entries};
use flexia_core::lexicon::{Attestation, CorpusSummary, Edit, word_key};
use flexia_core::store::Key;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::stop::StopFlag;
use crate::text::{FOLDS, Labels, TrainingText};

/// Words seen at most this often are used as a model of unknown words. The value comes from the TnT
/// tagger.
pub(super) const MAX_RARE_WORD_COUNT: u32 = 10;
/// A suffix such as `-(се)` counts as a marker, and not as an annotation error, if at least this
/// many lemmas end in it.
const MIN_MARKED_LEMMAS: usize = 5;

/// A lower-case word with one tag and one lemma.
pub(super) struct Observation {
    pub lower: String,
    pub tag: TagId,
    pub lemma: u32,
    occurrences: Occurrences,
    /// The word's dictionary tags. If some of its entries have this lemma, only their tags are
    /// included.
    pub dictionary_tags: Vec<u32>,
    /// Whether the treebank's lemma is a form of the dictionary's lexeme other than the
    /// dictionary's lemma.
    pub is_disputed: bool,
    /// Whether the dictionary has the word with this lemma.
    pub is_headword: bool,
    pub bare_key: Key,
    /// The lemma's id in the table of spellings, as stored in the word table and in the lemma
    /// table. Either is `Attestation::BARE` if the spelling can be reconstructed without storing
    /// it.
    pub word_spelling: u32,
    pub lemma_spelling: u32,
    /// The key of the stem, if the word has letters and a lemma.
    pub stem: Option<Key>,
    /// The id of the edit rule from form to lemma. Most model-labelled triples have none.
    pub rule: Option<u32>,
}

#[derive(Clone, Copy, Default)]
struct Occurrences {
    by_fold: [u32; FOLDS],
    has_gold: bool,
    has_pseudo_label: bool,
}

impl Occurrences {
    fn is_silver(&self) -> bool {
        !self.has_gold && !self.has_pseudo_label
    }
}

impl Observation {
    pub fn count(&self, excluded_fold: Option<usize>) -> u32 {
        let counts = &self.occurrences.by_fold;
        counts.iter().sum::<u32>() - excluded_fold.map_or(0, |fold| counts[fold])
    }

    /// Whether it occurs only in silver text. Its lemma then comes from a tagger.
    pub fn is_silver(&self) -> bool {
        self.occurrences.is_silver()
    }

    /// Whether people annotated it at least once.
    pub fn is_gold(&self) -> bool {
        self.occurrences.has_gold
    }
}

/// Builds observations, and assigns ids to their spellings and edit rules.
pub(super) struct Observer<'a> {
    dictionary: Option<&'a Dictionary>,
    pub summary: CorpusSummary,
    pub spellings: Numbering<String>,
    pub rules: Numbering<String>,
    entries: Entries,
    lemma_entries: Entries,
}

impl<'a> Observer<'a> {
    pub fn new(text: &TrainingText, dictionary: Option<&'a Dictionary>, is_tied: bool) -> Self {
        let mut spellings = Numbering::<String>::default();
        spellings.number("");
        Self {
            dictionary,
            summary: CorpusSummary {
                markers: markers(text),
                respells: true,
                is_tied,
                is_ascii_foreign: is_tied && is_ascii_foreign(text),
                writing: text.orthography.writing.clone(),
                ..CorpusSummary::default()
            },
            spellings,
            rules: Numbering::default(),
            entries: Entries::default(),
            lemma_entries: Entries::default(),
        }
    }

    /// Returns the observations sorted by word.
    pub fn observe_all(
        &mut self,
        text: &TrainingText,
        stop: &StopFlag,
    ) -> Result<Vec<Observation>> {
        let orthography = &text.orthography;
        let lower: Vec<_> = text
            .forms
            .iter()
            .map(|form| orthography.normalized(form))
            .collect();
        let weight = text.count_weights();
        let mut triples = FxHashMap::<(&str, TagId, u32), Occurrences>::default();
        for sequence in &text.sequences {
            for token in text.tokens(sequence).iter().filter(|own| own.is_counted) {
                let occurrences = triples
                    .entry((&lower[token.form as usize], token.tag, token.lemma))
                    .or_default();
                occurrences.by_fold[sequence.fold] += weight(sequence.labels);
                occurrences.has_pseudo_label |=
                    sequence.labels == Labels::Pseudo || token.has_annotated_lemma;
                occurrences.has_gold |= sequence.is_gold();
            }
        }
        let mut triples = Vec::from_iter(triples);
        triples.sort_unstable_by_key(|&(triple, _)| triple);
        let observations = triples.into_iter().map(|(triple, occurrences)| {
            stop.check()?;
            Ok(self.observe(text, triple, occurrences))
        });
        observations.collect()
    }

    fn observe(
        &mut self,
        text: &TrainingText,
        (lower, tag, lemma): (&str, TagId, u32),
        occurrences: Occurrences,
    ) -> Observation {
        let orthography = &text.orthography;
        let spelled = &text.lemmas[lemma as usize];
        let bare = self.summary.bare(spelled, orthography);
        let (dictionary_tags, is_headword, is_disputed) = self.consult_dictionary(lower, &bare);
        let is_tied_silver = self.summary.is_tied && occurrences.is_silver();
        let is_bare = *spelled == bare;
        // A word with optional diacritics is also counted without them, and the dictionary may give
        // that spelling other lemmas. Its lemma must therefore be stored.
        let is_implied = is_bare
            && self.entries.unique_dictionary_lemma() == Some(spelled)
            && !orthography.has_marks(lower);
        let [word_spelling, lemma_spelling] = [is_implied, is_bare].map(|needs_no_text| {
            if needs_no_text {
                Attestation::BARE
            } else {
                self.spellings.number(spelled)
            }
        });
        // A tagger's guess is evidence about the lemma's other forms, but must not prevent a better
        // guess for this one.
        let is_guess = is_tied_silver && self.dictionary.is_some_and(|own| !own.has(&bare));
        let word_spelling = if is_guess {
            Attestation::NO_LEMMA
        } else {
            word_spelling
        };
        let is_rare = occurrences.by_fold.iter().sum::<u32>() == 1;
        // The dictionary explains most lemmas of model-labelled words, so only rare words add rules.
        let has_rule = if self.summary.is_tied && is_headword && !occurrences.has_gold {
            is_rare && is_sampled(lower)
        } else {
            !occurrences.is_silver()
        };
        let edit = (lemma > 0 && Shape::of(lower).kind == TokenKind::Word).then(|| {
            let form = orthography.without_marks(lower);
            let edit = Edit::between(&form, &bare);
            let stem = &form[..form.len() - edit.suffix.len()];
            let rule = has_rule.then(|| self.rules.number(&edit.encode()));
            (rule, word_key(stem))
        });
        Observation {
            lower: lower.into(),
            tag,
            lemma,
            occurrences,
            dictionary_tags,
            is_disputed,
            is_headword,
            bare_key: word_key(&bare),
            word_spelling,
            lemma_spelling,
            stem: edit.map(|(_, stem)| stem),
            rule: edit.and_then(|(rule, _)| rule),
        }
    }

    /// The word's dictionary tags, whether the lemma is a headword, and whether it is disputed.
    fn consult_dictionary(&mut self, lower: &str, bare: &str) -> (Vec<u32>, bool, bool) {
        let Some(dictionary) = self.dictionary else {
            return (Vec::new(), false, false);
        };
        dictionary.look_up(lower, &mut self.entries);
        let entries = &self.entries;
        let agrees = |entry| {
            self.summary
                .bare(entries.lemma(entry), dictionary.orthography())
                == bare
        };
        let none_agrees = !entries.iter().any(agrees);
        let relevant = entries.iter().filter(|entry| none_agrees || agrees(entry));
        let tags = relevant
            .flat_map(|entry| dictionary.tags(entry.cell))
            .copied()
            .collect();
        (
            tags,
            !none_agrees,
            none_agrees && dictionary.share_lexeme(entries, bare, &mut self.lemma_entries),
        )
    }
}

/// Selects a third of the words. The edit rules of all of them would take too much space.
fn is_sampled(lower: &str) -> bool {
    word_key(lower).0.is_multiple_of(3)
}

/// Whether most gold words have no ASCII letter.
fn is_ascii_foreign(text: &TrainingText) -> bool {
    let words = text.gold_tokens().map(|token| text.form(token));
    let (mut ascii, mut all) = (0, 0);
    for word in words.filter(|word| word.starts_with(char::is_alphabetic)) {
        ascii += usize::from(word.contains(|letter: char| letter.is_ascii_alphabetic()));
        all += 1;
    }
    2 * ascii < all
}

/// Finds lemma markers: endings that start with a hyphen or bracket, such as `-(се)`, and that
/// occur in many lemmas but not in their forms. Returns each marker with its UPOS.
pub(crate) fn markers(text: &TrainingText) -> Vec<(String, String)> {
    const OPENERS: [char; 2] = ['-', '('];
    let mut marked = BTreeMap::<(&str, &str), FxHashSet<u32>>::new();
    let sequences = text
        .sequences
        .iter()
        .filter(|sequence| sequence.labels != Labels::Silver);
    for token in sequences.flat_map(|sequence| text.tokens(sequence)) {
        let (form, lemma) = (text.form(token), &text.lemmas[token.lemma as usize]);
        let Some(start) = lemma.find(OPENERS).filter(|&start| start > 0) else {
            continue;
        };
        let marker = &lemma[start..];
        if !form.contains(OPENERS)
            && !text
                .orthography
                .writing
                .lowered(form)
                .contains(marker.trim_start_matches('-'))
        {
            let upos = &text.tags[token.tag.index()].upos;
            marked
                .entry((marker, upos))
                .or_default()
                .insert(token.lemma);
        }
    }
    marked.retain(|_, lemmas| lemmas.len() >= MIN_MARKED_LEMMAS);
    marked
        .into_keys()
        .map(|(marker, upos)| (marker.into(), upos.into()))
        .collect()
}
