//! The fields that the kernel keeps for itself in a map's value, in global data and in allocated objects.

use rustc_hash::FxHashMap;

use crate::btf::types::{Btf, MAX_DEPTH, Name, Shape, TypeId, WHOLE};
use crate::contract::Class;
use crate::error::{Result, refuse};

/// The most in one type, and in all types. Linux 6.12 allows 11 in a value.
const MAX_IN_TYPE: usize = 1024;
const MAX_IN_ALL: usize = 1_000_000;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Special {
    pub(crate) class: Class,
    pub(crate) offset: u32,
    pub(crate) size: u32,
    /// What a pointer points to, or what a list or a tree holds. 0 if the object does not say.
    pub(crate) target: TypeId,
    /// Where the objects of a list or a tree have their node.
    pub(crate) node: u32,
}

/// Finds them, once for each type.
pub(super) struct Finder {
    btf: Btf,
    tags: FxHashMap<(TypeId, u32), Vec<Name>>,
    structures: Option<FxHashMap<String, TypeId>>,
    found: FxHashMap<TypeId, Vec<Special>>,
    total: usize,
}

impl Finder {
    pub(super) fn new(btf: &Btf) -> Self {
        Self {
            btf: btf.clone(),
            tags: btf.declaration_tags(),
            structures: None,
            found: FxHashMap::default(),
            total: 0,
        }
    }

    /// Those of a type, or of a variable that starts at `offset`.
    pub(super) fn add(&mut self, id: TypeId, offset: u32, to: &mut Vec<Special>) -> Result<()> {
        let mut fields = Vec::new();
        self.add_field(id, offset, (id, WHOLE), 0, &mut fields)?;
        // Nothing in a map can be linked, so the kernel takes a node there for plain bytes.
        fields.retain(|field| !matches!(field.class, Class::ListNode | Class::TreeNode));
        to.append(&mut fields);
        check_count(to.len(), self.total)
    }

    /// Those of the roots, and of each structure that the fields found so far lead to.
    pub(super) fn finish(mut self, roots: Vec<TypeId>) -> Result<FxHashMap<TypeId, Vec<Special>>> {
        let (mut pending, mut all) = (roots, FxHashMap::default());
        while let Some(id) = pending.pop() {
            let id = self.btf.bare(id);
            if matches!(self.btf.shape(id), Shape::Record { .. }) && !all.contains_key(&id) {
                let mut fields = self.of_structure(id, 0)?;
                // These work only in a map, and are plain bytes elsewhere.
                fields.retain(|field| !matches!(field.class, Class::Timer | Class::WorkQueue));
                pending.extend(fields.iter().map(|field| field.target));
                all.insert(id, fields);
            }
        }
        Ok(all)
    }

    fn of_structure(&mut self, id: TypeId, depth: usize) -> Result<Vec<Special>> {
        if let Some(fields) = self.found.get(&id) {
            return Ok(fields.clone());
        }
        // A damaged type that holds itself finds this.
        self.found.insert(id, Vec::new());
        let (btf, mut fields) = (self.btf.clone(), Vec::new());
        for (index, member) in (0..).zip(btf.members(id)) {
            let offset = member.bit_offset / 8;
            self.add_field(member.type_id, offset, (id, index), depth + 1, &mut fields)?;
        }
        self.found.insert(id, fields.clone());
        Ok(fields)
    }

    /// `declaration` is what an attribute of the field is attached to.
    fn add_field(
        &mut self,
        id: TypeId,
        offset: u32,
        declaration: (TypeId, u32),
        depth: usize,
        to: &mut Vec<Special>,
    ) -> Result<()> {
        let btf = self.btf.clone();
        let (id, count) = btf.elements(id);
        let size = btf.size(id).unwrap_or(0);
        let field = |class, (target, node)| {
            vec![Special {
                class,
                offset: 0,
                size,
                target,
                node,
            }]
        };
        let fields = match *btf.shape(id) {
            Shape::Pointer(pointee) => match class_of_pointer(&btf, pointee) {
                Some(class) => field(class, (btf.bare(pointee), 0)),
                None => return Ok(()),
            },
            // The kernel looks no deeper, and not into unions.
            Shape::Record {
                is_union: false, ..
            } if depth < MAX_DEPTH => match Class::of_structure(&btf.name(btf.bare(id))) {
                Some(_) if count == 0 => return Ok(()),
                Some(class) => field(class, self.contents(declaration).unwrap_or_default()),
                None => self.of_structure(btf.bare(id), depth)?,
            },
            _ => return Ok(()),
        };
        let added = fields.len().saturating_mul(count as usize);
        self.total = self.total.saturating_add(added);
        check_count(added.saturating_add(to.len()), self.total)?;
        for index in (0..count).take(added) {
            let start = offset.saturating_add(index.saturating_mul(size));
            to.extend(fields.iter().map(|field| Special {
                offset: field.offset.saturating_add(start),
                ..*field
            }));
        }
        Ok(())
    }

    /// The structure and the offset of the member that `__contains(structure, member)` names.
    fn contents(&mut self, declaration: (TypeId, u32)) -> Option<(TypeId, u32)> {
        let btf = &self.btf;
        let mut tags = self
            .tags
            .get(&declaration)?
            .iter()
            .map(|&tag| btf.text(tag));
        let tag = tags.find(|tag| tag.starts_with("contains:"))?;
        let (name, member) = tag["contains:".len()..].split_once(':')?;
        let structures = self.structures.get_or_insert_with(|| {
            let mut by_name = FxHashMap::default();
            for (id, each) in btf.all() {
                if matches!(each.shape, Shape::Record { .. }) {
                    by_name.entry(btf.name(id).into_owned()).or_insert(id);
                }
            }
            by_name
        });
        let id = *structures.get(name)?;
        let node = (btf.members(id).iter()).find(|each| btf.text(each.name) == member)?;
        Some((id, node.bit_offset / 8))
    }
}

fn check_count(in_type: usize, in_all: usize) -> Result<()> {
    if in_type > MAX_IN_TYPE || in_all > MAX_IN_ALL {
        refuse!(
            "it has more than {MAX_IN_TYPE} locks, timers, lists and kptrs in one value, or {MAX_IN_ALL} in all"
        );
    }
    Ok(())
}

fn class_of_pointer(btf: &Btf, pointee: TypeId) -> Option<Class> {
    [
        ("kptr", Class::Reference),
        ("kptr_ref", Class::Reference),
        ("kptr_untrusted", Class::Untrusted),
        ("percpu_kptr", Class::PerCpuReference),
        ("uptr", Class::UserPointer),
    ]
    .into_iter()
    .find_map(|(tag, class)| btf.has_tag(pointee, tag).then_some(class))
}
