//! Functions, statements, and expressions that may change something or leave.
//!
//! Those stand only where Rust and WhyML agree on the order of evaluation: never as an operand.

use crate::contracts::Contracts;
use crate::declarations::{Declarations, Definition, function_name, is_mutable};
use crate::evidence;
use crate::function::Function;
use crate::patterns::{Arm, Pattern, choice, local};
use crate::{Translated, all, refuse, spelling};
use std::collections::{BTreeMap, BTreeSet};
use syn::spanned::Spanned;
use syn::{BinOp, Block, Expr, FnArg, Pat, RangeLimits, Stmt, UnOp};

/// `run` insists that this goal is not provable. If it were, everything after it would be.
const REACHABLE: &str = "check { Rust.never };";

pub struct Translation {
    pub name: String,
    pub text: String,
    pub needs: BTreeSet<String>,
    pub callees: Vec<String>,
}

impl Function<'_> {
    /// A function need not end, so it `diverges`. That also keeps ghost code from calling it.
    pub fn translate(
        known: &Declarations,
        contracts: &mut Contracts,
        definition: &Definition,
    ) -> syn::Result<Translation> {
        let mut function = Function {
            known,
            contracts,
            name: definition.name(),
            loops: 0,
            locals: BTreeSet::new(),
            borrowed: BTreeSet::new(),
            calls: BTreeSet::new(),
            callees: BTreeMap::new(),
            evidence_place: None,
        };
        let written = function.declare_parameters(definition)?;
        let head = format!("{} {}", function_name(&function.name), known.signature(definition)?);
        let text = match definition.body {
            // A trait's method may return anything, and write anything to its `&mut` parameters.
            None if written.is_empty() => format!("val {head} diverges\n\n"),
            None => format!("val {head} diverges writes {{ {} }}\n\n", written.join(", ")),
            Some(body) => function.with_body(&head, body)?,
        };
        let callees = function.callees.into_values().collect();
        Ok(Translation { name: function.name, text, needs: function.calls, callees })
    }

    /// Returns the `&mut` parameters other than `self`.
    fn declare_parameters(&mut self, definition: &Definition) -> syn::Result<Vec<String>> {
        let mut written = Vec::new();
        for parameter in &definition.signature.inputs {
            let ident = match parameter {
                FnArg::Receiver(this) => this.self_token.into(),
                FnArg::Typed(typed) => match &*typed.pat {
                    Pat::Ident(name) => name.ident.clone(),
                    _ => return refuse(parameter, "this parameter"),
                },
            };
            self.declare(&ident)?;
            if is_mutable(parameter) {
                self.borrowed.insert(ident.to_string());
                written.extend((ident != "self").then(|| local(&ident)));
            }
        }
        Ok(written)
    }

    fn with_body(&mut self, head: &str, body: &Block) -> Translated {
        if spelling(body).contains('#') {
            return refuse(body, "an attribute inside a function");
        }
        let evidence = evidence::in_result(body, self.known);
        self.evidence_place = evidence.map(|call| call.span().start());
        let contract = self.contracts.get(&self.name);
        let body = format!("Rust.may_panic (); let it' = {} in {REACHABLE} it'", self.block(body)?);
        // `run` insists that a theorem is about each function with this mark, and its evidence.
        let mark = evidence.map_or(String::new(), |call| {
            format!("(* entry {} {} *)\n", function_name(&self.name), spelling(&call.func))
        });
        // Merging the paths keeps the goals few, but the provers do not split an enum by themselves.
        let merge = if body.contains("match it'") { "" } else { "[@vc:sp]" };
        Ok(format!("{mark}let {head}\n{contract}diverges\n= {merge} ({body})\n\n"))
    }

    fn block(&mut self, block: &Block) -> Translated {
        let mut text = String::from("(\n");
        for (at, statement) in block.stmts.iter().enumerate() {
            let is_last = at + 1 == block.stmts.len();
            text += &match statement {
                Stmt::Expr(last, None)
                    if is_last && !matches!(last, Expr::ForLoop(_) | Expr::While(_)) =>
                {
                    return Ok(text + &self.action(last)? + ")");
                }
                Stmt::Expr(action, _) => format!("let _ = {} in\n", self.action(action)?),
                Stmt::Local(syn::Local { pat, init: Some(init), .. }) if init.diverge.is_none() => {
                    let value = self.action(&init.expr)?;
                    self.binding(pat)?.to(&value) + "\n"
                }
                _ => return refuse(statement, "this statement"),
            };
            text += &self.contracts.after(&self.name, &spelling(statement));
        }
        Ok(text + "())")
    }

    pub fn invariants(&mut self) -> String {
        self.loops += 1;
        self.contracts.get(&format!("{} loop {}", self.name, self.loops))
    }

    fn action(&mut self, action: &Expr) -> Translated {
        Ok(match action {
            Expr::Block(inner) if inner.label.is_none() => self.block(&inner.block)?,
            Expr::Paren(inner) => self.action(&inner.expr)?,
            Expr::If(branch) => {
                let otherwise = |this: &mut Self| match &branch.else_branch {
                    Some((_, other)) => this.action(other),
                    None => Ok("()".into()),
                };
                self.branch(&branch.cond, &branch.then_branch, otherwise)?
            }
            Expr::Match(matching) => self.matching(matching)?,
            Expr::While(repeat) if repeat.label.is_none() => {
                let invariants = self.invariants();
                let step = self.branch(&repeat.cond, &repeat.body, |_| Ok("break".into()))?;
                format!("(while true do\n{invariants}{step} done)")
            }
            Expr::ForLoop(each) if each.label.is_none() => self.for_loop(each)?,
            Expr::Return(exit) => match &exit.expr {
                Some(value) => leave(&self.action(value)?),
                None => leave("()"),
            },
            Expr::Try(attempt) => {
                let subject = self.action(&attempt.expr)?;
                let failed = leave("Rust.err (Rust.error it')");
                format!(
                    "(let it' = {subject} in if Rust.is_ok it' then Rust.content it' else {failed})"
                )
            }
            Expr::Unary(syn::ExprUnary { op: UnOp::Not(_), expr, .. }) => {
                format!("(not {})", self.action(expr)?)
            }
            Expr::Binary(both) if matches!(both.op, BinOp::And(_) | BinOp::Or(_)) => {
                let left = self.action(&both.left)?;
                format!("({left} {} {})", spelling(&both.op), self.action(&both.right)?)
            }
            Expr::Binary(step) if matches!(step.op, BinOp::AddAssign(_)) => {
                let sum =
                    format!("(Rust.add {} {})", self.value(&step.left)?, self.value(&step.right)?);
                self.store(&step.left, &sum)?
            }
            Expr::Assign(assignment) if self.borrowed.contains(&spelling(&assignment.left)) => {
                return refuse(assignment, "pointing a reference elsewhere");
            }
            // Rust evaluates the right side first.
            Expr::Assign(assignment) => {
                let value = self.action(&assignment.right)?;
                format!("(let new' = {value} in {})", self.store(&assignment.left, "new'")?)
            }
            Expr::Call(call) => self.call(call, true)?,
            Expr::MethodCall(call) => self.method_call(call, true)?,
            _ => self.value(action)?,
        })
    }

    /// An `if` or an `if let`.
    fn branch(
        &mut self,
        condition: &Expr,
        then: &Block,
        otherwise: impl FnOnce(&mut Self) -> Translated,
    ) -> Translated {
        let Expr::Let(test) = condition else {
            let condition = self.action(condition)?;
            let then = self.block(then)?;
            return Ok(format!("(if {condition} then {then} else {})", otherwise(self)?));
        };
        let subject = self.action(&test.expr)?;
        let first = Arm { pattern: self.pattern(&test.pat)?, body: self.block(then)? };
        let second = Arm { pattern: Pattern::otherwise(), body: otherwise(self)? };
        choice(&subject, &[first, second])
    }

    fn matching(&mut self, matching: &syn::ExprMatch) -> Translated {
        let subject = self.action(&matching.expr)?;
        let mut arms = Vec::new();
        for arm in &matching.arms {
            if arm.guard.is_some() {
                return refuse(arm, "a guard");
            }
            arms.push(Arm { pattern: self.pattern(&arm.pat)?, body: self.action(&arm.body)? });
        }
        choice(&subject, &arms)
    }

    /// A loop over `x` in a vector counts with `x'`, which invariants can use.
    fn for_loop(&mut self, each: &syn::ExprForLoop) -> Translated {
        let invariants = self.invariants();
        let binding = self.binding(&each.pat)?;
        let name = &binding.name;
        if let Expr::Range(range) = &*each.expr
            && let (Some(start), RangeLimits::HalfOpen(_), Some(end)) =
                (&range.start, range.limits, &range.end)
        {
            let bounds = all([start, end], |bound| self.value(bound), " to Rust.before ")?;
            return Ok(format!(
                "(for {name} = {bounds} do\n{invariants}{} done)",
                self.block(&each.body)?
            ));
        }
        let vector = self.value(&each.expr)?;
        let head = format!("let all' = {vector} in for {name}' = 0 to Rust.before (Rust.len all')");
        let item = binding.to(&format!("Rust.get all' {name}'"));
        Ok(format!("({head} do\n{invariants}{item}{} done)", self.block(&each.body)?))
    }

    /// Assigns to a place, by building whatever holds it anew.
    pub fn store(&mut self, place: &Expr, value: &str) -> Translated {
        match place {
            Expr::Path(_) => Ok(format!("({} <- {value})", self.operand(place)?)),
            Expr::Field(syn::ExprField { base, member: syn::Member::Named(name), .. }) => {
                let changed = format!("{{ {} with _{name} = {value} }}", self.operand(base)?);
                self.store(base, &changed)
            }
            Expr::Index(entry) => {
                let (vector, index) = (self.operand(&entry.expr)?, self.value(&entry.index)?);
                self.store(&entry.expr, &format!("(Rust.set {vector} {index} {value})"))
            }
            _ => refuse(place, "this place"),
        }
    }
}

fn leave(value: &str) -> String {
    format!("(let it' = {value} in {REACHABLE} return it')")
}
