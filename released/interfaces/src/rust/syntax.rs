//! Types, bounds and signatures as text, in one spelling for all that mean the same to a caller.

use std::collections::BTreeSet;

use rustdoc_types::{
    AssocItemConstraintKind, Crate, Function, FunctionSignature, GenericArg, GenericArgs,
    GenericBound, GenericParamDefKind, Generics, Path, Term, TraitBoundModifier, Type,
    WherePredicate,
};

use super::names::Names;

/// Stands for what users cannot name.
pub const PRIVATE: &str = "(private)";

#[derive(Clone, Copy)]
pub struct Syntax<'a> {
    pub home: &'a Crate,
    pub names: &'a Names,
}

pub fn join(parts: impl IntoIterator<Item = String>, separator: &str) -> String {
    parts.into_iter().collect::<Vec<_>>().join(separator)
}

/// Nothing at all, if there is no `text`.
pub fn around(before: &str, text: &str, after: &str) -> String {
    if text.is_empty() { String::new() } else { format!("{before}{text}{after}") }
}

impl Syntax<'_> {
    pub fn path(self, path: &Path) -> String {
        let name = self.names.of(self.home, path.id);
        name.map_or(PRIVATE.into(), |name| name + &self.arguments(path.args.as_deref()))
    }

    pub fn of_type(self, given: &Type) -> String {
        match given {
            Type::ResolvedPath(path) => self.path(path),
            Type::Generic(name) | Type::Primitive(name) => name.clone(),
            Type::Tuple(types) => format!("({})", self.types(types)),
            Type::Slice(element) => format!("[{}]", self.of_type(element)),
            Type::Array { type_, len } => format!("[{}; {len}]", self.of_type(type_)),
            Type::ImplTrait(bounds) => format!("impl {}", self.bounds(bounds)),
            Type::DynTrait(object) => {
                let traits = object.traits.iter().map(|each| self.path(&each.trait_));
                format!("dyn {}", join(traits.chain(object.lifetime.clone()), " + "))
            }
            Type::FunctionPointer(pointer) => format!("fn{}", self.signature(&pointer.sig)),
            Type::RawPointer { is_mutable, type_ } => {
                format!("*{} {}", if *is_mutable { "mut" } else { "const" }, self.of_type(type_))
            }
            Type::BorrowedRef { lifetime, is_mutable, type_ } => {
                let lifetime = around("", lifetime.as_deref().unwrap_or_default(), " ");
                format!(
                    "&{lifetime}{}{}",
                    if *is_mutable { "mut " } else { "" },
                    self.of_type(type_)
                )
            }
            Type::QualifiedPath { name, args, self_type, .. } => {
                format!("{}::{name}{}", self.of_type(self_type), self.arguments(args.as_deref()))
            }
            Type::Pat { type_, .. } => self.of_type(type_),
            Type::Infer => "_".into(),
        }
    }

    fn types<'a>(self, types: impl IntoIterator<Item = &'a Type>) -> String {
        join(types.into_iter().map(|each| self.of_type(each)), ", ")
    }

    fn call<'a>(self, inputs: impl IntoIterator<Item = &'a Type>, output: Option<&Type>) -> String {
        format!("({}){}", self.types(inputs), around(" -> ", &self.types(output), ""))
    }

    /// Callers do not see the names of parameters, save that `self` makes a method.
    fn signature(self, signature: &FunctionSignature) -> String {
        let call =
            self.call(signature.inputs.iter().map(|(_, each)| each), signature.output.as_ref());
        let is_method = signature.inputs.first().is_some_and(|(name, _)| name == "self");
        if is_method { call.replacen('(', "(self: ", 1) } else { call }
    }

    pub fn function(self, name: &str, function: &Function) -> String {
        let is_unsafe = if function.header.is_unsafe { "unsafe " } else { "" };
        let is_async = if function.header.is_async { "async " } else { "" };
        let (parameters, clause) = self.generics(&function.generics);
        format!(
            "{is_unsafe}{is_async}fn {name}{parameters}{}{clause}",
            self.signature(&function.sig)
        )
    }

    fn term(self, term: &Term) -> String {
        match term {
            Term::Type(given) => self.of_type(given),
            Term::Constant(constant) => constant.expr.clone(),
        }
    }

    fn arguments(self, arguments: Option<&GenericArgs>) -> String {
        match arguments {
            Some(GenericArgs::AngleBracketed { args, constraints }) => {
                let arguments = args.iter().map(|argument| match argument {
                    GenericArg::Lifetime(name) => name.clone(),
                    GenericArg::Type(given) => self.of_type(given),
                    GenericArg::Const(constant) => constant.expr.clone(),
                    GenericArg::Infer => "_".into(),
                });
                let constraints = constraints.iter().map(|each| match &each.binding {
                    AssocItemConstraintKind::Equality(term) => {
                        format!("{} = {}", each.name, self.term(term))
                    }
                    AssocItemConstraintKind::Constraint(bounds) => {
                        format!("{}: {}", each.name, self.bounds(bounds))
                    }
                });
                around("<", &join(arguments.chain(constraints), ", "), ">")
            }
            Some(GenericArgs::Parenthesized { inputs, output }) => {
                self.call(inputs, output.as_ref())
            }
            Some(GenericArgs::ReturnTypeNotation) => "(..)".into(),
            None => String::new(),
        }
    }

    fn bound(self, bound: &GenericBound) -> String {
        match bound {
            GenericBound::TraitBound { trait_, modifier: TraitBoundModifier::Maybe, .. } => {
                format!("?{}", self.path(trait_))
            }
            GenericBound::TraitBound { trait_, .. } => self.path(trait_),
            GenericBound::Outlives(lifetime) => lifetime.clone(),
            GenericBound::Use(captured) => format!("use<{} parameters>", captured.len()),
        }
    }

    pub fn bounds(self, bounds: &[GenericBound]) -> String {
        join(bounds.iter().map(|bound| self.bound(bound)).collect::<BTreeSet<_>>(), " + ")
    }

    /// The parameters, and a `where` clause with all their bounds, wherever those were written.
    pub fn generics(self, generics: &Generics) -> (String, String) {
        let (mut parameters, mut clause) = (Vec::new(), BTreeSet::new());
        let bounded = |subject: &str, bounds: &[GenericBound]| -> Vec<String> {
            bounds.iter().map(|bound| format!("{subject}: {}", self.bound(bound))).collect()
        };
        for parameter in &generics.params {
            let name = &parameter.name;
            match &parameter.kind {
                GenericParamDefKind::Lifetime { outlives } => {
                    clause.extend(outlives.iter().map(|other| format!("{name}: {other}")));
                    parameters.push(name.clone());
                }
                // It shows as `impl Trait` among the arguments.
                GenericParamDefKind::Type { is_synthetic: true, .. } => {}
                GenericParamDefKind::Type { bounds, default, .. } => {
                    clause.extend(bounded(name, bounds));
                    parameters.push(format!("{name}{}", around(" = ", &self.types(default), "")));
                }
                GenericParamDefKind::Const { type_, default } => {
                    let default = around(" = ", default.as_deref().unwrap_or_default(), "");
                    parameters.push(format!("const {name}: {}{default}", self.of_type(type_)));
                }
            }
        }
        for predicate in &generics.where_predicates {
            clause.extend(match predicate {
                WherePredicate::BoundPredicate { type_, bounds, .. } => {
                    bounded(&self.of_type(type_), bounds)
                }
                WherePredicate::LifetimePredicate { lifetime, outlives } => {
                    outlives.iter().map(|other| format!("{lifetime}: {other}")).collect()
                }
                WherePredicate::EqPredicate { lhs, rhs } => {
                    vec![format!("{} = {}", self.of_type(lhs), self.term(rhs))]
                }
            });
        }
        (around("<", &parameters.join(", "), ">"), around(" where ", &join(clause, ", "), ""))
    }
}
