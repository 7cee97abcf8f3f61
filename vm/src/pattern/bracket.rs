//! What the brackets and their modifiers mean.

use super::{Holds, Join, Pattern};
use crate::{Alignment, Context, Fault, Layout, Limit, Operand, Operation, Problem, Ratio, Result, Value};
use crate::{cost, patterns_of, random};

impl Pattern {
    pub(crate) fn bracket(cx: &mut Context, layout: &Layout, operands: &[Operand]) -> Result<Self> {
        let (operands, rate) = match (layout, operands) {
            (Layout::Polymeter { has_rate: true, .. }, [layers @ .., rate]) => (layers, Some(rate)),
            _ => (operands, None),
        };
        cx.spend(operands.len() * cost::BUILD)?;
        let steps = patterns_of(operands)?;
        let marked =
            |counted: &[u32]| Self::common_steps(counted.iter().filter_map(|index| steps.get(*index as usize)));
        let recount =
            |pattern: Self, count: Option<Ratio>| if count.is_some() { pattern.with_steps(count) } else { pattern };
        Ok(match layout {
            Layout::Sequence { weights, .. } if weights.is_empty() => Self::silence(),
            Layout::Sequence { weights, counted } => {
                let marked = marked(counted);
                let sequence = Self::weighted(cx, weights.iter().cloned().zip(steps).collect())?;
                let count = marked.map(|marked| marked * sequence.steps_or_one());
                recount(sequence, count)
            }
            Layout::Stack { counted, .. } => recount(Self::stack(steps.clone()), marked(counted)),
            Layout::Feet { .. } => Self::sequence(cx, steps)?,
            Layout::Choice { counted, draw, .. } => {
                let count = marked(counted);
                Self::choose_each_cycle(steps, random::lookahead(*draw)).with_steps(count)
            }
            Layout::Alternation { lengths, counted } => {
                let layers = steps.iter().zip(lengths).map(|(layer, length)| layer.slow(cx, length));
                recount(Self::stack(layers.collect()), marked(counted))
            }
            Layout::Polymeter { lengths, .. } => {
                let first = Operand::from(Value::Exact(lengths.first().cloned().unwrap_or_default()));
                let layers = steps.iter().zip(lengths).map(|(layer, length)| {
                    let one_step_a_cycle = layer.slow(cx, length);
                    one_step_a_cycle.at_rate(cx, rate.unwrap_or(&first))
                });
                Self::stack(layers.collect::<Result<_>>()?)
            }
        })
    }

    fn at_rate(self, cx: &mut Context, rate: &Operand) -> Result<Self> {
        if rate.is_single() {
            return Ok(self.fast(cx, &rate.value.to_ratio().map_err(|fault| fault.at(rate.origin))?));
        }
        let (traits, steps) = (self.traits().clone(), self.steps().cloned());
        let paced = move |cx: &mut Context, rate: &super::Hap| Ok(self.fast(cx, &rate.value.to_ratio()?));
        Ok(rate.to_pattern()?.bind_cached(Join::Inner, traits, paced).with_steps(steps))
    }

    /// Plays one of the patterns in each cycle, chosen by `rand` at `lookahead` past the cycle's start.
    pub fn choose_each_cycle(choices: Vec<Pattern>, lookahead: Ratio) -> Self {
        let count = choices.len() as f64;
        Self::by_cycle(choices, move |cycle, cx| (random::at((cycle + &lookahead).to_f64(), cx.seed) * count) as usize)
    }

    /// Keeps the events for which `stays` holds of `rand`, read `lookahead` past their start.
    pub fn filter_by_chance(&self, lookahead: Ratio, stays: impl Fn(f64) -> bool + Send + Sync + 'static) -> Self {
        self.filter_times(move |cx, hap| stays(random::at((&hap.whole_or_part().begin + &lookahead).to_f64(), cx.seed)))
    }

    /// `step!count`
    pub(crate) fn replicate(&self, cx: &Context, count: &Ratio) -> Result<Self> {
        if *count > Limit::Count.most().into() {
            return Err(Limit::Count.into());
        }
        let same_in_every_cycle = cx.folding && self.as_constant().is_some();
        Ok(if same_in_every_cycle { self.clone() } else { self.repeat_cycles(count) }.fast(cx, count))
    }

    /// `a:b`
    pub(crate) fn tail(cx: &mut Context, head: &Operand, last: &Operand) -> Result<Value> {
        if head.value.is_plain() && last.value.is_plain() {
            return head.value.with_part(&last.value);
        }
        let joined = head.to_pattern()?.align(cx, Alignment::In, &last.to_pattern()?, Holds::Plain, |_, head, last| {
            head.value = head.value.with_part(&last.value)?;
            // Of `C:<major minr>`, the part that changes is the likelier to be wrong.
            head.origin = last.origin;
            Ok(true)
        });
        Ok(joined.into())
    }

    /// `from .. to`
    pub(crate) fn range(cx: &mut Context, from: &Operand, to: &Operand) -> Result<Self> {
        if from.is_single() && to.is_single() {
            return Ok(Self::count(cx, from, to)?.with_steps(None));
        }
        let to = to.to_pattern()?;
        Ok(from.to_pattern()?.bind(cx, Join::Squeeze, move |cx, from| {
            let from = Operand::new(from.value.clone(), from.origin);
            Ok(to
                .bind(cx, Join::Both, move |cx, to| Self::count(cx, &from, &Operand::new(to.value.clone(), to.origin))))
        }))
    }

    fn count(cx: &mut Context, from: &Operand, to: &Operand) -> Result<Self> {
        let number = |end: &Operand| end.value.to_ratio().map_err(|fault| fault.at(end.origin));
        let distance = number(to)? - number(from)?;
        let last = distance.abs().floor_i64();
        if last >= Limit::Count.most() as i64 {
            return Err(Fault::new(Problem::Limit(Limit::Count)).at(to.origin));
        }
        cx.spend(last as usize * cost::BUILD)?;
        let onwards = if distance.is_negative() { Operation::Sub } else { Operation::Add };
        let steps = (0..=last).map(|index| Ok(Self::pure(onwards.apply(&from.value, &index.into())?, from.origin)));
        let steps = steps.collect::<Result<_>>()?;
        Self::sequence(cx, steps)
    }
}
