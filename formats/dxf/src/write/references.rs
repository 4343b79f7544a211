//! Keeps the rest of a drawing true when entities come and go.

use std::collections::{HashMap, HashSet};

use fairline_model::Result;
use fairline_model::text::Edit;

use super::tags::Tags;
use crate::groups::{Group, Reader, Record, handle};

/// What became of the entities that have handles.
#[derive(Default)]
pub(super) struct Successors {
    pub removed: HashSet<u64>,
    /// New entities that draw a part of what an old one drew.
    pub added: HashMap<u64, Vec<String>>,
}

impl Successors {
    /// Updates the members of groups and the boundaries of hatches, and removes what removed entities owned.
    pub fn edits(mut self, text: &str, tags: &mut Tags) -> Result<Vec<Edit>> {
        let mut edits = Vec::new();
        if self.removed.is_empty() && self.added.is_empty() {
            return Ok(edits);
        }
        let (mut reader, mut record, mut in_objects) = (Reader::new(text, 0), Record::default(), false);
        while reader.next(&mut record)? && record.kind() != "EOF" {
            match record.kind() {
                "SECTION" | "ENDSEC" => in_objects = record.text(2) == Some("OBJECTS"),
                _ if in_objects && record.find(330).is_some_and(|owner| self.is_removed(owner)) => {
                    self.removed.extend(record.handle());
                    edits.push(Edit::new(record.range(), ""));
                }
                "GROUP" => {
                    for member in record.own().filter(|group| group.code == 340) {
                        self.replace(member, tags, &mut edits);
                    }
                }
                "HATCH" => {
                    // Each boundary path ends with a count of its source entities, and their handles.
                    for list in
                        record.groups.chunk_by(|_, next| next.code == 330).filter(|list| list[0].code == 97)
                    {
                        let count: usize =
                            list[1..].iter().map(|source| self.replace(source, tags, &mut edits)).sum();
                        if count != list.len() - 1 {
                            edits.push(Edit::new(list[0].range.clone(), tags.put(97, count).take()));
                        }
                    }
                }
                _ => {}
            }
        }
        Ok(edits)
    }

    fn is_removed(&self, reference: &Group) -> bool {
        handle(reference.value).is_some_and(|handle| self.removed.contains(&handle))
    }

    /// Puts the successors of an entity in place of a `reference` to it, and returns their number.
    fn replace(&self, reference: &Group, tags: &mut Tags, edits: &mut Vec<Edit>) -> usize {
        if self.is_removed(reference) {
            edits.push(Edit::new(reference.range.clone(), ""));
            return 0;
        }
        let Some(added) = handle(reference.value).and_then(|handle| self.added.get(&handle)) else {
            return 1;
        };
        let text = added.iter().fold(tags, |tags, handle| tags.put(reference.code, handle)).take();
        edits.push(Edit::new(reference.range.end..reference.range.end, text));
        1 + added.len()
    }
}
