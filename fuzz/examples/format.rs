//! A text that can be laid out is not changed by being laid out again.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Some(once) = strd_lang::format(text) {
        assert_eq!(strd_lang::format(&once).as_ref(), Some(&once));
    }
});
