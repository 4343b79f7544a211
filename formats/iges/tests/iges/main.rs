//! The plugin, through the `Format` trait.

mod corpus;
mod limits;
mod new_files;
mod patching;
mod reading;
mod support;
mod syntax;
