//! The two forms in which the kernel may touch evidence, so that its theorems cover all there is.

use crate::declarations::Declarations;
use crate::spelling;
use syn::{Block, Expr, ImplItem, ItemImpl, Stmt};

/// The fields of a struct that is evidence: the bytes of its formula, which only the kernel can set.
pub const FIELDS: &str = "(pub(super)Vec<u8>)";

/// Whether this is just the method that shows those bytes. It is not translated, so proved code can
/// neither call it nor change it.
pub fn is_accessor(block: &ItemImpl) -> bool {
    let [ImplItem::Fn(method)] = &block.items[..] else { return false };
    let is_plain = block.trait_.is_none() && block.attrs.is_empty();
    is_plain
        && method.attrs.iter().all(|attribute| attribute.path().is_ident("doc"))
        && spelling(&method.sig) == "fnformula(&self)->&[u8]"
        && spelling(&method.block) == "{&self.0}"
}

/// The one place where a function may make evidence: `Ok(evidence)` or `Ok(Struct { evidence })` as
/// its last expression. Evidence that was made earlier could leave through a trait or an error.
pub fn in_result<'a>(body: &'a Block, known: &Declarations) -> Option<&'a syn::ExprCall> {
    let Some(Stmt::Expr(Expr::Call(last), None)) = body.stmts.last() else { return None };
    let parts = match last.args.first().filter(|_| spelling(&last.func) == "Ok")? {
        Expr::Struct(record) => Vec::from_iter(record.fields.iter().map(|field| &field.expr)),
        whole => vec![whole],
    };
    parts.into_iter().find_map(|part| match part {
        Expr::Call(call) if known.evidence.contains(&spelling(&call.func)) => Some(call),
        _ => None,
    })
}
