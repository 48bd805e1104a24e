//! Chooses the best lexeme for each unknown word, from the most frequent word down.

use std::collections::BTreeMap;

use flexia_core::base::orthography::Capitals;
use flexia_core::dictionary::Dictionary;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::counts::Frequencies;
use crate::inventory::{OpenParadigm, ParadigmInventory};
use crate::likelihood::{self, FormEvidence};
use crate::prior::LexemePrior;
use crate::proposal::Proposal;
use crate::spelling::is_misspelling;

/// The shortest stem of a new lexeme, in letters.
const MIN_STEM_LETTERS: usize = 3;
/// A lexeme is not proposed if the known words among its forms are this many times as frequent as
/// its new forms. It would make common words ambiguous, and is usually a misspelling of them.
const MAX_KNOWN_RATIO: f64 = 3.0;
/// A lexeme is a misspelling if misspelt forms have more than this share of the occurrences of its
/// `MAX_FORMS_CHECKED` commonest forms.
const MAX_MISSPELT_SHARE: f64 = 0.75;
const MAX_FORMS_CHECKED: usize = 4;

/// The evidence that a lexeme needs to be proposed.
#[derive(Clone, Copy, Debug)]
pub struct Thresholds {
    /// The number of its unknown forms that occur.
    pub min_forms: usize,
    /// The sum of their counts.
    pub min_count: f64,
    /// The probability of its lemma and word class.
    pub min_confidence: f64,
}

/// Proposes lexemes for the words of `counts` that `dictionary` lacks, the most frequent first.
pub fn learn(
    dictionary: &Dictionary,
    counts: &Frequencies,
    thresholds: Thresholds,
) -> Vec<Proposal> {
    let inventory = ParadigmInventory::new(dictionary, counts, |_| true);
    let words = counts.iter().map(|(word, _)| word);
    let known = words.filter(|word| dictionary.has(word)).collect();
    Learner::new(dictionary, counts, &inventory, known).propose(thresholds, |_| true)
}

/// A stem and a paradigm that could explain a word.
struct ScoredLexeme<'a> {
    stem: &'a str,
    paradigm: &'a OpenParadigm,
    lemma: String,
    score: f64,
}

pub(crate) struct Learner<'a> {
    dictionary: &'a Dictionary,
    counts: &'a Frequencies<'a>,
    inventory: &'a ParadigmInventory,
    prior: LexemePrior,
    /// The paradigms that have a form with each suffix and no prefix, grouped by the affixes of
    /// their lemmas.
    by_suffix: FxHashMap<&'a str, BTreeMap<[&'a str; 2], Vec<usize>>>,
    alphabet: Vec<char>,
    /// The smallest count of any word.
    unit: f64,
    /// The counted words that the dictionary has.
    known: FxHashSet<&'a str>,
    /// The words that belong to a lexeme that was already chosen.
    explained: FxHashSet<String>,
}

impl<'a> Learner<'a> {
    pub fn new(
        dictionary: &'a Dictionary,
        counts: &'a Frequencies<'a>,
        inventory: &'a ParadigmInventory,
        known: FxHashSet<&'a str>,
    ) -> Self {
        let mut by_suffix = FxHashMap::<_, BTreeMap<_, Vec<_>>>::default();
        for (position, paradigm) in inventory.paradigms.iter().enumerate() {
            for form in paradigm.forms.iter().filter(|form| form.prefix.is_empty()) {
                let lemma = &paradigm.forms[paradigm.lemma];
                let groups = by_suffix.entry(&*form.suffix).or_default();
                groups
                    .entry([&*lemma.prefix, &*lemma.suffix])
                    .or_default()
                    .push(position);
            }
        }
        Self {
            dictionary,
            counts,
            inventory,
            prior: LexemePrior::new(inventory, counts),
            by_suffix,
            alphabet: dictionary.letters().chars().collect(),
            unit: counts.iter().map(|own| own.1).fold(f64::MAX, f64::min),
            known,
            explained: FxHashSet::default(),
        }
    }

    /// Proposes lexemes for the unknown words for which `is_wanted` holds.
    pub fn propose(
        mut self,
        thresholds: Thresholds,
        is_wanted: impl Fn(&str) -> bool,
    ) -> Vec<Proposal> {
        let mut words = Vec::from_iter(self.counts.iter().filter(|(word, _)| {
            !self.known.contains(word) && is_wanted(word) && self.is_in_script(word)
        }));
        words.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(b.0)));
        let mut proposals = Vec::new();
        for (word, _) in words {
            if self.explained.contains(word) {
                continue;
            }
            let hypotheses = self.hypotheses(word);
            let Some(best) = hypotheses.iter().max_by(|a, b| a.score.total_cmp(&b.score)) else {
                continue;
            };
            let proposal = self.proposal(word, best, confidence(best, &hypotheses));
            let is_supported = proposal.forms.len() >= thresholds.min_forms
                && proposal.count() >= thresholds.min_count
                && proposal.confidence >= thresholds.min_confidence;
            let forms = proposal.forms.iter().map(|form| form.0.clone());
            self.explained.extend(forms);
            if is_supported && self.is_new_word(best, &proposal) {
                proposals.push(proposal);
            }
        }
        proposals.sort_by(|a, b| b.count().total_cmp(&a.count()));
        proposals
    }

    /// Whether the dictionary has all of a word's letters, and a word that starts like it.
    fn is_in_script(&self, word: &str) -> bool {
        let is_listed = |letter: char| letter >= '\u{3000}' || self.alphabet.contains(&letter);
        word.chars().all(is_listed) && self.dictionary.known_start(word) > 0
    }

    fn is_taken(&self, word: &str) -> bool {
        self.known.contains(word) || self.explained.contains(word)
    }

    fn hypotheses(&self, word: &'a str) -> Vec<ScoredLexeme<'a>> {
        let mut hypotheses = Vec::new();
        let ends = word.char_indices().map(|(at, _)| at).chain([word.len()]);
        for (stem, suffix) in ends.skip(MIN_STEM_LETTERS).map(|end| word.split_at(end)) {
            for ([before, after], positions) in self.by_suffix.get(suffix).into_iter().flatten() {
                let lemma = [before, stem, after].concat();
                let (of_paradigm, mut of_lemma) = (self.prior.of_paradigms(&lemma), None);
                for &position in positions {
                    let paradigm = &self.inventory.paradigms[position];
                    let Some(prior) = of_paradigm(position, paradigm.tag) else {
                        continue;
                    };
                    let of_lemma = *of_lemma.get_or_insert_with(|| self.prior.of_lemma(&lemma));
                    hypotheses.push(ScoredLexeme {
                        score: prior + of_lemma + self.likelihood(stem, paradigm),
                        stem,
                        paradigm,
                        lemma: lemma.clone(),
                    });
                }
            }
        }
        hypotheses
    }

    fn likelihood(&self, stem: &str, paradigm: &OpenParadigm) -> f64 {
        let (mut word, mut capitalized, mut lower_case) = (String::new(), 0.0, 0.0);
        let forms = Vec::from_iter(paradigm.forms.iter().map(|form| {
            form.write(stem, &mut word);
            let found = self.counts.get(&word);
            let is_taken = found.is_some() && self.is_taken(&word);
            if let Some(found) = found.filter(|_| !is_taken) {
                capitalized += found.capitalized / self.unit;
                lower_case += found.lower_case / self.unit;
            }
            FormEvidence {
                share: form.share,
                count: found.map_or(0.0, |own| own.count / self.unit),
                is_taken,
            }
        }));
        likelihood::of_counts(&forms)
            + likelihood::of_capitals(paradigm.is_name(), capitalized, lower_case)
    }

    fn proposal(&self, word: &str, best: &ScoredLexeme, confidence: f64) -> Proposal {
        let ScoredLexeme { stem, paradigm, .. } = best;
        let forms = paradigm.forms.iter().map(|form| form.word(stem));
        let forms = forms.filter(|form| !self.is_taken(form));
        let mut forms = Vec::from_iter(forms.filter_map(|form| {
            let count = self.counts.get(&form)?.count;
            Some((form, count))
        }));
        forms.sort_by(|a, b| b.1.total_cmp(&a.1));
        let spelling = self.counts.spelling(word).chars();
        let stem = String::from_iter(spelling.take(stem.chars().count()));
        let first_cell = self.dictionary.cells_of(paradigm.number).start;
        Proposal {
            lemma: self.cased(&self.dictionary.listed_lemma(first_cell, &stem), paradigm),
            like: match paradigm.example.chars().any(char::is_uppercase) {
                true => paradigm.example.clone(),
                false => self.cased(&paradigm.example, paradigm),
            },
            class: paradigm.lemma_grammemes(self.dictionary),
            confidence,
            forms,
            paradigm: paradigm.number,
        }
    }

    /// Writes a lemma in capitals if the paradigm is that of an acronym, and with an initial capital
    /// if it is that of a name.
    fn cased(&self, lemma: &str, paradigm: &OpenParadigm) -> String {
        let writing = &self.dictionary.orthography().writing;
        let capitals = match Capitals::of(&paradigm.example) {
            Capitals::All => usize::MAX,
            _ => usize::from(paradigm.is_name()),
        };
        let cased = |(at, letter)| {
            if at < capitals {
                writing.upper(letter)
            } else {
                letter
            }
        };
        writing
            .lowered(lemma)
            .chars()
            .enumerate()
            .map(cased)
            .collect()
    }

    /// Whether a proposal is neither a variant of a known lexeme nor a misspelling of one.
    fn is_new_word(&self, best: &ScoredLexeme, proposal: &Proposal) -> bool {
        let is_known = |word: &str| self.known.contains(word);
        let forms = best.paradigm.forms.iter().map(|form| form.word(best.stem));
        let shared = forms.filter(|form| is_known(form));
        let shared: f64 = shared.map(|form| self.counts.count(&form)).sum();
        let misspelt = proposal.forms.iter().take(MAX_FORMS_CHECKED);
        let checked: f64 = misspelt.clone().map(|form| form.1).sum();
        let misspelt =
            misspelt.filter(|form| is_misspelling(&form.0, &self.alphabet, self.counts, is_known));
        shared <= MAX_KNOWN_RATIO * proposal.count()
            && misspelt.map(|form| form.1).sum::<f64>() <= MAX_MISSPELT_SHARE * checked
    }
}

/// The posterior probability of the hypotheses that have the lemma and word class of the `best`.
fn confidence(best: &ScoredLexeme, all: &[ScoredLexeme]) -> f64 {
    let weight = |own: &ScoredLexeme| libm::exp(own.score - best.score);
    let agreeing = all.iter().filter(|own| {
        own.lemma == best.lemma && own.paradigm.word_class == best.paradigm.word_class
    });
    agreeing.map(weight).sum::<f64>() / all.iter().map(weight).sum::<f64>()
}
