//! Finds repairs by trying likely small edits round each mistake, and keeping those after which it is gone.
//!
//! Each edit has a cost that says how unlikely its slip is: 6 is as likely as two letters swapped, and 20 is a long
//! shot. What is still wrong after the edit adds to the cost, and the cheapest comes first.

mod brackets;
mod calls;
mod excerpt;
mod names;
mod outcome;
mod outputs;
mod phrases;
mod sureness;
mod title;

use strd_grammar::Span;
use strd_vm::{Destination, Library, Medium};

use self::excerpt::Excerpt;
pub(crate) use self::excerpt::Outline;
pub(crate) use self::outcome::Outcome;
use self::outputs::Outputs;
use self::phrases::Phrase;
use crate::trial::Trials;
use crate::{Diagnostic, Edit, Fix, Loader, MAX_SCORE_BYTES, codes, wording};

const WORK_FOR_A_SCORE: u64 = 16_000_000;
const WORK_FOR_A_MISTAKE: u64 = 3_000_000;
const MOST_FIXES: usize = 3;

/// A fix is sure only if it costs no more than this, and all that sound different cost a clear lead more.
const DEAREST_SURE: i32 = 18;
const CLEAR_LEAD: i32 = 4;
/// Fixes that are this far behind the best are not shown.
const OUT_OF_SIGHT: i32 = 9;

const COST_OF_AN_ERROR: i32 = 30;
const COST_OF_A_WARNING: i32 = 5;
const COST_OF_SILENCE: i32 = 3;

/// The fixes that come with these were chosen without trying them, so they get no head start.
const GUESSED: [&str; 5] =
    [codes::UNKNOWN_NAME, codes::UNCLOSED_BRACKET, codes::WRONG_BRACKET, codes::STRAY_BRACKET, codes::MISSING_HASH];

/// The one warning whose fix cannot change the music.
const SAME_MUSIC: &str = codes::LOOKALIKE;

/// A mistake, and what is known of its surroundings.
struct Scene<'a> {
    text: &'a str,
    code: &'static str,
    span: Span,
    statement: Span,
    /// Whether a statement stands above that a `#` could carry on.
    follows_a_pattern: bool,
    is_unreadable: bool,
    phrases: Vec<Phrase>,
    library: &'static Library,
    own_names: Vec<&'a str>,
    sounds: &'a [String],
}

impl Scene<'_> {
    fn read(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    fn is_defined(&self, name: &str) -> bool {
        self.library.get(name).is_some() || self.own_names.contains(&name)
    }

    fn is_sound(&self, name: &str) -> bool {
        self.sounds.iter().any(|sound| sound == name)
    }

    /// The smallest phrase that holds the start of the mistake.
    fn phrase(&self) -> Option<&Phrase> {
        phrases::around(&self.phrases, self.span.start)
    }
}

/// How far an edit is believed when it uncovers other mistakes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Trust {
    /// They must lie away from the edit.
    Elsewhere,
    /// They may lie anywhere, since a statement that could not be read hid them all.
    Readable,
    /// The edit is so likely that it is offered, if nothing better is found, whatever it uncovers.
    Always,
}

struct Candidate {
    edits: Vec<Edit>,
    cost: i32,
    trust: Trust,
    /// What to call the edit, if showing the new code is not enough.
    title: Option<String>,
    /// The help that the mistake gets if this edit wins.
    help: Option<String>,
}

impl Candidate {
    fn new(cost: i32, edits: impl IntoIterator<Item = Edit>) -> Self {
        Self { edits: edits.into_iter().collect(), cost, trust: Trust::Elsewhere, title: None, help: None }
    }

    fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}

/// A candidate that helps.
struct Finding {
    candidate: Candidate,
    cost: i32,
    /// How many errors it uncovers, and whether one of them is where it made its change.
    uncovered: usize,
    is_doubtful: bool,
    music: u64,
}

/// Gives the diagnostics of one score their fixes, best first, and marks those that are sure.
/// `sounds` are the names that `s` can play. Diagnostics that have been here before are left as they are.
pub fn repair(diagnostics: &mut [Diagnostic], library: &'static Library, loader: &mut dyn Loader, sounds: &[String]) {
    repair_for(diagnostics, library, loader, sounds, &[]);
}

/// As [`repair`], where the events that name no output go to the `usual` ones and not to the built-in sound.
pub fn repair_for(
    diagnostics: &mut [Diagnostic],
    library: &'static Library,
    loader: &mut dyn Loader,
    sounds: &[String],
    usual: &[Destination],
) {
    if !crate::GIVES_ADVICE {
        return;
    }
    let usual = Vec::from_iter(usual.iter().map(|destination| destination.medium));
    let is_due = |each: &&mut Diagnostic| {
        let may_gain = each.is_error() || !each.fixes.is_empty() || each.code == codes::UNKNOWN_SOUND;
        may_gain && !each.was_tried && each.code != codes::LIMIT && each.place.source.used_at.is_none()
    };
    let mut due: Vec<_> = diagnostics.iter_mut().filter(is_due).collect();
    let Some(source) = due.first().map(|first| first.place.source.clone()) else { return };
    if source.text.len() > MAX_SCORE_BYTES {
        return;
    }
    due.retain(|each| each.place.source.revision == source.revision);
    due.sort_by_key(|each| !each.is_error());
    let outline = Outline::new(&source.text);
    let mut work_left = WORK_FOR_A_SCORE;
    for diagnostic in due {
        diagnostic.was_tried = true;
        if diagnostic.code == SAME_MUSIC {
            diagnostic.fixes.iter_mut().take(1).for_each(|fix| fix.is_sure = true);
        } else if work_left > 0 {
            let share = work_left.min(WORK_FOR_A_MISTAKE);
            let mut trials = Trials::new(library, loader, share);
            mend(diagnostic, &outline, &mut trials, library, sounds, &usual);
            work_left = work_left.saturating_sub(trials.work_done());
        }
    }
    crate::habits::offer_song(diagnostics, library, loader);
}

fn mend(
    diagnostic: &mut Diagnostic,
    outline: &Outline,
    trials: &mut Trials,
    library: &'static Library,
    sounds: &[String],
    usual: &[Medium],
) {
    let Some(excerpt) = outline.excerpt(diagnostic) else { return };
    let Some(before) = Outcome::before(&excerpt.text, diagnostic, trials, sounds) else { return };
    if before.count(diagnostic) == 0 && diagnostic.is_error() {
        prefer_misspelt_alignment(diagnostic, &before, library);
    }
    let scene = Scene {
        text: outline.text,
        code: diagnostic.code,
        span: diagnostic.place.span,
        statement: excerpt.statement,
        follows_a_pattern: excerpt.follows_a_pattern,
        is_unreadable: before.misreadings > 0,
        phrases: phrases::phrases(outline.text, excerpt.statement),
        library,
        own_names: excerpt.own_names.clone(),
        sounds,
    };
    let is_reproduced = before.count(diagnostic) > 0;
    let mut candidates = candidates(diagnostic, &scene, is_reproduced);
    let unplayed = drop_unplayed(&mut candidates, &scene, &Outputs::of(outline, excerpt.statement, usual));
    if scene.is_unreadable {
        trials.spend(brackets::work(&scene));
    }
    let (mut findings, mut is_complete) = (Vec::new(), true);
    for candidate in candidates {
        let Some(text) = excerpt.edited(&candidate.edits) else { continue };
        let Some(after) = before.after(&text, trials, sounds) else {
            is_complete = false;
            break;
        };
        if !is_reproduced || after.count(diagnostic) < before.count(diagnostic) {
            findings.extend(judge(candidate, &scene, &excerpt, &before, &after));
        }
    }
    if is_complete || !findings.is_empty() {
        let is_outdone = |(cost, _): &(i32, String)| findings.iter().any(|finding| finding.candidate.cost < *cost);
        let unplayed = unplayed.filter(|unplayed| !is_outdone(unplayed));
        // What was likeliest meant is not on offer, so nothing else can be sure.
        settle(diagnostic, findings, &scene, is_complete && unplayed.is_none());
        if diagnostic.fixes.first().is_some_and(|best| best.is_sure) {
            diagnostic.fixes[0].is_sure = sureness::holds(diagnostic, &excerpt, trials, sounds);
        }
        if let Some((_, help)) = unplayed.filter(|_| scene.code == codes::UNKNOWN_NAME) {
            diagnostic.help = Some(help);
        }
    }
}

/// Takes out the candidates that bring in a control which would not be heard. Gives the cost of the likeliest, and
/// what to say of it.
fn drop_unplayed(candidates: &mut Vec<Candidate>, scene: &Scene, outputs: &Outputs) -> Option<(i32, String)> {
    let mut likeliest = None;
    candidates.retain(|candidate| {
        let unplayed = outputs.unplayed(&candidate.edits, scene.text, scene.library);
        let unplayed = unplayed.filter(|(name, _)| !scene.own_names.contains(name));
        if let Some((name, control)) = unplayed {
            likeliest.get_or_insert_with(|| (candidate.cost, wording::outputs::near_but_unplayed(name, control)));
        }
        unplayed.is_none()
    });
    likeliest
}

/// `dad.squeeze` looks like one of Strudel's method chains, but is far more likely a slip for `add.squeeze`.
fn prefer_misspelt_alignment(diagnostic: &mut Diagnostic, before: &Outcome, library: &Library) {
    let is_slip = |typed: &str| {
        let mut dotted = library.iter().flat_map(|builtin| &builtin.names).filter(|name| name.contains('.'));
        typed.contains('.') && dotted.any(|name| names::is_one_slip(typed, name))
    };
    let mut slips = before.unknown_names().filter(|each| is_slip(each.place.text()));
    if let Some((slip, at)) = slips.find_map(|each| Some((each, diagnostic.place.text().find(each.place.text())?))) {
        let start = diagnostic.place.span.start + at;
        let place = diagnostic.place.moved(Span::new(start, start + slip.place.text().len()));
        *diagnostic = Diagnostic { place, related: Vec::new(), fixes: Vec::new(), was_tried: true, ..slip.clone() };
    }
}

/// The likeliest first, so that they are the ones tried if the budget runs out.
fn candidates(diagnostic: &Diagnostic, scene: &Scene, is_reproduced: bool) -> Vec<Candidate> {
    let mut all = Vec::new();
    if scene.code == codes::UNKNOWN_SOUND {
        names::sounds(scene, &mut all);
    } else if is_reproduced && diagnostic.is_error() {
        if scene.is_unreadable {
            brackets::suggest(scene, &mut all);
        }
        names::suggest(scene, &mut all);
        calls::suggest(scene, &mut all);
    }
    let is_guessed = GUESSED.contains(&scene.code) && is_reproduced;
    for (fix, rank) in diagnostic.fixes.iter().zip(0..) {
        let same = all.iter().position(|other: &Candidate| other.edits == fix.edits);
        if is_guessed && same.is_some() {
            continue;
        }
        same.map(|index| all.remove(index));
        // The order of a warning's fixes is a matter of taste, which trying them cannot better.
        let is_a_loss = scene.code == codes::ONE_TOO_MANY && fix.edits.iter().all(|edit| edit.text.is_empty());
        let cost = if is_guessed || is_a_loss { 14 } else { 2 } + rank * if diagnostic.is_error() { 3 } else { 6 };
        let trust = match () {
            () if !is_reproduced && diagnostic.is_error() => Trust::Always,
            () if scene.is_unreadable && is_guessed => Trust::Readable,
            () => Trust::Elsewhere,
        };
        all.push(Candidate { trust, title: Some(fix.title.clone()), ..Candidate::new(cost, fix.edits.clone()) });
    }
    all.sort_by_key(|candidate| candidate.cost);
    all
}

fn judge(candidate: Candidate, scene: &Scene, excerpt: &Excerpt, before: &Outcome, after: &Outcome) -> Option<Finding> {
    let changed =
        scene.phrase().filter(|_| !scene.is_unreadable).map_or(scene.span, |phrase| phrase.span.to(scene.span));
    let changed = excerpt.after_edits(changed, &candidate.edits);
    let uncovered = after.errors_beyond(before);
    let is_near = uncovered.iter().any(|span| span.start <= changed.end && changed.start <= span.end);
    let is_doubtful = match candidate.trust {
        Trust::Readable => after.misreadings >= before.misreadings,
        _ => is_near || after.misreadings > before.misreadings,
    };
    let cost = candidate.cost
        + COST_OF_AN_ERROR * after.errors() as i32
        + COST_OF_A_WARNING * after.warnings().min(3) as i32
        + if after.is_silent { COST_OF_SILENCE } else { 0 };
    let is_kept = !is_doubtful || candidate.trust == Trust::Always;
    is_kept.then_some(Finding { candidate, cost, uncovered: uncovered.len(), is_doubtful, music: after.music })
}

fn settle(diagnostic: &mut Diagnostic, mut findings: Vec<Finding>, scene: &Scene, is_complete: bool) {
    findings.sort_by_key(|finding| (finding.is_doubtful, finding.cost));
    let mut distinct: Vec<Finding> = Vec::new();
    for finding in findings {
        let is_in_sight =
            |best: &Finding| finding.cost < best.cost + OUT_OF_SIGHT && finding.is_doubtful == best.is_doubtful;
        let is_repeat = |other: &Finding| {
            other.candidate.edits == finding.candidate.edits || (finding.music != 0 && other.music == finding.music)
        };
        if distinct.first().is_none_or(is_in_sight) && !distinct.iter().any(is_repeat) {
            distinct.push(finding);
        }
    }
    distinct.truncate(MOST_FIXES);
    let fix = |finding: &Finding| Fix {
        title: title::title(scene, &finding.candidate),
        edits: finding.candidate.edits.clone(),
        is_sure: false,
    };
    diagnostic.fixes = distinct.iter().map(fix).collect();
    let Some(best) = distinct.first() else { return };
    let has_rival = distinct.get(1).is_some_and(|second| second.cost < best.cost + CLEAR_LEAD);
    let is_likely = best.candidate.cost + 2 * best.uncovered as i32 <= DEAREST_SURE;
    diagnostic.fixes[0].is_sure = diagnostic.is_error() && is_complete && is_likely && !best.is_doubtful && !has_rival;
    // Help that guesses at a name must not disagree with the first fix.
    let is_a_guess = [codes::UNKNOWN_NAME, codes::UNKNOWN_SOUND].contains(&scene.code);
    if best.candidate.help.is_some() && (is_a_guess || diagnostic.help.is_none() || best.candidate.title.is_some()) {
        diagnostic.help = best.candidate.help.clone();
    }
}
