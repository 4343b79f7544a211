//! The commands of the README and the walk-throughs work as written.

use std::fs;
use std::path::Path;

use crate::common::{Scratch, repository};

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &target);
        } else {
            fs::copy(entry.path(), target).unwrap();
        }
    }
}

/// Runs the `fairline` lines of the page's `sh` blocks in order. One that is meant to fail says `# exits 1`.
fn follow(page: &Path) {
    let scratch = Scratch::new();
    copy_folder(&repository("samples"), &scratch.path("samples"));
    let text = fs::read_to_string(page).unwrap().replace("\\\n", " ");
    let blocks = text.split("```sh\n").skip(1).filter_map(|rest| rest.split("```").next());
    let commands: Vec<_> =
        blocks.flat_map(str::lines).filter_map(|line| line.strip_prefix("fairline ")).collect();
    assert!(!commands.is_empty(), "{}", page.display());
    for line in commands {
        let (command, comment) = line.split_once(" #").unwrap_or((line, ""));
        let run = scratch.line(&command.replace(['\'', '"'], ""));
        let expected = i32::from(comment.contains("exits 1"));
        assert_eq!(run.code, Some(expected), "{}: {line}\n{}{}", page.display(), run.stdout, run.stderr);
    }
}

#[test]
fn the_readme_works_as_written() {
    follow(&repository("README.md"));
}

#[test]
fn each_walk_through_works_as_written() {
    for page in ["cad", "outline", "sections"] {
        follow(&repository(&format!("docs/walkthroughs/{page}.md")));
    }
}

#[test]
fn the_examples_of_the_stages_and_the_surfaces_work_as_written() {
    follow(&repository("docs/stages.md"));
    follow(&repository("docs/surfaces.md"));
}

#[test]
fn every_link_between_pages_leads_somewhere() {
    let mut pending = vec![repository("README.md"), repository("docs"), repository("samples/README.md")];
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(fs::read_dir(&path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "md") {
            let text = fs::read_to_string(&path).unwrap();
            let targets = text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
            for target in targets.filter(|target| !target.is_empty() && !target.contains("://")) {
                assert!(path.with_file_name(target).exists(), "{}: {target}", path.display());
            }
        }
    }
}
