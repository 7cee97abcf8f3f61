//! Strudel, Tidal and Sonic Pi, as songs and as single lines.

mod habits;
mod songs;
