//! Checks, queries, renders and plays strd scores.
