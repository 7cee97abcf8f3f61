//! Strudel, Tidal and Sonic Pi, as songs and as single lines.

mod agreement;
mod habits;
mod javascript;
mod meaning;
mod songs;
