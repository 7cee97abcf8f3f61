//! Everything that changes while a program or a query runs.
//!
//! Patterns and closures are immutable, so all scratch space, budgets and findings live here. A context belongs to one
//! thread and is worth keeping between queries: its buffers and its cache are what make a query free of allocation.

use std::cell::Cell;
use std::sync::Arc;

use crate::memo::Memo;
use crate::pattern::{Cache, Trail};
use crate::score::CustomKeys;
use crate::{Asked, Cue, Depths, Fault, Hap, Inputs, Limit, Operand, Problem, Ratio, Result};

/// The price of work, in steps of [`Limit::Work`]. One step is roughly one event passing one pattern. Whatever keeps
/// memory costs more, so that the limit on work bounds memory too.
pub mod cost {
    /// Building one pattern, or calling one function.
    pub const BUILD: usize = 24;
    /// Making one item of a list.
    pub const ITEM: usize = 4;
}

/// The most faults that are kept until someone takes them.
const MOST_FAULTS: usize = 256;
/// Larger buffers are freed rather than kept for the next query.
const LARGEST_SPARE_BUFFER: usize = 4_096;

pub struct Context {
    pub(crate) stack: Vec<Operand>,
    /// Steps of work left for the running statement or track.
    pub(crate) fuel: i64,
    /// How many events the buffer that is being filled may hold.
    pub(crate) room: usize,
    pub(crate) pattern_depth: usize,
    pub(crate) call_depth: usize,
    /// Whether the span being queried was fixed by an event rather than by the caller's window. Only then may a signal
    /// be read once for the whole span without making the answer depend on the window.
    pub(crate) pinned: bool,
    /// The greatest speed-up that the limit fault now on its way out has passed through.
    pub(crate) worst_speedup: f64,
    pub(crate) folding: bool,
    /// Whether it has ever made a moving value. Until then, no event need be searched for one.
    pub(crate) has_moving: bool,
    /// Whether the score that is being evaluated has a `send`, and so needs its sends checked.
    pub has_sends: bool,
    pub(crate) cache: Cache,
    pub(crate) memo: Memo,
    pub(crate) custom_keys: CustomKeys,
    /// Those of the score that is being built.
    pub(crate) forms: crate::Forms,
    pub(crate) budget: crate::score::Budget,
    pub(crate) faults: Vec<Fault>,
    pub(crate) spent: u64,
    /// The start of the track that is being queried, until a `fresh` has used it.
    pub(crate) start: Option<Ratio>,
    /// How fast time passes here, compared with the score's. It is followed only when some track has a start.
    pub(crate) speed: Option<Ratio>,
    /// The table of trails, while they are traced.
    pub(crate) forks: Option<Vec<[Trail; 2]>>,
    spare_buffers: Vec<Vec<Hap>>,
    /// By the number of the track, which counts from 1. A track with none plays from cycle 0.
    pub cues: Vec<Cue>,
    /// The tracks that passed a limit in the last query of a score.
    pub overspent: Vec<u32>,
    pub inputs: Option<Arc<Inputs>>,
    pub keys: crate::Keys,
    /// The ports that the score that is being evaluated has named in `midikeys`.
    pub keyboards: std::collections::BTreeSet<String>,
    pub asked: Cell<Asked>,
    /// Cycles a second, for the functions that speak of seconds.
    pub tempo: Ratio,
    /// Added to the time at which every random number is read.
    pub seed: f64,
    /// The share of [`Limit::Work`] that a track may use on a query of a cycle or less. A scheduler that asks for short
    /// windows lowers it, so that a runaway track is stopped before the others are late.
    pub effort: f64,
    /// A score that is evaluated with other limits than the default keeps them, in whichever context it is queried.
    pub depths: Depths,
}

impl Default for Context {
    fn default() -> Self {
        Self::new()
    }
}

impl Context {
    /// Cycles a second, until a score says otherwise.
    pub fn default_tempo() -> Ratio {
        Ratio::new(1, 2)
    }

    pub fn new() -> Self {
        Self {
            stack: Vec::new(),
            fuel: Limit::Work.most() as i64,
            room: Limit::Events.most(),
            pattern_depth: 0,
            call_depth: 0,
            pinned: false,
            worst_speedup: 1.0,
            folding: true,
            has_moving: false,
            has_sends: false,
            cache: Cache::default(),
            memo: Memo::default(),
            custom_keys: CustomKeys::default(),
            forms: Default::default(),
            budget: Default::default(),
            faults: Vec::new(),
            spent: 0,
            start: None,
            speed: None,
            forks: None,
            spare_buffers: Vec::new(),
            cues: Vec::new(),
            overspent: Vec::new(),
            inputs: None,
            keys: Default::default(),
            keyboards: Default::default(),
            asked: Cell::default(),
            tempo: Self::default_tempo(),
            seed: 0.0,
            effort: 1.0,
            depths: Depths::DEFAULT,
        }
    }

    /// A context at the tempo of `score`, for querying it.
    pub fn for_score(score: &crate::Score) -> Self {
        Self { tempo: score.tempo.clone().unwrap_or_else(Self::default_tempo), ..Self::new() }
    }

    /// A context that builds every pattern as written, with no constant folded and no time changes fused. It is slower,
    /// and exists to check that those short cuts change nothing.
    pub fn without_folding() -> Self {
        Self { folding: false, ..Self::new() }
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.fuel -= steps.min(u32::MAX as usize) as i64;
        if self.fuel < 0 { Err(Limit::Work.into()) } else { Ok(()) }
    }

    /// Pays for one step of work on a number, which costs more the larger the number is.
    #[inline(always)]
    pub fn spend_on(&mut self, number: &Ratio) -> Result<()> {
        if number.is_big() { self.spend_on_big(number.clone()) } else { self.spend(1) }
    }

    #[cold]
    fn spend_on_big(&mut self, number: Ratio) -> Result<()> {
        let bits = number.checked()?.bits() as usize;
        self.spend(24 + bits / 32 + crate::time::take_unpaid_work() as usize)
    }

    /// The steps of work that all finished statements and queries have taken.
    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// Adds an event to a query's answer.
    #[inline(always)]
    pub fn emit(&mut self, out: &mut Vec<Hap>, hap: impl FnOnce() -> Hap) -> Result<()> {
        if out.len() >= self.room {
            return Err(Limit::Events.into());
        }
        let hap = hap();
        let paid = self.spend_on(&hap.part.begin);
        out.push(hap);
        paid
    }

    /// Notes a warning, or a fault that the music survives. One that repeats an earlier one is dropped.
    #[cold]
    pub fn report(&mut self, fault: Fault) {
        let is_news =
            !matches!(fault.problem, Problem::Inherited) && !self.faults.iter().any(|old| old.repeats(&fault));
        // A flood of warnings must not hide that there was an error.
        if is_news && self.faults.len() < MOST_FAULTS * if fault.is_warning() { 1 } else { 2 } {
            self.faults.push(fault);
        }
    }

    /// Reports a fault that costs only one event. A passed limit is handed back, since it must end the query.
    #[cold]
    pub fn survive(&mut self, fault: Fault) -> Result<()> {
        if fault.is_limit() {
            return Err(fault);
        }
        self.report(fault);
        self.spend(cost::ITEM)
    }

    /// The faults and warnings since the last call, in the order in which they were met.
    pub fn take_faults(&mut self) -> Vec<Fault> {
        std::mem::take(&mut self.faults)
    }

    /// Whether a pattern is being queried, rather than a statement run.
    pub fn is_querying(&self) -> bool {
        self.pattern_depth > 0
    }

    pub fn has_faults(&self) -> bool {
        !self.faults.is_empty()
    }

    #[inline]
    pub(crate) fn take_buffer(&mut self) -> Vec<Hap> {
        self.spare_buffers.pop().unwrap_or_default()
    }

    #[inline]
    pub(crate) fn return_buffer(&mut self, mut buffer: Vec<Hap>) {
        buffer.clear();
        if buffer.capacity() <= LARGEST_SPARE_BUFFER && self.spare_buffers.len() < 64 {
            self.spare_buffers.push(buffer);
        }
    }

    /// Runs a query whose span does not depend on the caller's window.
    #[inline]
    pub fn pinned<T>(&mut self, query: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.pinned, true);
        let result = query(self);
        self.pinned = before;
        result
    }

    /// The result of a [`Self::trial`] that had nothing to report.
    pub(crate) fn faultless<T>(&mut self, attempt: impl FnOnce(&mut Self) -> Result<T>) -> Option<T> {
        self.trial(|cx| attempt(cx).map(|result| (!cx.has_faults()).then_some(result)))?
    }

    /// Tries something out with a little fuel, and forgets whatever it reports.
    pub(crate) fn trial<T>(&mut self, attempt: impl FnOnce(&mut Self) -> Result<T>) -> Option<T> {
        const TRIAL_FUEL: i64 = 50_000;
        let held_back = (self.fuel - TRIAL_FUEL).max(0);
        let (faults, caching) = (self.take_faults(), std::mem::replace(&mut self.cache.is_open, false));
        self.fuel -= held_back;
        let result = attempt(self);
        self.fuel = self.fuel.max(0) + held_back;
        (self.faults, self.cache.is_open, self.worst_speedup) = (faults, caching, 1.0);
        result.ok()
    }
}
