//! C's types, from specifiers and declarators.

use std::rc::Rc;

use lang_c::ast::{
    ArraySize, Declarator, DeclaratorKind, DerivedDeclarator, EnumType, StorageClassSpecifier,
    StructDeclaration, StructKind, StructType, TypeName, TypeOf, TypeSpecifier,
};
use lang_c::span::Node;

use super::{Binding, Lowerer, MAX_SLOTS, Result, Scalar, Value};
use crate::program::Integer;
use crate::syntax::{
    Definition, declared_name, has_storage, member_specifiers, tag_key, type_specifiers,
};

#[derive(Clone, PartialEq)]
pub(super) enum Type {
    Void,
    Integer(Integer),
    Structure(Rc<Structure>),
    Array(Rc<Self>, usize),
    /// Only a parameter may have it.
    Pointer(Rc<Self>),
}

#[derive(PartialEq)]
pub(super) struct Structure {
    pub(super) fields: Vec<Field>,
    slots: usize,
}

#[derive(PartialEq)]
pub(super) struct Field {
    pub(super) name: String,
    pub(super) kind: Type,
    /// In slots.
    pub(super) offset: usize,
}

impl Type {
    pub(super) fn slots(&self) -> usize {
        match self {
            Self::Void | Self::Pointer(_) => 0,
            Self::Integer(_) => 1,
            Self::Structure(structure) => structure.slots,
            Self::Array(element, length) => element.slots() * length,
        }
    }

    /// The size in bytes, where no padding can have a say.
    pub(super) fn bytes(&self) -> Option<usize> {
        match self {
            Self::Integer(integer) => Some(integer.bits.div_ceil(8) as usize),
            Self::Array(element, length) => Some(element.bytes()? * length),
            _ => None,
        }
    }
}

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
        if hides_another && self.frame.targets.is_in_function() {
            return self.not_modelled("a tag that hides another");
        }
        self.bind(&key, Binding::Type(kind.clone()));
        Ok(())
    }

    fn structure(&mut self, syntax: &StructType) -> Result<Type> {
        if syntax.kind.node == StructKind::Union {
            return self.not_modelled("a union");
        }
        let tag = syntax.identifier.as_ref().map(|tag| tag.node.name.as_str());
        let Some(members) = &syntax.declarations else {
            return self.named_type(&tag_key(tag.unwrap_or_default()));
        };
        let mut structure = Structure {
            fields: Vec::new(),
            slots: 0,
        };
        for member in members {
            let StructDeclaration::Field(Node { node: member, .. }) = &member.node else {
                continue;
            };
            if member.declarators.is_empty() {
                return self.not_modelled("an unnamed member");
            }
            let base = self.base_type(member_specifiers(&member.specifiers))?;
            for declared in &member.declarators {
                let (Some(declarator), None) =
                    (&declared.node.declarator, &declared.node.bit_width)
                else {
                    return self.not_modelled("a bit-field");
                };
                if declarator
                    .node
                    .derived
                    .iter()
                    .any(|derived| matches!(derived.node, DerivedDeclarator::Pointer(_)))
                {
                    return self.not_modelled("a pointer in a structure");
                }
                let kind = self.declared_type(base.clone(), &declarator.node, None)?;
                let offset = structure.slots;
                structure.slots += self.storable_slots(&kind, 1)?;
                let name = declared_name(&declarator.node).to_owned();
                structure.fields.push(Field { name, kind, offset });
            }
        }
        let kind = Type::Structure(Rc::new(structure));
        if let Some(tag) = tag {
            self.bind_tag(tag, &kind)?;
        }
        Ok(kind)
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
            _ if matches!(kind, Type::Pointer(_)) => {
                self.not_modelled("a pointer that is no parameter")
            }
            0 => self.not_modelled("an empty object"),
            slots if slots > MAX_SLOTS => {
                self.refuse(format!("an object has over {MAX_SLOTS} parts"))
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
        match &declarator.derived[..] {
            [
                Node {
                    node: DerivedDeclarator::Pointer(_),
                    ..
                },
            ] => Ok(Type::Pointer(Rc::new(base))),
            derived => derived.iter().rev().try_fold(base, |element, derived| {
                let DerivedDeclarator::Array(array) = &derived.node else {
                    return self.not_modelled("this use of a pointer or function type");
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
            }),
        }
    }
}
