//! A cache of the UPOS, XPOS and FEATS columns of a model's tags, formatted as CoNLL-U.

use std::ops::Range;

use super::rendered::Rendered;
use crate::base::tag::TagId;
use crate::lexicon::TagSet;

/// A length in bytes that the columns of few tags exceed.
const TYPICAL_TAG_LENGTH: usize = 128;

/// Each tag is formatted when it first occurs.
#[derive(Default)]
pub(crate) struct RenderedTags {
    text: String,
    /// The span in `text` of each tag. It is empty for a tag that has not occurred yet.
    spans: Vec<Range<u32>>,
}

impl RenderedTags {
    /// Writes the three columns, each after a tab.
    #[inline(always)]
    pub fn put(&mut self, tags: &TagSet, tag: TagId, out: &mut Rendered) {
        let span = match self.spans.get(tag.index()) {
            Some(span) if !span.is_empty() => span.clone(),
            _ => self.add(tags, tag),
        };
        out.put_span::<TYPICAL_TAG_LENGTH>(&self.text, span.start as usize..span.end as usize);
    }

    #[cold]
    fn add(&mut self, tags: &TagSet, id: TagId) -> Range<u32> {
        // Only a corrupt model file has tags out of range.
        let id = if id.index() < tags.len() {
            id
        } else {
            TagId(0)
        };
        self.spans
            .resize(self.spans.len().max(id.index() + 1), 0..0);
        if self.spans[id.index()].is_empty() {
            let (tag, start) = (&tags[id], self.text.len() as u32);
            self.text
                .extend(["\t", &tag.upos, "\t", &tag.xpos, "\t", &tag.feats]);
            self.spans[id.index()] = start..self.text.len() as u32;
        }
        self.spans[id.index()].clone()
    }
}
