//! Any text, read as either language, gives a score that can be read and warnings that can be drawn.
#![no_main]

use strd_lang::{Colour, Language, NoFiles};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for language in [Language::Strudel, Language::Tidal] {
        let imported = strd_lang::import("song", text, language, strd_stdlib::library(), &mut NoFiles);
        assert!(
            strd_grammar::parse(&imported.score).errors.iter().all(|error| error.is_warning()),
            "{}",
            imported.score
        );
        assert!(imported.diagnostics.iter().all(|each| !each.draw(Colour::Off).is_empty()));
    }
});
