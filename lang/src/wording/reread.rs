//! Words for the slips that `reread` knows by their form.

use super::quoted;
use crate::{Diagnostic, Place, codes};

/// What is said of one kind of slip. It is a warning, unless it takes the place of an error.
pub(crate) struct Words {
    code: &'static str,
    message: &'static str,
    help: &'static str,
}

const fn warning(code: &'static str, message: &'static str, help: &'static str) -> Words {
    Words { code, message, help }
}

impl Words {
    pub fn at(&self, place: &Place) -> Diagnostic {
        Diagnostic::warning(self.code, place, self.message).help(self.help)
    }
}

const ONLY_THE_CODE: &str =
    "It came along when the code was copied. A score holds only the code, and comments after `//`.";
const COMMENTS: &str = "A note for people starts with `//`, and strd skips the rest of its line.";
const TRACKS: &str = "A track is a name, a colon and a pattern: `drums: s [bd sd]`.";
const SCALES: &str = "A scale is its first note, a colon, and its English name: `C:major` or `A3:minor`.";

pub(crate) const FENCE: Words =
    warning(codes::PASTED_TEXT, "This line marks where code starts or ends, and isn't part of it", ONLY_THE_CODE);
pub(crate) const BULLET: Words =
    warning(codes::PASTED_TEXT, "This is a bullet, a number or a prompt, and isn't part of the code", ONLY_THE_CODE);
pub(crate) const WRAPPED: Words =
    warning(codes::PASTED_TEXT, "What stands round this code isn't part of it", ONLY_THE_CODE);
pub(crate) const ESCAPED: Words = warning(
    codes::PASTED_TEXT,
    "This is how a web page or Markdown stores a sign",
    "It was changed when the code was copied. strd needs the sign itself.",
);
pub(crate) const STARTING_CALL: Words = warning(
    codes::PASTED_TEXT,
    "A pattern needs nothing to start it",
    "It plays, and goes round and round, as soon as it is on a line of its own.",
);
pub(crate) const FULL_STOP: Words = warning(
    "full-stop",
    "A line of strd ends with no full stop or comma",
    "The end of the line is enough. The next pattern starts on a new line.",
);
pub(crate) const HEADING: Words = warning(
    "foreign-comment",
    "This looks like a heading, but in strd `#` changes the pattern above it",
    "A heading or a comment starts with `//`. After `#` comes a change, such as `# s piano` or `# fast 2`.",
);
pub(crate) const PROSE: Words =
    warning("foreign-comment", "These look like words for people, but strd reads them as code", COMMENTS);

pub(crate) const MISSING_COLON: Words = warning(codes::TRACK_NAME, "A track's name needs a colon after it", TRACKS);
pub(crate) const EQUALS_FOR_COLON: Words = warning(
    codes::TRACK_NAME,
    "A track's name has a colon after it, not `=`",
    "`drums: s [bd sd]` plays. `let drums = s [bd sd]` only names a pattern, for later lines to use.",
);
pub(crate) const INSTRUMENT_FIRST: Words = warning(
    "instrument-first",
    "The notes come first, and then their instrument",
    "`note` says what to play, and `# s` what to play it on: `note [c e g] # s piano`.",
);

pub(crate) const REVERSED_BRACKETS: Words = warning(
    codes::WRONG_BRACKET,
    "These brackets are the wrong way round",
    "Brackets open towards what they hold: `<sd cp>` and `[bd sd]`.",
);
pub(crate) const CLOSED_LATE: Words = warning(
    codes::WRONG_BRACKET,
    "The bracket closes too late, so this `#` is among the steps",
    "Brackets hold only the steps. Changes follow them: `note [c e g] # s piano`.",
);
pub(crate) const ROUND_BRACKETS: Words = warning(
    codes::WRONG_BRACKET,
    "Steps inside a step go in square brackets, not round ones",
    "`[bd [sd sd]]` squeezes two sounds into one step. Round brackets hold code.",
);

pub(crate) const THOUSANDS: Words = warning(
    "thousands",
    "A big number is written with nothing between its digits",
    "Write two thousand as `2000`. A point starts a fraction, so `2.000` is just 2.",
);
pub(crate) const DECIMAL_COMMA: Words = warning(
    "decimal-comma",
    "Numbers are written with a point, not a comma",
    "Write a half as `0.5`. In brackets, a comma starts a second layer.",
);
pub(crate) const SPOKEN_RANGE: Words = warning(
    "comma-for-space",
    "The two ends of a range have only a space between them",
    "Write the lowest and then the highest: `range 200 2000`.",
);
pub(crate) const UNIT: Words = warning(
    "number-with-unit",
    "A number is written without its unit",
    "Write it alone, as in `lpf 2000`. Times are in seconds, frequencies in Hz, and 1 stands for 100%.",
);
pub(crate) const LETTER_FOR_DIGIT: Words = warning(
    "not-a-number",
    "This number has a letter that looks like a digit",
    "Use the digits `0` and `1`, not the letters `O` and `l`.",
);
pub(crate) const EUCLID_SIGN: Words = warning(
    "euclid-count",
    "The numbers of a Euclid rhythm have a comma between them",
    "`bd(3,8)` spreads 3 beats over 8 steps.",
);

pub(crate) const SPLIT_NOTE: Words = warning(
    "split-word",
    "A note is one word, with no space in it",
    "Its letter, any `#` or `b`, and its octave all touch, as in `c4`, `f#4` and `bb3`. A space starts the next step.",
);
pub(crate) const SPLIT_CHORD: Words = warning(
    "split-word",
    "A chord's name is one word",
    "Write `Am` for A minor, `G7` for G seventh, and just `C` for C major.",
);
pub(crate) const SPLIT_SOUND: Words = warning(
    "split-word",
    "A sound's name is one word",
    "A space starts the next step, so these are read as separate things.",
);
pub(crate) const JOINED_STEPS: Words = warning(
    "joined-steps",
    "These steps are run together, so they are read as one word",
    "Put a space between steps, and round each rest: `[bd ~ sd hh]`.",
);
pub(crate) const COUNT_FIRST: Words = warning(
    "count-first",
    "To repeat a step, write the step, then `*`, then how often",
    "`bd*4` plays `bd` four times.",
);
pub(crate) const SPOKEN_REST: Words =
    warning("spoken-rest", "A rest is written `~`", "Write `~` or `-` for a step of silence: `[bd ~ sd ~]`.");
pub(crate) const NOTES_AS_SOUNDS: Words = warning(
    "not-a-note",
    "These are notes, but `s` chooses sounds",
    "Notes go after `note`, as in `note [c e g] # s piano`.",
);

pub(crate) const FOREIGN_NOTE: Words = warning(
    "foreign-name",
    "strd has the English names of notes",
    "Do re mi fa sol la si are `c d e f g a b`, and the German H is `b`. Add `#` for a sharp or `b` for a flat: Fis is `f#`, and Es is `eb`.",
);
pub(crate) const FOREIGN_CHORD: Words = warning(
    "foreign-name",
    "strd has the English names of chords",
    "Do Re Mi Fa Sol La Si are `C D E F G A B`, and the German H is `B`. Add `m` for minor, as in `Am`.",
);
pub(crate) const FOREIGN_SCALE: Words =
    warning("foreign-name", "strd has the English names of notes and scales", SCALES);
pub(crate) const SCALE_ORDER: Words =
    warning("split-scale", "A scale is its first note and its name, joined by `:`", SCALES);

pub(crate) const COMMA_BETWEEN_BRACKETS: Words = warning(
    "comma-for-space",
    "A comma between layers goes inside the brackets",
    "`s [bd sd, hh*8]` plays two layers together.",
);
pub(crate) const COMMA_FOR_THEN: Words = warning(
    "comma-for-space",
    "Changes are joined with `#`, not with a comma",
    "`#` means \"then\": `note [c e g] # s piano # room 0.5`.",
);
pub(crate) const COMMA_BETWEEN_ARGUMENTS: Words = warning(
    "comma-for-space",
    "A function's values have only spaces between them",
    "Write them with no commas, as in `every 4 rev` or `range 200 800`.",
);
pub(crate) const LOOSE_LIST: Words = warning(
    "missing-parentheses",
    "A list has round brackets round it",
    "Put the whole list inside them: `stack (s bd, s hh*4)`.",
);
pub(crate) const ARRANGEMENT: Words = warning(
    "missing-parentheses",
    "`arrange` needs a list of pairs, each in round brackets",
    "Each pair is a number of cycles, a comma and a part: `arrange ((4, verse), (8, chorus))`.",
);

pub(crate) const SWAPPED_PAIRS: Words = warning(
    "wrong-kind",
    "In each pair, the number of cycles comes first",
    "Then come a comma and the part: `arrange ((4, verse), (8, chorus))`.",
);

pub(crate) const SIGN_FOR_THEN: Words = warning(
    codes::MISSING_HASH,
    "The sign for \"then\" is `#`",
    "It goes before each change: `note [c e g] # s piano # room 0.5`.",
);
pub(crate) const CHANGE_FIRST: Words = warning(
    codes::UNFINISHED_FUNCTION,
    "This change comes before its pattern",
    "The pattern comes first, then `#`, then the change: `s [bd sd] # fast 2`.",
);
pub(crate) const SWITCH: Words = warning(
    "mute-in-words",
    "To stop or start tracks, write `mute` or `unmute`, and then their names",
    "`mute drums bass` stops two tracks, `unmute drums` brings one back, and `solo bass` plays one alone.",
);
pub(crate) const QUOTED_STEPS: Words =
    warning("comma-for-space", "Steps need no quotes, and no commas", "Only spaces go between them: `[bd hh sd hh]`.");
pub(crate) const DOUBLED_OCTAVE: Words = warning(
    "not-a-note",
    "A note has only one digit",
    "It says how high the note is: `c4` is in the middle of a piano.",
);
pub(crate) const CHANCE: Words = warning(
    "number-with-unit",
    "A chance goes from 0 to 1, so this leaves out every step",
    "`hh?0.25` leaves out a quarter of them.",
);
pub(crate) const SWAPPED_EUCLID: Words = warning(
    "senseless-number",
    "This has more beats than steps",
    "The beats come first: `bd(3,8)` spreads 3 beats over 8 steps.",
);

pub(crate) const OTHER_BRACKETS: Words = warning(
    codes::WRONG_BRACKET,
    "This only looks like one of strd's brackets",
    "A word processor may have changed it. strd has `[ ]` for steps, and `< >` for taking turns.",
);
pub(crate) const IMPORT: Words = warning(
    codes::PASTED_TEXT,
    "A score needs to import nothing",
    "Every function and built-in sound is there from the start.",
);
pub(crate) const SPACED_NAME: Words = warning(
    "split-word",
    "A name is one word, with no space in it",
    "Join its words with `_`, as in `let my_tune = note [c e g]`.",
);
pub(crate) const MISSING_EQUALS: Words =
    warning(codes::MISSING_LET, "A `let` needs `=` after its name", "It is written like this: `let beat = s [bd sd]`.");
pub(crate) const TEMPO_AS_TRACK: Words = warning(
    codes::TRACK_NAME,
    "The colon makes this a track, so it doesn't set the tempo",
    "The tempo is set with a space: `setbpm 110`.",
);
pub(crate) const EQUALS_FOR_SPACE: Words = warning(
    codes::NEEDLESS_EQUALS,
    "A function and its value have only a space between them",
    "Only a `let` has an `=`.",
);
pub(crate) const PARTS_IN_WORDS: Words = warning(
    "missing-parentheses",
    "Patterns are put together with `stack` or `cat`",
    "`stack (a, b)` plays them at once, and `cat (a, b)` plays one after the other.",
);
pub(crate) const SIGN_IN_NAME: Words = warning(
    codes::TRACK_NAME,
    "A track's name has only letters, digits and `_`",
    "Join its words with `_`, as in `hi_hat: s hh*8`.",
);
pub(crate) const OTHER_COMMENT: Words =
    warning("foreign-comment", "This is not strd's way to write a comment", COMMENTS);
pub(crate) const SIGN_FOR_REPEAT: Words =
    warning("count-first", "A step is repeated with one `*`", "`bd*4` plays `bd` four times.");
pub(crate) const SHARP_FIRST: Words =
    warning("not-a-note", "A sharp goes after its letter", "The letter comes first, then `#`, then the octave: `f#4`.");
pub(crate) const CHANGE_TO_A_TRACK: Words = warning(
    codes::TRACK_AS_NAME,
    "A track is changed on its own line",
    "Its name is only a label. Put the change at the end of the track: `drums: s [bd sd] # room 0.4`.",
);
pub(crate) const CHAINED_TEMPO: Words = warning(
    "line-break",
    "The tempo is set on a line of its own",
    "It is for all the tracks at once. To change the speed of just one, use `# fast 2` or `# slow 2`.",
);
pub(crate) const SHARED_LINE: Words = warning(
    "line-break",
    "This starts something new, so it needs a line of its own",
    "Each track, each `let` and the tempo have a line each.",
);
pub(crate) const WRAPPED_LINE: Words = warning(
    "line-break",
    "This belongs to the line above",
    "A new line starts a new pattern, unless it is indented or starts with `#`.",
);
pub(crate) const CHANGE_AMONG_STEPS: Words = warning(
    codes::MISSING_HASH,
    "This is a change, but it is among the steps",
    "Brackets hold only the steps. A change follows them, after `#`: `s [bd sd] # fast 2`.",
);
pub(crate) const DOTS: Words = warning(
    "full-stop",
    "A pattern needs no dots to go on",
    "It goes round and round by itself. To have more steps in it, write each, or use `*`: `hh*8`.",
);
pub(crate) const SPLIT_NUMBER: Words =
    warning("split-word", "A number has no space in it", "The point touches the digits on both sides: `0.5`.");
pub(crate) const JOINED_DIGITS: Words = warning(
    "joined-steps",
    "These digits are run together, so they are read as one big number",
    "Put a space between steps: `n [0 2 4 5]`.",
);

pub(crate) fn let_comes_late(used: &Place, definition: Place) -> Diagnostic {
    Diagnostic::warning(
        "used-before-let",
        used,
        format!("{} is used above the `let` that makes it", quoted(used.text())),
    )
    .label("used here")
    .related(definition, "but only made here")
    .help("A name works only below its `let`. Move the `let` above this line.")
}

pub(crate) fn sound_needs_s(place: &Place) -> Diagnostic {
    Diagnostic::warning(
        "instrument-first",
        place,
        format!("{} is a sound, so it needs `s` before it", quoted(place.text())),
    )
    .help("`# s piano` means \"then play it on a piano\".")
}

pub(crate) fn chord_for_note(place: &Place) -> Diagnostic {
    Diagnostic::warning("not-a-note", place, format!("{} is a chord, not a note", quoted(place.text())))
        .label("`note` takes single notes")
        .help("`chord` names chords, and `voicing` plays their notes: `chord [C Am] # voicing`.")
}

/// For a name that is unknown as a function, though it is a sound or a note.
pub(crate) fn known_word_astray(unknown: Diagnostic, is_sound: bool) -> Diagnostic {
    let (kind, control) = if is_sound { ("sound", "s") } else { ("note", "note") };
    let name = unknown.place.text();
    let message = format!("{} is a {kind}, and can't stand here by itself", quoted(name));
    let help = format!("A {kind} goes after `{control}`, as in {}.", quoted(&format!("{control} [{name}]")));
    let has_stock_help =
        unknown.fixes.is_empty() && !unknown.help.as_ref().is_some_and(|help| help.contains(" needs "));
    let help = if has_stock_help { Some(help) } else { unknown.help.clone() };
    Diagnostic { message, help, ..unknown }.label(format!("this is a {kind}"))
}
