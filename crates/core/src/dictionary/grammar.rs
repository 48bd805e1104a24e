//! A language's rules for inflecting words and phrases, from the `[grammar]` table of its mapping.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct Grammar {}
