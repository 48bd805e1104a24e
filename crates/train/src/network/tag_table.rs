//! Tag embeddings. A tag's vector is the sum of the vectors of its parts.

use flexia_core::base::tag::TagId;
use flexia_core::network::dot;

use super::algebra::{Random, add_scaled};
use super::parameters::SparseWeights;
use crate::tag_parts::TagParts;

/// Tuned on dev files and by cross-validation.
const LEARNING_RATE: f32 = 0.03;
const INITIAL_RANGE: f32 = 0.06;
/// To save time, a tag is skipped if the squared norm of its gradient is no larger than this.
const MIN_SQUARE: f32 = 1e-8;

pub(super) struct TagTable<'a, const N: usize> {
    parts: &'a TagParts,
    /// For each tag, a fixed vector to which those of its parts are added. It is empty unless
    /// training continues from a model.
    inherited: &'a [[f32; N]],
    weights: SparseWeights<N>,
    /// For each part, its gradient in this batch, if it has one.
    gradients: Vec<Option<[f32; N]>>,
    /// The parts that have a gradient in this batch.
    updated_parts: Vec<usize>,
}

impl<'a, const N: usize> TagTable<'a, N> {
    pub fn new(parts: &'a TagParts, random: &mut Random) -> Self {
        let rows = (0..parts.count)
            .map(|_| std::array::from_fn(|_| random.symmetric_uniform(INITIAL_RANGE)));
        Self::of(parts, &[], rows.collect())
    }

    pub fn inherited(parts: &'a TagParts, vectors: &'a [[f32; N]]) -> Self {
        Self::of(parts, vectors, vec![[0.0; N]; parts.count])
    }

    fn of(parts: &'a TagParts, inherited: &'a [[f32; N]], rows: Vec<[f32; N]>) -> Self {
        Self {
            parts,
            inherited,
            weights: SparseWeights::new(rows, 1.0),
            gradients: vec![None; parts.count],
            updated_parts: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn sum(&self, tag: TagId) -> [f32; N] {
        let mut vector = *self.inherited.get(tag.index()).unwrap_or(&[0.0; N]);
        for &part in &self.parts.of_tag[tag.index()] {
            add_scaled(&mut vector, 1.0, &self.weights.rows[part as usize]);
        }
        vector
    }

    pub fn sums(&self) -> Vec<[f32; N]> {
        let tags = 0..self.parts.of_tag.len() as u32;
        tags.map(|tag| self.sum(TagId(tag))).collect()
    }

    /// Adds a replica's tag gradients to those of the tags' parts, and clears its batch.
    #[inline(always)]
    pub fn absorb(&mut self, batch: &mut TagBatch<N>) {
        for UsedTag { tag, gradient, .. } in &batch.used {
            if dot(gradient, gradient) <= MIN_SQUARE {
                continue;
            }
            for &part in &self.parts.of_tag[tag.index()] {
                let sum = self.gradients[part as usize].get_or_insert_with(|| {
                    self.updated_parts.push(part as usize);
                    [0.0; N]
                });
                add_scaled(sum, 1.0, gradient);
            }
        }
        batch.used.clear();
    }

    #[inline(always)]
    pub fn step(&mut self, rate: f32) {
        for part in self.updated_parts.drain(..) {
            if let Some(gradient) = self.gradients[part].take() {
                let mean_square = dot(&gradient, &gradient) / N as f32;
                self.weights
                    .update(part, 1.0, &gradient, mean_square, LEARNING_RATE * rate);
            }
        }
    }
}

struct UsedTag<const N: usize> {
    tag: TagId,
    vector: [f32; N],
    gradient: [f32; N],
}

/// The tags that one replica has used since the last step.
pub(super) struct TagBatch<const N: usize> {
    used: Vec<UsedTag<N>>,
    /// For each tag, its index in `used`. Entries are never cleared, so one is valid only if `used`
    /// has that tag at that index.
    places: Vec<u32>,
}

impl<const N: usize> TagBatch<N> {
    pub fn new(parts: &TagParts) -> Self {
        Self {
            used: Vec::new(),
            places: vec![0; parts.of_tag.len()],
        }
    }

    /// Adds a tag to the batch. Call this before [`Self::vector`] or [`Self::gradients`], and again
    /// after each step.
    #[inline(always)]
    pub fn include(&mut self, table: &TagTable<N>, tag: TagId) {
        let place = &mut self.places[tag.index()];
        if self
            .used
            .get(*place as usize)
            .is_none_or(|used| used.tag != tag)
        {
            *place = self.used.len() as u32;
            self.used.push(UsedTag {
                tag,
                vector: table.sum(tag),
                gradient: [0.0; N],
            });
        }
    }

    #[inline(always)]
    pub fn vector(&self, tag: TagId) -> &[f32; N] {
        &self.used[self.places[tag.index()] as usize].vector
    }

    #[inline(always)]
    pub fn gradients(&mut self, tag: TagId) -> &mut [f32; N] {
        &mut self.used[self.places[tag.index()] as usize].gradient
    }
}
