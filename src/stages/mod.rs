//! The built-in stages.

mod grid;
mod heal;
mod published;

use crate::Stage;

/// In the order that `fairline stages` lists them.
pub(crate) fn all() -> Vec<Box<dyn Stage>> {
    let mut stages: Vec<Box<dyn Stage>> = Vec::new();
    stages.extend(heal::stages());
    stages.extend(grid::stages());
    stages.extend(published::stages());
    stages
}
