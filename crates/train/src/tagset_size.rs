//! Detects a tagset so large that a tag column probably holds something else, such as lemmas.

use flexia_core::base::sentence::{Corpus, Word};
use flexia_core::base::tag::EMPTY;
use rustc_hash::FxHashSet;

/// Up to this many tags never cause a warning. They train quickly, and a corpus of a few pages can
/// easily have half as many tags as forms.
const MAX_TAGS_WITHOUT_CHECK: usize = 500;
/// Even richly inflected languages have only a few thousand tags.
const MAX_TAGS: usize = 10_000;

/// A column's name, and a function that reads it from a word.
type TagColumn = (&'static str, fn(&Word) -> &str);

const UPOS: TagColumn = ("UPOS", |word| &word.upos);
const FEATS: TagColumn = ("FEATS", |word| &word.feats);
const XPOS: TagColumn = ("XPOS", |word| &word.xpos);

/// Returns a warning if the corpora have more than [`MAX_TAGS`] tags, or more than half as many
/// tags as distinct word forms.
pub(super) fn warning(corpora: &[&Corpus], has_xpos: bool) -> Option<String> {
    let words = || corpora.iter().flat_map(|corpus| corpus.words());
    let tags = distinct(words().map(|word| {
        (
            &word.upos,
            if has_xpos { &word.xpos } else { EMPTY },
            &word.feats,
        )
    }));
    if tags <= MAX_TAGS_WITHOUT_CHECK {
        return None;
    }
    let forms = distinct(words().map(|word| &word.form));
    if tags <= MAX_TAGS && 2 * tags <= forms {
        return None;
    }
    let columns: &[TagColumn] = if has_xpos {
        &[UPOS, FEATS, XPOS]
    } else {
        &[UPOS, FEATS]
    };
    let (values, corpus, (name, cell)) = corpora
        .iter()
        .flat_map(|corpus| {
            columns
                .iter()
                .map(move |column| (distinct(corpus.words().map(column.1)), corpus, column))
        })
        .max_by_key(|&(values, ..)| values)?;
    let example = corpus.words().find(|word| cell(word) != EMPTY)?;
    Some(format!(
        "{tags} different tags for {forms} word forms are probably a mistake, and make training slow. \
         In {}, the {name} column has {values} values, such as {:?} on line {}: does it hold lemmas or other text?",
        corpus.name,
        cell(example),
        example.line,
    ))
}

fn distinct<T: Eq + std::hash::Hash>(items: impl Iterator<Item = T>) -> usize {
    let mut seen = FxHashSet::default();
    items.map(|item| usize::from(seen.insert(item))).sum()
}

#[cfg(test)]
mod tests {
    use flexia_core::base::sentence::Sentence;

    use super::*;

    /// Every word has a different form, and XPOS has `tags` different values.
    fn corpus(name: &str, forms: usize, tags: usize) -> Corpus {
        let word = |number: usize| Word {
            form: format!("w{number}").into(),
            lemma: EMPTY.into(),
            upos: "NOUN".into(),
            xpos: format!("t{}", number % tags).into(),
            feats: EMPTY.into(),
            misc: EMPTY.into(),
            line: number as u64 + 1,
        };
        let sentence = Sentence {
            words: (0..forms).map(word).collect(),
            ..Sentence::default()
        };
        Corpus {
            name: name.into(),
            sentences: vec![sentence],
        }
    }

    #[test]
    fn rich_tagsets_and_tiny_corpora_pass() {
        for (forms, tags, warns) in [
            (400, 400, false),
            (12_000, 4500, false),
            (900, 600, true),
            (30_000, 11_000, true),
        ] {
            assert_eq!(
                warning(&[&corpus("a", forms, tags)], true).is_some(),
                warns,
                "{forms} forms, {tags} tags"
            );
        }
    }

    #[test]
    fn the_file_and_column_at_fault_are_named() {
        let corpora = [
            &corpus("good", 900, 20),
            &corpus("bad", 900, 900),
            &corpus("fine", 900, 30),
        ];
        let message = warning(&corpora, true).unwrap();
        assert!(
            message.contains(r#"In bad, the XPOS column has 900 values, such as "t0" on line 1"#),
            "{message}"
        );
        assert_eq!(warning(&corpora, false), None);
    }
}
