//! Names items as users do, so that private modules can be renamed and items can move.

use std::collections::{BTreeSet, HashMap};

use rustdoc_types::{Crate, Id, Item, ItemEnum};

/// An item under one of its public paths.
pub struct Export<'a> {
    pub path: String,
    /// The crate whose tables `id` refers to.
    pub home: &'a Crate,
    pub id: Id,
}

impl<'a> Export<'a> {
    /// `None` for an item from outside the workspace.
    pub fn item(&self) -> Option<&'a Item> {
        self.home.index.get(&self.id)
    }
}

fn name(documented: &Crate) -> &str {
    documented.index[&documented.root].name.as_deref().unwrap_or_default()
}

/// All that can be reached from the root of `documented`, also by way of the other `crates`.
pub fn exports<'a>(documented: &'a Crate, crates: &'a [Crate]) -> Vec<Export<'a>> {
    let mut found = Vec::new();
    let root = Export { path: name(documented).into(), home: documented, id: documented.root };
    let mut pending = vec![root];
    while let Some(export) = pending.pop() {
        let Export { path, home, .. } = &export;
        if let Some(ItemEnum::Module(module)) = export.item().map(|item| &item.inner) {
            for member in module.items.iter().map(|id| &home.index[id]) {
                pending.extend(match (&member.inner, &member.name) {
                    (ItemEnum::Use(import), _) => import.id.map(|id| {
                        let (home, id) = definition(home, id, crates);
                        // A glob puts the members of a module into this one.
                        let name = if import.is_glob {
                            String::new()
                        } else {
                            format!("::{}", import.name)
                        };
                        Export { path: format!("{path}{name}"), home, id }
                    }),
                    (_, name) => name.as_ref().map(|name| Export {
                        path: format!("{path}::{name}"),
                        home,
                        id: member.id,
                    }),
                });
            }
        }
        found.push(export);
    }
    found
}

/// Follows `id` into the crate that defines it, if that is one of `crates`.
fn definition<'a>(home: &'a Crate, id: Id, crates: &'a [Crate]) -> (&'a Crate, Id) {
    let elsewhere =
        home.paths.get(&id).filter(|summary| summary.crate_id != 0).and_then(|summary| {
            let other = crates.iter().find(|other| name(other) == summary.path[0])?;
            let mut paths = other.paths.iter();
            let (&id, _) =
                paths.find(|(_, each)| each.path == summary.path && each.kind == summary.kind)?;
            Some((other, id))
        });
    elsewhere.unwrap_or((home, id))
}

/// One public path for each item of the workspace that has any.
pub struct Names {
    by_definition: HashMap<Vec<String>, String>,
    crates: Vec<String>,
}

impl Names {
    /// Of several paths it takes a `released` one, so that a new re-export changes no line.
    pub fn new(crates: &[Crate], released: &BTreeSet<&str>) -> Self {
        let mut all: Vec<Export> = crates.iter().flat_map(|each| exports(each, crates)).collect();
        all.sort_by_key(|export| (!released.contains(&*export.path), export.path.clone()));
        let mut by_definition = HashMap::new();
        for export in all.into_iter().filter(|export| export.item().is_some()) {
            if let Some(summary) = export.home.paths.get(&export.id) {
                by_definition.entry(summary.path.clone()).or_insert(export.path);
            }
        }
        Self { by_definition, crates: crates.iter().map(|each| name(each).into()).collect() }
    }

    /// `None` for an item that users cannot name, such as the trait that seals another.
    pub fn of(&self, home: &Crate, id: Id) -> Option<String> {
        let path = &home.paths.get(&id)?.path;
        if self.crates.contains(&path[0]) {
            return self.by_definition.get(path).cloned();
        }
        // In other people's crates, the modules below the first are mostly private.
        let (last, modules) = path.split_last()?;
        Some([&modules[..modules.len().min(2)], std::slice::from_ref(last)].concat().join("::"))
    }

    pub fn is_ours(&self, home: &Crate, id: Id) -> bool {
        home.paths.get(&id).is_some_and(|summary| self.crates.contains(&summary.path[0]))
    }
}
