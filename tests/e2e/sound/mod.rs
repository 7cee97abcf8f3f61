//! The built-in sound, measured from what it renders or plays.

mod channels;
mod controls;
mod effects;
mod examples;
mod finishing;
mod general_midi;
mod jack;
mod kits;
mod levels;
mod mix;
mod moving;
mod own;
mod packs;
mod samples;
mod stages;
mod stand_ins;
mod synths;
mod timbres;
