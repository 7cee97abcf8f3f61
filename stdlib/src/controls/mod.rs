//! The functions that set controls: one for each row of the table in `strd_controls`.

mod shorthand;

use strd_controls::{Control, Takes};
use strd_vm::{Builtin, Key, Kind, Parameter, Pattern, Problem, StepRule, Vocabulary, Word};

use crate::parameter::{Argument, read_next};

pub(crate) fn builtins() -> Vec<Builtin> {
    let controls = Control::all().filter(|control| !control.row().is_part_only);
    controls.map(setter).chain(shorthand::builtins()).collect()
}

/// The library is built once and kept for ever, so its text is never freed.
fn setter(control: Control) -> Builtin {
    let row = control.row();
    let keys = Vec::from_iter(control.parts().into_iter().map(Key::from));
    let kind = if row.takes == Takes::Number { Kind::Number } else { Kind::Word };
    let usual = row.usual.map(|usual| (usual.least, usual.most));
    Builtin {
        names: control.names().into_iter().map(|name| &*name.leak()).collect(),
        group: row.group,
        parameters: vec![Parameter { name: "value", kind, purpose: "its value", lifted: false }],
        result: Kind::Controls,
        steps: StepRule::Lost,
        control: Some(strd_vm::Control { keys: keys.clone(), usual }),
        doc: format!("{}\nexample: {}", control.help(), control.example()).leak(),
        body: Box::new(move |builtin, cx, operands| {
            let values: Pattern = read_next(cx, &mut Argument::all(builtin, operands))?;
            Ok(values.name_as(cx, keys.clone(), operands[0].origin).into())
        }),
    }
}

static CONTROL_NAMES: Vocabulary = Vocabulary {
    noun: "control",
    words: || {
        let controls = crate::library().iter().filter(|each| each.control.is_some());
        controls.flat_map(|each| &each.names).map(|name| name.to_string()).collect()
    },
};

/// The key of the standard control with this name or alias.
pub(crate) fn key_for(name: &Word) -> Option<Key> {
    Some(crate::library().get(name.as_str())?.control.as_ref()?.keys[0].clone())
}

/// A name that is neither a standard control's nor one that the score has made.
pub(crate) fn unknown_control(name: &dyn std::fmt::Display) -> Problem {
    Problem::UnknownWord { vocabulary: &CONTROL_NAMES, word: name.to_string() }
}
