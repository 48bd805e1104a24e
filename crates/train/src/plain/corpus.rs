//! Reads plain text and frequency lists. It tokenizes the text with the model's own segmenter.

use std::ops::Range;
use std::path::Path;

use flexia_core::base::numbering::Numbering;
use flexia_core::base::{Error, Result};
use flexia_core::dictionary::Dictionary;
use flexia_core::io::{ReadOptions, is_row, read_lines};
use flexia_core::lexicon::Place;
use flexia_core::segment::Segmenter;
use rayon::prelude::*;

use crate::stop::StopFlag;

/// Lines are grouped into blocks of about this many bytes, which are tokenized in parallel.
const BLOCK_BYTES: usize = 1 << 18;
/// The number of blocks whose tokens are held in memory at once.
const BLOCKS_AT_ONCE: usize = 16;

/// The text of one file. It is tokenized later, once the segmenter has been trained.
pub struct PlainFile {
    name: String,
    blocks: Vec<String>,
    /// The words and counts, if the file is a frequency list.
    list: Vec<(String, u32)>,
}

/// Parses a line of a frequency list: a word, a tab and its count.
fn counted_word(line: &str) -> Option<(String, u32)> {
    let (word, count) = line.split_once('\t')?;
    let count = count
        .trim()
        .parse::<u64>()
        .ok()
        .filter(|_| !word.contains(' '))?;
    Some((word.into(), count.try_into().unwrap_or(u32::MAX)))
}

impl PlainFile {
    pub fn read(path: &Path, options: &ReadOptions, stop: &StopFlag) -> Result<Self> {
        let name = path.display().to_string();
        let mut blocks: Vec<String> = Vec::new();
        let mut list = Vec::new();
        read_lines(path, options, |number, line| {
            if blocks.is_empty() && line.trim().is_empty() {
                return Ok(());
            } else if let Some(word) = counted_word(line).filter(|_| blocks.is_empty()) {
                list.push(word);
                return Ok(());
            } else if !list.is_empty() {
                let cause = "expected a word, a tab and a count, as on the lines above";
                return Err(Error::at(&name, number, cause));
            }
            if is_row(line) {
                let cause = "expected plain text, found a row of an annotated corpus";
                return Err(Error::at(&name, number, cause));
            }
            match blocks.last_mut().filter(|block| block.len() < BLOCK_BYTES) {
                Some(block) => block.extend([line, "\n"]),
                None => blocks.push([line, "\n"].concat()),
            }
            stop.check()
        })?;
        if blocks.is_empty() && list.is_empty() {
            return Err(Error::input(&name, "the file has no text"));
        }
        Ok(Self { name, blocks, list })
    }
}

/// The tokenized text of all the plain files, with forms replaced by ids.
#[derive(Default)]
pub(crate) struct PlainText {
    pub forms: Numbering<String>,
    /// Each word's id in `forms`, and its place in the sentence.
    pub words: Vec<(u32, Place)>,
    pub sentences: Vec<Range<usize>>,
    /// The words and counts of the frequency lists.
    pub listed: Vec<(String, u32)>,
    /// Each file's name, number of sentences and number of words.
    pub files: Vec<(String, usize, usize)>,
}

impl PlainText {
    pub fn cut<'a>(
        files: impl Iterator<Item = &'a PlainFile>,
        segmenter: &Segmenter,
        dictionary: Option<&Dictionary>,
        stop: &StopFlag,
    ) -> Result<Self> {
        let mut text = Self::default();
        for file in files {
            let before = (text.sentences.len(), text.words.len());
            for blocks in file.blocks.chunks(BLOCKS_AT_ONCE) {
                stop.check()?;
                let cut = blocks
                    .par_iter()
                    .map(|block| segmenter.split(block, &dictionary));
                for (block, sentences) in blocks.iter().zip(cut.collect::<Vec<_>>()) {
                    for tokens in sentences {
                        text.add(&Vec::from_iter(
                            tokens.into_iter().map(|token| &block[token]),
                        ));
                    }
                }
            }
            let added = (text.sentences.len() - before.0, text.words.len() - before.1);
            let listed: usize = file.list.iter().map(|&(_, count)| count as usize).sum();
            text.files
                .push((file.name.clone(), added.0, added.1 + listed));
            text.listed.extend_from_slice(&file.list);
        }
        Ok(text)
    }

    fn add(&mut self, forms: &[&str]) {
        let start = self.words.len();
        for (&form, place) in forms.iter().zip(Place::of_each(forms)) {
            self.words.push((self.forms.number(form), place));
        }
        self.sentences.push(start..self.words.len());
    }

    pub fn form(&self, number: u32) -> &str {
        &self.forms[number as usize]
    }

    /// The count of each pair of form and place, sorted by form id.
    pub fn word_types(&self) -> Vec<((u32, Place), u32)> {
        let mut counts = rustc_hash::FxHashMap::<(u32, Place), u32>::default();
        for &word in &self.words {
            *counts.entry(word).or_default() += 1;
        }
        let mut counts = Vec::from_iter(counts);
        counts.sort_unstable_by_key(|&((form, place), _)| (form, place as u8));
        counts
    }
}
