//! Getting a target's memory from the system all at once.

/// Readies `bytes`, which are all zero and about to be written. Faults on single pages, from
/// several threads, can take longer than the draw.
#[cfg(target_os = "linux")]
pub(super) fn prepare_zeros(bytes: &mut [u8]) {
    /// A multiple of every size of page.
    #[repr(align(65_536))]
    struct Pages(#[expect(dead_code)] [u8; 65_536]);

    // SAFETY: any bytes are valid `Pages`.
    let (_, pages, _) = unsafe { bytes.align_to_mut::<Pages>() };
    for advice in [libc::MADV_DONTNEED, libc::MADV_HUGEPAGE, libc::MADV_POPULATE_WRITE] {
        // SAFETY: the pages are ours alone, and hold zeros before and after. A refusal is harmless.
        unsafe { libc::madvise(pages.as_mut_ptr().cast(), size_of_val(pages), advice) };
    }
}

#[cfg(not(target_os = "linux"))]
pub(super) fn prepare_zeros(_: &mut [u8]) {}
