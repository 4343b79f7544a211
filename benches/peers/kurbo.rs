//! kurbo's `simplify_bezpath` at `Optimize` on every path of an SVG, for `benches/engine.py`.
//!
//! `kurbo IN.svg OUT.svg TOLERANCE`

use std::error::Error;

use kurbo::BezPath;
use kurbo::simplify::{SimplifyOptLevel, SimplifyOptions, simplify_bezpath};

fn main() -> Result<(), Box<dyn Error>> {
    let [_, input, output, tolerance] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: kurbo IN.svg OUT.svg TOLERANCE".into());
    };
    let (tolerance, corner) = (tolerance.parse()?, 10_f64.to_radians().tan());
    let options = SimplifyOptions::default().angle_thresh(corner).opt_level(SimplifyOptLevel::Optimize);
    let mut page = String::from("<svg xmlns=\"http://www.w3.org/2000/svg\">\n");
    let text = std::fs::read_to_string(input)?;
    for data in roxmltree::Document::parse(&text)?.descendants().filter_map(|node| node.attribute("d")) {
        let path = simplify_bezpath(BezPath::from_svg(data)?, tolerance, &options);
        page += &format!("<path d=\"{}\"/>\n", path.to_svg());
    }
    Ok(std::fs::write(output, page + "</svg>\n")?)
}
