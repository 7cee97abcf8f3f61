//! Reads ahead in a score that is played in real time, so that its sounds are in memory before they are due.
//!
//! It works on the caller's thread and on one of its own, so the scheduler never waits for it.

use std::collections::HashSet;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use strd_vm::{Context, Ratio, Score, Span};

use super::recipe::Recipe;
use super::{Library, Params};
use crate::scheduler::tempo;

/// The seconds of a new score whose sounds are loaded before it starts.
const OPENING: f64 = 1.0;
/// How long the first score waits for them, and how long an edit does, while the old score plays on.
const FIRST_PATIENCE: Duration = Duration::from_secs(10);
const EDIT_PATIENCE: Duration = Duration::from_secs(1);
/// The seconds of music that are kept loaded ahead.
const AHEAD: f64 = 10.0;
const REST: Duration = Duration::from_millis(100);
/// The scout rests this many times as long as it works, so that a heavy score leaves the scheduler its core.
const RESTS_PER_WORK: u32 = 4;
const TICKS_PER_CYCLE: i64 = 1 << 10;

pub struct Scout {
    library: Library,
    scores: Sender<Score>,
}

impl Scout {
    /// `cycle` tells where the music is. The thread ends when the scout is dropped.
    pub fn start(library: Library, cycle: impl Fn() -> f64 + Send + 'static) -> std::io::Result<Self> {
        let (scores, inbox) = mpsc::channel();
        let shared = library.clone();
        thread::Builder::new().name("scout".into()).spawn(move || keep_ahead(&shared, &inbox, cycle))?;
        Ok(Self { library, scores })
    }

    /// Loads the sounds with which `score` opens at `cycle`, and keeps ahead of it from then on.
    pub fn follow(&self, score: &Score, cycle: f64) {
        self.prepare(score, cycle, if cycle == 0.0 { FIRST_PATIENCE } else { EDIT_PATIENCE });
        score.once.iter().for_each(|once| self.prepare_once(once));
        self.scores.send(score.clone()).ok();
    }

    pub fn prepare_once(&self, score: &Score) {
        self.prepare(score, 0.0, EDIT_PATIENCE);
    }

    pub fn rest(&self) {
        self.scores.send(Score::default()).ok();
    }

    fn prepare(&self, score: &Score, cycle: f64, patience: Duration) {
        self.library.follow(score);
        let wanted = request(&self.library, score, cycle, cycle + (OPENING * tempo(score)).min(2.0));
        self.library.cache.wait_for(&wanted, Instant::now() + patience);
    }
}

fn keep_ahead(library: &Library, inbox: &Receiver<Score>, cycle: impl Fn() -> f64) {
    let (mut score, mut reached, mut rest) = (Score::default(), 0.0_f64, REST);
    loop {
        match inbox.recv_timeout(rest) {
            Ok(next) => (score, reached) = (inbox.try_iter().last().unwrap_or(next), 0.0),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
        let (now, started, cps) = (cycle(), Instant::now(), tempo(&score));
        reached = reached.max(now);
        if reached < now + AHEAD * cps {
            let end = reached + (AHEAD * cps / 4.0).min(4.0);
            request(library, &score, reached, end);
            reached = end;
        }
        rest = REST.max(started.elapsed() * RESTS_PER_WORK);
    }
}

/// Asks for the sounds of the events between two cycles, earliest first, and gives them.
fn request(library: &Library, score: &Score, begin: f64, end: f64) -> Vec<Recipe> {
    let Some(rate) = library.live_rate() else { return Vec::new() };
    let tick = |cycle: f64| Ratio::new((cycle * TICKS_PER_CYCLE as f64) as i64, TICKS_PER_CYCLE);
    let span = Span { begin: tick(begin), end: tick(end + 1.0 / TICKS_PER_CYCLE as f64) };
    let (mut context, mut haps) = (Context::default(), Vec::new());
    context.tempo = score.tempo.clone().unwrap_or_else(Context::default_tempo);
    score.query(&span, &mut context, &mut haps);
    haps.sort_by(|a, b| a.part.begin.cmp(&b.part.begin));
    let recipes = haps.iter().filter(|hap| hap.has_onset()).filter_map(|hap| {
        let params = Params::new(hap.controls()?, hap.origin);
        library.find_for(&params).ok()?.sound.recipe(&params, rate, 0)
    });
    let mut seen = HashSet::new();
    let recipes: Vec<_> = recipes.filter(|recipe| seen.insert(recipe.clone())).collect();
    recipes.iter().for_each(|recipe| library.cache.request(recipe));
    recipes
}
