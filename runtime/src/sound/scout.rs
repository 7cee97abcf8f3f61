//! Reads ahead in a score that is played in real time, so that its sounds are in memory before they are due.
//!
//! It works on the caller's thread and on one of its own, so the scheduler never waits for it.

use std::collections::HashSet;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use strd_vm::{Context, Hap, Ratio, Score, Span};

use super::recipe::Recipe;
use super::{Library, Params};
use crate::scheduler::tempo;
use crate::setlist::Setlist;

/// The seconds of a new score whose files are loaded before it starts.
const OPENING: f64 = 1.0;
/// The same for built-in sounds, which are quick to make.
const BUILT_IN_OPENING: f64 = 0.1;
const EVERYDAY_DRUMS: [&str; 6] = ["bd", "sd", "hh", "oh", "cp", "rim"];
/// How long the first score waits for them, and how long an edit does, while the old score plays on.
const FIRST_PATIENCE: Duration = Duration::from_secs(10);
const EDIT_PATIENCE: Duration = Duration::from_secs(1);
/// The seconds of music that are kept loaded ahead.
const AHEAD: f64 = 10.0;
const REST: Duration = Duration::from_millis(100);
/// The scout rests this many times as long as it works, so that a heavy score leaves the scheduler its core.
const RESTS_PER_WORK: u32 = 4;
/// The share of the limit on work that looking ahead may use, which bounds its memory and the wait for an edit.
const EFFORT: f64 = 0.02;
const TICKS_PER_CYCLE: i64 = 1 << 10;

pub struct Scout {
    library: Library,
    setlists: Sender<Setlist>,
}

impl Scout {
    /// `cycle` tells where the music is. The thread ends when the scout is dropped.
    pub fn start(library: Library, cycle: impl Fn() -> f64 + Send + 'static) -> std::io::Result<Self> {
        let (setlists, inbox) = mpsc::channel();
        let shared = library.clone();
        thread::Builder::new().name("scout".into()).spawn(move || keep_ahead(&shared, &inbox, cycle))?;
        Ok(Self { library, setlists })
    }

    pub fn warm_up(&self) {
        let Some(rate) = self.library.live_rate() else { return };
        let built_in = Library::default();
        let sounds = EVERYDAY_DRUMS.iter().filter_map(|name| built_in.find(name, None));
        let recipes = sounds.filter_map(|found| found.sound.recipe(&Params::none(), rate, 0));
        recipes.for_each(|recipe| self.library.cache.request(&recipe));
    }

    /// Keeps ahead of this from now on.
    pub fn follow(&self, setlist: Setlist) {
        self.setlists.send(setlist).ok();
    }

    /// Loads the sounds with which `score` opens at `cycle`.
    pub fn prepare(&self, score: &Score, cycle: f64, is_first: bool) {
        self.library.follow(score);
        score.once.iter().for_each(|once| self.prepare(once, 0.0, is_first));
        let (mut context, mut haps, cps) = (Context::for_score(score), Vec::new(), tempo(score));
        context.effort = EFFORT;
        score.query(&span(cycle, cycle + (OPENING * cps).min(2.0)), &mut context, &mut haps);
        let is_urgent = |(at, recipe): &(f64, Recipe)| {
            !matches!(recipe, Recipe::BuiltIn(_)) || *at < cycle + BUILT_IN_OPENING * cps
        };
        let urgent: Vec<_> = request(&self.library, haps).into_iter().filter(is_urgent).map(|each| each.1).collect();
        self.library.cache.wait_for(&urgent, Instant::now() + if is_first { FIRST_PATIENCE } else { EDIT_PATIENCE });
    }
}

fn keep_ahead(library: &Library, inbox: &Receiver<Setlist>, cycle: impl Fn() -> f64) {
    let (mut setlist, mut reached, mut rest) = (Setlist::default(), 0.0_f64, REST);
    loop {
        match inbox.recv_timeout(rest) {
            Ok(next) => {
                // The scheduler is busy with the same edit, and must have the processor first.
                thread::sleep(REST / 4);
                (setlist, reached) = (inbox.try_iter().last().unwrap_or(next), 0.0);
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
        let (now, started, cps) = (cycle(), Instant::now(), setlist.tempo());
        reached = reached.max(now);
        if reached < now + AHEAD * cps {
            let (end, mut haps) = (reached + (AHEAD * cps / 4.0).min(4.0), Vec::new());
            let mut context = Context::default();
            context.effort = EFFORT;
            setlist.onsets(&span(reached, end), &mut context, &mut haps);
            request(library, haps);
            reached = end;
        }
        rest = REST.max(started.elapsed() * RESTS_PER_WORK);
    }
}

fn span(begin: f64, end: f64) -> Span {
    let tick = |cycle: f64| Ratio::new((cycle * TICKS_PER_CYCLE as f64) as i64, TICKS_PER_CYCLE);
    Span { begin: tick(begin), end: tick(end + 1.0 / TICKS_PER_CYCLE as f64) }
}

/// Asks for the sounds of these events, earliest first, and gives each with the cycle at which it is first needed.
fn request(library: &Library, mut haps: Vec<Hap>) -> Vec<(f64, Recipe)> {
    let Some(rate) = library.live_rate() else { return Vec::new() };
    haps.sort_by(|a, b| a.part.begin.cmp(&b.part.begin));
    let recipes = haps.iter().filter(|hap| hap.has_onset()).filter_map(|hap| {
        let params = Params::of(hap)?;
        Some((hap.part.begin.to_f64(), library.find_for(&params).ok()?.sound.recipe(&params, rate, 0)?))
    });
    let mut seen = HashSet::new();
    let recipes: Vec<_> = recipes.filter(|(_, recipe)| seen.insert(recipe.clone())).collect();
    recipes.iter().for_each(|(_, recipe)| library.cache.request(recipe));
    recipes
}
