//! The `source` elements of a designspace file, and where their UFOs are written.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;
use std::path::{Component, Path, PathBuf};

use fairline_model::Result;
use roxmltree::Node;

use crate::split_name;
use crate::xml::{XmlFile, children};

/// A place in the designspace, in design coordinates.
#[derive(Clone, Debug, Default)]
pub(super) struct Location {
    /// On the axes along which masters are interpolated.
    pub continuous: Vec<f64>,
    /// On the others, such as upright and italic, whose masters need not be compatible.
    pub discrete: Vec<u64>,
}

pub(super) struct Entry {
    pub name: String,
    /// The UFO, from the designspace's folder, with `/` between the parts.
    pub path: String,
    /// Where the path is spelled in the text.
    pub path_range: Range<usize>,
    pub layer: Option<String>,
    pub location: Location,
}

struct Axis<'a> {
    name: &'a str,
    /// In design coordinates.
    default: f64,
    is_discrete: bool,
}

pub(super) fn read(file: &XmlFile) -> Result<Vec<Entry>> {
    let tree = file.parse("designspace")?;
    let root = tree.root_element();
    let listed = |list, item| children(root, list).flat_map(move |list| children(list, item));
    let axes: Vec<_> = listed("axes", "axis").map(|axis| read_axis(file, axis)).collect::<Result<_>>()?;
    let entries: Vec<_> =
        listed("sources", "source").map(|source| read_entry(file, source, &axes)).collect::<Result<_>>()?;
    if entries.is_empty() {
        return Err(file.error(root, "the designspace lists no `source`"));
    }
    Ok(entries)
}

fn read_axis<'a>(file: &XmlFile, axis: Node<'a, '_>) -> Result<Axis<'a>> {
    let user = file.number(axis, "default", Some(0.0))?;
    let mut default = user;
    for map in children(axis, "map") {
        if file.number(map, "input", None)? == user {
            default = file.number(map, "output", None)?;
        }
    }
    Ok(Axis { name: file.text(axis, "name")?, default, is_discrete: axis.has_attribute("values") })
}

fn read_entry(file: &XmlFile, source: Node, axes: &[Axis]) -> Result<Entry> {
    let spelled = file.text(source, "filename")?;
    let parts: Vec<_> =
        spelled.trim_end_matches(['/', '\\']).split(['/', '\\']).filter(|part| *part != ".").collect();
    let (path, layer) = (parts.join("/"), source.attribute("layer").map(String::from));
    if matches!(parts.last(), None | Some(&"" | &"..")) {
        return Err(file.error(source, format!("`{spelled}` is not the name of a UFO")));
    }
    let mut location = Location::default();
    for axis in axes {
        let mut dimensions =
            children(source, "location").flat_map(|location| children(location, "dimension"));
        let stated = dimensions.find(|dimension| dimension.attribute("name") == Some(axis.name));
        let value =
            stated.map_or(Ok(axis.default), |stated| file.number(stated, "xvalue", Some(axis.default)))?;
        if axis.is_discrete {
            location.discrete.push((value + 0.0).to_bits());
        } else {
            location.continuous.push(value);
        }
    }
    let stem = split_name(&path).0;
    let name = layer.as_ref().map_or_else(|| stem.to_owned(), |layer| format!("{stem} {layer}"));
    let path_range = source.attribute_node("filename").map(|name| name.range_value()).unwrap_or_default();
    Ok(Entry { name, path, path_range, layer, location })
}

/// Where each UFO goes, by its old path. The paths stay unless they would lead back to the originals or out of
/// the output's folder; then the masters get a folder of their own.
pub(super) fn homes(entries: &[Entry], input: &str, output: &str) -> BTreeMap<String, String> {
    let (from, to) = (normalised(input), normalised(output));
    let leaves =
        |entry: &Entry| !Path::new(&entry.path).components().all(|part| matches!(part, Component::Normal(_)));
    let stay = from == to || from.parent() != to.parent() && !entries.iter().any(leaves);
    let (mut homes, mut taken) = (BTreeMap::new(), HashSet::new());
    for Entry { path, .. } in entries {
        homes.entry(path.clone()).or_insert_with(|| {
            let (folder, stem) = (split_name(output).0, split_name(path).0);
            let mut home = format!("{folder}-masters/{stem}.ufo");
            if !taken.insert(home.to_lowercase()) {
                home = format!("{folder}-masters/{}/{stem}.ufo", taken.len());
                taken.insert(home.to_lowercase());
            }
            if stay { path.clone() } else { home }
        });
    }
    homes
}

/// `path` from the root, with no `..`. Links are not followed: the host guards against those.
fn normalised(path: &str) -> PathBuf {
    let mut result = PathBuf::new();
    for part in std::path::absolute(path).unwrap_or_else(|_| path.into()).components() {
        match part {
            Component::ParentDir => drop(result.pop()),
            part => result.push(part),
        }
    }
    result
}
