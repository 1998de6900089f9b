//! Any bytes give an ideal that is read back as it is written, or an error that can be shown.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| opprove::fuzzing::read_ms(bytes));
