//! A kernel's types, found by name as a loader finds them.

use std::hash::BuildHasher;
use std::marker::PhantomData;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::matching::{is_same_kind, without_flavor};
use super::relocation::Relocation;
use super::types::{Btf, Shape, TypeId};

/// A kernel's types, indexed by name to answer CO-RE relocations.
pub struct Kernel<'a> {
    pub(crate) index: Arc<Index>,
    types: PhantomData<&'a Btf>,
}

#[derive(Debug)]
pub(crate) struct Index {
    pub(crate) btf: Btf,
    /// The hash of each name without its flavor, sorted.
    by_name: Vec<(u64, TypeId)>,
    per_cpu: FxHashSet<TypeId>,
}

/// What a kernel's types say to a relocation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    /// With the type that gave it, or 0 if none did.
    Value(u64, TypeId),
    /// The kernel lacks the field, so the instruction must not be reached.
    Missing,
    /// The type may be in a module, or types of one name disagree.
    Open,
}

impl<'a> Kernel<'a> {
    /// Builds the index.
    pub fn new(btf: &'a Btf) -> Self {
        let (mut by_name, mut per_cpu) = (Vec::new(), FxHashSet::default());
        for (id, each) in btf.all().filter(|(_, each)| each.name != 0) {
            let name = btf.text(each.name);
            match &each.shape {
                Shape::Section { variables } if name == ".data..percpu" => {
                    per_cpu.extend(variables.iter().map(|each| each.0))
                }
                _ => by_name.push((FxBuildHasher.hash_one(without_flavor(&name)), id)),
            }
        }
        by_name.sort_unstable();
        let btf = btf.clone();
        Self {
            index: Arc::new(Index {
                btf,
                by_name,
                per_cpu,
            }),
            types: PhantomData,
        }
    }
}

impl Index {
    /// The types of a wanted shape with this name in any flavor. Modules count only if the kernel
    /// itself has none.
    fn candidates(&self, name: &str, is_wanted: impl Fn(&Shape) -> bool) -> Vec<TypeId> {
        let (name, btf) = (without_flavor(name), &self.btf);
        let hash = FxBuildHasher.hash_one(name);
        let rest = &self.by_name[self.by_name.partition_point(|each| each.0 < hash)..];
        let mut found: Vec<_> = (rest.iter().take_while(|each| each.0 == hash))
            .map(|each| each.1)
            .filter(|&id| is_wanted(&btf.get(id).shape) && without_flavor(&btf.name(id)) == name)
            .collect();
        if found.first().is_some_and(|&id| !btf.is_from_module(id)) {
            found.retain(|&id| !btf.is_from_module(id));
        }
        found
    }

    /// The first type of a wanted shape with exactly this name.
    pub(crate) fn find(&self, name: &str, is_wanted: impl Fn(&Shape) -> bool) -> Option<TypeId> {
        (self.candidates(name, is_wanted).into_iter()).find(|&id| self.btf.name(id) == name)
    }

    pub(crate) fn function(&self, name: &str) -> Option<TypeId> {
        self.find(name, |shape| matches!(shape, Shape::Function { .. }))
    }

    /// The same, unless several modules have one of that name.
    pub(crate) fn only_function(&self, name: &str) -> Option<TypeId> {
        let all = self.candidates(name, |shape| matches!(shape, Shape::Function { .. }));
        (self.function(name)).filter(|&id| all.len() == 1 || !self.btf.is_from_module(id))
    }

    /// The struct or union with this name, unless several of different sizes have it.
    pub(crate) fn structure(&self, name: &str) -> Option<TypeId> {
        let mut found = self.candidates(name, |shape| matches!(shape, Shape::Record { .. }));
        found.retain(|&id| self.btf.name(id) == name);
        let &first = found.first()?;
        (found
            .iter()
            .all(|&id| self.btf.size(id) == self.btf.size(first)))
        .then_some(first)
    }

    pub(crate) fn is_per_cpu(&self, variable: TypeId) -> bool {
        self.per_cpu.contains(&variable)
    }

    pub(crate) fn answer(&self, relocation: &Relocation, local: &Btf) -> Answer {
        let candidates = self.roots(relocation, local);
        if candidates.is_empty() && !self.btf.has_all_modules() {
            return Answer::Open;
        }
        let mut answers = (candidates.into_iter())
            .filter_map(|id| Some((relocation.ask(local, &self.btf, id)?, id)));
        match (relocation.question, answers.next()) {
            (_, Some((first, id))) if answers.all(|(other, _)| other == first) => {
                Answer::Value(first, id)
            }
            (_, Some(_)) => Answer::Open,
            (question, None) if question.has_default() => Answer::Value(0, 0),
            (_, None) => Answer::Missing,
        }
    }

    /// If several types have the name of a relocation's root, those that have what it asks about.
    pub(crate) fn rivals(&self, relocation: &Relocation, local: &Btf) -> Vec<TypeId> {
        let mut all = self.roots(relocation, local);
        let has_several = all.len() > 1;
        all.retain(|&id| has_several && relocation.ask(local, &self.btf, id).is_some());
        all
    }

    fn roots(&self, relocation: &Relocation, local: &Btf) -> Vec<TypeId> {
        let root = &local.get(relocation.root).shape;
        self.candidates(&local.name(relocation.root), |shape| {
            is_same_kind(root, shape)
        })
    }
}
