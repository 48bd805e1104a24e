//! Reading an annotated file into memory.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::chunks::Chunks;
use super::column::{FEATS, FORM, ID, LEMMA, MISC, UPOS, XPOS};
use super::format::Format;
use super::options::ReadOptions;
use super::row::{Row, RowKind, later_parts};
use super::row_parser::RowParser;
use super::text::{comment_value, utf8};
use crate::base::sentence::{Corpus, Multiword, Sentence, Word};
use crate::base::{Error, Result};

/// Reads a training corpus: like [`read_corpus_verbatim`], but joins the parts of split words.
pub fn read_corpus(path: &Path, options: &ReadOptions) -> Result<Corpus> {
    let mut corpus = read_corpus_verbatim(path, options)?;
    for sentence in &mut corpus.sentences {
        sentence.join_split_words();
    }
    Ok(corpus)
}

/// Reads CoNLL-U, MorphoRuEval's columns, or columns of word and tag, whose tag becomes UPOS. `-`
/// is standard input.
pub fn read_corpus_verbatim(path: &Path, options: &ReadOptions) -> Result<Corpus> {
    read(Chunks::open(path, options)?, options)
}

/// [`read_corpus_verbatim`] for any stream, which messages call `name`.
pub fn read_corpus_from(
    stream: impl std::io::Read + Send,
    name: &str,
    options: &ReadOptions,
) -> Result<Corpus> {
    read(Chunks::new(stream, name, options)?, options)
}

/// Streams the sentences that [`read_corpus`] would return, in bounded memory. Calls `each` with
/// the file's name and each sentence, and returns the name.
pub fn read_sentences(
    path: &Path,
    options: &ReadOptions,
    mut each: impl FnMut(&str, &Sentence) -> Result<()>,
) -> Result<String> {
    const MAX_SHARED_STRINGS: usize = 100_000;
    let chunks = Chunks::open(path, options)?;
    let name = chunks.name().to_owned();
    each_sentence(chunks, options, MAX_SHARED_STRINGS, |mut sentence| {
        sentence.join_split_words();
        each(&name, &sentence)
    })?;
    Ok(name)
}

fn read(chunks: Chunks, options: &ReadOptions) -> Result<Corpus> {
    let (name, mut sentences) = (chunks.name().into(), Vec::new());
    each_sentence(chunks, options, usize::MAX, |sentence| {
        sentences.push(sentence);
        Ok(())
    })?;
    Ok(Corpus { name, sentences })
}

/// Equal cells share one allocation. The table of shared strings is cleared when it has more than
/// `max_shared` entries.
fn each_sentence(
    mut chunks: Chunks,
    options: &ReadOptions,
    max_shared: usize,
    mut each: impl FnMut(Sentence) -> Result<()>,
) -> Result<()> {
    let format = match options.format.map_or_else(|| chunks.detect(), Ok)? {
        Format::Text | Format::Tokens => Format::Columns,
        format => format,
    };
    let (mut bytes, mut rows, mut strings) = (Vec::new(), Vec::new(), FxHashSet::default());
    while let Some(line) = chunks.next_sentences(format, &mut bytes)? {
        if strings.len() > max_shared {
            strings.clear();
        }
        let text = utf8(&bytes, chunks.name(), line)?;
        let mut parser = RowParser::new(text, format, chunks.layout(), line);
        while let Some(parsed) = parser.next(&mut rows) {
            parsed.map_err(|fault| Error::at(chunks.name(), fault.line, fault.cause))?;
            let sentence = sentence(text, &rows, &mut strings);
            if !sentence.words.is_empty() {
                each(sentence)?;
            }
        }
    }
    Ok(())
}

fn sentence(text: &str, rows: &[Row], strings: &mut FxHashSet<Arc<str>>) -> Sentence {
    let mut sentence = Sentence {
        words: Vec::with_capacity(rows.len()),
        ..Sentence::default()
    };
    for (at, is_later) in later_parts(rows, text).enumerate() {
        if is_later {
            sentence.later_parts.push(at);
        }
    }
    for row in rows {
        let mut cell = |column| {
            let cell = row.cell(text, column);
            strings.get(cell).cloned().unwrap_or_else(|| {
                let shared = Arc::<str>::from(cell);
                strings.insert(shared.clone());
                shared
            })
        };
        match row.kind {
            RowKind::Comment => {
                let value = |key| comment_value(row.cell(text, ID), key).map(String::from);
                sentence.id = sentence.id.or_else(|| value("sent_id"));
                sentence.text = sentence.text.or_else(|| value("text"));
            }
            RowKind::Word => {
                let [form, lemma, upos, xpos, feats, misc] =
                    [FORM, LEMMA, UPOS, XPOS, FEATS, MISC].map(cell);
                sentence.words.push(Word {
                    form,
                    lemma,
                    upos,
                    xpos,
                    feats,
                    misc,
                    line: row.line,
                });
            }
            RowKind::Multiword(length) => {
                let first = sentence.words.len();
                sentence.multiwords.push(Multiword {
                    form: cell(FORM),
                    words: first..first + length as usize,
                });
            }
            RowKind::EmptyNode => {}
        }
    }
    sentence
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Corpus> {
        read_corpus_from(text.as_bytes(), "test", &ReadOptions::default())
    }

    fn cells(text: &str) -> Vec<String> {
        let corpus = parse(text).unwrap();
        corpus
            .words()
            .map(|w| format!("{} {} {} {} {}", w.line, w.form, w.lemma, w.upos, w.feats))
            .collect()
    }

    #[test]
    fn conllu_keeps_words_and_ranges() {
        let text = "# sent_id = a\r\n# text = del mar\n1-2\tdel\t_\t_\t_\t_\t_\t_\t_\t_\n\
                    1\tde\tde\tADP\t_\t_\t3\tcase\t_\t_\n2\tel\tel\tDET\t_\t_\t3\tdet\t_\t_\r\n\
                    2.1\tx\t_\t_\t_\t_\t_\t_\t_\t_\n3\tmar\tmar\tNOUN\t_\tNumber=Sing\t0\troot\t_\t_";
        assert_eq!(
            cells(text),
            [
                "4 de de ADP _",
                "5 el el DET _",
                "7 mar mar NOUN Number=Sing"
            ]
        );
        let sentence = &parse(text).unwrap().sentences[0];
        assert_eq!(
            (sentence.id.as_deref(), sentence.text.as_deref()),
            (Some("a"), Some("del mar"))
        );
        assert_eq!(sentence.multiwords[0].words, 0..2);
    }

    #[test]
    fn split_words_are_joined_and_ranges_follow() {
        let text = "# global.columns = ID FORM LEMMA UPOS FEATS HEAD DEPREL MISC\n\
                    1\tex\tex-wife\tNOUN\tNumber=Plur|Typo=Yes\t0\troot\t_\n2\twives\t_\tX\t_\t1\tgoeswith\tSpaceAfter=No\n\
                    3-4\tcannot\t_\t_\t_\t_\t_\t_\n3\tcan\tcan\tAUX\t_\t1\tdep\t_\n4\tnot\tnot\tPART\t_\t1\tdep\t_\n\
                    5\tno\tno\tDET\t_\t1\tdep\t_\n6\tbody\tbody\tNOUN\t_\t5\tgoeswith\t_\n";
        let mut sentence = parse(text).unwrap().sentences.remove(0);
        sentence.join_split_words();
        assert_eq!(sentence.forms(), ["ex-wives", "can", "not", "no", "body"]);
        assert_eq!(
            (&*sentence.words[0].feats, &*sentence.words[0].misc),
            ("Number=Plur", "SpaceAfter=No")
        );
        assert_eq!(sentence.multiwords[0].words, 1..3);
    }

    #[test]
    fn morphorueval_may_lack_columns() {
        assert_eq!(
            cells("1\tкоты\tкот\tNOUN\tCase=Nom\n"),
            ["1 коты кот NOUN Case=Nom"]
        );
        assert_eq!(
            cells("1\tкоты\tNOUN\tCase=Nom\n"),
            ["1 коты _ NOUN Case=Nom"]
        );
        assert_eq!(
            cells("1\tкоты\n \n\n1\tспят\n"),
            ["1 коты _ _ _", "4 спят _ _ _"]
        );
    }

    #[test]
    fn columns_give_word_and_tag() {
        assert_eq!(
            cells("# # O\n5 CD B-NP\n\nNew York\tNNP\n"),
            ["1 # _ # _", "2 5 _ CD _", "4 New York _ NNP _"]
        );
        assert_eq!(parse("a DT\ncat\n").unwrap_err().line(), Some(2));
        assert!(parse("This is running text and no corpus at all.\n").is_err());
    }
}
