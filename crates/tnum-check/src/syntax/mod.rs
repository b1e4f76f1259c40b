//! A parsed file: what each name at its top level stands for.

mod outline;
mod tokens;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use lang_c::ast::{
    Declaration, DeclarationSpecifier, Declarator, DeclaratorKind, DerivedDeclarator, EnumType,
    ExternalDeclaration, FunctionDefinition, InitDeclarator, SpecifierQualifier,
    StorageClassSpecifier, StructDeclaration, TypeQualifier, TypeSpecifier,
};
use lang_c::driver::{Config, parse_preprocessed};
use lang_c::span::{Node, Span};

pub(crate) use outline::{Excerpt, Outline};
pub(crate) use tokens::{OMITTED_OPERAND, escaped, line_marker, tag_key, uncommented, words};
use tokens::{Piece, Token, with_depths};

use crate::error::{Location, Unsupported};

/// The file name that our own headers go by.
pub(crate) const STAND_IN: &str = "<stand-in>";

/// The parser recurses, on brackets and on chains of operators. These keep it within its stack.
const MAX_TOKENS: usize = 50_000;
const MAX_NESTING: usize = 128;

/// What GNU C has built in, and the parser must be told are types.
const BUILT_IN_TYPES: [&str; 3] = ["__int128_t", "__uint128_t", "__auto_type"];

/// The text that was parsed for one piece, and where each token of it came from.
pub(crate) struct Origin {
    text: String,
    tokens: Vec<(usize, Location)>,
    /// Whether it has `_Alignas` or the attribute `aligned`.
    pub(crate) sets_alignment: bool,
}

impl Origin {
    pub(crate) fn locate(&self, offset: usize) -> &Location {
        let after = self.tokens.partition_point(|&(start, _)| start <= offset);
        &self.tokens[after.saturating_sub(1)].1
    }

    pub(crate) fn text(&self, span: Span) -> &str {
        &self.text[span.start..span.end]
    }
}

/// What a name stands for.
pub(crate) enum Definition {
    Function(Box<FunctionDefinition>),
    /// A variable or a typedef, with its declaration's specifiers.
    Declared(Rc<[Node<DeclarationSpecifier>]>, InitDeclarator),
    /// One constant of this enumeration.
    Enumerator(Rc<EnumType>),
    /// A structure or an enumeration with its members.
    Tag(TypeSpecifier),
}

pub(crate) struct Entry {
    pub(crate) origin: Rc<Origin>,
    pub(crate) definition: Definition,
}

/// A function that has a body, whether or not it could be parsed.
#[derive(Clone)]
pub(crate) struct Function {
    pub(crate) name: String,
    pub(crate) location: Location,
    pub(crate) is_static: bool,
}

impl Function {
    /// For one that has not been parsed.
    fn new(name: &Token, piece: &Piece) -> Self {
        Self {
            name: name.text.to_owned(),
            location: name.location.clone(),
            is_static: piece.tokens[0].text == "static",
        }
    }
}

#[derive(Default)]
pub(crate) struct Unit {
    /// In the order of the text.
    pub(crate) functions: Vec<Function>,
    /// Tags are filed under [`tag_key`].
    entries: HashMap<String, Entry>,
    /// Names that some declaration makes unsafe to read, whatever the others say.
    obstacles: HashMap<String, Unsupported>,
    declared: HashSet<String>,
    /// The names of `functions`.
    defined: HashSet<String>,
    /// Functions declared with `()` or called undeclared, whose arguments C does not convert.
    unprototyped: HashSet<String>,
    type_names: HashSet<String>,
    has_packing: bool,
}

impl Unit {
    /// Parses preprocessed text that the compiler has accepted.
    pub(crate) fn parse(text: &str) -> Self {
        let mut unit = Self::default();
        unit.type_names.extend(BUILT_IN_TYPES.map(String::from));
        unit.has_packing =
            (text.lines()).any(|line| line.starts_with("#pragma") && line.contains("pack"));
        unit.extend(text);
        unit
    }

    /// Parses text that comes after the file's.
    pub(crate) fn extend(&mut self, text: &str) {
        for piece in tokens::pieces(text) {
            self.add(&piece);
        }
    }

    /// Whether `#pragma pack` may change how structures lie in memory.
    pub(crate) fn has_packing(&self) -> bool {
        self.has_packing
    }

    pub(crate) fn find(&self, name: &str) -> Result<Option<&Entry>, Unsupported> {
        match self.obstacles.get(name) {
            Some(obstacle) => Err(obstacle.clone()),
            None => Ok(self.entries.get(name)),
        }
    }

    pub(crate) fn lacks_prototype(&self, function: &str) -> bool {
        self.unprototyped.contains(function)
    }

    fn add(&mut self, piece: &Piece) {
        let mut declared = Vec::new();
        let obstacle = match self.parse_piece(piece) {
            Ok((origin, Some(declaration))) => {
                declared = self.definitions(declaration, &origin);
                piece.obstacle.clone()
            }
            Ok((_, None)) => None,
            Err(obstacle) => {
                if let Some(name) = piece.likely_function() {
                    declared.push((name.text.to_owned(), None));
                    // Old-style parameter declarations come between the name and the body.
                    let before_last = piece.tokens.iter().rev().nth(1);
                    if piece.has_body || before_last.is_none_or(|token| token.text != ")") {
                        self.add_function(Function::new(name, piece));
                    }
                }
                Some(obstacle)
            }
        };
        self.declared
            .extend(declared.iter().map(|(name, _)| name.clone()));
        for pair in piece.tokens.windows(2) {
            if pair[1].text == "(" && !self.declared.contains(pair[0].text) {
                self.unprototyped.insert(pair[0].text.to_owned());
            }
        }
        for (name, entry) in declared {
            if let Some(obstacle) = &obstacle {
                self.obstacles.insert(name.clone(), obstacle.clone());
            }
            // `extern const T x;` may follow the definition as well as precede it.
            if let Some(entry) = entry
                && !(self.entries.contains_key(&name) && entry.is_bare_declaration())
            {
                self.entries.insert(name, entry);
            }
        }
    }

    /// After `extern inline`, GNU C allows a second body, and a call may run either.
    fn add_function(&mut self, function: Function) {
        if self.defined.insert(function.name.clone()) {
            return self.functions.push(function);
        }
        let reason = format!("`{}` has two bodies", function.name);
        let obstacle = Unsupported::new(function.location, reason);
        self.obstacles.insert(function.name, obstacle);
    }

    fn parse_piece(
        &self,
        piece: &Piece,
    ) -> Result<(Rc<Origin>, Option<ExternalDeclaration>), Unsupported> {
        let refuse =
            |location: &Location, reason: String| Unsupported::new(location.clone(), reason);
        let start = &piece.tokens[0].location;
        if piece.tokens.len() > MAX_TOKENS {
            return Err(refuse(start, format!("it has over {MAX_TOKENS} tokens")));
        }
        if with_depths(&piece.tokens).any(|(.., depth)| depth > MAX_NESTING) {
            return Err(refuse(
                start,
                format!("its brackets nest over {MAX_NESTING} deep"),
            ));
        }
        let type_names: HashSet<_> = (piece.tokens.iter().map(|token| token.text))
            .filter(|&word| self.type_names.contains(word))
            .collect();
        let mut origin = Origin {
            text: type_names
                .iter()
                .flat_map(|name| ["typedef int ", name, ";"])
                .collect(),
            tokens: Vec::new(),
            sets_alignment: (piece.as_written.iter())
                .any(|token| matches!(token.text.trim_matches('_'), "aligned" | "Alignas")),
        };
        for token in &piece.tokens {
            origin.text.extend(token.is_spaced.then_some(' '));
            origin
                .tokens
                .push((origin.text.len(), token.location.clone()));
            origin.text.push_str(token.text);
        }
        match parse_preprocessed(&Config::with_gcc(), origin.text.clone()) {
            Ok(parse) => {
                let declaration = parse.unit.0.into_iter().nth(type_names.len());
                Ok((Rc::new(origin), declaration.map(|node| node.node)))
            }
            Err(error) => {
                let near: String = origin.text[error.offset..].chars().take(20).collect();
                let reason = match near.is_empty() {
                    true => "the syntax of this declaration is not modelled".to_owned(),
                    false => format!("the syntax at `{near}` is not modelled"),
                };
                Err(refuse(origin.locate(error.offset), reason))
            }
        }
    }

    /// Each name that is declared, with its meaning unless it is a mere prototype.
    fn definitions(
        &mut self,
        external: ExternalDeclaration,
        origin: &Rc<Origin>,
    ) -> Vec<(String, Option<Entry>)> {
        let mut found = Vec::new();
        match external {
            ExternalDeclaration::StaticAssert(_) => {}
            ExternalDeclaration::Declaration(declaration) => {
                self.declare(declaration.node, &mut found)
            }
            ExternalDeclaration::FunctionDefinition(Node { node: function, .. }) => {
                type_specifiers(&function.specifiers)
                    .for_each(|inner| find_tags(inner, &mut found));
                let name = declared_name(&function.declarator.node).to_owned();
                self.add_function(Function {
                    name: name.clone(),
                    location: origin.locate(function.declarator.span.start).clone(),
                    is_static: has_storage(&function.specifiers, StorageClassSpecifier::Static),
                });
                found.push((name, Some(Definition::Function(Box::new(function)))));
            }
        }
        let entry = |definition| Entry {
            origin: origin.clone(),
            definition,
        };
        (found
            .into_iter()
            .map(|(name, definition)| (name, definition.map(entry))))
        .collect()
    }

    fn declare(&mut self, declaration: Declaration, found: &mut Vec<(String, Option<Definition>)>) {
        let specifiers: Rc<[_]> = declaration.specifiers.into();
        type_specifiers(&specifiers).for_each(|inner| find_tags(inner, found));
        for Node { node: declared, .. } in declaration.declarators {
            let declarator = &declared.declarator.node;
            let name = declared_name(declarator).to_owned();
            let is_typedef = has_storage(&specifiers, StorageClassSpecifier::Typedef);
            if is_typedef {
                self.type_names.insert(name.clone());
            }
            match declarator.derived.last().map(|derived| &derived.node) {
                Some(DerivedDeclarator::Function(_)) if !is_typedef => found.push((name, None)),
                Some(DerivedDeclarator::KRFunction(_)) if !is_typedef => {
                    self.unprototyped.insert(name.clone());
                    found.push((name, None));
                }
                _ => found.push((
                    name,
                    Some(Definition::Declared(specifiers.clone(), declared)),
                )),
            }
        }
    }
}

impl Entry {
    fn is_bare_declaration(&self) -> bool {
        matches!(&self.definition, Definition::Declared(_, declared) if declared.initializer.is_none())
    }
}

/// Finds the tags and enumerators that a type defines, at any depth.
fn find_tags(specifier: &TypeSpecifier, found: &mut Vec<(String, Option<Definition>)>) {
    let tag = match specifier {
        TypeSpecifier::Struct(Node { node, .. }) if node.declarations.is_some() => {
            for member in node.declarations.iter().flatten() {
                if let StructDeclaration::Field(field) = &member.node {
                    member_specifiers(&field.node.specifiers)
                        .for_each(|inner| find_tags(inner, found));
                }
            }
            &node.identifier
        }
        TypeSpecifier::Enum(Node { node, .. }) if !node.enumerators.is_empty() => {
            let shared = Rc::new(node.clone());
            found.extend(node.enumerators.iter().map(|constant| {
                let name = constant.node.identifier.node.name.clone();
                (name, Some(Definition::Enumerator(shared.clone())))
            }));
            &node.identifier
        }
        _ => return,
    };
    if let Some(tag) = tag {
        found.push((
            tag_key(&tag.node.name),
            Some(Definition::Tag(specifier.clone())),
        ));
    }
}

pub(crate) fn type_specifiers(
    specifiers: &[Node<DeclarationSpecifier>],
) -> impl Iterator<Item = &TypeSpecifier> {
    specifiers
        .iter()
        .filter_map(|specifier| match &specifier.node {
            DeclarationSpecifier::TypeSpecifier(inner) => Some(&inner.node),
            _ => None,
        })
}

pub(crate) fn member_specifiers(
    specifiers: &[Node<SpecifierQualifier>],
) -> impl Iterator<Item = &TypeSpecifier> {
    specifiers
        .iter()
        .filter_map(|specifier| match &specifier.node {
            SpecifierQualifier::TypeSpecifier(inner) => Some(&inner.node),
            _ => None,
        })
}

pub(crate) fn has_storage(
    specifiers: &[Node<DeclarationSpecifier>],
    class: StorageClassSpecifier,
) -> bool {
    specifiers.iter().any(|specifier| {
        matches!(&specifier.node, DeclarationSpecifier::StorageClass(found) if found.node == class)
    })
}

pub(crate) fn is_qualified(
    specifiers: &[Node<DeclarationSpecifier>],
    qualifier: TypeQualifier,
) -> bool {
    specifiers.iter().any(|specifier| {
        matches!(&specifier.node, DeclarationSpecifier::TypeQualifier(found) if found.node == qualifier)
    })
}

/// Empty for an abstract declarator.
pub(crate) fn declared_name(declarator: &Declarator) -> &str {
    match &declarator.kind.node {
        DeclaratorKind::Abstract => "",
        DeclaratorKind::Identifier(name) => &name.node.name,
        DeclaratorKind::Declarator(inner) => declared_name(&inner.node),
    }
}
