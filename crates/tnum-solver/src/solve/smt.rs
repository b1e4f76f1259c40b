//! Writes terms as SMT-LIB 2.

use rustc_hash::FxHashMap;

use crate::term::{Binary, Node, Term, variable_name};

/// A standard SMT-LIB 2 script that asks whether all the conditions can hold together.
pub fn smt_script(assertions: &[Term]) -> String {
    Script::new(assertions).text
}

pub(super) struct Script {
    /// Ends with `(check-sat)`.
    pub(super) text: String,
    /// Each variable with its symbol.
    pub(super) variables: Vec<(Term, String)>,
}

impl Script {
    /// Each term gets a constant and an equation. Solvers expand `define-fun` as a macro, which
    /// costs them far more on deep terms.
    pub(super) fn new(assertions: &[Term]) -> Self {
        let mut text = String::from("(set-option :produce-models true)\n(set-logic QF_BV)\n");
        let mut variables = Vec::new();
        let mut symbols = FxHashMap::<Term, String>::default();
        let terms = Term::operands_first(assertions, |_| false);
        for (number, term) in terms.into_iter().enumerate() {
            let width = term.width();
            let declare = |symbol| format!("(declare-const {symbol} (_ BitVec {width}))\n");
            let symbol = match term.node() {
                Node::Constant(bits) => format!("(_ bv{bits} {width})"),
                Node::Variable(name) => {
                    let symbol = format!("{}.{number}", plain_symbol(&variable_name(name)));
                    text += &declare(&symbol);
                    variables.push((term, symbol.clone()));
                    symbol
                }
                _ => {
                    let symbol = format!("t{number}");
                    text += &declare(&symbol);
                    text += &format!("(assert (= {symbol} {}))\n", expression(term, &symbols));
                    symbol
                }
            };
            symbols.insert(term, symbol);
        }
        for assertion in assertions {
            text += &format!("(assert (= {} #b1))\n", symbols[assertion]);
        }
        text += "(check-sat)\n";
        Self { text, variables }
    }
}

/// Keeps a name from being read as anything but a symbol.
fn plain_symbol(name: &str) -> String {
    let kept = |c: char| if c.is_ascii_alphanumeric() { c } else { '_' };
    let starts_well = name.starts_with(|c: char| c.is_ascii_alphabetic());
    let start = if starts_well { "" } else { "v" };
    start.chars().chain(name.chars().map(kept)).collect()
}

fn expression(term: Term, symbols: &FxHashMap<Term, String>) -> String {
    let width = term.width();
    match term.node() {
        Node::Constant(_) | Node::Variable(_) => symbols[&term].clone(),
        Node::Not(a) => format!("(bvnot {})", symbols[&a]),
        Node::Binary(op, a, b) => {
            let applied = format!("({} {} {})", function(op), symbols[&a], symbols[&b]);
            match op {
                Binary::Equal | Binary::Less => format!("(ite {applied} #b1 #b0)"),
                _ => applied,
            }
        }
        Node::Select(condition, a, b) => {
            let [condition, a, b] = [condition, a, b].map(|term| &symbols[&term]);
            format!("(ite (= {condition} #b1) {a} {b})")
        }
        Node::Extract(a, low) => format!("((_ extract {} {low}) {})", low + width - 1, symbols[&a]),
        Node::SignExtend(a) => format!("((_ sign_extend {}) {})", width - a.width(), symbols[&a]),
    }
}

fn function(op: Binary) -> &'static str {
    match op {
        Binary::And => "bvand",
        Binary::Or => "bvor",
        Binary::Xor => "bvxor",
        Binary::Add => "bvadd",
        Binary::Sub => "bvsub",
        Binary::Mul => "bvmul",
        Binary::Udiv => "bvudiv",
        Binary::Urem => "bvurem",
        Binary::Shl => "bvshl",
        Binary::Lshr => "bvlshr",
        Binary::Ashr => "bvashr",
        Binary::Equal => "=",
        Binary::Less => "bvult",
        Binary::Concat => "concat",
    }
}
