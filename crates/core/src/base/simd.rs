//! Run-time selection of SIMD instructions, and prefetching. Every code path does the same
//! arithmetic in the same order, so results are bit-identical on every processor.

/// An instruction set that this processor supports. Only [`Level::available`] constructs one, which
/// the `unsafe` dispatch relies on.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Level(Instructions);

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Instructions {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    /// NEON with its dot-product extension.
    #[cfg(target_arch = "aarch64")]
    DotProduct,
    #[cfg(target_arch = "aarch64")]
    Neon,
    Portable,
}

impl Level {
    /// The instruction sets that this processor supports, fastest first.
    pub fn available() -> Vec<Self> {
        let mut levels = Vec::new();
        #[cfg(target_arch = "x86_64")]
        {
            use std::is_x86_feature_detected as has;
            if has!("avx512f")
                && has!("avx512bw")
                && has!("avx512vl")
                && has!("avx512vnni")
                && has!("popcnt")
            {
                levels.push(Self(Instructions::Avx512));
            }
            if has!("avx2") && has!("popcnt") {
                levels.push(Self(Instructions::Avx2));
            }
        }
        #[cfg(target_arch = "aarch64")]
        if std::arch::is_aarch64_feature_detected!("neon") {
            if std::arch::is_aarch64_feature_detected!("dotprod") {
                levels.push(Self(Instructions::DotProduct));
            }
            levels.push(Self(Instructions::Neon));
        }
        levels.push(Self(Instructions::Portable));
        levels
    }

    /// The fastest instruction set, unless `FLEXIA_SIMD` names another one that is available.
    #[inline]
    pub fn best() -> Self {
        static BEST: std::sync::LazyLock<Level> = std::sync::LazyLock::new(|| {
            let (levels, wanted) = (Level::available(), Level::requested());
            *levels
                .iter()
                .find(|level| level.name() == wanted)
                .unwrap_or(&levels[0])
        });
        *BEST
    }

    /// The value of `FLEXIA_SIMD`, if it names an instruction set that is unknown or unavailable.
    pub fn unavailable_request() -> Option<String> {
        Some(Self::requested()).filter(|wanted| !wanted.is_empty() && wanted != Self::best().name())
    }

    fn requested() -> String {
        std::env::var("FLEXIA_SIMD")
            .unwrap_or_default()
            .to_ascii_lowercase()
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => "avx512",
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => "avx2",
            #[cfg(target_arch = "aarch64")]
            Instructions::DotProduct => "dotprod",
            #[cfg(target_arch = "aarch64")]
            Instructions::Neon => "neon",
            Instructions::Portable => "portable",
        }
    }

    /// Whether a single instruction can multiply and accumulate 64 bytes.
    pub fn has_wide_dot_product(self) -> bool {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => true,
            _ => false,
        }
    }

    #[inline]
    pub fn instructions(self) -> Instructions {
        self.0
    }
}

/// Defines a function that is compiled once for each x86 instruction set, and dispatches to
/// [`Level::best`] at run time. Functions that it calls must be inlined to benefit. On ARM, NEON is
/// always enabled, so one version is enough.
#[macro_export]
macro_rules! vectorized {
    ($(#[$meta:meta])* $visibility:vis fn $name:ident($($argument:ident: $type:ty),* $(,)?) $(-> $result:ty)? $body:block) => {
        $(#[$meta])*
        #[allow(unsafe_code)]
        $visibility fn $name($($argument: $type),*) $(-> $result)? {
            #[inline(always)]
            fn portable($($argument: $type),*) $(-> $result)? $body
            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx2,popcnt")]
            fn avx2($($argument: $type),*) $(-> $result)? {
                portable($($argument),*)
            }
            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vnni,popcnt")]
            fn avx512($($argument: $type),*) $(-> $result)? {
                portable($($argument),*)
            }
            match $crate::base::simd::Level::best().instructions() {
                // SAFETY: a `Level` exists only for instructions that the processor has.
                #[cfg(target_arch = "x86_64")]
                $crate::base::simd::Instructions::Avx512 => unsafe { avx512($($argument),*) },
                // SAFETY: as above.
                #[cfg(target_arch = "x86_64")]
                $crate::base::simd::Instructions::Avx2 => unsafe { avx2($($argument),*) },
                _ => portable($($argument),*),
            }
        }
    };
}
pub use vectorized;

/// Prefetches the cache line that holds the start of a value.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn prefetch<T>(value: &T) {
    // SAFETY: every x86-64 processor has this instruction, and it has no effect that a program can
    // observe.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(
            std::ptr::from_ref(value).cast(),
        );
    }
    // SAFETY: the same holds for every 64-bit ARM processor.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        std::arch::asm!(
            "prfm pldl1keep, [{}]",
            in(reg) std::ptr::from_ref(value),
            options(nostack, readonly, preserves_flags),
        );
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = value;
}

/// A value aligned to a cache line.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Aligned<T>(pub T);
