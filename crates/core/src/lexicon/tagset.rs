//! The tags that a model can give.

use std::ops::Index;
use std::sync::OnceLock;

use crate::base::Result;
use crate::base::packed_features::PackedFeatures;
use crate::base::tag::{Tag, TagId};
use crate::store::{Key, Reader, Stored, Strings, Writer};

/// A tagset is never empty. Tags are numbered by descending frequency. Those that only the
/// dictionary gives come last.
pub struct TagSet {
    tags: Vec<Tag>,
    upos_keys: Vec<u64>,
    outside_paradigms: Vec<bool>,
    /// Each is computed on first use.
    packed: Vec<OnceLock<PackedFeatures>>,
}

impl TagSet {
    pub fn new(tags: Vec<Tag>) -> Self {
        Self {
            upos_keys: tags.iter().map(|tag| Key::of(&tag.upos).0).collect(),
            outside_paradigms: tags.iter().map(Tag::is_outside_paradigms).collect(),
            packed: vec![OnceLock::new(); tags.len()],
            tags,
        }
    }

    pub fn len(&self) -> usize {
        self.tags.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (TagId, &Tag)> {
        (0..).map(TagId).zip(&self.tags)
    }

    /// A number that tags with the same UPOS share.
    #[inline]
    pub fn upos_key(&self, tag: TagId) -> u64 {
        self.upos_keys.get(tag.index()).copied().unwrap_or(0)
    }

    /// [`Tag::is_outside_paradigms`], computed in advance.
    #[inline]
    pub fn is_outside_paradigms(&self, tag: TagId) -> bool {
        self.outside_paradigms.get(tag.index()) == Some(&true)
    }

    pub fn packed_features(&self, tag: TagId) -> &PackedFeatures {
        let packed = self.packed.get(tag.index()).unwrap_or(&self.packed[0]);
        packed.get_or_init(|| PackedFeatures::new(&self[tag].feats))
    }

    /// The tag that is most similar to the given one. In a tie, the most frequent wins.
    pub fn nearest(&self, upos: &str, feats: &str) -> TagId {
        let same = self
            .iter()
            .find(|(_, tag)| tag.upos == upos && tag.feats == feats);
        same.or_else(|| self.iter().min_by_key(|(_, tag)| tag.distance(upos, feats)))
            .map_or(TagId(0), |tag| tag.0)
    }
}

impl Index<TagId> for TagSet {
    type Output = Tag;

    /// A number that is out of range, which only a corrupt file has, gives the most frequent tag.
    #[inline]
    fn index(&self, tag: TagId) -> &Tag {
        self.tags.get(tag.index()).unwrap_or(&self.tags[0])
    }
}

impl Stored for TagSet {
    fn save(&self, writer: &mut Writer, name: &str) {
        self.tags
            .iter()
            .flat_map(|tag| [&tag.upos, &tag.xpos, &tag.feats])
            .collect::<Strings>()
            .save(writer, name);
    }

    fn load(reader: &Reader, name: &str) -> Result<Self> {
        let columns = Strings::load(reader, name)?;
        reader.require(name, columns.len() >= 3)?;
        let column = |tag: usize, column: usize| columns.get(3 * tag + column).to_owned();
        let tags = (0..columns.len() / 3).map(|tag| Tag {
            upos: column(tag, 0),
            xpos: column(tag, 1),
            feats: column(tag, 2),
        });
        Ok(Self::new(tags.collect()))
    }
}
