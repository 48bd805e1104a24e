//! Describes a model or dictionary from its card (its stored metadata), as JSON or as text.

use serde_json::{Value, json};

use super::{Model, ParentCard};

impl Model {
    /// A description of the model, its training data and its licence, as `flexia info` prints it.
    ///
    /// ```
    /// assert!(flexia::Model::bundled("bg")?.info().contains("CC BY-NC-SA 3.0"));
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn info(&self) -> String {
        as_text(&self.description())
    }

    #[doc(hidden)]
    pub fn description(&self) -> Value {
        let (card, lexicon) = (&self.parts().card, self.lexicon());
        let learned_from = card.sources.iter().filter(|file| file.role != "dev");
        let parents: Vec<_> = card.parents.iter().map(parent_line).collect();
        json!({
            "name": card.notes.name,
            "description": card.notes.description.trim(),
            "credit": card.notes.credit.trim(),
            "license": card.notes.license,
            "parents": (!parents.is_empty()).then_some(parents),
            "corpora": card.sources,
            "words": learned_from.map(|file| file.words).sum::<usize>(),
            "tags": lexicon.tags.len(),
            "lexical": if card.alpha.is_some() { "counts" } else { "learned" },
            "alpha": card.alpha,
            "epochs": card.epochs,
            "dictionary": self.dictionary().map(|dictionary| dictionary.description()),
        })
    }
}

impl crate::dictionary::Dictionary {
    pub fn description(&self) -> Value {
        let (card, about) = (self.card(), &self.card().about);
        json!({
            "name": about.name, "source": about.source, "credit": about.credit, "license": about.license,
            "entries": card.entries, "forms": card.forms, "lemmas": card.lemmas, "paradigms": card.paradigms,
            "tags": card.tags, "mapped": self.is_mapped(),
        })
    }
}

/// The width of the column of field names.
const NAME_WIDTH: usize = 13;

/// Formats a description as text, with a line for each non-empty field.
pub fn as_text(description: &Value) -> String {
    let line_break = format!("\n{}", " ".repeat(NAME_WIDTH));
    let is_unprintable = |character: char| character.is_control() && character != '\n';
    let mut text = String::new();
    for (name, value) in description.as_object().into_iter().flatten() {
        if value.is_null() || *value == "" {
            continue;
        }
        let value = match value {
            Value::Object(_) => as_text(value),
            Value::Array(items) => items.iter().map(item_line).collect(),
            _ => unquoted(value),
        };
        let value = value.trim_end().replace(is_unprintable, " ");
        let (name, value) = (format!("{name}:"), value.replace('\n', &line_break));
        text += &format!("{name:NAME_WIDTH$}{value}\n");
    }
    text
}

fn parent_line(ParentCard { name, license }: &ParentCard) -> String {
    match &**license {
        "" => name.clone(),
        _ => format!("{name} ({license})"),
    }
}

fn item_line(item: &Value) -> String {
    match item {
        Value::String(text) => format!("{text}\n"),
        corpus => corpus_line(corpus),
    }
}

fn corpus_line(corpus: &Value) -> String {
    let (file, role) = (unquoted(&corpus["file"]), unquoted(&corpus["role"]));
    let (sentences, words) = (&corpus["sentences"], &corpus["words"]);
    format!("{file} ({role}): {sentences} sentences, {words} words\n")
}

fn unquoted(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        _ => value.to_string(),
    }
}
