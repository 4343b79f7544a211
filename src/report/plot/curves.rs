//! Curves, combs and joints in one panel of the plot.

use fairline_model::measure::JointClass;
use fairline_model::{Point, Segment, Vector};

use super::pen::{Pen, Pixel};
use super::{FAULT, INK, Lens};
use crate::report::comb::{Comb, curvature_through};
use crate::report::shape::Shape;

/// Pixels between the teeth of a comb.
const TOOTH_SPACING: f64 = 5.0;
/// Detail finer than this many pixels is left out, which bounds the size of the file.
const FINEST: f64 = 1.5;
/// A curve under this many pixels across has no room for a comb or for the marks of good joints.
const SMALLEST_DETAILED: f64 = 30.0;
/// Good joints are marked where they are at least this many pixels apart, on average.
const JOINT_SPACING: f64 = 9.0;

/// A tooth of a comb or, if it is not `drawn`, a further point of the comb's outline.
#[derive(Clone, Copy)]
pub(super) struct Tooth {
    pub base: Pixel,
    pub tip: Pixel,
    drawn: bool,
}

/// The teeth of a shape's comb, in runs. The outline breaks between runs, as at a corner.
pub(super) fn teeth(shape: Shape, lens: Lens, comb: Comb, corner_angle: f64) -> Vec<Vec<Tooth>> {
    let tooth = |point: Point, curvature: Vector| Tooth {
        base: lens.pixel(point),
        tip: lens.pixel(point + comb.tooth(curvature)),
        drawn: true,
    };
    let mut runs = vec![Vec::new()];
    if !has_room(shape, lens) {
        return Vec::new();
    }
    if let Shape::Points(set) = shape {
        let (count, corners) = (set.points.len(), shape.corner_points());
        for index in 0..count {
            if corners.binary_search(&index).is_err() && (set.closed || (1..count - 1).contains(&index)) {
                let three = [count - 1, 0, 1].map(|step| set.points[(index + step) % count]);
                push_spaced(&mut runs, tooth(three[1], curvature_through(three)));
            } else {
                runs.push(Vec::new());
            }
        }
    }
    let segments = shape.segments();
    for ((index, segment), class) in segments.iter().enumerate().zip(shape.joint_classes(corner_angle)) {
        let at = |t: f64| tooth(segment.at(t), segment.frame(t).curvature());
        let pixels = segment.reach() * lens.scale;
        if class == Some(JointClass::Corner) {
            runs.push(Vec::new());
        }
        if class == Some(JointClass::Facet) {
            let previous = &segments[(index + segments.len() - 1) % segments.len()];
            let three = [previous.start(), segment.start(), segment.end()];
            push_spaced(&mut runs, tooth(three[1], curvature_through(three)));
        } else if pixels < TOOTH_SPACING / 2.0 {
            push_spaced(&mut runs, at(0.5));
        } else if let Some(run) = runs.last_mut() {
            // Teeth fan out round a tight bend, which therefore gets more of them.
            let [start, middle, end] = [0.0, 0.5, 1.0].map(at);
            let fan = start.tip.distance(middle.tip) + middle.tip.distance(end.tip);
            let gaps = ((0.6 * pixels + 0.3 * fan) / TOOTH_SPACING).ceil() as usize;
            let steps = if segment.is_straight() { 1 } else { 2 * gaps };
            let first = usize::from(class == Some(JointClass::G2) && !run.is_empty());
            run.extend((first..=steps).map(|i| Tooth { drawn: i % 2 == 0, ..at(i as f64 / steps as f64) }));
        }
    }
    runs.retain(|run| run.iter().any(|tooth| tooth.base.distance(tooth.tip) > 0.2));
    runs
}

fn has_room(shape: Shape, lens: Lens) -> bool {
    shape.bounds().diagonal() * lens.scale >= SMALLEST_DETAILED
}

fn push_spaced(runs: &mut [Vec<Tooth>], tooth: Tooth) {
    let Some(run) = runs.last_mut() else { return };
    if run.last().is_none_or(|last| last.base.distance(tooth.base) > FINEST) {
        run.push(tooth);
    }
}

/// The paths of one panel, a pen for each style.
#[derive(Default)]
pub(super) struct Layers {
    teeth: Pen,
    envelopes: Pen,
    outlines: Pen,
    points: Pen,
    pub marks: Marks,
}

impl Layers {
    /// For curves that are about `pixels` across: smaller ones get thinner lines and smaller marks.
    pub fn new(pixels: f64) -> Self {
        Self { marks: Marks::new((pixels / 300.0).sqrt().clamp(0.5, 1.0)), ..Self::default() }
    }

    pub fn add_comb(&mut self, runs: &[Vec<Tooth>]) {
        for run in runs {
            let teeth = run.iter().filter(|tooth| tooth.drawn && tooth.base.distance(tooth.tip) > 1.0);
            teeth.for_each(|tooth| self.teeth.polyline([tooth.base, tooth.tip]));
            let ends = |i: usize| i == 0 || i + 1 == run.len();
            let keeps_base =
                |(i, tooth): &(usize, &Tooth)| tooth.drawn || ends(*i) || tooth.base == tooth.tip;
            let bases = run.iter().enumerate().rev().filter(keeps_base).map(|(_, tooth)| tooth.base);
            self.envelopes.polygon(run.iter().map(|tooth| tooth.tip).chain(bases));
        }
    }

    pub fn add_shape(&mut self, shape: Shape, lens: Lens, corner_angle: f64) {
        let pixels = shape.measured_points().iter().map(|point| lens.pixel(*point));
        spaced(pixels, 2.0 * FINEST).for_each(|pixel| self.points.dot(pixel));
        let Some(chain) = shape.chain() else { return };
        self.add_outline(&chain.segments, chain.closed, lens);

        let reach: f64 = chain.segments.iter().map(Segment::reach).sum();
        let roomy =
            has_room(shape, lens) && reach * lens.scale >= JOINT_SPACING * chain.segments.len() as f64;
        let joints = shape.joints();
        for class in [JointClass::Corner, JointClass::G2, JointClass::G1, JointClass::Kink] {
            let of_class = joints.iter().filter(|joint| joint.class(corner_angle) == class);
            let shown = of_class.filter(|joint| roomy || joint.is_fault(corner_angle));
            let pixels = shown.map(|joint| lens.pixel(joint.point()));
            spaced(pixels, 3.0 * FINEST).for_each(|pixel| self.marks.add(class, pixel));
        }
    }

    fn add_outline(&mut self, segments: &[Segment], closed: bool, lens: Lens) {
        let Some(first) = segments.first() else { return };
        let mut reached = lens.pixel(first.start());
        self.outlines.move_to(reached);
        for (index, segment) in segments.iter().enumerate() {
            let pixels: Vec<_> = segment.points()[1..].iter().map(|point| lens.pixel(*point)).collect();
            if index + 1 < segments.len() && pixels.iter().all(|pixel| pixel.distance(reached) < FINEST) {
                continue;
            }
            if segment.degree() <= 3 && segment.weights().is_none() {
                self.outlines.draw(&pixels);
            } else {
                for [_, controls @ ..] in segment.to_cubics(0.05 / lens.scale) {
                    self.outlines.draw(&controls.map(|point| lens.pixel(point)));
                }
            }
            reached = lens.pixel(segment.end());
        }
        if closed {
            self.outlines.close();
        }
    }

    pub fn elements(&self, colour: &str, filled: bool) -> String {
        let weight = (22.0 * self.marks.size).round();
        let fill = if filled { format!(r#" fill="{INK}" fill-opacity=".2""#) } else { String::new() };
        [
            format!("<g stroke=\"{colour}\">\n"),
            self.envelopes.element(&format!(
                r#"fill="{colour}" fill-opacity=".1" stroke-width="9" stroke-opacity=".8""#
            )),
            self.teeth.element(r#"stroke-width="6" stroke-opacity=".5""#),
            self.outlines.element(&format!(r#"stroke-width="{weight}"{fill}"#)),
            self.points.element(r#"stroke-width="36""#),
            "</g>\n".into(),
            self.marks.elements(),
        ]
        .concat()
    }
}

/// Those of `pixels` that are at least `spacing` from the last one kept.
fn spaced(pixels: impl Iterator<Item = Pixel>, spacing: f64) -> impl Iterator<Item = Pixel> {
    let mut last = Pixel::INFINITY;
    pixels.filter(move |pixel| {
        let apart = pixel.distance(last) >= spacing;
        last = if apart { *pixel } else { last };
        apart
    })
}

/// The marks of joints. Each class has its own form, so that none rests on colour alone.
#[derive(Default)]
pub(super) struct Marks {
    size: f64,
    corners: Pen,
    good: Pen,
    faults: Pen,
    /// The classes that were marked.
    pub classes: Vec<JointClass>,
}

impl Marks {
    /// A `size` of one suits a curve that fills a panel.
    pub fn new(size: f64) -> Self {
        Self { size, ..Self::default() }
    }

    pub fn add(&mut self, class: JointClass, at: Pixel) {
        let size = self.size;
        let around =
            |corners: &[[f64; 2]]| corners.iter().map(|c| at + size * Pixel::from(*c)).collect::<Vec<_>>();
        match class {
            JointClass::G2 => self.good.dot(at),
            JointClass::G1 => self.faults.polygon(around(&[[0., -5.], [5., 0.], [0., 5.], [-5., 0.]])),
            JointClass::Kink => self.faults.polygon(around(&[[0., -5.5], [5., 3.5], [-5., 3.5]])),
            _ => self.corners.polygon(around(&[[-2.4, -2.4], [2.4, -2.4], [2.4, 2.4], [-2.4, 2.4]])),
        }
        if !self.classes.contains(&class) {
            self.classes.push(class);
        }
    }

    pub fn elements(&self) -> String {
        [
            self.corners.element(&format!(r#"fill="{INK}""#)),
            self.good.element(&format!(r#"stroke="{}" stroke-width="{:.0}""#, super::GOOD, 60.0 * self.size)),
            self.faults.element(&format!(r#"fill="{FAULT}""#)),
        ]
        .concat()
    }
}
