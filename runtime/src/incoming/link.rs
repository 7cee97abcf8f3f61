//! Shares tempo and phase through Ableton Link. A cycle is one of its bars of four beats.

use rusty_link::{AblLink, SessionState};
use strd_scheduler::{Beat, Notice};
use strd_vm::BEATS_A_CYCLE;

use crate::timebase::wall;

const QUANTUM: f64 = BEATS_A_CYCLE as f64;

pub struct Session {
    link: AblLink,
    /// The tempo that the last score asked for, once there has been a score.
    asked: Option<Option<f64>>,
    peers: u64,
}

impl Session {
    pub fn join() -> Self {
        let link = AblLink::new(120.0);
        link.enable(true);
        Self { link, asked: None, peers: 0 }
    }

    fn state(&self) -> SessionState {
        let mut state = SessionState::new();
        self.link.capture_app_session_state(&mut state);
        state
    }

    /// Only a tempo that has changed is proposed, and a newcomer takes the tempo of those who are playing.
    pub fn propose(&mut self, cps: Option<f64>) {
        let is_news = self.asked.replace(cps).map_or(self.link.num_peers() == 0, |before| before != cps);
        if let Some(cps) = cps.filter(|_| is_news) {
            let mut state = self.state();
            state.set_tempo(cps * 60.0 * QUANTUM, self.link.clock_micros());
            self.link.commit_app_session_state(&state);
        }
    }

    /// At a wall time.
    pub fn beat(&mut self, notices: &mut Vec<Notice>) -> Beat {
        let peers = self.link.num_peers();
        if std::mem::replace(&mut self.peers, peers) != peers {
            notices.push(Notice::Remark(format!(
                "Link: {peers} other{} playing.",
                if peers == 1 { " is" } else { "s are" }
            )));
        }
        let (state, micros, seconds) = (self.state(), self.link.clock_micros(), wall());
        Beat { seconds, cycle: state.phase_at_time(micros, QUANTUM) / QUANTUM, cps: state.tempo() / 60.0 / QUANTUM }
    }
}
