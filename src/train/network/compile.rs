//! Post-training quantization: from the networks in training to the tables that the tagger reads.

use super::algebra::add_scaled;
use super::context::{ContextLearner, INWARD, OUTWARD};
use super::lexical::LexicalLearner;
use crate::network::{CONTEXT, ContextModel, Embeddings, LexicalModel, TagVectors, WORD};
use crate::store::Json;

/// A feature whose embedding stayed smaller is left out, which trades a little accuracy for size.
const LEAST_EMBEDDING: f32 = 0.02;
/// Larger values are cut, since the sum goes through tanh anyway. Lower trades range for precision.
/// No tuning is on record.
const LARGEST_EMBEDDING: f32 = 2.5;

fn largest(values: &[f32]) -> f32 {
    values.iter().fold(0.0, |most, value| most.max(value.abs()))
}

fn in_units<const N: usize>(values: &[f32], unit: f32) -> [i8; N] {
    std::array::from_fn(|lane| libm::roundf(values[lane] / unit) as i8)
}

pub(super) fn lexical_model(learner: &LexicalLearner) -> LexicalModel {
    LexicalModel {
        vectors: TagVectors::new(learner.tags.sums().iter().map(|vector| &vector[..])),
        shortlist: learner.shortlist(),
        evidence: learner.evidence.values.clone().into(),
    }
}

pub(super) fn embeddings(learner: &LexicalLearner) -> Embeddings {
    // In the order of their rows, the commonest features lie together in memory.
    let mut features = Vec::from_iter(&learner.data.examples.features);
    features.sort_unstable_by_key(|&(&key, rows)| (rows.first().map(|&(row, _)| row), key));
    let (mut keys, mut vectors) = (Vec::new(), Vec::new());
    for (&key, rows) in features {
        let mut vector = [0.0; WORD];
        for &(row, weight) in rows {
            add_scaled(&mut vector, weight, &learner.embeddings.rows[row as usize]);
        }
        if largest(&vector) > LEAST_EMBEDDING {
            keys.push(key);
            vectors.push(vector);
        }
    }
    let unit = largest(vectors.as_flattened()).clamp(LEAST_EMBEDDING, LARGEST_EMBEDDING) / 127.0;
    Embeddings {
        index: keys.into_iter().zip(0..).collect(),
        rows: vectors
            .iter()
            .map(|vector| in_units(vector, unit))
            .collect(),
        unit: Json(unit),
    }
}

pub(super) fn context_model(learner: &ContextLearner) -> ContextModel {
    let vectors = learner.tags.sums();
    let factors = vectors.iter().map(|vector| largest(&vector[CONTEXT..]));
    let unit = factors.fold(0.1, f32::max) / 127.0;
    let transitions = vectors.iter().map(|vector| {
        [
            in_units(&vector[OUTWARD], unit),
            in_units(&vector[INWARD], unit),
        ]
    });
    ContextModel {
        forward: learner.units[0].compile(),
        backward: learner.units[1].compile(),
        hidden: learner.hidden.compile(),
        vectors: TagVectors::new(vectors.iter().map(|vector| &vector[..CONTEXT])),
        transitions: transitions.collect(),
        transition_unit: Json(unit * unit),
    }
}
