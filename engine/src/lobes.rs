//! The stretches over which a curve turns one way. A result may have no more of them than its input.

use fairline_model::Point;

use crate::spline::Spline;

/// A lobe of the input that turns less than this, in radians, is no visible wave and excuses none.
const VISIBLE: f64 = 0.0048;
/// A lobe of the result counts from a little less, so that near misses fall on the safe side.
const SUSPECT: f64 = 0.0038;

#[derive(Clone, Copy, Debug)]
struct Lobe {
    from: f64,
    to: f64,
    sign: f64,
}

#[derive(Debug)]
pub(crate) struct Lobes {
    /// Alternating in sign. None if the target has no left and right.
    lobes: Option<Vec<Lobe>>,
}

impl Lobes {
    pub fn unknown() -> Self {
        Self { lobes: None }
    }

    /// The lobes of a polyline seen along z. `end_bends` are the curvatures that its neighbours impose.
    pub fn of(points: &[Point], stations: &[f64], closed: bool, end_bends: [f64; 2]) -> Self {
        let edges = points.len() - 1;
        let length = stations[edges];
        let mut lobes: Vec<Lobe> = Vec::new();
        let mut add = |from: f64, to: f64, turn: f64| match lobes.last_mut() {
            _ if turn.abs() <= VISIBLE => {}
            Some(last) if last.sign == turn.signum() => last.to = to,
            _ => lobes.push(Lobe { from, to, sign: turn.signum() }),
        };
        let imposed = |bend: f64| if bend == 0.0 { 0.0 } else { bend.signum() };
        add(0.0, 0.0, imposed(end_bends[0]));
        // A closed target is unrolled, a lap before and a lap after, as stations on it are.
        let laps: &[f64] = if closed { &[-1.0, 0.0, 1.0, 2.0] } else { &[0.0] };
        let (mut from, mut to, mut sum) = (0.0, 0.0, 0.0_f64);
        for lap in laps {
            for i in usize::from(!closed)..edges {
                let behind = if i == 0 { edges - 1 } else { i - 1 };
                let (a, b) = (
                    (points[behind + 1] - points[behind]).truncate(),
                    (points[i + 1] - points[i]).truncate(),
                );
                let turn = small_angle(a.perp_dot(b), a.dot(b));
                if turn * sum < 0.0 || sum == 0.0 {
                    add(from, to, sum);
                    (from, sum) = (stations[i] + lap * length, 0.0);
                }
                if turn != 0.0 {
                    (to, sum) = (stations[i] + lap * length, sum + turn);
                }
            }
        }
        add(from, to, sum);
        add(length, length, imposed(end_bends[1]));
        Self { lobes: Some(lobes) }
    }

    /// The lobes that touch the stations `from` to `to`. A lobe owns the flat ground up to its neighbours.
    fn touching(&self, from: f64, to: f64) -> Option<&[Lobe]> {
        let lobes = self.lobes.as_deref()?;
        let first = lobes.partition_point(|lobe| lobe.from <= from).saturating_sub(1);
        let last = (lobes.partition_point(|lobe| lobe.to < to) + 1).min(lobes.len());
        Some(&lobes[first.min(last)..last])
    }

    /// The way the target turns within `reach` of `station`; zero if it changes there or is not known.
    pub fn sign(&self, station: f64, reach: f64) -> f64 {
        match self.touching(station - reach, station + reach) {
            Some([only]) => only.sign,
            _ => 0.0,
        }
    }

    /// The segment in which `spline` begins a lobe that the target does not have.
    pub fn extra_wave(&self, spline: &Spline) -> Option<usize> {
        let count = spline.segments();
        let (first, last) = (spline.stations(0), spline.stations(count - 1));
        let allowed = self.touching(first.0 - 0.5 * (first.1 - first.0), last.1 + 0.5 * (last.1 - last.0))?;
        let found = lobes_of(spline);
        let &(_, opening) = found.first()?;
        let room = match allowed.first() {
            Some(lobe) => allowed.len() - usize::from(lobe.sign != opening),
            // A lone lobe is no wave, unless the curve runs on and may turn the other way.
            None => usize::from(spline.end_bends == [None; 2]),
        };
        let contrary = |&&(segment, sign): &&(usize, f64)| {
            let (from, to) = spline.stations(segment);
            self.sign(0.5 * (from + to), 0.0) == -sign
        };
        (found.len() > room).then(|| found.iter().find(contrary).unwrap_or(&found[room]).0)
    }
}

/// The visible lobes of `spline`, alternating: the segment in which each turns fastest, and its sign.
fn lobes_of(spline: &Spline) -> Vec<(usize, f64)> {
    let mut found: Vec<(usize, f64)> = Vec::new();
    let mut add = |segment: usize, sum: f64| {
        if sum.abs() > SUSPECT && found.last().is_none_or(|last| last.1 != sum.signum()) {
            found.push((segment, sum.signum()));
        }
    };
    let (mut sum, mut peak) = (0.0_f64, (0.0, 0));
    for segment in 0..spline.segments() {
        let cubic = spline.cubic(segment);
        let [first, second] = cubic.inflections();
        for (from, to) in
            [(0.0, first), (first, second), (second, 1.0)].into_iter().filter(|(from, to)| from < to)
        {
            let [a, b, c] = [from, from.midpoint(to), to].map(|t| cubic.velocity(t).truncate());
            let size =
                small_angle(a.perp_dot(b), a.dot(b)).abs() + small_angle(b.perp_dot(c), b.dot(c)).abs();
            let turn = size.copysign(cubic.bend(from.midpoint(to)).z);
            if turn * sum < 0.0 {
                add(peak.1, sum);
                (sum, peak) = (0.0, (0.0, segment));
            }
            if turn.abs() > peak.0 {
                peak = (turn.abs(), segment);
            }
            sum += turn;
        }
    }
    add(peak.1, sum);
    found
}

/// Close to the angle where it is small, of the right sign where it is not, and zero for rounding noise.
#[inline]
fn small_angle(sine: f64, cosine: f64) -> f64 {
    let turn = if cosine > 0.0 {
        sine / (cosine + sine.abs())
    } else {
        sine.signum() * f64::from(sine != 0.0 || cosine < 0.0)
    };
    if turn.abs() < 1e-11 { 0.0 } else { turn }
}
