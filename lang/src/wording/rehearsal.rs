//! Words for what shows only in the events.

use strd_controls::{Clamp, Unit};
use strd_grammar::Span;
use strd_vm::{Key, Pitch, Word};

use super::lint::rounded;
use super::{listed, quoted};
use crate::rehearse::{Absence, Bounds};
use crate::{Diagnostic, Edit, Place, codes};

/// The place of a word within its step.
pub(crate) fn at_word(step: &Place, word: &str) -> Place {
    super::fault::narrowed(step, word)
}

/// Offers `meant` in place of `word`, with a fix if the word is written at the place and not computed there.
pub(super) fn offer(diagnostic: Diagnostic, word: &str, meant: &str) -> Diagnostic {
    let diagnostic = diagnostic.help(format!("Did you mean {}?", quoted(meant)));
    if diagnostic.place.text() == word { diagnostic.rewrite(meant) } else { diagnostic }
}

pub(crate) fn unknown_sound(
    name: &str,
    place: &Place,
    bank: Option<&str>,
    meant: Option<&str>,
    known: &[&str],
) -> Diagnostic {
    let within = bank.map(|bank| format!(" in the bank {}", quoted(bank))).unwrap_or_default();
    let message = format!("I don't have a sound called {}{within}", quoted(name));
    let warning = Diagnostic::warning(codes::UNKNOWN_SOUND, place, message).label("this will be silent");
    match meant {
        Some(meant) => offer(warning, name, meant),
        None if Word::new(name).number().is_some() && name.len() <= 3 && name != "cb" => {
            warning.help("`s` chooses a sound by its name. For a tune, use `note`, as in `note [c e g]`.")
        }
        None if bank.is_some() => warning.help(format!("The sounds I have there are {}. `strd sounds` lists them all.", listed(known))),
        None => warning.help("Some that I have are the drums `bd`, `sd` and `hh`, and `piano`, `bass` and `flute`. `strd sounds` lists them all."),
    }
}

/// A name, and where it is from.
fn with_home(name: &str, absence: &Absence) -> String {
    quoted(name) + &absence.home.as_ref().map(|home| format!(" ({home})")).unwrap_or_default()
}

/// For a sound of which the player knows something.
pub(crate) fn missing_sound(name: &str, place: &Place, meant: Option<&str>, absence: &Absence) -> Diagnostic {
    let (outcome, label) = match &absence.stand_in {
        Some(stand_in) => (format!(", so {stand_in}"), "a built-in sound will play"),
        None => (String::new(), "this will be silent"),
    };
    let message = format!("I don't have a sound called {}{outcome}", with_home(name, absence));
    let warning = Diagnostic::warning(codes::UNKNOWN_SOUND, place, message).label(label);
    let warning = meant.into_iter().fold(warning, |warning, meant| offer(warning, name, meant));
    match Vec::from_iter(warning.help.iter().chain(&absence.advice).map(String::as_str)).join(" ") {
        help if help.is_empty() => warning.help("`strd sounds` lists the sounds that I have."),
        help => warning.help(help),
    }
}

pub(crate) fn unknown_bank(
    place: &Place,
    bank: &str,
    meant: Option<&str>,
    banks: &[&str],
    absence: &Absence,
) -> Diagnostic {
    let warning = Diagnostic::warning(
        codes::UNKNOWN_SOUND,
        place,
        format!("I don't have a bank called {}, so the default kit stands in", with_home(bank, absence)),
    )
    .label("the usual drums will play");
    match meant {
        Some(meant) => offer(warning, bank, meant),
        None => {
            let advice = absence.advice.as_deref().unwrap_or("`strd sounds add` fetches more.");
            warning.help(format!("The banks I have are {}. {advice}", listed(banks)))
        }
    }
}

pub(crate) fn not_in_bank(place: &Place, name: &str, bank: &str) -> Diagnostic {
    let message = format!("The bank {} has no {}, so the usual one stands in", quoted(bank), quoted(name));
    Diagnostic::warning(codes::NOT_IN_BANK, place, message)
        .label("this doesn't come from the bank")
        .help("Give it a track with no `bank`, or choose a sound that the bank has.")
}

pub(crate) fn unknown_impulse(place: &Place, name: &str) -> Diagnostic {
    const BUILT_IN: [&str; 4] = ["hall", "plate", "room", "spring"];
    let message = format!("I don't have an impulse response called {}", quoted(name));
    let warning = Diagnostic::warning(codes::UNKNOWN_IMPULSE, place, message)
        .label("the ordinary reverb plays")
        .help(format!("`ir` takes the name of a sample, or one of {}.", super::listed(BUILT_IN)));
    match crate::suggest::nearest(name, BUILT_IN) {
        Some(near) => warning.rewrite(near),
        None => warning,
    }
}

/// Says where a mistake is met that the first cycles do not show.
pub(crate) fn met_later(mistake: Diagnostic, track: Option<&str>) -> Diagnostic {
    let within = track.map_or("the piece".to_owned(), |name| format!("the track {}", quoted(name)));
    Diagnostic { message: format!("{} (later in {within})", mistake.message), ..mistake }
}

pub(crate) fn sound_for_note(place: &Place, word: &str, control: &str, name: Option<Span>) -> Diagnostic {
    let warning = Diagnostic::warning("not-a-note", place, format!("{} is a sound, not a note", quoted(word)))
        .label(format!("`{control}` can't play this"))
        .help("Sounds go after `s`, as in `s [bd sd]`.");
    match name {
        Some(name) => warning.fix("Use `s`", [Edit::replace(name, "s")]),
        None => warning,
    }
}

/// The note that a word spells with its parts in another order, such as `c4#`.
fn note_meant(word: &str) -> Option<String> {
    let spelt = word.to_lowercase().replace("sharp", "#").replace("flat", "b").replace('♯', "#").replace('♭', "b");
    let (octave, name): (String, String) = spelt.chars().partition(char::is_ascii_digit);
    let note = format!("{name}{octave}");
    (octave.len() <= 1 && Pitch::parse(&note).is_some()).then_some(note)
}

pub(crate) fn not_a_note(place: &Place, word: &str) -> Diagnostic {
    const NOTES: &str =
        "The notes are `a` to `g`. Add `#` or `b` for a sharp or flat, and a number for the octave, as in `f#4`.";
    let warning =
        Diagnostic::warning("not-a-note", place, format!("{} isn't a note", quoted(word))).label("this has no pitch");
    let kind = word.strip_prefix(|letter: char| matches!(letter.to_ascii_lowercase(), 'a'..='g'));
    let kind = kind.map(|rest| rest.trim_start_matches(['#', 'b']));
    let is_chord =
        kind.is_some_and(|kind| ["m", "M", "^", "dim", "aug", "sus"].iter().any(|each| kind.starts_with(each)));
    match note_meant(word).or_else(|| number_meant(word)) {
        Some(note) => offer(warning, word, &note).help(format!("Did you mean {}? {NOTES}", quoted(&note))),
        None if is_chord => warning.help("It looks like a chord. Play chords with `chord [C Am] # voicing`."),
        None if word.len() <= 16 && word.chars().all(|letter| matches!(letter, 'a'..='g')) => {
            let spaced: Vec<_> = word.chars().map(String::from).collect();
            warning.help(format!("Put a space between notes, as in `[{}]`.", spaced.join(" ")))
        }
        None => warning.help(NOTES),
    }
}

/// The number that a word would be but for letters that look like digits, or a unit.
fn number_meant(word: &str) -> Option<String> {
    let lower = word.to_lowercase();
    let is_number =
        |text: &str| text.bytes().all(|each| b"0123456789.-".contains(&each)) && text.parse::<f64>().is_ok();
    let unit = [("khz", 1000.0), ("k", 1000.0), ("hz", 1.0), ("ms", 0.001), ("sec", 1.0), ("s", 1.0), ("x", 1.0)];
    let scaled = unit.iter().find_map(|(unit, factor)| {
        Some(rounded(lower.strip_suffix(unit).filter(|rest| is_number(rest))?.parse::<f64>().ok()? * factor))
    });
    let digits = lower.replace('o', "0").replace(['l', 'i'], "1");
    let is_likely = word.len() == 1 || word.contains(|each: char| each.is_ascii_digit());
    scaled.or((is_likely && is_number(&digits)).then_some(digits))
}

pub(crate) fn not_a_number(place: &Place, word: &str, control: &str) -> Diagnostic {
    let error =
        Diagnostic::error("not-a-number", place, format!("`{control}` needs a number, but {} is a word", quoted(word)))
            .label("this isn't a number");
    match number_meant(word) {
        Some(number) => offer(error, word, &number),
        None => error.help(format!("Write it with digits. `strd doc {control}` shows which numbers suit it.")),
    }
}

pub(crate) fn unknown_choice(
    place: &Place,
    word: &str,
    control: &str,
    meant: Option<&str>,
    choices: &[&str],
) -> Diagnostic {
    let warning =
        Diagnostic::warning("unknown-choice", place, format!("`{control}` doesn't know the word {}", quoted(word)))
            .label("this does nothing");
    match meant {
        Some(meant) => offer(warning, word, meant),
        None => warning.help(format!("It knows {}.", listed(choices))),
    }
}

/// A control's number that lies beyond its bounds.
pub(crate) struct Excess<'a> {
    pub place: Place,
    /// As the score spells it, and where.
    pub control: &'a str,
    pub name: Option<Span>,
    pub number: f64,
    pub bounds: Bounds,
    pub usual: Option<(f64, f64)>,
    /// Whether the numbers vary as a bare signal's do.
    pub is_signal: bool,
}

pub(crate) fn out_of_range(excess: &Excess) -> Diagnostic {
    let Excess { place, control, number, .. } = excess;
    let (shown, is_high) = (rounded(*number), *number > excess.bounds.most);
    let usual =
        excess.usual.map(|(low, high)| format!("`{control}` is usually from {low} to {high}.")).unwrap_or_default();
    let is_written = place.text().parse() == Ok(*number);
    let divided = |warning: Diagnostic, divisor: f64, applies: bool| match applies && is_written {
        true => warning.rewrite(rounded(number / divisor)),
        false => warning,
    };
    let is_percentage = (10.0..=100.0).contains(number);
    let message = format!("{shown} is far too {} for `{control}`", if is_high { "high" } else { "low" });
    let far = Diagnostic::warning(codes::OUT_OF_RANGE, place, message).label("far out of range").help(&usual);
    match excess.bounds.unit {
        Unit::Volume => {
            let loud =
                Diagnostic::warning(codes::TOO_LOUD, place, format!("A `{control}` of {shown} is dangerously loud"))
                    .label("this could hurt ears and speakers")
                    .help(format!("1 is full volume and 0.5 is half. {usual}"));
            if *control == "velocity" && (10.0..=127.0).contains(number) {
                return divided(loud, 127.0, true);
            }
            divided(loud, if is_percentage { 100.0 } else { 10.0 }, (0.0..=100.0).contains(number))
        }
        Unit::Hz if excess.is_signal => unranged_signal(place, control),
        Unit::Hz => Diagnostic::warning(codes::INAUDIBLE, place, format!("Nobody can hear {shown} Hz"))
            .label(if is_high { "far too high" } else { "far too low" })
            .help(format!("`{control}` is in Hz, and ears hear from about 20 to 20000. Try `{control} 800`.")),
        Unit::Pan => {
            let far = far.help("`pan` goes from 0 (left) through 0.5 (the middle) to 1 (right).");
            if *number == -1.0 && is_written { far.rewrite("0") } else { divided(far, 100.0, is_percentage) }
        }
        Unit::Seconds => divided(far.help(format!("It counts seconds, not thousandths. {usual}")), 1000.0, is_high),
        Unit::Share => divided(far.help(format!("1 is all and 0.5 is half. {usual}")), 100.0, is_percentage),
        Unit::Note => {
            let far = far.help("Notes are counted in semitones, and 60 is middle C. For a pitch in Hz, use `freq`.");
            match excess.name.filter(|_| is_written) {
                Some(name) => far.fix("Use `freq`", [Edit::replace(name, "freq")]),
                None => far,
            }
        }
        _ => far,
    }
}

/// `control` is as the score spells it.
pub(crate) fn clamped(place: &Place, control: &str, clamp: &Clamp) -> Diagnostic {
    let used = rounded(clamp.used);
    let help = match clamp.unsynced {
        Some(other) => format!("At this tempo it would pass the limit of `{other}`, which `strd doc {other}` shows."),
        None => format!("Keep it within the limits that `strd doc {control}` shows."),
    };
    Diagnostic::warning(codes::CLAMPED, place, clamp.sentence(control))
        .label(format!("this plays as {used}"))
        .help(help)
}

fn unranged_signal(place: &Place, control: &str) -> Diagnostic {
    let signal = place.text().trim_start_matches('(').trim_end_matches(')');
    let warning = Diagnostic::warning(
        codes::INAUDIBLE,
        place,
        format!("This keeps `{control}` below 1 Hz, which nobody can hear"),
    )
    .label("this only goes from 0 to 1");
    let is_plain =
        |text: &str| !text.is_empty() && text.chars().all(|each| each.is_alphanumeric() || "./*".contains(each));
    match signal.split_once('*').filter(|(_, top)| top.parse().is_ok_and(|top: f64| top >= 100.0)) {
        Some((signal, top)) if is_plain(signal) => warning
            .help(format!(
                "A touching `*` makes a signal faster, not bigger. Give it a range, as in `{signal} # range 200 2000`."
            ))
            .rewrite(format!("({signal} * {top})")),
        _ => {
            let warning =
                warning.help(format!("Give the signal a range in Hz, as in `{control} (sine # range 200 2000)`."));
            if is_plain(signal) { warning.rewrite(format!("({signal} # range 200 2000)")) } else { warning }
        }
    }
}

/// Adds a fix that puts one more stage at `end`, if there is a sure place for it.
fn with_stage(warning: Diagnostic, stage: &str, end: Option<usize>) -> Diagnostic {
    match end {
        Some(end) => warning.fix(format!("Add `# {stage}`"), [Edit::insert(end, format!(" # {stage}"))]),
        None => warning,
    }
}

pub(crate) fn no_rhythm(place: &Place, end: Option<usize>) -> Diagnostic {
    let warning = Diagnostic::warning("no-rhythm", place, "This will be silent, because a signal has no rhythm")
        .label("this changes all the time, but never starts a note")
        .help("Say how many notes to take from it in each cycle, as in `# segment 8`, or put a rhythm first.");
    with_stage(warning, "segment 8", end)
}

pub(crate) fn no_voicing(place: &Place, end: Option<usize>) -> Diagnostic {
    let warning = Diagnostic::warning("no-voicing", place, "This names a chord, but doesn't play its notes")
        .label("only one low note will sound")
        .help("Follow it with `# voicing`, which turns each chord into notes.");
    with_stage(warning, "voicing", end)
}

/// `name` is the place of the `n`, if its numbers are high enough to be notes.
pub(crate) fn steps_without_scale(place: &Place, name: Option<Span>, end: Option<usize>) -> Diagnostic {
    let warning =
        Diagnostic::warning("n-without-scale", place, "Without a scale, `n` doesn't change an instrument's pitch")
            .label("these all play the same note")
            .help("Add a scale, as in `# scale C:major`, or use `note`, as in `note [c e g]`.");
    match name {
        Some(name) => warning.fix("Use `note`", [Edit::replace(name, "note")]),
        None => with_stage(warning, "scale C:major", end),
    }
}

pub(crate) fn notes_too_low(place: &Place, is_literal: bool) -> Diagnostic {
    let warning = Diagnostic::warning("notes-too-low", place, "These notes are too low to hear")
        .label("far below a piano's middle")
        .help(
            "Middle C is 60 here, not 0 as in Tidal. Add 60, or count steps of a scale: `n [0 2 4] # scale C:major`.",
        );
    if is_literal { warning.rewrite(format!("({} + 60)", place.text())) } else { warning }
}

pub(crate) fn unnamed_values(place: &Place, are_notes: bool) -> Diagnostic {
    let warning = Diagnostic::warning(
        codes::UNNAMED_VALUES,
        place,
        "These values aren't used, because nothing says what they are",
    )
    .label("only their rhythm is played")
    .help("Put a control before them, as in `note [c e g]` or `n [0 1 2]`.");
    if are_notes { warning.fix("Put `note` before them", [Edit::insert(place.span.start, "note ")]) } else { warning }
}

pub(crate) fn silent_track(place: &Place, is_cause: bool) -> Diagnostic {
    Diagnostic::warning("silent-track", place, "This track never plays anything")
        .label(if is_cause { "this lets nothing through" } else { "no events come out of this" })
        .help("Take its changes off one at a time to find which one empties it. To rest a track, put `_` before its name.")
}

pub(crate) fn muffled_track(place: &Place, key: &Key, value: &str) -> Diagnostic {
    let help = match *key {
        Key::BEGIN | Key::END => {
            "`begin` must be less than `end`. Both go from 0, the start of the sample, to 1, its end."
        }
        Key::SPEED => "At `speed 0` a sample stands still. 1 is its own speed, 0.5 is half, and -1 is backwards.",
        _ => "Use a number above 0, such as 0.8. To rest a track, put `_` before its name.",
    };
    Diagnostic::warning(
        "silent-track",
        place,
        format!("This track is silent, because its `{key}` is {}", quoted(value)),
    )
    .label("this leaves nothing to hear")
    .help(help)
}

pub(crate) fn plain_track(place: &Place, control: Option<&str>) -> Diagnostic {
    let warning = Diagnostic::warning(
        codes::PLAIN_TRACK,
        place,
        "This track makes no sound, because it doesn't say what its values are",
    )
    .label("is this a sound, or a note?")
    .help("Put `s` before sounds, as in `s [bd sd]`, or `note` before notes, as in `note [c e g]`.");
    match control {
        Some(control) => {
            warning.fix(format!("Put `{control}` first"), [Edit::insert(place.span.start, format!("{control} "))])
        }
        None => warning,
    }
}

pub(crate) fn stopped_track(zero: &Place) -> Diagnostic {
    Diagnostic::warning("silent-track", zero, "This track never plays anything, because of this 0")
        .label("0 times leaves nothing")
        .help("Use a number above 0: 1 changes nothing, and 2 is twice as much. To rest a track, put `_` before its name.")
        .rewrite("2")
}
