//! Words for synths, waves and tunings.

use strd_controls::patch::Failure;
use strd_vm::Confusion;

use super::quoted;
use crate::scala::Flaw;
use crate::{Diagnostic, Edit, Place, Span};

const NEEDS_A_WAVE: &str = "needs-a-wave";
const NEEDS_A_PATTERN: &str = "needs-a-pattern";

/// A control, the part that does the like to a wave, and the rest of that part's arguments.
const TWINS: [(&str, &str, &str); 10] = [
    ("lpf", "lowpass", " 1"),
    ("cutoff", "lowpass", " 1"),
    ("hpf", "highpass", " 1"),
    ("bpf", "bandpass", " 1"),
    ("lpf", "ladder", " 0.5"),
    ("distort", "saturated", ""),
    ("gain", "mul", ""),
    ("pan", "panned", ""),
    ("delay", "delayed", ""),
    ("coarse", "sampleHold", ""),
];

/// A signal, and the shape of wave that is like it.
const SHAPES: [(&str, &str); 6] =
    [("sine", "sine"), ("cosine", "sine"), ("saw", "saw"), ("isaw", "saw"), ("tri", "triangle"), ("square", "square")];

pub(super) fn confused(confusion: Confusion, place: &Place) -> Diagnostic {
    let text = place.text();
    let inside = text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).unwrap_or(text).trim();
    let (name, arguments) = inside.split_once(' ').map_or((inside, ""), |(name, rest)| (name, rest.trim()));
    match confusion {
        Confusion::PatternForWave => pattern_for_wave(name, arguments, place),
        Confusion::WaveForPattern => wave_for_pattern(name, arguments, place),
        Confusion::PartOnPattern => part_on_pattern(name, arguments, place),
        Confusion::ControlOnWave => control_on_wave(name, arguments, place),
    }
}

fn pattern_for_wave(name: &str, arguments: &str, place: &Place) -> Diagnostic {
    let error = Diagnostic::error(
        NEEDS_A_WAVE,
        place,
        format!("{} is a pattern, and a wave is needed here", quoted(place.text())),
    )
    .label("this says what to play, but is no sound itself");
    let (shape, hz) = if name == "s" { (arguments, "") } else { (name, arguments) };
    let Some((_, shape)) = SHAPES.iter().find(|(signal, own)| [signal, own].contains(&&shape)) else {
        return error.help(
            "Inside a synth, `setting` reads a control, which any pattern can then set. \
             To put a track through an effect of your own, write `# insert (…)`.",
        );
    };
    let wave = format!("wave {shape} {}", if hz.is_empty() || hz.starts_with('#') { "hz" } else { hz });
    let is_argument = !place.source.text[..place.span.start].trim_end().ends_with(['=', '+', '-', '*', '/', '(', ',']);
    let error = error.help(format!("The {shape} that you can hear is {}.", quoted(&wave)));
    match () {
        () if hz.starts_with('#') => error,
        () if is_argument => error.rewrite(format!("({wave})")),
        () => error.rewrite(wave),
    }
}

fn wave_for_pattern(name: &str, arguments: &str, place: &Place) -> Diagnostic {
    let text = &place.source.text;
    let error = Diagnostic::error(
        NEEDS_A_PATTERN,
        place,
        format!("{} is a wave, and a pattern is needed here", quoted(place.text())),
    )
    .label("this belongs inside a `synth` or an effect");
    let line = &text[text[..place.span.start].rfind(['\n', '\r', ';']).map_or(0, |end| end + 1)..place.span.start];
    let is_track = line.is_empty() || line.trim_end().ends_with(':');
    let shape = arguments.split(' ').next().filter(|_| name == "wave");
    match SHAPES.iter().find(|(_, own)| Some(*own) == shape) {
        _ if is_track => {
            let start = place.span.start - line.len();
            let synth = format!("synth tone = {}\n{line}s tone", place.text());
            error
                .help("To hear a wave, name it with `synth`, and play it with `s`.")
                .fix("Make it a synth", [Edit::replace(Span::new(start, place.span.end), synth)])
        }
        Some((signal, _)) => error
            .help(format!("The signal `{signal}` turns once a cycle, and `follow` makes a control move with it."))
            .rewrite(*signal),
        None => error.help("A track's values come from patterns and signals, such as `sine # range 200 2000`."),
    }
}

fn part_on_pattern(name: &str, arguments: &str, place: &Place) -> Diagnostic {
    let error = Diagnostic::error(NEEDS_A_WAVE, place, format!("{} works on waves, not on patterns", quoted(name)))
        .label("this belongs inside a `synth` or an effect");
    let twin = |control: &str| match name {
        "envelope" => format!("adsr {}", arguments.replace(' ', ":")),
        _ => format!("{control} {}", first_argument(arguments)).trim_end().to_owned(),
    };
    let others = [("adsr", "envelope"), ("s", "wave"), ("freq", "hz"), ("pan", "stereo"), ("s", "recording")];
    let known = TWINS.iter().map(|(control, part, _)| (*control, *part)).chain(others).find(|(_, part)| *part == name);
    let error = match known {
        Some((control, _)) => error.help(format!("For a track, the control is `{control}`.")).rewrite(twin(control)),
        None => error.help("To put a track through it, write it in an `insert`."),
    };
    match arguments {
        "" => error.rewrite(format!("insert {name}")),
        _ => error.rewrite(format!("insert ({name} {arguments})")),
    }
}

fn control_on_wave(name: &str, arguments: &str, place: &Place) -> Diagnostic {
    let error = Diagnostic::error(NEEDS_A_PATTERN, place, format!("{} works on patterns, not on waves", quoted(name)))
        .label("this is given a wave");
    match TWINS[..8].iter().find(|(control, ..)| *control == name) {
        Some((_, part, more)) => {
            error.help(format!("For a wave, the part is `{part}`.")).rewrite(format!("{part} {arguments}{more}"))
        }
        None => error.help("Put it on the track that plays the synth, or in a stage of its own."),
    }
}

/// Up to the first space that lies in no brackets.
fn first_argument(arguments: &str) -> &str {
    let mut depth = 0_usize;
    let is_gap = |each: char| {
        depth = (depth + usize::from("([<{".contains(each))).saturating_sub(usize::from(")]>}".contains(each)));
        depth == 0 && each == ' '
    };
    arguments.split(is_gap).next().unwrap_or_default()
}

pub(super) fn faulty(failure: Failure, place: &Place) -> Diagnostic {
    Diagnostic::warning("faulty-wave", place, format!("This wave {}, so it is silent", failure.what()))
        .label("the other tracks play on")
        .help(failure.advice())
}

pub(crate) fn not_a_tuning(flaw: &Flaw, path: &str, place: &Place) -> Diagnostic {
    let label = match flaw {
        Flaw::NoCount => "its second line should be the number of steps, from 1 to 4,096".to_owned(),
        Flaw::NoPitch(line) => format!("its line {line} is neither cents nor a ratio above 0"),
        Flaw::TooFew { promised, found } => format!("it promises {promised} steps, and has {found}"),
    };
    Diagnostic::error("not-a-tuning", place, format!("{} is not a Scala tuning", quoted(path))).label(label).help(
        "A Scala file has a title, the number of steps, and then each step, as cents (`701.9`) or a ratio (`3/2`).",
    )
}
