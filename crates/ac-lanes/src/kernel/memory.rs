//! Hints about memory. They change no result.

/// Asks for the line of the cache that holds `item`.
#[inline(always)]
pub fn prefetch<T>(item: &T) {
    prefetch_at(std::slice::from_ref(item), 0);
}

/// The same for `items[index]`, without a check: any index will do.
#[inline(always)]
pub fn prefetch_at<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and the address is not read.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    let _ = address;
}

/// Asks for pages of 2 MiB where they fit into `memory`, which should be still untouched.
///
/// With small pages, most look-ups in a large hash table also miss the cache of addresses.
pub fn prefer_huge_pages<T>(memory: &mut [T]) {
    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 2 << 20;
        let start = memory.as_mut_ptr().cast::<u8>();
        let skipped = start.addr().wrapping_neg() % HUGE_PAGE;
        let size = size_of_val(memory).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
        if size > 0 {
            // SAFETY: the pages lie inside `memory`, and this advice leaves their contents alone.
            // A system that refuses it is only slower.
            unsafe { libc::madvise(start.add(skipped).cast(), size, libc::MADV_HUGEPAGE) };
        }
    }
    let _ = memory;
}
