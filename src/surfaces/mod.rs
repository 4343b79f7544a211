//! Surfaces from curves, and physical properties.
