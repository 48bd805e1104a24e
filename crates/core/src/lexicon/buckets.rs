//! Counts and shares on a logarithmic scale, as features take them. The buckets are part of the
//! model format.

/// 0, 1, 2, 3-4, 5-8 and so on, up to bucket `most`.
#[inline]
pub(crate) fn count_bucket(count: u32, most: u32) -> u32 {
    let bucket = match count {
        0 => 0,
        _ => 33 - (count - 1).leading_zeros(),
    };
    bucket.min(most)
}

/// 0 for nothing, then one bucket for each halving of a share, up to bucket `most`.
#[inline]
pub(crate) fn share_bucket(share: f32, most: u32) -> u32 {
    /// Puts a share that is nearly whole in the first bucket.
    const STRETCH: f32 = 1.2;
    let biased_exponent = (share * STRETCH).min(1.0).to_bits() >> 23;
    let bucket = 128_u32.wrapping_sub(biased_exponent).max(1).min(most);
    std::hint::select_unpredictable(share > 0.0, bucket, 0)
}
