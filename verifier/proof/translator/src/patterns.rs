//! Variables, and the patterns that bind them.

use crate::function::Function;
use crate::{Translated, all, refuse, spelling};
use syn::{Ident, Pat};

/// One arm of a `match`, with its body translated.
pub struct Arm {
    pub pattern: Pattern,
    pub body: String,
}

/// A variant and its fields. `_` stands for all other variants.
pub struct Pattern {
    variant: String,
    fields: Vec<Binding>,
}

pub struct Binding {
    pub name: String,
    is_mutable: bool,
}

/// A variable's name. WhyML's keywords, `never`, and names that could capture another, get a `_`.
pub fn local(name: &Ident) -> String {
    let name = name.to_string();
    let is_keyword =
        ["at", "by", "end", "never", "old", "result", "so", "to"].contains(&name.as_str());
    let could_capture = name.starts_with('_') || name.starts_with("fn_") || name.ends_with('_');
    if could_capture {
        format!("v_{name}_")
    } else if is_keyword {
        name + "_"
    } else {
        name
    }
}

impl Binding {
    pub fn to(&self, value: &str) -> String {
        format!("let {}{} = {value} in ", if self.is_mutable { "ref " } else { "" }, self.name)
    }
}

impl Pattern {
    pub fn otherwise() -> Pattern {
        Pattern { variant: "_".into(), fields: Vec::new() }
    }
}

impl Function<'_> {
    /// Declares a variable, which may not hide a function or a `&mut` parameter.
    pub fn declare(&mut self, ident: &Ident) -> syn::Result<()> {
        let name = ident.to_string();
        let is_plain = name.chars().all(|letter| letter.is_ascii_lowercase() || letter == '_');
        if !is_plain || self.known.is_free_function(&name) || self.borrowed.contains(&name) {
            return refuse(ident, "a variable of this name");
        }
        self.locals.insert(name);
        Ok(())
    }

    pub fn binding(&mut self, pattern: &Pat) -> syn::Result<Binding> {
        match pattern {
            Pat::Type(typed) => self.known.kind(&typed.ty).and_then(|_| self.binding(&typed.pat)),
            Pat::Wild(_) => Ok(Binding { name: "_".into(), is_mutable: false }),
            Pat::Ident(syn::PatIdent { ident, mutability, by_ref: None, subpat: None, .. }) => {
                self.declare(ident)?;
                Ok(Binding { name: local(ident), is_mutable: mutability.is_some() })
            }
            _ => refuse(pattern, "this pattern"),
        }
    }

    pub fn pattern(&mut self, pattern: &Pat) -> syn::Result<Pattern> {
        let (name, fields) = match pattern {
            Pat::TupleStruct(tuple) if tuple.qself.is_none() => {
                let fields = tuple.elems.iter().map(|field| self.binding(field));
                (spelling(&tuple.path), fields.collect::<syn::Result<_>>()?)
            }
            _ => (spelling(pattern), Vec::new()),
        };
        match name.as_str() {
            "Ok" | "Some" => Ok(Pattern { variant: "Ok".into(), fields }),
            "Err" | "None" => Ok(Pattern { variant: "Err".into(), fields }),
            _ => match self.variant(&name) {
                Some(variant) => Ok(Pattern { variant, fields }),
                None => refuse(pattern, "this pattern"),
            },
        }
    }

    /// The constructor for a variant of one of our enums.
    pub fn variant(&self, name: &str) -> Option<String> {
        self.known.variants.contains(name).then(|| name.replace("::", "_"))
    }
}

/// A `match`. On a `Result` or an `Option`, the second arm takes whatever the first does not.
pub fn choice(subject: &str, arms: &[Arm]) -> Translated {
    let cases = match arms {
        [first, second] if ["Ok", "Err"].contains(&first.pattern.variant.as_str()) => {
            let test = if first.pattern.variant == "Ok" { "" } else { "not" };
            let (first, second) = (result_arm(first), result_arm(second));
            format!("if {test} (Rust.is_ok it') then ({first}) else ({second})")
        }
        _ => format!("match it' with\n{} end", all(arms, |arm| Ok(variant_arm(arm)), "\n")?),
    };
    Ok(format!("(let it' = {subject} in {cases})"))
}

fn result_arm(arm: &Arm) -> String {
    let part = if arm.pattern.variant == "Ok" { "Rust.content it'" } else { "Rust.error it'" };
    let bindings: String = arm.pattern.fields.iter().map(|field| field.to(part)).collect();
    bindings + &arm.body
}

fn variant_arm(arm: &Arm) -> String {
    let mut names = String::new();
    let mut bindings = String::new();
    for (at, field) in arm.pattern.fields.iter().enumerate() {
        names += &format!(" field'{at}");
        bindings += &field.to(&format!("field'{at}"));
    }
    format!("| {}{names} -> ({bindings}{})", arm.pattern.variant, arm.body)
}
