//! Any text becomes a tree, and errors whose spans can be cut from it.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    for error in strd_grammar::parse(text).errors {
        assert!(text.get(error.span.range()).is_some(), "{error:?}");
    }
});
