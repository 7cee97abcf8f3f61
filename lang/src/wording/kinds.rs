//! Words for values of the wrong kind and calls of the wrong length, whether they are inferred or met in playing.

use strd_grammar::Span;
use strd_vm::{Builtin, Kind, Word};

use super::quoted;
use crate::kinds::{Need, Shape, Slip};
use crate::synonyms::{CHORD_QUALITIES, amount, meant_by};
use crate::{Diagnostic, Edit, Place, codes};

pub(super) const PLAYING_A_LIST: &str =
    "To play a list, write `stack (a, b)` for all at once, or `cat (a, b)` for one after another.";

pub(super) fn slip(slip: &Slip, place: &Place) -> Diagnostic {
    let (text, of) = (place.text(), |span: &Span| &place.source.text[span.range()]);
    match slip {
        Slip::WrongKind { owner, need, found } => wrong_shape(of(owner), *need, *found, place),
        Slip::Confused(confusion) => super::waves::confused(*confusion, place),
        Slip::MissingArgument { owner, need } => missing_argument(of(owner), *need, place),
        Slip::TooMany { call, owner, takes } => too_many(*call, of(owner), *takes, place),
        Slip::MissingHash { starts_line, is_indented } => {
            let error = missing_hash(place);
            let error = match starts_line {
                true => error.help("To carry on from the line above, start this line with `#`, which means \"then\"."),
                false => error,
            };
            if *starts_line && !is_indented { error.label("on its own, this has no pattern to change") } else { error }
        }
        Slip::MissingInnerHash { chain } => {
            let [before, after] = [(chain.start, place.span.start), (place.span.start, chain.end)]
                .map(|(start, end)| of(&Span::new(start, end)));
            let mended = format!("({before}# {after})");
            Diagnostic { fixes: Vec::new(), ..missing_hash(place) }
                .help(format!("Join them with `#`, and keep them together with parentheses: {}.", quoted(&mended)))
                .fix("Add `#` and parentheses", [Edit::replace(*chain, mended)])
        }
        Slip::StrayIndent => {
            let before = &place.source.text[..place.span.start];
            let indent = Span::new(before.trim_end_matches([' ', '\t', '\u{a0}']).len(), place.span.start);
            Diagnostic::error("stray-indent", place, "This line is indented, so it is read as part of the line above")
                .label("this looks like a track of its own")
                .help("Take away the spaces before it. If it should change the line above, start it with `#`.")
                .fix("Take away the indent", [Edit::delete(indent)])
                .fix("Add `#`", [Edit::insert(place.span.start, "# ")])
        }
        Slip::MissingParentheses { owner } => {
            let enclosed = format!("({text})");
            Diagnostic::error("missing-parentheses", place, format!("{} needs parentheses round it", quoted(text)))
                .label(format!("{} takes these as separate things", quoted(of(owner))))
                .help(format!("Parentheses keep a function and what it needs together: {}.", quoted(&enclosed)))
                .rewrite(enclosed)
        }
        Slip::Swapped { call, first, second } => {
            let swapped = [of(second), of(&Span::new(first.end, second.start)), of(first)].concat();
            let whole = quoted(&[of(&Span::new(call.start, first.start)), &swapped].concat());
            let message = format!("{} and {} are the wrong way round", quoted(of(first)), quoted(of(second)));
            Diagnostic::error("swapped", place, message)
                .label("these should change places")
                .help(format!("Write {whole}."))
                .fix("Swap them", [Edit::replace(place.span, swapped)])
        }
        Slip::MissingBrackets { steps } => {
            let bracket = format!("[{}]", of(steps));
            let touches = place.source.text[..place.span.start].ends_with(char::is_alphanumeric);
            let label = if *steps == place.span { "this has no brackets" } else { "parentheses hold code, not steps" };
            Diagnostic::error("missing-brackets", place, "The steps of a pattern go in square brackets")
                .label(label)
                .help(format!("Write {}. The steps in one pair of brackets share a cycle.", quoted(&bracket)))
                .rewrite(if touches { format!(" {bracket}") } else { bracket })
        }
        Slip::NameInBrackets { is_function } => name_in_brackets(*is_function, place),
        Slip::WordForNumber { owner, need } => word_for_number(of(owner), *need, place),
        Slip::PlainAfterThen { found } => plain_after_then(shape_name(*found), place),
        Slip::ListAsStep => Diagnostic::error("list-as-step", place, "A list can't be one step of a pattern")
            .label("this is a list")
            .help("To play its items in turn, write `(seq (a, b))`. To play them together, write `(stack (a, b))`."),
        Slip::NoPattern => no_pattern(place),
        Slip::SplitScale { parts } => {
            let scale = parts.iter().map(of).collect::<Vec<_>>().join(":");
            Diagnostic::error("split-scale", place, "A scale is its first note and its name, joined by `:`")
                .label("a space splits this in two")
                .help(format!("Write {}, with no spaces.", quoted(&scale)))
                .rewrite(scale)
        }
        Slip::DashedWord => dashed_word(place),
        Slip::SeveralPatterns { first, others } => several_patterns(*first, others, place),
        Slip::LoosePatterns { owner, items } => {
            let list = format!("({})", items.iter().map(of).collect::<Vec<_>>().join(", "));
            Diagnostic::error(
                "missing-parentheses",
                place,
                format!("{} needs its patterns in a list", quoted(of(owner))),
            )
            .label("these are not a list yet")
            .help(format!("A list has parentheses round it, and commas between its patterns: {}.", quoted(&list)))
            .rewrite(list)
        }
        Slip::ListOfSteps { steps } => {
            let space = if place.source.text[..place.span.start].ends_with(char::is_alphanumeric) { " " } else { "" };
            let [in_turn, together] =
                [" ", ", "].map(|gap| format!("[{}]", steps.iter().map(of).collect::<Vec<_>>().join(gap)));
            Diagnostic::error("missing-brackets", place, "The steps of a pattern go in square brackets")
                .label("parentheses and commas make a list")
                .help(format!(
                    "{} plays them in turn, and {} plays them together.",
                    quoted(&in_turn),
                    quoted(&together)
                ))
                .rewrite(format!("{space}{in_turn}"))
                .rewrite(format!("{space}{together}"))
        }
        Slip::SpokenRepeat { step, count } => {
            let repeated = format!("{}*{}", of(step), of(count));
            Diagnostic::error(codes::ONE_TOO_MANY, place, format!("{} doesn't repeat a step", quoted(text)))
                .label("the sign for \"times\" is `*`")
                .help(format!("Write {}, with no spaces.", quoted(&repeated)))
                .fix(format!("Write {}", quoted(&repeated)), [Edit::replace(step.to(*count), repeated)])
        }
        Slip::SplitChord { root, quality, is_chord } => split_chord(of(root), of(quality), *is_chord, place),
        Slip::EuclidWithoutComma { numbers } => {
            Diagnostic::error("wrong-kind", place, "The numbers of a Euclid rhythm have a comma between them")
                .label("this needs a comma")
                .help("`bd(3,8)` spreads 3 beats over 8 steps.")
                .rewrite(format!("({})", numbers.iter().map(u32::to_string).collect::<Vec<_>>().join(",")))
        }
    }
}

fn several_patterns(first: Span, others: &[Span], place: &Place) -> Diagnostic {
    let text = &place.source.text;
    let items = [first].iter().chain(others).map(|span| &text[span.range()]).collect::<Vec<_>>().join(", ");
    let (whole, stack) = (first.to(place.span), format!("stack ({items})"));
    let error =
        Diagnostic::error(codes::ONE_TOO_MANY, place, "These patterns aren't joined in a way that plays them together")
            .label("another pattern starts here");
    let error = match text[..first.start].trim_end_matches(' ').ends_with(['(', ',']) {
        true => error
            .help("In a list, a comma goes between the patterns: `stack (s bd, s hh)`.")
            .fix(format!("Write {}", quoted(&items)), [Edit::replace(whole, items)]),
        false => error.help(format!("To play them together, give each its own line, or write {}.", quoted(&stack))),
    };
    error.fix(format!("Write {}", quoted(&stack)), [Edit::replace(whole, stack)])
}

fn split_chord(root: &str, quality: &str, is_chord: bool, place: &Place) -> Diagnostic {
    let chord = format!("{root}{}", meant_by(CHORD_QUALITIES, quality).next().unwrap_or_default());
    if is_chord {
        return Diagnostic::error("wrong-kind", place, "A chord's name is one word")
            .label("a space splits this in two")
            .help(format!("{} is written {}.", quoted(place.text()), quoted(&chord)))
            .rewrite(chord);
    }
    let scale = if chord == root { "major" } else { "minor" };
    Diagnostic::error("wrong-kind", place, format!("{} is a chord or a scale, not a note", quoted(place.text())))
        .label("`note` takes single notes")
        .help(format!(
            "For a chord, write `chord {chord} # voicing`. For a scale, write `n [0 2 4] # scale {root}:{scale}`."
        ))
}

/// `# dict ireal-ext` reads as arithmetic after a `#`. `left` is all of it that stands before the `sign`.
pub(crate) fn dashed_word_after_then(left: Span, sign: &Place) -> Option<Diagnostic> {
    /// The controls whose words are names of things, which no one takes anything away from.
    const NAMING: [&str; 8] = ["dict", "dictionary", "s", "sound", "bank", "scale", "midi", "csound"];
    let text = &sign.source.text;
    let (function, word) = text[left.range()].split_once(' ')?;
    let is_in_word = |character: char| character.is_alphanumeric() || character == '-';
    let length = text[sign.span.end..].find(|character| !is_in_word(character)).unwrap_or(text.len() - sign.span.end);
    let is_dashed = sign.text() == "-"
        && left.end == sign.span.start
        && word.chars().all(char::is_alphanumeric)
        && text[sign.span.end..].starts_with(char::is_alphabetic)
        && NAMING.contains(&function);
    is_dashed.then(|| dashed_word(&sign.moved(Span::new(left.end - word.len(), sign.span.end + length))))
}

fn dashed_word(place: &Place) -> Diagnostic {
    let has_root = place.text().split('-').next().is_some_and(|root| Word::new(root).pitch().is_some());
    if has_root && place.source.text[..place.span.start].trim_end().ends_with("scale") {
        let scale = place.text().replace('-', ":");
        return Diagnostic::error("split-scale", place, "A scale is its first note and its name, joined by `:`")
            .label("a `-` means \"take away\"")
            .help(format!("Write {}.", quoted(&scale)))
            .rewrite(scale);
    }
    let word = format!("'{}'", place.text());
    Diagnostic::error("dashed-word", place, format!("The `-` in {} is read as \"take away\"", quoted(place.text())))
        .label("this should be one word")
        .help(format!("A word with a dash in it goes in single quotes: {}.", quoted(&word)))
        .rewrite(word)
}

pub(super) fn kind_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Number | Kind::Count => "a number",
        Kind::Condition => "a pattern of ones and zeros",
        Kind::Value | Kind::Anything => "a number or a word",
        Kind::Word => "a word",
        Kind::Note => "a note",
        Kind::Pattern => "a pattern",
        Kind::Controls => "sounds or notes",
        Kind::Function => "a function",
        Kind::Patterns => "a list of patterns",
        Kind::Functions => "a list of functions",
        Kind::Tuples => "a list of pairs",
        Kind::Table => "a list to pick from",
        Kind::List => "a list",
        Kind::Wave => "a wave or a number",
    }
}

fn shape_name(shape: Shape) -> &'static str {
    match shape {
        Shape::Number => "a number",
        Shape::Word => "a word",
        Shape::Plain => "a pattern of numbers or words",
        Shape::Controls => "a pattern of sounds",
        Shape::Pattern | Shape::Unknown => "a pattern",
        Shape::List | Shape::Record => "a list",
        Shape::Wave => "a wave",
        Shape::Function(_) | Shape::Doubtful(_) => "a function",
    }
}

/// "a number (how many times faster)", or for a control "a number (usually from 0 to 1)".
pub(super) fn wanted(kind: Kind, need: Need) -> String {
    let name = kind_name(kind);
    match &need.builtin.control {
        None => format!("{name} ({})", need.parameter.purpose),
        Some(control) => match (control.usual, need.builtin.name()) {
            (_, "s") => "the name of a sound".to_owned(),
            (_, "note") => "a note".to_owned(),
            (_, "chord") => "the name of a chord".to_owned(),
            (Some((low, high)), _) if need.is_numeric() => format!("{name} (usually from {low} to {high})"),
            _ => name.to_owned(),
        },
    }
}

/// An example of the function in use, after a sentence on what it does if it is a control.
pub(super) fn usage(function: &Builtin) -> String {
    let example = function.examples().first().map(|example| format!("For example: `{}`.", example.code));
    let summary = function.control.as_ref().map(|_| first_sentence(function));
    summary.into_iter().chain(example).collect::<Vec<_>>().join(" ")
}

pub(super) fn first_sentence(function: &Builtin) -> String {
    let summary = function.summary();
    summary.split_inclusive(". ").next().unwrap_or_default().trim_end().to_owned()
}

fn wrong_shape(owner: &str, need: Need, found: Shape, place: &Place) -> Diagnostic {
    let message = format!("{} needs {}, not {}", quoted(owner), wanted(need.kind(), need), shape_name(found));
    let error = Diagnostic::error("wrong-kind", place, message).label(format!("this is {}", shape_name(found)));
    let text = place.text();
    let inside = text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).unwrap_or(text).trim();
    match found {
        Shape::Number if need.is_function() => {
            let (change, way) = match inside.strip_prefix('-') {
                Some(amount) => (format!("(sub {amount})"), "down"),
                None if inside.contains(' ') => (format!("(add ({inside}))"), "up"),
                None => (format!("(add {inside})"), "up"),
            };
            let help = format!("Say what to do with the number: {} moves notes {way}.", quoted(&change));
            let error = error.help(format!("{help} {}", usage(need.builtin)));
            let moves_notes = way == "down" || matches!(need.builtin.name(), "off" | "superimpose");
            match () {
                () if moves_notes => error.rewrite(change),
                () if need.builtin.name() == "sometimes" => error.help(
                    "Say what should happen, as in `sometimes rev` or `sometimes (fast 2)`. \
                     To say how often as well, write `sometimesBy 0.3 rev`.",
                ),
                () => {
                    error.help(format!("Say what should happen, such as `rev` or `(fast 2)`. {}", usage(need.builtin)))
                }
            }
        }
        Shape::List if need.kind() == Kind::Pattern => error.help(PLAYING_A_LIST),
        Shape::List if !need.is_function() => {
            error.help(format!("Steps go in square brackets, with spaces between them. {}", usage(need.builtin)))
        }
        _ => error.help(usage(need.builtin)),
    }
}

pub(super) fn missing_argument(owner: &str, need: Option<Need>, place: &Place) -> Diagnostic {
    let owner = quoted(owner);
    let (what, help) = match need {
        Some(need) => (wanted(need.kind(), need), usage(need.builtin)),
        None => {
            ("something after it".to_owned(), "Give it one thing for each name before the `=` of its `let`.".into())
        }
    };
    Diagnostic::error(codes::MISSING_ARGUMENT, place, format!("{owner} still needs {what}"))
        .label("something is missing here")
        .help(help)
}

fn too_many(call: Span, owner: &str, takes: Option<usize>, place: &Place) -> Diagnostic {
    let (owner, text) = (quoted(owner), quoted(place.text()));
    let message = match takes {
        Some(0) => format!("{owner} takes nothing after it, so {text} is too much"),
        Some(1) => format!("{owner} takes only one thing, so {text} is too much"),
        Some(count) => format!("{owner} takes only {count} things, so {text} is too much"),
        None => format!("{text} is one thing too many"),
    };
    let error = Diagnostic::error(codes::ONE_TOO_MANY, place, message).label("nothing uses this");
    let before = &place.source.text[call.range()];
    let take_out = [Edit::delete(Span::new(call.end, place.span.end))];
    if before.ends_with(']') && place.text().starts_with('[') {
        let join = Edit::replace(Span::new(call.end - 1, place.span.start + 1), " ");
        error
            .help("Put all the steps in one pair of brackets. To play two at once, part them with a comma: `[bd, hh]`.")
            .fix("Join the brackets", [join])
    } else if takes == Some(0) {
        error.help(format!("Write just {}.", quoted(before))).fix(format!("Take out {text}"), take_out)
    } else {
        error.help(format!("Write just {}. Several steps go in one pair of brackets, as in `[1 2]`.", quoted(before)))
    }
}

pub(super) fn missing_hash(place: &Place) -> Diagnostic {
    Diagnostic::error(codes::MISSING_HASH, place, format!("A `#` is missing before {}", quoted(place.text())))
        .label("this starts something new")
        .help("`#` means \"then\", and goes before each change: `s [bd sd] # fast 2 # gain 0.5`.")
        .fix("Add `#`", [Edit::insert(place.span.start, "# ")])
}

pub(super) fn name_in_brackets(is_function: bool, place: &Place) -> Diagnostic {
    let (text, code) = (quoted(place.text()), format!("({})", place.text()));
    let what = if is_function { "the function" } else { "what it stands for" };
    Diagnostic::error("name-in-brackets", place, format!("In brackets, {text} is only a word"))
        .label(format!("this is not {}", if is_function { "a function" } else { "a number" }))
        .help(format!("To use {what}, put it in parentheses: {}.", quoted(&code)))
        .rewrite(code)
}

fn word_for_number(owner: &str, need: Need, place: &Place) -> Diagnostic {
    let word = place.text().trim_matches('\'');
    let message = format!("{} needs {}, not the word {}", quoted(owner), wanted(need.kind(), need), quoted(word));
    as_a_number(Diagnostic::error("wrong-kind", place, message).label("this is not a number"), need)
}

pub(crate) fn number_called(word: &str) -> Option<usize> {
    const NUMBERS: &str =
        "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen";
    NUMBERS.split(' ').position(|name| name.eq_ignore_ascii_case(word))
}

/// Adds the number that the word at fault may stand for, or else how the function is used.
pub(super) fn as_a_number(error: Diagnostic, need: Need) -> Diagnostic {
    let place = error.place.clone();
    let word = place.text().trim_matches('\'');
    let is_number = |text: &&str| text.parse::<f64>().is_ok_and(f64::is_finite);
    let lookalike = word.replace(['o', 'O'], "0").replace(['l', 'I'], "1");
    let without_unit = word.trim_end_matches(|letter: char| letter.is_ascii_alphabetic());
    if let Some(number) = Some(lookalike.as_str()).filter(is_number) {
        error.help(format!("It has a letter that looks like a digit. Did you mean {}?", quoted(number))).rewrite(number)
    } else if let Some(number) = number_called(word) {
        error.help(format!("Write it in digits: `{number}`.")).rewrite(number.to_string())
    } else if let Some(number) = amount(&need.builtin.names, word) {
        error.help(format!("For {}, try `{number}`.", quoted(word))).rewrite(number)
    } else if let Some(number) = Some(word.trim_matches(['x', 'X'])).filter(is_number) {
        error.help(format!("Write the number with no `x`: {}.", quoted(number))).rewrite(number)
    } else if is_number(&without_unit) {
        error.help(format!("Write the number with no letters after it. {}", usage(need.builtin)))
    } else {
        error.help(usage(need.builtin))
    }
}

pub(super) fn plain_after_then(found: &str, place: &Place) -> Diagnostic {
    Diagnostic::error("plain-after-then", place, format!("After `#` comes a function or a control, not {found}"))
        .label("what is this for?")
        .help("Say what it is for, as in `# n [1 2]`, `# gain 0.5`, `# s piano` or `# fast 2`.")
}

pub(super) fn no_pattern(place: &Place) -> Diagnostic {
    Diagnostic::error(codes::UNFINISHED_FUNCTION, place, format!("{} has no pattern to change", quoted(place.text())))
        .label("this changes a pattern, but makes no sound itself")
        .help("The pattern comes first, then `#`, then the change: `s [bd sd] # fast 2`.")
}
