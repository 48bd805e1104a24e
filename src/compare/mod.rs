//! The classical taggers, measured side by side.
