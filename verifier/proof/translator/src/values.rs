//! Expressions that change nothing, though they may panic.

use crate::function::Function;
use crate::patterns::local;
use crate::{Translated, all, refuse, spelling};
use syn::{BinOp, Expr, Lit, Member, Stmt, UnOp};

impl Function<'_> {
    pub fn value(&mut self, value: &Expr) -> Translated {
        Ok(match value {
            Expr::Lit(literal) => match &literal.lit {
                Lit::Int(number) if number.suffix().is_empty() => number.base10_digits().into(),
                Lit::Byte(byte) => byte.value().to_string(),
                Lit::Bool(truth) => truth.value.to_string(),
                Lit::Str(_) => "()".into(),
                _ => return refuse(value, "this literal"),
            },
            Expr::Tuple(tuple) if tuple.elems.is_empty() => "()".into(),
            Expr::Path(_) if self.borrowed.contains(&spelling(value)) => {
                return refuse(value, "a copy of a `&mut`");
            }
            Expr::Path(path) => self.path(path)?,
            Expr::Paren(inner) => self.value(&inner.expr)?,
            Expr::Reference(reference) if reference.mutability.is_none() => {
                self.operand(&reference.expr)?
            }
            Expr::Unary(syn::ExprUnary { op: UnOp::Deref(_), expr, .. }) => self.operand(expr)?,
            Expr::Unary(syn::ExprUnary { op: UnOp::Not(_), expr, .. }) => {
                format!("(not {})", self.value(expr)?)
            }
            // No integer is signed, or wider than `usize`.
            Expr::Cast(cast) if spelling(&cast.ty) == "usize" => {
                format!("({} : int)", self.value(&cast.expr)?)
            }
            Expr::Binary(both) => self.binary(both)?,
            Expr::Index(entry) => self.index(entry)?,
            Expr::Field(field) => match &field.member {
                Member::Named(name) => format!("{}._{name}", self.operand(&field.base)?),
                Member::Unnamed(_) => format!("({} : int)", self.value(&field.base)?),
            },
            Expr::Struct(record) if record.rest.is_none() => {
                if record.qself.is_some() || !self.known.types.contains(&spelling(&record.path)) {
                    return refuse(record, "a struct that is not ours");
                }
                let field = |field: &syn::FieldValue| {
                    Ok(format!("_{} = {}", spelling(&field.member), self.value(&field.expr)?))
                };
                format!("{{ {} }}", all(&record.fields, field, "; ")?)
            }
            Expr::If(choice) => self.conditional(choice)?,
            Expr::Repeat(repeat) => self.repeat(repeat)?,
            Expr::Macro(call) if call.mac.path.is_ident("vec") => {
                self.note_call(call, "vec!");
                let tokens = &call.mac.tokens;
                self.repeat(&syn::parse2(quote::quote!([#tokens]))?)?
            }
            Expr::Call(call) => self.call(call, false)?,
            Expr::MethodCall(call) => self.method_call(call, false)?,
            _ => return refuse(value, "this expression"),
        })
    }

    /// A value that is only looked at or lent, and so may be a `&mut` parameter.
    pub fn operand(&mut self, operand: &Expr) -> Translated {
        match operand {
            Expr::Path(path) => self.path(path),
            _ => self.value(operand),
        }
    }

    fn path(&mut self, path: &syn::ExprPath) -> Translated {
        let name = spelling(path);
        if let Some(constant) = self.known.constants.get(&name) {
            return self.value(constant);
        }
        match (name.as_str(), path.path.get_ident()) {
            ("None", _) => Ok("(Rust.none ())".into()),
            ("u32::MAX", _) => Ok(u32::MAX.to_string()),
            ("usize::MAX", _) => Ok(u64::MAX.to_string()),
            (_, Some(ident)) if self.locals.contains(&name) => Ok(local(ident)),
            _ => self.variant(&name).map_or_else(|| refuse(path, "this path"), Ok),
        }
    }

    fn index(&mut self, entry: &syn::ExprIndex) -> Translated {
        let vector = self.operand(&entry.expr)?;
        match &*entry.index {
            Expr::Range(syn::ExprRange { start: Some(start), end: None, .. }) => {
                Ok(format!("(Rust.suffix {vector} {})", self.value(start)?))
            }
            index => Ok(format!("(Rust.get {vector} {})", self.value(index)?)),
        }
    }

    fn repeat(&mut self, repeat: &syn::ExprRepeat) -> Translated {
        Ok(format!("(Rust.repeat {} {})", self.value(&repeat.expr)?, self.value(&repeat.len)?))
    }

    fn conditional(&mut self, choice: &syn::ExprIf) -> Translated {
        if let Some((_, otherwise)) = &choice.else_branch
            && let Expr::Block(otherwise) = &**otherwise
            && let [Stmt::Expr(then, None)] = &choice.then_branch.stmts[..]
            && let [Stmt::Expr(otherwise, None)] = &otherwise.block.stmts[..]
        {
            let condition = self.value(&choice.cond)?;
            return Ok(format!(
                "(if {condition} then {} else {})",
                self.value(then)?,
                self.value(otherwise)?
            ));
        }
        refuse(choice, "an `if` with statements, here,")
    }

    /// `agreement.rs` has the compiler confirm that `+` and `-` are only ever on `usize`.
    fn binary(&mut self, both: &syn::ExprBinary) -> Translated {
        let left = self.value(&both.left)?;
        let right = self.value(&both.right)?;
        let operation = match both.op {
            BinOp::Add(_) => "add",
            BinOp::Sub(_) => "sub",
            BinOp::Div(_) => "div",
            BinOp::Rem(_) => "rem",
            BinOp::BitXor(_) if right == "1" => return Ok(format!("(Rust.xor_1 {left})")),
            BinOp::Eq(_) => return Ok(format!("({left} = {right})")),
            BinOp::Ne(_) => return Ok(format!("({left} <> {right})")),
            BinOp::Lt(_)
            | BinOp::Le(_)
            | BinOp::Gt(_)
            | BinOp::Ge(_)
            | BinOp::And(_)
            | BinOp::Or(_) => {
                return Ok(format!("({left} {} {right})", spelling(&both.op)));
            }
            _ => return refuse(both, "this operator"),
        };
        Ok(format!("(Rust.{operation} {left} {right})"))
    }
}
