//! Tagging one batch.

use super::input::feed::Batch;
use super::input::group::{SentenceGroup, SentenceSink};
use super::input::parser::BatchParser;
use super::input::sentence::{Document, InputSentence};
use super::options::StreamOptions;
use super::output::render::Renderer;
use super::output::rendered::Rendered;
use crate::base::{Error, Result};
use crate::io::ColumnLayout;
use crate::model::Model;
use crate::tagger::{PooledTagger, Tagger};

/// One thread's tagger and scratch memory.
pub(super) struct Worker<'a> {
    parser: BatchParser<'a>,
    pub tagger: PooledTagger<'a>,
    renderer: Renderer<'a>,
}

impl<'a> Worker<'a> {
    pub fn new(model: &'a Model, tagger: PooledTagger<'a>, settings: &'a StreamOptions) -> Self {
        Self {
            parser: BatchParser::new(model, tagger.options(), settings),
            renderer: Renderer::new(model, tagger.options(), settings),
            tagger,
        }
    }

    pub fn tag(&mut self, document: &Document, batch: &Batch, out: &mut Rendered) {
        let mut sink = TaggingSink {
            tagger: &mut self.tagger,
            renderer: &mut self.renderer,
            out,
        };
        out.failure = self.parser.parse(document, batch, &mut sink).err();
    }
}

/// Tags and renders sentences as they are found.
struct TaggingSink<'w, 'a> {
    tagger: &'w mut Tagger,
    renderer: &'w mut Renderer<'a>,
    out: &'w mut Rendered,
}

impl SentenceSink for TaggingSink<'_, '_> {
    fn sentences(&mut self, group: &SentenceGroup) -> Result<()> {
        if group.words.iter().any(|word| word.is_later_part) {
            return group
                .iter()
                .try_for_each(|sentence| self.sentence(&sentence));
        }
        let tagged = self
            .tagger
            .complete_each(&group.words, &group.given, &group.sentences);
        for (sentence, words) in group.iter().zip(&group.sentences) {
            self.renderer
                .sentence(&sentence, Some(tagged.slice(words.clone())), self.out);
        }
        Ok(())
    }

    fn sentence(&mut self, sentence: &InputSentence) -> Result<()> {
        let (words, given) = (sentence.words, sentence.given);
        let tagged = if words.iter().any(|word| word.is_later_part) {
            let continues = |at: usize| words[at].is_later_part;
            self.tagger.complete_split(words, given, continues)
        } else {
            self.tagger.complete(words, given)
        };
        self.renderer.sentence(sentence, Some(tagged), self.out);
        Ok(())
    }

    fn fault(&mut self, fault: Error) -> Result<()> {
        if !self.renderer.settings.skip_errors {
            return Err(fault);
        }
        self.out.skipped.push(fault);
        Ok(())
    }

    fn untaggable(&mut self, sentence: &InputSentence) {
        self.renderer.sentence(sentence, None, self.out);
    }

    fn malformed(&mut self, lines: &[u8], layout: &ColumnLayout) {
        self.renderer.malformed(lines, layout, self.out);
    }
}
