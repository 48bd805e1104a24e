//! The Russian model of the Flexia morphological analyzer. `LICENSE` has its terms.
//!
//! This crate holds only data. Use it through the feature `ru` of `flexia`.

#![no_std]

/// The file is read in place, so it must start on a cache line as its sections do.
#[repr(C, align(64))]
struct Aligned<T: ?Sized>(T);

/// The bytes of the model file.
pub static MODEL: &[u8] = {
    static FILE: &Aligned<[u8]> = &Aligned(*include_bytes!("ru.model"));
    &FILE.0
};
