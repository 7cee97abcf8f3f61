//! Words for statements that are written in another language's way, and for well-known slips.

use strd_import::{Habit, Language};

use super::quoted;
use crate::habits::Slip;
use crate::{Diagnostic, Edit, Place, codes};

/// A longer rewrite is not spelt out in the title of its fix.
const LONGEST_SHOWN: usize = 160;

/// The language whose habit a diagnostic with this code names.
pub(crate) fn language_of(code: &str) -> Option<Language> {
    match code {
        codes::METHOD_CALL
        | codes::ARROW_FUNCTION
        | codes::FOREIGN_LET
        | codes::COMMA_ARGUMENTS
        | codes::EMPTY_PARENTHESES
        | codes::JAVASCRIPT_VALUE
        | codes::STRUDEL_ONLY => Some(Language::Strudel),
        codes::TIDAL_LIST | codes::TIME_SHIFT | codes::TIDAL_OPERATOR | codes::TIDAL_NAME | codes::TIDAL_STATEMENT => {
            Some(Language::Tidal)
        }
        _ => None,
    }
}

pub(crate) fn habit(habit: Habit, place: &Place, rewrite: Option<Edit>) -> Diagnostic {
    let (code, message, help) = match habit {
        Habit::MethodChain => (
            codes::METHOD_CALL,
            "Strudel joins functions with a dot, but strd uses `#`",
            "`#` means \"then\", and a function's values follow it with spaces: `s [bd sd] # every 2 rev`.",
        ),
        Habit::Arrow => (
            codes::ARROW_FUNCTION,
            "This is a function in Strudel's JavaScript, not in strd",
            "In place of `x => x.rev()`, write `\\x -> x # rev`, or just `rev`.",
        ),
        Habit::Const => (
            codes::FOREIGN_LET,
            "Strudel's JavaScript names things with `const` or `var`, but strd uses `let`",
            "A name is made like this: `let beat = s [bd sd]`.",
        ),
        Habit::Commas => (
            codes::COMMA_ARGUMENTS,
            "Strudel puts a function's values in parentheses with commas, but strd uses spaces",
            "Write `every 2 rev`, not `every(2, rev)`. In strd, commas in parentheses make a list.",
        ),
        Habit::Tempo => (
            codes::COMMA_ARGUMENTS,
            "This is Strudel's way to set the tempo",
            "Write the word in small letters, then a space and the number: `setcpm 120/4`.",
        ),
        Habit::EmptyCall => (
            codes::EMPTY_PARENTHESES,
            "Strudel's JavaScript puts `()` after a name, but strd doesn't",
            "Write a name such as `sine` or `rev` by itself.",
        ),
        Habit::Array => (
            codes::JAVASCRIPT_VALUE,
            "This list is written as in Strudel's JavaScript",
            "In strd, lists go in parentheses: `(a, b)`, or with names, `(verse: a, chorus: b)`.",
        ),
        Habit::Backticks => (
            codes::JAVASCRIPT_VALUE,
            "Strudel puts a long pattern in backticks, but strd uses brackets",
            "Square brackets can go on over as many lines as you like.",
        ),
        Habit::Picture => (
            codes::STRUDEL_ONLY,
            "Part of this Strudel line is for Strudel's own web page, and a score can't use it",
            "Leave the drawing out, and join the rest with `#`. To see a pattern, use `strd show`.",
        ),
        Habit::Widget => (
            codes::STRUDEL_ONLY,
            "Strudel wraps this value in a function that strd doesn't need",
            "Write the number or the pattern by itself, and change it as the music plays.",
        ),
        Habit::Await => (
            codes::STRUDEL_ONLY,
            "This is how Strudel's JavaScript waits for something to load",
            "strd needs no `await`. To load a folder of sounds, write `samples 'folder'`.",
        ),
        Habit::WebSamples => (
            codes::STRUDEL_ONLY,
            "Strudel fetches sounds from the web, but strd plays those on your computer",
            "Fetch them once with `strd sounds add`, or save them in a folder and write `samples 'folder'`.",
        ),
        Habit::List => (
            codes::TIDAL_LIST,
            "Tidal puts a list in square brackets, but strd uses parentheses",
            "Square brackets always hold a rhythm here. A list looks like this: `stack (s bd, s hh*2)`.",
        ),
        Habit::TimeShift => (
            codes::TIME_SHIFT,
            "Tidal's `<~` and `~>` are called `early` and `late` in strd",
            "`# early 0.25` plays a pattern a quarter of a cycle sooner, and `# late 0.25` that much later.",
        ),
        Habit::Infix => (
            codes::TIDAL_OPERATOR,
            "Tidal can put a function between its values with backticks, but strd can't",
            "Write the function first, and its values after it.",
        ),
        Habit::Operator => (
            codes::TIDAL_OPERATOR,
            "This line has one of Tidal's signs that strd doesn't have",
            "strd has a function for it, such as `overlay` for `<>`, `fmap` for `<$>` and `pow` for `|**`.",
        ),
        Habit::TidalName => (
            codes::TIDAL_NAME,
            "This line has one of Tidal's functions that strd calls by another name",
            "For instance, `every'` is `everyOffset` here, and `iter'` is `iterBack`.",
        ),
        Habit::TidalCall => (
            codes::TIDAL_NAME,
            "This line is Tidal's, and strd writes part of it in another way",
            "Much of Tidal is strd already, but lists go in parentheses, and a few functions take other values.",
        ),
        Habit::DoBlock => (
            codes::TIDAL_STATEMENT,
            "Tidal groups lines with `do`, but strd doesn't need to",
            "All the lines of a score play together. Start each one at the left edge.",
        ),
        Habit::Channel => (
            codes::TIDAL_STATEMENT,
            "This is Tidal's way to name a track",
            "In strd a track is a name, a colon and a pattern, as in `drums: s bd`. Track 1 is called `d1`.",
        ),
        Habit::SonicPi => (
            "sonic-pi",
            "This is Sonic Pi's way to make music. In strd you write a pattern, and it loops by itself",
            "`note [60 62 ~ 64]` plays notes, `s [bd sd]` plays samples, and `~` is a rest. \
             `# s sawtooth` picks a synth, `setbpm 100` sets the tempo, and `drums: s bd*4` is a loop with a name.",
        ),
    };
    let label = match habit.language() {
        Some(Language::Strudel) => "written as in Strudel",
        Some(Language::Tidal) => "written as in Tidal",
        None => "this is Sonic Pi's",
    };
    let error = Diagnostic::error(code, place, message).label(label).help(help);
    let Some(edit) = rewrite else { return error };
    let title = match habit {
        Habit::WebSamples if edit.text.starts_with("//") => "Turn it into a comment for now".to_owned(),
        _ if edit.text.len() > LONGEST_SHOWN || edit.text.contains(['\n', '\r']) => "Rewrite it in strd".to_owned(),
        _ => format!("Write `{}`", edit.text),
    };
    error.fix(title, [edit])
}

/// `new` is what should stand in the place.
pub(crate) fn slip(slip: Slip, place: &Place, new: &str) -> Diagnostic {
    let (code, message, help) = match slip {
        Slip::TightComment => (
            "foreign-comment",
            "Tidal starts a comment with `--`, but here that needs a space after it",
            "A comment that starts with `//` works everywhere.",
        ),
        Slip::HashComment => (
            "foreign-comment",
            "Python and Sonic Pi start a comment with `#`, but strd uses `//`",
            "In strd, `#` means \"then\", as in `s bd # fast 2`.",
        ),
        Slip::Capitals => (
            "capital-letters",
            "strd's own words are written in small letters",
            "Words such as `let`, `if` and `setbpm` only work with no capitals.",
        ),
        Slip::TrackColon => (
            codes::TRACK_NAME,
            "A track's colon touches its name, and has a space after it",
            "A track looks like this: `drums: s [bd sd]`.",
        ),
        Slip::TrackName => (
            codes::TRACK_NAME,
            "A track's name must be one word",
            "Join the words with `_`, as in `my_drums: s [bd sd]`.",
        ),
        Slip::ChordOutside => (
            "needs-brackets",
            "A chord with `'` only works inside brackets",
            "Outside brackets, `'` starts a quote. Write a chord like this: `note [c'maj]`.",
        ),
        Slip::StepsOutside => (
            "needs-brackets",
            "This only works inside brackets",
            "`~`, `@`, `!` and `..` belong to a rhythm, and a rhythm goes in square brackets: `s [bd!2 ~ sd]`.",
        ),
        Slip::NeedlessEquals => (
            codes::NEEDLESS_EQUALS,
            "There is no `=` between a setting and its value",
            "A space is enough, as in `gain 0.5` or `setbpm 120`. Only a `let` has an `=`.",
        ),
        Slip::Unit => (
            "number-with-unit",
            "A number is written without its unit",
            "Write it alone, as in `setbpm 120` or `lpf 800`.",
        ),
        Slip::Percent => {
            ("number-with-unit", "strd doesn't count in percent", "1 stands for 100%, so a half is `0.5` or `1/2`.")
        }
        Slip::BarePath => (
            "unquoted-path",
            "The name of a file or folder goes in single quotes",
            "Write it like this: `use 'drums.strd'`.",
        ),
        Slip::SecondPattern => (
            "two-patterns",
            "This sign can't join two patterns",
            "To play both, give each its own line, put `;` between them, or write `stack (s bd, s hh*4)`.",
        ),
        Slip::TempoEquals => (
            codes::NEEDLESS_EQUALS,
            "The tempo is set with a word of its own, and no `=`",
            "`setbpm 120` plays 120 beats a minute.",
        ),
        Slip::NeedlessColon => (
            codes::NEEDLESS_EQUALS,
            "There is no `:` between a setting and its value",
            "A space is enough, as in `gain 0.5`.",
        ),
        Slip::Loop => (
            codes::NO_LOOPS,
            "strd needs no loops, because every pattern repeats by itself",
            "Write just the pattern. To play a sound four times in each cycle, write `s bd*4`.",
        ),
        Slip::LooseMinus => (
            "mixed-spacing",
            "A minus sign touches its number",
            "With a space after it, `-` means \"take away\". A number below zero looks like this: `speed -1`.",
        ),
        Slip::NothingToRepeat => (
            "unfinished",
            "This needs a sound or a note right before it",
            "Say what to play, then how often: `s bd*4` plays `bd` four times in each cycle.",
        ),
        Slip::NoAmount => {
            ("unfinished", "This sign needs a number after it", "`bd*2` plays twice as fast, and `bd/2` half as fast.")
        }
        Slip::NoValue => (
            codes::EMPTY_PARENTHESES,
            "There is nothing to play in these parentheses",
            "Say what to play after a space, as in `s bd` or `note [c e g]`.",
        ),
        Slip::Picture => (
            "unknown-character",
            "I can't play a picture",
            "Sounds and notes have names made of letters: `bd` is a bass drum, `sd` a snare and `c` a note.",
        ),
        Slip::CommaOutside => (
            "needs-brackets",
            "A comma between sounds or notes only works in square brackets",
            "`[bd, sd]` plays them together, and `[bd sd]` plays one after the other.",
        ),
        Slip::SignForComma => (
            "out-of-place",
            "To play steps together, put a comma between them",
            "`[bd, sd]` plays them together, and `[bd sd]` plays one after the other.",
        ),
        Slip::SignForSpace => (
            "out-of-place",
            "Steps have only spaces between them",
            "`[bd sd]` plays one after the other, and `<bd sd>` one in each cycle. `/` slows a step down: `bd/2`.",
        ),
        Slip::HoldForRest => (
            "out-of-place",
            "`_` makes the step before it longer, but there is none here",
            "A rest is `~`, as in `[~ bd]`.",
        ),
        Slip::EuclidSpaces => (
            "euclid-count",
            "The numbers of a Euclid rhythm need commas between them",
            "`bd(3,8)` spreads 3 beats over 8 steps.",
        ),
    };
    let title = match slip {
        Slip::SecondPattern => "Put `;` between them".to_owned(),
        Slip::SignForComma => "Use a comma".to_owned(),
        Slip::SignForSpace => "Use a space".to_owned(),
        Slip::NoAmount => "Add a number".to_owned(),
        Slip::EuclidSpaces => "Add the comma".to_owned(),
        Slip::Loop => "Keep just the pattern".to_owned(),
        Slip::NeedlessColon => "Remove the `:`".to_owned(),
        Slip::NeedlessEquals if !new.is_empty() => "Remove the `=`".to_owned(),
        _ if new.is_empty() => "Remove it".to_owned(),
        _ => format!("Write {}", quoted(new.trim())),
    };
    Diagnostic::error(code, place, message).help(help).fix(title, [Edit::replace(place.span, new)])
}
