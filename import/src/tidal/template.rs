//! Puts arguments in the place of a function's parameters, in the tree. What comes out is translated as if the song had
//! written it there, so a note is still known for a note.

use strd_grammar::Span;

use super::tree::{Expr, Form};
use super::{lex, parse};
use crate::remark::{Obstacle, Result};
use crate::scope::Scope;

/// Tidal's older spellings, and those of its functions that are simply others put together.
const DEFINITIONS: &str = "\
    sine1 = sine\n sinewave = sine\n sinewave1 = sine\n saw1 = saw\n sawwave = saw\n sawwave1 = saw\n\
    tri1 = tri\n triwave = tri\n triwave1 = tri\n square1 = square\n squarewave = square\n squarewave1 = square\n\
    scaleP = scale\n scalex = rangex\n stut' = stutWith\n e = euclid\n einv = euclidInv\n efull = euclidFull\n\
    pi = 3.141592653589793\n cF0 = cF 0\n cI0 = cI 0\n cN0 = cN 0\n\
    swing = swingBy \"1%3\"\n\
    revArc ends = within ends rev\n\
    timeLoop cycles = outside cycles loopFirst\n\
    spreadf = slowspread ($)\n\
    interlace one other = weave 16 (shape (sine * 0.9)) [one, other]\n\
    gap pieces part = fast pieces (cat [number 1, silence]) |>| chop pieces part\n\
    smash pieces speeds part = slowspread slow speeds (striate pieces part)\n\
    smash' pieces speeds part = slowspread slow speeds (chop pieces part)\n\
    jux4 change part = stack [part # pan 0.625, change (part # pan 0.125)]\n\
    juxcut change part = stack [part # pan 0 # cut 1, change (part # pan 1 # cut 2)]\n\
    grain from width = begin from # end (from + width)\n\
    fadeIn cycles part = degradeBy (slow cycles envLR) part\n\
    fadeOut cycles part = degradeBy (slow cycles envL) part\n\
    envLR = 1 - envL";

/// What one of those names stands for, with all its parts placed where the song names it.
pub(super) fn standard(name: &str, span: Span) -> Option<Expr<'static>> {
    let line = DEFINITIONS.lines().map(str::trim).find(|line| line.split(' ').next() == Some(name))?;
    let Form::Block(mut statements) = parse::parse(&lex::lex(line).0).ok()?.form else { return None };
    let Form::Let(_, mut value) = statements.pop()?.form else { return None };
    value.change(&mut |expr| {
        expr.span = span;
        true
    });
    Some(*value)
}

/// A function with its arguments in place. `whole` is where the call is.
pub(super) fn applied<'a>(
    function: &Expr<'a>,
    given: &[&Expr<'a>],
    whole: Span,
    scope: &mut Scope,
) -> Result<Expr<'a>> {
    let (parameters, mut body) = match &function.form {
        Form::Lambda(parameters, body) => (&parameters[..], (**body).clone()),
        _ => (&[][..], function.clone()),
    };
    let (filled, open) = parameters.split_at(parameters.len().min(given.len()));
    let (values, more) = given.split_at(filled.len());
    let is_hidden = |expr: &Expr| match &expr.form {
        Form::Lambda(inner, _) => inner.iter().any(|name| filled.contains(name)),
        Form::Let(name, _) => filled.contains(name),
        _ => false,
    };
    if body.any(&is_hidden) || values.iter().any(|value| value.mentions(open)) {
        return Err(Obstacle::Construct.at(whole));
    }
    let mut outcome = scope.spend(body.size(), whole);
    body.change(&mut |expr| {
        let is_it = |parameter: &&str| matches!(expr.form, Form::Name(name) if name == *parameter);
        let Some(place) = filled.iter().position(is_it) else { return true };
        outcome = outcome.clone().and_then(|()| scope.spend(values[place].size(), whole));
        if outcome.is_ok() {
            *expr = values[place].clone();
        }
        false
    });
    outcome?;
    scope.spend(more.iter().map(|value| value.size()).sum(), whole)?;
    let form = match (open, more) {
        ([], []) => body.form,
        ([], _) => Form::Apply(Box::new(body), more.iter().copied().cloned().collect()),
        _ => Form::Lambda(open.to_vec(), Box::new(body)),
    };
    let call = Expr { form, span: whole };
    if call.is_deeper_than(crate::MAX_DEPTH) { Err(Obstacle::TooMuch.at(whole)) } else { Ok(call) }
}
