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

/// The dictionary of the first release, to which users' models may link.
pub static DICTIONARY_0_1: &[u8] = {
    static FILE: &Aligned<[u8]> = &Aligned(*include_bytes!("superseded/bg-0.1.0.dict"));
    &FILE.0
};
