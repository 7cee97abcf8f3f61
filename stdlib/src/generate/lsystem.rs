//! L-systems. The sequence is never written out: a step is found by walking down the generations, and skipping each
//! branch by its known length.

use strd_vm::{Context, Operand, Ratio, Result};

use super::rules::{Rules, steps_of};

/// A longer sequence loops after this many steps.
const LONGEST: usize = usize::MAX / 4 + 1;

struct Step {
    /// `None` is a rest.
    value: Option<Operand>,
    rule: Option<usize>,
}

pub(super) struct Growth {
    start: Step,
    bodies: Vec<Vec<Step>>,
    /// For each generation from 0, how many steps each rule's name has become, up to [`LONGEST`].
    lengths: Vec<usize>,
    /// The most work that finding one step can be.
    price: usize,
}

impl Growth {
    pub fn new(cx: &mut Context, rules: &Rules, generations: usize) -> Result<Self> {
        let mut bodies = Vec::new();
        for (_, body) in &rules.0 {
            let steps = steps_of(cx, body)?.into_iter().map(|value| {
                let rule = value.as_ref().map(|value| rules.find(cx, value)).transpose()?.flatten();
                Ok(Step { value, rule })
            });
            bodies.push(steps.collect::<Result<Vec<_>>>()?);
        }
        cx.spend(generations.saturating_mul(bodies.iter().map(Vec::len).sum()))?;
        let mut lengths = vec![1; bodies.len()];
        for generation in 0..generations {
            for body in &bodies {
                let before = &lengths[generation * bodies.len()..];
                let length = body.iter().fold(0, |sum, step| (sum + step.length(before)).min(LONGEST));
                lengths.push(length);
            }
        }
        let price = generations * (1 + bodies.iter().map(Vec::len).max().unwrap_or(0) / 8);
        Ok(Self { start: Step { value: Some(rules.0[0].0.clone()), rule: Some(0) }, bodies, lengths, price })
    }

    pub fn at(&self, cx: &mut Context, number: &Ratio) -> Result<Option<Operand>> {
        cx.spend(self.price)?;
        let mut generations = self.lengths.chunks(self.bodies.len()).rev();
        let mut ahead = number.wrapped(generations.next().map_or(1, |last| last[0]));
        let mut current = &self.start;
        for lengths in generations {
            let Some(rule) = current.rule else { break };
            for step in &self.bodies[rule] {
                current = step;
                match ahead.checked_sub(step.length(lengths)) {
                    Some(left) => ahead = left,
                    None => break,
                }
            }
        }
        Ok(current.value.clone())
    }
}

impl Step {
    fn length(&self, lengths: &[usize]) -> usize {
        self.rule.map_or(1, |rule| lengths[rule])
    }
}
