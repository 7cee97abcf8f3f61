//! Calls, currying, and the meaning of `#`.

use smallvec::SmallVec;

use super::{Callable, Frame, Function, Operand, lift};
use crate::{
    Alignment, Builtin, Confusion, Context, Fault, Holds, Join, Kind, Limit, Operation, Origin, Pattern, Problem,
};
use crate::{Result, Traits, Value, cost};

type Arguments = SmallVec<[Operand; 4]>;

impl Context {
    /// Calls with any number of arguments. Too few give a function that waits for the rest; spare ones go to the result.
    pub fn call(&mut self, callee: &Operand, mut arguments: &[Operand]) -> Result<Value> {
        let mut result = callee.value.clone();
        while let [first, rest @ ..] = arguments {
            (result, arguments) = match &result {
                Value::Function(function) => match arguments.split_at_checked(function.missing()) {
                    Some((last, spare)) => (self.complete(function, last, callee.origin)?, spare),
                    None => {
                        self.spend(cost::BUILD + function.given().len() + arguments.len())?;
                        return Ok(function.given_more(arguments.iter().cloned()).into());
                    }
                },
                Value::Pattern(functions) if functions.holds() == Holds::Functions => {
                    (self.apply_current(functions, first)?.into(), rest)
                }
                _ => {
                    let argument = first.value.clone();
                    let problem = Problem::NotAFunction { callee: result, callee_origin: callee.origin, argument };
                    return Err(Fault::new(problem).at(first.origin));
                }
            };
        }
        Ok(result)
    }

    /// Runs a function that now has all of its arguments.
    fn complete(&mut self, function: &Function, last: &[Operand], origin: Origin) -> Result<Value> {
        if self.call_depth >= self.depths.calls {
            return Err(Fault::too_deep(Limit::CallDepth, self.depths.calls).at(origin));
        }
        self.spend(cost::ITEM + function.given().len())?;
        let all: Arguments = function.given().iter().chain(last).cloned().collect();
        self.call_depth += 1;
        let result = crate::with_stack(|| match function.callable() {
            Callable::Builtin(builtin) => self.run_builtin(builtin, &all, origin),
            Callable::Closure(chunk, captured) => self.run(chunk, &Frame { locals: &all, captured, globals: &[] }),
            Callable::Then(first, second) => {
                let halfway = self.apply(first, &all[0])?;
                self.apply(second, &Operand::new(halfway, all[0].origin))
            }
            Callable::Set(controls) => self.apply(controls, &all[0]),
            Callable::Control(key) => Ok(all[0].to_pattern()?.name_as(self, vec![key.clone()], all[0].origin).into()),
        });
        self.call_depth -= 1;
        result.map_err(|fault| fault.at(origin))
    }

    pub(super) fn run_builtin(
        &mut self,
        builtin: &'static Builtin,
        arguments: &[Operand],
        origin: Origin,
    ) -> Result<Value> {
        self.spend(cost::BUILD)?;
        let mut result = lift::call(self, builtin, arguments)?;
        if let Value::Pattern(pattern) = &mut result {
            pattern.blame_speed_on(arguments.first().map_or(origin, |speed| speed.origin));
        }
        self.within_depth(result)
    }

    /// Changes `subject` by a function, by controls to set, or by a pattern of functions.
    pub fn apply(&mut self, change: &Operand, subject: &Operand) -> Result<Value> {
        match (&change.value, change.value.holds()) {
            (Value::Pattern(_) | Value::Controls(_), Holds::Controls) if matches!(subject.value, Value::Wave(_)) => {
                Err(Fault::new(Problem::Confused(Confusion::ControlOnWave)).at(change.origin))
            }
            (_, Holds::Functions) => self.call(change, std::slice::from_ref(subject)),
            (_, Holds::Plain) => Err(Fault::wrong_kind(Kind::Function, &change.value).at(change.origin)),
            _ => {
                self.spend(cost::BUILD).map_err(|fault| fault.at(change.origin))?;
                let set = subject.to_pattern()?.combine(self, Operation::Set, Alignment::In, &change.to_pattern()?);
                self.within_depth(set.into())
            }
        }
    }

    /// [`Self::apply`], from a pattern to a pattern.
    pub fn transform(&mut self, change: &Operand, pattern: &Pattern) -> Result<Pattern> {
        let changed = self.apply(change, &pattern.clone().into())?;
        Operand::new(changed, change.origin).to_pattern()
    }

    /// `subject # change`
    pub(super) fn then(&mut self, subject: &Operand, change: &Operand) -> Result<Value> {
        match &subject.value {
            _ if matches!(change.value, Value::Wave(_)) => {
                Err(Fault::wrong_kind(Kind::Pattern, &change.value).at(change.origin))
            }
            _ if change.value.holds() == Holds::Plain => Err(Fault::new(Problem::PlainAfterThen).at(change.origin)),
            Value::Function(_) => self.compose(subject, change),
            _ => self.apply(change, subject),
        }
    }

    /// The function that does `first`, then `second`.
    pub(super) fn compose(&mut self, first: &Operand, second: &Operand) -> Result<Value> {
        self.spend(cost::BUILD)?;
        match [first, second].into_iter().find(|each| each.value.holds() == Holds::Plain) {
            Some(plain) => Err(Fault::wrong_kind(Kind::Function, &plain.value).at(plain.origin)),
            None => Ok(Function::new(Callable::Then(first.clone(), second.clone())).into()),
        }
    }

    /// Changes `subject` by whichever of the functions is current.
    fn apply_current(&mut self, functions: &Pattern, subject: &Operand) -> Result<Pattern> {
        self.spend(cost::BUILD)?;
        let subject = subject.to_pattern()?;
        let like_subject = Traits::of([&subject]);
        let build = move |cx: &mut Context, function: &crate::Hap| cx.transform(&function.into(), &subject);
        let inner = lift::expected(functions.probe(self, &build), like_subject, true);
        Ok(functions.bind_cached(Join::Inner, inner, build))
    }

    pub(super) fn within_depth(&self, value: Value) -> Result<Value> {
        match &value {
            Value::Pattern(pattern) if pattern.traits().depth as usize >= self.depths.layers => {
                Err(Fault::too_deep(Limit::PatternDepth, self.depths.layers))
            }
            _ => Ok(value),
        }
    }
}
