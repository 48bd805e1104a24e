//! The Bulgarian dictionary of the Flexia morphological analyzer. `LICENSE` has its terms.
//!
//! This crate holds only data. Use it through the feature `bg` of `flexia`.

#![no_std]

/// The file is read in place, so it must start on a cache line as its sections do.
#[repr(C, align(64))]
struct Aligned<T: ?Sized>(T);

/// The bytes of the dictionary file.
pub static DICTIONARY: &[u8] = {
    static FILE: &Aligned<[u8]> = &Aligned(*include_bytes!("bg.dict"));
    &FILE.0
};

/// The dictionaries of earlier releases, to which users' models may link.
pub static SUPERSEDED: [&[u8]; 2] = {
    static FIRST: &Aligned<[u8]> = &Aligned(*include_bytes!("superseded/bg-0.1.0.dict"));
    static SECOND: &Aligned<[u8]> = &Aligned(*include_bytes!("superseded/bg-0.1.0-second.dict"));
    [&FIRST.0, &SECOND.0]
};
