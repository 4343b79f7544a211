//! Reads and rewrites the records and entities of IGES 5.3 files in their fixed ASCII form.
//!
//! [`File::parse`] indexes the lines and the directory and keeps the bytes. An entity's parameters are parsed
//! when [`File::record`] asks for them, so entities that nobody reads cost nothing and cannot be in the way.
//! An [`Editor`] replaces and appends entities, copies all else, and never renumbers the directory.
//!
//! ```
//! use iges_parser::{Editor, Entity, Entry, Fields, File, Global};
//!
//! let blank = File::blank("A line", &Global::default());
//! let mut editor = Editor::new(&blank);
//! let line = editor.append(Entry::default(), Fields::new(110).reals([0.0, 0.0, 0.0, 1.0, 2.0, 3.0]));
//!
//! let file = File::parse(editor.finish()?)?;
//! assert_eq!(file.record(line)?.entity, Entity::Line { start: [0.0; 3], end: [1.0, 2.0, 3.0] });
//! # Ok::<(), iges_parser::Error>(())
//! ```

mod decode;
mod directory;
mod editor;
mod entity;
mod error;
mod fields;
mod file;
mod global;
mod lines;
mod number;
mod parameters;

pub use directory::{Entry, Id, Status};
pub use editor::Editor;
pub use entity::{Array, Entity, Record, Use};
pub use error::{Error, Result};
pub use fields::Fields;
pub use file::File;
pub use global::{Global, Unit};
pub use lines::looks_like_iges;
