//! Rewrites only what changed, by comparing three texts: the file, what we would have written for it, and what
//! we would write now. Spelling, spacing and unknown keys stay wherever the last two agree.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use fairline_model::text::Edit;
use fairline_model::{Document, Meta, Result};
use serde::Deserialize;
use serde_json::value::RawValue;

use crate::{read, write};

/// The keys that hold geometry, in the order in which origins are numbered.
const LISTS: [&str; 3] = ["chains", "point_sets", "surfaces"];

type Members<'a> = BTreeMap<String, &'a RawValue>;

/// The edits that turn `file` into a text of `document`, whose fresh text is `now`.
pub(crate) fn edits(file: &str, now: &str, document: &Document) -> Result<Vec<Edit>> {
    let before = write::text(&read::document(file, &mut Vec::new())?)?;
    if before == now {
        return Ok(Vec::new());
    }
    let metas: [Vec<&Meta>; 3] = [
        document.chains.iter().map(|chain| &chain.meta).collect(),
        document.point_sets.iter().map(|set| &set.meta).collect(),
        document.surfaces.iter().map(|surface| &surface.meta).collect(),
    ];
    let [in_file, in_before, in_now]: [Members; 3] = [parse(file)?, parse(&before)?, parse(now)?];
    let (old_items, before_items) = (all_items(&in_file)?, all_items(&in_before)?);
    let patched = object(file, &before, now, |key, new_list| {
        let Some(kind) = LISTS.iter().position(|list| *list == key) else { return Ok(new_list.to_owned()) };
        let mut texts = Vec::new();
        for (new, meta) in items(&in_now, key)?.into_iter().zip(&metas[kind]) {
            texts.push(match meta.origins.first().filter(|origin| **origin < old_items.len()) {
                Some(&at) => object(old_items[at], before_items[at], new, |_, value| Ok(value.to_owned()))?,
                None => new.to_owned(),
            });
        }
        Ok(list(in_file.get(key).map_or("[]", |raw| raw.get()), &items(&in_file, key)?, &texts))
    })?;
    Ok(vec![Edit::new(0..file.len(), patched)])
}

fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| read::located(&error))
}

fn items<'a>(members: &Members<'a>, key: &str) -> Result<Vec<&'a str>> {
    let values: Vec<&RawValue> = parse(members.get(key).map_or("[]", |raw| raw.get()))?;
    Ok(values.into_iter().map(RawValue::get).collect())
}

fn all_items<'a>(members: &Members<'a>) -> Result<Vec<&'a str>> {
    Ok(LISTS.iter().map(|key| items(members, key)).collect::<Result<Vec<_>>>()?.concat())
}

/// Where `part`, a slice of `whole`, lies in it.
fn span(whole: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr().addr() - whole.as_ptr().addr();
    start..start + part.len()
}

/// The array `old` with `new` for its `old_items`. The spacing stays if their number does.
fn list(old: &str, old_items: &[&str], new: &[String]) -> String {
    if old_items.len() != new.len() {
        return if new.is_empty() { "[]".into() } else { format!("[\n  {}]", new.join(",\n  ")) };
    }
    let (mut text, mut done) = (String::new(), 0);
    for (item, replacement) in old_items.iter().zip(new) {
        let place = span(old, item);
        text.extend([&old[done..place.start], replacement]);
        done = place.end;
    }
    text + &old[done..]
}

/// The object `file` with the members that differ between `before` and `now` replaced, added or removed.
fn object(
    file: &str,
    before: &str,
    now: &str,
    mut replacement: impl FnMut(&str, &str) -> Result<String>,
) -> Result<String> {
    if before == now {
        return Ok(file.to_owned());
    }
    // Serde also takes a record's values as an array, which has no members to keep.
    let Ok(in_file) = parse::<Members>(file) else { return Ok(now.to_owned()) };
    let [before, now]: [Members; 2] = [parse(before)?, parse(now)?];
    let value = |members: &Members, key: &str| members.get(key).map(|raw| raw.get().to_owned());
    let mut changed: BTreeSet<&str> = before.keys().chain(now.keys()).map(String::as_str).collect();
    changed.retain(|key| before.get(*key).map(|raw| raw.get()) != now.get(*key).map(|raw| raw.get()));

    let mut present: Vec<_> = in_file.iter().map(|(key, raw)| (key, span(file, raw.get()))).collect();
    present.sort_by_key(|(_, place)| place.start);
    let mut done = file.find('{').map_or(0, |brace| brace + 1);
    let opening = &file[..done];
    let mut members = Vec::new();
    for (key, place) in present {
        let lead = &file[done..place.start];
        let lead = lead.trim_start().strip_prefix(',').unwrap_or(lead);
        if !changed.remove(key.as_str()) {
            members.push(format!("{lead}{}", &file[place.clone()]));
        } else if let Some(new) = value(&now, key) {
            members.push(format!("{lead}{}", replacement(key, &new)?));
        }
        done = place.end;
    }
    for key in changed {
        if let Some(new) = value(&now, key) {
            members.push(format!(" \"{key}\": {}", replacement(key, &new)?));
        }
    }
    Ok(format!("{opening}{}{}", members.join(","), &file[done..]))
}
