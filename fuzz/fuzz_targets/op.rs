//! Any bytes give a closed, well-sorted document that prints as `.op`, or an error that can be shown.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| opprove::fuzzing::read_op(bytes));
