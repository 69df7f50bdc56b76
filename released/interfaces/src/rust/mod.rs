//! The public items of a workspace's libraries, from rustdoc's JSON.
//!
//! Each line starts with the crate and the feature that it needs, such as `ac-io[std]`.

mod items;
mod names;
mod syntax;
mod workspace;

use std::collections::BTreeSet;
use std::path::Path;

use crate::{Lines, Outcome};
use names::Names;
use workspace::{Library, Workspace};

/// Stands in place of a feature for all at once.
const ALL: &str = "*";

/// The lines to keep for a release: each only under the least feature that gives it.
pub fn promised(root: &Path) -> Outcome<Lines> {
    let workspace = Workspace::open(root)?;
    let names = Names::new(&workspace.crates, &BTreeSet::new());
    let mut lines = Lines::new();
    for library in &workspace.libraries {
        lines.extend(features(library));
        let mut listings = Vec::new();
        for feature in
            [""].into_iter().chain(library.features.keys().map(String::as_str)).chain([ALL])
        {
            listings.push((feature, listing(&workspace, &names, library, feature)?));
        }
        for (feature, listing) in &listings {
            let is_lesser = |other: &str| {
                other != *feature
                    && (other.is_empty()
                        || *feature == ALL
                        || library.enabled_by(feature).contains(other))
            };
            let is_new = |line: &&String| {
                !listings.iter().any(|(other, lines)| is_lesser(other) && lines.contains(*line))
            };
            lines.extend(listing.iter().filter(is_new).map(|line| prefix(library, feature) + line));
        }
    }
    Ok(lines)
}

/// Today's lines, for the crates and features that `released` speaks of.
pub fn current(root: &Path, released: &Lines) -> Outcome<Lines> {
    let workspace = Workspace::open(root)?;
    let is_in_path = |letter: char| letter.is_alphanumeric() || "_:".contains(letter);
    let words = released.iter().flat_map(|line| line.split(|letter| !is_in_path(letter)));
    let names = Names::new(&workspace.crates, &words.collect());
    let mut lines = Lines::new();
    for library in &workspace.libraries {
        lines.extend(features(library));
        for feature in library.features.keys().map(String::as_str).chain(["", ALL]) {
            let prefix = prefix(library, feature);
            if released.iter().any(|line| line.starts_with(&prefix)) {
                let listing = listing(&workspace, &names, library, feature)?;
                lines.extend(listing.iter().map(|line| format!("{prefix}{line}")));
            }
        }
    }
    Ok(lines)
}

fn prefix(library: &Library, feature: &str) -> String {
    format!("{}[{feature}] ", library.name)
}

fn features(library: &Library) -> impl Iterator<Item = String> {
    library.features.keys().flat_map(|feature| {
        let line = format!("{} has the feature {feature}", library.name);
        let enabled = library.enabled_by(feature).into_iter();
        enabled
            .map(|other| format!("{line}, which enables {other}"))
            .chain([line.clone()])
            .collect::<Vec<_>>()
    })
}

fn listing(
    workspace: &Workspace,
    names: &Names,
    library: &Library,
    feature: &str,
) -> Outcome<Lines> {
    Ok(items::list(&workspace.document(library, feature)?, &workspace.crates, names))
}
