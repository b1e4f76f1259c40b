//! Variables, constants at the top level, and their initializers.

use lang_c::ast::{
    Declaration, DeclarationSpecifier, DerivedDeclarator, Designator, InitDeclarator, Initializer,
    InitializerListItem, StorageClassSpecifier as Storage, TypeQualifier, TypeSpecifier,
};
use lang_c::span::Node;

use super::frame::Binding;
use super::kind::Type;
use super::lowerer::{Lowerer, Result, overlap};
use super::value::{Place, Scalar, Value};
use crate::program::Integer;
use crate::syntax::{Definition, declared_name, has_storage, is_qualified, type_specifiers};

type Specifiers = [Node<DeclarationSpecifier>];
type List = [Node<InitializerListItem>];

impl Lowerer<'_> {
    pub(super) fn declaration(&mut self, declaration: &Node<Declaration>) -> Result<()> {
        self.move_to(declaration.span);
        let Declaration {
            specifiers,
            declarators,
        } = &declaration.node;
        if has_storage(specifiers, Storage::Extern) {
            return self.not_modelled("`extern` inside a function");
        }
        let is_inferred = type_specifiers(specifiers).any(|specifier| {
            matches!(specifier, TypeSpecifier::TypedefName(name) if name.node.name == "__auto_type")
        });
        if is_inferred {
            return declarators
                .iter()
                .try_for_each(|declared| self.inferred_variable(specifiers, &declared.node));
        }
        let base = self.base_type(type_specifiers(specifiers))?;
        for Node {
            node: declared,
            span,
        } in declarators
        {
            self.move_to(*span);
            if has_storage(specifiers, Storage::Typedef) {
                let kind = self.declared_type(base.clone(), &declared.declarator.node, None)?;
                self.bind(
                    declared_name(&declared.declarator.node),
                    Binding::Type(kind),
                );
            } else {
                self.variable(specifiers, base.clone(), declared, is_static(specifiers))?;
            }
        }
        Ok(())
    }

    fn inferred_variable(
        &mut self,
        specifiers: &Specifiers,
        declared: &InitDeclarator,
    ) -> Result<()> {
        let (
            Some(Node {
                node: Initializer::Expression(initial),
                ..
            }),
            false,
        ) = (&declared.initializer, is_static(specifiers))
        else {
            return self.not_modelled("this use of `__auto_type`");
        };
        let (name, value) = (
            declared_name(&declared.declarator.node),
            self.value(initial)?,
        );
        self.storable_slots(&value.kind(), 1)?;
        let place = self.allocate(&format!("`{name}`"), value.kind())?;
        self.store(&place, value)?;
        self.bind(name, Binding::Value(Value::Object(place)));
        Ok(())
    }

    /// A static variable must be a constant, and is then as good as one that is set on each use.
    fn variable(
        &mut self,
        specifiers: &Specifiers,
        base: Type,
        declared: &InitDeclarator,
        is_static: bool,
    ) -> Result<Place> {
        let name = declared_name(&declared.declarator.node);
        // Before a `*`, the qualifier is that of what is pointed to.
        let mut derived = declared.declarator.node.derived.iter();
        let is_constant = is_qualified(specifiers, TypeQualifier::Const)
            && !derived.any(|part| matches!(part.node, DerivedDeclarator::Pointer(_)));
        if is_static && (!is_constant || is_qualified(specifiers, TypeQualifier::Volatile)) {
            return self.refuse(format!("`{name}` outlives a call and is not `const`"));
        }
        let initializer = declared.initializer.as_ref().map(|node| &node.node);
        if is_static && initializer.is_none() {
            return self.refuse(format!("`{name}` is given no value in this file"));
        }
        if is_static && self.frame.targets.may_skip_declarations() {
            return self.not_modelled("a static variable that a jump may pass");
        }
        let length = match initializer {
            Some(Initializer::List(items)) if !declared.declarator.node.derived.is_empty() => self
                .positions(items, &Type::Void)?
                .into_iter()
                .max()
                .map(|last| last + 1),
            _ => None,
        };
        let kind = self.declared_type(base, &declared.declarator.node, length)?;
        self.storable_slots(&kind, 1)?;
        let mut place = self.allocate(&format!("`{name}`"), kind)?;
        place.is_constant = is_constant;
        self.bind(name, Binding::Value(Value::Object(place.clone())));
        if let Some(initializer) = initializer {
            self.initialize(&place, initializer)?;
        }
        Ok(place)
    }

    pub(super) fn global(&mut self, name: &str) -> Result<Value> {
        if let Some(Binding::Value(enumerator)) = self.known.get(name) {
            return Ok(enumerator.clone());
        }
        let Some(entry) = self.unit.find(name)? else {
            return self.refuse(format!("`{name}` is not defined in this file"));
        };
        self.in_frame(&entry.origin, |this| match &entry.definition {
            Definition::Enumerator(enumeration) => {
                this.enumeration(enumeration)?;
                this.known.extend(this.frame.scopes[0].names.clone());
                match this.local(name) {
                    Some(Binding::Value(value)) => Ok(value),
                    _ => unreachable!("an enumeration binds its enumerators"),
                }
            }
            Definition::Declared(specifiers, declared)
                if !has_storage(specifiers, Storage::Typedef) =>
            {
                let base = this.base_type(type_specifiers(specifiers))?;
                this.variable(specifiers, base, declared, true)
                    .map(Value::Object)
            }
            _ => this.not_modelled(&format!("`{name}` as a value")),
        })
    }

    fn initialize(&mut self, place: &Place, initializer: &Initializer) -> Result<()> {
        match initializer {
            Initializer::List(items) => self.nested(|this| this.initialize_from_list(place, items)),
            Initializer::Expression(expression) => match (&place.kind, self.value(expression)?) {
                (Type::Structure(_), Value::Object(source)) if source.kind == place.kind => {
                    self.store(place, Value::Object(source))
                }
                (Type::Structure(_) | Type::Array(..), _) => {
                    self.not_modelled("an initializer that leaves out inner braces")
                }
                (_, value) => self.store(place, value),
            },
        }
    }

    pub(super) fn initialize_from_list(&mut self, place: &Place, items: &List) -> Result<()> {
        if self.is_all_zero(items) {
            return self.clear(place);
        }
        let parts = parts(place);
        let positions = self.positions(items, &place.kind)?;
        let mut is_given = vec![false; parts.len()];
        for &position in &positions {
            if is_given
                .get_mut(position)
                .is_none_or(|seen| std::mem::replace(seen, true))
            {
                return self.not_modelled("an initializer with excess or repeated parts");
            }
        }
        let first_access = self.accesses.len();
        self.unsequenced(items.len(), |this, index| {
            this.initialize(
                &parts[positions[index]],
                &items[index].node.initializer.node,
            )
        })?;
        if self.accesses[first_access..]
            .iter()
            .any(|access| overlap(&access.slots, &place.extent()))
        {
            return self.refuse_unsequenced();
        }
        let mut left_out = parts.iter().zip(is_given).filter(|(_, is_given)| !is_given);
        left_out.try_for_each(|(part, _)| self.clear(part))
    }

    /// `{}` and `{0}` suit any type.
    fn is_all_zero(&self, items: &List) -> bool {
        match items {
            [only] => self.frame.origin.text(only.span).trim() == "0",
            _ => items.is_empty(),
        }
    }

    /// Which member or element each item is for.
    fn positions(&mut self, items: &List, kind: &Type) -> Result<Vec<usize>> {
        let mut positions: Vec<usize> = Vec::new();
        for item in items {
            let designators = Vec::from_iter(item.node.designation.iter().map(|it| &it.node));
            let position = match (&designators[..], kind) {
                ([], _) => Some(positions.last().map_or(0, |last| last + 1)),
                ([Designator::Index(index)], _) => {
                    (u32::try_from(self.constant(index)?).ok()).map(|index| index as usize)
                }
                ([Designator::Member(name)], Type::Structure(structure)) => {
                    (structure.fields.iter()).position(|field| field.name == name.node.name)
                }
                _ => None,
            };
            positions.push(position.map_or_else(|| self.not_modelled("this designator"), Ok)?);
        }
        Ok(positions)
    }

    pub(super) fn clear(&mut self, place: &Place) -> Result<()> {
        match place.kind {
            _ if place.kind.slots() == 0 => Ok(()),
            Type::Integer(_) | Type::Pointer(_) => {
                self.store(place, Value::Scalar(Scalar::constant(0, Integer::INT)))
            }
            _ => self.nested(|this| parts(place).iter().try_for_each(|part| this.clear(part))),
        }
    }
}

/// The members or elements of an object. An integer is its own one part.
fn parts(place: &Place) -> Vec<Place> {
    match &place.kind {
        Type::Structure(structure) => (structure
            .fields
            .iter()
            .map(|field| place.part(field.offset, &field.kind)))
        .collect(),
        Type::Array(element, length) => {
            ((0..*length).map(|index| place.part(index * element.slots(), element))).collect()
        }
        _ => vec![place.clone()],
    }
}

fn is_static(specifiers: &Specifiers) -> bool {
    has_storage(specifiers, Storage::Static)
}
