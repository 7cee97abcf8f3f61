//! Playing a pattern together with changed copies of itself.

use strd_vm::{Alignment, Context, Controls, Holds, Join, Key, Operation, Pattern, Ratio, Result, Value, cost};

use crate::parameter::{At, Change, Count, Number, Patterned};

builtins! {
    group "layer";

    /// Adds a changed copy that comes a little later.
    ///
    /// example: n [0 ~] # off 1/2 (add 7) => n [0 7]
    fn off(cx, cycles: Ratio = "how many cycles later the copy comes", change: Change = "what to do to the copy", pat: Pattern) -> Pattern {
        let copy = change.of(cx, &pat.late(cx, &cycles))?;
        Pattern::stack(vec![pat, copy])
    }

    /// Plays the pattern on the left, and a changed copy on the right.
    ///
    /// example: s [bd sd] # jux rev => stack (s [bd sd] # pan 0, s [sd bd] # pan 1)
    fn jux(cx, change: Change = "what to do on the right", pat: Pattern) -> Controls {
        juxtapose(cx, &Value::from(1_i64), &change, &pat)?
    }

    /// `jux`, with the two sides as far apart as you like.
    ///
    /// example: s [bd sd] # juxBy 0.5 rev => stack (s [bd sd] # pan 0.25, s [sd bd] # pan 0.75)
    fn juxBy | juxby (
        cx, width: Number = "how far apart, from 0 to 1", change: Change = "what to do on the right", pat: Pattern
    ) -> Controls {
        juxtapose(cx, &width.0, &change, &pat)?
    }

    /// Plays the pattern, and changed copies of it on top.
    ///
    /// example: n [0 2] # superimpose (add 7) => n [[0,7] [2,9]]
    fn superimpose(cx, changes: Vec<Change> = "what to do to each copy", pat: Pattern) -> Pattern {
        let copies = changes.iter().map(|change| change.of(cx, &pat));
        Pattern::stack([Ok(pat.clone())].into_iter().chain(copies).collect::<Result<_>>()?)
    }

    /// Plays changed copies of the pattern together, without the pattern itself.
    ///
    /// example: n [0 2] # layer (add 4, add 7) => n [[4,7] [6,9]]
    fn layer(cx, changes: Vec<Change> = "what to do to each copy", pat: Pattern) -> Pattern {
        Pattern::stack(changes.iter().map(|change| change.of(cx, &pat)).collect::<Result<_>>()?)
    }

    /// Repeats each event as an echo, quieter each time. It sets `gain`.
    ///
    /// example: s [bd ~ ~ ~] # echo 3 1/4 0.5 => s [bd bd bd ~] # gain [1 0.5 0.25 ~]
    fn echo(
        cx,
        times: Count = "how often it sounds in all",
        cycles: Ratio = "how many cycles between echoes",
        feedback: At<Number> = "how loud each echo is beside the last",
        pat: Pattern,
    ) -> Controls {
        echo(cx, times, &cycles, &feedback, &pat)?
    }

    /// `echo`, with its last two numbers the other way round.
    ///
    /// example: s [bd ~ ~ ~] # stut 3 0.5 1/4 => s [bd bd bd ~] # gain [1 0.5 0.25 ~]
    fn stut(
        cx,
        times: Count = "how often it sounds in all",
        feedback: At<Number> = "how loud each echo is beside the last",
        cycles: Ratio = "how many cycles between echoes",
        pat: Pattern,
    ) -> Controls {
        echo(cx, times, &cycles, &feedback, &pat)?
    }

    /// Repeats each event as an echo, changed by a function that is given the copy and its number, from 0.
    ///
    /// example: n [0 ~ ~ ~] # echoWith 3 1/4 (\p i -> p + i * 2) => n [0 2 4 ~]
    fn echoWith | echowith | stutWith | stutwith (
        cx,
        times: Count = "how often it sounds in all",
        cycles: Ratio = "how many cycles between echoes",
        change: Change = "what to do to each copy",
        pat: Pattern,
    ) -> Pattern {
        delayed_copies(cx, times, &cycles, &pat, |cx, copy, number| change.of_numbered(cx, &copy, number))?
    }

    /// Repeats each event within its own time, and changes it once more at each repeat.
    ///
    /// example: n [0 10] # plyWith 3 (add 2) => n [0 2 4 10 12 14]
    fn plyWith | plywith (
        cx, times: Count = "how often each event sounds", change: Change = "what to do at each repeat", pat: Pattern
    ) -> Pattern {
        ply_changing(cx, times, &pat, move |cx, repeats| change.of(cx, &repeats[repeats.len() - 1]))
    }

    /// Repeats each event within its own time. A function is given each repeat and its number, from 1.
    ///
    /// example: n [0] # plyForEach 3 (\p i -> p + i * i) => n [0 1 4]
    fn plyForEach | plyforeach (
        cx, times: Count = "how often each event sounds", change: Change = "what to do to each repeat", pat: Pattern
    ) -> Pattern {
        ply_changing(cx, times, &pat, move |cx, repeats| change.of_numbered(cx, &repeats[0], repeats.len()))
    }

    /// Fades from the pattern to another, as a DJ's crossfader does. In the middle both are at full level.
    ///
    /// example: s bd # xfade 0.25 (s hh) => stack (s bd # gain 1, s hh # gain 0.5)
    fn xfade(
        cx,
        position: Patterned<Ratio> = "0 for only the pattern, 1 for only the other",
        other: Pattern = "the pattern to fade to",
        pat: Pattern,
    ) -> Controls {
        let sides = [(pat, 1_i64, -2_i64), (other, 0, 2)].map(|(side, silent_at, slope)| {
            let level = position.map_values(cx, Holds::Plain, move |_, hap| {
                let level = Operation::Mul.apply(&Operation::Sub.apply(&hap.value, &silent_at.into())?, &slope.into())?;
                hap.value = if level.to_f64()? > 1.0 { 1_i64.into() } else { level };
                Ok(true)
            });
            multiply_control(cx, &side, Key::GAIN, &level)
        });
        Pattern::stack(sides.into())
    }
}

fn juxtapose(cx: &mut Context, width: &Value, change: &Change, pat: &Pattern) -> Result<Pattern> {
    let half = Operation::Div.apply(width, &Value::from(2_i64))?;
    let origin = change.0.origin;
    let mut side = |towards: Operation| {
        let half = half.clone();
        pat.map_values(cx, Holds::Controls, move |_, hap| {
            let controls = hap.controls_mut()?;
            let pan = towards.apply(controls.get(Key::PAN).unwrap_or(&Ratio::new(1, 2).into()), &half)?;
            controls.set(Key::PAN, pan, origin);
            Ok(true)
        })
    };
    let (left, right) = (side(Operation::Sub), side(Operation::Add));
    Ok(Pattern::stack(vec![left, change.of(cx, &right)?]))
}

/// Multiplies a control by a pattern of numbers, or sets it where it is not set.
pub(crate) fn multiply_control(cx: &mut Context, pat: &Pattern, key: Key, factors: &Pattern) -> Pattern {
    pat.align(cx, Alignment::In, factors, Holds::Controls, move |cx, hap, factor| {
        let factor = Controls::one(key.clone(), factor.value.clone(), factor.origin);
        Operation::Mul.merge_controls(cx, hap.controls_mut()?, &factor).map(|()| true)
    })
}

pub(crate) fn delayed_copies(
    cx: &mut Context,
    times: Count,
    gap: &Ratio,
    pat: &Pattern,
    mut change: impl FnMut(&mut Context, Pattern, usize) -> Result<Pattern>,
) -> Result<Pattern> {
    let copy = |number: usize| {
        cx.spend(2 * cost::BUILD)?;
        change(cx, pat.late(cx, &(gap * Ratio::from(number))), number)
    };
    Ok(Pattern::stack((0..times.0).map(copy).collect::<Result<_>>()?))
}

fn echo(cx: &mut Context, times: Count, gap: &Ratio, feedback: &At<Number>, pat: &Pattern) -> Result<Pattern> {
    /// Later echoes have rounded levels, since exact ones would grow without end.
    const EXACT_ECHOES: usize = 16;
    delayed_copies(cx, times, gap, pat, |cx, copy, number| {
        let power = if number < EXACT_ECHOES { number.into() } else { Value::Float(number as f64) };
        let level = Operation::Pow.apply(&feedback.0, &power).map_err(|fault| feedback.place.blame(fault))?;
        let gain = Pattern::pure(
            Value::Controls(Controls::one(Key::GAIN, level, feedback.place.origin)),
            feedback.place.origin,
        );
        Ok(copy.combine(cx, Operation::Set, Alignment::In, &gain))
    })
}

/// Fills each event with repeats of itself. `next` makes one more from those so far.
fn ply_changing(
    cx: &mut Context,
    times: Count,
    pat: &Pattern,
    next: impl Fn(&mut Context, &[Pattern]) -> Result<Pattern> + Send + Sync + 'static,
) -> Pattern {
    let plied = pat.bind(cx, Join::Squeeze, move |cx, hap| {
        let mut repeats = vec![Pattern::pure(hap.value.clone(), hap.origin)];
        while repeats.len() < times.0 {
            repeats.push(next(cx, &repeats)?);
        }
        Pattern::sequence(cx, repeats)
    });
    plied.with_steps(pat.steps().map(|steps| steps * times.ratio()))
}
