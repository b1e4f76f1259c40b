//! How an operator in C takes its operands and gives its result.

use crate::fields::Fields;
use crate::layout::Layout;
use crate::lower::{Parameter, Signature, Type};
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
    /// The parameter through which the result is written, and whether it is an operand too.
    pub(crate) written: Option<(usize, bool)>,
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
        .filter(|(_, it)| it.is_pointer && !it.is_const && fields.layout(&it.kind).is_some());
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
    /// A result that is written through a pointer starts as an operand too, unless there are
    /// `arity` others.
    pub(crate) fn new(
        signature: &Signature,
        arity: usize,
        fields: &Fields,
    ) -> Result<Self, String> {
        let Signature { parameters, result } = signature;
        let is_flag = |parameter: &Parameter| parameter.kind == Type::Integer(Integer::BOOL);
        let flags = usize::from(parameters.last().is_some_and(is_flag));
        let written = result_parameter(signature, fields).filter(|_| *result == Type::Void);
        let (is_operand, mut operands) = (parameters.len() <= arity + flags, Vec::new());
        for (index, parameter) in parameters.iter().enumerate() {
            let name = &parameter.name;
            let shape = shape(&parameter.kind, fields, &format!("the parameter `{name}`"))?;
            if matches!(shape, Shape::Integer(_)) && parameter.is_pointer {
                return Err(format!(
                    "the parameter `{name}` points to an integer; put the numbers that belong \
                     together into a structure"
                ));
            }
            operands.extend((is_operand || written != Some(index)).then(|| (name.clone(), shape)));
        }
        let result = written.map_or(result, |index| &parameters[index].kind);
        Ok(Self {
            operands,
            result: shape(result, fields, "its result")?,
            written: written.map(|index| (index, is_operand)),
        })
    }

    /// Those of its operands and its result that are sets of numbers.
    pub(crate) fn layouts(&self) -> impl Iterator<Item = &Layout> {
        let operands = self.operands.iter().map(|(_, shape)| shape);
        operands.chain([&self.result]).filter_map(Shape::layout)
    }
}

impl Shape {
    pub(crate) fn layout(&self) -> Option<&Layout> {
        match self {
            Self::Set(layout) => Some(layout),
            Self::Integer(_) => None,
        }
    }
}
