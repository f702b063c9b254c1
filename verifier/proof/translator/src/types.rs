//! Types and signatures.

use crate::declarations::{Declarations, Definition, INTEGERS, check_attributes, is_mutable};
use crate::patterns::local;
use crate::{Translated, all, refuse, spelling};
use syn::{Expr, Fields, FnArg, GenericArgument, Item, Pat, PathArguments, ReturnType, Type};

/// A type's name in WhyML.
fn type_name(name: &str) -> String {
    format!("t_{}", name.to_lowercase())
}

impl Declarations {
    pub fn declaration(&self, item: &Item) -> Translated {
        let (name, definition) = match item {
            Item::Const(constant) if self.kind(&constant.ty)? != "int" => {
                return refuse(constant, "a constant that is no integer");
            }
            // Nothing is known about what implements a trait.
            Item::Trait(own) => (&own.ident, String::new()),
            Item::Enum(own) => {
                check_attributes(&own.attrs)?;
                let variant = |variant| self.variant(&own.ident, variant);
                (&own.ident, format!("= {}", all(&own.variants, variant, " ")?))
            }
            Item::Struct(own) => {
                check_attributes(&own.attrs)?;
                let name = own.ident.to_string();
                if self.newtypes.contains(&name) {
                    return Ok(String::new());
                } else if self.evidence.contains(&name) {
                    (&own.ident, format!("= {name} (Rust.vec int)"))
                } else {
                    let fields = all(&own.fields, |field| self.field(field), "; ")?;
                    (&own.ident, format!("= {{ {fields} }}"))
                }
            }
            _ => return Ok(String::new()),
        };
        Ok(format!("type {} {definition}\n\n", type_name(&name.to_string())))
    }

    fn field(&self, field: &syn::Field) -> Translated {
        check_attributes(&field.attrs)?;
        let name = field.ident.as_ref().map_or(String::new(), |name| format!("_{name}: "));
        Ok(name + &self.kind(&field.ty)?)
    }

    fn variant(&self, owner: &syn::Ident, variant: &syn::Variant) -> Translated {
        check_attributes(&variant.attrs)?;
        if matches!(variant.fields, Fields::Named(_)) || variant.discriminant.is_some() {
            return refuse(variant, "this variant");
        }
        let fields = all(&variant.fields, |field| self.field(field), " ")?;
        Ok(format!("| {owner}_{} {fields}", variant.ident))
    }

    pub fn kind(&self, kind: &Type) -> Translated {
        match kind {
            // Messages have no bearing on a verdict.
            _ if ["&'staticstr", "()"].contains(&spelling(kind).as_str()) => Ok("unit".into()),
            Type::Reference(reference)
                if reference.mutability.is_none()
                    || matches!(*reference.elem, Type::TraitObject(_)) =>
            {
                self.kind(&reference.elem)
            }
            Type::TraitObject(object) => match object.bounds.first().map(spelling) {
                Some(name) if self.traits.contains(&name) => Ok(type_name(&name)),
                _ => refuse(kind, "this trait"),
            },
            Type::Slice(slice) => Ok(format!("(Rust.vec {})", self.kind(&slice.elem)?)),
            Type::Array(array) if matches!(array.len, Expr::Lit(_) | Expr::Path(_)) => {
                Ok(format!("(Rust.vec {})", self.kind(&array.elem)?))
            }
            Type::Path(path) if path.qself.is_none() && path.path.segments.len() == 1 => {
                self.named_kind(&path.path.segments[0])
            }
            _ => refuse(kind, "this type"),
        }
    }

    fn named_kind(&self, segment: &syn::PathSegment) -> Translated {
        let name = segment.ident.to_string();
        if INTEGERS.contains(&name.as_str()) || self.newtypes.contains(&name) {
            return Ok("int".into());
        } else if name == "bool" {
            return Ok(name);
        } else if self.types.contains(&name) {
            return Ok(type_name(&name));
        }
        let PathArguments::AngleBracketed(list) = &segment.arguments else {
            return refuse(segment, "this type");
        };
        let argument = |argument: &GenericArgument| match argument {
            GenericArgument::Type(inner) => self.kind(inner),
            _ => refuse(argument, "this argument"),
        };
        let arguments = all(&list.args, argument, " ")?;
        match name.as_str() {
            "Vec" => Ok(format!("(Rust.vec {arguments})")),
            "Option" => Ok(format!("(Rust.option {arguments})")),
            "Result" => Ok(format!("(Rust.outcome {arguments})")),
            "Box" if spelling(&list.args).starts_with("dyn") => Ok(arguments),
            _ => refuse(segment, "this type"),
        }
    }

    /// The parameters and the result.
    pub fn signature(&self, definition: &Definition) -> Translated {
        let signature = definition.signature;
        if !spelling(signature).starts_with("fn") || !signature.generics.params.is_empty() {
            return refuse(signature, "this signature");
        }
        let parameters = all(&signature.inputs, |input| self.parameter(input, definition), " ")?;
        let result = match &signature.output {
            ReturnType::Type(_, kind) => self.kind(kind)?,
            ReturnType::Default => "unit".into(),
        };
        Ok(format!("{} : {result}", if parameters.is_empty() { "()" } else { &parameters }))
    }

    fn parameter(&self, parameter: &FnArg, definition: &Definition) -> Translated {
        let mode = if is_mutable(parameter) { "ref " } else { "" };
        match (parameter, &definition.owner) {
            (FnArg::Receiver(_), Some(owner))
                if ["&self", "&mutself"].contains(&spelling(parameter).as_str()) =>
            {
                match self.traits.contains(owner) {
                    true => Ok(format!("(_self: {})", type_name(owner))),
                    false => Ok(format!("({mode}self: {})", type_name(owner))),
                }
            }
            (FnArg::Typed(typed), _) if typed.attrs.is_empty() => {
                let name = match &*typed.pat {
                    Pat::Ident(name) if name.ident == spelling(name) => name,
                    _ => return refuse(parameter, "this parameter"),
                };
                let kind = match &*typed.ty {
                    Type::Reference(reference) if is_mutable(parameter) => &reference.elem,
                    other => other,
                };
                Ok(format!("({mode}{}: {})", local(&name.ident), self.kind(kind)?))
            }
            _ => refuse(parameter, "this parameter"),
        }
    }
}
