//! The candidate lemmas of a word with a tag, and the features of their sources.
//!
//! Each source gives its candidates a prior score, which ranks the sources by reliability wherever
//! training has seen no examples. The learned weights are added to the priors, so the priors are
//! part of the model format.

use std::ops::Range;

use super::derived::{first_part_lemma, headwords};
use super::features::describe;
use super::fit::{
    agrees, best_fit, contradicted_lemmas, expected_count, is_coincidence, rejected_headwords,
};
use super::query::{LemmaQuery, MIN_FIT};
use super::ranking::Ranking;
use crate::dictionary::{Entries, Entry, Match, grammemes};
use crate::lexicon::{Edit, RuleShare, count_bucket, share_bucket, word_key};
use crate::store::Key;
use crate::store::format::LemmaTemplate;

/// The minimum prior of a lemma that the corpus or the dictionary gives for exactly this tag.
const ATTESTED_PRIOR: f32 = 5.0;
/// The priors of a lemma that the corpus gave the form, indexed by [`Likeness`].
const CORPUS_PRIORS: [f32; 3] = [1.0, 3.5, 6.5];
/// The prior of a dictionary entry that does not fit the tag.
const MISFIT_PRIOR: f32 = 3.0;
/// The prior of the lemma that the corpus gave the same abbreviation with its dot added or removed.
const EXPANSION_PRIOR: f32 = 6.5;
/// The prior of a headword that was found through a disputed entry.
const HEADWORD_PRIOR: f32 = 6.0;
/// The bonus for a compound whose inflected first part is lemmatized too.
const FIRST_PART_BONUS: f32 = 2.5;
/// The weight of a lexeme's log frequency relative to the most frequent competing lexeme, and the
/// lower bound on that log ratio.
const FREQUENCY_WEIGHT: f32 = 0.6;
const MIN_LOG_SHARE: f32 = -7.0;
/// From this count on, the corpus predicts the lexeme better than plain text does.
const MIN_COUNT_TO_TRUST_CORPUS: u64 = 8;
/// How many of a word's longest known suffixes have their edit rules tried. More are slower but
/// raise recall. It was tuned on dev files and by cross-validation.
const MAX_SUFFIXES: u64 = 3;

/// How similar the tag with which a lemma occurred in the corpus is to the query's tag.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Likeness {
    OtherUpos = 0,
    SameUpos = 1,
    SameTag = 2,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum LemmaSource {
    Corpus { likeness: Likeness, count: u32 },
    Dictionary,
    Guess,
}

/// A candidate as one source spelled it.
#[derive(Clone)]
struct SourceSpelling {
    candidate: usize,
    text: Range<usize>,
    source: LemmaSource,
}

/// The candidates, as bare lemmas. The buffers are reused from word to word.
#[derive(Clone, Default)]
pub struct LemmaCandidates {
    pub ranking: Ranking,
    spellings: Vec<SourceSpelling>,
    spelling_text: String,
    /// For each candidate, whether the corpus or the dictionary gives it for exactly this tag.
    attested: Vec<bool>,
    /// For each candidate, the expected count in plain text of the word with this lemma and tag.
    expected: Vec<f32>,
    /// The bare lemmas that the tag rules out, and the headwords that the treebank would not use.
    contradicted: Vec<String>,
    rejected: Vec<String>,
    bare: String,
    edited: String,
    entries: Entries,
}

impl LemmaCandidates {
    /// Finds the candidates for a query. There is always at least one.
    pub fn gather(&mut self, query: LemmaQuery) {
        self.ranking.clear();
        self.spellings.clear();
        self.spelling_text.clear();
        self.attested.clear();
        self.expected.clear();
        self.contradicted = contradicted_lemmas(query);
        self.rejected = rejected_headwords(query);
        let word = query.word;
        let fits = word.is_in_dictionary()
            && word
                .entries
                .iter()
                .any(|entry| best_fit(query, entry).0 >= MIN_FIT && !is_coincidence(query, entry));
        self.add_from_corpus(query, fits);
        if query.is_abbreviation() {
            self.add_expansions(query);
        }
        let is_disputed = self.add_from_dictionary(query, fits);
        if !fits || is_disputed {
            self.add_from_edit_rules(query, fits || query.is_dictionary_reading());
        }
        if !fits || self.ranking.len() == 0 {
            self.add(query, &word.lower, LemmaSource::Guess, 0.0);
            self.add_with_first_part(query);
        }
        if self.ranking.len() > 1 {
            self.weigh_by_frequency(query);
            for candidate in 0..self.ranking.len() {
                describe(query, &mut self.ranking, candidate, &mut self.entries);
            }
        }
    }

    pub fn is_attested(&self, candidate: usize) -> bool {
        self.attested[candidate]
    }

    /// How each source spelled a candidate.
    pub(super) fn spellings(&self, candidate: usize) -> impl Iterator<Item = (&str, LemmaSource)> {
        let own = self
            .spellings
            .iter()
            .filter(move |spelling| spelling.candidate == candidate);
        own.map(|spelling| (&self.spelling_text[spelling.text.clone()], spelling.source))
    }

    fn add(&mut self, query: LemmaQuery, lemma: &str, source: LemmaSource, prior: f32) -> usize {
        let lexicon = query.lexicon;
        self.bare.clear();
        lexicon
            .corpus
            .summary
            .push_bare(lemma, lexicon.orthography(), &mut self.bare);
        let candidate = self.ranking.add(&self.bare, prior);
        if candidate == self.attested.len() {
            lexicon.corpus.lemmas.prefetch(Key::of(&self.bare));
        }
        self.attested.resize(self.ranking.len(), false);
        self.attested[candidate] |= prior >= ATTESTED_PRIOR;
        self.expected.resize(self.ranking.len(), 0.0);
        let start = self.spelling_text.len();
        self.spelling_text.push_str(lemma);
        self.spellings.push(SourceSpelling {
            candidate,
            text: start..self.spelling_text.len(),
            source,
        });
        candidate
    }

    fn is_contradicted(&self, query: LemmaQuery, lemma: &str) -> bool {
        is_among(query, lemma, &self.contradicted) || is_among(query, lemma, &self.rejected)
    }

    fn add_from_corpus(&mut self, query: LemmaQuery, fits: bool) {
        for seen in &query.word.seen {
            let lemma = query.attested_lemma(seen);
            let likeness = if seen.tag == query.tag {
                Likeness::SameTag
            } else if query.lexicon.tags.upos_key(seen.tag) == query.upos_key() {
                Likeness::SameUpos
            } else {
                Likeness::OtherUpos
            };
            let is_ruled_out = match likeness {
                // With another UPOS, the same letters abbreviate another word.
                Likeness::OtherUpos => fits || query.is_abbreviation(),
                Likeness::SameUpos => self.is_contradicted(query, lemma),
                Likeness::SameTag => false,
            };
            if lemma.is_empty() || is_ruled_out {
                continue;
            }
            let share = seen.count as f32 / query.word.count as f32;
            let source = LemmaSource::Corpus {
                likeness,
                count: seen.count,
            };
            let candidate = self.add(
                query,
                lemma,
                source,
                CORPUS_PRIORS[likeness as usize] + share,
            );
            let values = [
                likeness as u64,
                count_bucket(seen.count, 5).into(),
                share_bucket(share, 4).into(),
            ];
            self.ranking
                .mark(candidate, LemmaTemplate::CorpusCount, values);
        }
    }

    /// Adds the lemmas that the corpus gave the same abbreviation with its final dot added or
    /// removed.
    fn add_expansions(&mut self, query: LemmaQuery) {
        let (corpus, lower) = (&query.lexicon.corpus, &query.word.lower);
        let other = lower
            .strip_suffix('.')
            .map_or_else(|| format!("{lower}."), String::from);
        for seen in corpus.words.get(word_key(&other)) {
            // An `Attestation::BARE` lemma has no stored text, and is never an expansion.
            let lemma = corpus.spellings.get(seen.lemma as usize);
            if seen.tag == query.tag && lemma.len() > other.len() {
                let source = LemmaSource::Corpus {
                    likeness: Likeness::SameTag,
                    count: seen.count,
                };
                self.add(query, lemma, source, EXPANSION_PRIOR);
            }
        }
    }

    /// Returns whether the treebank and the dictionary often disagree about the lemma of such a
    /// word.
    fn add_from_dictionary(&mut self, query: LemmaQuery, fits: bool) -> bool {
        let Some(dictionary) = &query.lexicon.dictionary else {
            return false;
        };
        let (entries, upos) = (&query.word.entries, query.upos_key());
        let mut is_disputed = false;
        // The last lexeme that was searched for headwords, and the headwords that were found.
        let (mut searched, mut found) = (None, Vec::new());
        for entry in entries.iter() {
            let (fit, tag) = best_fit(query, entry);
            let is_unfit = fit < MIN_FIT && (fits || entry.by == Match::Ending);
            let is_invented =
                query.is_abbreviation() && (entry.by != Match::Whole || fit < MIN_FIT);
            let is_other_cell =
                fit < MIN_FIT && query.is_dictionary_reading() && !agrees(query, entry);
            if is_unfit
                || is_invented
                || is_other_cell
                || is_coincidence(query, entry)
                || is_among(query, entries.lemma(entry), &self.contradicted)
            {
                continue;
            }
            if !is_among(query, entries.lemma(entry), &self.rejected) {
                self.add_entry(query, entry, fits);
            }
            if query.lexicon.corpus.edits.is_disputed(upos, tag) {
                is_disputed = true;
                if fits {
                    let lexeme = (
                        dictionary.siblings(entry.cell),
                        entries.stem(entry),
                        entries.lemma(entry),
                    );
                    if searched.replace(lexeme.clone()) != Some(lexeme) {
                        found = headwords(query, entry, &mut self.entries);
                    }
                    for headword in &found {
                        self.add_headword(query, headword);
                    }
                }
            }
        }
        is_disputed
    }

    fn add_entry(&mut self, query: LemmaQuery, entry: &Entry, fits: bool) {
        let Some(dictionary) = &query.lexicon.dictionary else {
            return;
        };
        let (entries, upos) = (&query.word.entries, query.upos_key());
        let (fit, tag) = best_fit(query, entry);
        let (source, prior) = match entry.by {
            Match::Whole if fit >= MIN_FIT => (LemmaSource::Dictionary, ATTESTED_PRIOR + fit),
            Match::Whole => (LemmaSource::Dictionary, MISFIT_PRIOR),
            Match::Tail | Match::Ending => {
                (LemmaSource::Guess, 1.0 + 2.0 * f32::sqrt(fit * entry.share))
            }
        };
        let candidate = self.add(query, entries.lemma(entry), source, prior);
        if entries.iter().len() > 1 {
            self.expected[candidate] += expected_count(query, entry);
        }
        let (ranking, by) = (&mut self.ranking, entry.by as u64);
        let values = [
            by,
            share_bucket(fit, 7).into(),
            share_bucket(entry.share, 4).into(),
        ];
        ranking.mark(candidate, LemmaTemplate::DictionaryFit, values);
        if entries.iter().len() > 1 || !fits {
            let class = grammemes(dictionary.tag(tag)).next().unwrap_or_default();
            ranking.mark(
                candidate,
                LemmaTemplate::DictionaryClass,
                [by, Key::new(upos).text(class).0],
            );
        }
        ranking.mark(
            candidate,
            LemmaTemplate::DictionaryTag,
            [by, tag.into(), upos],
        );
        ranking.mark(
            candidate,
            LemmaTemplate::DictionaryRarity,
            [by, dictionary.rarity(tag).into()],
        );
    }

    fn add_headword(&mut self, query: LemmaQuery, lemma: &str) {
        let known = self.ranking.len();
        let candidate = self.add(query, lemma, LemmaSource::Dictionary, HEADWORD_PRIOR);
        if candidate >= known {
            self.ranking
                .mark(candidate, LemmaTemplate::Headword, [query.upos_key()]);
        }
    }

    /// For each candidate that keeps the first part of a compound unchanged, adds a variant with
    /// that part lemmatized.
    fn add_with_first_part(&mut self, query: LemmaQuery) {
        let Some(first) = first_part_lemma(query, &mut self.entries) else {
            return;
        };
        let form = query.lexicon.bare_lemma(&query.word.lower);
        for kept in 0..self.ranking.len() {
            let parts = self.ranking.text(kept).split_once('-');
            let Some((_, rest)) = parts.filter(|parts| form.split('-').next() == Some(parts.0))
            else {
                continue;
            };
            let (lemma, known) = (format!("{first}-{rest}"), self.ranking.len());
            let prior = self.ranking.prior(kept) + FIRST_PART_BONUS;
            let candidate = self.add(query, &lemma, LemmaSource::Guess, 0.0);
            if candidate >= known {
                self.ranking.raise(candidate, prior);
                self.ranking.copy_features(kept, candidate);
                self.ranking
                    .mark(candidate, LemmaTemplate::FirstPart, [query.upos_key()]);
            }
        }
    }

    /// Penalizes each dictionary lexeme by how much rarer it is than the most frequent one. This is
    /// skipped if the word is frequent with this tag in the corpus, whose counts are then more
    /// reliable.
    fn weigh_by_frequency(&mut self, query: LemmaQuery) {
        let with_tag = query.word.seen.iter().filter(|seen| seen.tag == query.tag);
        let with_lemma = with_tag.filter(|seen| !query.attested_lemma(seen).is_empty());
        if with_lemma.map(|seen| u64::from(seen.count)).sum::<u64>() >= MIN_COUNT_TO_TRUST_CORPUS {
            return;
        }
        let most = self.expected.iter().copied().fold(0.0, f32::max);
        for (candidate, &expected) in self.expected.iter().enumerate() {
            if expected > 0.0 && expected < most {
                let log_share = libm::logf(expected / most).max(MIN_LOG_SHARE);
                self.ranking.raise(candidate, FREQUENCY_WEIGHT * log_share);
                let values = [share_bucket(expected / most, 9).into()];
                self.ranking
                    .mark(candidate, LemmaTemplate::LexemeShare, values);
            }
        }
    }

    /// Tries the edit rules of words with the same tag, and then backs off to words with the same
    /// UPOS. If a dictionary entry `fits` the tag, a rule may only select another form of the same
    /// lexeme. No rule may add letters to an abbreviation.
    fn add_from_edit_rules(&mut self, query: LemmaQuery, fits: bool) {
        let (edits, orthography) = (&query.lexicon.corpus.edits, query.lexicon.orthography());
        let mut lemma = std::mem::take(&mut self.edited);
        for (back_off, class) in (0..).zip([query.tag.0.into(), query.upos_key()]) {
            let suffixes = edits.longest_suffixes(class, &query.word.lower, orthography);
            for (rank, (length, rules)) in (0..MAX_SUFFIXES).zip(suffixes) {
                for &RuleShare { rule, share } in rules {
                    let edit = Edit::decode(edits.rules.get(rule as usize));
                    let applies = edit
                        .filter(|edit| {
                            !query.is_abbreviation() || edit.keeps_abbreviation(&query.word.lower)
                        })
                        .is_some_and(|edit| edit.apply(&query.word.lower, orthography, &mut lemma));
                    if !applies
                        || (fits && !self.is_of_lexeme(query, &lemma))
                        || self.is_contradicted(query, &lemma)
                    {
                        continue;
                    }
                    let trust = 2.0 - 0.4 * rank as f32 - 0.6 * back_off as f32;
                    let known = self.ranking.len();
                    let candidate = self.add(
                        query,
                        &lemma,
                        LemmaSource::Guess,
                        trust * (0.5 + 0.5 * share),
                    );
                    let values = [back_off, rank, share_bucket(share, 5).into(), fits.into()];
                    self.ranking
                        .mark(candidate, LemmaTemplate::RuleShare, values);
                    let values = [back_off, length as u64, u64::from(share > 0.5)];
                    self.ranking
                        .mark(candidate, LemmaTemplate::RuleSuffixLength, values);
                    if candidate >= known {
                        self.ranking.mark(
                            candidate,
                            LemmaTemplate::RuleIdentity,
                            [rule.into(), query.upos_key()],
                        );
                    }
                }
            }
        }
        self.edited = lemma;
    }

    fn is_of_lexeme(&mut self, query: LemmaQuery, form: &str) -> bool {
        let dictionary = query.lexicon.dictionary.as_ref();
        dictionary.is_some_and(|dictionary| {
            dictionary.share_lexeme(&query.word.entries, form, &mut self.entries)
        })
    }
}

fn is_among(query: LemmaQuery, lemma: &str, bare_lemmas: &[String]) -> bool {
    !bare_lemmas.is_empty() && bare_lemmas.contains(&query.lexicon.bare_lemma(lemma))
}
