//! The built-in stages.

mod cubic;
mod fit;
mod grid;
mod heal;
mod published;
mod smooth;
mod transform;

pub(crate) use published::fit_stack;

use crate::Stage;

/// In the order that `fairline stages` lists them.
pub(crate) fn all() -> Vec<Box<dyn Stage>> {
    let mut stages: Vec<Box<dyn Stage>> = vec![
        Box::new(smooth::Smooth),
        Box::new(fit::Fit),
        Box::new(cubic::Cubic),
        Box::new(transform::Transformation),
    ];
    stages.extend(heal::stages());
    stages.extend(grid::stages());
    stages.extend(published::stages());
    stages
}
