//! Tidal's ways to put patterns in order, and to spread a change over time.

use std::collections::HashMap;

use strd_vm::{Alignment, Context, Fault, Join, Kind, Operand, Operation, Pattern, Ratio, Result, Traits, Value, cost};

use super::opposite;
use crate::parameter::{Argument, At, Change, Patterned, Rate, Read, items};

builtins! {
    group "tidal";

    /// Changes a pattern only while a condition holds. The pattern keeps its own rhythm.
    ///
    /// example: s [bd sd] # while [t f] (fast 2) => s [[bd sd] sd]
    fn while(cx, condition: Patterned<bool> = "when to change it", change: Change = "what to do", pat: Pattern) -> Pattern {
        let sides = [(change.of(cx, &pat)?, condition.clone()), (pat, opposite(cx, &condition))];
        Pattern::stack(sides.map(|(pat, heard)| pat.combine(cx, Operation::KeepIf, Alignment::In, &heard)).into())
    }

    /// Gives a function each value of a list in turn, one in each cycle. Tidal also calls it `spread`.
    ///
    /// example: s [bd sd] # slowspread fast (1, 2) => s <[bd sd] [bd sd bd sd]>
    fn slowspread(cx, function: Callee = "what to do", values: Values = "what to do it with", pat: Pattern) -> Pattern {
        let versions = function.with_each(cx, &values, &pat)?;
        Pattern::alternate(cx, versions)?
    }

    /// `slowspread`, with all the values in one cycle.
    ///
    /// example: s bd # fastspread fast (1, 2) => s [bd [bd bd]]
    fn fastspread(cx, function: Callee = "what to do", values: Values = "what to do it with", pat: Pattern) -> Pattern {
        let versions = function.with_each(cx, &values, &pat)?;
        Pattern::sequence(cx, versions)?
    }

    /// Arranges named patterns by a pattern of their names, which is stretched over some cycles. Each keeps its own speed.
    ///
    /// example: ur 4 [a b a ~] (a: s bd*2, b: s [hh sd]) => s <bd*2 [hh sd] bd*2 ~>
    fn ur(
        cx,
        cycles: Rate = "how many cycles the whole lasts",
        order: Patterned<Value> = "the names, in their order",
        parts: Named = "a record of the patterns",
    ) -> Pattern {
        arranged(cx, cycles.0, &order, &parts, HashMap::new())?
    }

    /// `ur`, where `a:x` plays `a` through the function `x`, which takes the whole step for one cycle.
    ///
    /// example: urWith 2 [a a:x] (a: s [bd sd]) (x: rev) => s <[bd sd] [sd bd]>
    fn urWith(
        cx,
        cycles: Rate = "how many cycles the whole lasts",
        order: Patterned<Value> = "the names, in their order",
        parts: Named = "a record of the patterns",
        changes: At<Named> = "a record of the functions",
    ) -> Pattern {
        let read = |(name, change): (&String, &Operand)| Ok((name.clone(), changes.inner(cx, change)?));
        let changes = changes.0.iter().map(read).collect::<Result<_>>()?;
        arranged(cx, cycles.0, &order, &parts, changes)?
    }

    /// Plays some patterns together, each at another point of one slow effect.
    ///
    /// example: weave 2 (pan [0 1]) (s bd, s hh) => stack (s bd # pan <0 1>, s hh # pan <1 0>)
    fn weave(
        cx,
        cycles: Rate = "how many cycles the effect takes",
        effect: Pattern = "the controls to set",
        patterns: Vec<Pattern> = "the patterns to play",
    ) -> Pattern {
        let (effect, count) = (effect.slow(cx, &cycles.0), Ratio::from(patterns.len()));
        let woven = |(place, pattern): (usize, &Pattern)| {
            let lead = &cycles.0 * Ratio::from(place) / &count;
            pattern.combine(cx, Operation::Set, Alignment::In, &effect).early(cx, &lead)
        };
        Pattern::stack(patterns.iter().enumerate().map(woven).collect())
    }
}

/// A function that takes a value and then a pattern.
struct Callee(Change);

impl Callee {
    fn with_each(&self, cx: &mut Context, values: &Values, pat: &Pattern) -> Result<Vec<Pattern>> {
        let version = |value: &Operand| {
            let change = self.0.of_value(cx, value)?;
            cx.transform(&change, pat).map_err(|fault| self.0.0.place.blame(fault))
        };
        values.0.iter().map(version).collect()
    }
}

impl Read for Callee {
    const KIND: Kind = Kind::Anything;

    fn read(cx: &mut Context, operand: &Operand, place: Argument) -> Result<Self> {
        Change::read(cx, operand, place).map(Self)
    }
}

struct Values(Vec<Operand>);

impl Read for Values {
    const KIND: Kind = Kind::List;

    fn read(cx: &mut Context, operand: &Operand, _: Argument) -> Result<Self> {
        Ok(Self(items(cx, operand)?.to_vec()))
    }
}

/// The values of a record, by their names.
struct Named(HashMap<String, Operand>);

impl Read for Named {
    const KIND: Kind = Kind::Table;

    fn read(cx: &mut Context, operand: &Operand, _: Argument) -> Result<Self> {
        let Value::Record(record) = &operand.value else { return Err(Fault::wrong_kind(Kind::Table, &operand.value)) };
        cx.spend(record.len() * cost::BUILD)?;
        Ok(Self(record.pairs().map(|(key, value)| (key.value.to_string(), value.clone())).collect()))
    }
}

/// As in Tidal, a name that is in no record is a rest, or no change.
fn arranged(
    cx: &mut Context,
    cycles: Ratio,
    order: &Pattern,
    parts: &Named,
    changes: HashMap<String, Change>,
) -> Result<Pattern> {
    let parts = parts.0.iter().map(|(name, part)| Ok((name.clone(), part.to_pattern()?)));
    let parts: HashMap<_, _> = parts.collect::<Result<_>>()?;
    let traits = Traits::of(parts.values());
    Ok(order.slow(cx, &cycles).bind_as(Join::Both, traits, move |cx, step| {
        cx.spend(cost::BUILD)?;
        let name = |place: usize| step.value.parts().get(place).map(Value::to_string).unwrap_or_default();
        let Some(part) = parts.get(&name(0)) else { return Ok(Pattern::silence()) };
        let Some(change) = changes.get(&name(1)) else { return Ok(part.clone()) };
        let (begin, length) = (&step.whole_or_part().begin, step.whole_or_part().length());
        let as_one_cycle = part.fast(cx, &length);
        Ok(change.of(cx, &as_one_cycle)?.slow(cx, &length).late(cx, &begin.modulo(&cycles)))
    }))
}
