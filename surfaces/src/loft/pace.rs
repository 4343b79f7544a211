//! A parameter that slows down round a nose, and the landmarks by which sections are matched.
//!
//! Its rate is the root of the section's turning, blurred by `1 / distance`. That gives a parabola its own
//! parameter, and an airfoil something like cosine spacing, so a nose needs few knots. It is a continuous
//! function of the shape and does not depend on the sampling, so it does not jitter from section to section.

use fairline_model::Vector;

use super::guide::turn;
use super::outline::Outline;
use super::stations::running_sums;

/// Edges are gathered into one source until they turn this far, in radians, or are this share of the length.
const SOURCE: (f64, f64) = (0.3, 1.0 / 16.0);
/// The width of a source's blur, as a share of its radius of curvature.
const WIDTH: f64 = 0.5;
/// The turning, in radians, that is imagined spread over the section so that straight parts have a rate too.
const BACKGROUND: f64 = 1.0;
/// Sources further away than this many are left out, which keeps the time linear.
const WINDOW: usize = 48;
/// A peak of the rate is a nose if it is this many times as high as the valleys beside it.
const PROMINENCE: f64 = 1.2;
/// The same for a nose that is sharp enough to be placed well, whatever the sampling and the noise.
const SHARP_PROMINENCE: f64 = 2.0;
/// A corner that turns more than this, in radians, is a cusp, and turns neither way.
const CUSP: f64 = 3.0;

/// What a landmark is, the least distinct first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Bulge,
    Nose,
    Corner,
}

/// A corner or a nose.
#[derive(Clone, Copy, Debug)]
pub(super) struct Landmark {
    pub(super) at: f64,
    /// About which the section turns there.
    pub(super) axis: Vector,
    pub(super) kind: Kind,
}

impl Landmark {
    pub(super) fn is_corner(&self) -> bool {
        self.kind == Kind::Corner
    }
}

/// Some turning in one place.
#[derive(Clone, Copy)]
struct Source {
    position: f64,
    turn: Vector,
    width: f64,
}

/// Gives `outline` its parameter, from 0 to 1, and returns its landmarks in order.
pub(super) fn set(outline: &mut Outline) -> Vec<Landmark> {
    let lengths: Vec<_> =
        outline.edges.iter().map(|edge| edge.curve.start().distance(edge.curve.end())).collect();
    let total: f64 = lengths.iter().sum();
    let lengths: Vec<_> = lengths.iter().map(|length| (length / total).max(f64::EPSILON)).collect();
    let headings: Vec<_> = outline.edges.iter().map(|edge| heading(&edge.curve)).collect();
    let joint = |i: usize| turn(headings[i.checked_sub(1).unwrap_or(headings.len() - 1)][1], headings[i][0]);
    let inner = |i: usize| turn(headings[i][0], headings[i][1]);
    let turns: Vec<_> = (0..lengths.len())
        .map(|i| if outline.edges[i].corner { inner(i) } else { inner(i) + joint(i) })
        .collect();
    let rates = rates(&lengths, &sources(&lengths, &turns), outline.closed);

    let at = running_sums(lengths.iter().zip(&rates).map(|(length, rate)| length * rate));
    outline.at = at.iter().map(|value| value / at[lengths.len()]).collect();
    let corners = (usize::from(!outline.closed)..lengths.len()).filter(|i| outline.edges[*i].corner);
    let axis = |i: usize| Some(joint(i)).filter(|turn| turn.length() < CUSP).unwrap_or_default();
    let mut landmarks: Vec<_> =
        corners.map(|i| Landmark { at: outline.at[i], axis: axis(i), kind: Kind::Corner }).collect();
    landmarks.extend((0..rates.len()).filter_map(|peak| nose(outline, &rates, &turns, peak)));
    landmarks.sort_by(|a, b| a.at.total_cmp(&b.at));
    landmarks
}

/// The tangents at both ends, read off the control polygon.
fn heading(curve: &fairline_model::Segment) -> [Vector; 2] {
    let mut legs = curve.points().windows(2).filter_map(|leg| (leg[1] - leg[0]).try_normalize());
    let first = legs.next().unwrap_or(Vector::X);
    [first, legs.next_back().unwrap_or(first)]
}

fn sources(lengths: &[f64], turns: &[Vector]) -> Vec<Source> {
    let mut sources = Vec::new();
    let (mut position, mut start) = (0.0, 0.0);
    // The net turn, and sums of one, the position and the curvature, each weighted by the edge's turn.
    let (mut net, mut sums) = (Vector::ZERO, Vector::ZERO);
    for (index, (length, turn)) in lengths.iter().zip(turns).enumerate() {
        let angle = turn.length();
        net += *turn;
        sums += angle * Vector::new(1.0, position + length / 2.0, angle / length);
        position += length;
        if net.length_squared() >= SOURCE.0 * SOURCE.0
            || position - start >= SOURCE.1
            || index + 1 == lengths.len()
        {
            if sums.x > 0.0 {
                sources.push(Source {
                    position: sums.y / sums.x,
                    turn: net,
                    width: (WIDTH * sums.x / sums.z).min(SOURCE.1),
                });
            }
            (net, sums, start) = (Vector::ZERO, Vector::ZERO, position);
        }
    }
    sources
}

/// The parameter's rate by length on each edge.
fn rates(lengths: &[f64], sources: &[Source], closed: bool) -> Vec<f64> {
    let mut flat: Vec<_> = sources.iter().map(|s| (s.position, s.turn.length(), s.width * s.width)).collect();
    let windowed = sources.len() > 2 * WINDOW;
    if windowed && closed {
        flat = [&flat[flat.len() - WINDOW..], &flat, &flat[..WINDOW]].concat();
    }
    let mut position = 0.0;
    let rate = |length: &f64| {
        let middle = position + length / 2.0;
        position += length;
        let near = if windowed {
            let next =
                sources.partition_point(|source| source.position < middle) + if closed { WINDOW } else { 0 };
            &flat[next.saturating_sub(WINDOW)..flat.len().min(next + WINDOW)]
        } else {
            &flat[..]
        };
        let pull = |&(position, angle, width_squared): &(f64, f64, f64)| {
            let apart = (position - middle).abs();
            // Round a loop, this distance has no kink on the far side.
            let apart = if closed { apart * (1.0 - apart) } else { apart };
            angle / (apart * apart + width_squared).sqrt()
        };
        (BACKGROUND + near.iter().map(pull).sum::<f64>()).sqrt()
    };
    lengths.iter().map(rate).collect()
}

/// The nose at the edge `peak`, if the rate has a prominent peak there. It lies at the centre of the peak's
/// upper half.
fn nose(outline: &Outline, rates: &[f64], turns: &[Vector], peak: usize) -> Option<Landmark> {
    let count = rates.len();
    let lower = move |i: &usize| (rates[*i], *i) < (rates[peak], peak);
    let after =
        (1..count).map(|k| (peak + k) % count).take_while(|i| !outline.edges[*i].corner).take_while(lower);
    let before = (1..count).map(|k| (peak + count - k) % count);
    let before = before.take_while(|i| !outline.edges[(i + 1) % count].corner).take_while(lower);
    after.clone().next().and(before.clone().next())?;
    let valley = |side: &mut dyn Iterator<Item = usize>| side.map(|i| rates[i]).fold(rates[peak], f64::min);
    let floor = valley(&mut after.clone()).max(valley(&mut before.clone()));
    if rates[peak] < PROMINENCE * floor {
        return None;
    }
    let level = floor.midpoint(rates[peak]);
    let middle = |i: usize| outline.at[i].midpoint(outline.at[i + 1]);
    let ahead =
        after.take_while(|i| rates[*i] > level).map(|i| (i, (middle(i) - middle(peak)).rem_euclid(1.0)));
    let behind =
        before.take_while(|i| rates[*i] > level).map(|i| (i, -(middle(peak) - middle(i)).rem_euclid(1.0)));
    let (mut mass, mut moment, mut axis) = (0.0, 0.0, Vector::ZERO);
    for (i, offset) in ahead.chain(behind).chain([(peak, 0.0)]) {
        let weight = (rates[i] - level) * (outline.at[i + 1] - outline.at[i]);
        (mass, moment, axis) = (mass + weight, moment + weight * offset, axis + turns[i]);
    }
    let kind = if rates[peak] < SHARP_PROMINENCE * floor { Kind::Bulge } else { Kind::Nose };
    Some(Landmark { at: (middle(peak) + moment / mass).rem_euclid(1.0), axis, kind })
}
