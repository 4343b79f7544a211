//! Which place of each section goes with which of the next.
//!
//! Closed sections are first turned to lie as close to each other as they can. Then corners and noses are
//! paired in order, at the least cost, into tracks that run through the whole stack. Where a section has no
//! landmark for a track, the track keeps its share of the way between its neighbours.

use fairline_model::Vector;
use fairline_model::glam::DQuat;

use super::outline::Outline;
use super::pace::{self, Kind, Landmark};

/// Points round a section that say how it lies.
const SAMPLES: usize = 64;
/// What it costs to leave a corner, a nose, or a track that had no landmark last time, without a partner. To
/// pair two costs the square of the parameter between them.
const CORNER_COST: f64 = 0.04;
const NOSE_COST: f64 = 0.01;
const VACANT_COST: f64 = 0.002;
/// Sections with equally many corners are meant to have them paired, so leaving one costs this much more.
const EQUAL_CORNERS: f64 = 6.0;
/// The cheapest pairs that are tried as the start of the pairing round a closed section.
const ANCHORS: usize = 4;
/// Pairing takes time and memory as the square of this.
pub(super) const MAX_LANDMARKS: usize = 2_000;
/// Tracks closer than this on average are one.
const SAME_TRACK: f64 = 1e-6;

/// A line through all sections so far.
#[derive(Clone, Debug)]
struct Track {
    /// Its parameter in each. Closed sections repeat, and the values are chosen to rise from track to track.
    at: Vec<f64>,
    /// Its landmark in the latest section.
    latest: Option<Landmark>,
    /// The sharpest that it has been in any.
    kind: Kind,
}

impl Track {
    fn new(at: Vec<f64>, landmark: Landmark) -> Self {
        Self { at, latest: Some(landmark), kind: landmark.kind }
    }
}

/// Rising values of the parameter that all sections share.
pub(super) struct Shared {
    /// Where any has a corner or an end.
    pub(super) corners: Vec<f64>,
    /// Those, and where any has a sharp nose.
    pub(super) anchors: Vec<f64>,
}

/// Gives `outlines` one parameter. They are all open or all closed; `turns` carries each one's plane into that
/// of the next. The error is the index of a section at which there are too many landmarks.
pub(super) fn share_parameter(outlines: &mut [Outline], turns: &[DQuat]) -> Result<Shared, usize> {
    let closed = outlines[0].closed;
    let start = Track { at: Vec::new(), latest: None, kind: Kind::Corner };
    let mut tracks = if closed { Vec::new() } else { vec![start] };
    // Where the start of the first section goes, for as long as there is no track.
    let mut seam: Vec<f64> = Vec::new();
    let mut previous = Vec::new();
    for (index, outline) in outlines.iter_mut().enumerate() {
        let landmarks = pace::set(outline);
        if landmarks.len().max(tracks.len()) > MAX_LANDMARKS {
            return Err(index);
        }
        let samples = if closed { samples(outline) } else { Vec::new() };
        let turn = index.checked_sub(1).map_or(DQuat::IDENTITY, |before| turns[before]);
        let shift = best_shift(&previous, turn, &samples);
        seam.push(seam.last().unwrap_or(&0.0) + shift);
        previous = samples;
        if closed && tracks.is_empty() {
            let back = |mark: &Landmark| seam.iter().map(|at| at + mark.at - seam[index]).collect();
            tracks.extend(landmarks.iter().map(|mark| Track::new(back(mark), *mark)));
        } else {
            tracks = extended(tracks, &landmarks, shift, turn, closed);
        }
    }
    if tracks.is_empty() {
        tracks.push(Track { at: seam, latest: None, kind: Kind::Bulge });
    }
    let first = (0..tracks.len()).rev().max_by_key(|track| tracks[*track].kind).unwrap_or(0);
    let tracks = starting_at(tracks, first);
    let mean = |track: &Track| {
        track.at.iter().zip(&tracks[0].at).map(|(a, b)| a - b).sum::<f64>() / track.at.len() as f64
    };
    let shared: Vec<_> = tracks.iter().map(mean).chain([1.0]).collect();
    for (index, outline) in outlines.iter_mut().enumerate() {
        let own: Vec<_> =
            tracks.iter().map(|track| track.at[index]).chain([tracks[0].at[index] + 1.0]).collect();
        outline.reparametrise(&own, &shared);
    }
    let values = |least: Kind| {
        let kept = tracks.iter().zip(&shared).filter(|(track, _)| track.kind >= least);
        let mut values: Vec<_> = kept.map(|(_, at)| *at).collect();
        values.dedup_by(|a, b| *a - *b < SAME_TRACK);
        values
    };
    let corners = values(Kind::Corner);
    let noses =
        values(Kind::Nose).into_iter().filter(|at| corners.iter().all(|c| (at - c).abs() >= SAME_TRACK));
    let mut anchors: Vec<_> = noses.chain(corners.iter().copied()).collect();
    anchors.sort_by(f64::total_cmp);
    Ok(Shared { corners, anchors })
}

/// The broken line through `from` and `to`, at `x`.
pub(super) fn interpolate(from: &[f64], to: &[f64], x: f64) -> f64 {
    let i = from.partition_point(|at| *at <= x).clamp(1, from.len() - 1) - 1;
    to[i] + (to[i + 1] - to[i]) * (x - from[i]) / (from[i + 1] - from[i]).max(f64::MIN_POSITIVE)
}

fn starting_at(mut tracks: Vec<Track>, first: usize) -> Vec<Track> {
    tracks[..first].iter_mut().flat_map(|track| &mut track.at).for_each(|at| *at += 1.0);
    tracks.rotate_left(first);
    tracks
}

pub(super) fn samples(outline: &Outline) -> Vec<Vector> {
    let points: Vec<_> = (0..SAMPLES).map(|i| outline.sample(i as f64 / SAMPLES as f64).point).collect();
    let centre = points.iter().sum::<Vector>() / SAMPLES as f64;
    points.iter().map(|point| *point - centre).collect()
}

/// How far the parameter of `next` must run ahead for its points to be nearest to those of `previous`.
pub(super) fn best_shift(previous: &[Vector], turn: DQuat, next: &[Vector]) -> f64 {
    if previous.is_empty() {
        return 0.0;
    }
    let previous: Vec<_> = previous.iter().map(|point| turn * *point).collect();
    let twice = next.repeat(2);
    let likeness = |shift: usize| previous.iter().zip(&twice[shift..]).map(|(a, b)| a.dot(*b)).sum::<f64>();
    let scores: Vec<_> = (0..SAMPLES).map(likeness).collect();
    let best = (0..SAMPLES).max_by(|a, b| scores[*a].total_cmp(&scores[*b])).unwrap_or(0);
    let [before, at, after] = [SAMPLES - 1, 0, 1].map(|offset| scores[(best + offset) % SAMPLES]);
    // The top of a sine wave through the three, which is exact for circles.
    let step = std::f64::consts::TAU / SAMPLES as f64;
    let offset = ((after - before) * (step / 2.0).tan()).atan2(2.0 * at - before - after) / step;
    (best as f64 + offset.clamp(-1.0, 1.0)) / SAMPLES as f64
}

/// What pairing and not pairing cost between the tracks and the landmarks of the next section.
struct Costs {
    shift: f64,
    turn: DQuat,
    closed: bool,
    corner: f64,
}

impl Costs {
    fn alone(&self, landmark: Option<&Landmark>) -> f64 {
        landmark.map_or(VACANT_COST, |mark| if mark.is_corner() { self.corner } else { NOSE_COST })
    }

    /// What pairing them saves, and by how much the landmark is ahead.
    fn saving(&self, track: &Track, landmark: &Landmark) -> (f64, f64) {
        let ahead = landmark.at - self.shift - track.at.last().unwrap_or(&0.0);
        let ahead = if self.closed { ahead - ahead.round() } else { ahead };
        let (own, other) = (self.alone(track.latest.as_ref()), self.alone(Some(landmark)));
        let opposed = track.latest.is_some_and(|mark| (self.turn * mark.axis).dot(landmark.axis) < 0.0);
        (if opposed { 0.0 } else { 2.0 * own.min(other) - ahead * ahead }, ahead)
    }

    /// The pairs of indices, in order, that save the most, and how much that is.
    fn pair(&self, tracks: &[&Track], landmarks: &[&Landmark]) -> (f64, Vec<(usize, usize)>) {
        let mut best = vec![vec![0.0_f64; landmarks.len() + 1]; tracks.len() + 1];
        for (i, j) in (0..tracks.len()).rev().flat_map(|i| (0..landmarks.len()).rev().map(move |j| (i, j))) {
            let paired = best[i + 1][j + 1] + self.saving(tracks[i], landmarks[j]).0;
            best[i][j] = paired.max(best[i + 1][j]).max(best[i][j + 1]);
        }
        let (mut pairs, mut i, mut j) = (Vec::new(), 0, 0);
        while i < tracks.len() && j < landmarks.len() {
            if best[i][j] == best[i + 1][j] {
                i += 1;
            } else if best[i][j] == best[i][j + 1] {
                j += 1;
            } else {
                pairs.push((i, j));
                (i, j) = (i + 1, j + 1);
            }
        }
        (best[0][0], pairs)
    }

    /// The best pairs after an anchor of the track `i` and the landmark `j`, counted on from there.
    fn pair_from(
        &self,
        tracks: &[Track],
        landmarks: &[Landmark],
        (i, j): (usize, usize),
    ) -> (f64, Vec<(usize, usize)>) {
        let tracks: Vec<_> = tracks[i + 1..].iter().chain(&tracks[..i]).collect();
        let landmarks: Vec<_> = landmarks[j + 1..].iter().chain(&landmarks[..j]).collect();
        let (saving, pairs) = self.pair(&tracks, &landmarks);
        (saving, pairs.into_iter().map(|(i, j)| (i + 1, j + 1)).collect())
    }
}

/// The tracks carried on into a section with `landmarks`, and new ones for those that are left over.
fn extended(tracks: Vec<Track>, landmarks: &[Landmark], shift: f64, turn: DQuat, closed: bool) -> Vec<Track> {
    let corners = landmarks.iter().filter(|mark| mark.is_corner()).count();
    let equal =
        corners == tracks.iter().filter(|track| track.latest.is_some_and(|mark| mark.is_corner())).count();
    let costs = Costs { shift, turn, closed, corner: CORNER_COST * if equal { EQUAL_CORNERS } else { 1.0 } };
    let mut anchors = Vec::new();
    for (i, track) in tracks.iter().enumerate().filter(|_| closed) {
        let savings = landmarks.iter().map(|mark| costs.saving(track, mark).0).enumerate();
        anchors.extend(
            savings.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|best| best.1 > 0.0).map(|(j, s)| (s, (i, j))),
        );
    }
    anchors.sort_by(|a, b| b.0.total_cmp(&a.0));
    let tried = anchors.into_iter().take(ANCHORS).map(|(saving, anchor)| {
        let (more, pairs) = costs.pair_from(&tracks, landmarks, anchor);
        (saving + more, anchor, pairs)
    });
    // From here on the first track is paired with the first of `marks`, which may stand for no landmark.
    let (first, start, mut marks, pairs) = match tried.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((_, (i, j), pairs)) => {
            let start =
                tracks[i].at[tracks[i].at.len() - 1] + shift + costs.saving(&tracks[i], &landmarks[j]).1;
            (i, start, landmarks[j..].iter().chain(&landmarks[..j]).copied().map(Some).collect(), pairs)
        }
        None if closed => {
            let start = tracks[0].at[tracks[0].at.len() - 1] + shift;
            let j = landmarks.partition_point(|mark| mark.at < start.rem_euclid(1.0));
            (
                0,
                start,
                [None]
                    .into_iter()
                    .chain(landmarks[j..].iter().chain(&landmarks[..j]).copied().map(Some))
                    .collect(),
                Vec::new(),
            )
        }
        None => {
            let (_, pairs) =
                costs.pair(&tracks[1..].iter().collect::<Vec<_>>(), &landmarks.iter().collect::<Vec<_>>());
            let marks: Vec<_> = [None].into_iter().chain(landmarks.iter().copied().map(Some)).collect();
            (0, 0.0, marks, pairs.into_iter().map(|(i, j)| (i + 1, j + 1)).collect())
        }
    };
    let origin = marks[0].map_or(start, |mark| mark.at);
    marks.iter_mut().flatten().for_each(|mark| mark.at = start + (mark.at - origin).rem_euclid(1.0));
    merged(starting_at(tracks, first), &marks, &pairs, start)
}

/// Joins `tracks` and `marks`, whose first items are a pair at `start`, as are `pairs`.
fn merged(
    mut tracks: Vec<Track>,
    marks: &[Option<Landmark>],
    pairs: &[(usize, usize)],
    start: f64,
) -> Vec<Track> {
    let sections = tracks[0].at.len();
    let column = |section: usize| -> Vec<f64> {
        tracks.iter().map(|track| track.at[section]).chain([tracks[0].at[section] + 1.0]).collect()
    };
    let latest = sections.checked_sub(1).map_or(vec![0.0, 1.0], column);
    let inner = pairs.iter().filter_map(|&(i, j)| Some((latest[i], marks[j]?.at)));
    let ends = [(latest[0], start), (latest[0] + 1.0, start + 1.0)];
    let (old, new): (Vec<_>, Vec<_>) = [ends[0]].into_iter().chain(inner).chain([ends[1]]).unzip();
    let left_over = (1..marks.len()).filter(|j| pairs.binary_search_by_key(j, |pair| pair.1).is_err());
    let mut fresh: Vec<_> =
        left_over.filter_map(|j| marks[j]).map(|mark| Track::new(Vec::new(), mark)).collect();
    for section in 0..=sections * usize::from(!fresh.is_empty()) {
        let earlier = (section < sections).then(|| column(section));
        for (track, at) in fresh.iter_mut().filter_map(|track| track.latest.map(|mark| (track, mark.at))) {
            track.at.push(
                earlier
                    .as_ref()
                    .map_or(at, |earlier| interpolate(&latest, earlier, interpolate(&new, &old, at))),
            );
        }
    }
    for (track, at) in tracks.iter_mut().zip(latest) {
        track.at.push(interpolate(&old, &new, at));
        track.latest = None;
    }
    for &(i, j) in [(0, 0)].iter().chain(pairs) {
        tracks[i].latest = marks[j];
        tracks[i].kind = marks[j].iter().fold(tracks[i].kind, |kind, mark| kind.max(mark.kind));
    }
    tracks.extend(fresh);
    tracks.sort_by(|a, b| a.at[sections].total_cmp(&b.at[sections]));
    tracks
}
