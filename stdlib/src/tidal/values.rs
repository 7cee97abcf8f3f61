//! Changes of values. Those that look at other events ask for them over spans that the caller's window has no part in.

use strd_vm::{Context, Flow, Hap, Operation, Origin, Pattern, Ratio, Result, Span, Traits, Value};

/// Gives each event of a cycle the value of the one that comes `places` later, going round.
pub(super) fn rotate(pat: &Pattern, places: Ratio) -> Pattern {
    let source = pat.clone();
    Pattern::computed(Traits::like(pat), move |span, cx, out| {
        span.each_cycle(cx, |cx, cycle, piece| {
            let events = joined(cx, &source, &Span::cycle(cycle.clone()))?;
            let turn = places.wrapped(events.len().max(1));
            for (event, giver) in events.iter().zip(events.iter().cycle().skip(turn)) {
                if let Some(part) = event.part.intersection(piece) {
                    cx.emit(out, || Hap { whole: event.whole.clone(), part, ..giver.clone() })?;
                }
            }
            Ok(())
        })
    })
}

/// Each cycle's events, with each cut down to the time after those before it have ended.
pub(super) fn one_at_a_time(pat: &Pattern) -> Pattern {
    let source = pat.clone();
    Pattern::computed(Traits::like(pat), move |span, cx, out| {
        span.each_cycle(cx, |cx, cycle, piece| {
            let mut free_from: Option<Ratio> = None;
            for event in joined(cx, &source, &Span::cycle(cycle.clone()))? {
                let Span { begin, end } = event.whole_or_part().clone();
                let begin = free_from.clone().map_or(begin.clone(), |free| free.max(begin));
                if begin < end {
                    free_from = Some(end.clone());
                    let whole = Span::new(begin, end);
                    if let Some(part) = whole.intersection(&event.part).and_then(|part| part.intersection(piece)) {
                        cx.emit(out, || Hap { whole: Some(whole), part, ..event })?;
                    }
                }
            }
            Ok(())
        })
    })
}

/// The events of a fixed span in order of time, with the fragments of each joined. A chord keeps its written order.
fn joined(cx: &mut Context, source: &Pattern, span: &Span) -> Result<Vec<Hap>> {
    let mut fragments = Vec::new();
    cx.pinned(|cx| source.query(span, cx, &mut fragments))?;
    fragments.sort_by(|a, b| {
        let (first, second) = (a.whole_or_part(), b.whole_or_part());
        (&first.begin, &first.end, &a.part.begin).cmp(&(&second.begin, &second.end, &b.part.begin))
    });
    let mut events: Vec<Hap> = Vec::with_capacity(fragments.len());
    let mut chord_start = 0;
    for fragment in fragments {
        if events.last().is_some_and(|last| last.whole != fragment.whole) {
            chord_start = events.len();
        }
        let chord = if fragment.has_onset() { &mut [] } else { &mut events[chord_start..] };
        cx.spend(1 + chord.len())?;
        match chord.iter_mut().find(|each| each.part.end == fragment.part.begin && each.value.equals(&fragment.value)) {
            Some(earlier) => earlier.part.end = fragment.part.end,
            None => events.push(fragment),
        }
    }
    Ok(events)
}

/// The events that are sounding at an instant.
fn sounding(cx: &mut Context, source: &Pattern, time: &Ratio) -> Result<Vec<Hap>> {
    let mut events = Vec::new();
    cx.pinned(|cx| source.query(&Span::new(time.clone(), time.clone()), cx, &mut events))?;
    Ok(events)
}

/// The events that have, or else those that lack, all the controls of some event of `test` at their onset.
pub(super) fn matching(pat: &Pattern, test: &Pattern, wanted: bool) -> Pattern {
    let test = test.clone();
    pat.map_events(pat.holds(), move |cx, hap| {
        let tests = sounding(cx, &test, &hap.whole_or_part().begin)?;
        let passes = |test: &Hap| match (hap.controls(), test.controls()) {
            (Some(own), Some(asked)) => {
                asked.iter().all(|each| own.get(&each.key).is_some_and(|own| own.equals(&each.value)))
            }
            (Some(own), None) => own.iter().any(|each| each.value.equals(&test.value)),
            (None, _) => hap.value.equals(&test.value),
        };
        Ok(tests.iter().any(passes) == wanted)
    })
}

/// Rounds to multiples of one part. Among controls, it rounds the one that arithmetic would change.
pub(super) fn quantise(cx: &mut Context, pat: &Pattern, parts: Ratio, origin: Origin) -> Pattern {
    if parts.is_zero() {
        return Pattern::silence();
    }
    pat.map_values(cx, pat.holds(), move |cx, hap| {
        let number = match &mut hap.value {
            Value::Controls(controls) => {
                match Operation::Add.target(cx, controls, origin).and_then(|key| controls.get_mut(key)) {
                    Some(setting) => &mut setting.value,
                    None => return Ok(true),
                }
            }
            plain => plain,
        };
        let scaled = number.to_ratio()? * &parts;
        let nearest = match scaled.fract() == Ratio::new(1, 2) {
            true => (scaled / Ratio::whole(2)).round() * Ratio::whole(2),
            false => scaled.round(),
        };
        cx.spend_on(&nearest)?;
        *number = (nearest / &parts).checked()?.into();
        Ok(true)
    })
}

pub(super) fn smooth(pat: &Pattern) -> Pattern {
    let source = pat.clone();
    Pattern::computed(Traits::of([pat]).flowing(Flow::Signal), move |span, cx, out| {
        let middle = (&span.begin + &span.end) / Ratio::whole(2);
        let Some(mut hap) = sounding(cx, &source, &middle)?.into_iter().next() else { return Ok(()) };
        if let Some(whole) = hap.whole.take().filter(|whole| whole.begin < whole.end)
            && let Some(next) = sounding(cx, &source, &whole.end)?.first()
        {
            let progress = Value::from((&middle - &whole.begin) / whole.length());
            if let Err(fault) = glide(&mut hap, next, &progress) {
                return cx.survive(fault);
            }
        }
        cx.emit(out, || Hap { part: span.clone(), ..hap })
    })
}

/// Moves an event's number, or each number among its controls, part of the way to the next event's.
fn glide(hap: &mut Hap, next: &Hap, progress: &Value) -> Result<()> {
    let between = |from: &Value, to: &Value| {
        Operation::Add.apply(from, &Operation::Mul.apply(&Operation::Sub.apply(to, from)?, progress)?)
    };
    match (&mut hap.value, next.controls()) {
        (Value::Controls(controls), Some(goals)) => {
            for goal in goals.iter().filter(|goal| goal.value.as_f64().is_some()) {
                if let Some(own) = controls.get_mut(&goal.key).filter(|own| own.value.as_f64().is_some()) {
                    own.value = between(&own.value, &goal.value)?;
                }
            }
        }
        (value, _) => {
            let at_fault = if value.as_f64().is_none() { hap.origin } else { next.origin };
            *value = between(value, &next.value).map_err(|fault| fault.at(at_fault))?;
        }
    }
    Ok(())
}
