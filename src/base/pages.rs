//! Huge pages for large tables that are read at random.

/// Asks the system to back a vector's unused capacity with huge pages. That spares most page faults
/// and misses of the address cache, and costs up to 2 MB. It is only advice, and only Linux takes
/// it.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
pub(crate) fn advise_huge_pages<T>(table: &mut Vec<T>) {
    const HUGE_PAGE: usize = 2 << 20;
    let spare = table.spare_capacity_mut();
    let (start, bytes) = (spare.as_mut_ptr().cast::<u8>(), size_of_val(spare));
    let skipped = start.addr().next_multiple_of(HUGE_PAGE) - start.addr();
    let length = bytes.saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if length > 0 {
        let advice = rustix::mm::Advice::LinuxHugepage;
        // SAFETY: the range lies within the vector's allocation, and this advice changes no byte.
        unsafe { rustix::mm::madvise(start.add(skipped).cast(), length, advice) }.ok();
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn advise_huge_pages<T>(_: &mut Vec<T>) {}
