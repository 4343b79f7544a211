//! What the solver minimises: distance, unevenness of curvature, turning the wrong way, and straying nodes.
//!
//! Each segment's terms are scaled by its own length and curvature, so that a serif and a bowl count alike.

use fairline_model::Vector;

use super::layout::{Layout, Row, SegmentAxes, axes};
use super::samples::Sample;
use crate::cubic::{angle, bernstein};
use crate::flaws::Flaws;
use crate::spline::{Hold, Node, Spline};
use crate::target::Target;

/// Where curvature is read: closer together at the ends, where short handles make spikes.
const COMB: [f64; 7] = [0.0, 0.06, 0.23, 0.5, 0.77, 0.94, 1.0];
/// Curvature that changes by its own size along a segment costs as much as this mean squared distance.
const FAIRNESS: f64 = 0.015;
/// A segment shorter than this many tolerances is held proportionally closer, so small details keep shape.
const DETAIL: f64 = 20.0;
/// But no closer than this, or a jump could stay hidden in it.
const LEAST_DISTANCE_UNIT: f64 = 0.4;
/// How much dearer a bulge the wrong way is than a distance of the same size, to begin with.
const WRONG_WAY: f64 = 2.0;
/// An inflection may move this share of a segment from where the input has it.
const INFLECTION_PLAY: f64 = 0.3;
/// Keeps handles near a third of their segment where nothing else decides them, as on a straight piece.
const EVEN_HANDLES: f64 = 0.04;
/// Keeps handles from vanishing, which would squeeze a change of curvature between two teeth of the comb.
const SHORT_HANDLES: f64 = 0.015;
/// Keeps the middle of a segment from slowing to a near cusp, which would hide a spike there too.
const STALLING: f64 = 0.01;
/// Sliding a designer's node by a tenth of a segment costs as much as a distance of a tenth of this.
const STAY_HOME: f64 = 1.5;
/// The push with which the middle of a line keeps a node away.
const LINE_BARRIER: f64 = 0.03;
/// What using all of a corner's swing costs: in proportion, and as a wall near its end.
const SWING_PULL: f64 = 0.15;
const SWING_WALL: f64 = 6.0;
/// Even a free end may not swing further than this, in radians, or the curve could curl up in it.
const FREE_SWING: f64 = 1.3;

/// The scales of one segment, fixed while the solver runs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scales {
    pub length: f64,
    pub turning: f64,
    /// The distance that counts as one: a tolerance, or less for a small detail.
    pub unit: f64,
    /// The same for distances from the target, which a tiny segment may take more of in order to grow.
    pub distance_unit: f64,
    fairness: f64,
    stalling: f64,
    signs: [f64; COMB.len()],
}

pub(super) struct Objective {
    pub scales: Vec<Scales>,
    /// The shorter of the segments at each node.
    pub reaches: Vec<f64>,
    wrong_way: f64,
}

/// The Gauss-Newton model of the objective.
#[derive(Default)]
pub(super) struct Model {
    /// A square of `4 D` by `4 D` for each segment.
    pub blocks: Vec<f64>,
    pub gradients: Vec<Row>,
}

impl Model {
    #[inline]
    fn add<const D: usize>(&mut self, segment: usize, row: &Row, residual: f64, weight: f64) {
        let n = 4 * D;
        let block = &mut self.blocks[segment * n * n..][..n * n];
        let gradient = &mut self.gradients[segment];
        for i in 0..n {
            let scaled = weight * row[i];
            gradient[i] += scaled * residual;
            // Whole pairs, though only the lower triangle is used: that lets the compiler use vectors.
            for j in 0..(i | 1) + 1 {
                block[i * n + j] += scaled * row[j];
            }
        }
    }
}

impl Objective {
    pub fn new(spline: &Spline, target: &Target, fairness: f64) -> Self {
        let scales: Vec<_> = (0..spline.segments())
            .map(|segment| {
                let (length, turning) =
                    (spline.length(segment).max(f64::MIN_POSITIVE), spline.turning(segment));
                let unit = (length / DETAIL).min(1.0);
                let distance_unit = unit.max((0.5 * length).min(LEAST_DISTANCE_UNIT));
                // Curvature that bulges the segment by less than a unit is as good as none.
                let curvature = turning / length + 8.0 * unit / (length * length);
                let signs = signs(spline, segment, target);
                Scales {
                    length,
                    turning,
                    unit,
                    distance_unit,
                    stalling: STALLING,
                    fairness: FAIRNESS * fairness * length / curvature.powi(2),
                    signs,
                }
            })
            .collect();
        let reach = |node| {
            spline.beside(node).into_iter().flatten().map(|i| scales[i].length).fold(f64::MAX, f64::min)
        };
        Self { reaches: (0..spline.nodes.len()).map(reach).collect(), scales, wrong_way: WRONG_WAY }
    }

    /// Makes dearer what causes `flaws`.
    pub fn discourage(&mut self, flaws: &Flaws) {
        if flaws.wave.is_some() {
            self.wrong_way *= 3.0;
        }
        for &segment in &flaws.rough {
            self.scales[segment].fairness *= 8.0;
            self.scales[segment].stalling *= 3.0;
        }
    }

    /// The value of the objective and, if `model` is given, its derivatives.
    pub fn evaluate<const D: usize>(
        &self,
        spline: &Spline,
        samples: &[Sample],
        mut model: Option<&mut Model>,
    ) -> f64 {
        let count = spline.segments();
        let mut frames = Vec::new();
        if let Some(model) = &mut model {
            model.blocks.clear();
            model.blocks.resize(count * Layout::<D>::SEGMENT.pow(2), 0.0);
            model.gradients.clear();
            model.gradients.resize(count, [0.0; 12]);
            frames.extend((0..count).map(|segment| SegmentAxes::<D>::new(spline, segment)));
        }
        let mut cost = 0.0;
        for sample in samples {
            let weight = sample.weight * sample.emphasis;
            cost += weight * sample.offset.length_squared();
            if let Some(model) = &mut model {
                let basis = bernstein(sample.t);
                let pulls = if sample.is_tip { 0..1 } else { 1..D };
                for normal in &axes::<D>(sample.tangent)[pulls] {
                    let row = frames[sample.segment].row(basis.map(|b| *normal * b));
                    model.add::<D>(sample.segment, &row, sample.offset.dot(*normal), weight);
                }
            }
        }
        for segment in 0..count {
            cost += self.curvature_terms::<D>(spline, segment, model.as_deref_mut().zip(frames.get(segment)));
            cost += self.node_terms::<D>(spline, segment, model.as_deref_mut());
        }
        cost
    }

    /// The integral of the squared slope of curvature, and curvature of the wrong sign.
    fn curvature_terms<const D: usize>(
        &self,
        spline: &Spline,
        segment: usize,
        mut model: Option<(&mut Model, &SegmentAxes<D>)>,
    ) -> f64 {
        let (scales, cubic) = (&self.scales[segment], spline.cubic(segment));
        let teeth = COMB.map(|t| Tooth::new(t, cubic.velocity(t), cubic.acceleration(t)));
        let wrong_way = (self.wrong_way * scales.length.powi(2) / (8.0 * scales.unit)).powi(2);
        let speed_rows =
            model.as_ref().map(|(_, frame)| teeth.each_ref().map(|tooth| frame.row(tooth.speed_by_points())));
        let mut cost = 0.0;
        for j in 2..COMB.len() - 2 {
            let barrier = scales.stalling * (scales.length * teeth[j].slowness).powi(2);
            cost += barrier * barrier;
            if let (Some((model, _)), Some(rows)) = (&mut model, &speed_rows) {
                let slope = -2.0 * barrier * teeth[j].slowness;
                model.add::<D>(segment, &rows[j], barrier / slope, slope * slope);
            }
        }
        for axis in &Vector::AXES[if D == 2 { 2 } else { 0 }..] {
            let bends = teeth.each_ref().map(|tooth| tooth.bend.dot(*axis));
            let rows = model
                .as_ref()
                .map(|(_, frame)| teeth.each_ref().map(|tooth| frame.row(tooth.bend_by_points(*axis))));
            for j in 0..COMB.len() {
                if axis.z == 1.0 && bends[j] * scales.signs[j] < 0.0 {
                    cost += wrong_way * bends[j].powi(2);
                    if let (Some((model, _)), Some(rows)) = (&mut model, &rows) {
                        model.add::<D>(segment, &rows[j], bends[j], wrong_way);
                    }
                }
                if j == 0 {
                    continue;
                }
                let (change, speeds) = (bends[j] - bends[j - 1], teeth[j].speed + teeth[j - 1].speed);
                let weight = scales.fairness / (0.5 * speeds * (COMB[j] - COMB[j - 1]));
                cost += weight * change * change;
                if let (Some((model, _)), Some(rows), Some(speed_rows)) = (&mut model, &rows, &speed_rows) {
                    let (mut row, easing) = ([0.0; 12], 0.5 * change / speeds);
                    for k in 0..4 * D {
                        row[k] =
                            rows[j][k] - rows[j - 1][k] - easing * (speed_rows[j][k] + speed_rows[j - 1][k]);
                    }
                    model.add::<D>(segment, &row, change, weight);
                }
            }
        }
        cost
    }

    /// The terms of a segment's handles, of its first node, and of its last if that ends the spline.
    fn node_terms<const D: usize>(
        &self,
        spline: &Spline,
        segment: usize,
        mut model: Option<&mut Model>,
    ) -> f64 {
        let mut cost = 0.0;
        let mut add = |unknown: usize, residual: f64, slope: f64| {
            cost += residual * residual;
            if let Some(model) = &mut model {
                model.blocks[(segment * 4 * D + unknown) * 4 * D + unknown] += slope * slope;
                model.gradients[segment][unknown] += slope * residual;
            }
        };
        let next = spline.next(segment);
        for (unknown, handle) in
            [(2 * D - 1, spline.nodes[segment].after), (2 * D, spline.nodes[next].before)]
        {
            let ratio = 3.0 * handle / self.scales[segment].length;
            let (root, barrier) = (ratio.sqrt(), SHORT_HANDLES / (ratio * ratio));
            let residual = EVEN_HANDLES * (root - root.recip()) - barrier + SHORT_HANDLES;
            add(unknown, residual, 0.5 * EVEN_HANDLES * (root + root.recip()) + 2.0 * barrier);
        }
        hold_terms::<D>(&spline.nodes[segment], self.reaches[segment], 0, &mut add);
        if next == spline.segments() {
            hold_terms::<D>(&spline.nodes[next], self.reaches[next], 2 * D + 1, &mut add);
        }
        cost
    }
}

/// The way that `segment` should turn at each tooth of the comb; zero where either will do.
fn signs(spline: &Spline, segment: usize, target: &Target) -> [f64; COMB.len()] {
    /// Beside a drawn node the target is read this share of the segment away, clear of an inflection there.
    const CLEAR: f64 = 0.15;
    let (from, to) = spline.stations(segment);
    COMB.map(|t| {
        let (node, share) = if t < 0.5 { (segment, CLEAR) } else { (spline.next(segment), 1.0 - CLEAR) };
        match spline.nodes[node] {
            // An inflection that was drawn at a node stays there.
            Node { hold: Hold::Free | Hold::Level, home: Some(home), station, .. }
                if t.min(1.0 - t) < CLEAR =>
            {
                target.lobes.sign(from + (to - from) * share + home.station - station, 0.0)
            }
            _ => target.lobes.sign(from + (to - from) * t, INFLECTION_PLAY * (to - from)),
        }
    })
}

/// What keeps a node near its home. `first` is the number of its shift along the tangent.
fn hold_terms<const D: usize>(node: &Node, reach: f64, first: usize, add: &mut impl FnMut(usize, f64, f64)) {
    let Some(home) = node.home else { return };
    match node.hold {
        Hold::Free | Hold::Level => {
            let pull = STAY_HOME / reach.max(DETAIL);
            let play = home.play[usize::from(node.slid() > 0.0)];
            let wall = (node.slid() / play).powi(2) / play;
            add(first, (pull + wall) * node.slid(), pull + 3.0 * wall);
        }
        Hold::Line(line) => {
            let left = line.room - node.slid();
            let push = LINE_BARRIER * line.room / left;
            add(first, push, push / left);
        }
        Hold::Pivot(swing) => {
            let (pull, swing) = if swing.is_finite() { (SWING_PULL, swing) } else { (0.0, FREE_SWING) };
            let per_sine = angle(node.tangent, home.tangent) / node.tangent.cross(home.tangent).length();
            for (k, normal) in axes::<D>(node.tangent).iter().enumerate().skip(1) {
                // Gentle at first, and a wall as the swing is used up.
                let used = -home.tangent.dot(*normal) * per_sine.max(1.0) / swing;
                let slope = (pull + 7.0 * SWING_WALL * used.powi(6)) / swing;
                add(first + D + k - 1, pull * used + SWING_WALL * used.powi(7), slope);
            }
        }
        _ => {}
    }
}

/// Curvature at one parameter of a cubic, with its derivatives by the control points.
pub(super) struct Tooth {
    t: f64,
    velocity: Vector,
    acceleration: Vector,
    speed: f64,
    slowness: f64,
    pub bend: Vector,
}

impl Tooth {
    #[inline]
    pub fn new(t: f64, velocity: Vector, acceleration: Vector) -> Self {
        let speed = velocity.length();
        let slowness = speed.recip();
        Self {
            t,
            velocity,
            acceleration,
            speed,
            slowness,
            bend: velocity.cross(acceleration) * slowness.powi(3),
        }
    }

    #[inline]
    fn by_points(&self, by_velocity: Vector, by_acceleration: Vector) -> [Vector; 4] {
        let (t, s) = (self.t, 1.0 - self.t);
        let first = [-3.0 * s * s, 3.0 * s * (s - 2.0 * t), 3.0 * t * (2.0 * s - t), 3.0 * t * t];
        let second = [6.0 * s, 6.0 * (t - 2.0 * s), 6.0 * (s - 2.0 * t), 6.0 * t];
        std::array::from_fn(|k| by_velocity * first[k] + by_acceleration * second[k])
    }

    #[inline]
    fn speed_by_points(&self) -> [Vector; 4] {
        self.by_points(self.velocity * self.slowness, Vector::ZERO)
    }

    /// The derivatives of the bend's component along `axis`.
    #[inline]
    pub fn bend_by_points(&self, axis: Vector) -> [Vector; 4] {
        let cubed = self.slowness.powi(3);
        let shrinking = self.velocity * (3.0 * self.bend.dot(axis) * self.slowness.powi(2));
        self.by_points(self.acceleration.cross(axis) * cubed - shrinking, axis.cross(self.velocity) * cubed)
    }

    pub fn surge_by_points(&self) -> [Vector; 4] {
        let cubed = self.slowness.powi(3);
        let surge = self.velocity.dot(self.acceleration) * cubed;
        let shrinking = self.velocity * (3.0 * surge * self.slowness.powi(2));
        self.by_points(self.acceleration * cubed - shrinking, self.velocity * cubed)
    }
}
