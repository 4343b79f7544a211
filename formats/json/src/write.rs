//! A document to JSON text.

use fairline_model::{
    Break, Cell, Chain, Diagnostic, Document, Group, Meta, PointSet, Result, Surface, Transform,
};
use serde::Serialize;

use crate::layout::Layout;
use crate::schema::{
    self, BreakRecord, CellRecord, ChainRecord, CheckedPatch, CheckedSegment, ComponentRecord, File,
    GroupRecord, InstanceRecord, MetaRecord, PointSetRecord, SurfaceRecord, Unknown, Xyz,
};

pub(crate) fn text(document: &Document) -> Result<String> {
    let file = File {
        format: schema::FORMAT.into(),
        version: schema::VERSION.into(),
        units: document.units.map(|units| units.to_string()),
        tolerance: document
            .default_tolerance
            .filter(|own| *own != crate::TOLERANCE)
            .map(|tolerance| tolerance.to_string()),
        groups: document.groups.iter().map(group).collect(),
        chains: document.chains.iter().map(chain).collect(),
        point_sets: document.point_sets.iter().map(point_set).collect(),
        surfaces: document.surfaces.iter().map(surface).collect(),
        unknown: Unknown::new(),
    };
    let mut bytes = Vec::new();
    file.serialize(&mut serde_json::Serializer::with_formatter(&mut bytes, Layout::default()))
        .map_err(|error| Diagnostic::error(error.to_string()))?;
    bytes.push(b'\n');
    String::from_utf8(bytes).map_err(|error| Diagnostic::error(error.to_string()))
}

fn group(group: &Group) -> GroupRecord {
    GroupRecord {
        name: group.name.clone(),
        parent: group.parent,
        labels: group.labels.clone(),
        cell: group.cell.as_ref().map(cell),
        unknown: Unknown::new(),
    }
}

fn cell(cell: &Cell) -> CellRecord {
    let component =
        |&(group, placement): &(usize, Transform)| ComponentRecord { group, placement: placement.into() };
    CellRecord {
        frame: if cell.frame.is_empty() {
            Vec::new()
        } else {
            schema::records(&[cell.frame.min, cell.frame.max])
        },
        components: cell.components.iter().map(component).collect(),
    }
}

fn meta(meta: &Meta) -> MetaRecord {
    MetaRecord {
        name: meta.name.clone(),
        group: meta.group,
        labels: meta.labels.iter().map(|(kind, value)| (kind.to_string(), value.clone())).collect(),
        unknown: Unknown::new(),
    }
}

fn chain(chain: &Chain) -> ChainRecord {
    ChainRecord {
        meta: meta(&chain.meta),
        closed: chain.closed,
        locked: chain.locked.clone(),
        keep_node_count: chain.keep_node_count,
        family: chain.family,
        instance: chain
            .instance
            .map(|instance| InstanceRecord { key: instance.key, placement: instance.placement.into() }),
        spans: chain.spans.clone(),
        segments: chain.segments.iter().cloned().map(CheckedSegment).collect(),
    }
}

fn point_set(set: &PointSet) -> PointSetRecord {
    let record = |mark: &Break| BreakRecord {
        index: mark.index,
        corner: mark.corner,
        tangent: mark.tangent.map(Xyz),
        normal: mark.normal.map(Xyz),
    };
    PointSetRecord {
        meta: meta(&set.meta),
        closed: set.closed,
        breaks: set.breaks.iter().map(record).collect(),
        points: schema::records(&set.points),
    }
}

fn surface(surface: &Surface) -> SurfaceRecord {
    SurfaceRecord {
        meta: meta(&surface.meta),
        spans_u: surface.spans_u.clone(),
        spans_v: surface.spans_v.clone(),
        patches: surface.patches.iter().cloned().map(CheckedPatch).collect(),
    }
}
