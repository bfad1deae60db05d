//! No bytes may crash the volume loader, or make it allocate more than they hold.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    shadeport::unstable::is_volume(bytes);
});
