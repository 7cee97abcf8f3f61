//! How mistakes are found, worded and repaired.

mod beginners;
mod clamps;
mod drawing;
mod known;
mod lessons;
mod repairs;
mod slips;
mod warnings;
