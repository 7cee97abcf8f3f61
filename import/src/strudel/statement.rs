//! Declarations, commands and the order of statements.

use std::collections::{HashMap, HashSet};

use strd_grammar::Span;
use strd_vm::Kind;

use super::method::is_drawing;
use super::tree::{Binding, Body, Expr, Form, Statement, StatementForm};
use super::{Reader, unsupported};
use crate::code::Code;
use crate::comment::commented_out;
use crate::draft::{Translation, definition};
use crate::notation;
use crate::remark::{Concern, Difference, Obstacle, Result};
use crate::scope::Shape;
use crate::table::lists;

const TEMPOS: &str = "setcps setCps setcpm setCpm";

/// Calls that give no pattern, whether or not they can be translated.
const COMMANDS: &str = "hush all each samples register setDefaultVoicings addVoicings \
    registerVoicings setVoicingRange aliasBank soundAlias initHydra useRNG setGainCurve setMaxPolyphony console.log \
    loadCsound loadOrc midimaps defaultmidimap registerSound tables";

impl<'a> Reader<'a> {
    pub(super) fn program(mut self, statements: &[Statement]) -> Translation {
        let statements = &self.that_run(statements);
        self.tempo_setters = statements.iter().filter_map(|each| self.as_tempo_setter(each)).collect();
        self.survey(statements);
        let calls = Vec::from_iter(statements.iter().filter_map(|statement| match statement.form {
            StatementForm::Expression(call) => Some((self.as_call(call)?, call.span)),
            _ => None,
        }));
        self.is_before_tempo = calls.iter().any(|((name, _), _)| self.sets_tempo(name));
        self.last_each = calls.iter().rfind(|((name, _), _)| *name == "each").map(|(_, span)| *span);
        // Strudel looks at this only when it plays, so the last one counts for the whole song.
        let mut chosen = calls
            .iter()
            .filter(|((name, _), _)| *name == "setDefaultVoicings")
            .filter_map(|((_, given), _)| given.first().copied());
        let chosen = chosen.next_back().and_then(|name| notation::word(&self.contents(name)?, name.span).ok());
        self.dictionary = chosen.map(|name| self.scope.fit(name, Kind::Word));

        let declared = statements.iter().filter_map(|each| Some((self.declared_name(each)?, each)));
        let mut ahead: HashMap<_, _> = declared.rev().collect();
        let mut done = HashSet::new();
        for statement in statements {
            // JavaScript lets a function be used above its declaration, and strd does not.
            let mut waiting = vec![statement];
            self.draft.reach(statement.span.start);
            while let Some(&next) = waiting.last() {
                let has_work_left = self.scope.spend(next.span.range().len(), next.span).is_ok();
                let text = if has_work_left { self.text_at(next.span) } else { "" };
                let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
                if let Some(name) = self.declared_name(next) {
                    ahead.remove(name);
                }
                let is_function = |each: &Statement| matches!(each.form, StatementForm::Function { .. });
                let is_lexical = matches!(next.form, StatementForm::Declaration { is_lexical: true, .. });
                let is_deferred = is_function(next) || (is_lexical && text.contains("=>"));
                match words.find_map(|word| ahead.get(word).filter(|it| is_deferred || is_function(it)).copied()) {
                    Some(needed) => waiting.push(needed),
                    None => {
                        waiting.pop();
                        if done.insert(next.span) {
                            let outcome = self.statement(next);
                            self.draft.add(next.span, outcome);
                        }
                    }
                }
            }
            self.draft.pass(statement.span);
        }
        self.draft.finish()
    }

    fn declared_name(&self, statement: &Statement) -> Option<&'a str> {
        match statement.form {
            StatementForm::Function { name, .. } => Some(self.text(name)),
            StatementForm::Declaration { is_lexical: true, bindings } => Some(self.text(bindings.first()?.target)),
            _ => None,
        }
    }

    pub(super) fn is_command(&self, expr: Expr) -> bool {
        matches!(expr.form, Form::Assignment(..))
            || self.as_call(expr).is_some_and(|(name, _)| lists(COMMANDS, name) || self.sets_tempo(name))
    }

    fn sets_tempo(&self, name: &str) -> bool {
        lists(TEMPOS, name) || self.tempo_setters.contains_key(name)
    }

    /// The name of a function that does nothing but set the tempo, and how it does that.
    fn as_tempo_setter(&self, statement: &Statement) -> Option<(&'a str, String)> {
        let (name, value) = match statement.form {
            StatementForm::Function { name, function } => (name, function),
            StatementForm::Declaration { bindings: &[Binding { target, value }], .. } => (target, value?),
            _ => return None,
        };
        let Form::Function(function) = value.unwrapped().form else { return None };
        Some((self.text(name), self.tempo_in(function.body)?.0.to_lowercase()))
    }

    /// The command and the tempo, if setting that is all that the body of a function does.
    pub(super) fn tempo_in<'t>(&self, body: Body<'t>) -> Option<(&'a str, Expr<'t>)> {
        let call = match body {
            Body::Value(call) => call,
            Body::Block(_, [only]) => match only.form {
                StatementForm::Expression(call) | StatementForm::Return(call) => call,
                _ => return None,
            },
            Body::Block(..) => return None,
        };
        let (name, &[tempo]) = self.as_call(call)? else { return None };
        lists(TEMPOS, name).then_some((name, tempo))
    }

    fn statement(&mut self, statement: &Statement) -> Result<Vec<String>> {
        self.subject = Shape::Unknown;
        if let Some((label, pattern)) = self.as_track(statement) {
            return self.track(statement.span, label, pattern);
        }
        match &statement.form {
            StatementForm::Declaration { bindings, .. } => {
                let each = |each: &Binding| self.declare(each.target, each.value.ok_or(unsupported(each.target))?);
                Ok(bindings.iter().map(each).collect::<Result<Vec<_>>>()?.concat())
            }
            StatementForm::Function { name, function } => self.declare(*name, *function),
            StatementForm::Expression(Expr { form: Form::Assignment(target, "=", value), .. }) => {
                self.declare(**target, **value)
            }
            StatementForm::Expression(call) => self.command(*call),
            StatementForm::Unreached => Ok(vec![commented_out(self.text_at(statement.span))]),
            StatementForm::Failed(obstacle) => Err(obstacle.clone().at(statement.span)),
            _ => Err(Obstacle::Construct.at(statement.span)),
        }
    }

    fn command(&mut self, call: Expr) -> Result<Vec<String>> {
        let (name, arguments) = self.as_call(call).ok_or(unsupported(call))?;
        self.is_before_tempo &= !self.sets_tempo(name);
        let line = match (name, arguments) {
            _ if let Some(command) = self.tempo_setters.get(name).cloned() => {
                format!("{command} {}", self.expression(call)?.within(crate::code::Binding::Atom))
            }
            ("each", _) if self.last_each != Some(call.span) && self.last_each.is_some() => {
                self.draft.differs(call.span, Difference::Replaced);
                commented_out(self.text(call))
            }
            ("setcps" | "setCps" | "setcpm" | "setCpm", [tempo]) => {
                let tempo = self.expression(*tempo)?;
                format!("{} {}", name.to_lowercase(), self.scope.fit(tempo, Kind::Number))
            }
            ("hush", []) => name.to_owned(),
            ("console.log", _) => return Ok(self.dropped(call)),
            ("all" | "each", [change]) if is_drawing(self.text(*change)) => return Ok(self.dropped(call)),
            ("all" | "each", [change]) => {
                self.subject = Shape::Controls;
                let change = self.expression(*change)?;
                Code::call(name, [self.scope.fit(change, Kind::Function)]).to_string()
            }
            ("samples", [address]) if let Some(text) = self.contents(*address) => {
                format!("samples {}", notation::word(&text, address.span)?)
            }
            ("samples", _) => return Err(Obstacle::SampleMap.at(call.span)),
            ("setDefaultVoicings", [_]) if self.dictionary.is_some() => return Ok(Vec::new()),
            ("register", [name, function, ..]) => self.register(*name, *function)?.1,
            _ => return Err(Obstacle::UnknownName(name.to_owned()).at(call.span)),
        };
        Ok(vec![line])
    }

    fn dropped(&mut self, call: Expr) -> Vec<String> {
        self.draft.remark(call.span, Concern::Drawing);
        Vec::new()
    }

    fn declare(&mut self, target: Expr, value: Expr) -> Result<Vec<String>> {
        let (own, value) = (self.text(target), value.unwrapped());
        let own = ["window.", "globalThis."].iter().find_map(|global| own.strip_prefix(global)).unwrap_or(own);
        match (target.form, self.as_call(value)) {
            (Form::Member(_), _) if let Some(method) = own.strip_prefix("Pattern.prototype.") => {
                let (code, defaults) = self.function(value, true)?;
                Ok(vec![self.add_method(method, &code, defaults).1])
            }
            (Form::Object(names), Some(("createParams", _))) => {
                Ok(names.iter().map(|name| self.add_control(self.text(*name))).collect())
            }
            (Form::Array(targets), _) if let Form::Array(values) = value.form => {
                let each = |(target, value): (&Expr, &Expr)| self.declare(*target, *value);
                Ok(targets.iter().zip(values).map(each).collect::<Result<Vec<_>>>()?.concat())
            }
            _ if own.contains(['.', '[', '{']) => Err(unsupported(target)),
            (_, Some(("register", arguments))) if arguments.len() > 1 => {
                let (name, line) = self.register(arguments[0], arguments[1])?;
                self.scope.define(own, &name, Shape::Unknown);
                Ok(vec![line])
            }
            (_, Some(("createParam", arguments)))
                if arguments.iter().any(|it| self.contents(*it).as_deref() == Some(own)) =>
            {
                Ok(vec![self.add_control(own)])
            }
            // `cc(74)` is then that knob, of any controller that strd is listening to.
            (_, Some(("midin", _))) => {
                self.draft.differs(value.span, Difference::Options);
                self.scope.define(own, "knob", Shape::Unknown);
                self.defaults.insert("knob".to_owned(), vec![None]);
                Ok(Vec::new())
            }
            _ => self.define(own, value),
        }
    }

    fn define(&mut self, own: &str, value: Expr) -> Result<Vec<String>> {
        let (code, defaults) = match value.form {
            Form::Function(_) => {
                let (code, defaults) = self.function(value, false)?;
                (code, Some(defaults))
            }
            _ => (self.expression(value)?, None),
        };
        let constant = self.constant(value);
        let name = self.scope.name_of_let(own);
        self.constants.remove(&name);
        self.constants.extend(constant.map(|constant| (name.clone(), constant)));
        let mut lines = vec![definition(&name, &code)];
        self.functions.retain(|(other, _)| *other != name);
        if self.scope.is_defined(&name) {
            lines.extend(self.functions_that_use(&name, value.span)?);
        }
        self.records.remove(&name);
        if let Code::List(items) = &code {
            self.records.insert(name.clone(), items.iter().filter_map(|item| item.key.clone()).collect());
        }
        self.scope.define(own, &name, self.scope.shape(&code));
        self.functions.extend(defaults.is_some().then(|| (name.clone(), code)));
        self.defaults.insert(name, defaults.unwrap_or_default());
        Ok(lines)
    }

    /// The `let`s of the functions that use a name, or use one that does.
    fn functions_that_use(&mut self, name: &str, span: Span) -> Result<Vec<String>> {
        let (mut changed, mut lines) = (vec![name], Vec::new());
        for (function, code) in &self.functions {
            let line = definition(function, code);
            self.scope.spend(line.len() * changed.len(), span)?;
            if changed.iter().any(|name| code.mentions(name)) {
                changed.push(function);
                lines.push(line);
            }
        }
        Ok(lines)
    }

    fn add_control(&mut self, own: &str) -> String {
        let code = Code::call("param", [Code::Word(own.replace(|c: char| !c.is_alphanumeric() && c != '_', ""))]);
        self.add_method(own, &code, Vec::new()).1
    }

    /// Gives its name in strd, and its `let`.
    fn add_method(&mut self, own: &str, code: &Code, defaults: Vec<Option<Code>>) -> (String, String) {
        let is_taken = self.scope.is_defined(own);
        let name = if is_taken { self.scope.unused(own) } else { self.scope.choose_name(own, true) };
        self.scope.define(if is_taken { &name } else { own }, &name, Shape::Unknown);
        self.methods.insert(own.to_owned(), name.clone());
        self.defaults.insert(name.clone(), defaults);
        let line = definition(&name, code);
        (name, line)
    }

    fn register(&mut self, name: Expr, function: Expr) -> Result<(String, String)> {
        let own = self.contents(name).filter(|own| notation::is_name(own)).ok_or(unsupported(name))?;
        let told = self.draft.done.remarks.len();
        let (parameters, mut body, defaults) = self.function_parts(function.unwrapped(), false)?;
        // Songs define what their Strudel still lacked. The standard function is nearer to that than half a translation.
        let is_whole =
            !self.draft.done.remarks.iter().skip(told).any(|each| matches!(each.concern, Concern::LeftOut(_)));
        if !is_whole && self.standard(&own).is_some() {
            return Err(unsupported(function));
        }
        // Strudel runs the function for each value of a pattern. That is only worth writing out if it is given one.
        self.scope.spend(self.draft.text.len() / 16, name.span)?;
        let is_plain = |rest: &str| rest.trim_start_matches(|c| "0123456789./-, ".contains(c)).starts_with(')');
        if !self.draft.text.split(&format!("{own}(")).skip(1).all(is_plain) {
            for parameter in parameters.iter().rev().skip(1).take(crate::MAX_DEPTH / 8) {
                let each = Code::Lambda(vec![parameter.clone()], Box::new(body));
                body = Code::name(parameter).then(Code::call("innerBind", [each]));
            }
        }
        Ok(self.add_method(&own, &Code::lambda(parameters, body), defaults))
    }
}
