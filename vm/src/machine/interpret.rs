//! The loop that runs one chunk.

use smallvec::SmallVec;

use super::{Callable, Function, Operand, patterns_of};
use crate::{Alignment, Chunk, Context, Flow, Holds, List, Op, Origin, Pattern, Problem, Result};
use crate::{Value, cost, random};

/// The values that a running chunk can name.
pub(crate) struct Frame<'a> {
    pub locals: &'a [Operand],
    pub captured: &'a [Value],
    /// `None` where the `let` failed.
    pub globals: &'a [Option<Value>],
}

impl Context {
    pub(crate) fn run(&mut self, chunk: &Chunk, frame: &Frame) -> Result<Value> {
        let base = self.stack.len();
        let mut next = 0;
        while let Some(&(op, origin)) = chunk.code.get(next) {
            next += 1;
            match self.step(chunk, frame, op, origin, &mut next).and_then(|value| self.within_depth(value)) {
                Ok(value) => self.stack.push(Operand::new(value, origin)),
                Err(fault) => {
                    self.stack.truncate(base);
                    return Err(fault.at(origin));
                }
            }
        }
        Ok(self.pop().value)
    }

    /// Carries out one instruction, and gives the value that it leaves on top.
    fn step(&mut self, chunk: &Chunk, frame: &Frame, op: Op, origin: Origin, next: &mut usize) -> Result<Value> {
        self.spend(1)?;
        Ok(match op {
            Op::Constant(index) => chunk.constants[index as usize].clone(),
            Op::Local(index) => frame.locals[index as usize].value.clone(),
            Op::Captured(index) => frame.captured[index as usize].clone(),
            Op::Global(slot) => frame.globals.get(slot as usize).cloned().flatten().ok_or(Problem::Inherited)?,
            Op::Builtin(index) => match chunk.builtins[index as usize] {
                constant if constant.parameters.is_empty() => self.run_builtin(constant, &[], origin)?,
                builtin => Function::new(Callable::Builtin(builtin)).into(),
            },
            Op::Closure(index) => {
                let lambda = &chunk.lambdas[index as usize];
                self.spend(cost::BUILD)?;
                let captured = self.pop_many(lambda.captures as usize).into_iter().map(|each| each.value).collect();
                Function::new(Callable::Closure(lambda.clone(), captured)).into()
            }
            Op::Call(count) => {
                let operands = self.pop_many(count as usize + 1);
                self.call(&operands[0], &operands[1..])?
            }
            Op::Modify(count) | Op::CallOrModify(count) => {
                let mut operands = self.pop_many(count as usize + 1);
                let subject = self.pop();
                if matches!((op, &subject.value), (Op::CallOrModify(_), Value::Function(_))) {
                    self.spend(cost::BUILD)?;
                    let list = Operand::new(Value::List(List::new(operands[1..].to_vec())?), operands[0].origin);
                    return self.call(&subject, &[list]);
                }
                operands.push(subject);
                self.call(&operands[0], &operands[1..])?
            }
            Op::List(count) => Value::List(List::new(self.pop_items(count as usize)?)?),
            Op::Record(count) => Value::Record(List::of_pairs(self.pop_items(2 * count as usize)?)?),
            Op::Bracket(index) => {
                let layout = &chunk.layouts[index as usize];
                let steps = self.pop_many(layout.operands());
                Pattern::bracket(self, layout, &steps)?.into()
            }
            Op::WordUnlessPlain(word) => match self.pop().value {
                named if matches!(named.holds(), Holds::Controls | Holds::Functions) => {
                    chunk.constants[word as usize].clone()
                }
                named => named,
            },
            Op::AsFunction => self.pop().as_function().value,
            Op::Rhythmic { in_arithmetic } => match self.pop().value {
                number if number.is_number() || matches!(number, Value::Wave(_)) => {
                    return Err(Problem::RhythmOrArithmetic { on_signal: false }.into());
                }
                Value::Pattern(signal) if in_arithmetic && signal.flow() == Flow::Signal => {
                    return Err(Problem::RhythmOrArithmetic { on_signal: true }.into());
                }
                other => other,
            },
            Op::If(otherwise) => {
                let condition = self.pop();
                if !condition.is_single() {
                    condition.to_pattern()?;
                } else if !condition.value.is_true() {
                    *next = otherwise as usize;
                    self.stack.push(condition);
                    return Ok(Value::default());
                }
                condition.value
            }
            Op::Else(end) => {
                let (then, condition) = (self.pop(), self.pop());
                if condition.is_single() {
                    *next = end as usize
                } else {
                    self.stack.push(condition)
                }
                then.value
            }
            Op::EndIf => {
                let (otherwise, then, condition) = (self.pop(), self.pop(), self.pop());
                match &condition.value {
                    Value::Pattern(condition) => self.follow(condition, [otherwise, then])?.into(),
                    _ => otherwise.value,
                }
            }
            _ => {
                let (right, left) = (self.pop(), self.pop());
                self.binary(op, &left, &right, origin)?
            }
        })
    }

    fn binary(&mut self, op: Op, left: &Operand, right: &Operand, origin: Origin) -> Result<Value> {
        let step = || patterns_of(std::slice::from_ref(left)).map(|mut one| one.remove(0));
        let blame_right = |fault: crate::Fault| fault.at(right.origin);
        if !(left.is_single() && right.is_single()) {
            self.spend(cost::BUILD)?;
        }
        match op {
            Op::Then => self.then(left, right),
            Op::Compose => self.compose(right, left),
            Op::Feed if matches!(left.value, Value::Pattern(_)) && left.value.holds() != Holds::Plain => {
                self.then(right, left)
            }
            Op::Arithmetic(operation) => {
                let alignment = if left.value.is_plain() { Alignment::Out } else { Alignment::In };
                operation.on(self, alignment, left, right)
            }
            Op::Replicate => Ok(step()?.replicate(self, &right.value.to_ratio()?).map_err(blame_right)?.into()),
            Op::Degrade(draw) => {
                let chance = right.value.to_f64().map_err(blame_right)?;
                Ok(step()?.filter_by_chance(random::lookahead(draw), move |rand| rand > chance).into())
            }
            Op::Tail => Pattern::tail(self, left, right),
            Op::Range => Ok(Pattern::range(self, &Operand::new(left.value.clone(), origin), right)?.into()),
            _ => self.call(left, std::slice::from_ref(right)),
        }
    }

    /// An `if` whose condition is a pattern. The branches are those for false and for true.
    fn follow(&mut self, condition: &Pattern, branches: [Operand; 2]) -> Result<Pattern> {
        self.spend(cost::BUILD)?;
        let branches = patterns_of(&branches)?;
        Ok(condition.switch(branches[1].clone(), branches[0].clone()))
    }

    fn pop(&mut self) -> Operand {
        self.stack.pop().expect("the compiler keeps the stack balanced")
    }

    fn pop_many(&mut self, count: usize) -> SmallVec<[Operand; 4]> {
        self.stack.drain(self.stack.len() - count..).collect()
    }

    fn pop_items(&mut self, count: usize) -> Result<Vec<Operand>> {
        self.spend(cost::BUILD + count * cost::ITEM)?;
        Ok(self.pop_many(count).into_vec())
    }
}
