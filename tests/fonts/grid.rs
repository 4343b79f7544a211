//! The grid stage, through the library.

use fairline::model::measure::{CORNER_ANGLE, deviation, joints};
use fairline::model::{Chain, Document, Log, Point, Segment, Tolerance};
use fairline::{Pipeline, Registry, Settings};

/// A G2 loop, the uniform B-spline of a polygon that wobbles round a circle as `seed` says.
fn blob(seed: usize, radius: f64, count: usize) -> Chain {
    let corner = |i: usize| {
        let angle = std::f64::consts::TAU * (i % count) as f64 / count as f64 + seed as f64;
        let wobble = 1.0 + 0.15 * ((i % count * 7 + seed * 13) as f64).sin();
        Point::new(angle.cos(), angle.sin(), 0.0) * radius * wobble
    };
    let third = |from: usize, to: usize| corner(from).lerp(corner(to), 1.0 / 3.0);
    let node = |i: usize| third(i, i + count - 1).midpoint(third(i, i + 1));
    Chain::new(
        (0..count)
            .map(|i| Segment::cubic([node(i), third(i, i + 1), third(i + 1, i), node(i + 1)]))
            .collect(),
        true,
    )
}

fn grid(chains: &[Chain], step: f64, tolerance: f64) -> (Vec<Chain>, Log) {
    let (mut document, mut settings, mut log) = (Document::default(), Settings::default(), Log::new());
    (document.chains, settings.tolerance) = (chains.to_vec(), Some(Tolerance::Absolute(tolerance)));
    let registry = Registry::builtin();
    let pipeline = Pipeline::parse(&registry, [format!("grid:step={step}").as_str()]).unwrap();
    pipeline.run(&mut document, &settings, &mut log).unwrap();
    (document.chains, log)
}

fn points(chains: &[Chain]) -> impl Iterator<Item = &Point> {
    chains.iter().flat_map(|chain| &chain.segments).flat_map(Segment::points)
}

fn faults(chains: &[Chain]) -> usize {
    chains.iter().flat_map(joints).filter(|joint| !joint.is_g2()).count()
}

#[test]
fn it_keeps_far_more_joints_g2_than_rounding_does_and_counts_the_rest() {
    let ideal: Vec<_> = (0..12).map(|seed| blob(seed, 300.0, 7)).collect();
    let mut rounded = ideal.clone();
    rounded
        .iter_mut()
        .flat_map(|c| &mut c.segments)
        .flat_map(Segment::points_mut)
        .for_each(|p| *p = p.round());
    let (chosen, log) = grid(&ideal, 1.0, 1.0);
    assert!(points(&chosen).all(|point| *point == point.round()));
    assert!(
        faults(&ideal) == 0 && 4 * faults(&chosen) < faults(&rounded),
        "{} {}",
        faults(&chosen),
        faults(&rounded)
    );
    for (old, new) in ideal.iter().zip(&chosen) {
        assert!(deviation(&old.segments, &new.segments, 0.002) <= 1.005);
        assert!((0..7).all(|i| new.segments[i].end() == new.segments[(i + 1) % 7].start()));
    }
    let expected = match faults(&chosen) {
        0 => "all 84 smooth joints are G2".to_owned(),
        count => format!("{count} of 84 smooth joints are not G2"),
    };
    assert!(log.iter().any(|note| note.cause.contains(&expected)), "{log:?}");
    assert_eq!(grid(&chosen, 1.0, 1.0).0, chosen);
}

#[test]
fn level_handles_stay_level_and_a_stem_still_eases_into_its_curve() {
    let at = |x, y| Point::new(x, y, 0.0);
    let stem = Segment::line(at(70.0, 0.0), at(70.0, 210.4));
    let ease = Segment::cubic([stem.end(), at(70.0, 260.7), at(70.0, 330.2), at(120.3, 390.6)]);
    let top = at(300.0, 480.0);
    let arch = Segment::cubic([ease.end(), at(170.6, 451.0), at(225.45, 480.0), top]);
    let (chosen, _) = grid(&[Chain::new(vec![stem, ease, arch], false)], 1.0, 1.0);
    let segments = &chosen[0].segments;
    assert!(segments[1].points()[..3].iter().all(|point| point.x == 70.0) && joints(&chosen[0])[0].is_g2());
    assert_eq!((segments[2].points()[2].y, segments[2].end()), (480.0, top));
}

#[test]
fn a_decimal_step_gives_decimal_coordinates_for_any_chain() {
    let arc =
        Segment::new(&[Point::ZERO, Point::X * 7.77, Point::ONE.with_z(0.0) * 7.77], Some(&[1.0, 0.7, 1.0]));
    let twisted = Segment::cubic([Point::ZERO, Point::X / 0.3, Point::Y / 0.7, Point::Z / 0.9]);
    let mut chains: Vec<_> = [arc.unwrap(), twisted].map(|segment| Chain::new(vec![segment], false)).into();
    chains.extend([1, 2, 3].map(|count| blob(1, 30.0, count + 1)));
    let lasso = [Point::ZERO, Point::new(9.33, 1.0, 0.0), Point::new(1.0, 9.33, 0.0), Point::ZERO];
    chains.push(Chain::new(vec![Segment::cubic(lasso)], true));
    let (chosen, _) = grid(&chains, 0.1, 0.2);
    assert!(points(&chosen).all(|point| *point == (*point * 10.0).round() / 10.0));
    assert!(
        chains.iter().zip(&chosen).all(|(old, new)| deviation(&old.segments, &new.segments, 1e-3) <= 0.201)
    );
}

#[test]
fn a_grid_too_coarse_for_the_tolerance_is_reported() {
    let (_, log) = grid(&[blob(0, 300.0, 7)], 20.0, 0.1);
    assert!(
        log.iter().any(|warning| warning.cause.contains("1 of the chains beyond the tolerance")),
        "{log:?}"
    );
    assert!(Pipeline::parse(&Registry::builtin(), ["grid:step=0"]).is_err());
}

#[test]
fn a_shallow_corner_stays_a_corner() {
    let at = |x, y| Point::new(x, y, 0.0);
    let line = Segment::line(at(-50.0, 0.0), Point::ZERO);
    // The handle turns by 10.4 degrees, and by 7.1 if it is simply rounded.
    let curve = Segment::cubic([Point::ZERO, at(7.6, 1.4), at(30.0, 10.0), at(50.0, 30.0)]);
    let (chosen, _) = grid(&[Chain::new(vec![line, curve], false)], 1.0, 1.0);
    assert!(joints(&chosen[0])[0].turn > CORNER_ANGLE);
}
