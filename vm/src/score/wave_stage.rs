//! A function from a wave to a wave, as a stage of `fx`, `insert` or `master`.

use strd_controls::Control;
use strd_controls::patch::{MOST_SETTINGS, Part, Patch};

use crate::{Alignment, Context, Controls, Fault, Function, Holds, Key, Kind, Operand, Operation, Pattern, Problem};
use crate::{Purpose, Result, Value, Wave};

impl Pattern {
    /// The stage that a function of waves is. Each pattern of numbers that it has been given becomes a setting, which
    /// the stage reads as it would any control.
    pub fn of_wave_function(cx: &mut Context, change: &Operand) -> Result<Self> {
        let not_one = || Fault::wrong_kind(Kind::Function, &change.value).at(change.origin);
        let Value::Function(function) = &change.value else { return Err(not_one()) };
        let (function, bound) = with_settings_for_patterns(function);
        let function = Operand::new(function.into(), change.origin);
        let [left, right] = [0, 1].map(|side| Wave::part(Part::Input(side), &[]));
        let mut given = |input: &Wave| match cx.call(&function, &[Operand::new(input.clone().into(), change.origin)])? {
            Value::Wave(output) if !output.is(input) => Ok(output),
            _ => Err(not_one()),
        };
        let keeps_mono = !given(&left)?.is_stereo();
        let output = given(&Wave::stereo(&left, &right))?;
        let patch = output.compile(cx, Purpose::Effect { bound: bound.len() }, change.origin)?;
        let patch = Value::Patch(Patch { keeps_mono, ..patch }.into());
        let controls = Value::Controls(Controls::one(Control::PATCH.into(), patch, change.origin));
        let mut stage = Self::unbroken(cx, &Operand::new(controls, change.origin))?;
        for (place, pattern) in bound.iter().enumerate() {
            let setting = pattern.to_pattern()?.name_as(cx, vec![Control::setting(place).into()], pattern.origin);
            stage = stage.combine(cx, Operation::Set, Alignment::In, &setting);
        }
        Ok(stage)
    }

    /// The stage that a change is: a function of waves if it can be one, and otherwise a chain of controls.
    pub fn stage(cx: &mut Context, change: &Operand) -> Result<Self> {
        let of_waves = match Self::of_wave_function(cx, change) {
            Err(fault) if !fault.is_limit() => fault,
            settled => return settled,
        };
        Self::unbroken(cx, change).map_err(|of_controls| match (&of_controls.problem, &of_waves.problem) {
            (_, Problem::WrongKind { wanted: Kind::Function, .. }) => of_controls,
            (Problem::Confused(_), _) => of_waves,
            _ => of_controls,
        })
    }
}

/// The function with a setting in the place of each pattern of numbers among its arguments, and those patterns.
fn with_settings_for_patterns(function: &Function) -> (Function, Vec<Operand>) {
    let mut bound = Vec::new();
    let arguments = function.given().iter().map(|argument| match &argument.value {
        Value::Pattern(pattern) if pattern.holds() == Holds::Plain && bound.len() < MOST_SETTINGS => {
            let setting = Wave::setting(Key::of(Control::setting(bound.len())), &Wave::number(0.0));
            bound.push(argument.clone());
            Operand::new(setting.into(), argument.origin)
        }
        _ => argument.clone(),
    });
    (Function::new(function.callable().clone()).given_more(arguments), bound)
}
