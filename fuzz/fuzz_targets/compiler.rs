//! Any text compiles and evaluates, with diagnostics that can be drawn and fixes that can be made.
#![no_main]

use strd_lang::{Colour, Frontend};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for diagnostic in Frontend::new(strd_stdlib::library()).evaluate("fuzz", text).diagnostics {
        assert!(!diagnostic.draw(Colour::Off).is_empty());
        diagnostic.fixes.iter().for_each(|fix| drop(fix.apply(text)));
    }
});
