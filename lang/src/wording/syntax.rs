//! Words for text that cannot be read.

use strd_grammar::ast::Brackets;
use strd_grammar::{Found, Reading, Span, SyntaxErrorKind};

use super::quoted;
use crate::{Diagnostic, Edit, MAX_SCORE_BYTES, Place, codes};

pub(crate) fn too_long(place: &Place) -> Diagnostic {
    Diagnostic::error(codes::LIMIT, place, format!("This score is too long: the limit is {} MB", MAX_SCORE_BYTES >> 20))
}

pub(crate) fn syntax_error(kind: &SyntaxErrorKind, place: &Place, max_nesting: usize) -> Diagnostic {
    use SyntaxErrorKind as Kind;
    let error = |code, message: &str| Diagnostic::error(code, place, message);
    let (span, text) = (place.span, quoted(place.text()));
    match kind {
        Kind::Unclosed { closer, close_at } => error(codes::UNCLOSED_BRACKET, &format!("This {text} is never closed"))
            .label("it opens here")
            .related(place.moved(Span::at(*close_at)), format!("a `{closer}` may belong here"))
            .help(format!("Every {text} needs a `{closer}` to end it."))
            .fix(format!("Add `{closer}`"), [Edit::insert(*close_at, *closer)]),
        Kind::WrongCloser { opener, expected } => {
            let opener = place.moved(*opener);
            error(codes::WRONG_BRACKET, &format!("{} ends with `{expected}`, not {text}", quoted(opener.text())))
                .label("this doesn't match")
                .related(opener, "it opens here")
                .rewrite(*expected)
        }
        Kind::StrayCloser => error(codes::STRAY_BRACKET, &format!("This {text} has nothing to close"))
            .label("one too many")
            .help("Take it out, or add the bracket that should open it.")
            .fix(format!("Remove the {text}"), [Edit::delete(span)]),
        Kind::UnclosedQuote { quote, close_at } => error("unclosed-quote", "This quote is never closed")
            .label("it opens here")
            .help(format!("End it with another `{quote}`."))
            .fix(format!("Add `{quote}`"), [Edit::insert(*close_at, *quote)]),
        Kind::UnclosedComment => error("unclosed-comment", "This comment never ends")
            .label("it starts here")
            .help("End it with `*/`. For a comment of one line, use `//`."),
        Kind::TooDeep => {
            error(codes::LIMIT, &format!("Too many things are inside each other: the limit is {max_nesting}"))
                .label("this is one too deep")
                .help("Give some of the inner parts names with `let`.")
        }
        Kind::MixedSpacing { operator, gap } => mixed_spacing(*operator, *gap, place),
        Kind::TouchingSection { operator } => {
            let (function, verb) = if *operator == '*' { ("fast", "multiply") } else { ("slow", "divide") };
            error("rhythm-or-arithmetic", &format!("This `{operator}` could change the speed or {verb}"))
                .label("which is it?")
                .help(format!("Write `({function} 2)` for speed, or `({operator} 2)` with a space to {verb}."))
                .fix(format!("Use `{function}`"), [Edit::replace(span, format!("{function} "))])
                .fix(format!("Add a space to {verb}"), [Edit::insert(span.end, " ")])
        }
        Kind::TouchingRemainder => error("fraction-or-remainder", "This `%` could make a fraction or a remainder")
            .label("which is it?")
            .help("Write `7/4` for a fraction, or `7 % 4` with spaces for what is left over.")
            .fix("Make a fraction with `/`", [Edit::replace(span, "/")])
            .fix("Add spaces for a remainder", [Edit::replace(span, " % ")]),
        Kind::ArithmeticAfterThen { operand, left } => arithmetic_after_then(*operand, *left, place),
        Kind::TouchingHash => {
            let is_spaced_after = place.source.text[span.end..].starts_with(char::is_whitespace);
            error("touching-hash", "`#` needs a space before it")
                .label("this touches what comes before")
                .help("Without a space, `#` is a sharp, as in `f#4`.")
                .fix("Add a space", [Edit::replace(span, if is_spaced_after { " #" } else { " # " })])
        }
        Kind::RunOfDashes => {
            let rests = vec!["-"; place.text().chars().count()].join(" ");
            error("run-of-dashes", "Rests need spaces between them")
                .label("these dashes touch")
                .help("Write `- -` or `~ ~` for two rests. A comment in brackets starts with `//`.")
                .rewrite(rests)
        }
        Kind::EmptyPart { separator } => error("empty-part", &format!("This `{separator}` needs steps on both sides"))
            .label("one side is empty")
            .help(format!("Add a step, or `~` for a rest, or take the `{separator}` out."))
            .fix(format!("Remove the `{separator}`"), [Edit::delete(span)]),
        Kind::MisplacedSeparator { separator, brackets } => {
            let (open, close) = if *brackets == Brackets::Angle { ('<', '>') } else { ('{', '}') };
            error("misplaced-separator", &format!("`{separator}` doesn't work directly inside `{open} {close}`"))
                .label("this needs square brackets")
                .help(format!("Put square brackets around that part: `{open}[a {separator} b] c{close}`."))
        }
        Kind::ListAsStep { gap: Some(gap) } => {
            error("list-as-step", "Numbers such as `(3,8)` must touch the step that they repeat")
                .label("there is a space before this")
                .help("Take out the space, as in `bd(3,8)`.")
                .fix("Remove the space", [Edit::delete(*gap)])
        }
        Kind::ListAsStep { gap: None } => error("list-as-step", "A list can't be a step")
            .label("the commas make this a list")
            .help("To play things together, use square brackets: `[bd, hh]`."),
        Kind::SpaceAfterModifier { operator, gap } => {
            error("space-after-modifier", &format!("`{operator}` needs a number right after it"))
                .label("a space follows this")
                .help(format!("Write the number with no space, as in `bd{operator}2`."))
                .fix("Close the gap", [Edit::replace(with_space_before(place).to(*gap), *operator)])
        }
        Kind::EuclidCount { found } => {
            error("euclid-count", &format!("A Euclid rhythm takes two or three numbers, not {found}"))
                .help("`bd(3,8)` spreads 3 beats over 8 steps. A third number turns the rhythm round: `bd(3,8,2)`.")
        }
        Kind::EmptyParentheses => error(codes::EMPTY_PARENTHESES, "There is nothing in these parentheses")
            .label("empty")
            .help("Give a function its value, as in `fast 2`. One that needs none stands alone, as `rev` does.")
            .fix("Remove `()`", [Edit::delete(span)]),
        Kind::DecimalComma => error("decimal-comma", "Numbers are written with a point, not a comma")
            .help("Write a half as `0.5` or `1/2`.")
            .fix("Use a point", [Edit::replace(span, ".")]),
        Kind::MissingLet => error(codes::MISSING_LET, "A new name needs `let` before it")
            .label("this is being named")
            .help(format!("Write {}.", quoted(&format!("let {} = …", place.text()))))
            .fix("Add `let`", [Edit::insert(span.start, "let ")]),
        Kind::ForeignLet => {
            error(codes::FOREIGN_LET, &format!("{text} is from Strudel's JavaScript; strd uses `let`")).rewrite("let")
        }
        Kind::MethodCall => error(codes::METHOD_CALL, "Strudel joins functions with a dot, but strd uses `#`")
            .help("Write `s [bd sd] # fast 2` for Strudel's `s(\"bd sd\").fast(2)`.")
            .fix("Use `#`", [Edit::replace(span, place.text().replacen('.', " # ", 1))]),
        Kind::ArrowFunction => error(codes::ARROW_FUNCTION, "`=>` is how JavaScript writes a function")
            .help("In strd, write `\\x -> x # rev`, or just `rev`."),
        Kind::TimeShift { earlier } => {
            let function = if *earlier { "early" } else { "late" };
            error(codes::TIME_SHIFT, &format!("Tidal's {text} is called `{function}` in strd"))
                .help(format!("Write `s [bd sd] # {function} 0.25`."))
        }
        Kind::Lookalike { plain } => lookalike(plain, place),
        Kind::UnknownCharacter => unknown_character(place),
        Kind::Unexpected { found, after, reading } => unexpected(*found, *after, *reading, place),
    }
}

/// A place and the spaces that lead up to it.
fn with_space_before(place: &Place) -> Span {
    Span::new(place.source.text[..place.span.start].trim_end_matches([' ', '\t']).len(), place.span.end)
}

fn lookalike(plain: &str, place: &Place) -> Diagnostic {
    let changed = place.text().chars().zip(plain.chars()).find(|(written, meant)| written != meant);
    let (found, wanted) = match changed {
        Some((_, '-')) => ("a long dash", "a plain minus, `-`"),
        Some((_, '*')) => ("a times sign", "a star, `*`"),
        _ => ("a curly quote", "straight quotes"),
    };
    Diagnostic::warning(codes::LOOKALIKE, place, format!("This has {found}, where strd uses {wanted}"))
        .label(format!("read as {}", quoted(plain)))
        .help("Word processors and web pages swap these in. It plays as you meant, but the plain one is safer.")
        .rewrite(plain)
}

fn unknown_character(place: &Place) -> Diagnostic {
    let error =
        Diagnostic::error("unknown-character", place, format!("{} doesn't mean anything here", quoted(place.text())))
            .label("I can't read this");
    let meant = match place.text() {
        "…" => "..",
        "÷" => "/",
        "♯" => "#",
        "♭" => "b",
        "→" => "->",
        "½" => "1/2",
        "¼" => "1/4",
        _ => {
            return error
                .help("Names are made of letters and numbers. In a comment, after `//`, you can write anything.")
                .fix("Remove it", [Edit::delete(place.span)]);
        }
    };
    error.help(format!("strd writes that as `{meant}`.")).rewrite(meant)
}

fn mixed_spacing(operator: char, gap: Span, place: &Place) -> Diagnostic {
    let error = Diagnostic::error("mixed-spacing", place, format!("This `{operator}` has a space on one side only"));
    let other_side = if gap.start < place.span.start { place.span.end } else { place.span.start };
    let (close, open) = ([Edit::delete(gap)], [Edit::insert(other_side, " ")]);
    match operator {
        '*' | '/' => {
            let (function, verb) = if operator == '*' { ("fast", "multiplies") } else { ("slow", "divides") };
            error
                .help(format!("Touching, `[a b]{operator}2` is `{function} 2`. Spaced, `x {operator} 2` {verb}."))
                .fix("Remove the space to change the speed", close)
                .fix("Add a space to do the sum", open)
        }
        '%' => error.help("Write `7 % 4` for what is left over, or `7/4` for a fraction.").fix("Add a space", open),
        '.' => {
            error.help("Write `rev . fast 2` to join two functions, or use `#` for \"then\".").fix("Add a space", open)
        }
        _ => error
            .help(format!("Write it touching on both sides, as in `bd{operator}3`."))
            .fix("Remove the space", close),
    }
}

fn arithmetic_after_then(operand: Span, left: Span, place: &Place) -> Diagnostic {
    let sign = place.text();
    let parentheses = |span: Span| [Edit::insert(span.start, "("), Edit::insert(span.end, ")")];
    let error =
        Diagnostic::error("arithmetic-after-then", place, format!("It isn't clear what this `{sign}` works on"))
            .label("everything before it, or only this part?")
            .related(place.moved(left), "this part")
            .help(format!(
                "Write `|{sign}` to change everything before it, or use parentheses: `# gain (0.5 {sign} 0.2)`."
            ));
    error
        .fix(format!("Use `|{sign}` on everything before it"), [Edit::insert(place.span.start, "|")])
        .fix("Put this part in parentheses", parentheses(operand))
}

fn unexpected(found: Found, after: Option<Span>, reading: Reading, place: &Place) -> Diagnostic {
    let help = match reading {
        Reading::Statement => "A line holds a pattern such as `s [bd sd]`, a track such as `drums: s bd`, or a `let`.",
        Reading::Let => "A `let` has a name, then `=`, then a value: `let beat = s [bd sd]`.",
        Reading::TrackName => "The name of one track goes here: `mute drums`.",
        Reading::Path => "The name of a file or folder goes here, in single quotes: `use 'drums.strd'`.",
        Reading::Value => "A number, a name or a pattern goes here, as in `s [bd sd] # fast 2`.",
        Reading::Expression => "To go on, use `#` and a function: `s [bd sd] # fast 2`. Steps go in square brackets.",
        Reading::Lambda => "A function has names, then `->`, then what it does: `\\p -> p # fast 2`.",
        Reading::Then => "An `if` needs a `then`: `if <1 0> then s bd else s sd`.",
        Reading::Else => "An `if` needs an `else`: `if <1 0> then s bd else s sd`.",
        Reading::Record => "Give every item a name, as in `(verse: a, chorus: b)`, or give none a name.",
        Reading::Steps => "Brackets hold words, numbers and rests: `[bd ~ sd*2]`. Code in them needs parentheses.",
        Reading::Amount => "A number or a bracket goes right after the sign: `bd*2`, `bd:3` or `bd*<1 2>`.",
        Reading::Euclid => "A Euclid rhythm has beats, a comma, then steps: `bd(3,8)`.",
    };
    let (text, is_over) = (quoted(place.text()), matches!(found, Found::End | Found::Closer));
    let unfinished = |message: &str| Diagnostic::error("unfinished", place, message).label("more should follow this");
    let misplaced = |message: &str| Diagnostic::error("out-of-place", place, message).label("this is out of place");
    let before = after.map_or("", |after| &place.source.text[after.range()]);
    let last = if found == Found::End { place.text() } else { before };
    let help = match last {
        "#" | "|>" => "`#` means \"then\", so a function or a setting comes next: `s [bd sd] # fast 2`.",
        "setcps" => "Say how many cycles to play each second: `setcps 0.5`.",
        "setcpm" => "Say how many cycles to play each minute: `setcpm 30`.",
        "setbpm" => "Say how many beats to play each minute: `setbpm 120`.",
        ":" if reading == Reading::Value => "A track has a name, a colon and a pattern: `drums: s [bd sd]`.",
        "=" if reading == Reading::Value => "After the `=` comes what the name stands for: `let beat = s [bd sd]`.",
        _ => match (reading, place.text()) {
            (Reading::Steps, ";" | "+" | "&") => {
                "Steps with spaces play in turn: `[bd sd]`. With a comma they play together: `[bd, sd]`."
            }
            (Reading::Expression, "!" | "@" | "~" | "_" | "|") => {
                "This sign is part of a rhythm, so it goes in brackets: `s [bd!2 ~ sd]`."
            }
            (Reading::Expression, ".") => "A line needs no full stop, and a number has only one point: `gain 0.5`.",
            (Reading::Expression, ",") => "A function's values have only spaces between them: `every 2 rev`.",
            (Reading::Expression, "=") => "Only a `let` has an `=`. To set something, a space is enough: `gain 0.5`.",
            _ => help,
        },
    };
    let error = match found {
        Found::End if last == "let" => unfinished("This `let` needs a name"),
        _ if last == "let" && place.text() == "=" => misplaced("This `let` needs a name before its `=`"),
        Found::Keyword if last == "let" => {
            misplaced(&format!("{text} is one of strd's own words, so it can't be a name"))
        }
        _ if last == "let" => misplaced(&format!("{text} can't be a name. Start a name with a letter")),
        Found::End if reading == Reading::Let => unfinished("This `let` needs `=` and a value"),
        _ if is_over && reading == Reading::Lambda => unfinished("This function needs `->` and what it does"),
        _ if is_over && reading == Reading::Then => unfinished("This `if` has no `then`"),
        _ if is_over && reading == Reading::Else => unfinished("This `if` has no `else`, to say what plays otherwise"),
        Found::Keyword if reading == Reading::Then => misplaced(&format!("A `then` is missing before this {text}")),
        Found::Keyword if matches!(place.text(), "then" | "else") && reading == Reading::Expression => {
            return misplaced(&format!("This {text} has no `if` before it"))
                .help("The three words go together: `if <1 0> then s bd else s sd`.");
        }
        Found::Symbol if place.text() == last && reading == Reading::Value => {
            let both = Span::new(after.map_or(place.span.start, |after| after.end), place.span.end);
            let twice = misplaced(&format!("{text} is written twice"));
            return twice.help("One is enough.").fix("Remove one", [Edit::delete(both)]);
        }
        Found::End if matches!(last, "#" | "|>") => unfinished(&format!("Something is missing after {text}"))
            .fix(format!("Remove the {text}"), [Edit::delete(with_space_before(place))]),
        Found::End => Diagnostic::error("unfinished", place, format!("Something is missing after {text}"))
            .label("more should follow this"),
        Found::Closer => Diagnostic::error("unfinished", place, format!("Something is missing before this {text}"))
            .label("this closes too soon"),
        Found::Value | Found::Keyword | Found::Symbol => misplaced(&format!("{text} can't go here")),
    };
    error.help(help)
}
