//! Words for correct code that rests on a wrong idea. Each says what would be heard.

use strd_grammar::Span;

use super::quoted;
use crate::{Diagnostic, Edit, Place, codes};

/// `link` is `later` with the `#` before it.
pub(crate) fn overwritten(
    later: &Place,
    lost: &Place,
    values: [&Place; 2],
    link: Span,
    are_sounds: bool,
) -> Diagnostic {
    let message = format!("{} is never heard, because {} takes its place", quoted(lost.text()), quoted(later.text()));
    let [old, new] = values.map(Place::text);
    let inside = |value: &str| value.strip_prefix('[').and_then(|it| it.strip_suffix(']')).unwrap_or(value).to_owned();
    let together = ("Play them together", format!("[{}, {}]", inside(old), inside(new)));
    let in_turn = ("Play them in turn", format!("<{old} {new}>"));
    let warning = Diagnostic::warning("overwritten", later, message)
        .label("this sets it again")
        .related(lost.clone(), "only its rhythm is left")
        .help("`#` changes what is before it, and adds no part. `<a b>` plays two in turn, and `[a, b]` or two lines play them together.");
    let ways = if are_sounds { [together, in_turn] } else { [in_turn, together] };
    let are_steps = [old, new].iter().all(|value| !value.contains('(') && !value.starts_with('"'));
    ways.into_iter().filter(|_| are_steps).fold(warning, |warning, (title, both)| {
        warning.fix(format!("{title}: {}", quoted(&both)), [Edit::replace(values[0].span, both), Edit::delete(link)])
    })
}

/// `place` runs from the signal to the end of the `range`.
pub(crate) fn range_too_late(place: &Place, control: &str) -> Diagnostic {
    let enclosed = format!("({})", place.text());
    Diagnostic::warning(
        codes::RANGE_TOO_LATE,
        place,
        format!("This `range` works on the whole pattern, not just on `{control}`"),
    )
    .label("these need round brackets")
    .help(format!("Keep the signal and its range together: {}.", quoted(&format!("{control} {enclosed}"))))
    .rewrite(enclosed)
}

pub(crate) fn commas_for_spaces(bracket: &Place, gaps: Vec<Span>) -> Diagnostic {
    Diagnostic::warning(
        "commas-play-together",
        bracket,
        "The commas make these play all at once, not one after another",
    )
    .label("these start together")
    .help("Steps have only spaces between them: `[bd hh sd hh]`. A comma makes layers, as in a chord.")
    .fix("Use spaces", gaps.into_iter().map(|gap| Edit::replace(gap, " ")))
}

pub(crate) fn stray_setting(place: &Place, follows_a_track: bool) -> Diagnostic {
    let message =
        format!("On a line of its own, {} changes nothing, and plays a note of its own", quoted(place.text()));
    let warning = Diagnostic::warning(codes::STRAY_SETTING, place, message)
        .label("this is a new track")
        .help("To add it to the pattern before, start the line with `#`, which means \"then\".");
    if follows_a_track { warning.fix("Add `#`", [Edit::insert(place.span.start, "# ")]) } else { warning }
}
