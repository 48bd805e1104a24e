//! Learning a treebank's way of cutting text.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::atoms::{is_space, letters};
use super::usage::{self, Dot, Usage};
use super::weights::Examples;
use super::{IsWord, Judge, Segmenter, Segments, sentences, tokens};
use crate::base::sentence::Sentence;
use crate::store::Key;

/// Sentences that are joined into one text. Such a block learns with word counts from the other folds only, so that
/// it meets as many unseen words as new text will.
const BLOCK: usize = 50;
const FOLDS: usize = 8;
/// With this many sentences whose spacing is known, no spacing is made up for the others.
const ENOUGH: usize = 500;
/// Sentences beyond this many add time and no accuracy.
const MOST: usize = 50_000;
/// A listed abbreviation counts as seen with its dot this many times.
const LISTED: u32 = 5;

type Counts = FxHashMap<Key, Usage>;

impl Segmenter {
    /// Learns from sentences in their order of reading. Spacing comes from `# text`, or else from `SpaceAfter`.
    /// Sentences with neither tell which words take capitals and dots. `abbreviations` may lack their dots.
    pub fn train(sentences: &[&Sentence], abbreviations: &[String], is_word: IsWord) -> Self {
        let mut folds = vec![Counts::default(); FOLDS];
        for (block, sentences) in sentences.chunks(BLOCK).enumerate() {
            sentences
                .iter()
                .for_each(|sentence| count(sentence, &mut folds[block % FOLDS]));
        }
        let mut total = Counts::default();
        folds
            .iter()
            .flatten()
            .for_each(|(&key, &usage)| add(&mut total, key, usage));
        for part in abbreviations
            .iter()
            .flat_map(|listed| listed.split(['.', ' ']))
            .filter(|part| !part.is_empty())
        {
            add(&mut total, usage::word(part), Usage([0, LISTED, 0]));
        }

        let spaced = sentences
            .iter()
            .filter(|sentence| is_spaced(sentence))
            .count();
        let teaches = |sentence: &Sentence| spaced < ENOUGH || is_spaced(sentence);
        let stride = sentences
            .iter()
            .filter(|sentence| teaches(sentence))
            .count()
            / MOST
            + 1;
        let (mut examples, mut segments) = (Examples::default(), Segments::default());
        for (block, sentences) in sentences.chunks(BLOCK).enumerate().step_by(stride) {
            let mut gold = Gold::default();
            sentences
                .iter()
                .filter(|sentence| teaches(sentence))
                .for_each(|sentence| gold.push(sentence));
            let own = &folds[block % FOLDS];
            let mut teacher = Teacher {
                gold: &gold,
                total: &total,
                own,
                is_word,
                examples: &mut examples,
            };
            tokens::split(&gold.text, &mut teacher, &mut segments);
            sentences::split(&gold.text, &mut teacher, &mut segments);
        }

        // A word never seen with a dot reads the same as one never seen.
        for word in sentences.iter().flat_map(|sentence| &sentence.words) {
            let key = usage::word(&word.form);
            if total
                .get(&key)
                .is_some_and(|usage| usage.dot() == Dot::Never)
            {
                total.remove(&key);
            }
        }
        let multiwords = multiwords(sentences);
        Self {
            weights: examples.fit(),
            usage: total
                .iter()
                .map(|(&key, usage)| (key, usage.pack()))
                .collect(),
            multiwords: multiwords
                .keys()
                .map(|token| Key::new(0).text(token))
                .zip(0..)
                .collect(),
            expansions: multiwords.values().collect(),
        }
    }
}

fn add(counts: &mut Counts, key: Key, usage: Usage) {
    let sum = counts.entry(key).or_default();
    *sum = *sum + usage;
}

fn count(sentence: &Sentence, counts: &mut Counts) {
    let forms = sentence.forms();
    let mut is_first = true;
    for (index, form) in forms.iter().enumerate() {
        let (length, shape) = letters(form);
        if !shape.is_letters() {
            continue;
        }
        // A capital after a quote, a colon or a verse's line break says nothing about the word.
        let is_inside = index > 0 && forms[index - 1].ends_with(char::is_alphanumeric);
        let place = [
            shape.is_lower(),
            shape.is_capitalized() && is_inside && !is_first,
            shape.is_capitalized() && is_first,
        ];
        add(counts, usage::stem(form), Usage(place.map(u32::from)));
        is_first = false;

        let rest = &forms[index + 1..];
        let goes_on = |next: &&str| {
            next.starts_with(|c: char| c.is_lowercase() || c.is_numeric() || c == ',')
        };
        let is_cut_off = form.chars().count() <= 4
            && rest.first() == Some(&".")
            && rest.get(1).is_some_and(goes_on);
        if form.ends_with('.') && !form.ends_with("..") || is_cut_off && length == form.len() {
            let is_last = !rest.iter().any(|next| next.contains(char::is_alphanumeric));
            for part in form.split_terminator('.') {
                add(counts, usage::word(part), Usage([0, 1, u32::from(is_last)]));
            }
        } else {
            add(counts, usage::word(form), Usage([1, 0, 0]));
        }
    }
}

fn lacks_space(misc: &str) -> bool {
    misc.split('|').any(|item| item == "SpaceAfter=No")
}

fn is_spaced(sentence: &Sentence) -> bool {
    sentence.text.is_some() || sentence.words.iter().any(|word| lacks_space(&word.misc))
}

/// The tokens of a sentence as written, each with its words.
fn written(sentence: &Sentence) -> Vec<(&str, Range<usize>)> {
    let mut multiwords = sentence.multiwords.iter().peekable();
    let (mut tokens, mut word) = (Vec::new(), 0);
    while word < sentence.words.len() {
        let multiword = multiwords.next_if(|token| token.words.start == word);
        let token = multiword.map_or((&*sentence.words[word].form, word..word + 1), |token| {
            (&token.form, token.words.clone())
        });
        word = token.1.end;
        tokens.push(token);
    }
    tokens
}

/// The commonest expansion of each token that is several words more often than one.
fn multiwords(sentences: &[&Sentence]) -> BTreeMap<String, String> {
    let mut seen = BTreeMap::<&str, BTreeMap<String, u32>>::new();
    seen.extend(
        sentences
            .iter()
            .flat_map(|s| &s.multiwords)
            .map(|token| (&*token.form, BTreeMap::new())),
    );
    for sentence in sentences {
        for (token, words) in written(sentence) {
            if let Some(expansions) = seen.get_mut(token) {
                let words: Vec<&str> = sentence.words[words]
                    .iter()
                    .map(|word| &*word.form)
                    .collect();
                *expansions.entry(words.join("\t")).or_default() += 1;
            }
        }
    }
    let mut best = BTreeMap::new();
    for (&token, expansions) in &seen {
        let Some((words, _)) = expansions
            .iter()
            .max_by_key(|pair| pair.1)
            .filter(|pair| pair.0.contains('\t'))
        else {
            continue;
        };
        if !seen.contains_key(&*capitalize(token)) {
            best.insert(capitalize(token), capitalize(words));
        }
        best.insert(token.into(), words.clone());
    }
    best
}

fn capitalize(text: &str) -> String {
    let mut rest = text.chars();
    rest.next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(rest)
        .collect()
}

/// Sentences joined by spaces, with the byte offsets at which tokens and sentences end.
#[derive(Default)]
struct Gold {
    text: String,
    token_ends: Vec<usize>,
    sentence_ends: Vec<usize>,
}

impl Gold {
    fn push(&mut self, sentence: &Sentence) {
        let tokens = written(sentence);
        let spaces = sentence
            .text
            .as_deref()
            .and_then(|text| spaces_in(text, &tokens))
            .unwrap_or_else(|| {
                if sentence.words.iter().any(|word| lacks_space(&word.misc)) {
                    tokens
                        .iter()
                        .map(|(_, words)| !lacks_space(&sentence.words[words.end - 1].misc))
                        .collect()
                } else {
                    usual_spaces(&tokens)
                }
            });
        for (index, ((form, _), spaced)) in tokens.iter().zip(spaces).enumerate() {
            self.text.push_str(form);
            self.token_ends.push(self.text.len());
            if spaced && index + 1 < tokens.len() {
                self.text.push(' ');
            }
        }
        self.sentence_ends.push(self.text.len());
        self.text.push(' ');
    }
}

/// Whether a space follows each token in the text, if the text is made of these tokens.
fn spaces_in(mut text: &str, tokens: &[(&str, Range<usize>)]) -> Option<Vec<bool>> {
    let spaces = tokens.iter().map(|(form, _)| {
        text = text.trim_start_matches(is_space).strip_prefix(form)?;
        Some(text.starts_with(is_space))
    });
    spaces.collect()
}

/// The spacing of ordinary print.
fn usual_spaces(tokens: &[(&str, Range<usize>)]) -> Vec<bool> {
    let mut is_quoted = false;
    let mut spaces = vec![true; tokens.len()];
    for (index, &(form, _)) in tokens.iter().enumerate() {
        let is_straight = matches!(form, "\"" | "``" | "''" | "&#39;&#39;" | "„" | "“" | "”");
        is_quoted ^= is_straight;
        if matches!(form, "(" | "[" | "«") || is_straight && is_quoted {
            spaces[index] = false;
        } else if index > 0 && (is_straight || form.chars().all(|c| ".,:;!?…)]»".contains(c))) {
            spaces[index - 1] = false;
        }
    }
    spaces
}

/// Answers the rules from the gold text, and notes each question as an example.
struct Teacher<'a> {
    gold: &'a Gold,
    total: &'a Counts,
    own: &'a Counts,
    is_word: IsWord<'a>,
    examples: &'a mut Examples,
}

impl Judge for Teacher<'_> {
    fn usage(&self, key: Key) -> Usage {
        let [total, own] =
            [self.total, self.own].map(|counts| counts.get(&key).copied().unwrap_or_default());
        total - own
    }

    fn is_word(&self, form: &str) -> bool {
        (self.is_word)(form)
    }

    fn ends_token(&mut self, at: usize, prior: f32, features: &[Key]) -> bool {
        self.examples.push(
            self.gold.token_ends.binary_search(&at).is_ok(),
            prior,
            features,
        )
    }

    fn ends_sentence(&mut self, at: usize, prior: f32, features: &[Key]) -> bool {
        self.examples.push(
            self.gold.sentence_ends.binary_search(&at).is_ok(),
            prior,
            features,
        )
    }
}
