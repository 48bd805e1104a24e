//! UPOS, XPOS and FEATS of a model's tags, as CoNLL-U has them.

use std::ops::Range;

use super::rendered::Rendered;
use crate::base::tag::TagId;
use crate::lexicon::TagSet;

/// The bytes that few tags' columns exceed.
const USUAL_LENGTH: usize = 128;

/// Each tag is written out when it first comes.
#[derive(Default)]
pub(crate) struct RenderedTags {
    text: String,
    /// By tag. Empty for one that has not come.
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
        out.put_span::<USUAL_LENGTH>(&self.text, span.start as usize..span.end as usize);
    }

    #[cold]
    fn add(&mut self, tags: &TagSet, id: TagId) -> Range<u32> {
        // Only a forged file has tags out of range.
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
