//! Destinations that nothing can be sent to.

use strd_controls::Control;
use strd_vm::{Destination, Medium, Unreachable};

use crate::{Diagnostic, Place};

/// What is wrong, and what to do about it.
pub fn why_unreachable(destination: &Destination, why: &Unreachable) -> (String, String) {
    let (target, kind) =
        (format!("{:.80}", destination.target), if destination.medium == Medium::Midi { "MIDI" } else { "serial" });
    let (message, help) = match why {
        Unreachable::NoSuchPort(ports) => {
            let message = if target == "any" {
                format!("There is no {kind} port")
            } else {
                format!("No {kind} port is called `{target}`")
            };
            let listed = Vec::from_iter(ports.iter().take(16).map(|port| format!("`{port}`"))).join(", ");
            let found = if ports.is_empty() {
                "I found none at all. Is it plugged in?".to_owned()
            } else {
                format!("These exist: {listed}. Part of a name is enough.")
            };
            return (message, found);
        }
        Unreachable::NoSystem => (
            "This computer has no MIDI ports".to_owned(),
            "Its MIDI system did not answer. On Linux, `sudo modprobe snd-seq` starts it.",
        ),
        Unreachable::BadAddress => (
            format!("`{target}` is not an OSC address"),
            "Write `superdirt`, or a host and a port from 1 to 65535, as in `'localhost:9000'`.",
        ),
        Unreachable::NotLoopback(host) => {
            let help = format!("If you trust the score, start strd with `--allow-osc {host:.80}`.");
            return (format!("A score may send OSC only to this computer, and `{host:.80}` may be another"), help);
        }
        Unreachable::BadInstrument => (
            format!("`{target}` can't be a Csound instrument"),
            "Use its number, or a name of letters, digits and `_`.",
        ),
        Unreachable::CsoundNotStarted => (
            "Csound has not been started".to_owned(),
            "Start strd with `--csound FILE.orc`, the orchestra that has the instrument.",
        ),
        Unreachable::TooMany(most) => (
            format!("I can send to at most {most} ports and addresses"),
            "Use fewer, or start strd again to close those that are no longer used.",
        ),
        Unreachable::Other(reason) => {
            (format!("I can't open `{destination}`: {reason}"), "`strd devices` lists the ports.")
        }
    };
    (message, help.to_owned())
}

pub(crate) fn unreachable(destination: &Destination, why: &Unreachable, place: &Place) -> Diagnostic {
    let (message, help) = why_unreachable(destination, why);
    Diagnostic::error(crate::codes::OUTPUT_NOT_AVAILABLE, place, message).label("nothing can be sent here").help(help)
}

/// The help for a misspelt name whose nearest control would not be heard on this track.
pub(crate) fn near_but_unplayed(name: &str, control: Control) -> String {
    let players = Vec::from_iter(control.row().outputs.unwrap_or_default().iter().map(ToString::to_string));
    match players.is_empty() {
        true => format!("The nearest name is `{name}`, but none of strd's outputs plays that."),
        false => format!("The nearest name is `{name}`, but that is only for {}.", players.join(" or ")),
    }
}
