//! C's types, from specifiers and declarators.

use std::rc::Rc;

use lang_c::ast::{
    ArraySize, Declarator, DeclaratorKind, DerivedDeclarator, EnumType, StorageClassSpecifier,
    StructDeclaration, StructDeclarator, StructKind, StructType, TypeName, TypeOf, TypeSpecifier,
};
use lang_c::span::Node;

use super::frame::Binding;
use super::kind::{Structure, Type};
use super::lowerer::{Lowerer, Result};
use super::value::{Scalar, Value};
use crate::program::Integer;
use crate::syntax::{
    Definition, declared_name, has_storage, member_specifiers, tag_key, type_specifiers,
};

/// The most integers in one array or structure.
const MAX_PARTS: usize = 20_000;

impl Lowerer<'_> {
    pub(super) fn type_name(&mut self, name: &TypeName) -> Result<Type> {
        let base = self.base_type(member_specifiers(&name.specifiers))?;
        match &name.declarator {
            Some(declarator) => self.declared_type(base, &declarator.node, None),
            None => Ok(base),
        }
    }

    pub(super) fn base_type<'s>(
        &mut self,
        specifiers: impl Iterator<Item = &'s TypeSpecifier>,
    ) -> Result<Type> {
        let (mut bits, mut sign, mut is_empty) = (32, None, true);
        for specifier in specifiers {
            is_empty = false;
            match specifier {
                TypeSpecifier::Int => {}
                TypeSpecifier::Char => bits = 8,
                TypeSpecifier::Short => bits = 16,
                TypeSpecifier::Long => bits = 64,
                TypeSpecifier::Signed => sign = Some(true),
                TypeSpecifier::Unsigned => sign = Some(false),
                _ => return self.nested(|this| this.whole_type(specifier)),
            }
        }
        match (bits, sign) {
            _ if is_empty => self.not_modelled("a declaration without a type"),
            (8, None) => self.named_type("__tnum_plain_char"),
            _ => Ok(Type::Integer(Integer {
                bits,
                is_signed: sign.unwrap_or(true),
            })),
        }
    }

    /// A type that one specifier gives by itself.
    fn whole_type(&mut self, specifier: &TypeSpecifier) -> Result<Type> {
        match specifier {
            TypeSpecifier::Void => Ok(Type::Void),
            TypeSpecifier::Bool => Ok(Type::Integer(Integer::BOOL)),
            TypeSpecifier::TypedefName(name) => self.named_type(&name.node.name),
            TypeSpecifier::Struct(structure) => self.structure(&structure.node),
            TypeSpecifier::Enum(enumeration) => self.enumeration(&enumeration.node),
            TypeSpecifier::TypeOf(operand) => match &operand.node {
                TypeOf::Type(name) => self.type_name(&name.node),
                TypeOf::Expression(expression) => self.type_of(expression),
            },
            _ => self.not_modelled("a floating-point or atomic type"),
        }
    }

    fn named_type(&mut self, name: &str) -> Result<Type> {
        match (name, self.local(name), self.unit.find(name)?) {
            ("__int128_t", ..) => Ok(Type::Integer(Integer::signed(128))),
            ("__uint128_t", ..) => Ok(Type::Integer(Integer::unsigned(128))),
            (_, Some(Binding::Type(kind)), _) => Ok(kind),
            (_, None, Some(entry)) => {
                self.in_frame(&entry.origin, |this| match &entry.definition {
                    Definition::Tag(specifier) => this.whole_type(specifier),
                    Definition::Declared(specifiers, declared)
                        if has_storage(specifiers, StorageClassSpecifier::Typedef) =>
                    {
                        let base = this.base_type(type_specifiers(specifiers))?;
                        this.declared_type(base, &declared.declarator.node, None)
                    }
                    _ => this.not_modelled(&format!("`{name}` as a type")),
                })
            }
            _ => self.not_modelled(&format!("the type `{}`", name.trim_start_matches("tag "))),
        }
    }

    fn bind_tag(&mut self, tag: &str, kind: &Type) -> Result<()> {
        let key = tag_key(tag);
        let hides_another = self.local(&key).is_some() || self.unit.find(&key)?.is_some();
        // In a block, `struct s;` can make an earlier use mean the later definition.
        if hides_another && self.frame.targets.is_in_function {
            return self.not_modelled("a tag that hides another");
        }
        self.bind(&key, Binding::Type(kind.clone()));
        Ok(())
    }

    /// The structure or union of a tag. Inside its own definition it is incomplete.
    pub(super) fn tagged_structure(&mut self, tag: &str) -> Result<Type> {
        let (key, incomplete) = (tag_key(tag), Type::Incomplete(tag.into()));
        if let Some(Binding::Type(kind)) = self.local(&key).or(self.known.get(&key).cloned()) {
            return Ok(kind);
        }
        if self.unit.find(&key)?.is_none() {
            return Ok(incomplete);
        }
        self.known.insert(key.clone(), Binding::Type(incomplete));
        let kind = self.named_type(&key);
        match &kind {
            Ok(kind) => self.known.insert(key, Binding::Type(kind.clone())),
            Err(_) => self.known.remove(&key),
        };
        kind
    }

    /// The whole of a type that may have been named before its definition.
    pub(super) fn completed(&mut self, kind: &Type) -> Result<Type> {
        match kind {
            Type::Incomplete(tag) => self.tagged_structure(tag),
            _ => Ok(kind.clone()),
        }
    }

    fn structure(&mut self, syntax: &StructType) -> Result<Type> {
        let tag = syntax.identifier.as_ref().map(|tag| tag.node.name.as_str());
        let Some(members) = &syntax.declarations else {
            return self.tagged_structure(tag.unwrap_or_default());
        };
        // By way of its tag, a structure is the same type whichever name leads to it.
        if let Some(tag) = tag
            && !self.frame.targets.is_in_function
            && !matches!(
                self.known.get(&tag_key(tag)),
                Some(Binding::Type(Type::Incomplete(_)))
            )
            && self.unit.find(&tag_key(tag))?.is_some()
        {
            return self.tagged_structure(tag);
        }
        let (mut structure, is_union) = (Structure::new(), syntax.kind.node == StructKind::Union);
        for member in members {
            let StructDeclaration::Field(Node { node: member, .. }) = &member.node else {
                continue;
            };
            let base = self.base_type(member_specifiers(&member.specifiers));
            let base = base.unwrap_or_else(|_| unreadable_member());
            if member.declarators.is_empty() {
                // With a tag or a typedef's name, it declares no member.
                let is_member = member_specifiers(&member.specifiers).any(|specifier| {
                    matches!(specifier, TypeSpecifier::Struct(inner) if inner.node.identifier.is_none())
                });
                let size = base.size().filter(|_| is_member);
                let bits = structure.reserve(size, None, is_union);
                structure.push("", Type::Opaque("an unnamed member".into(), size), bits);
            }
            for declared in &member.declarators {
                self.add_member(&mut structure, &base, &declared.node, is_union)?;
            }
        }
        let kind = match is_union {
            true => Type::Opaque("a union".into(), structure.size()),
            false => Type::Structure(Rc::new(structure)),
        };
        if kind.slots() > MAX_PARTS {
            return self.refuse(format!("an object has over {MAX_PARTS} parts"));
        }
        if let Some(tag) = tag {
            self.bind_tag(tag, &kind)?;
        }
        Ok(kind)
    }

    /// A member that has no model stands in the way only of the code that touches it.
    fn add_member(
        &mut self,
        structure: &mut Structure,
        base: &Type,
        declared: &StructDeclarator,
        is_union: bool,
    ) -> Result<()> {
        let Some(Node {
            node: declarator, ..
        }) = &declared.declarator
        else {
            // A bit-field without a name takes no initializer, and has rules of its own for layout.
            structure.reserve(None, None, is_union);
            return Ok(());
        };
        let kind = self.declared_type(base.clone(), declarator, None);
        let kind = kind.unwrap_or_else(|_| unreadable_member());
        let width = declared
            .bit_width
            .as_ref()
            .map(|width| self.constant(width));
        let width = width.transpose()?.map(|width| width as u32);
        let bits = structure.reserve(kind.size(), width.map(|width| width as usize), is_union);
        let kind = match (kind, width) {
            (kind, None) => kind,
            // Compilers differ on wider ones, and an integer of one bit stands for `_Bool` here.
            (Type::Integer(integer), Some(bits @ 2..32)) if integer.bits <= 32 => {
                Type::Integer(Integer { bits, ..integer })
            }
            _ => Type::Opaque("a bit-field of this type or width".into(), None),
        };
        structure.push(declared_name(declarator), kind, bits);
        Ok(())
    }

    /// Binds the enumerators too.
    pub(super) fn enumeration(&mut self, syntax: &EnumType) -> Result<Type> {
        let tag = syntax.identifier.as_ref().map(|tag| tag.node.name.as_str());
        if syntax.enumerators.is_empty() {
            return self.named_type(&tag_key(tag.unwrap_or_default()));
        }
        let (mut next, mut is_signed) = (0, false);
        for Node {
            node: enumerator, ..
        } in &syntax.enumerators
        {
            if let Some(expression) = &enumerator.expression {
                next = self.constant(expression)?;
            }
            if i32::try_from(next).is_err() {
                return self.not_modelled("an enumerator that is no `int`");
            }
            let value = Value::Scalar(Scalar::constant(next.cast_unsigned(), Integer::INT));
            self.bind(&enumerator.identifier.node.name, Binding::Value(value));
            is_signed |= next < 0;
            next += 1;
        }
        let kind = Type::Integer(Integer {
            bits: 32,
            is_signed,
        });
        if let Some(tag) = tag {
            self.bind_tag(tag, &kind)?;
        }
        Ok(kind)
    }

    /// The slots of `count` objects of a type.
    pub(super) fn storable_slots(&self, kind: &Type, count: usize) -> Result<usize> {
        match kind.slots().saturating_mul(count) {
            0 => match kind {
                Type::Opaque(what, _) => self.not_modelled(what),
                Type::Incomplete(tag) => self.not_modelled(&format!("the type `struct {tag}`")),
                _ => self.not_modelled("an empty object"),
            },
            slots if slots > MAX_PARTS => {
                self.refuse(format!("an object has over {MAX_PARTS} parts"))
            }
            slots => Ok(slots),
        }
    }

    /// Applies a declarator's pointer and array parts. `[]` takes the given length.
    pub(super) fn declared_type(
        &mut self,
        base: Type,
        declarator: &Declarator,
        length: Option<usize>,
    ) -> Result<Type> {
        if matches!(declarator.kind.node, DeclaratorKind::Declarator(_)) {
            return self.not_modelled("a declarator in parentheses");
        }
        self.derived_type(base, &declarator.derived, length)
    }

    pub(super) fn derived_type(
        &mut self,
        base: Type,
        derived: &[Node<DerivedDeclarator>],
        length: Option<usize>,
    ) -> Result<Type> {
        let is_star = |part: &&Node<_>| matches!(part.node, DerivedDeclarator::Pointer(_));
        let (stars, arrays) = derived.split_at(derived.iter().take_while(is_star).count());
        let base = (stars.iter()).fold(base, |pointee, _| Type::Pointer(Rc::new(pointee)));
        arrays.iter().rev().try_fold(base, |element, derived| {
            let DerivedDeclarator::Array(array) = &derived.node else {
                return self.not_modelled("a function type");
            };
            let length = match (&array.node.size, length) {
                (ArraySize::VariableExpression(size), _) => {
                    usize::try_from(self.constant(size)?).unwrap_or(usize::MAX)
                }
                (ArraySize::Unknown, Some(length)) => length,
                _ => return self.not_modelled("an array without a length"),
            };
            self.storable_slots(&element, length)?;
            Ok(Type::Array(Rc::new(element), length))
        })
    }
}

fn unreadable_member() -> Type {
    Type::Opaque("the type of this member".into(), None)
}
