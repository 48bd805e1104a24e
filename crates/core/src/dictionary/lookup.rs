//! Looking a word up in the dictionary, and guessing entries for a word that is not listed.

use std::ops::Range;
use std::str::Chars;

use super::endings::ending_keys;
use super::tables::Dictionary;
use super::transducer::Position;
use super::walks::WalkEnd;
use crate::base::orthography::{is_capital, lower};
use crate::base::tag::feature;

/// How an entry was found. The numbers are part of the model format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Match {
    /// The word is listed, or it is a hyphenated compound whose halves are both listed and agree in
    /// inflection.
    Whole = 1,
    /// The word ends in a known word.
    Tail,
    /// The word has the same ending as many known words.
    Ending,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub cell: u32,
    pub by: Match,
    /// For a match by ending, the share of known words with that ending that inflect this way.
    /// Otherwise it is 1, unless [`Entries::set_shares`] changes it.
    pub share: f32,
    stem: Range<usize>,
    lemma: Range<usize>,
}

/// The entries of one word. The buffers are reused from word to word.
#[derive(Clone, Default)]
pub struct Entries {
    list: Vec<Entry>,
    text: String,
    /// The offsets at which the current path through the transducer matched a plain letter to a
    /// marked one, each with that marked letter.
    marks: Vec<(usize, char)>,
}

impl Entries {
    pub fn clear(&mut self) {
        self.list.clear();
        self.text.clear();
    }

    pub fn iter(&self) -> std::slice::Iter<'_, Entry> {
        self.list.iter()
    }

    /// The best way in which the word was found.
    pub fn found_by(&self) -> Option<Match> {
        self.list.first().map(|entry| entry.by)
    }

    pub fn lemma(&self, entry: &Entry) -> &str {
        &self.text[entry.lemma.clone()]
    }

    /// The lemma, if all entries have the same one.
    pub fn unique_dictionary_lemma(&self) -> Option<&str> {
        let (first, rest) = self.list.split_first()?;
        Some(self.lemma(first)).filter(|&lemma| rest.iter().all(|entry| self.lemma(entry) == lemma))
    }

    /// Sets each entry's share by applying `share` to its weight divided by the largest weight.
    pub fn set_shares(
        &mut self,
        weight: impl Fn(&Self, &Entry) -> f32,
        share: impl Fn(f32) -> f32,
    ) {
        let mut most = f32::MIN_POSITIVE;
        for at in 0..self.list.len() {
            self.list[at].share = weight(self, &self.list[at]);
            most = most.max(self.list[at].share);
        }
        for entry in &mut self.list {
            entry.share = share(entry.share / most);
        }
    }

    pub fn stem(&self, entry: &Entry) -> &str {
        &self.text[entry.stem.clone()]
    }
}

/// The minimum length in letters of a known word that counts as the tail of an unknown one. Shorter
/// words often match by chance.
const MIN_TAIL_LENGTH: usize = 5;
/// The part before the tail must have at least `MIN_HEAD_LENGTH` letters and fewer than
/// `MAX_HEAD_LENGTH`. Each possible length costs one look-up.
const MIN_HEAD_LENGTH: usize = 2;
const MAX_HEAD_LENGTH: usize = 12;
/// The minimum number of lexemes that a paradigm must have to be used for guessing. Closed classes
/// have fewer.
pub(super) const PRODUCTIVE: u32 = 5;

/// The part of a lower-case word that is looked up, and the kind of match to record if it is found.
#[derive(Clone, Copy)]
struct Query<'a> {
    /// What comes before the part. The lemma keeps it.
    head: &'a str,
    part: &'a str,
    by: Match,
}

impl<'a> Query<'a> {
    /// A query for a whole word.
    fn new(part: &'a str, by: Match) -> Self {
        Self { head: "", part, by }
    }
}

impl Dictionary {
    /// Whether the dictionary has a form, after cleaning and lower-casing it.
    pub fn has(&self, form: &str) -> bool {
        let root = self.tables.forms.nodes().root();
        if !self.orthography().writing.is_default() {
            return self.leads_to_form(root, self.orthography().normalized(form).chars());
        } else if self.orthography().is_clean(form) {
            return self.leads_to_form(root, form.chars());
        }
        self.leads_to_form(root, self.orthography().cleaned(form).chars())
    }

    /// Whether the letters, in lower case, lead from a position to the end of a form.
    fn leads_to_form(&self, mut position: Position, mut letters: Chars) -> bool {
        let (forms, orthography) = (self.tables.forms.nodes(), self.orthography());
        while let Some(letter) = letters.next().map(lower) {
            if let Some(marked) = orthography.marked(letter)
                && let Some(next) = self.step(forms, position, marked)
                && self.leads_to_form(next, letters.clone())
            {
                return true;
            }
            match self.step(forms, position, letter) {
                Some(next) => position = next,
                None => return false,
            }
        }
        forms.value(position).is_some()
    }

    /// Finds a lower-case word.
    pub fn look_up(&self, lower: &str, entries: &mut Entries) {
        entries.clear();
        self.find(Query::new(lower, Match::Whole), entries);
    }

    /// Finds a lower-case word or, failing that, guesses.
    pub fn analyze(&self, lower: &str, entries: &mut Entries) {
        self.look_up(lower, entries);
        if entries.list.is_empty() {
            self.guess(lower, entries);
        }
    }

    /// Like [`Self::analyze`], for a word that has already been run through the transducer.
    pub fn analyze_walked(&self, lower: &str, end: WalkEnd, entries: &mut Entries) {
        entries.clear();
        self.take_walk(end, Query::new(lower, Match::Whole), entries);
        if entries.list.is_empty() {
            self.guess(lower, entries);
        }
    }

    #[inline]
    fn take_walk(&self, end: WalkEnd, query: Query, entries: &mut Entries) {
        match end {
            WalkEnd::NotFound => {}
            WalkEnd::Value(value) => self.push_entries(value, query, entries),
            WalkEnd::NeedsFullLookup => self.find(query, entries),
        }
    }

    /// Finds the entries that a lower-case word resembles, whether or not it is listed.
    pub fn guess(&self, lower: &str, entries: &mut Entries) {
        entries.clear();
        let tail = |start| Query {
            head: &lower[..start],
            part: &lower[start..],
            by: Match::Tail,
        };
        if let Some(hyphen) = lower.rfind('-').filter(|&at| at > 0) {
            self.find(tail(hyphen + 1), entries);
            if self.join_halves(&lower[..hyphen], entries) {
                return;
            }
        }
        let heads = (lower.chars().count() + 1)
            .saturating_sub(MIN_TAIL_LENGTH)
            .min(MAX_HEAD_LENGTH);
        let mut tails = [None; MAX_HEAD_LENGTH - MIN_HEAD_LENGTH];
        let starts = lower.char_indices().take(heads).skip(MIN_HEAD_LENGTH);
        for (tail, (start, _)) in tails.iter_mut().zip(starts) {
            *tail = Some(&lower[start..]);
        }
        for (part, end) in tails.into_iter().flatten().zip(self.walk_each(tails)) {
            if entries.list.is_empty() {
                self.take_walk(end, tail(lower.len() - part.len()), entries);
                entries
                    .list
                    .retain(|entry| self.paradigm(entry.cell).0.lexemes >= PRODUCTIVE);
            }
        }
        let endings = ending_keys(lower.chars()).map(|key| self.tables.endings.get(key));
        let longest = endings.filter(|guesses| !guesses.is_empty()).last();
        let query = Query::new(lower, Match::Ending);
        for guess in longest.unwrap_or_default() {
            self.push_entry(guess.cell(), query, guess.share(), entries);
        }
    }

    /// The length in bytes of the longest prefix that a lower-case word shares with a listed form.
    pub fn known_start(&self, lower: &str) -> usize {
        self.reach(self.tables.forms.nodes().root(), lower)
    }

    fn reach(&self, mut position: Position, letters: &str) -> usize {
        let (forms, orthography) = (self.tables.forms.nodes(), self.orthography());
        let mut furthest = 0;
        for (at, letter) in letters.char_indices() {
            let end = at + letter.len_utf8();
            if let Some(marked) = orthography.marked(letter)
                && let Some(next) = self.step(forms, position, marked)
            {
                furthest = furthest.max(end + self.reach(next, &letters[end..]));
            }
            match self.step(forms, position, letter) {
                Some(next) => position = next,
                None => return furthest.max(at),
            }
        }
        letters.len()
    }

    fn find(&self, query: Query, entries: &mut Entries) {
        self.walk(self.tables.forms.nodes().root(), 0, query, entries);
    }

    /// Follows the query's letters through the transducer, starting at a byte offset. If a letter
    /// may also match a marked letter, both paths are followed.
    fn walk(
        &self,
        mut position: Position,
        from: usize,
        query: Query,
        entries: &mut Entries,
    ) -> Option<()> {
        let (forms, orthography) = (self.tables.forms.nodes(), self.orthography());
        for (at, letter) in query.part[from..].char_indices() {
            if let Some(marked) = orthography.marked(letter)
                && let Some(next) = self.step(forms, position, marked)
            {
                entries.marks.push((from + at, marked));
                self.walk(next, from + at + letter.len_utf8(), query, entries);
                entries.marks.pop();
            }
            position = self.step(forms, position, letter)?;
        }
        let value = forms.value(position)?;
        let marked = |(at, letter)| {
            entries
                .marks
                .iter()
                .find(|mark| mark.0 == at)
                .map_or(letter, |mark| mark.1)
        };
        let spelled: Option<String> =
            (!entries.marks.is_empty()).then(|| query.part.char_indices().map(marked).collect());
        let part = spelled.as_deref().unwrap_or(query.part);
        self.push_entries(value, Query { part, ..query }, entries);
        Some(())
    }

    /// Adds an entry for each cell that a value of the transducer stands for.
    fn push_entries(&self, value: u64, query: Query, entries: &mut Entries) {
        let single = [(value >> 1) as u32];
        let cells = if value & 1 == 0 {
            &single
        } else {
            self.tables.homonyms.get(single[0] as usize)
        };
        for &cell in cells {
            self.push_entry(cell, query, 1.0, entries);
        }
    }

    fn push_entry(
        &self,
        cell: u32,
        Query { head, part, by }: Query,
        share: f32,
        entries: &mut Entries,
    ) {
        let (text, stem) = (&mut entries.text, self.stem(cell, part));
        let start = text.len();
        if !head.is_empty() {
            text.extend([head, stem, head]);
        } else {
            text.push_str(stem);
        }
        self.push_word(self.cell(cell).lemma, stem, text);
        let middle = start + head.len() + stem.len();
        entries.list.push(Entry {
            cell,
            by,
            share,
            stem: start..middle,
            lemma: middle..text.len(),
        });
    }

    /// Takes the entries of a compound's second half. If the `first` half is inflected and agrees
    /// with it, replaces them with the entries of the first half, and joins the two lemmas. Returns
    /// whether it did.
    fn join_halves(&self, first: &str, entries: &mut Entries) -> bool {
        let seconds = entries.list.len();
        self.find(Query::new(first, Match::Whole), entries);
        let firsts = entries.list.split_off(seconds);
        if firsts.iter().any(|entry| entries.lemma(entry) == first) {
            return false;
        }
        // In a language without case, only nouns are joined, because agreement in number alone is
        // too weak.
        let slots = |cell| {
            let readings = self.tags(cell).iter().flat_map(|&tag| self.readings(tag));
            readings.filter_map(|(upos, feats)| {
                let slot = ["Case", "Number", "Animacy"].map(|name| feature(feats, name));
                let [case, number, _] = slot;
                (case.is_some() || (upos == "NOUN" && number.is_some())).then_some(slot)
            })
        };
        for entry in firsts {
            let agrees = |second: &&Entry| {
                slots(entry.cell).any(|slot| slots(second.cell).any(|other| slot == other))
            };
            if let Some(second) = entries.list[..seconds].iter().find(agrees) {
                let joined =
                    [entries.lemma(&entry), &entries.lemma(second)[first.len()..]].concat();
                let start = entries.text.len();
                entries.text.push_str(&joined);
                entries.list.push(Entry {
                    lemma: start..entries.text.len(),
                    ..entry
                });
            }
        }
        let is_joined = entries.list.len() > seconds;
        entries.list.drain(..if is_joined { seconds } else { 0 });
        is_joined
    }

    /// Whether some UD reading of a cell has this UPOS.
    pub fn has_upos(&self, cell: u32, upos: &str) -> bool {
        let mut readings = self.tags(cell).iter().flat_map(|&tag| self.readings(tag));
        readings.any(|(own, _)| own == upos)
    }

    /// Whether the form that serves as a cell's lemma has a reading with this UPOS.
    pub fn has_headword_of(&self, cell: u32, upos: &str) -> bool {
        let headword = self.cell(cell).lemma;
        let mut cells = self.siblings(cell);
        cells.any(|own| self.form_affix(own) == headword && self.has_upos(own, upos))
    }

    /// Whether an entry is a proper name, judged by its capital or by its tag. Some lexicons have
    /// no capitals.
    pub fn is_name(&self, entries: &Entries, entry: &Entry) -> bool {
        entries.lemma(entry).starts_with(is_capital) || self.has_upos(entry.cell, "PROPN")
    }

    /// Whether a lower-case form belongs to the lexeme of one of the `entries`. `found` is a
    /// scratch buffer.
    pub fn share_lexeme(&self, entries: &Entries, form: &str, found: &mut Entries) -> bool {
        self.look_up(form, found);
        found.iter().any(|other| {
            entries.iter().any(|own| {
                entries.stem(own) == found.stem(other)
                    && self.siblings(own.cell).contains(&other.cell)
            })
        })
    }

    /// Whether the source list had exactly this entry.
    pub fn holds(&self, form: &str, lemma: &str, tag: &str, entries: &mut Entries) -> bool {
        self.look_up(&self.lowered(form), entries);
        entries.iter().any(|entry| {
            let stem = entries.stem(entry);
            self.tags(entry.cell)
                .iter()
                .any(|&own| self.tag(own) == tag)
                && self.form(entry.cell, stem) == form
                && self.listed_lemma(entry.cell, stem) == lemma
        })
    }
}
