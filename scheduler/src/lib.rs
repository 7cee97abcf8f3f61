//! Decides when each of a strd score's events plays.
