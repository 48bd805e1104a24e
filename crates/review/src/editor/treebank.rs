//! A CoNLL-U file in memory, stored by sentence so that it can be written back byte for byte.

use std::ops::Range;
use std::sync::Arc;

use flexia_core::base::tag::EMPTY;
use flexia_core::base::{Error, Result};
use flexia_core::io::column::{FEATS, FORM, ID, LEMMA, MISC, NAMES, UPOS, XPOS};
use flexia_core::io::{
    Chunks, ColumnLayout, Format, ReadOptions, Row, RowKind, RowParser, comment_value, fixed_heads,
    later_parts, utf8,
};
use flexia_core::tagger::Given;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::columns::{WordColumns, WordReading, WordStatus};

pub(super) const BYTE_ORDER_MARK: &str = "\u{feff}";
const EDITED_COLUMNS: [usize; 5] = [LEMMA, UPOS, XPOS, FEATS, MISC];

/// Identifies a sentence, even after another program has edited the file.
#[derive(Clone, Copy, Debug, Deserialize, Eq, Hash, PartialEq, Serialize)]
struct SentenceKey {
    /// The checksum of its ID and forms.
    checksum: u32,
    /// How many sentences before it have that checksum.
    repeat: u32,
}

/// Identifies a word in the journal. The sentence ID and the form are only for display.
#[derive(Clone, Debug, Deserialize, Eq, Hash, PartialEq, Serialize)]
pub(super) struct WordPlace {
    pub sent_id: Option<String>,
    pub form: String,
    index: usize,
    #[serde(flatten)]
    sentence: SentenceKey,
}

#[derive(Clone)]
pub(super) struct TreebankWord {
    pub form: String,
    pub columns: WordColumns,
    /// Whether `goeswith` attaches it to the previous word.
    pub is_later_part: bool,
    /// Whether it is the head of a `fixed` relation.
    pub is_fixed_head: bool,
}

impl AsRef<str> for TreebankWord {
    fn as_ref(&self) -> &str {
        &self.form
    }
}

impl TreebankWord {
    pub fn status(&self) -> WordStatus {
        let WordReading { lemma, upos, .. } = &self.columns.reading;
        let lacks_lemma = lemma == EMPTY && self.form != EMPTY && !self.is_later_part;
        if self.columns.is_reviewed() {
            WordStatus::Reviewed
        } else if upos == EMPTY || lacks_lemma {
            WordStatus::Incomplete
        } else if Given::is_guess(&self.columns.misc) {
            WordStatus::Guessed
        } else {
            WordStatus::Annotated
        }
    }
}

/// A parsed copy of a sentence, without its multiword tokens and empty nodes.
#[derive(Clone)]
pub(super) struct TreebankSentence {
    pub id: Option<String>,
    pub words: Vec<TreebankWord>,
    /// The number of its first word. Words are counted from 0 through the whole file.
    pub first_word: usize,
    pub has_xpos_column: bool,
    key: SentenceKey,
}

impl TreebankSentence {
    pub fn place(&self, index: usize) -> WordPlace {
        WordPlace {
            sent_id: self.id.clone(),
            form: self.words[index].form.clone(),
            index,
            sentence: self.key,
        }
    }
}

/// The lines of a sentence, after the blank lines and stray comments that precede it.
struct SentenceText {
    text: Arc<str>,
    /// The offset in `text` at which the sentence itself starts.
    start: usize,
    line: u64,
    words: Range<usize>,
    layout: Arc<ColumnLayout>,
    key: SentenceKey,
}

impl SentenceText {
    fn rows(&self) -> (&str, Vec<Row>) {
        let (text, mut rows) = (&self.text[self.start..], Vec::new());
        // Parsing cannot fail: it succeeded when the file was read, and edits never add a tab or
        // line break.
        RowParser::new(text, Format::Conllu, &self.layout, self.line).next(&mut rows);
        (text, rows)
    }
}

/// The content of the file at one moment. Taking a snapshot copies no text.
pub(super) struct Snapshot {
    pieces: Vec<Arc<str>>,
    length: usize,
}

impl Snapshot {
    pub fn pieces(&self) -> impl Iterator<Item = &[u8]> {
        // The parser adds a last line break where the file has none.
        self.pieces.iter().scan(self.length, |left, piece| {
            let length = piece.len().min(*left);
            *left -= length;
            Some(&piece.as_bytes()[..length])
        })
    }
}

#[derive(Default)]
pub(super) struct Treebank {
    sentences: Vec<SentenceText>,
    by_key: FxHashMap<SentenceKey, usize>,
    /// What follows the last sentence.
    tail: String,
    length: usize,
}

impl Treebank {
    /// Reads CoNLL-U in UTF-8, which messages call `name`.
    pub fn parse(bytes: &[u8], name: &str) -> Result<Self> {
        let mut treebank = Self {
            length: bytes.len(),
            ..Self::default()
        };
        if bytes.starts_with(BYTE_ORDER_MARK.as_bytes()) {
            treebank.tail.push_str(BYTE_ORDER_MARK);
        }
        let mut chunks = Chunks::new(bytes, name, &ReadOptions::with_encoding(Some("utf-8"))?)?;
        let (mut chunk, mut rows, mut repeats) = (Vec::new(), Vec::new(), FxHashMap::default());
        while let Some(line) = chunks.next_sentences(Format::Conllu, &mut chunk)? {
            let (text, layout) = (utf8(&chunk, name, line)?, chunks.layout());
            let (mut parser, mut taken) = (RowParser::new(text, Format::Conllu, layout, line), 0);
            while let Some(parsed) = parser.next(&mut rows) {
                parsed.map_err(|fault| Error::at(name, fault.line, fault.cause))?;
                if words(&rows).next().is_none() {
                    continue;
                }
                check_columns(layout).map_err(|cause| Error::at(name, rows[0].line, cause))?;
                let checksum = checksum(text, &rows);
                let repeat = *repeats.entry(checksum).and_modify(|n| *n += 1).or_insert(0);
                treebank.tail.push_str(&text[taken..parser.span.start]);
                let key = SentenceKey { checksum, repeat };
                treebank.push(&text[parser.span.clone()], &rows, layout, key);
                taken = parser.span.end;
            }
            treebank.tail.push_str(&text[taken..]);
        }
        if treebank.sentences.is_empty() {
            return Err(Error::input(name, "there are no words to review"));
        } else if !treebank.is_written_as(bytes) {
            let cause = "the file is no longer plain UTF-8 with LF or CRLF line ends";
            return Err(Error::input(name, cause));
        }
        Ok(treebank)
    }

    fn push(&mut self, lines: &str, rows: &[Row], layout: &Arc<ColumnLayout>, key: SentenceKey) {
        let (start, first_word) = (self.tail.len(), self.word_count());
        self.tail.push_str(lines);
        self.by_key.insert(key, self.sentences.len());
        self.sentences.push(SentenceText {
            text: self.tail.as_str().into(),
            start,
            line: rows[0].line,
            words: first_word..first_word + words(rows).count(),
            layout: layout.clone(),
            key,
        });
        self.tail.clear();
    }

    fn is_written_as(&self, bytes: &[u8]) -> bool {
        let snapshot = self.snapshot();
        let rest = snapshot.pieces().try_fold(bytes, <[u8]>::strip_prefix);
        rest.is_some_and(<[u8]>::is_empty)
    }

    pub fn byte_count(&self) -> usize {
        self.length
    }

    pub fn sentence_count(&self) -> usize {
        self.sentences.len()
    }

    pub fn word_count(&self) -> usize {
        self.sentences.last().map_or(0, |last| last.words.end)
    }

    /// The number of the sentence that contains a word, or `None` if there is no such word.
    pub fn sentence_of(&self, word: usize) -> Option<usize> {
        let number = self.sentences.partition_point(|own| own.words.end <= word);
        (number < self.sentences.len()).then_some(number)
    }

    pub fn words_of(&self, sentence: usize) -> Range<usize> {
        self.sentences[sentence].words.clone()
    }

    /// The line on which a sentence starts.
    pub fn line_of(&self, sentence: usize) -> u64 {
        self.sentences[sentence].line
    }

    /// The number of a word's sentence and its index there, if the file still has it.
    pub fn find(&self, place: &WordPlace) -> Option<(usize, usize)> {
        let number = *self.by_key.get(&place.sentence)?;
        (place.index < self.words_of(number).len()).then_some((number, place.index))
    }

    pub fn sentence(&self, number: usize) -> TreebankSentence {
        let sentence = &self.sentences[number];
        let (text, rows) = sentence.rows();
        let fixed_heads = fixed_heads(&rows, text);
        let word = |(index, (row, is_later_part)): (usize, (&Row, bool))| {
            let [lemma, upos, xpos, feats, misc] =
                EDITED_COLUMNS.map(|column| row.cell(text, column).to_owned());
            let reading = WordReading {
                lemma,
                upos,
                xpos,
                feats,
            };
            TreebankWord {
                form: row.cell(text, FORM).into(),
                columns: WordColumns { reading, misc },
                is_later_part,
                is_fixed_head: fixed_heads.contains(&index),
            }
        };
        let parts = later_parts(&rows, text);
        TreebankSentence {
            id: sent_id(text, &rows).map(String::from),
            words: words(&rows).zip(parts).enumerate().map(word).collect(),
            first_word: sentence.words.start,
            has_xpos_column: sentence.layout.has(XPOS),
            key: sentence.key,
        }
    }

    /// Replaces the cells of some words in a sentence. Each word index may occur only once.
    pub fn edit(&mut self, number: usize, edits: &[(usize, &WordColumns)]) {
        let sentence = &mut self.sentences[number];
        let (text, rows) = sentence.rows();
        let words: Vec<_> = words(&rows).collect();
        let mut cells = Vec::new();
        for &(index, WordColumns { reading: new, misc }) in edits {
            let values = [&new.lemma, &new.upos, &new.xpos, &new.feats, misc];
            let spans = EDITED_COLUMNS.map(|column| words[index].span(column, column));
            cells.extend(spans.into_iter().zip(values));
        }
        // CoNLL-U Plus may lack XPOS, and have the others in any order.
        cells.retain(|(span, _)| !span.is_empty());
        cells.sort_by_key(|(span, _)| span.start);
        let (mut edited, mut copied) = (sentence.text[..sentence.start].to_owned(), 0);
        for (span, value) in cells {
            edited.extend([&text[copied..span.start], value]);
            copied = span.end;
        }
        edited.push_str(&text[copied..]);
        self.length = self.length + edited.len() - sentence.text.len();
        sentence.text = edited.into();
    }

    pub fn snapshot(&self) -> Snapshot {
        let sentences = self.sentences.iter().map(|sentence| sentence.text.clone());
        Snapshot {
            pieces: sentences.chain([self.tail.as_str().into()]).collect(),
            length: self.length,
        }
    }
}

fn words(rows: &[Row]) -> impl Iterator<Item = &Row> {
    rows.iter().filter(|row| row.kind == RowKind::Word)
}

fn sent_id<'a>(text: &'a str, rows: &[Row]) -> Option<&'a str> {
    let mut comments = rows.iter().filter(|row| row.kind == RowKind::Comment);
    comments.find_map(|row| comment_value(row.cell(text, ID), "sent_id"))
}

fn checksum(text: &str, rows: &[Row]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    let forms = words(rows).map(|row| row.cell(text, FORM));
    for part in sent_id(text, rows).into_iter().chain(forms) {
        hasher.update(part.as_bytes());
        hasher.update(b"\t");
    }
    hasher.finalize()
}

fn check_columns(layout: &ColumnLayout) -> Result<(), String> {
    let is_missing = |&column: &usize| column != XPOS && !layout.has(column);
    match EDITED_COLUMNS.into_iter().find(is_missing) {
        None => Ok(()),
        Some(column) => Err(format!(
            "global.columns lacks {}, which a review writes: \
             `flexia tag --keep --confidence` adds the missing columns",
            NAMES[column]
        )),
    }
}
