//! The report: the files of `page/` and a run's data, as one page.

use rayon::prelude::*;
use serde::Serialize;

use super::Subject;
use super::data::File;

const PAGE: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/page.css");
/// They share one scope, and each uses only those before it as it loads.
const SCRIPTS: &[&str] = &[
    include_str!("page/text.js"),
    include_str!("page/geometry.js"),
    include_str!("page/parts.js"),
    include_str!("page/camera.js"),
    include_str!("page/curves.js"),
    include_str!("page/surfaces.js"),
    include_str!("page/drawing.js"),
    include_str!("page/guides.js"),
    include_str!("page/view.js"),
    include_str!("page/gestures.js"),
    include_str!("page/profile.js"),
    include_str!("page/charts.js"),
    include_str!("page/list.js"),
    include_str!("page/thumbnail.js"),
    include_str!("page/tree.js"),
    include_str!("page/properties.js"),
    include_str!("page/findings.js"),
    include_str!("page/main.js"),
];

#[derive(Serialize)]
struct Run<'a> {
    title: &'a str,
    files: Vec<File<'a>>,
}

/// A page that shows `subjects` and needs no other file or network. `title` says what was done, as `smooth` does.
pub fn html(title: &str, subjects: &[Subject]) -> String {
    let nothing = [Subject::new("no files", Default::default())];
    let subjects = if subjects.is_empty() { &nothing } else { subjects };
    let run = Run { title, files: subjects.par_iter().map(File::of).collect() };
    let data = serde_json::to_string(&run).expect("the data has only strings and integers as keys");
    // Without a `<`, no name can end the script element or open a comment in it. The data goes in last, so
    // that no name is taken for a placeholder.
    PAGE.replacen("{{style}}", STYLE, 1).replacen("{{script}}", &SCRIPTS.join("\n"), 1).replacen(
        "{{data}}",
        &data.replace('<', "\\u003c"),
        1,
    )
}
