//! No input is lost and no output damaged, whatever the paths are.

use std::fs;
use std::io::Write;
use std::process::Stdio;

use crate::ELBOW_SVG;
use crate::common::{Run, Scratch, sample};

fn names(scratch: &Scratch, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(scratch.path(folder)).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn only_in_place_overwrites_an_input() {
    let scratch = Scratch::new();
    scratch.write("a.svg", ELBOW_SVG).write("sub/keep", "");
    for arguments in ["-o a.svg", "-o sub/../a.svg", "-o .", "-o b.svg --plot a.svg"] {
        scratch
            .line(&format!("convert a.svg --stage transform:move=1,0 {arguments}"))
            .exits(2)
            .says("is an input");
        assert_eq!(scratch.text("a.svg"), ELBOW_SVG);
    }
    scratch.line("convert a.svg --stage transform:move=1,0 --in-place").succeeds();
    assert_eq!(scratch.document("a.svg").chains[0].segments[0].start().x, 1.0);
    assert_eq!(names(&scratch, "."), ["a.svg", "sub"]);
}

#[test]
fn an_input_is_not_replaced_by_a_file_that_holds_less() {
    let scratch = Scratch::new();
    let convert = |output: &str| scratch.line(&format!("convert a.svg --stage transform:units=in {output}"));
    scratch.write("a.svg", ELBOW_SVG);
    convert("--in-place").exits(2).says("would be lost");
    assert_eq!(scratch.text("a.svg"), ELBOW_SVG);
    convert("-o b.svg").succeeds().says("warning").says("built anew");
    convert("-o b.igs --strict").succeeds();
}

#[test]
fn a_failure_leaves_the_old_output() {
    let scratch = Scratch::new();
    scratch.write("bad.svg", "<svg xmlns='http://www.w3.org/2000/svg'>\n<path").write("out.svg", "old");
    scratch.line("smooth bad.svg -o out.svg").exits(2).says("error: bad.svg:");
    scratch.line("smooth missing.svg -o out.svg").exits(2).says("missing.svg: cannot read");
    assert_eq!((scratch.text("out.svg"), names(&scratch, ".").len()), ("old".into(), 2));
}

#[test]
fn an_output_needs_a_folder_and_a_format() {
    let scratch = Scratch::new();
    scratch.write("a.svg", ELBOW_SVG);
    scratch.line("convert a.svg -o nowhere/a.svg").exits(2).says("nowhere/a.svg: cannot write");
    scratch.line("convert a.svg -o a.png").exits(2).says("--to");
    scratch.line("convert a.svg -o a.ttf").exits(2).says("compiler");
    scratch.line("convert a.svg -o a.png --to json").succeeds();
    assert!(scratch.text("a.png").starts_with('{'));
}

#[test]
fn the_content_shows_the_format_whatever_the_name() {
    let scratch = Scratch::new();
    scratch.write("drawing.dat", ELBOW_SVG).write("noise.bin", [0, 159, 146, 150]);
    assert_eq!(scratch.line("convert drawing.dat -o a.json --json").succeeds().json()["segments"], 3);
    scratch.line("convert noise.bin -o a.json").exits(2).says("no format that fairline reads");
    for (name, content, cause) in [
        ("a.svg", "", "empty"),
        ("a.ai", "%PDF-1.4\n1 0\n2 0\n3 1\n", "PDF"),
        ("a.obj", "v 0 0 0\n", "meshes"),
    ] {
        scratch.write(name, content).line(&format!("convert {name} -o a.json")).exits(2).says(cause);
    }
}

#[test]
fn pipes_carry_the_file_and_nothing_else() {
    let scratch = Scratch::new();
    let mut command = scratch.command(&["convert", "-", "-o", "-", "--json"]);
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(ELBOW_SVG.as_bytes()).unwrap();
    let run = Run::from(child.wait_with_output().unwrap()).succeeds();
    assert_eq!(run.stdout, ELBOW_SVG);
    assert_eq!(serde_json::from_str::<serde_json::Value>(&run.stderr).unwrap()["total"]["segments"], 3);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (scratch, swan) = (Scratch::new(), sample("swan.svg"));
    for arguments in
        [&["convert", &swan, "-o", "-"][..], &["stages"], &["convert", &swan, "-o", "a.svg", "--json"]]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run::from(scratch.command(arguments).stdout(writer).output().unwrap()).succeeds();
        assert!(!run.stderr.contains("error"), "{run:?}");
    }
}

#[test]
fn a_folder_document_replaces_only_its_own_kind() {
    let scratch = Scratch::new();
    let swan = sample("swan.svg");
    scratch.write("letters.ufo/diary.txt", "mine");
    scratch.run(&["convert", &swan, "-o", "letters.ufo"]).exits(2).says("holds other things");
    assert_eq!(names(&scratch, "letters.ufo"), ["diary.txt"]);

    scratch.run(&["convert", &swan, "-o", "a.ufo"]).succeeds();
    scratch.line("convert a.ufo -o a.ufo/").exits(2).says("is an input");
    scratch.line("convert a.ufo -o a.ufo/glyphs/x.svg").exits(2).says("inside an input");
    scratch.line("convert a.ufo -o b.ufo").succeeds();
    scratch.write("b.ufo/glyphs.old/stale.glif", "").write("b.ufo/.git/HEAD", "kept");
    scratch.line("convert a.ufo -o b.ufo").succeeds();
    assert_eq!(names(&scratch, "b.ufo"), [vec![".git".into()], names(&scratch, "a.ufo")].concat());
}

#[cfg(unix)]
mod links {
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::os::unix::process::ExitStatusExt;

    use super::*;

    #[test]
    fn an_input_is_known_under_any_name() {
        let scratch = Scratch::new();
        scratch.write("a.svg", ELBOW_SVG);
        symlink("a.svg", scratch.path("soft.svg")).unwrap();
        fs::hard_link(scratch.path("a.svg"), scratch.path("hard.svg")).unwrap();
        for name in ["soft.svg", "hard.svg"] {
            scratch.line(&format!("smooth a.svg -o {name}")).exits(2).says("--in-place");
        }
    }

    #[test]
    fn each_name_of_a_file_gets_its_output_and_in_place_it_changes_once() {
        let scratch = Scratch::new();
        scratch.write("in/a.svg", ELBOW_SVG);
        symlink("a.svg", scratch.path("in/alias.svg")).unwrap();
        scratch.line("convert in in/a.svg -o out").succeeds().says("2 files");
        assert_eq!(names(&scratch, "out"), ["a.svg", "alias.svg"]);
        scratch.line("convert in --in-place --stage transform:move=1,0").succeeds().says("1 file:");
        assert_eq!(scratch.document("in/alias.svg").chains[0].segments[0].start().x, 1.0);
    }

    #[test]
    fn a_link_and_the_permissions_survive() {
        let scratch = Scratch::new();
        scratch.write("a.svg", ELBOW_SVG).write("real/out.svg", "old");
        fs::set_permissions(scratch.path("real/out.svg"), fs::Permissions::from_mode(0o640)).unwrap();
        symlink("real/out.svg", scratch.path("out.svg")).unwrap();
        scratch.line("convert a.svg -o out.svg").succeeds();
        assert!(scratch.path("out.svg").is_symlink());
        assert_eq!(scratch.text("real/out.svg"), ELBOW_SVG);
        assert_eq!(scratch.path("out.svg").metadata().unwrap().permissions().mode() & 0o777, 0o640);
    }

    #[test]
    fn a_named_pipe_is_written_and_not_replaced() {
        let scratch = Scratch::new();
        scratch.write("a.svg", ELBOW_SVG);
        let pipe = scratch.path("pipe");
        assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        let reader = std::thread::spawn(move || fs::read_to_string(pipe).unwrap());
        scratch.line("convert a.svg -o pipe").succeeds();
        assert!(!scratch.path("pipe").is_file());
        assert_eq!(reader.join().unwrap(), ELBOW_SVG);
    }

    #[test]
    fn a_folder_linked_into_the_input_is_not_written_through() {
        let scratch = Scratch::new();
        scratch.run(&["convert", &sample("swan.svg"), "-o", "a.ufo"]).succeeds();
        scratch.line("convert a.ufo -o b.ufo").succeeds();
        fs::remove_dir_all(scratch.path("b.ufo/glyphs")).unwrap();
        symlink("../a.ufo/glyphs", scratch.path("b.ufo/glyphs")).unwrap();
        let before = scratch.document("a.ufo").chains;
        scratch.line("convert a.ufo -o b.ufo --stage transform:move=5,0").exits(2).says("link");
        assert_eq!(scratch.document("a.ufo").chains, before);
    }

    #[test]
    fn an_interruption_leaves_only_whole_files() {
        let scratch = Scratch::new();
        let padded = format!("{ELBOW_SVG}{}", " ".repeat(20_000));
        for i in 0..400 {
            scratch.write(&format!("in/{i}.svg"), &padded);
        }
        let mut child = scratch.command(&["convert", "in", "-o", "out", "--quiet"]).spawn().unwrap();
        while !scratch.path("out/0.svg").exists() && child.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        if child.try_wait().unwrap().is_none() {
            std::process::Command::new("sh")
                .args(["-c", &format!("kill -TERM {}", child.id())])
                .status()
                .unwrap();
        }
        let status = child.wait().unwrap();
        assert!(status.success() || status.signal() == Some(15), "{status}");
        for name in names(&scratch, "out") {
            assert!(name.ends_with(".svg") && scratch.text(&format!("out/{name}")) == padded, "{name}");
        }
    }
}
