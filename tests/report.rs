//! The HTML report's data and the SVG plot, through the library. `peers/test_report.py` runs the page.

use fairline::model::glam::DVec2;
use fairline::model::{Bounds, Cell, Chain, Diagnostic, Document, Point, PointSet, Segment, Tolerance};
use fairline::report::{Subject, html, plot};
use serde_json::Value;

const HOSTILE: &str = "</script><!--<b id=\"x\">&amp;{{data}}{{script}}\u{1}]]>";

fn point(x: f64, y: f64) -> Point {
    Point::new(x, y, 0.0)
}

/// A line along the x axis that runs into a parabola of `height`, so that the curvature jumps at (10, 0).
fn ramp(height: f64) -> Chain {
    let parabola = Segment::quadratic([point(10., 0.), point(15., 0.), point(20., height)]);
    Chain::new(vec![Segment::line(point(0., 0.), point(10., 0.)), parabola], false)
}

fn document(chains: impl IntoIterator<Item = Chain>) -> Document {
    let mut document = Document::default();
    document.chains.extend(chains);
    document
}

fn compared(before: Document, after: Document, tolerance: f64) -> Subject {
    let mut subject = Subject::new("part.svg", after);
    (subject.before, subject.tolerance) = (Some(before), Some(Tolerance::Absolute(tolerance)));
    subject
}

fn font(glyphs: usize) -> Document {
    let mut font = document(vec![ramp(10.0); glyphs]);
    for index in 0..glyphs {
        let group = font.add_group(format!("glyph{index}"), None);
        font.groups[group].cell = Some(Cell::new(Bounds::of([Point::ZERO, point(20., 12.)])));
        font.chains[index].meta.group = Some(group);
    }
    font
}

/// The first file's data, cut out of the page as a browser would.
fn data(subject: Subject) -> Value {
    let page = html("smooth", &[subject]);
    let (_, rest) = page.split_once("type=\"application/json\">").unwrap();
    serde_json::from_str::<Value>(rest.split_once("</script").unwrap().0).unwrap()["files"][0].take()
}

fn texts(svg: &str) -> Vec<String> {
    let tree = roxmltree::Document::parse(svg).unwrap();
    let text =
        |node: roxmltree::Node| node.descendants().filter(|n| n.is_text()).flat_map(|n| n.text()).collect();
    tree.descendants().filter(|node| node.has_tag_name("text")).map(text).collect()
}

/// For each panel, its teeth as a base and a step to the tip.
fn teeth(svg: &str) -> Vec<Vec<[DVec2; 2]>> {
    let parse = |data: &str| {
        let mut pen = DVec2::ZERO;
        let tooth = |text: &str| {
            let spaced = text.replace('-', " -");
            let numbers: Vec<f64> = spaced.split_whitespace().map(|word| word.parse().unwrap()).collect();
            let [base, step] = [pen + DVec2::from_slice(&numbers), DVec2::from_slice(&numbers[2..])];
            pen = base + step;
            [base / 10.0, step / 10.0]
        };
        data.split('m').skip(1).map(tooth).collect()
    };
    let tree = roxmltree::Document::parse(svg).unwrap();
    let paths = tree.descendants().filter(|node| node.attribute("stroke-opacity") == Some(".5"));
    paths.map(|path| parse(path.attribute("d").unwrap())).collect()
}

#[test]
fn faults_and_strays_are_listed_with_their_places() {
    let mut bulged = ramp(10.0);
    bulged.segments[0] = Segment::quadratic([point(0., 0.), point(5., 0.6), point(10., 0.)]);
    let file = data(compared(document([ramp(10.0), ramp(10.0)]), document([ramp(10.0), bulged]), 0.1));
    let faults = file["faults"].as_array().unwrap();
    let expected = [("jump", 1, 1.0, 10.0), ("strays", 2, 3.0, 5.0), ("kink", 2, 0.12_f64.atan(), 10.0)];
    assert_eq!(faults.len(), expected.len());
    for (fault, (kind, part, size, x)) in faults.iter().zip(expected) {
        assert_eq!((fault["kind"].as_str(), fault["part"].as_u64()), (Some(kind), Some(part)));
        assert!((fault["size"].as_f64().unwrap() / size - 1.0).abs() < 0.01, "{fault}");
        assert!((fault["point"][0].as_f64().unwrap() - x).abs() < 0.5, "{fault}");
    }
}

#[test]
fn measured_points_are_held_to_the_chain_fitted_to_them() {
    let mut before = Document::default();
    before.point_sets.push(PointSet::new(vec![point(0., 0.), point(4., 0.03), point(20., 10.)], false));
    let curve = &data(compared(before, document([ramp(10.0)]), 0.1))["parts"][1]["curve"];
    assert!((curve["deviation"].as_f64().unwrap() - 0.03).abs() < 1e-3, "{curve}");
}

#[test]
fn glyphs_do_not_overlap_and_keep_their_own_coordinates_in_the_table() {
    let file = data(compared(font(40), font(40), 1.0));
    let parts = file["parts"].as_array().unwrap();
    let start = |curve: &Value, side: &str| {
        DVec2::from_array([0, 1].map(|i| curve[side][0]["start"][i].as_f64().unwrap()))
    };
    let curves: Vec<_> = parts.iter().filter_map(|part| part.get("curve")).collect();
    assert_eq!(curves.len(), 40);
    for (index, curve) in curves.iter().enumerate() {
        assert_eq!(start(curve, "before"), start(curve, "after"));
        let gap = |other: &&Value| (start(other, "after") - start(curve, "after")).abs();
        assert!(curves[..index].iter().map(gap).all(|gap| gap.x >= 20.0 || gap.y >= 12.0));
    }
    assert!(file["faults"].as_array().unwrap().iter().all(|fault| fault["point"][0] == 10.0));
}

#[test]
fn only_the_chosen_parts_are_drawn() {
    let mut subject = compared(font(9), font(9), 1.0);
    subject.selection = fairline::Selection::new(["glyph7"]);
    assert!(texts(&plot(std::slice::from_ref(&subject)))[0].ends_with("2 segments, 1 joint not G2"));
    let file = data(subject);
    let names: Vec<_> = file["parts"].as_array().unwrap().iter().map(|part| &part["name"]).collect();
    assert_eq!(names, ["part.svg", "glyph7", "chain 8"]);
}

#[test]
fn chosen_glyphs_come_in_the_order_asked_for() {
    let mut subject = Subject::new("font", font(9));
    subject.selection = fairline::Selection::new(["glyph7", "glyph2"]);
    let file = data(subject);
    let glyphs = file["parts"].as_array().unwrap().iter().filter(|part| part.get("glyph").is_some());
    let found: Vec<_> =
        glyphs.map(|part| (&part["name"], part["glyph"]["offset"][0].as_f64().unwrap())).collect();
    assert!(found[0].0 == "glyph7" && found[1].0 == "glyph2" && found[0].1 < found[1].1, "{found:?}");
}

#[test]
fn properties_are_summed_over_the_parts_that_are_shown() {
    let square = |name: &str, left: f64, side: f64| {
        let corners = [[0., 0.], [1., 0.], [1., 1.], [0., 1.]].map(|[x, y]| point(left + side * x, side * y));
        let mut chain = Chain::polyline(&corners, true);
        chain.meta.name = Some(name.into());
        chain
    };
    let squares = [square("a", 0., 6.), square("hidden", 50., 3.), square("b", 10., 6.)];
    let mut subject = Subject::new("plates", document(squares));
    subject.selection = fairline::Selection::new(["a", "b"]);
    let parts = data(subject)["parts"].take();
    let figures = |part: usize| {
        let paths = ["/length", "/area", "/spread/centroid/0", "/spread/moments/0", "/spread/moments/1"];
        paths.map(|path| parts[part]["physical"].pointer(path).unwrap().as_f64().unwrap())
    };
    assert_eq!(figures(1), [24., 36., 3., 108., 108.]);
    assert_eq!(figures(0), [48., 72., 8., 216., 216. + 72. * 25.]);
}

#[test]
fn names_stay_text() {
    let mut subject = Subject::new(HOSTILE, document([ramp(10.0)]));
    subject.after.chains[0].meta.group = Some(subject.after.add_group(HOSTILE, None));
    subject.after.chains[0].meta.name = Some(HOSTILE.into());
    subject.log.push(Diagnostic::error(HOSTILE));
    let subjects = [subject.clone(), subject.clone()];
    assert!(!html(HOSTILE, &subjects).contains("<!--"));
    assert_eq!(texts(&plot(&subjects))[0], HOSTILE.replace('\u{1}', "\u{fffd}"));
    let file = data(subject);
    assert!(file["parts"].as_array().unwrap().iter().all(|part| part["name"] == HOSTILE));
    assert_eq!(file["messages"][0]["text"], HOSTILE);
}

#[test]
fn both_panels_of_the_plot_have_one_comb_scale() {
    // The first curve is the same on both sides; the second, far to its right, is not.
    let side = |height: f64| {
        let shift = fairline::model::Transform::from_translation(point(40., 0.));
        document([ramp(10.0), ramp(height).transformed(&shift)])
    };
    let [before, after] = &teeth(&plot(&[compared(side(10.0), side(2.0), 10.0)]))[..] else { panic!() };
    let longest = |teeth: &[[DVec2; 2]], left: bool| {
        let half = teeth.iter().filter(|[base, _]| (base.x < 420.0) == left);
        half.map(|[_, step]| step.length()).fold(0.0, f64::max)
    };
    assert!(longest(before, true) > 15.0);
    assert!((longest(before, true) - longest(after, true)).abs() < 0.3);
    assert!(longest(after, false) < 0.5 * longest(before, false));
    assert!(before.iter().all(|[_, step]| step.y > 0.0), "teeth point away from the centre of curvature");
}

#[test]
fn the_plot_counts_what_it_shows_and_what_it_leaves_out() {
    let lines = texts(&plot(&[compared(font(300), font(300), 1.0)]));
    assert!(lines[0].ends_with("10 segments, 5 joints not G2"), "{lines:?}");
    assert!(lines[2].starts_with("295 glyphs not shown"), "{lines:?}");
    let batch = vec![Subject::new("a", Document::default()); 25];
    assert_eq!(texts(&plot(&batch)).last().unwrap(), "and 1 more file");
}

#[test]
fn the_size_of_a_plot_does_not_grow_with_the_points() {
    let circle = |i: u32| point((f64::from(i) * 1e-4).cos(), (f64::from(i) * 1e-4).sin());
    let points: Vec<_> = (0..60_000).map(circle).collect();
    let mut before = Document::default();
    before.point_sets.push(PointSet::new(points.clone(), false));
    let size = plot(&[compared(before, document([Chain::polyline(&points, false)]), 0.01)]).len();
    assert!(size < 60_000, "{size}");
}

#[test]
fn degenerate_geometry_is_drawn_without_fault() {
    let dot = point(3., 3.);
    let mut odd = document([Chain::default(), Chain::polyline(&[dot, dot], true)]);
    odd.point_sets.extend([0, 1, 2].map(|count| PointSet::new(vec![dot; count], count == 2)));
    let mut with_line = odd.clone();
    with_line.chains.push(Chain::polyline(&[point(0., 0.), point(1e30, 0.)], false));
    for document in [Document::default(), odd, with_line] {
        let subject = compared(document.clone(), document, 0.1);
        let svg = plot(std::slice::from_ref(&subject));
        assert!(!texts(&svg).is_empty() && !svg.contains("NaN") && !svg.contains("inf"), "{svg}");
        let file = data(subject);
        assert!(file["view"][0][0].is_f64() && file["faults"].as_array().unwrap().is_empty());
    }
}
