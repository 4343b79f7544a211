use std::f64::consts::{PI, TAU};

use fairline_model::arc::EllipticArc;
use fairline_model::interpolate::{Ends, spline};
use fairline_model::measure::Polyline;
use fairline_model::{Chain, Document, Log, Point, Segment, Severity, Tolerance, Transform, Vector};
use fairline_surfaces::{SweepOptions, sweep};

use crate::shapes::*;

const TOLERANCE: f64 = 1e-6;

fn logged(profile: Vec<Chain>, path: Chain, log: &mut Log) -> Document {
    let mut options = SweepOptions::new(Tolerance::Absolute(TOLERANCE));
    options.cap = true;
    sweep(&document(profile), &document([path]), &options, log).unwrap()
}

#[track_caller]
pub fn swept(profile: Vec<Chain>, path: Chain) -> Document {
    let mut log = Log::new();
    let made = logged(profile, path, &mut log);
    assert!(log.iter().all(|entry| entry.severity == Severity::Note), "{log:?}");
    made
}

/// The C2 spline through `count` even steps of `curve` from 0 to 1.
fn through(curve: impl Fn(f64) -> Point, count: usize, closed: bool) -> Chain {
    let points: Vec<_> = (0..count + usize::from(!closed)).map(|i| curve(i as f64 / count as f64)).collect();
    let slope = |t: f64| Some((curve(t + 1e-6) - curve(t - 1e-6)) / 2e-6 / count as f64);
    let ends = if closed { Ends::Closed } else { Ends::Open(slope(0.0), slope(1.0)) };
    Chain::new(
        spline(&points, &vec![1.0; count], ends).unwrap().into_iter().map(Segment::cubic).collect(),
        closed,
    )
}

/// The least and the greatest rate, per length, at which a bar of rectangular section turns about its path.
fn twist(bar: &Document) -> (f64, f64) {
    let (near, far) = (&bar.surfaces[0].patches, &bar.surfaces[2].patches);
    let rate = |(index, v): (usize, f64)| {
        let (a, b) = (near[index].jet(0.5, v), far[index].jet(0.5, v));
        let (across, ahead) = (a.point - b.point, a.dv.midpoint(b.dv));
        across.cross(a.dv - b.dv).dot(ahead) / across.length_squared() / ahead.length_squared()
    };
    let places = (0..near.len()).flat_map(|index| [0.0, 0.3, 0.7].map(|v| (index, v)));
    places.map(rate).fold((f64::MAX, f64::MIN), |(least, most), rate| (least.min(rate), most.max(rate)))
}

#[test]
fn a_circle_round_a_circle_is_exactly_a_torus() {
    let torus = swept(vec![circle(Point::ZERO, 1.0).reversed()], circle(Point::ZERO, 3.0));
    assert_eq!((torus.surfaces.len(), torus.surfaces[0].patches.len(), corners(&torus)), (1, 16, 0));
    assert!(samples(&torus).all(|p| ((p.truncate().length() - 3.0).hypot(p.z) - 1.0).abs() < 1e-13));
    assert_near(volume(&torus), 6.0 * PI * PI, 1e-11);
    assert_near(measure(&torus).surface.amount(), 12.0 * PI * PI, 1e-11);
}

#[test]
fn a_helix_and_an_s_bend_do_not_twist() {
    let helix = through(|t| Point::new((3.0 * TAU * t).cos(), (3.0 * TAU * t).sin(), 2.0 * t), 36, false);
    let s_bend = [Point::ZERO, Point::X * 2.0, Point::new(1.0, 2.0, 1.0), Point::new(3.0, 2.0, 1.0)];
    for path in [helix, Chain::new(vec![Segment::cubic(s_bend)], false)] {
        let bar = swept(vec![rectangle(0.3, 0.1, 0.0)], path.clone());
        let (least, most) = twist(&bar);
        assert!(least.abs().max(most.abs()) < 1e-3, "{least} to {most}");
        assert_eq!(corners(&bar), 12);
        assert_near(volume(&bar), 0.03 * path.length(), 1e-5);
    }
}

#[test]
fn a_knot_closes_without_a_seam_and_spreads_its_twist_evenly() {
    let trefoil = |t: f64| {
        let a = TAU * t;
        Point::new(a.sin() + 2.0 * (2.0 * a).sin(), a.cos() - 2.0 * (2.0 * a).cos(), -(3.0 * a).sin())
    };
    let path = through(trefoil, 30, true);
    let bar = swept(vec![rectangle(0.5, 0.2, 0.0)], path.clone());
    let (least, most) = twist(&bar);
    assert!(most - least < 1e-3 && (0.1..PI).contains(&(most * path.length()).abs()), "{least} to {most}");
    assert_eq!((bar.surfaces.len(), corners(&bar)), (4, 4));
    assert_near(volume(&bar), 0.1 * path.length(), 1e-5);

    // Few segments jump further in their third derivative, which the twist must not turn into a seam.
    assert_eq!(corners(&swept(vec![rectangle(0.8, 0.2, 0.0)], through(trefoil, 9, true))), 4);

    let tube = swept(vec![circle(Point::ZERO, 0.3)], path.clone());
    let axis = Polyline::new(path.flatten(TOLERANCE / 10.0));
    let points: Vec<_> = samples(&tube).step_by(17).collect();
    assert!(axis.distances(&points).all(|distance| (distance - 0.3).abs() <= 1.1 * TOLERANCE));
}

#[test]
fn lines_and_arcs_in_one_path_are_exact_and_one_sheet() {
    let mut segments = vec![Segment::line(Point::new(2.0, -3.0, 0.0), Point::X * 2.0)];
    segments.extend(EllipticArc::new(Point::ZERO, Vector::X * 2.0, Vector::Y * 2.0, 0.0, PI).segments());
    let pipe = swept(vec![circle(Point::ZERO, 0.5), circle(Point::ZERO, 0.4)], Chain::new(segments, false));
    assert_eq!(pipe.surfaces.iter().filter(|sheet| sheet.patches.len() == 12).count(), 2);
    assert_near(volume(&pipe), 0.09 * PI * (3.0 + TAU), 1e-11);
}

#[test]
fn corners_are_mitred() {
    let frame = swept(vec![rectangle(0.2, 0.4, 0.0)], rectangle(3.0, 2.0, 0.0));
    assert_near(volume(&frame), 0.08 * 10.0, 1e-12);
    let skew = Chain::polyline(
        &[Point::ZERO, Point::X * 3.0, Point::new(3.0, 3.0, 0.0), Point::new(1.0, 2.0, 2.0)],
        true,
    );
    assert_near(
        volume(&swept(vec![circle(Point::ZERO, 0.2)], skew.clone())),
        0.04 * PI * skew.length(),
        1e-4,
    );
    let mut bow = circle(Point::ZERO, 3.0);
    bow.segments.splice(2.., [Segment::line(Point::X * -3.0, Point::X * 3.0)]);
    assert_near(volume(&swept(vec![circle(Point::ZERO, 0.2)], bow.clone())), 0.04 * PI * bow.length(), 1e-3);
}

#[test]
fn the_profile_stands_upright_or_keeps_its_attitude() {
    let flag = polygon(&[(0.0, 0.0), (1.0, 0.0), (1.0, 2.0), (0.0, 2.0)], 0.0);
    let centroid = |profile: &Chain, to: Point| {
        let bar = swept(vec![profile.clone()], Chain::polyline(&[Point::ZERO, to], false));
        assert_near(volume(&bar), 2.0 * to.length(), 1e-12);
        measure(&bar).volume.centroid().unwrap() - to / 2.0
    };
    let upright = flag.transformed(&Transform::from_rotation_x(PI / 2.0));
    let cases = [
        (&flag, Point::Z, Point::new(0.5, 1.0, 0.0)),
        (&flag, Point::NEG_Z, Point::new(0.5, 1.0, 0.0)),
        (&flag, Point::X, Point::new(0.0, 0.5, 1.0)),
        (&upright, Point::Y, Point::new(0.5, 0.0, 1.0)),
    ];
    for (profile, to, expected) in cases {
        assert!(centroid(profile, to).distance(expected) < 1e-12, "along {to}");
    }
}

#[test]
fn a_profile_that_reaches_past_the_centre_of_curvature_is_warned_of() {
    let mut log = Log::new();
    logged(vec![circle(Point::ZERO, 1.2)], circle(Point::ZERO, 1.0), &mut log);
    assert!(
        log[0].cause.starts_with("the profile is wider than the path's radius of curvature, 1.000,"),
        "{log:?}"
    );
    swept(vec![rectangle(0.5, 9.0, 0.0)], circle(Point::ZERO, 1.0));
}

#[test]
fn what_cannot_be_swept_is_refused() {
    let refusal = |profile: Chain, path: Chain| {
        let options = SweepOptions::new(Tolerance::Absolute(TOLERANCE));
        sweep(&document([profile]), &document([path]), &options, &mut Log::new()).unwrap_err().to_string()
    };
    let round = circle(Point::ZERO, 1.0);
    let skew = Chain::polyline(&[Point::ZERO, Point::X, Point::Y, Point::Z], true);
    let there_and_back = Chain::polyline(&[Point::ZERO, Point::X, Point::ZERO], false);
    assert!(refusal(skew, round.clone()).starts_with("the profile: it is not planar"));
    assert!(
        refusal(round.clone(), there_and_back).starts_with("the path: it turns back on itself at (1, 0, 0)")
    );
    assert!(refusal(round, Chain::default()).starts_with("the path: there is no curve"));
}
