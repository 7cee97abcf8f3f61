//! Words for what goes wrong while a program runs.

use strd_grammar::Span;
use strd_vm::{Builtin, Fault, Function, Holds, Kind, Limit, Operation, Problem, Value, Vocabulary, Word};

use super::kinds::{
    PLAYING_A_LIST, kind_name, missing_argument, missing_hash, no_pattern, plain_after_then, usage, wanted,
};
use super::{listed, quoted};
use crate::kinds::Need;
use crate::suggest::nearest;
use crate::{Diagnostic, Edit, Place, codes};

/// `operator` is where the sign at fault lies, and `callee` the place of what was wrongly called, if either is known.
pub(crate) fn fault(
    fault: &Fault,
    place: &Place,
    operator: Option<usize>,
    callee: Option<Place>,
) -> Option<Diagnostic> {
    let error = |code, message: &str| Diagnostic::error(code, place, message);
    let warning = |code, message: &str| Diagnostic::warning(code, place, message);
    let need = fault
        .function
        .zip(fault.parameter)
        .and_then(|(builtin, index)| Some(Need { builtin, parameter: builtin.parameters.get(index)? }));
    let worded = match &fault.problem {
        Problem::Inherited => return None,
        Problem::WrongKind { wanted, found } => wrong_kind(*wanted, found, fault.function, need, place),
        Problem::NotAFunction { callee: value, argument, .. } => not_a_function(value, callee, argument, place),
        Problem::Unfinished { function: Value::Function(function) } => unfinished(function, place),
        Problem::Unfinished { .. } => error(codes::UNFINISHED_FUNCTION, "These functions have no pattern to work on")
            .help("Put a pattern and `#` before them: `s [bd sd] # <(rev) (fast 2)>`."),
        Problem::PlainAfterThen => spare_number(place).unwrap_or_else(|| plain_after_then("numbers or words on their own", place)),
        Problem::NestedControls => error("nested-controls", "One control is inside another")
            .label("this is already a control")
            .help("Join controls with `#`: `note [c e] # s sawtooth`."),
        Problem::RhythmOrArithmetic { on_signal } => rhythm_or_arithmetic(*on_signal, place, operator),
        Problem::DivisionByZero => error("division-by-zero", "A number can't be divided by zero")
            .label("this divides by 0")
            .help("Put a number other than 0 after the sign, as in `1/4`."),
        Problem::NoSuchNumber => error("no-such-number", "This arithmetic has no answer that I can use")
            .label("this has no answer")
            .help("The answer is endlessly large, or is the root of a number below zero. Use smaller numbers, above 0."),
        Problem::UnknownWord { vocabulary, word } => unknown_word(vocabulary, word, place),
        Problem::MissingKey { key, known } => {
            error("missing-key", &format!("There is nothing called {} to pick", quoted(&key.to_string())))
                .label("this is not one of the choices")
                .help(format!("The choices are {}.", listed(known.iter().map(Value::to_string))))
        }
        Problem::NoSuchItem { index, length } => {
            error("no-such-item", &format!("This list has no item {}", quoted(&index.to_string())))
                .label("the list doesn't reach this")
                .help(format!("Items are counted from 0, so use a whole number from 0 to {}.", length.saturating_sub(1)))
        }
        Problem::MissingRule { step, known } => {
            error("missing-rule", &format!("No rule says what may follow {}", quoted(&step.to_string()))).help(format!(
                "Give it a rule of its own. There are rules for {}.",
                listed(known.iter().map(Value::to_string))
            ))
        }
        Problem::Unusable { found, wanted } => {
            let function = fault.function.map_or("This".into(), |function| format!("Here `{}`", function.name()));
            let error = error("unusable-value", &format!("{function} needs {wanted}")).label(format!("this is {found}"));
            Diagnostic { help: fault.function.map(usage), ..error }
        }
        Problem::EmptyList => error("empty-list", "This list is empty, so there is nothing to take from it")
            .label("there is nothing in this")
            .help("Give it at least one item, as in `cat (s bd, s sd)`."),
        Problem::NoChord { found } => {
            error("no-chord", &format!("{} needs a chord, but this is {}", who(fault.function), described(found)))
                .label("there is no chord here")
                .help("Name the chords first: `chord <C Am F G7> # voicing`.")
        }
        Problem::OffScale { has_scale: false, .. } => {
            let message = format!("{} needs to know the scale of its notes", who(fault.function));
            Diagnostic::error("no-scale", &at_function(place, fault.function), message)
                .label("these notes have no scale")
                .help("Put `# scale C:major` before it. To move by semitones instead, use `transpose`.")
        }
        Problem::OffScale { note, .. } => error(
            "not-in-scale",
            &format!("{} isn't in its scale, so it can't move along it", quoted(&note.to_string())),
        )
        .help("Use `scaleTranspose` straight after `scale`, on numbers with no `#` or `b`."),
        Problem::NoNote { found } => {
            let message = format!("{} needs a note, but is given {}", who(fault.function), described(found));
            Diagnostic::warning("no-note", &at_function(place, fault.function), message)
                .label("no note comes to this")
                .help("Give it notes first, as in `note [c e g]` or `n [0 2 4] # scale C:major`.")
        }
        Problem::TempoOutOfRange { found } => {
            error("tempo-out-of-range", &format!("I can't play at a tempo of {}", quoted(&found.to_string())))
                .help("A tempo is above zero. The usual one is `setbpm 120`, which is `setcps 0.5`.")
        }
        Problem::NoTransition { found } => {
            error("not-a-length", &format!("This needs a number of cycles, but is given {}", described(found)))
                .label(format!("give a number from 0 to {}", strd_vm::LONGEST_TRANSITION))
                .help("`snap 4` lands each edit on a multiple of 4 cycles, and `crossfade 2` fades it in over 2. 0 turns either off.")
        }
        Problem::CannotMove { key } => {
            Diagnostic::warning("cannot-move", place, format!("{} can't move during a note", quoted(key.name())))
                .label("only its first value is used")
                .help("Leave out `follow` or `sweep`. Each note then reads it once, as it starts.")
        }
        Problem::NotAnEffect { key } => {
            error("not-an-effect", &format!("{} is not an effect, so it can't be in a stage", quoted(key.name())))
                .label("this belongs to the note")
                .help("Set it outside the brackets, with `#`. A stage takes effects, such as `lpf`, `distort` and `room`.")
        }
        Problem::TooManyStages => error("too-many-stages", &format!("A sound can pass through at most {} stages", strd_vm::MOST_STAGES))
            .label("this is one too many")
            .help("One stage can hold several effects, joined by `#`."),
        Problem::NoReturn { name } => error("no-return", &format!("There is no track called {} to send to", quoted(name)))
            .label("this feeds nothing")
            .help(format!("Add one, as in `{name}: sent # room 1 # dry 0`.")),
        Problem::SendCircle { name } => {
            error("send-circle", &format!("What is sent to {} would come back here, for ever", quoted(name)))
                .label("this closes a circle")
                .help("Take out one `send`. For echoes that feed themselves, use `delayfeedback`.")
        }
        Problem::NotForMaster { key } => {
            error("not-for-master", &format!("`master` can't set {} for the whole mix", quoted(key.name())))
                .label("this belongs to single sounds")
                .help("`master` takes effects, such as `gain`, `lpf` and `compressor`. For any other control, write `all` in its place.")
        }
        Problem::Confused(confusion) => super::waves::confused(*confusion, place),
        Problem::FaultyWave(failure) => super::waves::faulty(*failure, place),
        Problem::Limit(limit) => passed_limit(*limit, fault.most_allowed(*limit), place),
        Problem::Senseless { found, sensible, used } => {
            let role = match need {
                Some(need) => format!("For `{}`, {}", need.builtin.name(), need.parameter.purpose),
                _ => "This number".to_owned(),
            };
            let outcome = used.as_ref().map_or("this gives silence".into(), |used| format!("{used} is used instead"));
            warning("senseless-number", &format!("{role} should be {sensible}, not {}", quoted(&found.to_string())))
                .label(outcome)
                .help(need.map_or_else(|| format!("Make it {sensible}."), |need| format!("Make it {sensible}. {}", usage(need.builtin))))
        }
        Problem::NoNumberToChange { operation, keys } => {
            let (sign, keys) = (sign(*operation), listed(keys.iter().map(|key| key.name())));
            let speed = if *operation == Operation::Mul { " To go faster, use `# fast 2`." } else { "" };
            let warning = warning(codes::NO_NUMBER_TO_CHANGE, &format!("It isn't clear which number this should change in {keys}"))
                .label("this does nothing")
                .help(format!("Name the control, as in `|{sign} n 2`.{speed}"));
            as_rhythm(warning)
        }
        Problem::NoteScaled { operation } => {
            let (verb, function) =
                if *operation == Operation::Div { ("divides", "slow") } else { ("multiplies", "fast") };
            let warning = warning("note-scaled", &format!("This {verb} the numbers of the notes, which scrambles the tune"))
                .help(format!("To change the speed, use `# {function} 2`. To go up an octave, use `+ 12`."));
            as_rhythm(warning)
        }
        Problem::NoSteps => {
            warning("no-steps", &format!("{} counts steps, but this pattern has no step count", who(fault.function)))
                .label("its steps can't be counted")
                .help("Put it straight after the brackets, before functions such as `every`. Smooth patterns such as `sine` have no steps.")
        }
        Problem::TrackReplaced { name } => {
            warning("track-replaced", &format!("This replaces an earlier track called {}", quoted(name.as_str())))
                .label("only this one plays")
                .help("Give each track a name of its own to hear both.")
        }
    };
    Some(match fault.function {
        Some(function) => in_users_words(worded, function),
        None => worded,
    })
}

/// Calls a function what the score calls it: by its other name, or by the sign that stands for it.
fn in_users_words(diagnostic: Diagnostic, function: &Builtin) -> Diagnostic {
    const SIGNS: [(&str, &str); 10] = [
        ("fast", "*"),
        ("slow", "/"),
        ("degradeBy", "?"),
        ("euclid", "(…)"),
        ("euclidRot", "(…)"),
        ("add", "+"),
        ("sub", "-"),
        ("mul", "*"),
        ("div", "/"),
        ("mod", "%"),
    ];
    let own = format!("`{}`", function.name());
    let nearest = at_function(&diagnostic.place, Some(function));
    let operation = function.name().split('.').next().unwrap_or_default();
    let sign = SIGNS.iter().find(|(name, _)| *name == operation).map(|(_, sign)| *sign);
    let follows_sign = sign.filter(|sign| diagnostic.place.source.text[..diagnostic.place.span.start].ends_with(sign));
    let named = Some(nearest.text()).filter(|name| function.names.contains(name));
    let Some(written) = follows_sign.or(named).or(sign) else { return diagnostic };
    let called = if written == "(…)" { "a Euclid rhythm".to_owned() } else { quoted(written) };
    let message = diagnostic.message.replacen(&own, &called, 1);
    let message = message.strip_prefix("a ").map_or(message.clone(), |rest| format!("A {rest}"));
    let help = match written {
        "*" | "/" if function.name() != operation || !["fast", "slow"].contains(&operation) => diagnostic.help.clone(),
        "*" | "/" => Some(
            "The step comes first, and then how often: `bd*4` is four times as fast, and `bd/2` half as fast.".into(),
        ),
        "?" => Some("`hh?` plays half the time, and `hh?0.2` leaves out a fifth.".into()),
        "(…)" => Some("`bd(3,8)` spreads 3 beats over 8 steps.".into()),
        _ => diagnostic.help.clone(),
    };
    Diagnostic { message, help, ..diagnostic }
}

/// If what is at fault ends like `[a b] * 2`, offers the `[a b]*2` that changes the speed.
fn as_rhythm(diagnostic: Diagnostic) -> Diagnostic {
    let (text, span) = (diagnostic.place.text(), diagnostic.place.span);
    let Some(at) = text.rfind(" * ").max(text.rfind(" / ")) else { return diagnostic };
    let (left, sign, amount) = (text[..at].trim_end(), &text[at + 1..at + 2], text[at + 3..].trim_start());
    if amount.parse::<f64>().is_err() {
        return diagnostic;
    }
    let title = format!("Write {} with no spaces, to change the speed", quoted(&format!("{sign}{amount}")));
    let edit = Edit::replace(Span::new(span.start + left.len(), span.end - amount.len()), sign);
    diagnostic.fix(title, [edit])
}

/// The part of `place` that spells `word`, such as `minr` in `C:minr`, or else all of it.
pub(super) fn narrowed(place: &Place, word: &str) -> Place {
    let is_edge = |character: Option<char>| character.is_none_or(|character| !character.is_alphanumeric());
    let text = place.text();
    let stands_alone =
        |at: &usize| is_edge(text[..*at].chars().next_back()) && is_edge(text[at + word.len()..].chars().next());
    match text.match_indices(word).map(|(at, _)| at).find(stands_alone).filter(|_| !word.is_empty()) {
        Some(at) => place.moved(Span::new(place.span.start + at, place.span.start + at + word.len())),
        None => place.clone(),
    }
}

/// Where `function` is named near a step, so that all the steps that it is given share one diagnostic.
fn at_function(step: &Place, function: Option<&Builtin>) -> Place {
    const FARTHEST: usize = 2_000;
    let (text, span) = (&step.source.text, step.span);
    let start = text.ceil_char_boundary(span.start.saturating_sub(FARTHEST));
    let nearby = &text[start..text.floor_char_boundary(span.end + FARTHEST)];
    let names = function.into_iter().flat_map(|function| &function.names);
    let found = names.flat_map(|name| nearby.match_indices(name));
    let is_whole = |name: &Span| {
        !text[..name.start].ends_with(char::is_alphanumeric) && !text[name.end..].starts_with(char::is_alphanumeric)
    };
    // A change usually follows its pattern.
    let distance = |name: &Span| (name.start < span.start, name.start.abs_diff(span.start));
    let named = found.map(|(at, name)| Span::new(start + at, start + at + name.len())).filter(is_whole);
    step.moved(named.min_by_key(distance).unwrap_or(span))
}

/// `# f 2 3`, where the score's own `f` took the `3` for the pattern that it should change.
fn spare_number(place: &Place) -> Option<Diagnostic> {
    let (call, last) = place.text().rsplit_once(' ')?;
    let is_spare = call.starts_with(char::is_alphabetic) && call.contains(' ') && last.parse::<f64>().is_ok();
    is_spare.then(|| {
        plain_after_then("numbers on their own", place).label("this gives only numbers").help(format!(
            "{} may be one number too many. `#` hands the pattern over by itself, so try {}.",
            quoted(last),
            quoted(call)
        ))
    })
}

fn described(value: &Value) -> String {
    match value {
        Value::Exact(_) | Value::Float(_) | Value::Moving(_) => format!("the number {}", quoted(&value.to_string())),
        Value::Word(word) => format!("the word {}", quoted(word.as_str())),
        Value::Bool(_) | Value::Parts(_) | Value::Controls(_) => quoted(&value.to_string()),
        Value::Pattern(pattern) if pattern.holds() == Holds::Plain => "a pattern of numbers or words".to_owned(),
        Value::Pattern(pattern) if pattern.holds() == Holds::Controls => "a pattern of sounds".to_owned(),
        _ => value.to_string(),
    }
}

fn who(function: Option<&Builtin>) -> String {
    function.map_or("This".to_owned(), |function| format!("`{}`", function.name()))
}

fn wrong_kind(kind: Kind, found: &Value, function: Option<&Builtin>, need: Option<Need>, place: &Place) -> Diagnostic {
    let what = need.map_or(kind_name(kind).to_owned(), |need| wanted(kind, need));
    let message = format!("{} needs {what}, not {}", who(function), described(found));
    let error = Diagnostic::error("wrong-kind", place, message).label(format!("this is not {}", kind_name(kind)));
    match (kind, found, function) {
        (Kind::Note, ..) => {
            error.help("Notes are `a` to `g`, with `#` or `b` and an octave if you like: `c`, `f#4`, `eb2`.")
        }
        (Kind::Pattern, Value::List(_), _) => error.help(PLAYING_A_LIST),
        (_, _, Some(function)) => error.help(usage(function)),
        (Kind::Number, ..) => error.help("Write a number in digits, such as `2`, `0.5` or `1/4`."),
        (Kind::Function, ..) => {
            error.help("Write a function, such as `rev` or `(fast 2)`. In brackets, write `(rev)`.")
        }
        _ => error.help("A pattern is steps in square brackets, as in `s [bd sd]` or `n [0 2 4]`."),
    }
}

fn not_a_function(callee: &Value, callee_place: Option<Place>, argument: &Value, place: &Place) -> Diagnostic {
    let mut error = match argument {
        Value::Function(_) if !callee.is_plain() => missing_hash(place),
        _ => Diagnostic::error(codes::ONE_TOO_MANY, place, format!("{} is one thing too many", quoted(place.text())))
            .label("nothing uses this")
            .help("Several steps go in one pair of brackets, as in `s [bd sd]`. A function or control follows `#`."),
    };
    if let Some(callee) = callee_place.filter(|callee| callee.span.end <= place.span.start) {
        error = error.related(callee, "this has all that it needs");
    }
    error
}

fn unfinished(function: &Function, place: &Place) -> Diagnostic {
    // `s bd # fast` gave the pattern to `fast` as its speed, so what is lacking is the last thing that was filled.
    let took_the_pattern = function.given().last().is_some_and(|last| last.value.holds() == Holds::Controls);
    let lacking = function.builtin().and_then(|builtin| {
        let parameter = builtin.parameters.get(function.given().len() - usize::from(took_the_pattern))?;
        Some(Need { builtin, parameter })
    });
    match lacking {
        Some(need) if took_the_pattern || function.missing() > 1 || need.builtin.control.is_some() => {
            missing_argument(need.builtin.name(), Some(need), place)
        }
        _ => no_pattern(place),
    }
}

fn rhythm_or_arithmetic(on_signal: bool, place: &Place, operator: Option<usize>) -> Diagnostic {
    let error =
        Diagnostic::error("rhythm-or-arithmetic", place, "This could be rhythm or arithmetic").label("which is it?");
    let Some(at) = operator else { return error };
    let text = &place.source.text;
    let (left, sign, right) = (&text[place.span.start..at], &text[at..=at], &text[at + 1..place.span.end]);
    let arithmetic = format!("{left} {sign} {right}");
    let rhythm = match left.parse::<f64>() {
        _ if on_signal => format!("({left}{sign}{right})"),
        Ok(_) => format!("[{left}]{sign}{right}"),
        Err(_) => format!("[({left})]{sign}{right}"),
    };
    let help = format!("Write {} for arithmetic, or {} to change the speed.", quoted(&arithmetic), quoted(&rhythm));
    let is_enclosed = text[..place.span.start].ends_with('(') && text[place.span.end..].starts_with(')');
    let arithmetic = if on_signal || is_enclosed { arithmetic } else { format!("({arithmetic})") };
    error.help(help).rewrite(arithmetic).rewrite(rhythm)
}

fn unknown_word(vocabulary: &Vocabulary, word: &str, place: &Place) -> Diagnostic {
    if vocabulary.noun == "scale" && Word::new(word).pitch().is_some() && place.text() == word {
        return Diagnostic::error(codes::UNKNOWN_WORD, place, format!("{} is a note, not a whole scale", quoted(word)))
            .label("which scale on this note?")
            .help(format!("Add the scale's name after a colon: `{word}:major` sounds bright, and `{word}:minor` sad."))
            .rewrite(format!("{word}:major"))
            .rewrite(format!("{word}:minor"));
    }
    let (place, noun, words) = (narrowed(place, word), vocabulary.noun, (vocabulary.words)());
    let error =
        Diagnostic::error(codes::UNKNOWN_WORD, &place, format!("I don't know any {noun} called {}", quoted(word)))
            .label("I don't know this name");
    let with_colon = |at: usize| {
        let (root, name) = word.split_at_checked(at).filter(|(root, _)| Word::new(root).pitch().is_some())?;
        let name = words.iter().find(|known| known.eq_ignore_ascii_case(name.trim_start_matches(['_', '-'])))?;
        Some(format!("{root}:{name}"))
    };
    let lacks_a_root = noun == "scale" && place.text() == word && !place.source.text[..place.span.start].ends_with(':');
    if let Some(scale) = (1..=3).find_map(with_colon).filter(|_| lacks_a_root) {
        return error
            .help(format!("A colon joins the first note to the scale's name: {}.", quoted(&scale)))
            .rewrite(scale);
    }
    match nearest(word, words.iter().map(String::as_str)) {
        Some(near) if place.text() == word && !near.contains(' ') => {
            error.help(format!("Did you mean {}?", quoted(near))).rewrite(near)
        }
        Some(near) => error.help(format!("Did you mean {}?", quoted(near))),
        None => error.help(format!("Try one that I know, such as {}.", listed(&words))),
    }
}

fn passed_limit(limit: Limit, most: usize, place: &Place) -> Diagnostic {
    let (what, unit, help) = match limit {
        Limit::CallDepth => {
            ("Too many functions call each other", "deep", "Look for a function that is given to itself.")
        }
        Limit::PatternDepth => ("This pattern has been changed too many times", "layers", "Use fewer functions on it."),
        Limit::Count => ("This is too many", "for a count or a list", "Use a smaller number."),
        Limit::Parts => ("Too many parts are joined with `:`", "parts", "Use fewer of them."),
        Limit::Events => ("This makes too many events", "in a cycle", "Use a smaller number, or fewer layers."),
        Limit::FractionBits => ("This number is too large or too fine", "bits", "Use simpler numbers."),
        Limit::Work => ("This takes too much work", "steps", "Use smaller numbers, or fewer layers."),
        Limit::WaveParts => {
            ("This wave has too many parts", "parts", "Use fewer, or share them out among several synths.")
        }
        Limit::Settings => ("This wave reads too many controls", "settings", "Make some of them plain numbers."),
        Limit::Recordings => ("This synth plays too many sounds", "recordings", "Share them out among several synths."),
        Limit::ControlNames => ("There are too many different controls", "names", "Use fewer names with `param`."),
    };
    Diagnostic::error(codes::LIMIT, place, format!("{what}: the limit is {most} {unit}")).help(help)
}

fn sign(operation: Operation) -> char {
    match operation {
        Operation::Sub => '-',
        Operation::Mul => '*',
        Operation::Div => '/',
        Operation::Mod => '%',
        _ => '+',
    }
}
