//! Compares Flexia's tokenizer with tantivy's Russian stemmer on a treebank.
//!
//! Each distinct pair of a form and its gold lemma is used twice: as a one-word query, and as an
//! indexed word in the first sentence that contains it. A query matches a word with another form if
//! they share a term.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

use flexia::{LemmaTokenizer, Model, Tagger};
use tantivy::tokenizer::{Language, LowerCaser, SimpleTokenizer, Stemmer, TextAnalyzer};

/// A sentence as running text, and the gold lemma of each of its Cyrillic words.
#[derive(Default)]
struct Sentence {
    text: String,
    words: Vec<(Range<usize>, String)>,
}

fn folded(word: &str) -> String {
    word.to_lowercase().replace('ё', "е")
}

fn sentence(rows: &str) -> Sentence {
    let mut sentence = Sentence::default();
    for row in rows.lines() {
        let [id, form, lemma, ..] = row.split('\t').collect::<Vec<_>>()[..] else {
            continue;
        };
        if id.parse::<u32>().is_err() {
            continue;
        }
        let start = sentence.text.len();
        sentence.text.extend([form, " "]);
        if lemma != "_"
            && folded(form)
                .chars()
                .all(|letter| ('а'..='я').contains(&letter))
        {
            sentence
                .words
                .push((start..start + form.len(), folded(lemma)));
        }
    }
    sentence
}

/// The terms of a text, keyed by the byte offset of their word.
fn terms(analyzer: &mut TextAnalyzer, text: &str) -> HashMap<usize, Vec<String>> {
    let mut terms = HashMap::<_, Vec<_>>::new();
    analyzer.token_stream(text).process(&mut |token| {
        terms
            .entry(token.offset_from)
            .or_default()
            .push(token.text.clone());
    });
    terms
}

/// Prints a row of the table.
fn compare(
    name: &str,
    sentences: &[Sentence],
    [mut for_texts, mut for_queries]: [TextAnalyzer; 2],
) {
    let mut words = BTreeMap::new();
    for Sentence { text, words: own } in sentences {
        let mut terms = terms(&mut for_texts, text);
        for (span, lemma) in own {
            let word = words.entry((folded(&text[span.clone()]), lemma));
            word.or_insert_with(|| terms.remove(&span.start).unwrap_or_default());
        }
    }
    let (mut by_term, mut forms) = (HashMap::<_, Vec<_>>::new(), HashMap::<_, usize>::new());
    for (word, terms) in &words {
        *forms.entry(word.1).or_default() += 1;
        for term in terms {
            by_term.entry(term).or_default().push(word);
        }
    }
    let (mut pairs, mut right, mut wrong) = (0, 0, 0);
    for (form, lemma) in words.keys() {
        let query = terms(&mut for_queries, form).remove(&0).unwrap_or_default();
        let found = query.iter().filter_map(|term| by_term.get(term)).flatten();
        let found = BTreeSet::from_iter(found.filter(|other| other.0 != *form));
        let same = found.iter().filter(|other| other.1 == *lemma).count();
        pairs += forms[lemma] - 1;
        right += same;
        wrong += found.len() - same;
    }
    let percent = |part: usize, whole: usize| 100.0 * part as f64 / whole as f64;
    let (recall, false_share) = (percent(right, pairs), percent(wrong, right + wrong));
    println!("| {name} | {recall:.1} | {wrong} | {false_share:.1} |");
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("name a CoNLL-U file")?;
    let treebank = std::fs::read_to_string(&path).map_err(|error| format!("{path}: {error}"))?;
    let sentences: Vec<_> = treebank
        .replace('\r', "")
        .split("\n\n")
        .map(sentence)
        .collect();
    let stemmer = TextAnalyzer::builder(SimpleTokenizer::default())
        .filter(LowerCaser)
        .filter(Stemmer::new(Language::Russian))
        .build();
    let all = LemmaTokenizer::new(Tagger::new(&Model::bundled("ru")?));
    let best = TextAnalyzer::from(all.clone().alternatives(false));
    println!(
        "| Tokenizer | Pairs of one lemma that match, % | Pairs of two lemmas that match | Their share of all matches, % |"
    );
    println!("|---|--:|--:|--:|");
    compare(
        "tantivy's Russian stemmer",
        &sentences,
        [stemmer.clone(), stemmer],
    );
    compare(
        "Flexia, one lemma a word",
        &sentences,
        [best.clone(), best.clone()],
    );
    compare(
        "Flexia, with the other likely lemmas",
        &sentences,
        [all.into(), best],
    );
    Ok(())
}
