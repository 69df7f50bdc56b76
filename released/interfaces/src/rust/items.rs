//! The promises that each kind of item makes.
//!
//! Where an addition would break users, one line lists the whole set, so that it is lost then.

use std::collections::BTreeSet;

use rustdoc_types::{
    Attribute, Crate, Enum, Generics, Id, Impl, Item, ItemEnum, StructKind, Trait, Type,
    VariantKind,
};

use super::names::{Names, exports};
use super::syntax::{PRIVATE, Syntax, around, join};
use crate::Lines;

/// Rustdoc shows unstable ones too.
const AUTO_TRAITS: [&str; 5] = ["Send", "Sync", "Unpin", "UnwindSafe", "RefUnwindSafe"];

pub fn list(documented: &Crate, crates: &[Crate], names: &Names) -> Lines {
    let mut lines = Lines::new();
    for export in exports(documented, crates) {
        let mut lister = Lister { syntax: Syntax { home: export.home, names }, lines: &mut lines };
        if let Some(item) = export.item() {
            lister.item(&export.path, item);
        }
        if let Some(other) = names.of(export.home, export.id).filter(|other| *other != export.path)
        {
            lines.insert(format!("{} is {other}", export.path));
        }
    }
    // This finds the impls for other crates' types too.
    let mut lister = Lister { syntax: Syntax { home: documented, names }, lines: &mut lines };
    lister.impls(documented.index.values().filter(|item| item.crate_id == 0).map(|item| &item.id));
    lines
}

struct Lister<'a> {
    syntax: Syntax<'a>,
    lines: &'a mut Lines,
}

fn name(item: &Item) -> String {
    item.name.clone().unwrap_or_default()
}

fn is_exhaustive(item: &Item) -> bool {
    !item.attrs.contains(&Attribute::NonExhaustive)
}

impl<'a> Lister<'a> {
    fn add(&mut self, line: String) {
        self.lines.insert(line);
    }

    fn members(&self, ids: &[Id]) -> Vec<&'a Item> {
        ids.iter().filter_map(|id| self.syntax.home.index.get(id)).collect()
    }

    fn header(&mut self, keyword: &str, path: &str, generics: &Generics, rest: &str) {
        let (parameters, clause) = self.syntax.generics(generics);
        self.add(format!("{keyword} {path}{parameters}{rest}{clause}"));
    }

    fn item(&mut self, path: &str, item: &Item) {
        let syntax = self.syntax;
        match &item.inner {
            ItemEnum::Module(_) => self.add(format!("mod {path}")),
            ItemEnum::Struct(structure) => {
                self.header("struct", path, &structure.generics, "");
                match &structure.kind {
                    StructKind::Unit => self.fields(path, item, &[], Some(("", ""))),
                    StructKind::Tuple(fields) => self.tuple(path, item, fields),
                    StructKind::Plain { fields, has_stripped_fields } => {
                        self.fields(
                            path,
                            item,
                            fields,
                            (!has_stripped_fields).then_some((" { ", " }")),
                        );
                    }
                }
                self.impls(&structure.impls);
            }
            ItemEnum::Enum(enumeration) => self.enumeration(path, item, enumeration),
            ItemEnum::Trait(definition) => self.definition(path, definition),
            ItemEnum::TypeAlias(alias) => {
                self.header(
                    "type",
                    path,
                    &alias.generics,
                    &format!(" = {}", syntax.of_type(&alias.type_)),
                );
            }
            ItemEnum::Constant { type_, const_ } => {
                let value = const_.value.as_ref().unwrap_or(&const_.expr);
                self.add(format!("const {path}: {} = {value}", syntax.of_type(type_)));
            }
            ItemEnum::Static(value) => {
                self.add(format!("static {path}: {}", syntax.of_type(&value.type_)))
            }
            _ => self.lines.extend(self.member(path, item)),
        }
    }

    /// A function, or what a trait or an impl holds.
    fn member(&self, name: &str, item: &Item) -> Vec<String> {
        let syntax = self.syntax;
        match &item.inner {
            ItemEnum::Function(function) => {
                let line = syntax.function(name, function);
                // A function may become `const`, but not cease to be.
                function
                    .header
                    .is_const
                    .then(|| format!("const fn {name}"))
                    .into_iter()
                    .chain([line])
                    .collect()
            }
            ItemEnum::AssocConst { type_, .. } => {
                vec![format!("const {name}: {}", syntax.of_type(type_))]
            }
            ItemEnum::AssocType { generics, bounds, type_ } => {
                let (parameters, clause) = syntax.generics(generics);
                let value = around(
                    " = ",
                    &type_.as_ref().map(|each| syntax.of_type(each)).unwrap_or_default(),
                    "",
                );
                vec![format!(
                    "type {name}{parameters}{}{value}{clause}",
                    around(": ", &syntax.bounds(bounds), "")
                )]
            }
            other => vec![format!("{:?} {name}", other.item_kind()).to_lowercase()],
        }
    }

    fn tuple(&mut self, path: &str, item: &Item, fields: &[Option<Id>]) {
        let public: Vec<Id> = fields.iter().flatten().copied().collect();
        self.fields(path, item, &public, (public.len() == fields.len()).then_some(("(", ")")));
    }

    /// There are `brackets` if no field is private.
    fn fields(&mut self, path: &str, item: &Item, fields: &[Id], brackets: Option<(&str, &str)>) {
        let fields = self.members(fields);
        for field in &fields {
            if let ItemEnum::StructField(given) = &field.inner {
                self.add(format!("field {path}.{}: {}", name(field), self.syntax.of_type(given)));
            }
        }
        if let Some((open, close)) = brackets.filter(|_| is_exhaustive(item)) {
            let all = join(fields.into_iter().map(name).collect::<BTreeSet<_>>(), ", ");
            self.add(format!("pattern {path}{open}{all}{close}"));
        }
    }

    fn enumeration(&mut self, path: &str, item: &Item, enumeration: &Enum) {
        self.header("enum", path, &enumeration.generics, "");
        let variants = self.members(&enumeration.variants);
        let (mut numbers, mut next) = (Vec::new(), 0);
        for member in &variants {
            let ItemEnum::Variant(variant) = &member.inner else { continue };
            let path = format!("{path}::{}", name(member));
            self.add(format!("variant {path}"));
            match &variant.kind {
                VariantKind::Plain => {
                    self.fields(&path, member, &[], Some(("", "")));
                    let given =
                        variant.discriminant.as_ref().and_then(|given| given.value.parse().ok());
                    let number: i128 = given.unwrap_or(next);
                    numbers.push(format!("variant {path} casts to {number}"));
                    next = number + 1;
                }
                VariantKind::Tuple(fields) => self.tuple(&path, member, fields),
                VariantKind::Struct { fields, .. } => {
                    self.fields(&path, member, fields, Some((" { ", " }")))
                }
            }
        }
        // `as` takes only an enum that has no fields.
        if numbers.len() == variants.len() {
            self.lines.extend(numbers);
        }
        if is_exhaustive(item) {
            let all = join(variants.into_iter().map(name).collect::<BTreeSet<_>>(), ", ");
            self.add(format!("enum {path} has only [{all}]"));
        }
        self.impls(&enumeration.impls);
    }

    fn definition(&mut self, path: &str, definition: &Trait) {
        let keyword = if definition.is_unsafe { "unsafe trait" } else { "trait" };
        let bounds = self.syntax.bounds(&definition.bounds);
        self.header(keyword, path, &definition.generics, &around(": ", &bounds, ""));
        if definition.is_dyn_compatible {
            self.add(format!("trait {path} is dyn compatible"));
        }
        let mut required = BTreeSet::new();
        for member in self.members(&definition.items) {
            self.lines.extend(self.member(&format!("{path}::{}", name(member)), member));
            let is_provided = match &member.inner {
                ItemEnum::Function(function) => function.has_body,
                ItemEnum::AssocConst { value, .. } => value.is_some(),
                _ => false,
            };
            required.extend((!is_provided).then(|| name(member)));
        }
        // Users cannot implement a sealed trait, so it may come to require more.
        if !bounds.contains(PRIVATE) {
            self.add(format!("trait {path} requires only [{}]", join(required, ", ")));
        }
        self.impls(&definition.implementations);
    }

    fn impls<'b>(&mut self, ids: impl IntoIterator<Item = &'b Id>) {
        for item in self.members(&ids.into_iter().copied().collect::<Vec<_>>()) {
            if let ItemEnum::Impl(block) = &item.inner
                && let Some(header) = self.impl_header(block)
            {
                // A trait's own lines give its functions and constants.
                let is_news = |member: &&Item| {
                    block.trait_.is_none()
                        || block.blanket_impl.is_none()
                            && matches!(member.inner, ItemEnum::AssocType { .. })
                };
                for member in self.members(&block.items).into_iter().filter(is_news) {
                    let lines = self.member(&name(member), member);
                    self.lines.extend(lines.iter().map(|line| format!("{header} {{ {line} }}")));
                }
                self.lines.extend(block.trait_.is_some().then_some(header));
            }
        }
    }

    /// `None` for an impl that promises nothing, or nothing of ours.
    fn impl_header(&self, block: &Impl) -> Option<String> {
        let syntax = self.syntax;
        let (parameters, clause) = syntax.generics(&block.generics);
        let subject = syntax.of_type(&block.for_);
        let header = match &block.trait_ {
            None => format!("impl{parameters} {subject}"),
            Some(path) if block.blanket_impl.is_some() => {
                let is_ours = syntax.names.is_ours(syntax.home, path.id)
                    && !matches!(block.for_, Type::Generic(_));
                let line = format!("impl {} for {subject}", syntax.path(path));
                return (is_ours && !line.contains(PRIVATE)).then_some(line);
            }
            Some(path) => {
                let name = syntax.path(path);
                let last = name.rsplit("::").next().unwrap_or_default();
                let is_unstable = block.is_synthetic && !AUTO_TRAITS.contains(&last)
                    || last == "StructuralPartialEq";
                if block.is_negative || is_unstable {
                    return None;
                }
                format!("impl{parameters} {name} for {subject}")
            }
        };
        (!header.contains(PRIVATE)).then(|| header + &clause)
    }
}
