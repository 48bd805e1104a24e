//! A language's rules for inflecting words and phrases, from the `[grammar]` table of its mapping.

pub mod bundle;
mod cells;
pub mod rules;
pub mod slots;

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use self::rules::GrammarRules;
use self::slots::SlotTables;

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(transparent)]
pub struct Grammar {
    pub(crate) rules: GrammarRules,
    /// Built on first use.
    #[serde(skip)]
    tables: OnceLock<SlotTables>,
}
