//! Functions that set several controls at once.

use strd_vm::{Context, Controls, Fault, Holds, Key, Kind, Pattern, Problem, Result, Value};

use super::key_for;
use crate::parameter::{At, Name, amount};

builtins! {
    group "controls";

    /// Names the parts of each `a:b:c`, so that one pattern can set several controls.
    ///
    /// example: [c3:0.5 e3:1] # as note:gain => note [c3 e3] # gain [0.5 1]
    fn as(cx, names: At<Name> = "the names of the controls, joined by `:`", pat: Pattern) -> Controls {
        let keys = names.0.parts().iter().map(|name| match name {
            Value::Word(word) => key_for(word).map_or_else(|| cx.make_key(word), Ok),
            other => Err(Fault::wrong_kind(Kind::Word, other)),
        });
        let keys = keys.collect::<Result<Vec<_>>>().map_err(|fault| names.place.blame(fault))?;
        pat.map_values(cx, Holds::Controls, move |cx, hap| {
            if !hap.value.is_plain() {
                return Err(Problem::NestedControls.into());
            }
            cx.spend(keys.len() * keys.len() / 16)?;
            let mut controls = Controls::default();
            keys.iter().zip(hap.value.parts()).for_each(|(key, part)| controls.set(key, part.clone(), hap.origin));
            hap.value = Value::Controls(controls);
            Ok(true)
        })
    }

    /// Sets the whole envelope: attack, decay, sustain and release.
    ///
    /// example: note c3 # adsr 0.1:0.2:0.5:0.3 => note c3 # attack 0.1 # decay 0.2 # sustain 0.5 # release 0.3
    fn adsr(cx, envelope: At<Value> = "attack, decay, sustain and release, joined by `:`", pat: Pattern) -> Controls {
        set_parts(cx, &pat, &[Key::ATTACK, Key::DECAY, Key::SUSTAIN, Key::RELEASE], &envelope, None)?
    }

    /// Sets attack and decay. One number sets both.
    ///
    /// example: note c3 # ad 0.01:0.2 => note c3 # attack 0.01 # decay 0.2
    fn ad(cx, times: At<Value> = "attack and decay in seconds, joined by `:`", pat: Pattern) -> Controls {
        set_parts(cx, &pat, &[Key::ATTACK, Key::DECAY], &times, Some(&times.parts()[0]))?
    }

    /// Sets decay and sustain. With one number the sustain is 0, which makes a pluck.
    ///
    /// example: note c3 # ds 0.2 => note c3 # decay 0.2 # sustain 0
    fn ds(cx, envelope: At<Value> = "decay in seconds and sustain, joined by `:`", pat: Pattern) -> Controls {
        set_parts(cx, &pat, &[Key::DECAY, Key::SUSTAIN], &envelope, Some(&0_i64.into()))?
    }

    /// Sets attack and release. One number sets both.
    ///
    /// example: note c3 # ar 0.1:0.5 => note c3 # attack 0.1 # release 0.5
    fn ar(cx, times: At<Value> = "attack and release in seconds, joined by `:`", pat: Pattern) -> Controls {
        set_parts(cx, &pat, &[Key::ATTACK, Key::RELEASE], &times, Some(&times.parts()[0]))?
    }
}

/// Sets each key to its part of `a:b:c`. A key with no part gets the fallback, or else goes back to being unset.
fn set_parts(
    cx: &mut Context,
    pat: &Pattern,
    keys: &[Key],
    given: &At<Value>,
    fallback: Option<&Value>,
) -> Result<Pattern> {
    given.parts().iter().try_for_each(|part| amount(part).map(drop)).map_err(|fault| given.place.blame(fault))?;
    let settings =
        keys.iter().enumerate().map(|(index, key)| (key.clone(), given.parts().get(index).or(fallback).cloned()));
    let (settings, origin) = (settings.collect::<Vec<_>>(), given.place.origin);
    Ok(pat.map_values(cx, Holds::Controls, move |_, hap| {
        let controls = hap.controls_mut()?;
        for (key, value) in &settings {
            match value {
                Some(value) => controls.set(key, value.clone(), origin),
                None => drop(controls.remove(key)),
            }
        }
        Ok(true)
    }))
}
