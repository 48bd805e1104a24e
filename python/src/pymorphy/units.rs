//! The settings of the units in `flexia/pymorphy/units.py`.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// One way of analyzing a word.
pub struct Unit {
    /// The Python object, which `methods_stack` names.
    pub object: Py<PyAny>,
    pub kind: Kind,
    /// The score of the unit's parses, or the factor for the scores of those that it builds on.
    pub weight: f64,
    /// Whether the later units are skipped if the word has a parse by now.
    pub ends_group: bool,
}

pub enum Kind {
    Dictionary,
    /// Numbers, initials and the like. The Python object's `_tags` recognizes them.
    Token,
    Particle {
        particles: Vec<String>,
    },
    Adverb,
    Compound {
        skipped_prefixes: Vec<String>,
    },
    KnownPrefix {
        /// The longest come first.
        prefixes: Vec<String>,
        min_remainder: usize,
    },
    UnknownPrefix,
    Ending {
        min_length: usize,
    },
    Unknown,
}

impl Unit {
    pub fn new(object: Bound<PyAny>, ends_group: bool) -> PyResult<Self> {
        let strings = |name| -> PyResult<Vec<String>> {
            let items = object.getattr(name)?.try_iter()?;
            let mut strings: Vec<String> =
                items.map(|item| item?.extract()).collect::<PyResult<_>>()?;
            strings.retain(|string| !string.is_empty());
            strings.sort_by_key(|string| std::cmp::Reverse(string.len()));
            Ok(strings)
        };
        let length = |name| object.getattr(name)?.extract::<usize>();
        let kind = match object.getattr("_kind")?.extract::<String>()?.as_str() {
            "dictionary" => Kind::Dictionary,
            "token" => Kind::Token,
            "particle" => Kind::Particle {
                particles: strings("particles_after_hyphen")?,
            },
            "adverb" => Kind::Adverb,
            "compound" => Kind::Compound {
                skipped_prefixes: strings("skip_prefixes")?,
            },
            "known prefix" => Kind::KnownPrefix {
                prefixes: strings("known_prefixes")?,
                min_remainder: length("min_remainder_length")?,
            },
            "unknown prefix" => Kind::UnknownPrefix,
            "ending" => Kind::Ending {
                min_length: length("min_word_length")?,
            },
            "unknown" => Kind::Unknown,
            _ => {
                let message = format!("{object} is not a unit of flexia.pymorphy.units");
                return Err(PyValueError::new_err(message));
            }
        };
        let weight = match kind {
            Kind::Dictionary | Kind::Unknown => 1.0,
            Kind::Token => object.getattr("score")?.extract()?,
            _ => object.getattr("score_multiplier")?.extract()?,
        };
        Ok(Self {
            object: object.unbind(),
            kind,
            weight,
            ends_group,
        })
    }
}
