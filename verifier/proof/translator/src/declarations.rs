//! What the sources declare. Every name is declared once, so it means the same in all modules.

use crate::agreement::place;
use crate::{evidence, refuse, spelling};
use std::collections::{BTreeMap, BTreeSet};
use syn::{Attribute, Block, Expr, Fields, FnArg, ImplItem, Item, Signature, TraitItem, Type};

pub const INTEGERS: [&str; 3] = ["u8", "u32", "usize"];
/// The names that the translation takes for the standard library's, or for `threads.rs`.
const RESERVED: [&str; 32] = [
    "Box",
    "Err",
    "None",
    "Ok",
    "Option",
    "Result",
    "Self",
    "Some",
    "Sync",
    "Vec",
    "bool",
    "clear",
    "drop",
    "extend_from_slice",
    "is_empty",
    "is_err",
    "is_none",
    "is_ok",
    "is_some",
    "len",
    "on_threads",
    "push",
    "std",
    "str",
    "strict_add",
    "strict_mul",
    "strict_sub",
    "to_vec",
    "u32",
    "u8",
    "usize",
    "vec",
];
/// Besides documentation, exactly these attributes are allowed. None changes a result, hides a
/// warning of the compiler's, or lets a value be made from nothing.
const ATTRIBUTES: [&str; 9] = [
    "#[derive(Clone)]",
    "#[derive(Debug)]",
    "#[derive(Clone,Copy)]",
    "#[derive(Clone,Copy,Debug)]",
    "#[derive(Clone,Copy,Debug,PartialEq,Eq)]",
    "#[derive(Clone,Copy,Debug,PartialEq,Eq,PartialOrd,Ord,Hash)]",
    "#[inline(never)]",
    "#[repr(align(64))]",
    "#![forbid(unsafe_code)]",
];

#[derive(Default)]
pub struct Declarations {
    /// Structs around one public integer, which become that integer.
    pub newtypes: BTreeSet<String>,
    /// Structs around a formula's bytes, which only the proved code can make.
    pub evidence: BTreeSet<String>,
    pub types: BTreeSet<String>,
    pub traits: BTreeSet<String>,
    pub constants: BTreeMap<String, Expr>,
    /// As `Type::Variant`.
    pub variants: BTreeSet<String>,
    /// By name, which is `Type::name` for an associated function without `self`.
    pub functions: BTreeMap<String, Signature>,
    /// By the same name, the path of the function in the crate.
    pub paths: BTreeMap<String, String>,
    pub trait_methods: BTreeSet<String>,
    names: BTreeSet<String>,
}

/// A function, or with no body a method of a trait.
pub struct Definition<'a> {
    /// The type or the trait that it belongs to.
    pub owner: Option<String>,
    /// Where its `impl` starts.
    pub impl_place: Option<String>,
    pub signature: &'a Signature,
    pub body: Option<&'a Block>,
}

pub fn check_attributes(attributes: &[Attribute]) -> syn::Result<()> {
    let is_allowed = |attribute: &&Attribute| {
        attribute.path().is_ident("doc") || ATTRIBUTES.contains(&spelling(attribute).as_str())
    };
    match attributes.iter().find(|attribute| !is_allowed(attribute)) {
        Some(other) => refuse(other, "this attribute"),
        None => Ok(()),
    }
}

/// Whether the parameter is a `&mut` to something that the proof looks into.
pub fn is_mutable(parameter: &FnArg) -> bool {
    let kind = match parameter {
        FnArg::Receiver(this) => &this.ty,
        FnArg::Typed(typed) => &typed.ty,
    };
    matches!(&**kind, Type::Reference(reference)
        if reference.mutability.is_some() && !matches!(*reference.elem, Type::TraitObject(_)))
}

pub fn definitions(item: &Item) -> syn::Result<Vec<Definition<'_>>> {
    let mut found = Vec::new();
    match item {
        Item::Fn(function) => {
            check_attributes(&function.attrs)?;
            found.push(Definition {
                owner: None,
                impl_place: None,
                signature: &function.sig,
                body: Some(&function.block),
            });
        }
        Item::Impl(block) if evidence::is_accessor(block) => {}
        Item::Impl(block) if block.trait_.is_none() && block.generics.params.is_empty() => {
            check_attributes(&block.attrs)?;
            let owner = Some(spelling(&block.self_ty).replace("<'_>", ""));
            for member in &block.items {
                let ImplItem::Fn(method) = member else { return refuse(member, "this member") };
                check_attributes(&method.attrs)?;
                found.push(Definition {
                    owner: owner.clone(),
                    impl_place: Some(place(block.impl_token.span.start())),
                    signature: &method.sig,
                    body: Some(&method.block),
                });
            }
        }
        Item::Trait(own) if ["", "Sync"].contains(&spelling(&own.supertraits).as_str()) => {
            check_attributes(&own.attrs)?;
            for member in &own.items {
                let TraitItem::Fn(method @ syn::TraitItemFn { default: None, .. }) = member else {
                    return refuse(member, "this member");
                };
                check_attributes(&method.attrs)?;
                let owner = Some(own.ident.to_string());
                found.push(Definition {
                    owner,
                    impl_place: None,
                    signature: &method.sig,
                    body: None,
                });
            }
        }
        Item::Use(_) | Item::Const(_) | Item::Struct(_) | Item::Enum(_) => {}
        _ => return refuse(item, "this item"),
    }
    Ok(found)
}

impl Definition<'_> {
    pub fn name(&self) -> String {
        match (&self.owner, self.signature.receiver()) {
            (Some(owner), None) => format!("{owner}::{}", self.signature.ident),
            _ => self.signature.ident.to_string(),
        }
    }
}

/// A literal, or a constructor around one.
fn is_plain_constant(value: &Expr) -> bool {
    match value {
        Expr::Call(call) => {
            matches!(*call.func, Expr::Path(_)) && call.args.iter().all(is_plain_constant)
        }
        _ => matches!(value, Expr::Lit(_)),
    }
}

/// A function's name in WhyML.
pub fn function_name(name: &str) -> String {
    format!("fn_{}", name.replace("::", "_"))
}

impl Declarations {
    pub fn add(&mut self, module: &str, item: &Item) -> syn::Result<()> {
        for definition in definitions(item)? {
            let name = definition.name();
            if name.contains(char::is_uppercase) && !name.contains("::") {
                return refuse(definition.signature, "a function with capitals in its name");
            }
            self.claim(&name, item)?;
            self.claim(&function_name(&name), item)?;
            self.trait_methods.extend(definition.body.is_none().then(|| name.clone()));
            let owner = definition.owner.map_or(String::new(), |owner| format!("{owner}::"));
            self.paths
                .insert(name.clone(), format!("{module}::{owner}{}", definition.signature.ident));
            self.functions.insert(name, definition.signature.clone());
        }
        match item {
            Item::Const(constant) => {
                check_attributes(&constant.attrs)?;
                if !is_plain_constant(&constant.expr) {
                    return refuse(constant, "a computed constant");
                }
                let name = self.claim_capitalised(&constant.ident)?;
                self.constants.insert(name, (*constant.expr).clone());
            }
            Item::Trait(own) => {
                let name = self.claim_type(&own.ident, &own.generics)?;
                self.traits.insert(name);
            }
            Item::Enum(own) => {
                let name = self.claim_type(&own.ident, &own.generics)?;
                for variant in &own.variants {
                    self.claim(&format!("{name}_{}", variant.ident), variant)?;
                    self.variants.insert(format!("{name}::{}", variant.ident));
                }
                self.types.insert(name);
            }
            Item::Struct(own) => self.add_struct(own)?,
            _ => {}
        }
        Ok(())
    }

    /// Whether a call without a receiver would mean a function of this name.
    pub fn is_free_function(&self, name: &str) -> bool {
        let is_free = |signature: &Signature| signature.receiver().is_none();
        self.functions.get(name).is_some_and(is_free) || ["drop", "on_threads"].contains(&name)
    }

    fn add_struct(&mut self, own: &syn::ItemStruct) -> syn::Result<()> {
        let name = self.claim_type(&own.ident, &own.generics)?;
        let fields = spelling(&own.fields);
        if INTEGERS.iter().any(|integer| fields == format!("(pub{integer})")) {
            self.newtypes.insert(name);
            return Ok(());
        }
        if fields == evidence::FIELDS {
            self.evidence.insert(name.clone());
        } else if let Fields::Named(fields) = &own.fields {
            for field in &fields.named {
                self.claim(&format!(".{}", spelling(&field.ident)), field)?;
            }
        } else {
            return refuse(own, "this struct");
        }
        self.types.insert(name);
        Ok(())
    }

    fn claim_type(&mut self, name: &syn::Ident, generics: &syn::Generics) -> syn::Result<String> {
        if generics.params.len() != generics.lifetimes().count() {
            return refuse(generics, "a generic type");
        }
        self.claim(&format!("type {}", name.to_string().to_lowercase()), name)?;
        self.claim_capitalised(name)
    }

    /// So a lowercase name in a pattern is always a new variable.
    fn claim_capitalised(&mut self, name: &syn::Ident) -> syn::Result<String> {
        if !name.to_string().starts_with(char::is_uppercase) {
            return refuse(name, "a type or a constant in lowercase");
        }
        self.claim(&name.to_string(), name).map(|()| name.to_string())
    }

    fn claim(&mut self, name: &str, syntax: &impl syn::spanned::Spanned) -> syn::Result<()> {
        if RESERVED.contains(&name) || name.contains('#') || !self.names.insert(name.into()) {
            return refuse(syntax, &format!("a second meaning for \"{name}\""));
        }
        Ok(())
    }
}
