//! From the networks in training to the tables that the tagger reads.

use std::ops::Range;

use super::algebra::add_scaled;
use super::context::{ContextLearner, INWARD, OUTWARD};
use super::words::WordLearner;
use crate::lexicon::frequency_slot;
use crate::network::{
    CONTEXT, ContextModel, Embeddings, Layer, LexicalModel, Shortlist, TagVectors, WORD,
};
use crate::store::Json;

fn largest(values: &[f32]) -> f32 {
    values.iter().fold(0.0, |most, value| most.max(value.abs()))
}

fn in_units<const N: usize>(values: &[f32], unit: f32) -> [i8; N] {
    std::array::from_fn(|lane| libm::roundf(values[lane] / unit) as i8)
}

impl WordLearner<'_> {
    pub fn compile_shortlist(&self) -> Shortlist {
        let (tags, corpus) = (&self.lesson.open_tags, &self.lesson.folds[0].lexicon.corpus);
        let vectors: Vec<_> = tags.iter().map(|&tag| self.tags.sum(tag)).collect();
        let biases = tags
            .iter()
            .map(|&tag| self.evidence.values[usize::from(frequency_slot(corpus.tag_count(tag)))]);
        let layer = Layer::new(WORD, vectors.iter().map(|vector| &vector[..]).zip(biases));
        Shortlist {
            tags: tags.clone().into(),
            layer,
        }
    }

    pub fn compile_model(&self) -> LexicalModel {
        LexicalModel {
            vectors: TagVectors::new(self.tags.sums().iter().map(|vector| &vector[..])),
            shortlist: self.compile_shortlist(),
            evidence: self.evidence.values.clone().into(),
        }
    }

    pub fn compile_embeddings(&self) -> Embeddings {
        /// A cue that training hardly moved is left out.
        const LEAST: f32 = 0.02;
        /// Larger values are cut, since the sum goes through tanh anyway.
        const MOST: f32 = 2.5;
        let sum = |rows: &[(u32, f32)]| {
            let mut vector = [0.0; WORD];
            rows.iter().for_each(|&(row, weight)| {
                add_scaled(&mut vector, weight, &self.embeddings.rows[row as usize])
            });
            vector
        };
        // In the order of their rows, the commonest cues lie together in memory.
        let mut cues: Vec<_> = self.lesson.examples.cues.iter().collect();
        cues.sort_unstable_by_key(|(key, rows)| (rows.first().map(|row| row.0), **key));
        let vectors = cues.into_iter().map(|(key, rows)| (*key, sum(rows)));
        let vectors: Vec<_> = vectors
            .filter(|(_, vector)| largest(vector) > LEAST)
            .collect();
        let unit = vectors
            .iter()
            .map(|(_, vector)| largest(vector))
            .fold(LEAST, f32::max)
            .min(MOST)
            / 127.0;
        Embeddings {
            index: vectors
                .iter()
                .zip(0..)
                .map(|((key, _), row)| (*key, row))
                .collect(),
            rows: vectors
                .iter()
                .map(|(_, vector)| in_units(vector, unit))
                .collect(),
            unit: Json(unit),
        }
    }
}

impl ContextLearner<'_> {
    pub fn compile(&self) -> ContextModel {
        let vectors = self.tags.sums();
        let unit = vectors
            .iter()
            .map(|vector| largest(&vector[CONTEXT..]))
            .fold(0.1, f32::max)
            / 127.0;
        let links = |vector: &[f32]| {
            [OUTWARD, INWARD].map(|side: Range<usize>| in_units(&vector[side], unit))
        };
        ContextModel {
            forward: self.units[0].compile(),
            backward: self.units[1].compile(),
            hidden: self.hidden.compile(),
            vectors: TagVectors::new(vectors.iter().map(|vector| &vector[..CONTEXT])),
            links: vectors.iter().map(|vector| links(vector)).collect(),
            link_unit: Json(unit * unit),
        }
    }
}
