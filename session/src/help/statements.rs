//! The help for the words of the language itself, which have no definition in the library.

/// How it is written, starting with its keyword; what it does; and an example, if one needs no file or player.
pub const STATEMENTS: &[(&str, &str, &str)] = &[
    (
        "let name = value",
        "Gives a name to a pattern, a number or a function, for the lines below it. `let name a b = …` makes a function of your own.",
        "let beat = [bd sd]; s beat # fast 2",
    ),
    (
        "synth name = wave",
        "Makes an instrument of your own, which `s` plays by its name. It is built from the parts in the group `waves`, and `hz` is the frequency of its note.",
        "synth buzz = wave saw hz # lowpass (hz * 4) 2; note [c3 g3] # s buzz",
    ),
    (
        "if condition then one else other",
        "Chooses between two things. With a pattern for the condition, it follows the pattern.",
        "if <1 0> then s [bd sd] else s hh*4",
    ),
    ("setbpm beats", "Sets the tempo in beats a minute, at four beats a cycle (default 120).", "setbpm 90; s bd*4"),
    ("setcpm cycles", "Sets the tempo in cycles a minute (default 30).", "setcpm 45; s bd*4"),
    ("setcps cycles", "Sets the tempo in cycles a second (default 0.5).", "setcps 1; s bd*4"),
    ("hush", "Stops all the tracks above it. Names and the tempo stay.", "drums: s bd*4; hush; hats: s hh*4"),
    (
        "mute tracks",
        "Silences a track, or several, until `unmute`. A `_` before the track's name does the same.",
        "drums: s bd*2; hats: s hh*4; mute drums",
    ),
    ("unmute tracks", "Lets muted tracks play again.", "drums: s bd*2; hats: s hh*4; mute drums; unmute drums"),
    ("solo tracks", "Plays a track alone, or several, until `unsolo`.", "drums: s bd*2; hats: s hh*4; solo drums"),
    (
        "unsolo",
        "Ends a `solo`, so that the other tracks play again. With the names of tracks, it ends only theirs.",
        "drums: s bd*2; hats: s hh*4; solo drums; unsolo",
    ),
    ("once pattern", "Plays a pattern for one cycle only, as for a crash or a fill.", "once s [cp cp]"),
    ("all function", "Changes the whole mix, as if it were one pattern.", "drums: s [bd sd]; hats: s [hh ~]; all rev"),
    ("each function", "Changes every track, each on its own.", "drums: s [bd sd]; hats: s [hh ~]; each (fast 2)"),
    (
        "master controls",
        "Sets the volume and effects of the whole mix, echoes and all. A list, such as `(highshelf 8000:2, compressor -14:3)`, gives stages in order. Their values follow patterns and signals smoothly. `master id` undoes it.",
        "s [bd sd]; master (gain 0.5 # lpf (sine # range 200 2000))",
    ),
    (
        "snap cycles",
        "Makes each edit wait for the next multiple of so many cycles, so that it lands on the bar. `snap 0` undoes it.",
        "snap 4; s [bd sd]",
    ),
    (
        "crossfade cycles",
        "Makes a track that an edit changes, adds or removes fade over so many cycles. `crossfade 0` undoes it.",
        "crossfade 2; s [bd sd]",
    ),
    (
        "samples 'folder'",
        "Adds the sounds in a folder: each file or folder in it plays by its name. The path starts from the score's folder.",
        "",
    ),
    (
        "use 'file.strd'",
        "Brings in the names and synths that another file defines. The path starts from the score's folder. `use 'name'` also finds `name.strd` in your own library folder.",
        "",
    ),
];
