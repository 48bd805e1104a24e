//! Post-training quantization: converts the trained floating-point weights into the integer tables
//! that the tagger reads.

use flexia_core::network::{CONTEXT, ContextModel, Embeddings, LexicalModel, TagVectors, WORD};
use flexia_core::store::{Json, Key};

use super::algebra::add_scaled;
use super::context_weights::{ContextWeights, INWARD, OUTWARD};
use super::lexical_weights::LexicalWeights;
use crate::examples::FeatureRows;

/// A feature is dropped if no component of its embedding exceeds this. That makes the model smaller
/// at a slight cost in accuracy.
const MIN_EMBEDDING: f32 = 0.02;
/// Larger components are clipped, which matters little because their sum goes through tanh. A lower
/// limit gives finer quantization steps.
const MAX_EMBEDDING: f32 = 2.5;

fn max_magnitude(values: &[f32]) -> f32 {
    values.iter().fold(0.0, |max, value| max.max(value.abs()))
}

fn quantized<const N: usize>(values: &[f32], unit: f32) -> [i8; N] {
    std::array::from_fn(|lane| libm::roundf(values[lane] / unit) as i8)
}

pub(super) fn lexical_model(weights: &LexicalWeights) -> LexicalModel {
    LexicalModel {
        vectors: TagVectors::new(weights.tags.sums().iter().map(|vector| &vector[..])),
        shortlist: weights.shortlist(),
        evidence: weights.evidence.values.clone().into(),
    }
}

/// The features whose embeddings are worth storing, and those embeddings.
fn feature_vectors(
    weights: &LexicalWeights,
    features: &FeatureRows,
    is_stored: impl Fn(Key) -> bool,
) -> (Vec<Key>, Vec<[f32; WORD]>) {
    // Sorting by row keeps the most frequent features close together in memory.
    let mut features = Vec::from_iter(features);
    features.sort_unstable_by_key(|&(&key, rows)| (rows.first().map(|&(row, _)| row), key));
    let (mut keys, mut vectors) = (Vec::new(), Vec::new());
    for (&key, rows) in features {
        let mut vector = [0.0; WORD];
        for &(row, weight) in rows {
            add_scaled(&mut vector, weight, &weights.embeddings.rows[row as usize]);
        }
        if max_magnitude(&vector) > MIN_EMBEDDING || is_stored(key) {
            keys.push(key);
            vectors.push(vector);
        }
    }
    (keys, vectors)
}

fn embedding_unit(vectors: &[[f32; WORD]]) -> f32 {
    max_magnitude(vectors.as_flattened()).clamp(MIN_EMBEDDING, MAX_EMBEDDING) / 127.0
}

pub(super) fn embeddings(weights: &LexicalWeights, features: &FeatureRows) -> Embeddings {
    let (keys, vectors) = feature_vectors(weights, features, |_| false);
    let unit = embedding_unit(&vectors);
    Embeddings {
        index: keys.into_iter().zip(0..).collect(),
        rows: vectors
            .iter()
            .map(|vector| quantized(vector, unit))
            .collect(),
        unit: Json(unit),
    }
}

/// The embeddings of `parent`, with those of `features` replaced or added.
pub(super) fn updated_embeddings(
    parent: &Embeddings,
    weights: &LexicalWeights,
    features: &FeatureRows,
) -> Embeddings {
    let old_row = |key| {
        let row = parent.index.get(key)? as usize;
        (row < parent.rows.len()).then_some(row)
    };
    let (keys, vectors) = feature_vectors(weights, features, |key| old_row(key).is_some());
    let unit = embedding_unit(&vectors).max(*parent.unit);
    let requantized = |row: &[i8; WORD]| quantized(&row.map(f32::from), unit / *parent.unit);
    let mut rows: Vec<_> = parent.rows.iter().map(requantized).collect();
    let mut added = Vec::new();
    for (key, vector) in keys.into_iter().zip(vectors) {
        if let Some(row) = old_row(key) {
            rows[row] = quantized(&vector, unit);
        } else {
            added.push((key, rows.len() as u32));
            rows.push(quantized(&vector, unit));
        }
    }
    Embeddings {
        index: parent.index.updated(|row| row, added),
        rows: rows.into(),
        unit: Json(unit),
    }
}

pub(super) fn context_model(weights: &ContextWeights) -> ContextModel {
    let vectors = weights.tags.sums();
    let factors = vectors
        .iter()
        .map(|vector| max_magnitude(&vector[CONTEXT..]));
    let unit = factors.fold(0.1, f32::max) / 127.0;
    let transitions = vectors.iter().map(|vector| {
        [
            quantized(&vector[OUTWARD], unit),
            quantized(&vector[INWARD], unit),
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
