//! The reader of a checkpoint's index.
#![no_main]

libfuzzer_sys::fuzz_target!(|_data: &[u8]| {
    #[cfg(fuzzing)]
    ratchet::fuzz_checkpoint(_data, ratchet_fuzz::file("index", b"").as_ref());
});
