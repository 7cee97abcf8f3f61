//! From oxc's tree of one blanked statement to the translator's own, whose spans are in the whole song.

use bumpalo::Bump;
use oxc_ast::ast as js;
use oxc_span::GetSpan;
use strd_grammar::Span;

use super::PREFIX;
use crate::remark::Obstacle;
use crate::strudel::tree::{Arguments, Binding, Body, Expr, Form, Function, Hole, Member, Statement, StatementForm};

pub(super) struct Lowering<'t, 'b> {
    pub text: &'t str,
    /// What oxc read, and where that starts in `text`.
    pub blanked: &'b str,
    pub start: usize,
    pub arena: &'t Bump,
}

/// A step in `a.b[c](d)`.
#[derive(Clone, Copy)]
enum Suffix<'n, 'a> {
    Member(&'n js::StaticMemberExpression<'a>),
    Index(&'n js::ComputedMemberExpression<'a>),
    Call(&'n js::CallExpression<'a>),
    Template(&'n js::TaggedTemplateExpression<'a>),
}

impl<'n, 'a> Suffix<'n, 'a> {
    fn ending(expression: &'n js::Expression<'a>) -> Option<Self> {
        Some(match expression {
            js::Expression::StaticMemberExpression(member) => Self::Member(member),
            js::Expression::ComputedMemberExpression(index) => Self::Index(index),
            js::Expression::CallExpression(call) => Self::Call(call),
            js::Expression::TaggedTemplateExpression(tagged) => Self::Template(tagged),
            js::Expression::ChainExpression(chain) => match &chain.expression {
                js::ChainElement::StaticMemberExpression(member) => Self::Member(member),
                js::ChainElement::ComputedMemberExpression(index) => Self::Index(index),
                js::ChainElement::CallExpression(call) => Self::Call(call),
                _ => return None,
            },
            _ => return None,
        })
    }

    fn subject(self) -> &'n js::Expression<'a> {
        match self {
            Self::Member(member) => &member.object,
            Self::Index(index) => &index.object,
            Self::Call(call) => &call.callee,
            Self::Template(tagged) => &tagged.tag,
        }
    }
}

impl<'t> Lowering<'t, '_> {
    fn place(&self, offset: usize) -> usize {
        self.start + offset - PREFIX.len()
    }

    fn span(&self, span: oxc_span::Span) -> Span {
        Span::new(self.place(span.start as usize), self.place(span.end as usize))
    }

    /// Where the first of some signs stands, from `offset` on.
    fn find(&self, offset: u32, signs: &[char]) -> usize {
        self.place(offset as usize + self.blanked[offset as usize..].find(signs).unwrap_or(0))
    }

    /// The operator between two values, as the song has it.
    fn operator(&self, left: oxc_span::Span, right: oxc_span::Span) -> &'t str {
        let gap = &self.blanked[left.end as usize..right.start as usize];
        let start = self.place(right.start as usize - gap.trim_start().len());
        &self.text[start..start + gap.trim().len()]
    }

    fn expr(&self, form: Form<'t>, span: oxc_span::Span) -> Expr<'t> {
        Expr { form, span: self.span(span) }
    }

    fn slice<T>(&self, items: impl IntoIterator<Item = T>) -> &'t [T] {
        self.arena.alloc_slice_fill_iter(Vec::from_iter(items))
    }

    fn boxed(&self, expression: &js::Expression) -> &'t Expr<'t> {
        self.arena.alloc(self.expression(expression))
    }

    pub fn statements(&self, statements: &[js::Statement]) -> Vec<Statement<'t>> {
        let written = statements.iter().filter(|each| !matches!(each, js::Statement::EmptyStatement(_)));
        written.map(|each| self.statement(each)).collect()
    }

    fn statement(&self, statement: &js::Statement) -> Statement<'t> {
        let form = self.statement_form(statement).unwrap_or(StatementForm::Failed(Obstacle::Construct));
        Statement { form, span: self.span(statement.span()) }
    }

    fn statement_form(&self, statement: &js::Statement) -> Option<StatementForm<'t>> {
        Some(match statement {
            js::Statement::ExpressionStatement(only) => StatementForm::Expression(self.expression(&only.expression)),
            js::Statement::LabeledStatement(labelled) => {
                let js::Statement::ExpressionStatement(body) = &labelled.body else { return None };
                StatementForm::Labelled(self.span(labelled.label.span), self.expression(&body.expression))
            }
            js::Statement::VariableDeclaration(all) => StatementForm::Declaration {
                is_lexical: !all.kind.is_var(),
                bindings: self.slice(all.declarations.iter().map(|each| self.binding(&each.id, each.init.as_ref()))),
            },
            js::Statement::FunctionDeclaration(function) if !function.generator => StatementForm::Function {
                name: self.expr(Form::Name, function.id.as_ref()?.span),
                function: self.expr(self.function(function), function.span),
            },
            js::Statement::ReturnStatement(result) => StatementForm::Return(self.expression(result.argument.as_ref()?)),
            js::Statement::IfStatement(choice) => StatementForm::If(
                self.expression(&choice.test),
                self.arena.alloc(self.statement(&choice.consequent)),
                choice.alternate.as_ref().map(|otherwise| &*self.arena.alloc(self.statement(otherwise))),
            ),
            js::Statement::BlockStatement(block) => StatementForm::Block(self.slice(self.statements(&block.body))),
            _ => return None,
        })
    }

    fn binding(&self, target: &js::BindingPattern, value: Option<&js::Expression>) -> Binding<'t> {
        Binding { target: self.pattern(target), value: value.map(|value| self.expression(value)) }
    }

    /// What is declared, as the expression that looks the same.
    fn pattern(&self, pattern: &js::BindingPattern) -> Expr<'t> {
        let form = match pattern {
            js::BindingPattern::BindingIdentifier(_) => Form::Name,
            js::BindingPattern::ArrayPattern(array) if array.rest.is_none() => {
                let items: Option<Vec<_>> =
                    array.elements.iter().map(|each| Some(self.pattern(each.as_ref()?))).collect();
                items.map_or(Form::Other, |items| Form::Array(self.slice(items)))
            }
            js::BindingPattern::ObjectPattern(object) if object.rest.is_none() => {
                Form::Object(self.slice(object.properties.iter().map(|each| self.expr(Form::Name, each.span))))
            }
            _ => Form::Other,
        };
        self.expr(form, pattern.span())
    }

    /// What is assigned to, as the expression that looks the same.
    fn target(&self, target: &js::AssignmentTarget) -> Expr<'t> {
        let form = match target {
            js::AssignmentTarget::AssignmentTargetIdentifier(_) => Form::Name,
            js::AssignmentTarget::StaticMemberExpression(member) => {
                return self.suffixed(self.expression(&member.object), Suffix::Member(member));
            }
            js::AssignmentTarget::ArrayAssignmentTarget(array) if array.rest.is_none() => {
                let items = array.elements.iter().map(|each| Some(self.target(each.as_ref()?.as_assignment_target()?)));
                items.collect::<Option<Vec<_>>>().map_or(Form::Other, |items| Form::Array(self.slice(items)))
            }
            js::AssignmentTarget::ObjectAssignmentTarget(object) if object.rest.is_none() => {
                Form::Object(self.slice(object.properties.iter().map(|each| self.expr(Form::Name, each.span()))))
            }
            _ => Form::Other,
        };
        self.expr(form, target.span())
    }

    /// A chain of methods may be of any length, so it is followed in a loop.
    fn expression(&self, mut expression: &js::Expression) -> Expr<'t> {
        let mut suffixes = Vec::new();
        while let Some(suffix) = Suffix::ending(expression) {
            suffixes.push(suffix);
            expression = suffix.subject();
        }
        let head = self.expr(self.form(expression), expression.span());
        suffixes.into_iter().rev().fold(head, |subject, suffix| self.suffixed(subject, suffix))
    }

    fn suffixed(&self, subject: Expr<'t>, suffix: Suffix) -> Expr<'t> {
        let subject_end = suffix.subject().span().end;
        match suffix {
            Suffix::Member(member) => {
                let (dot, name) = (self.find(subject_end, &['.', '?']), self.span(member.property.span));
                self.expr(Form::Member(self.arena.alloc(Member { object: subject, dot, name })), member.span)
            }
            Suffix::Index(index) => {
                self.expr(Form::Index(self.arena.alloc(subject), self.boxed(&index.expression)), index.span)
            }
            Suffix::Call(call) => {
                let parentheses = Span::new(self.find(subject_end, &['(']), self.span(call.span).end);
                let values = self.slice(call.arguments.iter().map(|argument| match argument {
                    js::Argument::SpreadElement(spread) => self.spread(spread),
                    _ => self.expression(argument.to_expression()),
                }));
                self.expr(Form::Call(self.arena.alloc(subject), Arguments::new(parentheses, values)), call.span)
            }
            Suffix::Template(tagged) => {
                let template = self.expr(self.template(&tagged.quasi), tagged.quasi.span);
                let arguments = Arguments::new(template.span, self.slice([template]));
                self.expr(Form::Call(self.arena.alloc(subject), arguments), tagged.span)
            }
        }
    }

    fn form(&self, expression: &js::Expression) -> Form<'t> {
        let written = &self.text[self.span(expression.span()).range()];
        let binary = |left: &js::Expression, right: &js::Expression| {
            Form::Binary(self.boxed(left), self.operator(left.span(), right.span()), self.boxed(right))
        };
        match expression {
            js::Expression::NumericLiteral(_) => Form::Number,
            js::Expression::BooleanLiteral(literal) => Form::Boolean(literal.value),
            // A regular expression was blanked to a string.
            js::Expression::StringLiteral(_) if !written.starts_with('/') => Form::String,
            js::Expression::TemplateLiteral(template) => self.template(template),
            js::Expression::Identifier(_) | js::Expression::ThisExpression(_) if written != "undefined" => Form::Name,
            js::Expression::ArrayExpression(array) => {
                Form::Array(self.slice(array.elements.iter().filter_map(|element| match element {
                    js::ArrayExpressionElement::SpreadElement(spread) => Some(self.spread(spread)),
                    _ => Some(self.expression(element.as_expression()?)),
                })))
            }
            js::Expression::ObjectExpression(object) => {
                Form::Object(self.slice(object.properties.iter().map(|property| self.entry(property))))
            }
            js::Expression::FunctionExpression(function) if !function.generator => self.function(function),
            js::Expression::ArrowFunctionExpression(arrow) => {
                let body = match &arrow.body {
                    js::ArrowFunctionBody::FunctionBody(block) => self.block(block),
                    value => Body::Value(self.expression(value.to_expression())),
                };
                self.with_parameters(&arrow.params, body)
            }
            js::Expression::UnaryExpression(unary) => Form::Unary(unary.operator.as_str(), self.boxed(&unary.argument)),
            js::Expression::BinaryExpression(both) => binary(&both.left, &both.right),
            js::Expression::LogicalExpression(both) => binary(&both.left, &both.right),
            js::Expression::ConditionalExpression(choice) => {
                let parts = [&choice.test, &choice.consequent, &choice.alternate];
                Form::Conditional(self.arena.alloc(parts.map(|part| self.expression(part))))
            }
            js::Expression::ParenthesizedExpression(inner) => Form::Wrapped(self.boxed(&inner.expression)),
            js::Expression::AwaitExpression(inner) => Form::Wrapped(self.boxed(&inner.argument)),
            js::Expression::AssignmentExpression(assignment) => Form::Assignment(
                self.arena.alloc(self.target(&assignment.left)),
                assignment.operator.as_str(),
                self.boxed(&assignment.right),
            ),
            _ => Form::Other,
        }
    }

    fn spread(&self, spread: &js::SpreadElement) -> Expr<'t> {
        self.expr(Form::Spread(self.boxed(&spread.argument)), spread.span)
    }

    fn template(&self, template: &js::TemplateLiteral) -> Form<'t> {
        let holes = template.quasis.windows(2).zip(&template.expressions).map(|(around, value)| Hole {
            span: Span::new(self.span(around[0].span).end, self.span(around[1].span).start),
            value: self.expression(value),
        });
        Form::Template(self.slice(holes))
    }

    fn entry(&self, property: &js::ObjectPropertyKind) -> Expr<'t> {
        let form = match property {
            js::ObjectPropertyKind::ObjectProperty(entry)
                if !entry.computed && !entry.method && entry.kind == js::PropertyKind::Init =>
            {
                let key = match entry.key.as_expression() {
                    Some(literal) => self.boxed(literal),
                    None => self.arena.alloc(self.expr(Form::Name, entry.key.span())),
                };
                Form::Entry { key, value: self.boxed(&entry.value) }
            }
            _ => Form::Other,
        };
        self.expr(form, property.span())
    }

    fn function(&self, function: &js::Function) -> Form<'t> {
        function.body.as_ref().map_or(Form::Other, |body| self.with_parameters(&function.params, self.block(body)))
    }

    fn block(&self, body: &js::FunctionBody) -> Body<'t> {
        Body::Block(self.span(body.span), self.slice(self.statements(&body.statements)))
    }

    fn with_parameters(&self, parameters: &js::FormalParameters, body: Body<'t>) -> Form<'t> {
        let named = parameters.items.iter().map(|each| self.binding(&each.pattern, each.initializer.as_deref()));
        let rest =
            parameters.rest.iter().map(|rest| Binding { target: self.expr(Form::Other, rest.span), value: None });
        Form::Function(self.arena.alloc(Function { parameters: self.slice(named.chain(rest)), body }))
    }
}
