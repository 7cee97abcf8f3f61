//! Reading the records, lists and brackets that rules are written in.

use strd_vm::{Context, Fault, Hap, Kind, Limit, Operand, Problem, Ratio, Result, Span, Value, cost};

use crate::parameter::{Argument, Read, items};

/// Each rule's name and body. There is at least one. The rules of a list are named 0, 1, 2 and so on.
pub(super) struct Rules(pub Vec<(Operand, Operand)>);

impl Read for Rules {
    const KIND: Kind = Kind::Table;

    fn read(cx: &mut Context, operand: &Operand, _: Argument) -> Result<Self> {
        let rules: Vec<_> = match &operand.value {
            Value::Record(record) => record.pairs().map(|(name, body)| (name.clone(), body.clone())).collect(),
            Value::List(_) => {
                let numbered = items(cx, operand)?.iter().enumerate();
                numbered.map(|(number, body)| (Operand::new(number.into(), body.origin), body.clone())).collect()
            }
            other => return Err(Fault::wrong_kind(Self::KIND, other)),
        };
        cx.spend(rules.len() * cost::ITEM)?;
        if rules.is_empty() { Err(Problem::EmptyList.into()) } else { Ok(Self(rules)) }
    }
}

impl Rules {
    /// The place of the rule for a step. A name such as `'bd:3'` has to be quoted, and stands for the step `bd:3`.
    pub fn find(&self, cx: &mut Context, step: &Operand) -> Result<Option<usize>> {
        if !step.value.is_plain() {
            return Err(Fault::wrong_kind(Kind::Value, &step.value).at(step.origin));
        }
        cx.spend(1 + self.0.len() / 8)?;
        let spelling = matches!(step.value, Value::Parts(_)).then(|| step.value.to_string());
        Ok(self.0.iter().position(|(name, _)| match (&name.value, &spelling) {
            (Value::Word(name), Some(spelling)) => name.as_str() == spelling,
            (name, _) => name.equals(&step.value),
        }))
    }
}

pub(super) fn unusable(found: impl ToString, wanted: &'static str) -> Fault {
    Problem::Unusable { found: found.to_string(), wanted }.into()
}

/// The events of a bracket's first cycles.
pub(super) fn events_of(cx: &mut Context, bracket: &Operand, cycles: i64) -> Result<Vec<Hap>> {
    let (pattern, mut events) = (bracket.to_pattern()?, Vec::new());
    cx.pinned(|cx| pattern.query(&Span::new(Ratio::ZERO, cycles.into()), cx, &mut events))?;
    match events.iter().all(|event| event.whole.is_some()) {
        true => Ok(events),
        false => Err(unusable("a signal", "steps, such as `segment` makes").at(bracket.origin)),
    }
}

/// The items of a list, or the first cycle of a bracket on the coarsest grid that fits it. `None` is a rest.
pub(super) fn steps_of(cx: &mut Context, body: &Operand) -> Result<Vec<Option<Operand>>> {
    if let Value::List(_) = body.value {
        return Ok(items(cx, body).map_err(|fault| fault.at(body.origin))?.iter().cloned().map(Some).collect());
    }
    let mut events = events_of(cx, body, 1)?;
    events.retain(Hap::has_onset);
    let mut grid = body
        .to_pattern()?
        .steps()
        .filter(|steps| steps.is_whole() && steps.is_positive())
        .cloned()
        .unwrap_or(Ratio::ONE);
    let mut edges = events.iter().flat_map(|event| [&event.part.begin, &event.whole_or_part().end]);
    while grid <= Limit::Count.most().into() {
        let Some(edge) = edges.next() else {
            let length = grid.floor_i64() as usize;
            cx.spend(length * cost::ITEM)?;
            let mut steps = vec![None; length];
            for event in &events {
                let step = Operand::new(event.value.clone(), event.origin.or(body.origin));
                if steps[(&event.part.begin * &grid).wrapped(length)].replace(step).is_some() {
                    return Err(unusable("a chord", "one step at a time").at(body.origin));
                }
            }
            return Ok(steps);
        };
        grid = grid.lcm(&edge.denominator());
    }
    Err(Fault::from(Limit::Count).at(body.origin))
}
