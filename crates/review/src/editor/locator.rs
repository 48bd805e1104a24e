//! Finding the journal's words in a file that another program may have edited.
//!
//! This is seed-and-extend alignment. The rarest forms of an anchor propose places. From each, the
//! anchor's letters are aligned with the file's in both directions by edit distance. Spaces and
//! sentence ends are ignored, so other token and sentence boundaries cost nothing.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use flexia_core::base::numbering::Numbering;
use flexia_core::base::orthography::lowered;
use rustc_hash::FxHashMap;

use super::anchor::{SentenceChecksum, WordAnchor};
use super::columns::{WordColumns, WordReading};
use super::treebank::Treebank;

/// How many of an anchor's forms propose places, and how many places each may propose.
const SEEDS: usize = 3;
const PLACES_PER_SEED: usize = 40;
/// How many words may have been inserted or removed between a seed and the word.
const MAX_SHIFT: usize = 3;
/// How many letters are compared on each side.
const MAX_LETTERS: usize = 48;
/// The share of letters that may differ, by the number of other signs that it is the same place:
/// the sentence's ID, the previous sentence, the next sentence, and the annotator's own reading.
const MAX_DIFFERENCE: [f32; 5] = [0.1, 0.3, 0.5, 0.7, 1.0];
/// A quotation of at least this many letters does not resemble another text by chance, so this
/// share of them may differ without any other sign.
const LONG_QUOTATION: usize = 30;
const MAX_DIFFERENCE_IF_LONG: f32 = 0.3;
/// The share of differing letters that each such sign makes up for.
const SIGN_WEIGHT: f32 = 0.15;

#[derive(Clone, Copy)]
pub(super) struct LocatedWord {
    pub number: usize,
    /// Lower for a better match.
    pub cost: f32,
}

pub(super) struct WordLocator<'a> {
    treebank: &'a Treebank,
    forms: Numbering<String>,
    /// The form of each word, and the words that have each form.
    words: Vec<u32>,
    occurrences: Vec<Vec<usize>>,
    decisions: FxHashMap<usize, WordReading>,
    sentences_by_id: FxHashMap<&'a str, usize>,
    sentences_by_checksum: OnceCell<FxHashMap<u32, Vec<usize>>>,
}

impl<'a> WordLocator<'a> {
    pub fn new(treebank: &'a Treebank) -> Self {
        let mut locator = Self {
            treebank,
            forms: Numbering::default(),
            words: Vec::new(),
            occurrences: Vec::new(),
            decisions: FxHashMap::default(),
            sentences_by_id: FxHashMap::default(),
            sentences_by_checksum: OnceCell::new(),
        };
        for sentence in 0..treebank.sentence_count() {
            let id = treebank.id_of(sentence);
            locator.sentences_by_id.extend(id.map(|id| (id, sentence)));
            for word in treebank.sentence(sentence).words {
                let (form, number) = (locator.forms.number(&word.form), locator.words.len());
                locator.occurrences.resize(locator.forms.len(), Vec::new());
                locator.occurrences[form as usize].push(number);
                locator.words.push(form);
                if word.columns.is_reviewed() {
                    locator.decisions.insert(number, word.columns.reading);
                }
            }
        }
        locator
    }

    /// The word that an anchor most probably refers to. `columns` are those that the review gave it.
    pub fn locate(&self, anchor: &WordAnchor, columns: &WordColumns) -> Option<LocatedWord> {
        if let Some(checksum) = anchor.checksum {
            let number = self.locate_by_checksum(anchor, checksum)?;
            return Some(LocatedWord { number, cost: 0.0 });
        }
        let decision = columns.is_reviewed().then_some(&columns.reading);
        let quoted = anchor.left.iter().chain(&anchor.right);
        let is_long = quoted.flat_map(|form| form.chars()).count() >= LONG_QUOTATION;
        let located = |number| {
            let (difference, signs) = self.compare(anchor, decision, number)?;
            let cost = difference - SIGN_WEIGHT * signs as f32;
            (difference <= MAX_DIFFERENCE[signs] || is_long && difference <= MAX_DIFFERENCE_IF_LONG)
                .then_some(LocatedWord { number, cost })
        };
        // Most words have not moved.
        if self.is_unmoved(anchor) {
            return located(anchor.number);
        }
        let distance = |own: &LocatedWord| {
            let index = own.number - self.treebank.words_of(self.sentence_of(own.number)).start;
            (
                index.abs_diff(anchor.index),
                own.number.abs_diff(anchor.number),
            )
        };
        (self.places(anchor).into_iter().filter_map(located))
            .min_by(|a, b| (a.cost.total_cmp(&b.cost)).then(distance(a).cmp(&distance(b))))
    }

    fn form(&self, number: usize) -> &str {
        &self.forms[self.words[number] as usize]
    }

    fn sentence_of(&self, number: usize) -> usize {
        self.treebank.sentence_of(number).unwrap_or_default()
    }

    fn is_unmoved(&self, anchor: &WordAnchor) -> bool {
        anchor.number < self.words.len()
            && (self.compare(anchor, None, anchor.number)).is_some_and(|(difference, signs)| {
                difference == 0.0 && signs == 2 + usize::from(anchor.sent_id.is_some())
            })
    }

    /// The words that are worth comparing with an anchor.
    fn places(&self, anchor: &WordAnchor) -> BTreeSet<usize> {
        let quoted = (anchor
            .left
            .iter()
            .chain([&anchor.form])
            .chain(&anchor.right))
        .enumerate();
        let mut seeds: Vec<_> = quoted
            .filter_map(|(at, form)| Some((at, &self.occurrences[self.forms.find(form)? as usize])))
            .collect();
        seeds.sort_by_key(|(_, occurrences)| occurrences.len());
        let mut centres = vec![anchor.number];
        for (at, occurrences) in seeds.into_iter().take(SEEDS) {
            let nearest = occurrences.partition_point(|&number| number < anchor.number);
            let skipped = nearest.min(occurrences.len().saturating_sub(PLACES_PER_SEED / 2));
            let near = occurrences[skipped.saturating_sub(PLACES_PER_SEED / 2)..].iter();
            let centre = |number| usize::saturating_sub(number + anchor.left.len(), at);
            centres.extend(near.take(PLACES_PER_SEED).map(centre));
        }
        if let Some(&sentence) =
            (anchor.sent_id.as_deref()).and_then(|id| self.sentences_by_id.get(id))
        {
            centres.push((self.treebank.words_of(sentence).start).saturating_add(anchor.index));
        }
        let around = |centre: usize| {
            let end = centre.saturating_add(MAX_SHIFT + 1).min(self.words.len());
            centre.saturating_sub(MAX_SHIFT)..end
        };
        centres.into_iter().flat_map(around).collect()
    }

    /// The share of the anchor's letters that differ at a word, and the number of other signs that
    /// it is the anchor's word. `None` if it is clearly another word.
    fn compare(
        &self,
        anchor: &WordAnchor,
        decision: Option<&WordReading>,
        number: usize,
    ) -> Option<(f32, usize)> {
        let has_decision = decision.is_some() && decision == self.decisions.get(&number);
        if !has_decision && !is_respelling(&anchor.form, self.form(number)) {
            return None;
        }
        let letters_before =
            |end: usize| (0..end).rev().flat_map(|own| self.form(own).chars().rev());
        let letters_from =
            |start: usize| (start..self.words.len()).flat_map(|own| self.form(own).chars());
        let quoted = [anchor.left.concat(), anchor.right.concat()];
        let left = prefix_distance(quoted[0].chars().rev(), letters_before(number));
        let right = prefix_distance(quoted[1].chars(), letters_from(number + 1));
        let errors = left.0 + right.0 + strsim::osa_distance(&anchor.form, self.form(number));
        let letters = left.1 + right.1 + anchor.form.chars().count();

        let sentence = self.sentence_of(number);
        let (id, words) = (
            self.treebank.id_of(sentence),
            self.treebank.words_of(sentence),
        );
        // A neighbour is looked for at the sentence's edge, and also where that edge used to be.
        let [previous, next] = &anchor.neighbours;
        let [before, after] = quoted.map(|own| own.chars().count());
        let has_previous =
            |end, skipped| starts_with(letters_before(end).skip(skipped), previous.chars().rev());
        let has_next =
            |start, skipped| starts_with(letters_from(start).skip(skipped), next.chars());
        let signs = [
            id.is_some() && id == anchor.sent_id.as_deref(),
            has_previous(words.start, 0) || has_previous(number, before),
            has_next(words.end, 0) || has_next(number + 1, after),
            has_decision,
        ];
        let signs = signs.into_iter().filter(|&sign| sign).count();
        Some((errors as f32 / letters as f32, signs))
    }

    /// Finds the word if its sentence is unchanged, has only got another ID, or has kept its ID and
    /// has the form at about the same index.
    fn locate_by_checksum(&self, anchor: &WordAnchor, wanted: SentenceChecksum) -> Option<usize> {
        let treebank = self.treebank;
        let checksum = |id: Option<&str>, sentence: usize| {
            let mut hasher = crc32fast::Hasher::new();
            let forms = treebank.words_of(sentence).map(|own| self.form(own));
            for part in id.into_iter().chain(forms) {
                hasher.update(part.as_bytes());
                hasher.update(b"\t");
            }
            hasher.finalize()
        };
        let by_checksum = self.sentences_by_checksum.get_or_init(|| {
            let mut sentences = FxHashMap::<_, Vec<_>>::default();
            for own in 0..treebank.sentence_count() {
                let checksum = checksum(treebank.id_of(own), own);
                sentences.entry(checksum).or_default().push(own);
            }
            sentences
        });
        let same = by_checksum.get(&wanted.checksum);
        if let Some(&sentence) = same.and_then(|same| same.get(wanted.repeat as usize)) {
            return treebank.words_of(sentence).nth(anchor.index);
        }
        let id = anchor.sent_id.as_deref();
        let index = |number| number - treebank.words_of(self.sentence_of(number)).start;
        let form = self.forms.find(&anchor.form);
        let occurrences = form.map_or(&[][..], |form| &self.occurrences[form as usize]);
        let mut renumbered = occurrences.iter().copied().filter(|&own| {
            index(own) == anchor.index && checksum(id, self.sentence_of(own)) == wanted.checksum
        });
        renumbered.nth(wanted.repeat as usize).or_else(|| {
            let shift = |&number: &usize| index(number).abs_diff(anchor.index);
            let words = treebank.words_of(*self.sentences_by_id.get(id?)?);
            words
                .filter(|own| {
                    shift(own) <= MAX_SHIFT && is_respelling(&anchor.form, self.form(*own))
                })
                .min_by_key(|own| (self.form(*own) != anchor.form, shift(own)))
        })
    }
}

/// Whether two forms differ by no more than a typing error or letter case.
fn is_respelling(old: &str, new: &str) -> bool {
    if old == new {
        return true;
    }
    let has_letters = |form: &str| form.contains(char::is_alphanumeric);
    let allowed = match old.chars().count() {
        1 => 0,
        length => (length / 4).max(1),
    };
    has_letters(old) == has_letters(new)
        && strsim::osa_distance(&lowered(old), &lowered(new)) <= allowed
}

/// Whether `text` starts with `quoted`. An empty quotation stands for the end of the file.
fn starts_with(
    text: impl Iterator<Item = char>,
    quoted: impl Iterator<Item = char> + Clone,
) -> bool {
    text.take(quoted.clone().count().max(1)).eq(quoted)
}

/// The least edit distance between `quoted` and any prefix of `text`, and the number of letters
/// of `quoted` that were compared.
fn prefix_distance(
    quoted: impl Iterator<Item = char>,
    text: impl Iterator<Item = char>,
) -> (usize, usize) {
    let quoted: Vec<_> = quoted.take(MAX_LETTERS).collect();
    let text: Vec<_> = text.take(2 * quoted.len()).collect();
    if text.starts_with(&quoted) {
        return (0, quoted.len());
    }
    let mut row: Vec<_> = (0..=text.len()).collect();
    for letter in &quoted {
        let mut diagonal = row[0];
        row[0] += 1;
        for (at, other) in text.iter().enumerate() {
            let replaced = diagonal + usize::from(letter != other);
            diagonal = row[at + 1];
            row[at + 1] = replaced.min(row[at].min(diagonal) + 1);
        }
    }
    (row.into_iter().min().unwrap_or_default(), quoted.len())
}
