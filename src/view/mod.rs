//! The stage view. It draws on a thread of its own from copies and gauges, so neither it nor a slow terminal can delay
//! the sound or an edit.

mod keys;
mod lanes;
mod scene;
mod score;
mod sliders;
mod status;

use std::io;
use std::sync::{Arc, Mutex, Weak};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;
use ratatui::crossterm::event::{self, Event};
use ratatui::crossterm::{cursor, execute, terminal};
use ratatui::layout::Rect;
use ratatui::style::Color;
pub use scene::Scene;
use strd_runtime::{Gauge, lock};

pub use self::keys::Key;
use self::lanes::Lanes;
use self::score::Page;
use self::sliders::Sliders;
use self::status::Status;

const FRAME: Duration = Duration::from_millis(33);

/// The newest scene that has not been drawn. One that a stopped terminal never got to is replaced.
type NextScene = Mutex<Option<Scene>>;

/// The terminal is as it was once this is dropped.
pub struct View {
    /// The thread ends when this is dropped.
    next_scene: Option<Arc<NextScene>>,
    thread: Option<JoinHandle<()>>,
}

/// The terminal, taken over. Dropping it gives it back, even during a panic.
struct Takeover;

impl Takeover {
    fn begin() -> io::Result<Self> {
        terminal::enable_raw_mode().map(|()| Self)
    }

    /// It waits for the terminal.
    fn take_screen(&self) -> io::Result<()> {
        // Pasted text would otherwise be taken for a flurry of keys.
        execute!(io::stdout(), terminal::EnterAlternateScreen, event::EnableBracketedPaste, cursor::Hide)
    }
}

impl Drop for Takeover {
    fn drop(&mut self) {
        execute!(io::stdout(), event::DisableBracketedPaste, terminal::LeaveAlternateScreen, cursor::Show).ok();
        terminal::disable_raw_mode().ok();
    }
}

impl View {
    /// `on_key` is called from the view's thread.
    pub fn open(
        scene: Scene,
        gauge: Arc<Gauge>,
        has_colour: bool,
        on_key: impl Fn(Key) + Send + 'static,
    ) -> io::Result<Self> {
        let takeover = Takeover::begin()?;
        let next_scene = Arc::default();
        let inbox = Arc::downgrade(&next_scene);
        let thread = thread::Builder::new().name("view".into()).spawn(move || {
            // A view that fails leaves the music playing, and Ctrl-C then ends that.
            takeover.take_screen().and_then(|()| Panels::new(scene, gauge, has_colour).run(&inbox, on_key)).ok();
        })?;
        Ok(Self { next_scene: Some(next_scene), thread: Some(thread) })
    }

    pub fn show(&self, scene: Scene) {
        if let Some(next_scene) = &self.next_scene {
            *lock(next_scene) = Some(scene);
        }
    }
}

impl Drop for View {
    fn drop(&mut self) {
        self.next_scene = None;
        // A terminal that has stopped reading would hold the thread for ever.
        let deadline = Instant::now() + Duration::from_secs(2);
        while self.thread.as_ref().is_some_and(|thread| !thread.is_finished()) && Instant::now() < deadline {
            thread::sleep(FRAME / 8);
        }
        terminal::disable_raw_mode().ok();
    }
}

struct Panels {
    scene: Scene,
    gauge: Arc<Gauge>,
    has_colour: bool,
    status: Status,
    page: Page,
    lanes: Lanes,
    sliders: Sliders,
}

impl Panels {
    fn new(scene: Scene, gauge: Arc<Gauge>, has_colour: bool) -> Self {
        Self {
            scene,
            gauge,
            has_colour,
            status: Status::default(),
            page: Page::default(),
            lanes: Lanes::default(),
            sliders: Sliders::default(),
        }
    }

    fn run(mut self, inbox: &Weak<NextScene>, on_key: impl Fn(Key)) -> io::Result<()> {
        // Its own `drop` panics on a terminal that has gone, and has nothing to do that the takeover does not.
        let mut terminal = std::mem::ManuallyDrop::new(Terminal::new(CrosstermBackend::new(io::stdout()))?);
        loop {
            let began = Instant::now();
            let Some(next_scene) = inbox.upgrade().map(|next_scene| lock(&next_scene).take()) else { return Ok(()) };
            if let Some(scene) = next_scene {
                self.scene = scene;
                self.lanes.forget_from(self.gauge.now().cycle);
            }
            terminal.draw(|frame| self.draw(frame.buffer_mut()))?;
            // A score that is costly to draw is drawn less often.
            let next = began + FRAME.max(began.elapsed() * 3).min(10 * FRAME);
            while event::poll(next.saturating_duration_since(Instant::now()))? {
                let Event::Key(pressed) = event::read()? else { continue };
                let Some(key) = self.press(pressed) else { continue };
                // Any later key is for whatever has the terminal next.
                let is_last = matches!(key, Key::Prompt(_) | Key::Quit);
                on_key(key);
                if is_last {
                    return Ok(());
                }
            }
        }
    }

    /// The score comes first, and the tracks get at least a third of what there is.
    fn draw(&mut self, buffer: &mut Buffer) {
        let (area, cycle) = (buffer.area, self.gauge.now().cycle);
        let band = |top: u16, height: u16| Rect::new(0, top, area.width, height).intersection(area);
        self.status.draw_header(&self.scene, &self.gauge, band(0, 1), buffer);
        let footer = if area.height < 6 { 0 } else { status::draw_footer(&self.scene, area, buffer) };
        let slider_rows = u16::from(!self.scene.sliders.is_empty() && footer > 0);
        let room = area.height.saturating_sub(1 + slider_rows + footer);
        self.sliders.draw(&self.scene, band(1 + room, slider_rows), buffer);
        let least = (self.scene.status.tracks.len().min(room.into()) as u16 + 1).min(room / 2).max(room / 3);
        let rows = self.page.lay_out(&self.scene, area.width.into());
        let page = (rows + 1).min((room - least).into()) as u16;
        self.page.draw(&self.scene, cycle, band(1, page), buffer);
        self.lanes.draw(&self.scene, &self.gauge, band(1 + page, room - page), buffer);
        if !self.has_colour {
            for cell in &mut buffer.content {
                cell.set_fg(Color::Reset).set_bg(Color::Reset);
            }
        }
    }
}

/// Writes as much of a text as fits in a row of `area`, from column `x` on. Gives the column after it.
fn put(buffer: &mut Buffer, area: Rect, (x, y): (u16, u16), text: &str, style: ratatui::style::Style) -> u16 {
    if x >= area.width || y >= area.height {
        return x;
    }
    buffer.set_stringn(area.x + x, area.y + y, strd_lang::harmless(text), (area.width - x).into(), style).0 - area.x
}
