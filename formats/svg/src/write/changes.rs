//! What has become of each subpath of the source.

use std::collections::BTreeMap;

use fairline_model::glam::DVec2;
use fairline_model::{Chain, Diagnostic, DiagnosticKind, Document, Log, Result, Segment, WriteOptions};

use super::digits::{Precision, TOLERANCE_SHARE};
use super::steps::{Speller, same_curve};
use crate::outline::{Subpath, check_coordinates, stretches};
use crate::record::{Item, Record};

/// The error of a few affine maps, as a share of the size of the numbers in them.
const MAPPING_NOISE: f64 = 256.0 * f64::EPSILON;

/// The differences between a document and its source.
#[derive(Default)]
pub(super) struct Changes<'a> {
    /// By shape and then by subpath, what takes its place.
    pub replaced: BTreeMap<usize, BTreeMap<usize, Vec<Subpath>>>,
    /// The chains that have no place in the source.
    pub appended: Vec<&'a Chain>,
}

/// A chain in the coordinates of its element.
struct Local {
    segments: Vec<Segment>,
    closed: bool,
    precision: Precision,
}

pub(super) fn find<'a>(
    document: &'a Document,
    record: &Record,
    options: &WriteOptions,
    log: &mut Log,
) -> Result<Changes<'a>> {
    let mut changes = Changes::default();
    // The chains that stand for each item, by subpath; an item with none appears with `None`.
    let mut claims: Vec<(usize, Option<&Chain>)> = Vec::with_capacity(record.items.len());
    let mut claimed = vec![false; record.items.len()];
    for chain in document.chains.iter().filter(|chain| !chain.segments.is_empty()) {
        match chain.meta.origins.first().filter(|origin| **origin < claimed.len()) {
            Some(&origin) => {
                claims.push((origin, Some(chain)));
                claimed[origin] = true;
            }
            None => changes.appended.push(chain),
        }
    }
    claims.extend((0..claimed.len()).filter(|item| !claimed[*item]).map(|item| (item, None)));
    let subpath_of = |item: usize| (record.items[item].shape, record.items[item].subpath);
    claims.sort_by_key(|(item, _)| (subpath_of(*item), *item));

    let mut speller = Speller::default();
    let (mut locked, mut unremoved, mut detached) = (0, 0, 0);
    for claims in claims.chunk_by(|a, b| subpath_of(a.0) == subpath_of(b.0)) {
        let (index, position) = subpath_of(claims[0].0);
        let shape = &record.shapes[index];
        let original = &shape.subpaths[position];
        let placements: Vec<_> = claims.chunk_by(|a, b| a.0 == b.0).filter(|c| c[0].1.is_some()).collect();
        if !placements.is_empty() {
            unremoved += claims.iter().filter(|(_, chain)| chain.is_none()).count();
            let as_read = |claims: &&[(usize, Option<&Chain>)]| {
                matches!(**claims, [(item, Some(chain))]
                    if chain.closed == original.closed && chain.segments == record.segments(&record.items[item]))
            };
            if placements.iter().all(as_read) {
                continue;
            }
        }
        if shape.locked.is_some() {
            locked += 1;
            continue;
        }
        claims.iter().filter_map(|claim| claim.1).try_for_each(check_coordinates)?;
        let to_local = |&(item, chain): &(usize, Option<&Chain>)| {
            let tolerance = options.tolerance.resolve(document.units, chain?.size());
            Some(Local::new(chain?, &record.items[item], tolerance))
        };
        let mut locals =
            placements.iter().map(|claims| claims.iter().filter_map(to_local).collect::<Vec<_>>());
        let mut curves = locals.next().unwrap_or_default();
        if !locals.all(|other| merge(&mut curves, &other)) {
            detached += placements.len();
            changes.appended.extend(claims.iter().filter_map(|claim| claim.1));
            curves.clear();
        }
        let spell = |c: &Local| speller.subpath(&c.segments, c.closed, Some(original), c.precision);
        changes.replaced.entry(index).or_default().insert(position, curves.iter().map(spell).collect());
    }
    speller.report(log);
    let losses = [
        (locked, "changes to locked curves are not written"),
        (unremoved, "copies drawn by <use> cannot be removed singly, and stay"),
        (detached, "copies drawn by <use> now differ, and are written as plain paths without their style"),
    ];
    for (count, cause) in losses.into_iter().filter(|(count, _)| *count > 0) {
        log.push(Diagnostic::warning(DiagnosticKind::Lost, format!("{cause}: {count} in all")));
    }
    Ok(changes)
}

impl Local {
    fn new(chain: &Chain, item: &Item, tolerance: f64) -> Self {
        let (least, most) = stretches(&item.placement);
        let (shift, inverse) = (item.placement.translation, item.placement.matrix2.inverse());
        let mut segments = chain.segments.clone();
        let mut size = shift.abs();
        for point in segments.iter_mut().flat_map(Segment::points_mut) {
            size = DVec2::max(size, point.truncate().abs());
            *point = (inverse * (point.truncate() - shift)).extend(0.0);
        }
        let tolerance = tolerance / most;
        let noise = (MAPPING_NOISE * size.max_element() / least).min(TOLERANCE_SHARE * tolerance);
        Self {
            segments,
            closed: chain.closed,
            precision: Precision { tolerance, noise, distortion: most / least },
        }
    }
}

/// Whether another placement has the same curves. If so, their precision comes to serve both.
fn merge(curves: &mut [Local], other: &[Local]) -> bool {
    curves.len() == other.len()
        && curves.iter_mut().zip(other).all(|(curve, other)| {
            let (a, b) = (curve.precision, other.precision);
            curve.precision = Precision {
                tolerance: a.tolerance.min(b.tolerance),
                noise: a.noise.max(b.noise),
                distortion: a.distortion.max(b.distortion),
            };
            let slack = (TOLERANCE_SHARE * curve.precision.tolerance).max(curve.precision.noise);
            curve.closed == other.closed && same_curve(&curve.segments, &other.segments, slack)
        })
}
