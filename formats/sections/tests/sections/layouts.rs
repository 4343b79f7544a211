//! Each layout that has a name.

use fairline_model::{Break, Units};

use super::*;

fn in_columns(row: impl Fn(Point, Point) -> String) -> String {
    let [upper, lower] = sides(0.002);
    upper.iter().zip(&lower).map(|(a, b)| row(*a, *b) + "\n").collect()
}

/// One blunt airfoil in every layout.
pub fn airfoils() -> Vec<(&'static str, String)> {
    let (all, [upper, lower]) = (pairs(&foil(0.002)), sides(0.002).map(|side| pairs(&side)));
    let [upper_back, lower_back] =
        [&upper, &lower].map(|side| side.lines().rev().collect::<Vec<_>>().join("\n"));
    let four = in_columns(|a, b| format!("{},{},{},{}", a.x, a.y, b.x, b.y));
    vec![
        ("selig", format!("20-32C AIRFOIL\n{all}\nRe 200000 at 4.5 degrees\n06/12/2006\n")),
        ("plain", all.replace(' ', ", ")),
        ("numeric title", format!("63 415\n{all}")),
        ("counted", format!("wing\n21\n{all}")),
        ("lednicer", format!("wing\n 11. 11.\n\n{upper}\n{lower}")),
        ("lednicer without blanks", format!("wing\n11 11\n{upper}{lower}")),
        ("lednicer with wrong counts", format!("wing\n9 13\n\n{upper}\n{lower}")),
        ("labelled sides", format!("wing\nUpper surface\n{upper}Lower surface\n{lower}")),
        ("sides towards the nose", format!("{upper_back}\n\n{lower_back}")),
        ("ises", format!("wing\n-2 3 -2.5 3.5\n{all}")),
        (
            "openvsp",
            format!(
                "GEOM AIRFOIL FILE\nwing\n0\tSym Flag (0 - No, 1 - Yes)\n11\tNum Pnts Upper\n11\tNum Pnts Lower\n{upper}\n{lower}"
            ),
        ),
        ("openfast", format!("22 NumCoords ! with 1 more\n! reference\n0.25 0\n! x/c y/c\n{all}")),
        ("named columns", format!("xup,zup,xlow,zlow\n{four}")),
        (
            "reordered columns",
            "zlow,xlow,zup,xup\n".to_owned() + &in_columns(|a, b| format!("{},{},{},{}", b.y, b.x, a.y, a.x)),
        ),
        ("bare columns", four),
        ("indexed", all.lines().zip(1..).map(|(row, n)| format!("{n} {row}\n")).collect()),
    ]
}

#[test]
fn every_airfoil_layout_gives_one_outline() {
    for (layout, text) in airfoils() {
        let set = single(&text);
        assert_eq!((set.points, set.closed), (foil(0.002), false), "{layout}");
    }
}

#[test]
fn a_sharp_tail_closes_and_stays_first() {
    let [upper, lower] = sides(0.0).map(|side| pairs(&side));
    for text in [pairs(&foil(0.0)), format!("wing\n11. 11.\n\n{upper}\n{lower}")] {
        let set = single(&text);
        assert_eq!((&set.points[..], set.closed), (&foil(0.0)[..20], true));
    }
}

#[test]
fn percent_chord_is_no_count_line() {
    for base in [0.0, 0.02] {
        let points: Vec<_> = foil(base).iter().map(|point| *point * 100.0).collect();
        assert_eq!(single(&format!("wing\n{}", pairs(&points))).points[..20], points[..20]);
    }
}

#[test]
fn a_retyped_table_skips_absent_ordinates_and_keeps_bracketed_ones() {
    let rows = "0 ...... 0\n2.5 3.1 -1.9\n10 5.6 -3.2\n30 7.9 -4.1\n60 6.4 -2.8\n90 2.1 -0.8\n100 (0.13) (-0.13)\n100 ...... 0\n";
    let set = single(&format!("NACA 2412\nStation Upper Lower\n{rows}"));
    assert_eq!(set.points[..2], [xy(100., 0.13), xy(90., 2.1)]);
    assert_eq!(set.points[5..8], [xy(2.5, 3.1), xy(0., 0.), xy(2.5, -1.9)]);
    assert_eq!(set.points[12], xy(100., -0.13));
}

#[test]
fn a_symmetric_openvsp_airfoil_is_mirrored() {
    let set = single("AIRFOIL FILE\ns\n1 Sym Flag\n3 Num Pnts Upper\n0 0\n0.3 0.1\n1 0.01\n");
    assert_eq!(set.points, [xy(1., 0.01), xy(0.3, 0.1), xy(0., 0.), xy(0.3, -0.1), xy(1., -0.01)]);
}

#[test]
fn elements_are_parted_by_a_mark_or_a_label() {
    let flap = pairs(&foil(0.002).iter().map(|p| *p * 0.25 + xy(1.0, -0.125)).collect::<Vec<_>>());
    let main = pairs(&foil(0.0));
    assert_eq!(sizes(&read(&format!("two\n-5 5 -5 5\n{main}9.99e+02 999.0\n{flap}")).0), [20, 21]);
    let (document, _) = read(&format!("# gap 2.95 1.27\n# Main\n{main}# Flap\n{flap}"));
    assert_eq!(document.point_sets[1].meta.name.as_deref(), Some("Flap"));
    assert_eq!(sizes(&document), [20, 21]);
}

#[test]
fn turbogrid_profiles_are_loops() {
    let profile = |n: u8| format!("# Profile {n} at {n}0%\n{}", triples(&ring(2.0, f64::from(n) / 10.0, 16)));
    let (document, log) = read(&format!("## R1\n{}{}\n{}", profile(1), profile(2), profile(3)));
    assert_eq!(sizes(&document), [16; 3]);
    assert!(document.point_sets.iter().all(|set| set.closed) && log.contains("--ends open"));
}

pub const IBL: &str = "Open Index Arclength\nBegin section ! 1\n  Begin curve ! 1\n1 0 0 0\n2 4 1 0\n3 8 0 1\n  Begin curve ! 2\n1 8 0 1\n2 8 5 1\nbegin section ! 2\nbegin curve\n0 0 9\n3 1 9\n";

#[test]
fn ibl_curves_that_follow_on_are_one_section() {
    let (document, _) = read(IBL);
    assert_eq!(sizes(&document), [4, 2]);
    assert_eq!(document.point_sets[0].points[2], Point::new(8., 0., 1.));
    assert_eq!(document.point_sets[0].breaks, [Break::corner(2)]);
}

#[test]
fn sldcrv_is_three_coordinates_and_may_carry_units() {
    let (document, _) = try_read("a.SLDCRV", "0,0,1\n1 2 1\n2, 3, 1.5\n3,3,2\n", &[]).unwrap();
    assert_eq!(document.point_sets[0].points[2], Point::new(2., 3., 1.5));
    let (document, _) = try_read("a.sldcrv", "0mm\t0mm\t1mm\n1mm\t2mm\t1mm\n2mm\t3cm\t1.5mm\n", &[]).unwrap();
    assert_eq!(
        (document.units, document.point_sets[0].points[2]),
        (Some(Units::MM), Point::new(2., 30., 1.5))
    );
}

pub const LAWGS: &str =
    "'title'\n'fin'\n1 2 3 0 0 0 0 0 0 0 1 1 1 0\n0 0 0 1 0 1\n2 0 0\n0 5 0 1 5 0.5\n2 5 0\n";
pub const PDSTRIP: &str = "2 T 1.5\n-4 3 0\n0 1\n2\n0 0.25 1.5\n4 2 0\n0 1\n1 1.5\n";
pub const GHS: &str =
    "Dinghy\nP:F\n*\nHULL\n2\n-3,3\n0,0\n1,0.5\n1.5,2\n5,2\n0,1\n1,2\n**\nHULL.C\n0\n1\n0,0,0\n";
pub const MASCARET: &str =
    "PROFIL reach up 0\n0 9 T\n2 5 B\n6 9 T\nPROFIL reach down 40.5\n0 8 T\n3 4 B\n7 8 T\n";
pub const OFFSETS: &str = "Axis,Name,1,2,3\nlength,station,0-0-0,1-0-0,2-6-0\nHeight,sheer,1-0-0,1-0-4,1-1-0\n,chine,0-4-0,0-3-1+,0-4-0\n,keel,0-0-0,0-0-0,\nWidth,sheer,1-0-0,1-6-0,1-0-0\n,chine,0-9-0,1-2-0,0-9-0\n,keel,0-0-0,0-0-0,\n";

#[test]
fn grids_hulls_and_rivers() {
    for (text, counts, section, point, expected) in [
        (LAWGS, &[3, 3][..], 1, 1, [1., 5., 0.5]),
        (PDSTRIP, &[3, 2], 0, 2, [-4., 2., 1.5]),
        (GHS, &[3, 2], 0, 1, [3., 1., 0.5]),
        (MASCARET, &[3, 3], 1, 1, [3., 4., 40.5]),
        (OFFSETS, &[3, 3, 2], 1, 1, [12., 14., 3.1875]),
    ] {
        let (document, _) = read(text);
        assert_eq!(sizes(&document), counts, "{text}");
        assert_eq!(document.point_sets[section].points[point], Point::from(expected), "{text}");
    }
    let (boat, _) = read(OFFSETS);
    assert_eq!((boat.units, &boat.point_sets[0].breaks[..]), (Some(Units::INCH), &[Break::corner(1)][..]));
}

#[test]
fn what_would_move_the_points_is_reported() {
    assert!(read(&LAWGS.replace("1 1 1 0", "2 2 2 0")).1.contains("Warning"));
    let simpack =
        "spline.begin\nshift.y = 2 ! y\nunits.len.f = 1e3\npoint.begin\n0 1 1\n1 2 1\n2 2 0.5\npoint.end\n";
    let (document, log) = read(simpack);
    assert!(log.contains("`shift.y` was not applied"), "{log}");
    assert_eq!((document.units, document.point_sets[0].points[2]), (Some(Units::MM), xy(2., 2.)));
}

#[test]
fn freeship_curves_follow_a_line_for_the_units() {
    let station = |x: f64| triples(&[0., 1., 2., 3.].map(|y| Point::new(x, y, y * y / 4.0)));
    let (document, _) = read(&format!("1\n{}\n{}\nEOF\n", station(0.0), station(1.0)));
    assert_eq!(sizes(&document), [4, 4]);
}
