//! Readings and inflected forms as JSON objects, for the commands and the server.

use serde_json::{Value, json};

use crate::model::Inflection;
use crate::tagger::Reading;

pub fn reading_as_json(reading: Reading) -> Value {
    // Converting through the shortest decimal form avoids the spurious digits of `f32 as f64`.
    let widen = |probability: f32| probability.to_string().parse::<f64>().ok();
    json!({
        "lemma": reading.lemma(),
        "upos": reading.upos(),
        "feats": reading.feats(),
        "probability": reading.probability().and_then(widen),
        "origin": reading.origin().as_str(),
    })
}

pub fn inflection_as_json(inflection: &Inflection) -> Value {
    json!({
        "form": inflection.form(),
        "upos": inflection.upos(),
        "feats": inflection.feats(),
        "origin": inflection.origin().as_str(),
    })
}
