//! Dictionaries that earlier releases had built in. A user's model may link to one by its checksum, and numbers its
//! tags as that very file does.

use super::Bundle;

#[cfg(feature = "bg")]
#[repr(C, align(64))]
struct Aligned<T: ?Sized>(T);

#[cfg(feature = "bg")]
static BG_0_1_0: &Aligned<[u8]> = &Aligned(*include_bytes!(
    "../../../dictionaries/superseded/bg-0.1.0.dict"
));

pub(super) static BUNDLES: &[Bundle] = &[
    #[cfg(feature = "bg")]
    Bundle {
        language: "bg",
        model: &[],
        dictionary: &BG_0_1_0.0,
    },
];
