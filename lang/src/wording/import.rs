//! Words for what an import leaves out or changes.

use strd_import::{Concern, Difference, Language, MAX_DEPTH, Obstacle, Remark};

use super::quoted;
use crate::{Diagnostic, Place};

pub(crate) const NOT_IMPORTED: &str = "not-imported";

const KEPT: &str = "It is kept as a comment, and the rest plays without it.";

/// How many of a translation's remarks stand under the statement that it rewrites.
const MOST_REMARKS: usize = 3;

fn left_out(place: &Place, message: impl Into<String>, help: &str) -> Diagnostic {
    Diagnostic::warning(NOT_IMPORTED, place, message).label("left out").help(help)
}

pub(crate) fn remark(concern: &Concern, place: &Place) -> Diagnostic {
    match concern {
        Concern::LeftOut(obstacle) => hindered(obstacle, place),
        Concern::Drawing => left_out(
            place,
            "This only draws or prints, so I have dropped it",
            "`strd play` and `strd show` draw every track.",
        ),
        Concern::Differs(difference) => {
            let (message, help) = differing(difference);
            Diagnostic::warning("imported-differently", place, message).label("check this").help(help)
        }
    }
}

/// Points out what the rewrite that `habit` offers would leave out or play differently.
pub(crate) fn with_remarks(mut habit: Diagnostic, remarks: &[Remark]) -> Diagnostic {
    for each in remarks.iter().filter(|each| each.concern != Concern::Drawing).take(MOST_REMARKS) {
        let told = remark(&each.concern, &habit.place.moved(each.span));
        habit = habit.related(told.place, told.message);
    }
    habit
}

/// The title of the fix that imports a whole text.
pub(crate) fn whole_song(language: Language, warnings: usize) -> String {
    let language = match language {
        Language::Strudel => "Strudel",
        Language::Tidal => "Tidal",
    };
    match warnings {
        0 => format!("Translate the whole song from {language}"),
        _ => format!("Translate the whole song from {language}. `strd import` tells what that leaves out or changes"),
    }
}

pub(crate) fn no_parser(place: &Place) -> Diagnostic {
    let help =
        "`strd import` can translate it. To do so in a program, build `strd-lang` with its `javascript` feature.";
    left_out(place, "This build of strd can't read songs from Strudel", help)
}

/// `error` is what its translation draws.
pub(crate) fn unplayable(error: &Diagnostic, place: &Place) -> Diagnostic {
    let help =
        format!("That much is a rest or a comment, and the rest plays. {}", error.help.as_deref().unwrap_or_default());
    left_out(place, format!("This would not play in strd: {}", error.message), help.trim_end())
}

fn hindered(obstacle: &Obstacle, place: &Place) -> Diagnostic {
    let message = match obstacle {
        Obstacle::Syntax => "I can't read this. It may have a mistake in it".to_owned(),
        Obstacle::UnknownName(name) => format!("I have no translation for {}", quoted(name)),
        Obstacle::Construct => "strd has no way to say this".to_owned(),
        Obstacle::Arguments(name) => format!("{} is given too many values here, or too few", quoted(name)),
        Obstacle::Notation => "I can't read the mini-notation in this string".to_owned(),
        Obstacle::Word => "A word in strd can't hold a quote or the end of a line".to_owned(),
        Obstacle::UnknownScale(name) => format!("strd has no scale with the notes of {}", quoted(name)),
        Obstacle::TooMuch => format!("This is too much to translate. Code may nest {MAX_DEPTH} deep"),
        Obstacle::SampleMap => {
            let help =
                "Save the files in a folder called `samples` beside the score, each under the name of its sound.";
            return left_out(place, "strd plays samples from your computer, and not from a list of addresses", help);
        }
    };
    left_out(place, message, KEPT)
}

fn differing(difference: &Difference) -> (String, &'static str) {
    let (message, help) = match difference {
        Difference::Unheard => (
            "Strudel would not play this pattern, so it is muted",
            "It plays only those with a label, or else the last. Take the `_` away to hear this one too.",
        ),
        Difference::NotLastStatement => (
            "Strudel would play nothing here, since the last statement is not a pattern",
            "The score plays this one. Put `_$:` before it to mute it.",
        ),
        Difference::Replaced => (
            "A track of the same name further down takes the place of this one",
            "It is kept, but switched off. Give it another name to hear both.",
        ),
        Difference::Ending => (
            "This stops the music at the end, so it is now a comment",
            "A score is played all at once, and not a block at a time. Ctrl-C stops it.",
        ),
        Difference::Transition => (
            "This track starts at once, with no transition",
            "`crossfade 4` makes every edit fade in over four cycles.",
        ),
        Difference::LastingTransition => (
            "This transition is now a statement, which holds for every later edit too",
            "`crossfade` fades the sound over its cycles, and `snap` waits for them. Set it to 0 to undo it.",
        ),
        Difference::OtherControl(name) => {
            return (
                format!("strd's own sound has no {}, so it is kept as a control for SuperDirt", quoted(name)),
                "`# osc superdirt` sends it there. If it was a function of your start-up file, define it with `let`.",
            );
        }
        Difference::Bus => (
            "In SuperDirt a bus moves this value while a note sounds, but here each note keeps the one it starts with",
            "More notes, as from `chop`, give it more steps.",
        ),
        Difference::Windows => (
            "Strudel's events here depend on how it cuts up time, so strd's may fall elsewhere",
            "Give the signal steps of its own, as in `rand # segment 1`, to make them the same in both.",
        ),
        Difference::Interpolation => (
            "Strudel reads a string in backticks only as far as its first `${`",
            "The score has the whole string, with the values put in.",
        ),
        Difference::SingleQuotes => (
            "In single quotes this is one word, and not a pattern, in Strudel as in strd",
            "For a pattern, put it in square brackets.",
        ),
        Difference::SeveralValues => (
            "Strudel no longer plays a control's several values in turn, but the score does, as older versions did",
            "If that is not what was meant, keep only one of them.",
        ),
        Difference::NumberWithControls => (
            "Strudel ignores a plain number in arithmetic with controls, but strd uses it",
            "It now changes `note` or `n`, as was probably meant. Take the step out to hear what Strudel played.",
        ),
        Difference::OldVoicings => (
            "The old `voicings` has become `voicing`, which may choose other notes for a chord",
            "`anchor` and `mode` say where the notes lie.",
        ),
        Difference::Options => {
            ("These options are left out", "Ports, rates and latency are set with flags: see `strd play --help`.")
        }
        Difference::Random => (
            "Tidal draws other random numbers, here and in the rest of this song",
            "The chances are the same. `seed` gives another draw.",
        ),
        Difference::Signal => (
            "Tidal reads a signal in the middle of each event, and strd at its start",
            "To match it, make the signal half an event early: `(sine # early 1/16)` for eight events a cycle.",
        ),
        Difference::Range(control) => {
            return (
                format!("The numbers of `{control}` mean something else in SuperDirt than in strd's own sound"),
                "They are kept as they are. `strd doc` and the control's name gives the range here.",
            );
        }
        Difference::SampleNumberAsNote => (
            "`n` has notes in it here, so it has become `note`",
            "On a sample, Tidal would have picked other files, where strd changes the pitch.",
        ),
        Difference::PanBeforeJux => (
            "Tidal's `jux` pans from the left of a `pan`, and strd's to both sides of it",
            "Add `|+ pan 0.5` before the `jux` to match it.",
        ),
        Difference::FalseRests => (
            "In Tidal the gaps of this Euclid rhythm count as false, but in strd they are rests",
            "Write the steps out, as in `[1 0 0 1 0 0 1 0]`.",
        ),
    };
    (message.to_owned(), help)
}
