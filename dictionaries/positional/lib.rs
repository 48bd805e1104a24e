//! The MULTEXT-East tag tables of the Flexia morphological analyzer. `LICENSE` has their terms.
//!
//! This crate holds only data. The `flexia` command uses it for `--positional`.

#![no_std]

/// Each language's code, and its table in TOML.
pub const TABLES: &[(&str, &str)] = &[
    ("ru", include_str!("ru.toml")),
    ("bg", include_str!("bg.toml")),
];
