//! Random programs whose accesses are often only just safe, or only just not.
//!
//! r6 holds the context. The other registers and the stack mostly keep to their roles, as numbers
//! or as pointers, but not always.

use fastrand::Rng;
use tnum::Relation::{self, *};
use tnum_model::isa::{Address, Alu, Atomic, Instruction, Operand, Reg, Test, Width};

use super::assemble::*;
use crate::object::contents::{Link, Object};

const CONTEXT: Reg = 6;
const NUMBERS: [Reg; 4] = [0, 3, 8, 9];
const POINTERS: [Reg; 2] = [2, 7];
/// Below the 48 bytes of numbers. Loop counters come below these.
const POINTER_SLOTS: [i16; 2] = [-56, -64];
const FUNCTIONS: u32 = 3;

struct Generator<'a> {
    random: &'a mut Rng,
    function: u32,
}

pub(super) fn program(random: &mut Rng) -> Object {
    object(
        (0..FUNCTIONS)
            .map(|function| Generator { random, function }.function())
            .collect(),
    )
}

impl Generator<'_> {
    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.random.usize(..options.len())]
    }

    fn one_in(&mut self, count: u8) -> bool {
        self.random.u8(..count) == 0
    }

    fn number(&mut self) -> Reg {
        if self.one_in(30) {
            self.pick(&POINTERS)
        } else {
            self.pick(&NUMBERS)
        }
    }

    fn pointer(&mut self) -> Reg {
        self.pick(&POINTERS)
    }

    fn small(&mut self) -> i32 {
        self.pick(&[
            0, 0, 1, 1, 2, 3, 4, 7, 8, 8, 15, 16, 20, 23, 24, 31, 32, 63, 255, -1, -8,
        ])
    }

    fn operand(&mut self) -> Operand {
        if self.one_in(3) {
            register(self.number())
        } else {
            number(self.small())
        }
    }

    fn width(&mut self) -> Width {
        self.pick(&[Width::W32, Width::W64, Width::W64])
    }

    fn size(&mut self) -> u8 {
        self.pick(&[1, 1, 2, 4, 8])
    }

    fn test(&mut self) -> Test {
        let relation: Relation =
            self.pick(&[Eq, Ne, Ult, Ule, Ugt, Uge, Slt, Sle, Sgt, Sge, AnyBit]);
        match self.random.u8(..10) {
            0 => test(self.pointer(), self.pick(&[Eq, Ne]), number(0)),
            1 => Test {
                width: self.width(),
                ..test(2, relation, register(7))
            },
            _ => Test {
                width: self.width(),
                ..test(self.number(), relation, self.operand())
            },
        }
    }

    fn number_slot(&mut self) -> Address {
        let size = self.size();
        let alignment = if self.one_in(8) { 1 } else { size.into() };
        at(
            10,
            (-8 - self.random.i16(..24).rem_euclid(24)) / alignment * alignment,
            size,
        )
    }

    fn through_pointer(&mut self) -> Address {
        at(
            self.pointer(),
            self.pick(&[0, 0, 0, 0, 1, 4, 8]),
            self.size(),
        )
    }

    /// The other functions are callbacks too, so they take a number, and a pointer to a frame that
    /// holds the context.
    fn function(&mut self) -> Code {
        let mut code = Code::default();
        if self.function == 0 {
            code.set(CONTEXT, register(1))
                .load(8, at(1, 12, 4))
                .sum(7, 10, -48);
        } else {
            code.load(CONTEXT, at(2, -72, 8)).set(8, register(1)).sum(
                7,
                2,
                self.pick(&[-64, -48, -24]),
            );
        }
        code.store(at(10, -72, 8), register(CONTEXT))
            .set(9, number(self.small()))
            .set(0, register(8));
        for slot in POINTER_SLOTS {
            code.store(at(10, slot, 8), register(7));
        }
        after_call(&mut code);
        for _ in 0..if self.function == 0 { 4 } else { 1 } {
            code.0.extend(self.block(4, 0).0);
        }
        code.set(
            0,
            if self.one_in(2) {
                number(0)
            } else {
                register(self.number())
            },
        )
        .exit();
        code
    }

    fn block(&mut self, length: usize, depth: i16) -> Code {
        let mut code = Code::default();
        for _ in 0..self.random.usize(1..=length) {
            match self.random.u8(..if depth < 3 { 20 } else { 15 }) {
                0..=4 => self.arithmetic(&mut code),
                5..=7 => self.make_pointer(&mut code),
                8..=12 => self.access(&mut code),
                13..=14 => self.call(&mut code),
                _ => self.control(&mut code, depth + 1),
            }
        }
        code
    }

    fn arithmetic(&mut self, code: &mut Code) {
        use Alu::*;
        let (dst, width) = (self.number(), self.width());
        match self.random.u8(..8) {
            0 => code.alu(dst, And, number(self.pick(&[1, 3, 7, 8, 15, 24]))),
            1 => code
                .alu(dst, Shl, number(32))
                .alu(dst, self.pick(&[Lshr, Ashr]), number(32)),
            2 => code.exit_unless(Test {
                width,
                ..test(dst, self.pick(&[Ult, Ule, Slt]), self.operand())
            }),
            3 => code.alu(
                dst,
                self.pick(&[
                    Swap(16),
                    Swap(64),
                    Truncate(16),
                    MoveSigned(8),
                    MoveSigned(32),
                ]),
                register(self.number()),
            ),
            _ => {
                let op = self.pick(&[
                    Add, Add, Add, Sub, Sub, Move, Move, Mul, Udiv, Sdiv, Urem, Srem, And, Or, Xor,
                    Shl, Lshr, Ashr, Neg,
                ]);
                // The solver is slow on products and quotients of two unknowns.
                let src = if matches!(op, Mul | Udiv | Sdiv | Urem | Srem) {
                    number(self.small())
                } else {
                    self.operand()
                };
                code.push(Instruction::Alu {
                    op,
                    width,
                    dst,
                    src,
                })
            }
        };
    }

    fn make_pointer(&mut self, code: &mut Code) {
        let (pointer, index) = (self.pointer(), self.number());
        match self.random.u8(..12) {
            0 => code.sum(pointer, 10, self.pick(&[-64, -48, -32, -16])),
            1 => code.address(pointer, self.pick(&[GLOBALS, GLOBALS, CONSTANTS])),
            2 | 3 => {
                if self.one_in(4) {
                    code.address(1, RING)
                        .set(2, number(24))
                        .set(3, number(0))
                        .call("bpf_ringbuf_reserve");
                } else {
                    code.address(1, self.pick(&[SMALL_MAP, LARGE_MAP]))
                        .sum(2, 10, -8)
                        .call("bpf_map_lookup_elem");
                }
                code.set(7, register(0)).set(0, number(0));
                after_call(code);
                if self.one_in(4) {
                    code
                } else {
                    code.exit_unless(test(7, Ne, number(0)))
                }
            }
            4 => code.load(pointer, at(CONTEXT, self.pick(&[0, 0, 0, 0, 4, 8]), 4)),
            5..=7 => {
                if self.one_in(2) {
                    code.load(pointer, at(CONTEXT, 0, 4));
                }
                if self.one_in(2) {
                    code.alu(index, Alu::And, number(15))
                        .alu(pointer, Alu::Add, register(index));
                }
                code.load(5, at(CONTEXT, 4, 4))
                    .sum(4, pointer, self.pick(&[1, 8, 16, 24]));
                code.exit_unless(
                    self.pick(&[test(4, Ule, register(5)), test(5, Ugt, register(4))]),
                );
                // Something comes between the check and its use.
                match self.random.u8(..4) {
                    0 => self.call(code),
                    1 => self.arithmetic(code),
                    _ => {}
                }
                code.load(index, at(pointer, self.pick(&[0, 0, 7, 8]), 1))
            }
            8 => code.alu(
                pointer,
                self.pick(&[Alu::Add, Alu::Add, Alu::Sub]),
                self.operand(),
            ),
            9 => code
                .alu(index, Alu::And, number(self.pick(&[7, 8, 15, 24])))
                .alu(pointer, Alu::Add, register(index)),
            10 => code.set(pointer, register(self.pointer())),
            _ => code
                .set(index, register(2))
                .alu(index, Alu::Sub, register(7)),
        };
    }

    fn access(&mut self, code: &mut Code) {
        let place = if self.one_in(2) {
            self.number_slot()
        } else {
            self.through_pointer()
        };
        match self.random.u8(..12) {
            0..=4 => code.push(Instruction::Load {
                dst: self.number(),
                at: place,
                signed: place.size < 8 && self.one_in(6),
            }),
            5..=8 => code.store(place, self.operand()),
            9 => code.store(
                at(10, self.pick(&POINTER_SLOTS), 8),
                register(self.pointer()),
            ),
            10 => code.load(self.pointer(), at(10, self.pick(&POINTER_SLOTS), 8)),
            _ => {
                let op = self.pick(&[
                    Atomic::Update(Alu::Add),
                    Atomic::FetchAndUpdate(Alu::Move),
                    Atomic::CompareAndExchange,
                ]);
                code.push(Instruction::Atomic {
                    op,
                    at: Address {
                        size: place.size.max(4),
                        ..place
                    },
                    src: self.number(),
                })
            }
        };
    }

    fn call(&mut self, code: &mut Code) {
        let callee = Link::Function(self.function + 1);
        match self
            .random
            .u8(..if self.function + 1 < FUNCTIONS { 10 } else { 7 })
        {
            0 | 1 => code
                .call(self.pick(&["bpf_ktime_get_ns", "bpf_get_prandom_u32"]))
                .set(self.pick(&[8, 9]), register(0)),
            2 | 3 => code
                .set(1, register(7))
                .set(2, self.operand())
                .alu(2, Alu::And, number(15))
                .call("bpf_probe_read_kernel_str"),
            4 | 5 => code
                .set(1, register(CONTEXT))
                .set(2, number(self.small()))
                .call(self.pick(&[
                    "bpf_xdp_adjust_head",
                    "bpf_xdp_adjust_tail",
                    "bpf_xdp_adjust_meta",
                ])),
            6 if self.one_in(3) => code
                .set(1, register(7))
                .set(2, number(0))
                .call("bpf_ringbuf_submit")
                .set(0, number(0)),
            6 => return,
            7 | 8 => code
                .set(1, register(self.number()))
                .set(2, register(10))
                .linked(Instruction::CallLocal(0), callee),
            _ => code
                .set(1, self.operand())
                .alu(1, Alu::And, number(7))
                .address(2, callee)
                .set(3, register(10))
                .set(4, number(0))
                .call("bpf_loop"),
        };
        after_call(code);
    }

    fn control(&mut self, code: &mut Code, depth: i16) {
        let (start, counter) = (code.0.len(), at(10, -72 - 8 * depth, 8));
        match self.random.u8(..7) {
            0 | 1 => code.skip(Some(self.test()), self.block(3, depth)),
            2 | 3 => {
                let (mut first, second) = (self.block(3, depth), self.block(3, depth));
                first.push(Instruction::Goto(second.0.len() as i32));
                code.skip(Some(self.test()), first).0.extend(second.0);
                code
            }
            4 | 5 => {
                code.store(counter, number(0))
                    .0
                    .extend(self.block(4, depth).0);
                let index = self.pick(&NUMBERS);
                code.load(index, counter)
                    .alu(index, Alu::Add, number(1))
                    .store(counter, register(index));
                code.repeat_from(
                    start + 1,
                    test(
                        index,
                        self.pick(&[Ult, Ne, Sle]),
                        number(self.pick(&[2, 3, 6])),
                    ),
                )
            }
            _ => {
                // It runs for as long as the world likes, and may be entered in the middle.
                code.skip(Some(self.test()), self.block(3, depth))
                    .0
                    .extend(self.block(2, depth).0);
                code.address(4, GLOBALS)
                    .load(4, at(4, 0, 1))
                    .repeat_from(start + usize::from(self.one_in(2)), test(4, Ugt, number(1)))
            }
        };
    }
}

fn after_call(code: &mut Code) {
    code.set(2, register(7)).set(3, register(8));
}
