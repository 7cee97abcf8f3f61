//! Seeded random programs, made from the library's own signatures so that every function turns up.

use fastrand::Rng;
use strd_vm::{Builtin, Kind};

const RHYTHMS: &[&str] = &[
    "[0 1 2]",
    "[0 [1 2] ~ 3]",
    "<0 [1 2] 3@2>",
    "[0(3,8) 1? [2 | 3]]",
    "[[0,2,4] [1,3]]",
    "[0 1 2]/2",
    "{0 1 2, 3 4}%4",
    "[3]/3",
    "[0 2*<1.5 3>]",
];
const SIGNALS: &[&str] = &["sine", "saw", "rand", "(tri # slow 3)", "(cat (saw, [0.5 1]))"];

pub struct Programs {
    rng: Rng,
    /// The functions that take a pattern last.
    changes: Vec<&'static Builtin>,
}

/// Every standard function but the controls, which all share one body.
pub fn functions() -> impl Iterator<Item = &'static Builtin> {
    strd_stdlib::library().iter().filter(|each| each.control.is_none() || each.name() == "gain")
}

impl Programs {
    pub fn new(seed: u64) -> Self {
        let takes_a_pattern = |each: &&Builtin| each.parameters.last().is_some_and(|last| last.kind == Kind::Pattern);
        let changes = functions().filter(takes_a_pattern).filter(|each| each.group != "alignment").collect();
        Self { rng: Rng::with_seed(seed), changes }
    }

    pub fn rng(&mut self) -> &mut Rng {
        &mut self.rng
    }

    /// A program that uses the function, and then changes the result in other ways.
    pub fn using(&mut self, function: &Builtin) -> String {
        let examples = function.examples();
        let mut code = match self.rng.u8(..4) {
            0 => examples[self.rng.usize(..examples.len())].code.clone(),
            _ => self.call(function, function.parameters.len(), 2),
        };
        for _ in 0..self.rng.u8(..3) {
            code = format!("{code} # {}", self.change(1));
        }
        code
    }

    fn one_of(&mut self, choices: &[&str]) -> String {
        choices[self.rng.usize(..choices.len())].into()
    }

    fn call(&mut self, function: &Builtin, arguments: usize, depth: u8) -> String {
        let parameters = function.parameters[..arguments].iter();
        let arguments: Vec<_> = parameters.map(|each| self.argument(function.name(), each.kind, depth)).collect();
        format!("{} {}", function.name(), arguments.join(" "))
    }

    fn change(&mut self, depth: u8) -> String {
        // Reversing and shifting turn later fragments into onsets, which is where windows tend to show.
        if depth == 0 || self.rng.u8(..3) == 0 {
            return self.one_of(&["rev", "late 1/3", "fast 3/2", "add 1", "slow 2", "degradeBy saw", "gain sine"]);
        }
        let function = self.changes[self.rng.usize(..self.changes.len())];
        self.call(function, function.parameters.len() - 1, depth - 1)
    }

    fn pattern(&mut self, depth: u8) -> String {
        let (rhythm, signal) = (self.one_of(RHYTHMS), self.one_of(SIGNALS));
        match self.rng.u8(..8) {
            0..3 => rhythm,
            3..5 => format!("(n {rhythm} # s bd)"),
            5 => signal,
            _ => format!("({rhythm} # {})", self.change(depth)),
        }
    }

    pub fn argument(&mut self, function: &str, kind: Kind, depth: u8) -> String {
        match kind {
            Kind::Table if matches!(function, "lsystem" | "markov") => {
                self.one_of(&["(0: [0 1], 1: [2 ~ 0], 2: [0 | 1])", "(0: [1], 1: [2], 2: [0])", "([0 1@2], [1 0?])"])
            }
            Kind::Anything if function == "automaton" => self.one_of(&["5", "[1 0 0 1]", "[1(3,8)]", "[1*16?]"]),
            Kind::Count => self.one_of(&["2", "3", "4", "8", "<2 3>", "[4 3]", "(irand 3 + 1)"]),
            Kind::Condition => self.one_of(&["[1 0 1]", "<1 [0 1]>", "[1(3,8)]", "[1 0]/3", "(rand # lt 0.5)"]),
            Kind::Word => self.one_of(match function {
                "scale" => &["C:major", "<D:minor E:lydian>"],
                "arp" => &["up", "[0 2 1]", "<converge [1 0]>"],
                "transpose" => &["3", "[0 7]"],
                _ => &["n", "<n gain>"],
            }),
            Kind::Function => format!("({})", self.change(depth)),
            Kind::Functions => format!("({}, {})", self.change(depth), self.change(depth)),
            Kind::Patterns | Kind::Table | Kind::List => format!("({}, {})", self.pattern(depth), self.pattern(depth)),
            Kind::Tuples if function.starts_with('w') => {
                format!("(({}, 1), ({}, 2))", self.pattern(0), self.pattern(0))
            }
            Kind::Tuples => format!("((1, {}), (2, {}))", self.pattern(depth), self.pattern(depth)),
            Kind::Pattern | Kind::Controls => self.pattern(depth),
            _ if self.rng.u8(..4) == 0 => self.one_of(SIGNALS),
            _ => self.one_of(&["1", "2", "3", "1/2", "0.25", "<1 3/2>", "[0.25 0.5 2]", "[1 2]/3"]),
        }
    }
}
