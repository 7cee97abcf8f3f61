//! Lets a standard function that is written for plain values take patterns of them.
//!
//! The parameters are combined into one pattern, with the rhythm of the first. The body runs for each of its values, and
//! the results are joined. Plain arguments, the usual case, skip all of this.

use smallvec::SmallVec;

use super::{Operand, stepwise};
use crate::{Builtin, Context, Fault, Flow, Hap, Holds, Join, Kind, List, Parameter, Pattern, Ratio, Result, StepRule};
use crate::{Traits, Value, cost};

pub(super) fn call(cx: &mut Context, builtin: &'static Builtin, arguments: &[Operand]) -> Result<Value> {
    let is_parts = |(parameter, argument): (&Parameter, &Operand)| {
        matches!(&argument.value, Value::List(items) if !items.is_empty()) && builtin.takes_parts(parameter)
    };
    if let Some(place) = builtin.parameters.iter().zip(arguments).position(is_parts) {
        let mut arguments: SmallVec<[Operand; 4]> = arguments.into();
        arguments[place] = as_parts(cx, &arguments[place]).map_err(|fault| fault.within(builtin, Some(place)))?;
        return call(cx, builtin, &arguments);
    }
    let lifted = || builtin.parameters.iter().zip(arguments).filter(|(parameter, _)| parameter.lifted);
    let result = match lifted().any(|(_, argument)| matches!(argument.value, Value::Pattern(_))) {
        true => over_patterns(cx, builtin, arguments)?.into(),
        false => (builtin.body)(builtin, cx, arguments).map_err(|fault| fault.within(builtin, None))?,
    };
    Ok(match (builtin.steps, result, arguments.last()) {
        (StepRule::Kept | StepRule::Shift { .. }, Value::Pattern(result), Some(subject)) => {
            result.with_steps(subject.to_pattern()?.steps().cloned()).into()
        }
        (_, result, _) => result,
    })
}

/// `(a, b, c)` as `a:b:c`.
fn as_parts(cx: &mut Context, list: &Operand) -> Result<Operand> {
    let (first, rest) = list.items().split_first().expect("it is not empty");
    first.to_pattern()?;
    cx.spend(rest.len() * cost::BUILD)?;
    rest.iter().try_fold(first.clone(), |head, last| Ok(Operand::new(Pattern::tail(cx, &head, last)?, list.origin)))
}

fn over_patterns(cx: &mut Context, builtin: &'static Builtin, arguments: &[Operand]) -> Result<Pattern> {
    let subject = builtin.parameters.last().filter(|last| !last.lifted).and(arguments.last());
    let subject = subject.and_then(|subject| subject.to_pattern().ok());
    let like_subject = subject.as_ref().map_or(Traits::UNKNOWN, |subject| Traits::of([subject]));
    let (places, values) = parameters(cx, builtin, arguments, like_subject.flow)?;

    let given: SmallVec<[Operand; 4]> = arguments.into();
    let build = move |cx: &mut Context, event: &Hap| {
        cx.spend(cost::BUILD)?;
        let mut arguments = given.clone();
        let current = Operand::from(event);
        for (place, current) in places.iter().zip(current.items()) {
            arguments[*place] = Operand::new(current.value.clone(), current.origin.or(given[*place].origin));
        }
        let result = (builtin.body)(builtin, cx, &arguments).map_err(|fault| fault.within(builtin, None))?;
        let mut result = Operand::new(result, event.origin).to_pattern()?;
        result.blame_speed_on(arguments[0].origin);
        Ok(result)
    };
    if let Some(constant) = values.as_constant().filter(|_| cx.folding && like_subject.flow == Flow::Steady)
        && builtin.steps != StepRule::Stepwise
        && let Some(built) = cx.faultless(|cx| build(cx, &constant))
        && built.flow() == Flow::Steady
    {
        return Ok(built.with_steps(None));
    }
    let first = values.probe(cx, &build);
    if first.is_none() && subject.is_none() && builtin.parameters.last().is_some_and(|last| last.kind == Kind::Pattern)
    {
        arguments[arguments.len() - 1].to_pattern()?;
    }
    let calls_functions = builtin.parameters.iter().any(|each| matches!(each.kind, Kind::Function | Kind::Functions));
    let inner = expected(first, like_subject, calls_functions);
    Ok(match (builtin.steps, subject) {
        (StepRule::Stepwise, _) => stepwise::join(cx, values, inner, build),
        (StepRule::Shift { later }, Some(subject))
            if values.flow() == Flow::Signal && subject.flow() != Flow::Signal =>
        {
            subject.shift_by_signal(values, Ratio::whole(if later { 1 } else { -1 }))
        }
        _ => values.bind_cached(Join::Inner, inner, build),
    })
}

/// What all the results are likely to be, given the first one's traits and the subject's.
pub(super) fn expected(first: Option<Traits>, like_subject: Traits, calls_functions: bool) -> Traits {
    let Some(first) = first else { return like_subject.flowing(Flow::Mixed) };
    // A function that is called for only some values may make them differ from the first.
    let flow = if calls_functions { first.flow.or(like_subject.flow) } else { first.flow };
    first.flowing(flow)
}

/// The places of the parameters that vary, and one pattern of their values: each value itself, or a list if several.
fn parameters(
    cx: &mut Context,
    builtin: &'static Builtin,
    arguments: &[Operand],
    subject: Flow,
) -> Result<(Vec<usize>, Pattern)> {
    let mut varying = Vec::new();
    for (place, argument) in arguments.iter().enumerate().filter(|(place, _)| builtin.parameters[*place].lifted) {
        let kind = builtin.parameters[place].kind;
        let is_wrong = matches!(argument.value.holds(), Holds::Functions) || argument.to_pattern().is_err();
        if is_wrong || (argument.value.holds() == Holds::Controls && !matches!(kind, Kind::Value | Kind::Condition)) {
            return Err(Fault::wrong_kind(kind, &argument.value).within(builtin, Some(place)).at(argument.origin));
        }
        varying.push((place, argument.to_pattern()?));
    }
    // A later parameter's signal is read at the first one's events, so only then does a plain first one matter.
    if varying.iter().all(|(_, pattern)| pattern.flow() == Flow::Steady) {
        varying.retain(|(place, _)| !arguments[*place].is_single());
    } else if subject == Flow::Signal {
        varying.sort_by_key(|(_, pattern)| pattern.flow() != Flow::Signal);
    }
    let (places, patterns): (Vec<_>, Vec<_>) = varying.into_iter().unzip();
    let values = patterns.into_iter().reduce(|values, next| {
        values.pair(cx, Join::Outer, &next, Holds::Plain, |_, so_far, next| {
            let mut items = Operand::from(&*so_far).items().to_vec();
            items.push(Operand::from(&*next));
            so_far.value = Value::List(List::new(items)?);
            Ok(true)
        })
    });
    Ok((places, values.unwrap_or_else(Pattern::silence)))
}
