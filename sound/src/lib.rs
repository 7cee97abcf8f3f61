//! The built-in sound of strd.
