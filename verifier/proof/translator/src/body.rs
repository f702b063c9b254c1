//! Statements, and expressions that may change something.
//!
//! Those stand only where Rust and WhyML agree on the order of evaluation: never as an operand.

use crate::contracts::Contracts;
use crate::items::Known;
use crate::values::local;
use crate::{Translated, all, refuse, spelling};
use std::collections::BTreeSet;
use syn::{BinOp, Block, Expr, Pat, RangeLimits, Signature, Stmt};

pub struct Function<'a> {
    pub known: &'a Known,
    pub contracts: &'a mut Contracts,
    pub calls: BTreeSet<String>,
    name: String,
    loops: usize,
}

impl Function<'_> {
    /// The function, and the names of those that it calls. It need not end, so `diverges`.
    pub fn translate(
        known: &Known,
        contracts: &mut Contracts,
        signature: &Signature,
        block: &Block,
    ) -> syn::Result<(String, BTreeSet<String>)> {
        if spelling(block).contains('#') {
            return refuse(block, "an attribute inside a function");
        }
        let name = signature.ident.to_string();
        let head = format!(
            "let fn_{name} {}\n{}diverges\n",
            known.signature(signature)?,
            contracts.get(&name)
        );
        let mut function = Function { known, contracts, calls: BTreeSet::new(), name, loops: 0 };
        Ok((
            format!("{head}= [@vc:sp] (Rust.may_panic (); {})\n\n", function.block(block)?),
            function.calls,
        ))
    }

    fn block(&mut self, block: &Block) -> Translated {
        let mut text = String::from("(\n");
        for (at, statement) in block.stmts.iter().enumerate() {
            text += &match statement {
                Stmt::Expr(last, None)
                    if at + 1 == block.stmts.len()
                        && !matches!(last, Expr::ForLoop(_) | Expr::While(_)) =>
                {
                    return Ok(text + &self.action(last)? + ")");
                }
                Stmt::Expr(action, _) => format!("let _ = {} in\n", self.action(action)?),
                Stmt::Local(syn::Local { pat, init: Some(init), .. }) if init.diverge.is_none() => {
                    self.binding(pat, &init.expr)?
                }
                _ => return refuse(statement, "this statement"),
            };
            text += &self.contracts.after(&self.name, &spelling(statement));
        }
        Ok(text + "())")
    }

    fn binding(&mut self, pattern: &Pat, value: &Expr) -> Translated {
        let pattern = match pattern {
            Pat::Type(typed) => self.known.kind(&typed.ty).map(|_| &*typed.pat)?,
            other => other,
        };
        let names: Vec<&Pat> = if let Pat::Tuple(tuple) = pattern {
            tuple.elems.iter().collect()
        } else {
            vec![pattern]
        };
        let mut text = format!("let rest' = {} in\n", self.action(value)?);
        for (at, name) in names.iter().enumerate() {
            let Pat::Ident(syn::PatIdent { ident, mutability, by_ref: None, subpat: None, .. }) =
                name
            else {
                return refuse(name, "this pattern");
            };
            let part = if at + 1 == names.len() {
                "rest'"
            } else {
                "Rust.first rest' in let rest' = Rust.second rest'"
            };
            text +=
                &format!("let {}{} = {part} in\n", mutability.map_or("", |_| "ref "), local(ident));
        }
        Ok(text)
    }

    fn invariants(&mut self) -> String {
        self.loops += 1;
        self.contracts.get(&format!("{} loop {}", self.name, self.loops))
    }

    fn action(&mut self, action: &Expr) -> Translated {
        Ok(match action {
            Expr::Block(inner) if inner.label.is_none() => self.block(&inner.block)?,
            Expr::If(choice) => {
                let (condition, then) =
                    (self.action(&choice.cond)?, self.block(&choice.then_branch)?);
                let otherwise = choice
                    .else_branch
                    .as_ref()
                    .map_or(Ok("()".into()), |(_, other)| self.action(other))?;
                format!("(if {condition} then {then} else {otherwise})")
            }
            Expr::While(repeat) if repeat.label.is_none() => {
                let (invariants, condition) = (self.invariants(), self.action(&repeat.cond)?);
                format!("(while {condition} do\n{invariants}{} done)", self.block(&repeat.body)?)
            }
            Expr::ForLoop(each) if each.label.is_none() => self.for_loop(each)?,
            Expr::Return(exit) => format!(
                "(return {})",
                exit.expr.as_ref().map_or(Ok("()".into()), |value| self.action(value))?
            ),
            Expr::Try(attempt) => {
                format!(
                    "(let it' = {} in if Rust.is_ok it' then Rust.content it' else return (Rust.err it'))",
                    self.action(&attempt.expr)?
                )
            }
            Expr::Binary(both) if matches!(both.op, BinOp::And(_) | BinOp::Or(_)) => {
                format!(
                    "({} {} {})",
                    self.action(&both.left)?,
                    spelling(&both.op),
                    self.action(&both.right)?
                )
            }
            Expr::Binary(step) if matches!(step.op, BinOp::AddAssign(_)) => {
                let sum =
                    format!("(Rust.add {} {})", self.value(&step.left)?, self.value(&step.right)?);
                self.store(&step.left, &sum)?
            }
            // Rust evaluates the right side first.
            Expr::Assign(assignment) => {
                format!(
                    "(let new' = {} in {})",
                    self.action(&assignment.right)?,
                    self.store(&assignment.left, "new'")?
                )
            }
            Expr::MethodCall(call) if spelling(&call.receiver) == "self" => {
                self.own_call(&call.method, Some("self"), &call.args, true)?
            }
            Expr::MethodCall(call)
                if ["push", "truncate", "clear"].iter().any(|name| call.method == name) =>
            {
                let (vector, arguments) = (
                    self.value(&call.receiver)?,
                    all(&call.args, |argument| self.value(argument), " ")?,
                );
                self.store(&call.receiver, &format!("(Rust.{} {vector} {arguments})", call.method))?
            }
            Expr::MethodCall(call) if call.method == "clone_into" => match call.args.first() {
                Some(Expr::Reference(target)) => {
                    let copy = self.value(&call.receiver)?;
                    self.store(&target.expr, &copy)?
                }
                _ => return refuse(call, "a target that is not `&mut` a place"),
            },
            _ => self.value(action)?,
        })
    }

    /// A loop over `x` in a vector counts with `x'`, which invariants can use.
    fn for_loop(&mut self, each: &syn::ExprForLoop) -> Translated {
        let Pat::Ident(syn::PatIdent {
            ident, mutability: None, by_ref: None, subpat: None, ..
        }) = &*each.pat
        else {
            return refuse(&each.pat, "this pattern");
        };
        let (name, invariants) = (local(ident), self.invariants());
        match &*each.expr {
            Expr::Range(syn::ExprRange {
                start: Some(start),
                limits: RangeLimits::HalfOpen(_),
                end: Some(end),
                ..
            }) => {
                let (start, end, body) =
                    (self.value(start)?, self.value(end)?, self.block(&each.body)?);
                Ok(format!("(for {name} = {start} to {end} - 1 do\n{invariants}{body} done)"))
            }
            vector => {
                let (vector, body) = (self.value(vector)?, self.block(&each.body)?);
                let head =
                    format!("let all' = {vector} in for {name}' = 0 to Rust.len all' - 1 do");
                Ok(format!(
                    "({head}\n{invariants}let {name} = Rust.get all' {name}' in {body} done)"
                ))
            }
        }
    }

    /// Assigns to a place, by building whatever holds it anew.
    fn store(&mut self, place: &Expr, value: &str) -> Translated {
        match place {
            Expr::Path(_) => Ok(format!("({} <- {value})", self.value(place)?)),
            Expr::Field(field) if spelling(&field.base) == "self" => {
                Ok(format!("({} <- {value})", self.value(place)?))
            }
            Expr::Field(syn::ExprField { base, member: syn::Member::Named(name), .. }) => {
                let changed = format!("{{ {} with _{name} = {value} }}", self.value(base)?);
                self.store(base, &changed)
            }
            Expr::Index(entry) => {
                let changed = format!(
                    "(Rust.set {} {} {value})",
                    self.value(&entry.expr)?,
                    self.value(&entry.index)?
                );
                self.store(&entry.expr, &changed)
            }
            _ => refuse(place, "this place"),
        }
    }
}
