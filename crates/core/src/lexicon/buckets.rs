//! Logarithmic buckets for counts and shares, which are used as feature values. The buckets are
//! part of the model format.

/// The buckets are 0, 1, 2, 3-4, 5-8 and so on, up to bucket `most`.
#[inline]
pub(crate) fn count_bucket(count: u32, most: u32) -> u32 {
    let bucket = match count {
        0 => 0,
        _ => 33 - (count - 1).leading_zeros(),
    };
    bucket.min(most)
}

/// Bucket 0 is for a share of zero. After that there is one bucket for each halving of the share,
/// up to bucket `most`.
#[inline]
pub(crate) fn share_bucket(share: f32, most: u32) -> u32 {
    /// Puts a share that is close to 1 in the first bucket.
    const STRETCH: f32 = 1.2;
    let biased_exponent = (share * STRETCH).min(1.0).to_bits() >> 23;
    let bucket = 128_u32.wrapping_sub(biased_exponent).max(1).min(most);
    std::hint::select_unpredictable(share > 0.0, bucket, 0)
}
