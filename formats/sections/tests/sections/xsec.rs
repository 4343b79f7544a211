//! Our own layout.

use fairline_model::{Break, Units};

use super::*;

/// Frozen: this file must open, with these values, in every later release.
pub const VERSION_1: &str = include_str!("../fixtures/version-1.xsec");

#[test]
fn version_1_opens() {
    let (document, log) = try_read("a.xsec", VERSION_1, &[]).unwrap();
    let [bow, mid, aft] = &document.point_sets[..] else { panic!("three sections expected") };
    assert_eq!((document.units, &*log), (Some(Units::MM), ""));

    assert_eq!((bow.meta.name.as_deref(), bow.closed), (Some("bow"), false));
    assert_eq!(bow.points, [xy(0., 40.), xy(12., 37.), xy(25., 22.), xy(31., 8.), xy(32., 0.)]);
    let mut heading = Break::smooth(3);
    heading.tangent = Some(xy(0.2, -1.0));
    assert_eq!(bow.breaks, [Break::corner(0), Break::smooth(2), heading, Break::corner(4)]);

    assert!(mid.closed);
    assert_eq!(
        mid.points,
        [Point::new(0., 50., 250.), Point::new(30., 40., 250.), Point::new(40., 0., 251.5)]
    );
    assert_eq!(mid.breaks[0].normal, Some(xy(1.0, 1.0)));
    assert_eq!((aft.meta.name.as_deref(), aft.closed, aft.points.len()), (Some("aft \"A\" #2"), false, 4));
}

#[test]
fn it_is_known_by_its_content_and_survives_a_new_file() {
    let (mut document, _) = try_read("-", VERSION_1, &[]).unwrap();
    document.source = None;
    let (again, _) = read(&write(&document, "b.xsec"));
    assert_eq!((again.point_sets, again.units), (document.point_sets, document.units));
}

#[test]
fn ends_that_meet_close_a_section_and_share_their_mark() {
    let set = single("section\n0 0\n4 0 corner\n4 3 corner\n0 0 corner\n");
    assert_eq!((set.closed, set.points.len()), (true, 3));
    assert_eq!(set.breaks, [0, 1, 2].map(Break::corner));
}

#[test]
fn a_section_that_does_not_say_closed_stays_open() {
    let (document, log) = read(&format!("section a z=1\n{}", pairs(&ring(1.0, 0.0, 12))));
    assert!(!document.point_sets[0].closed && log.contains("--ends closed"), "{log}");
}

#[test]
fn a_section_may_be_one_point() {
    assert_eq!(sizes(&read("section root z=0\n0 0\n1 1\nsection tip z=5\n0 0\n").0), [2, 1]);
}

#[test]
fn a_spreadsheet_may_save_it() {
    let expected = single("section a z=2.5\n0 0.5 corner\n1.5 2 tangent=0.5,1\n3 2\n");
    for text in [
        "Frames;;\nsection;a;z=2,5\n0;0,5;corner\n;;\n1,5;2;tangent=0,5;1\n3;2;\n",
        "section,a,z=2.5\n0,0.5,corner\n1.5,2,\"tangent=0.5,1\"\n3,2,\n",
        "SECTION\ta\tZ = 2.5\r0\t0.5\tCorner\r1.5\t2\ttangent=0.5,1\r3\t2",
    ] {
        assert_eq!(
            try_read("a.xsec", text, &[]).unwrap().0.point_sets,
            std::slice::from_ref(&expected),
            "{text}"
        );
    }
}

#[test]
fn slips_are_refused_with_their_line() {
    for (right, wrong, message) in [
        ("12   37", "12", "line 5, column 1: `12` is not a point"),
        ("12   37", "12 37 1 2", "is not a point"),
        ("12   37", "12 3y", "line 5"),
        ("12   37", "l2 37", "neither a row of numbers nor a keyword"),
        ("22   smooth", "22 smoth", "did you mean `smooth`"),
        ("22   smooth", "22 smooth corner", "both"),
        ("0.2,-1", "0,0", "not zero"),
        ("units mm", "unit mm", "did you mean `units`"),
        ("units mm", "units cubits", "not a unit"),
        ("section mid", "sectoin mid", "did you mean `section`"),
        ("z=250 closed", "z=high", "`high` is not a number"),
        ("z=250 closed", "z=250 clsoed", "`clsoed` has no meaning"),
        ("z=250 closed", "x=250", "`x=250` has no meaning"),
        ("12   37", "12 1e40", "beyond the limit"),
    ] {
        let error = try_read("a.xsec", VERSION_1.replace(right, wrong), &[]).unwrap_err().to_string();
        assert!(error.contains(message), "{wrong}: {error}");
    }
}
