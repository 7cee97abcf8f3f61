//! Words for valid code whose tree shows that it is not what was meant.

use strd_grammar::Span;
use strd_grammar::ast::TempoUnit;

use super::quoted;
use crate::{Diagnostic, Edit, Place, codes};

/// A number with no more decimal places than a person would write.
pub(super) fn rounded(number: f64) -> String {
    if number.abs() >= 1e9 { format!("{number:.1e}") } else { ((number * 1000.0).round() / 1000.0).to_string() }
}

/// Whether a word holds the spaces or signs of a rhythm.
pub(crate) fn looks_like_steps(word: &str) -> bool {
    word.trim().contains([' ', '*', '[', '<', '(', '!', '@', '~', ':', '/', ','])
}

/// `place` is the word with its quotes.
pub(crate) fn pattern_in_single_quotes(place: &Place, word: &str) -> Diagnostic {
    let steps = format!("[{}]", word.trim());
    Diagnostic::warning("pattern-in-single-quotes", place, "Single quotes make one word, not a pattern")
        .label("this is all one word")
        .help(format!("Put steps in square brackets: {}.", quoted(&steps)))
        .rewrite(steps)
}

pub(crate) fn name_as_word(place: &Place, definition: Place) -> Diagnostic {
    let (name, step) = (quoted(place.text()), format!("({})", place.text()));
    Diagnostic::warning(
        codes::NAME_AS_WORD,
        place,
        format!("In brackets, {name} is just a word, not what your `let` holds"),
    )
    .label("only the word is used")
    .related(definition, "this is not used there")
    .help(format!("Put the name in parentheses to use what it holds: {}.", quoted(&step)))
    .rewrite(step)
}

pub(crate) fn rhythm_comes_first(place: &Place, first: &Place, tune: &Place) -> Diagnostic {
    let (one, many) = (quoted(first.text()), quoted(tune.text()));
    Diagnostic::warning("rhythm-comes-first", place, format!("Only the first step of {many} will play"))
        .label("one event a cycle")
        .help(format!("The rhythm comes from whatever is first, and {one} has just one step. Swap the two."))
        .fix(
            format!("Put {many} first"),
            [Edit::replace(first.span, tune.text()), Edit::replace(tune.span, first.text())],
        )
}

/// `spaced` runs from the end of the sounds to the end of the amount.
pub(crate) fn spaced_speed(place: &Place, spaced: Span, sign: &str, amount: &str, function: &str) -> Diagnostic {
    let (touching, call) = (format!("{sign}{amount}"), quoted(&format!("# {function} {amount}")));
    Diagnostic::warning(
        codes::SPACED_SPEED,
        place,
        format!("With spaces round it, `{sign}` does a sum, and sounds aren't numbers"),
    )
    .label("this doesn't change the speed")
    .help(format!("To change the speed, take the spaces out or write {call}."))
    .fix(format!("Write {} with no spaces", quoted(&touching)), [Edit::replace(spaced, touching)])
}

pub(crate) fn echo_replaces_gain(place: &Place, echo: &str, gain: &Place) -> Diagnostic {
    Diagnostic::warning("echo-and-gain", place, format!("`{echo}` sets `gain` itself, so the `gain` before it is lost"))
        .label("this starts again from full volume")
        .related(gain.clone(), "this has no effect")
        .help("Set the volume with `velocity` or `postgain`, which echoes keep.")
        .fix("Use `velocity`", [Edit::replace(gain.span, "velocity")])
}

pub(crate) fn gain_replaces_echo(place: &Place, echo: &str, gain: &Place) -> Diagnostic {
    Diagnostic::warning("echo-and-gain", place, format!("This `gain` stops the repeats of `{echo}` from fading"))
        .label("every repeat gets this volume")
        .help("Set the volume with `velocity` or `postgain`, and the repeats still fade.")
        .fix("Use `velocity`", [Edit::replace(gain.span, "velocity")])
}

/// `chain_start` is where the `let`'s value begins.
pub(crate) fn chain_as_function(place: &Place, lost: &Place, chain_start: usize) -> Diagnostic {
    let (name, stage) = (quoted(place.text()), quoted(lost.text()));
    Diagnostic::warning("chain-as-function", place, format!("The {stage} in {name} won't reach this pattern"))
        .label("this only sets controls")
        .related(lost.clone(), "this changes only what stands before it")
        .help(format!(
            "Start what {name} holds with `#`. That makes it a list of changes, as in `let wild = # speed 2 # ply 2`."
        ))
        .fix("Start the `let` with `#`", [Edit::insert(chain_start, "# ")])
}

pub(crate) fn fill_only_renames(place: &Place) -> Diagnostic {
    let replacing = format!("(const {})", place.text());
    Diagnostic::warning("fill-only-renames", place, "This changes what the steps play, but keeps the old rhythm")
        .label("its own rhythm is lost")
        .help(format!("To play it in place of the pattern, write {}.", quoted(&replacing)))
        .rewrite(replacing)
}

/// `quotes` is given if the fraction is all that they hold.
pub(crate) fn fraction_in_quotes(place: &Place, top: &str, bottom: &str, quotes: Option<Span>) -> Diagnostic {
    let message = format!("In quotes, {} is a slow {top}, not a fraction", quoted(place.text()));
    let warning = Diagnostic::warning("fraction-in-quotes", place, message).label(format!("this is just {top}"));
    match quotes {
        Some(quotes) => warning
            .help(format!("A number needs no quotes: write `{top}/{bottom}`."))
            .fix("Take the quotes away", [Edit::replace(quotes, format!("{top}/{bottom}"))]),
        None => warning
            .help(format!("Write `{top}%{bottom}`, or use brackets in place of the quotes."))
            .rewrite(format!("{top}%{bottom}")),
    }
}

pub(crate) fn phrase_as_step(place: &Place, name: &str, cycles: f64, width: f64, is_stretched: bool) -> Diagnostic {
    let message = format!("{} lasts {} cycles, but a step plays only one of them", quoted(name), rounded(cycles));
    let call = format!("arrange (({}, {name}), …)", rounded(width));
    Diagnostic::warning("phrase-as-step", place, message)
        .label(if is_stretched { "one cycle of it is stretched" } else { "one cycle of it is repeated" })
        .help(format!("To let each part play through, give it a number of cycles: {}.", quoted(&call)))
}

pub(crate) fn never_played(name: &Place) -> Diagnostic {
    let text = &name.source.text;
    let line = format!("{}{}\n", if text.ends_with('\n') { "" } else { "\n" }, name.text());
    Diagnostic::warning(codes::NEVER_PLAYED, name, "Nothing plays, because `let` only gives a pattern a name")
        .label("this is never played")
        .help(format!("To hear it, write {} on a line of its own.", quoted(name.text())))
        .fix(format!("Play {}", quoted(name.text())), [Edit::insert(text.len(), line)])
}

/// `keyword` is where the statement starts, and `tempo` is in cycles a second.
pub(crate) fn strange_tempo(place: &Place, keyword: usize, tempo: f64, meant: Option<TempoUnit>) -> Diagnostic {
    let message = match tempo > 1.0 {
        true => format!("This tempo is far too fast: {} beats a minute", rounded((tempo * 240.0).round())),
        false => format!("This tempo is very slow: each cycle takes {} seconds", rounded(tempo.recip().round())),
    };
    let warning = Diagnostic::warning("strange-tempo", place, message)
        .label("is this in the right unit?")
        .help("`setbpm 120` counts beats a minute, `setcpm 30` cycles a minute, and `setcps 0.5` cycles a second.");
    let name = match meant {
        Some(TempoUnit::CyclesPerSecond) => "setcps",
        Some(TempoUnit::CyclesPerMinute) => "setcpm",
        Some(TempoUnit::BeatsPerMinute) => "setbpm",
        None => return warning,
    };
    let length = place.source.text[keyword..].bytes().take_while(u8::is_ascii_alphabetic).count();
    warning.fix(format!("Use `{name}`"), [Edit::replace(Span::new(keyword, keyword + length), name)])
}

pub(crate) fn range_as_rhythm(place: &Place, signal: &str, low: &str, high: &str) -> Diagnostic {
    Diagnostic::warning(codes::RANGE_AS_RHYTHM, place, format!("These numbers don't say how far `{signal}` goes"))
        .label("read as a rhythm, like `bd(3,8)`")
        .help("`range` gives a signal its lowest and highest values.")
        .rewrite(format!("({signal} # range {low} {high})"))
}

pub(crate) fn setting_as_track(place: &Place, meant: &str, value: &str) -> Diagnostic {
    Diagnostic::warning(codes::TRACK_NAME, place, "The `:` makes this the name of a track, so it sets nothing")
        .label("read as a track's name")
        .help("A setting has only a space before its value, as in `s bd # gain 0.5` or `setbpm 120`.")
        .rewrite(format!("{meant} {value}"))
}

pub(crate) fn spaced_name(place: &Place, joined: &str) -> Diagnostic {
    Diagnostic::warning(codes::NEVER_PLAYED, place, "A name must be one word")
        .label("only the first word is the name")
        .help("Join the words with `_`. To hear the pattern, write its name on a line of its own.")
        .rewrite(joined)
}
