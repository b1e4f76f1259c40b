//! What a register or a stack slot holds.

use std::rc::Rc;

use tnum_model::graph::Node;

use crate::region::Region;

/// One thing that a value may be: a number, or a pointer into one kind of region.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Case {
    /// The condition under which the value is this. The other fields mean nothing otherwise.
    pub(super) when: Node,
    pub(super) region: Region,
    /// Which object of its kind. Equal nodes are the same object, and unequal ones may be. An
    /// iterator has its counter here, and a pointer with a type of BTF its object's address.
    pub(super) object: Node,
    /// What has to be released for the pointer to die. 0 if nothing is.
    pub(super) owner: Node,
    pub(super) offset: Node,
    /// For a packet pointer, how many bytes are known to lie between it and the packet's end.
    pub(super) room: Option<i64>,
}

/// Cases with different regions, of which exactly one holds on each run.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Value(pub(super) Rc<[Case]>);

impl Case {
    pub(super) const NULL: Self = Self::invalid(Node::ZERO);

    pub(super) const fn new(region: Region, offset: Node) -> Self {
        Self {
            when: Node::TRUE,
            region,
            object: Node::ZERO,
            owner: Node::ZERO,
            offset,
            room: None,
        }
    }

    /// The start of an object.
    pub(super) const fn of_object(region: Region, object: Node) -> Self {
        let start = Self::new(region, Node::ZERO);
        Self { object, ..start }
    }

    /// A null pointer or a dead one. It is a number, but no sum with it is a kernel pointer.
    pub(super) const fn invalid(address: Node) -> Self {
        Self::of_object(Region::Number, Node::TRUE).at(address)
    }

    pub(super) const fn at(self, offset: Node) -> Self {
        Self { offset, ..self }
    }

    pub(super) fn owned_by(self, owner: Node) -> Self {
        Self { owner, ..self }
    }

    /// In a sum, the operand with the higher rank decides what the result is.
    pub(super) fn rank(self) -> u8 {
        match self.region {
            Region::Number if self.object == Node::ZERO => 0,
            Region::Answer(_) => 0,
            Region::Argument(_) => 1,
            region if region.is_number_like() => 2,
            _ => 3,
        }
    }
}

impl From<Case> for Value {
    fn from(case: Case) -> Self {
        Self(Rc::new([Case {
            when: Node::TRUE,
            ..case
        }]))
    }
}

impl From<Node> for Value {
    fn from(number: Node) -> Self {
        Case::new(Region::Number, number).into()
    }
}

impl Value {
    pub(super) fn cases(&self) -> impl Iterator<Item = Case> + '_ {
        self.0.iter().copied()
    }

    pub(super) fn may_be(&self, is_wanted: impl Fn(Region) -> bool) -> bool {
        self.cases().any(|case| is_wanted(case.region))
    }

    /// The only case, if there is just one.
    pub(super) fn single(&self) -> Option<Case> {
        match *self.0 {
            [case] => Some(case),
            _ => None,
        }
    }

    pub(super) fn case(&self, region: Region) -> Option<Case> {
        self.cases().find(|case| case.region == region)
    }

    pub(super) fn as_number(&self) -> Option<Node> {
        self.single()
            .filter(|case| case.region == Region::Number)
            .map(|case| case.offset)
    }

    /// The number that it is where it is no pointer, which is all that a witness can choose.
    pub(super) fn number_case(&self) -> Node {
        self.cases()
            .find(|case| case.region.is_number_like())
            .map_or(Node::ZERO, |case| case.offset)
    }
}
