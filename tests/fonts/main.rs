//! Fonts, and the grid that they are put on.

mod command;
#[path = "../common/mod.rs"]
mod common;
mod grid;
