//! The top line and the bottom ones: cycle, tempo, load, news and keys.

use std::time::{Duration, Instant};

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use strd_runtime::Gauge;
use strd_vm::BEATS_A_CYCLE;
use unicode_width::UnicodeWidthStr;

use super::keys::LEGEND;
use super::{Scene, put};
use strd_session::picture::screen::fit;

/// The load is the highest in this long, and stands still for as long, so that it can be read.
const LOAD_SPAN: Duration = Duration::from_millis(500);
const NEWS_SPAN: Duration = Duration::from_secs(20);
const ANSWER_SPAN: Duration = Duration::from_secs(5);

#[derive(Default)]
pub struct Status {
    load: Option<(f32, f32, Instant)>,
}

impl Status {
    pub fn draw_header(&mut self, scene: &Scene, gauge: &Gauge, area: Rect, buffer: &mut Buffer) {
        self.load.take_if(|(.., read)| read.elapsed() > LOAD_SPAN);
        let (load, peak, _) =
            *self.load.get_or_insert_with(|| (gauge.meters.load.take(), gauge.meters.mix.take(), Instant::now()));
        let (cycle, beats) = (gauge.now().cycle, BEATS_A_CYCLE as f64);
        let dots = String::from_iter(
            (0..BEATS_A_CYCLE).map(|beat| if beat == (cycle.fract() * beats) as i64 { '●' } else { '·' }),
        );
        let lands = scene.lights.timeline.lands();
        let states = [
            (scene.is_refused, "ERROR: the last score plays on".to_owned(), Style::new().red()),
            (scene.status.is_stopped, "HUSHED".to_owned(), Style::new().yellow()),
            (scene.status.is_paused, "PAUSED".to_owned(), Style::new().yellow()),
            (lands > cycle + 0.05, format!("edit lands at {}", (lands * 100.0).round() / 100.0), Style::new().cyan()),
        ];
        let mut x = put(buffer, area, (0, 0), &format!("cycle {:.0} {dots}  ", cycle.floor()), Style::new().bold());
        for (_, text, style) in states.into_iter().filter(|(holds, ..)| *holds) {
            x = put(buffer, area, (x, 0), &format!(" {text} "), style.reversed()) + 2;
        }
        if let Some(cps) = gauge.cps() {
            x = put(buffer, area, (x, 0), &format!("{} bpm  ", (cps * 600.0 * beats).round() / 10.0), Style::new());
        }
        let alarm = |is_high| if is_high { Style::new().red() } else { Style::new() };
        x = put(buffer, area, (x, 0), &format!("load {:.0}%  ", (load * 100.0).min(999.0)), alarm(load > 0.8));
        if peak > 1e-4 {
            x = put(buffer, area, (x, 0), &format!("peak {:+.0} dB  ", 20.0 * peak.log10()), alarm(peak > 1.0));
        }
        let name = fit(&scene.name, area.width.saturating_sub(x).into());
        put(buffer, area, (area.width.saturating_sub(name.width() as u16).max(x), 0), &name, Style::new().dim());
    }
}

/// Gives the rows that it took at the foot of `area`.
pub fn draw_footer(scene: &Scene, area: Rect, buffer: &mut Buffer) -> u16 {
    let (mut x, last) = (0, area.height - 1);
    for (key, effect) in LEGEND {
        if usize::from(x) + key.width() + effect.len() < usize::from(area.width) {
            x = put(buffer, area, (x, last), key, Style::new().bold()) + 1;
            x = put(buffer, area, (x, last), effect, Style::new().dim()) + 2;
        }
    }
    let answer = scene.answer.iter().filter(|(_, came)| came.elapsed() < ANSWER_SPAN);
    let recent = answer.chain(scene.news.iter().rev().filter(|(_, came)| came.elapsed() < NEWS_SPAN));
    let lines = recent.flat_map(|(line, _)| strd_lang::wrapped(line, area.width.into(), "  "));
    let lines: Vec<_> = lines.take(usize::from(area.height / 6).min(4)).collect();
    for (y, line) in (last - lines.len() as u16..).zip(&lines) {
        put(buffer, area, (0, y), line, Style::new().yellow());
    }
    1 + lines.len() as u16
}
