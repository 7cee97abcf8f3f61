//! Any text compiles and is checked, with diagnostics that can be drawn and fixes that can be made.
#![no_main]

use strd_lang::{Colour, Frontend, Purpose};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (library, sounds) = (strd_stdlib::library(), vec!["bd".to_owned(), "sd".to_owned()]);
    let mut frontend = Frontend::new(library);
    let mut evaluated = frontend.evaluate("fuzz", text);
    frontend.review(&evaluated.score, &sounds, Purpose::Play, &mut evaluated.diagnostics);
    // A search for repairs compiles hundreds of texts, so doing it for every input would starve the rest.
    if text.len().is_multiple_of(32) {
        strd_lang::repair(&mut evaluated.diagnostics, library, &mut strd_lang::NoFiles, &sounds);
    }
    for diagnostic in evaluated.diagnostics {
        assert!(!diagnostic.draw(Colour::Off).is_empty());
        diagnostic.fixes.iter().for_each(|fix| drop(fix.apply(text)));
    }
});
