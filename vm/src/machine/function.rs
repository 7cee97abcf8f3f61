//! Function values: something to call, and the arguments that it has been given so far.

use std::fmt;
use std::sync::Arc;

use crate::{Builtin, Chunk, Key, Operand, Value};

#[derive(Clone)]
pub struct Function(Arc<Partial>);

struct Partial {
    callable: Callable,
    given: Vec<Operand>,
}

#[derive(Clone)]
pub enum Callable {
    Builtin(&'static Builtin),
    /// A lambda's code, and the values that it captured.
    Closure(Arc<Chunk>, Arc<[Value]>),
    /// Does the first, then the second.
    Then(Operand, Operand),
    /// Sets these controls.
    Set(Operand),
    /// A control that the program made for itself.
    Control(Key),
}

impl Function {
    pub fn new(callable: Callable) -> Self {
        Self(Arc::new(Partial { callable, given: Vec::new() }))
    }

    pub(crate) fn given_more(&self, more: impl Iterator<Item = Operand>) -> Self {
        let given = self.given().iter().cloned().chain(more).collect();
        Self(Arc::new(Partial { callable: self.callable().clone(), given }))
    }

    pub fn callable(&self) -> &Callable {
        &self.0.callable
    }

    pub fn builtin(&self) -> Option<&'static Builtin> {
        if let Callable::Builtin(builtin) = self.callable() { Some(builtin) } else { None }
    }

    /// The arguments that it already has.
    pub fn given(&self) -> &[Operand] {
        &self.0.given
    }

    /// How many more arguments it needs.
    pub fn missing(&self) -> usize {
        let arity = match self.callable() {
            Callable::Builtin(builtin) => builtin.parameters.len(),
            Callable::Closure(chunk, _) => chunk.arity as usize,
            Callable::Then(..) | Callable::Set(_) | Callable::Control(_) => 1,
        };
        arity - self.given().len()
    }

    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl From<Function> for Value {
    fn from(function: Function) -> Self {
        Self::Function(function)
    }
}

impl Drop for Partial {
    fn drop(&mut self) {
        // A function may hold a function that holds a function, to any depth.
        let callable = std::mem::replace(&mut self.callable, Callable::Control(Key::VALUE));
        crate::depth::drop_flat((callable, std::mem::take(&mut self.given)));
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Function({}, {} missing)", self.builtin().map_or("lambda", Builtin::name), self.missing())
    }
}
