//! The macro that turns one documented function into an entry of the library.

/// Defines `builtins()`, which lists a group's functions:
///
/// ```text
/// /// What it does, in a musician's words.
/// ///
/// /// example: CODE => PLAINER CODE WITH THE SAME EVENTS
/// fn name | alias (cx, times: Count = "what it is for", pat: Pattern) -> Pattern, steps Kept { body }
/// ```
///
/// A parameter's type is one that implements [`crate::parameter::Read`]. The result is named by its `Kind`, and `steps`
/// by its `StepRule`, which is `Lost` if left out.
macro_rules! builtins {
    (
        group $group:literal;
        $(
            $(#[doc = $doc:literal])*
            fn $($name:ident)|+ ($cx:tt $(, $parameter:ident: $type:ty $(= $purpose:literal)?)* $(,)?) -> $result:ident
            $(, steps $rule:ident $(($later:literal))?)? $body:block
        )*
    ) => {
        pub(crate) fn builtins() -> Vec<strd_vm::Builtin> {
            vec![$(strd_vm::Builtin {
                names: vec![$(stringify!($name)),+],
                group: $group,
                parameters: vec![$($crate::parameter::describe::<$type>(
                    stringify!($parameter),
                    builtins!(@or $($purpose)?; "the pattern to change"),
                )),*],
                result: strd_vm::Kind::$result,
                steps: builtins!(@or $(strd_vm::StepRule::$rule $({ later: $later })?)?; strd_vm::StepRule::Lost),
                control: None,
                doc: const { strd_controls::lean::kept_help(concat!($($doc, "\n"),*)) },
                body: Box::new(|builtin, context, operands| {
                    if const { strd_controls::lean::IS_LEAN && strd_controls::lean::is_group_beyond_lean($group) } {
                        return Err(strd_vm::Problem::Inherited.into());
                    }
                    let mut _arguments = $crate::parameter::Argument::all(builtin, operands);
                    $(let $parameter: $type = $crate::parameter::read_next(context, &mut _arguments)?;)*
                    let $cx = context;
                    Ok(strd_vm::Value::from($body))
                }),
            }),*]
        }
    };
    (@or ; $default:expr) => { $default };
    (@or $given:expr; $default:expr) => { $given };
}
