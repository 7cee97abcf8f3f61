//! The table of strd's controls, and the plain data of a timed event.
