//! Hints that shorten the wait for memory, and change no value.

/// Starts to load the cache line, on processors where stable Rust can.
#[inline(always)]
pub(super) fn prefetch<T>(value: &T) {
    #[cfg(target_arch = "x86_64")]
    #[expect(unsafe_code, reason = "pulp would check the processor at each call")]
    // SAFETY: every x86-64 processor has the instruction, and it reads nothing.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = value;
}

/// The solvers read rows from all over a large matrix, and with small pages each row costs a look-up
/// in the page tables. Many systems give huge ones only on request.
///
/// It is for memory that has not been written yet, and that will not be reallocated.
#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "some other kinds of advice discard memory")]
#[inline]
pub(super) fn prefer_huge_pages<T>(room: &mut [std::mem::MaybeUninit<T>]) {
    use rustix::mm::{Advice, madvise};

    const HUGE_PAGE: usize = 2 << 20;
    let (start, bytes) = (room.as_mut_ptr().cast::<u8>(), size_of_val(room));
    if bytes >= 2 * HUGE_PAGE {
        let skipped = start.addr().wrapping_neg() % HUGE_PAGE;
        let whole_pages = (bytes - skipped) / HUGE_PAGE * HUGE_PAGE;
        // SAFETY: the range lies within `room`, and this advice changes none of its contents. A
        // refusal only leaves the pages small.
        let _ = unsafe {
            madvise(start.wrapping_add(skipped).cast(), whole_pages, Advice::LinuxHugepage)
        };
    }
}

#[cfg(not(target_os = "linux"))]
pub(super) fn prefer_huge_pages<T>(_: &mut [std::mem::MaybeUninit<T>]) {}
