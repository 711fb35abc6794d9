//! The engine's built-in operators, in terms of Maude's `BOOL`, `INT` and `STRING`.

use crate::{Expr, ExprKind, Op, Signature, Sort};

/// The sorts that those modules declare.
pub const SORTS: &str = "Bool Zero NzNat Nat NzInt Int Char String FindResult Universal";

/// The words in the names of their operators, and in that of [`PRECEDES`].
pub const WORDS: &str = "true false not and or xor implies if then else fi s sd quo rem modExp gcd \
    lcm min max divides abs notFound ascii char length substr find rfind upperCase lowerCase precedes";

/// Maude's own order on strings takes the bytes outside ASCII for negative. This one is by code
/// point, as the engine's is.
pub const PRECEDES: &str = r#"  op precedes : String String -> Bool .
  eq precedes(A:String, B:String)
    = if A:String == "" or B:String == "" then B:String =/= ""
      else if substr(A:String, 0, 1) == substr(B:String, 0, 1)
      then precedes(substr(A:String, 1, length(A:String)), substr(B:String, 1, length(B:String)))
      else ascii(substr(A:String, 0, 1)) < ascii(substr(B:String, 0, 1)) fi fi .
"#;

/// The imports. Maude has `+`, the comparisons and `xor` on two of the built-in sorts each, which
/// it cannot keep apart once a common supersort puts both in one kind.
pub fn imports(signature: &Signature) -> String {
    let mut for_numbers = Vec::new();
    if signature.same_kind(Sort::BOOL, Sort::NAT) {
        for_numbers.push("op _xor_ : Nat Nat -> Nat to _^^_".to_owned());
    }
    let mut for_strings = for_numbers.clone();
    if mixes_strings_with_numbers(signature) {
        for_strings.push("op _+_ : String String -> String to _++_".into());
        let order = |symbol| format!("op _{symbol}_ : String String -> Bool to _{symbol}$_");
        for_strings.extend(["<", "<=", ">", ">="].map(order));
    }
    let import = |module, renamings: Vec<String>| match renamings.join(",\n    ") {
        none if none.is_empty() => format!("  protecting {module} .\n"),
        all => format!("  protecting {module} * ({all}) .\n"),
    };
    import("INT", for_numbers) + &import("STRING", for_strings)
}

/// How an application of a built-in operator is written.
pub enum Form {
    /// The text around the arguments, which needs no parentheses.
    Closed(&'static [&'static str]),
    /// The same, where an operand needs them.
    Open(&'static [&'static str]),
    /// [`PRECEDES`], perhaps negated and with its arguments swapped.
    StringOrder { negated: bool, swapped: bool },
}

pub fn form(op: Op, arguments: &[&Expr], signature: &Signature) -> Option<Form> {
    Some(match op {
        Op::LT | Op::LE | Op::GT | Op::GE if is_string(arguments[0], signature) => {
            let negated = matches!(op, Op::LE | Op::GE);
            Form::StringOrder { negated, swapped: matches!(op, Op::LE | Op::GT) }
        }
        Op::FALSE => Form::Closed(&["false"]),
        Op::TRUE => Form::Closed(&["true"]),
        Op::SUCC => Form::Closed(&["s(", ")"]),
        Op::IF => Form::Closed(&["if ", " then ", " else ", " fi"]),
        // Maude's `and` and `or` evaluate both sides, and the second might never end.
        Op::AND => Form::Closed(&["if ", " then ", " else false fi"]),
        Op::OR => Form::Closed(&["if ", " then true else ", " fi"]),
        Op::NOT => Form::Open(&["not ", ""]),
        Op::NEG => Form::Open(&["- ", ""]),
        Op::EQ => Form::Open(&["", " == ", ""]),
        Op::NE => Form::Open(&["", " =/= ", ""]),
        Op::LT => Form::Open(&["", " < ", ""]),
        Op::LE => Form::Open(&["", " <= ", ""]),
        Op::GT => Form::Open(&["", " > ", ""]),
        Op::GE => Form::Open(&["", " >= ", ""]),
        Op::CONCAT if mixes_strings_with_numbers(signature) => Form::Open(&["", " ++ ", ""]),
        Op::ADD | Op::CONCAT => Form::Open(&["", " + ", ""]),
        Op::SUB => Form::Open(&["", " - ", ""]),
        Op::MUL => Form::Open(&["", " * ", ""]),
        Op::DIV => Form::Open(&["", " quo ", ""]),
        Op::REM => Form::Open(&["", " rem ", ""]),
        _ => return None,
    })
}

pub fn mixes_strings_with_numbers(signature: &Signature) -> bool {
    signature.same_kind(Sort::STRING, Sort::NAT)
}

fn is_string(mut expr: &Expr, signature: &Signature) -> bool {
    while let ExprKind::App(Op::IF, [_, branch, _]) = expr.kind() {
        expr = branch;
    }
    match expr.kind() {
        ExprKind::Var(_, sort) => signature.is_subsort(sort, Sort::STRING),
        ExprKind::App(op, _) => {
            signature.is_subsort(signature.decl(op).ranks()[0].range, Sort::STRING)
        }
        ExprKind::Int(_) => false,
        ExprKind::String(_) => true,
        #[cfg(test)]
        _ => unreachable!(),
    }
}
