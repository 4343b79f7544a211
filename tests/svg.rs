//! SVG through the command: placements, real files, and files made to trip a smoother.

mod common;

use common::{Scratch, corpus};
use fairline::model::measure::{CORNER_ANGLE, JointClass, deviation, joints};
use fairline::model::{Chain, Document, Point, Segment, Transform};

const TOLERANCE: f64 = 0.5;

/// An oval whose curvature jumps at all four joints.
const OVAL: &str =
    "M20 100C20 50 60 20 100 20C170 20 180 70 180 100C180 160 130 180 100 180C40 180 20 130 20 100Z";

#[test]
fn the_promise_holds_on_the_page_wherever_a_shape_is_placed() {
    let placements = [
        "<use href='#oval' transform='skewX(60) scale(.3 1)'/>",
        "<use href='#oval' transform='translate(1e6 -2e6) scale(300 2)'/>",
        "<use href='#oval' transform='scale(.1)'/><use href='#oval' transform='scale(-40 40) rotate(20)'/>",
        "<use href='#oval' transform='scale(9 1)'/><use href='#oval' style='transform:scale(1,9)'/>",
        "<svg width='2000' height='60' viewBox='0 0 200 200' preserveAspectRatio='none'><use href='#oval'/></svg>",
        "<rect id='r' width='60' height='40' rx='10'/><use href='#r' transform='rotate(33) scale(30 5)'/>",
    ];
    let scratch = Scratch::new();
    for placement in placements {
        scratch.write("in.svg", format!("<svg><defs><path id='oval' d='{OVAL}'/></defs>{placement}</svg>"));
        scratch.line("smooth in.svg -o out.svg --tolerance 0.5").succeeds();
        let (before, after) = (scratch.document("in.svg"), scratch.document("out.svg"));
        assert!(!after.chains.is_empty() && before.chains.len() == after.chains.len(), "{placement}");
        for (old, new) in before.chains.iter().zip(&after.chains) {
            assert!(faults(old) > 0 && faults(new) == 0, "{placement}");
            assert!(deviation(&old.segments, &new.segments, 1e-4) <= TOLERANCE, "{placement}");
        }
        assert_eq!(scratch.text("out.svg").matches("<use").count(), placement.matches("<use").count());
        scratch.line("smooth out.svg -o twice.svg --tolerance 0.5").succeeds();
        assert_eq!(scratch.text("out.svg"), scratch.text("twice.svg"));
    }
}

fn files(folder: &str) -> Vec<String> {
    let paths = std::fs::read_dir(corpus(folder)).unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<_> =
        paths.map(|path| path.display().to_string()).filter(|p| p.ends_with(".svg")).collect();
    assert!(!files.is_empty());
    files
}

fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap()
}

fn run_on(scratch: &Scratch, arguments: &[&str], inputs: &[String]) {
    let inputs = inputs.iter().map(String::as_str);
    scratch.run(&arguments.iter().copied().chain(inputs).collect::<Vec<_>>()).succeeds();
}

#[test]
#[ignore = "needs the corpus"]
fn converting_returns_every_file_byte_for_byte() {
    for folder in ["svg/real", "svg/suite", "svg/traps", "bench"] {
        let (scratch, inputs) = (Scratch::new(), files(folder));
        run_on(&scratch, &["convert", "-o", "out"], &inputs);
        for input in inputs {
            let output = scratch.bytes(&format!("out/{}", file_name(&input)));
            assert!(output == std::fs::read(&input).unwrap(), "{input}");
        }
    }
}

/// `text` without the values of its `d` attributes.
fn without_path_data(text: &str) -> String {
    let mut rest = text;
    let mut kept = String::new();
    while let Some((before, after)) = rest.split_once("d=\"") {
        kept += before;
        rest = if before.ends_with(char::is_whitespace) { after.split_once('"').unwrap().1 } else { after };
    }
    kept + rest
}

#[test]
#[ignore = "needs the corpus"]
fn smoothing_rewrites_only_path_data() {
    let names =
        ["illustrator-entities-icon", "illustrator-lettering", "cairo-wing", "svgo-packed-arcs-blender"];
    for input in names.map(|name| corpus(&format!("svg/real/{name}.svg"))) {
        let scratch = Scratch::new();
        scratch.run(&["smooth", &input, "-o", "once.svg", "--tolerance", "0.05"]).succeeds();
        let (before, after) = (std::fs::read_to_string(&input).unwrap(), scratch.text("once.svg"));
        assert!(before != after, "{input}");
        assert_eq!(without_path_data(&before), without_path_data(&after));
    }
}

/// A file of `svg/traps` before and after `smooth`.
struct Trap {
    before: Document,
    after: Document,
    bytes: Vec<u8>,
    said: String,
}

impl Trap {
    /// Checks what holds for all: the same chains, within the tolerance, G2, with their corners and ends.
    fn smoothed(name: &str) -> Self {
        let (scratch, input) = (Scratch::new(), corpus(&format!("svg/traps/{name}.svg")));
        let run = scratch.run(&["smooth", &input, "-o", "out.svg", "--tolerance", &TOLERANCE.to_string()]);
        let run = run.succeeds();
        let (before, after) = (scratch.document(&input), scratch.document("out.svg"));
        assert_eq!(before.chains.len(), after.chains.len());
        for (old, new) in before.chains.iter().zip(&after.chains) {
            let name = &old.meta.name;
            assert_eq!((old.closed, name), (new.closed, &new.meta.name));
            assert!(deviation(&old.segments, &new.segments, 1e-4) <= TOLERANCE, "{name:?}");
            assert!(old.closed || ends(old) == ends(new), "{name:?}");
            assert!(old.locked.is_some() || faults(new) == 0, "{name:?}");
        }
        Self { before, after, bytes: scratch.bytes("out.svg"), said: run.stdout + &run.stderr }
    }

    fn old(&self, name: &str) -> &Chain {
        named(&self.before, name)
    }

    fn chain(&self, name: &str) -> &Chain {
        named(&self.after, name)
    }

    fn text(&self) -> &str {
        str::from_utf8(&self.bytes).unwrap()
    }

    fn assert_unchanged(&self, name: &str) {
        assert_eq!(self.old(name).segments, self.chain(name).segments, "{name}");
    }
}

fn named<'a>(document: &'a Document, name: &str) -> &'a Chain {
    document.chains.iter().find(|chain| chain.meta.name.as_deref() == Some(name)).unwrap()
}

fn at(x: f64, y: f64) -> Point {
    Point::new(x, -y, 0.0)
}

fn ends(chain: &Chain) -> (Point, Point) {
    (chain.segments[0].start(), chain.segments.last().unwrap().end())
}

fn faults(chain: &Chain) -> usize {
    joints(chain).iter().filter(|joint| joint.is_fault(CORNER_ANGLE)).count()
}

fn corners(chain: &Chain) -> Vec<Point> {
    let corners = joints(chain).into_iter().filter(|joint| joint.class(CORNER_ANGLE) == JointClass::Corner);
    corners.map(|joint| joint.point()).collect()
}

/// How far `b` is from `a` moved by `offset`.
fn difference(a: &Chain, b: &Chain, offset: Point) -> f64 {
    deviation(&a.transformed(&Transform::from_translation(offset)).segments, &b.segments, 1e-5)
}

#[test]
#[ignore = "needs the corpus"]
fn trap_closed_seam() {
    let trap = Trap::smoothed("closed-seam");
    for name in ["exact", "gap"] {
        assert!(joints(trap.chain(name)).iter().all(|joint| joint.is_g2()), "{name}");
    }
    assert!(!trap.chain("open").closed);
}

#[test]
#[ignore = "needs the corpus"]
fn trap_same_shape_three_scales() {
    let trap = Trap::smoothed("same-shape-three-scales");
    assert!(difference(trap.chain("plain"), trap.chain("small"), at(100.0, 0.0)) < 0.01 * TOLERANCE);
    assert!(difference(trap.chain("plain"), trap.chain("large"), at(0.0, 100.0)) < 0.01 * TOLERANCE);
    assert!(trap.text().contains("scale(1000)") && trap.text().contains("scale(0.001)"));
}

#[test]
#[ignore = "needs the corpus"]
fn trap_dots_and_specks() {
    let trap = Trap::smoothed("dots-and-specks");
    assert!(trap.text().contains("M 30 30 h 0 M 60 30 Z M 90 30 C 90 30 90 30 90 30"));
    trap.assert_unchanged("speck");
    assert_eq!(trap.chain("marked").segments.len(), 2);
}

#[test]
#[ignore = "needs the corpus"]
fn trap_uneven_spacing() {
    let trap = Trap::smoothed("uneven-spacing");
    let chain = trap.chain("uneven");
    let reach: f64 = chain.segments.iter().map(Segment::reach).sum();
    assert!(reach < 1.01 * trap.old("uneven").length());
}

#[test]
#[ignore = "needs the corpus"]
fn trap_fold_back() {
    let trap = Trap::smoothed("fold-back");
    assert_eq!(corners(trap.chain("retrace")), [at(150.0, 30.0)]);
    assert_eq!(corners(trap.chain("cusp")), [at(120.0, 90.0)]);
    assert_eq!(corners(trap.chain("sliver")), [at(20.0, 170.0), at(180.0, 171.0)]);
}

#[test]
#[ignore = "needs the corpus"]
fn trap_zero_handles() {
    let trap = Trap::smoothed("zero-handles");
    for name in ["retracted", "doubled"] {
        assert_eq!((faults(trap.old(name)), corners(trap.chain(name))), (1, vec![]));
    }
    trap.assert_unchanged("quad");
}

#[test]
#[ignore = "needs the corpus"]
fn trap_straight_runs() {
    let trap = Trap::smoothed("straight-runs");
    trap.assert_unchanged("shallow-corner");
    trap.assert_unchanged("cubic-lines");
    let segments = &trap.chain("line-into-curve").segments;
    let (first, last) = (&segments[0], segments.last().unwrap());
    assert_eq!((first.degree(), first.end().y, last.degree(), last.start().x), (1, -110.0, 1, 180.0));
}

#[test]
#[ignore = "needs the corpus"]
fn trap_inflection_at_node() {
    let trap = Trap::smoothed("inflection-at-node");
    for name in ["equal", "unequal"] {
        assert_eq!(faults(trap.old(name)), 1);
        let segments = trap.chain(name).segments.iter();
        let bends = segments.flat_map(|s| (0..=50).map(|i| s.frame(f64::from(i) / 50.0).bend.z));
        let mut turns: Vec<_> = bends.filter(|bend| bend.abs() > 1e-4).map(|bend| bend > 0.0).collect();
        turns.dedup();
        assert_eq!(turns.len(), 2, "{name}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn trap_shorthand_after_change() {
    let trap = Trap::smoothed("shorthand-after-change");
    let implied = |name| trap.old(name).segments[1..].iter().map(|s| s.points()[1]).collect::<Vec<_>>();
    assert_eq!(implied("s-after-c"), [at(80.0, 50.0)]);
    assert_eq!(implied("s-after-line"), [at(50.0, 100.0), at(150.0, 130.0)]);
    assert_eq!(implied("s-after-flat"), [at(90.0, 130.0)]);
    assert_eq!(implied("t-chain"), [at(90.0, 200.0), at(150.0, 160.0)]);
}

#[test]
#[ignore = "needs the corpus"]
fn trap_packed_arc_flags() {
    let trap = Trap::smoothed("packed-arc-flags");
    assert_eq!(ends(trap.old("packed")).1, at(161.0, 50.0));
    assert!(difference(trap.old("packed"), trap.old("spaced"), at(0.0, 90.0)) < 1e-4);
    assert!(difference(trap.chain("packed"), trap.chain("spaced"), at(0.0, 90.0)) < 0.01 * TOLERANCE);
}

#[test]
#[ignore = "needs the corpus"]
fn trap_degenerate_arcs() {
    let trap = Trap::smoothed("degenerate-arcs");
    assert_eq!(trap.chain("zero-radius").segments, [Segment::line(at(20.0, 20.0), at(120.0, 30.0))]);
    assert_eq!((trap.chain("same-ends").segments.len(), trap.chain("same-ends").length()), (2, 100.0));
    let points = trap.chain("too-small").flatten(0.01);
    assert!(points.iter().all(|p| (p.distance(at(70.0, 150.0)) - 50.0).abs() < 1e-9 && p.y >= -150.0));
}

#[test]
#[ignore = "needs the corpus"]
fn trap_relative_after_close() {
    let trap = Trap::smoothed("relative-after-close");
    assert_ne!(trap.before.chains[0].segments, trap.after.chains[0].segments);
    assert_eq!(ends(&trap.after.chains[1]).0, at(110.0, 60.0));
    assert_eq!(ends(&trap.after.chains[2]), (at(110.0, 60.0), at(50.0, 170.0)));
}

#[test]
#[ignore = "needs the corpus"]
fn trap_live_path_effect() {
    let trap = Trap::smoothed("live-path-effect");
    trap.assert_unchanged("effect");
    assert!(trap.said.contains("live path effect"), "{}", trap.said);
    assert_eq!(trap.text().contains("nodetypes=\"csc\""), trap.chain("typed").segments.len() == 2);
}

#[test]
#[ignore = "needs the corpus"]
fn trap_utf16() {
    let decode = |bytes: &[u8]| {
        let units: Vec<_> = bytes.chunks(2).map(|pair| u16::from_le_bytes([pair[0], pair[1]])).collect();
        String::from_utf16(&units).unwrap()
    };
    let before = decode(&std::fs::read(corpus("svg/traps/utf16.svg")).unwrap());
    let after = decode(&Trap::smoothed("utf16").bytes);
    assert_ne!(before, after);
    assert_eq!(without_path_data(&before), without_path_data(&after));
}

#[test]
#[ignore = "needs the corpus"]
fn trap_implied_points_ring() {
    let trap = Trap::smoothed("implied-points-ring");
    assert_eq!((joints(trap.old("ring")).len(), corners(trap.old("ring"))), (5, vec![]));
    assert!(joints(trap.chain("ring")).iter().all(|joint| joint.is_g2()));
}
