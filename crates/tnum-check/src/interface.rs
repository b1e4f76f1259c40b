//! How an operator in C takes its operands and gives its result.

use crate::fields::Fields;
use crate::layout::Layout;
use crate::lower::{Entry, Parameter, Signature, Type};
use crate::program::Integer;

/// Among several pointers that may be written to, one of these names marks the result.
const RESULT_NAMES: [&str; 7] = ["out", "result", "res", "ret", "r", "dst", "dest"];

/// What an operator may take or return.
#[derive(Clone)]
pub(crate) enum Shape {
    Integer(Integer),
    /// A tnum, or another set of numbers that `--fields` describes.
    Set(Layout),
}

pub(crate) struct Interface {
    /// Each with its parameter's name.
    pub(crate) operands: Vec<(String, Shape)>,
    pub(crate) result: Shape,
    /// Whether a structure has members besides those of its layout. They are left unset.
    pub(crate) has_other_members: bool,
    /// How many parameters are pointers. Each leads to an object of its own.
    pub(crate) pointers: usize,
}

/// Whether a function gives a set of numbers, as its value or through a pointer.
pub(crate) fn gives_set(signature: &Signature, fields: &Fields) -> bool {
    let result = match &signature.result {
        Type::Pointer(pointee) => pointee,
        kind => kind,
    };
    fields.layout(result).is_some() || result_parameter(signature, fields).is_some()
}

fn result_parameter(signature: &Signature, fields: &Fields) -> Option<usize> {
    let writable = signature
        .parameters
        .iter()
        .enumerate()
        .filter(|(_, parameter)| {
            parameter.is_pointer && !parameter.is_const && fields.layout(&parameter.kind).is_some()
        });
    let best = writable.min_by_key(|(_, parameter)| !RESULT_NAMES.contains(&&*parameter.name));
    best.map(|(index, _)| index)
}

fn shape(kind: &Type, fields: &Fields, subject: &str) -> Result<Shape, String> {
    match (kind, fields.layout(kind)) {
        (_, Some(layout)) => Ok(Shape::Set(layout)),
        (Type::Integer(integer @ Integer { bits: ..=64, .. }), _) => Ok(Shape::Integer(*integer)),
        (Type::Structure(structure), _) => Err(format!("{subject} {}", fields.advice(structure))),
        _ => Err(format!(
            "{subject} is neither an integer of up to 64 bits nor a structure"
        )),
    }
}

impl Interface {
    /// Whether its sets of numbers have a `min` and a `max`.
    pub(crate) fn has_bounds(&self) -> bool {
        let mut shapes = self
            .operands
            .iter()
            .map(|(_, shape)| shape)
            .chain([&self.result]);
        shapes.any(|shape| matches!(shape, Shape::Set(layout) if !layout.is_tnum()))
    }

    /// Also writes the entry, whose inputs are the operands in order.
    ///
    /// A result that is written through a pointer starts as an operand too, unless there are
    /// `arity` others.
    pub(crate) fn new(
        function: &str,
        signature: &Signature,
        arity: usize,
        fields: &Fields,
    ) -> Result<(Self, Entry), String> {
        let (mut entry, mut operands, mut arguments) = (Entry::default(), Vec::new(), Vec::new());
        let written =
            result_parameter(signature, fields).filter(|_| signature.result == Type::Void);
        let is_flag = |parameter: &&Parameter| parameter.kind == Type::Integer(Integer::BOOL);
        let flags = signature
            .parameters
            .last()
            .filter(is_flag)
            .into_iter()
            .count();
        let is_result_only = signature.parameters.len() > arity + flags;
        let mut has_other_members = false;
        for (index, parameter) in signature.parameters.iter().enumerate() {
            let Parameter {
                name,
                type_name,
                kind,
                ..
            } = parameter;
            let shape = shape(kind, fields, &format!("the parameter `{name}`"))?;
            let is_operand = written != Some(index) || !is_result_only;
            match &shape {
                Shape::Integer(_) if parameter.is_pointer => {
                    return Err(format!(
                        "the parameter `{name}` points to an integer; put the numbers that belong \
                         together into a structure"
                    ));
                }
                Shape::Integer(_) => arguments.push(entry.input()),
                Shape::Set(layout) => {
                    let variable = format!("__tnum_argument{index}");
                    entry.statement(format!("{type_name} {variable}"));
                    if is_operand {
                        layout.fill(&mut entry, &variable);
                    }
                    has_other_members |= kind.slots() > 2 * layout.views.len();
                    arguments.push(if parameter.is_pointer {
                        format!("&{variable}")
                    } else {
                        variable
                    });
                }
            }
            operands.extend(is_operand.then(|| (name.clone(), shape)));
        }
        let call = format!("{function}({})", arguments.join(", "));
        let (kind, variable) = match written {
            Some(index) => {
                entry.statement(call);
                (
                    &signature.parameters[index].kind,
                    format!("__tnum_argument{index}"),
                )
            }
            None => {
                entry.statement(format!("__auto_type __tnum_result = {call}"));
                (&signature.result, "__tnum_result".to_owned())
            }
        };
        let result = shape(kind, fields, "its result")?;
        match &result {
            Shape::Integer(_) => entry.output(&variable),
            Shape::Set(layout) => layout.read(&mut entry, &variable),
        }
        let pointers = signature
            .parameters
            .iter()
            .filter(|parameter| parameter.is_pointer)
            .count();
        Ok((
            Self {
                operands,
                result,
                has_other_members,
                pointers,
            },
            entry,
        ))
    }
}
