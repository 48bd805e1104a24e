//! From the network in training to the tables that the tagger reads.

use super::Lesson;
use super::algebra::add_scaled;
use super::learner::Learner;
use crate::network::{CONTEXT, ContextModel, Embeddings, LINK, Layer, LexicalModel, Shortlist, TagVectors, WORD};
use crate::store::Json;
use crate::tag::TagId;
use crate::vocabulary::frequency_slot;

impl Learner<'_> {
    pub fn compile_shortlist(&self) -> Shortlist {
        let (tags, lexicon) = (&self.lesson.open_tags, &self.lesson.folds[0].vocabulary.lexicon);
        let vectors: Vec<_> = tags.iter().map(|&tag| self.lexical.sum(tag)).collect();
        let biases = tags.iter().map(|&tag| self.evidence.values[usize::from(frequency_slot(lexicon.tag_count(tag)))]);
        Shortlist {
            tags: tags.clone().into(),
            layer: Layer::new(WORD, vectors.iter().map(|vector| &vector[..]).zip(biases)),
        }
    }
}

pub(super) fn compile(learner: Learner, lesson: &Lesson) -> (Embeddings, LexicalModel, ContextModel) {
    let tags = || (0..lesson.parts.of_tag.len() as u32).map(TagId);
    let vectors: Vec<_> = tags().map(|tag| learner.lexical.sum(tag)).collect();
    let lexical = LexicalModel {
        vectors: TagVectors::new(vectors.iter().map(|vector| &vector[..])),
        shortlist: learner.compile_shortlist(),
        evidence: learner.evidence.values.clone().into(),
    };
    let vectors: Vec<_> = tags().map(|tag| learner.contextual.sum(tag)).collect();
    let links = vectors
        .iter()
        .map(|vector| [0, 1].map(|side| std::array::from_fn(|lane| vector[CONTEXT + side * LINK + lane])));
    let context = ContextModel {
        forward: learner.units[0].compile(),
        backward: learner.units[1].compile(),
        hidden: learner.hidden.compile(),
        vectors: TagVectors::new(vectors.iter().map(|vector| &vector[..CONTEXT])),
        links: links.collect(),
    };
    (embeddings(&learner, lesson), lexical, context)
}

fn embeddings(learner: &Learner, lesson: &Lesson) -> Embeddings {
    let sum = |rows: &[(u32, f32)]| {
        let mut vector = [0.0_f32; WORD];
        rows.iter().for_each(|&(row, weight)| add_scaled(&mut vector, weight, &learner.embeddings.rows[row as usize]));
        vector
    };
    // In the order of their rows, the commonest cues lie together in memory.
    let mut cues: Vec<_> = lesson.examples.cues.iter().collect();
    cues.sort_unstable_by_key(|(subject, rows)| (rows.first().map(|row| row.0), **subject));
    let largest = |vector: &[f32; WORD]| vector.iter().fold(0.0_f32, |most, value| most.max(value.abs()));
    let vectors = cues.into_iter().map(|(subject, rows)| (subject.key(), sum(rows)));
    let vectors: Vec<_> = vectors.filter(|(_, vector)| largest(vector) > crate::knob!("EP", 0.01)).collect();
    let unit = vectors.iter().fold(0.1_f32, |most, (_, vector)| most.max(largest(vector))).min(2.5) / 127.0;
    Embeddings {
        index: vectors.iter().zip(0..).map(|((key, _), row)| (*key, row)).collect(),
        rows: vectors.iter().map(|(_, vector)| vector.map(|value| libm::roundf(value / unit) as i8)).collect(),
        unit: Json(unit),
    }
}
