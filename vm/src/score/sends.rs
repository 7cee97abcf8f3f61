//! Finds a `send` that leads nowhere, or round in a circle, before the score plays.

use strd_controls::Control;

use super::Score;
use crate::{Context, Fault, Key, Origin, Problem, Ratio, Span};

/// A send that first comes later than this is not checked. If it leads nowhere, it feeds nothing.
const CYCLES_TRIED: i64 = 8;

#[derive(PartialEq)]
struct Send {
    from: usize,
    name: String,
    origin: Origin,
}

/// Reports each mistake. The tracks still play.
pub(super) fn check(score: &Score, cx: &mut Context) {
    let mut trial = cx.for_trial();
    trial.effort = 0.05;
    let (mut sends, mut haps) = (Vec::new(), Vec::new());
    score.query(&Span { begin: Ratio::ZERO, end: Ratio::whole(CYCLES_TRIED) }, &mut trial, &mut haps);
    for hap in haps.iter().filter(|hap| hap.track > 0) {
        let stages = hap.controls().into_iter().flat_map(|controls| controls.stages(Control::INSERTS));
        for setting in stages.filter_map(|stage| stage.setting(Key::from(Control::SENDTO))) {
            let send = Send { from: hap.track as usize - 1, name: setting.value.to_string(), origin: setting.origin };
            if !sends.contains(&send) {
                sends.push(send);
            }
        }
    }
    let track_called = |name: &str| {
        score.tracks().iter().position(|track| track.name.as_ref().is_some_and(|own| own.as_str() == name))
    };
    for Send { from, name, origin } in &sends {
        let Some(target) = track_called(name) else {
            cx.report(Fault::new(Problem::NoReturn { name: name.clone() }).at(*origin));
            continue;
        };
        let (mut reached, mut next) = (vec![target], 0);
        while let Some(&track) = reached.get(next) {
            for onward in sends.iter().filter(|send| send.from == track).filter_map(|send| track_called(&send.name)) {
                if !reached.contains(&onward) {
                    reached.push(onward);
                }
            }
            next += 1;
        }
        if reached.contains(from) {
            cx.report(Fault::new(Problem::SendCircle { name: name.clone() }).at(*origin));
        }
    }
}
