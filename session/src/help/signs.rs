//! The help for the signs of the notation, which have no definition in the library.

/// Its spellings and its names in words, with spaces between them; what it does; and an example.
pub const SIGNS: &[(&str, &str, &str)] = &[
    (
        "# hash",
        "Means \"then\": it hands the pattern on its left to the change on its right. It needs a space on each side, since touching a note it is a sharp.",
        "s [bd sd] # fast 2 # room 0.3",
    ),
    (
        "[ ] [] brackets",
        "Square brackets hold steps, which share one cycle equally. Inside other brackets they squeeze several steps into one.",
        "s [bd [hh hh] sd hh]",
    ),
    ("< > <> angle", "Pointed brackets take turns: one of their steps plays in each cycle.", "s [bd <sd cp>]"),
    (
        "( ) () parentheses",
        "Round brackets keep code together, as in `every 2 (fast 2)`. With commas they make a list. Touching a step they give it a Euclid rhythm: `bd(3,8)` spreads 3 beats over 8 steps.",
        "s bd(3,8) # every 2 (fast 2)",
    ),
    (
        "{ } {} curly",
        "Curly brackets play layers of different lengths step against step, so that they drift. `%4` after them sets the steps in a cycle.",
        "s {bd sd hh}%4",
    ),
    ("~ tilde", "A rest: a step of silence. Among steps, `-` is a rest too.", "s [bd ~ sd ~]"),
    (
        ", comma",
        "In square brackets, a comma makes layers that play together, such as the notes of a chord. In round ones it parts the items of a list.",
        "s [bd sd, hh*4]",
    ),
    (
        "* star asterisk",
        "Touching a step, it repeats that step within its own time: `bd*4`. With a space on each side it multiplies numbers, as `mul` does.",
        "s [bd sd*2 bd hh*4]",
    ),
    (
        "/ slash",
        "Touching a step, it spreads that step over more cycles: `[bd sd]/2`. Between numbers it makes a fraction, and with a space on each side it divides, as `div` does.",
        "s [bd sd hh cp]/2",
    ),
    ("@ at", "Makes a step longer: `c4@3` lasts as long as three steps.", "note [c4@3 e4] # s piano"),
    (
        "_ underscore",
        "Among steps, it holds the step before it for one more step. Before a track's name, it mutes the track.",
        "note [c4 _ _ e4] # s piano",
    ),
    ("! exclamation", "Repeats a step as more steps: `bd!3` is `bd bd bd`.", "s [bd!3 sd]"),
    ("? question", "Plays a step only half the time. `hh?0.2` leaves out a fifth.", "s hh*8?"),
    (
        "| pipe",
        "Among steps, it picks one of its sides at random for each cycle. It is no bar line: each side fills a whole cycle.",
        "s [bd sd | cp cp cp]",
    ),
    (
        ": colon",
        "After a name at the start of a line, it makes a track. Touching on both sides, it picks a variant of a sound, or joins a scale to its first note.",
        "drums: s [bd:0 bd:2]",
    ),
    (
        ". dot",
        "Among steps, with spaces round it, it parts groups that each get the same time. In a number it is the decimal point.",
        "s [bd . hh hh hh . sd]",
    ),
    ("..", "Counts from one number to another.", "n [0 .. 3] # scale C4:major # s piano"),
    (
        "// -- /* comment",
        "Starts a comment: a note for people, which strd skips up to the end of the line. `/*` starts one that ends at `*/`.",
        "s [bd sd] // a beat",
    ),
    ("; semicolon", "Ends a statement, as the end of a line does.", "s bd*2; s hh*4"),
    (
        "$ $: dollar",
        "`$:` starts a track with no name. Elsewhere, `$` stands for round brackets round all that follows it.",
        "fast 2 $ s [bd sd]",
    ),
    (
        "= equals",
        "Follows the name in a `let`. A track's name has a colon instead, and a setting only a space.",
        "let beat = [bd sd]; s beat",
    ),
    (
        "\\ -> backslash",
        "Makes a function of your own, with no name: `\\p ->` and then what to do with `p`.",
        "s [bd sd] # every 2 (\\p -> p # fast 2)",
    ),
    (
        "' apostrophe",
        "Single quotes make one word of anything, such as the name of a file. Among steps, `'` joins a root to a kind of chord.",
        "note [c'maj a'min] # s piano",
    ),
    (
        "\" quotes",
        "Double quotes hold steps as square brackets do, so that patterns from Strudel and Tidal can be pasted in.",
        "s \"bd sd\"",
    ),
    (
        "^ caret",
        "In a chord's name it means a major seventh. At the start of some steps, it marks them as the ones that are counted.",
        "chord C^7 # voicing # s piano",
    ),
    (
        "sharp flat ♯ ♭",
        "`#` after a note's letter raises it by a semitone, and `b` lowers it. The number of its octave comes last.",
        "note [f4 f#4 b3 bb3] # s piano",
    ),
];

/// What people look for that is done outside a score, and where it is done.
pub const TASKS: &[(&str, &str)] = &[
    (
        "save",
        "Keeps a score. At the prompt, type `:save song.strd`, and later `:load song.strd`. The page saves as you type, and Ctrl-S makes a file.",
    ),
    (
        "export",
        "Makes a sound file: `strd render song.strd --cycles 8 -o song.wav`, or `:record take.wav` at the prompt. The page has Export.",
    ),
    (
        "share",
        "Sends a score to someone: `strd share song.strd` makes one web page that plays it. The page has Share, for a link.",
    ),
    ("undo", "Takes back the last change: `:undo` at the prompt, or Ctrl-Z on the page."),
    ("quit", "Leaves the prompt. Ctrl-D does too, and Ctrl-C only stops the sound."),
];
