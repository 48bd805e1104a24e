//! The card of the new model, which names the parent and carries its licence and credit.

use flexia_core::model::{ModelCard, Notes, ParentCard};

use crate::TrainingSetup;
use crate::plain::PlainText;

/// It has the parent's calibrations.
pub(super) fn inherit(parent: &ModelCard, setup: &TrainingSetup, epochs: usize) -> ModelCard {
    let names = [&*parent.notes.name, &setup.parent_file];
    let nearest = ParentCard {
        name: names
            .into_iter()
            .find(|name| !name.is_empty())
            .unwrap_or("unnamed")
            .into(),
        license: parent.notes.license.clone(),
    };
    let (own, inherited) = (&setup.notes, &parent.notes);
    ModelCard {
        notes: Notes {
            credit: joined(&own.credit, "\n", &inherited.credit),
            license: joined(&own.license, "; the parent model: ", &inherited.license),
            ..own.clone()
        },
        sources: [parent.sources.clone(), setup.files(&PlainText::default())].concat(),
        parents: [vec![nearest], parent.parents.clone()].concat(),
        alpha: setup.alpha.or(parent.alpha),
        epochs,
        ..parent.clone()
    }
}

/// Both texts, or the inherited one if it already starts with the other.
fn joined(own: &str, separator: &str, inherited: &str) -> String {
    let (own, inherited) = (own.trim(), inherited.trim());
    if inherited.is_empty() {
        own.into()
    } else if own.is_empty()
        || own == inherited
        || inherited.starts_with(&[own, separator].concat())
    {
        inherited.into()
    } else {
        [own, separator, inherited].concat()
    }
}
