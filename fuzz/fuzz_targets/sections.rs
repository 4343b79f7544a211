#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| fairline_fuzz::exercise(
    &*fairline_sections::formats()[0],
    "fuzz.txt",
    bytes
));
