//! A CoNLL-U file in memory, stored by sentence so that it can be written back byte for byte.

use std::ops::Range;
use std::sync::Arc;

use flexia_core::base::{Error, Result};
use flexia_core::io::column::{FEATS, FORM, ID, LEMMA, MISC, NAMES, UPOS, XPOS};
use flexia_core::io::{
    Chunks, ColumnLayout, Format, ReadOptions, Row, RowKind, RowParser, comment_value, fixed_heads,
    later_parts, utf8,
};

use super::anchor::{NEIGHBOUR_LETTERS, WordAnchor, WordKey};
use super::columns::{WordColumns, WordReading};
use super::sentence::{TreebankSentence, TreebankWord};

pub(super) const BYTE_ORDER_MARK: &str = "\u{feff}";
const EDITED_COLUMNS: [usize; 5] = [LEMMA, UPOS, XPOS, FEATS, MISC];

/// The lines of a sentence, after the blank lines and stray comments that precede it.
struct SentenceText {
    text: Arc<str>,
    /// The offset in `text` at which the sentence itself starts.
    start: usize,
    line: u64,
    words: Range<usize>,
    layout: Arc<ColumnLayout>,
    id: Option<Box<str>>,
    /// Its first and its last letters.
    edges: [Box<str>; 2],
}

impl SentenceText {
    /// `lead` is what precedes the sentence, and `span` is its place in `text`.
    fn new(
        lead: &str,
        (text, span): (&str, Range<usize>),
        rows: &[Row],
        layout: &Arc<ColumnLayout>,
        first_word: usize,
    ) -> Self {
        let letters = || words(rows).flat_map(|row| row.cell(text, FORM).chars());
        let skipped = letters().count().saturating_sub(NEIGHBOUR_LETTERS);
        Self {
            text: [lead, &text[span]].concat().into(),
            start: lead.len(),
            line: rows[0].line,
            words: first_word..first_word + words(rows).count(),
            layout: layout.clone(),
            id: sent_id(text, rows).map(Box::from),
            edges: [
                letters().take(NEIGHBOUR_LETTERS).collect(),
                letters().skip(skipped).collect(),
            ],
        }
    }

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
    /// The key of each word.
    keys: Vec<WordKey>,
    first_free_key: WordKey,
    /// What follows the last sentence.
    tail: String,
    length: usize,
}

impl Treebank {
    /// Reads CoNLL-U in UTF-8, which messages call `name`. The words get keys from `first_free_key`
    /// on.
    pub fn parse(bytes: &[u8], name: &str, first_free_key: WordKey) -> Result<Self> {
        let mut treebank = Self {
            first_free_key,
            length: bytes.len(),
            ..Self::default()
        };
        if bytes.starts_with(BYTE_ORDER_MARK.as_bytes()) {
            treebank.tail.push_str(BYTE_ORDER_MARK);
        }
        let mut chunks = Chunks::new(bytes, name, &ReadOptions::with_encoding(Some("utf-8"))?)?;
        let (mut chunk, mut rows) = (Vec::new(), Vec::new());
        while let Some(line) = chunks.next_sentences(Format::Conllu, &mut chunk)? {
            let (text, layout) = (utf8(&chunk, name, line)?, chunks.layout());
            let (mut parser, mut taken) = (RowParser::new(text, Format::Conllu, layout, line), 0);
            while let Some(parsed) = parser.next(&mut rows) {
                parsed.map_err(|fault| Error::at(name, fault.line, fault.cause))?;
                if words(&rows).next().is_none() {
                    continue;
                }
                check_columns(layout).map_err(|cause| Error::at(name, rows[0].line, cause))?;
                let lead = std::mem::take(&mut treebank.tail) + &text[taken..parser.span.start];
                let (lines, first_word) = ((text, parser.span.clone()), treebank.word_count());
                (treebank.sentences)
                    .push(SentenceText::new(&lead, lines, &rows, layout, first_word));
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
        treebank.keys = treebank.new_keys(treebank.word_count());
        Ok(treebank)
    }

    pub fn new_keys(&mut self, count: usize) -> Vec<WordKey> {
        let first = self.first_free_key.0;
        self.first_free_key.0 += count as u64;
        (first..self.first_free_key.0).map(WordKey).collect()
    }

    pub fn key_of(&self, word: usize) -> WordKey {
        self.keys[word]
    }

    pub fn set_key(&mut self, word: usize, key: WordKey) {
        self.keys[word] = key;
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

    pub fn id_of(&self, sentence: usize) -> Option<&str> {
        self.sentences[sentence].id.as_deref()
    }

    pub fn layout_of(&self, sentence: usize) -> &ColumnLayout {
        &self.sentences[sentence].layout
    }

    fn neighbours_of(&self, sentence: usize) -> [String; 2] {
        [(sentence.wrapping_sub(1), 1), (sentence + 1, 0)].map(|(number, edge)| {
            let neighbour = self.sentences.get(number);
            neighbour.map_or(String::new(), |own| own.edges[edge].to_string())
        })
    }

    /// The lines of some sentences, with whatever is between them.
    pub fn text_of(&self, sentences: Range<usize>) -> String {
        let sentences = &self.sentences[sentences];
        let mut text: String = sentences.iter().map(|own| &*own.text).collect();
        text.split_off(sentences[0].start)
    }

    /// The number of the word that has an anchor's key. The search starts where the word was.
    pub fn find(&self, anchor: &WordAnchor) -> Option<usize> {
        let centre = anchor.number.min(self.keys.len());
        [1, 1 << 6, 1 << 12, self.keys.len()]
            .into_iter()
            .find_map(|radius| {
                let start = centre.saturating_sub(radius);
                let near = &self.keys[start..self.keys.len().min(centre + radius)];
                Some(start + near.iter().position(|&key| key == anchor.key)?)
            })
    }

    /// The sentence of a word, and the word's index in it.
    pub fn word(&self, number: usize) -> Option<(TreebankSentence, usize)> {
        let sentence = self.sentence(self.sentence_of(number)?);
        let index = number - sentence.first_word;
        Some((sentence, index))
    }

    /// The present form of the word that has an anchor's key.
    pub fn form_of(&self, anchor: &WordAnchor) -> Option<String> {
        let (mut sentence, index) = self.word(self.find(anchor)?)?;
        Some(sentence.words.swap_remove(index).form)
    }

    pub fn sentence(&self, number: usize) -> TreebankSentence {
        let sentence = &self.sentences[number];
        let (text, rows) = sentence.rows();
        let fixed_heads = fixed_heads(&rows, text);
        let mut are_in_multiword = Vec::new();
        let mut words_left_in_token = 0;
        for row in &rows {
            if let RowKind::Multiword(length) = row.kind {
                words_left_in_token = length;
            } else if row.kind == RowKind::Word {
                are_in_multiword.push(words_left_in_token > 0);
                words_left_in_token = words_left_in_token.saturating_sub(1);
            }
        }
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
                key: self.keys[sentence.words.start + index],
                form: row.cell(text, FORM).into(),
                columns: WordColumns { reading, misc },
                is_later_part,
                is_fixed_head: fixed_heads.contains(&index),
                is_in_multiword: are_in_multiword[index],
            }
        };
        let parts = later_parts(&rows, text);
        TreebankSentence {
            id: self.id_of(number).map(String::from),
            words: words(&rows).zip(parts).enumerate().map(word).collect(),
            first_word: sentence.words.start,
            has_xpos_column: sentence.layout.has(XPOS),
            neighbours: self.neighbours_of(number),
        }
    }

    /// Replaces the cells of a word, and no other byte.
    pub fn set_columns(&mut self, word: usize, WordColumns { reading: new, misc }: &WordColumns) {
        let number = self.sentences.partition_point(|own| own.words.end <= word);
        let sentence = &mut self.sentences[number];
        let (text, rows) = sentence.rows();
        let row = Vec::from_iter(words(&rows))[word - sentence.words.start];
        let values = [&new.lemma, &new.upos, &new.xpos, &new.feats, misc];
        let spans = EDITED_COLUMNS.map(|column| row.span(column, column));
        let mut cells: Vec<_> = spans.into_iter().zip(values).collect();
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

    /// Replaces some sentences by those of `text`, in which the words `old_words` have become words
    /// with `keys`. Returns the numbers of the new sentences.
    pub fn replace(
        &mut self,
        sentences: Range<usize>,
        text: &str,
        old_words: Range<usize>,
        keys: Vec<WordKey>,
    ) -> Result<Range<usize>, String> {
        let (first, old_text) = (
            &self.sentences[sentences.start],
            self.text_of(sentences.clone()),
        );
        let mut parser = RowParser::new(text, Format::Conllu, &first.layout, first.line);
        let (mut new, mut rows, mut end) = (Vec::new(), Vec::new(), first.words.start);
        let (mut lead, mut taken) = (first.text[..first.start].to_owned(), 0);
        while let Some(parsed) = parser.next(&mut rows) {
            parsed.map_err(|fault| fault.cause)?;
            if words(&rows).next().is_some() {
                let lead = std::mem::take(&mut lead) + &text[taken..parser.span.start];
                let lines = (text, parser.span.clone());
                new.push(SentenceText::new(&lead, lines, &rows, &first.layout, end));
                (taken, end) = (parser.span.end, end + words(&rows).count());
            }
        }
        let old_end = self.sentences[sentences.end - 1].words.end;
        if end + old_words.len() != old_end + keys.len() || taken != text.len() {
            return Err("These words cannot be written in the file's columns.".into());
        }
        let [old_lines, lines] = [&old_text, text].map(|own| own.matches('\n').count() as u64);
        if (end, lines) != (old_end, old_lines) {
            for later in &mut self.sentences[sentences.end..] {
                later.words = later.words.start + end - old_end..later.words.end + end - old_end;
                later.line = later.line + lines - old_lines;
            }
        }
        self.length = self.length + text.len() - old_text.len();
        self.keys.splice(old_words, keys);
        let numbers = sentences.start..sentences.start + new.len();
        self.sentences.splice(sentences, new);
        Ok(numbers)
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
