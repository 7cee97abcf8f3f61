//! Any text becomes tokens whose spans can be cut from it.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    for token in strd_grammar::tokens(text) {
        assert!(text.get(token.span.range()).is_some(), "{token:?}");
    }
});
