//! Post-training quantization: from the networks in training to the tables that the tagger reads.

use flexia_core::network::{CONTEXT, ContextModel, Embeddings, LexicalModel, TagVectors, WORD};
use flexia_core::store::Json;

use super::algebra::add_scaled;
use super::context_weights::{ContextWeights, INWARD, OUTWARD};
use super::lexical_weights::LexicalWeights;
use crate::examples::FeatureRows;

/// A feature whose embedding stayed smaller is left out, which trades a little accuracy for size.
const MIN_EMBEDDING: f32 = 0.02;
/// Larger values are cut, since the sum goes through tanh anyway. Lower trades range for precision.
/// No tuning is on record.
const LARGEST_EMBEDDING: f32 = 2.5;

fn largest(values: &[f32]) -> f32 {
    values.iter().fold(0.0, |most, value| most.max(value.abs()))
}

fn in_units<const N: usize>(values: &[f32], unit: f32) -> [i8; N] {
    std::array::from_fn(|lane| libm::roundf(values[lane] / unit) as i8)
}

pub(super) fn lexical_model(weights: &LexicalWeights) -> LexicalModel {
    LexicalModel {
        vectors: TagVectors::new(weights.tags.sums().iter().map(|vector| &vector[..])),
        shortlist: weights.shortlist(),
        evidence: weights.evidence.values.clone().into(),
    }
}

pub(super) fn embeddings(weights: &LexicalWeights, features: &FeatureRows) -> Embeddings {
    // In the order of their rows, the commonest features lie together in memory.
    let mut features = Vec::from_iter(features);
    features.sort_unstable_by_key(|&(&key, rows)| (rows.first().map(|&(row, _)| row), key));
    let (mut keys, mut vectors) = (Vec::new(), Vec::new());
    for (&key, rows) in features {
        let mut vector = [0.0; WORD];
        for &(row, weight) in rows {
            add_scaled(&mut vector, weight, &weights.embeddings.rows[row as usize]);
        }
        if largest(&vector) > MIN_EMBEDDING {
            keys.push(key);
            vectors.push(vector);
        }
    }
    let unit = largest(vectors.as_flattened()).clamp(MIN_EMBEDDING, LARGEST_EMBEDDING) / 127.0;
    Embeddings {
        index: keys.into_iter().zip(0..).collect(),
        rows: vectors
            .iter()
            .map(|vector| in_units(vector, unit))
            .collect(),
        unit: Json(unit),
    }
}

pub(super) fn context_model(weights: &ContextWeights) -> ContextModel {
    let vectors = weights.tags.sums();
    let factors = vectors.iter().map(|vector| largest(&vector[CONTEXT..]));
    let unit = factors.fold(0.1, f32::max) / 127.0;
    let transitions = vectors.iter().map(|vector| {
        [
            in_units(&vector[OUTWARD], unit),
            in_units(&vector[INWARD], unit),
        ]
    });
    ContextModel {
        forward: weights.units[0].compile(),
        backward: weights.units[1].compile(),
        hidden: weights.hidden.compile(),
        vectors: TagVectors::new(vectors.iter().map(|vector| &vector[..CONTEXT])),
        transitions: transitions.collect(),
        transition_unit: Json(unit * unit),
    }
}
