//! Calls: of our own functions, of a few from the standard library, and of `on_threads`.
//!
//! `may_mutate` says whether the call stands where something may change.

use crate::declarations::{function_name, is_mutable};
use crate::function::Function;
use crate::{Translated, all, refuse, spelling};
use syn::spanned::Spanned;
use syn::{Expr, FnArg};

/// Methods that `rust.mlw` has under the same name: those that change their receiver, and the rest.
const CHANGING: [&str; 3] = ["clear", "extend_from_slice", "push"];
const READING: [&str; 10] = [
    "is_empty",
    "is_err",
    "is_none",
    "is_ok",
    "is_some",
    "len",
    "strict_add",
    "strict_mul",
    "strict_sub",
    "to_vec",
];

impl Function<'_> {
    /// A place may be translated twice, as when it is read and then written. It counts once.
    pub fn note_call(&mut self, place: &impl Spanned, callee: &str) {
        self.callees.insert(place.span().start(), callee.into());
    }

    pub fn call(&mut self, call: &syn::ExprCall, may_mutate: bool) -> Translated {
        let name = spelling(&call.func);
        let arguments = Vec::from_iter(&call.args);
        if name == "on_threads" {
            self.note_call(&call.func, &name);
            return self.on_threads(call);
        }
        if self.known.functions.get(&name).is_some_and(|own| own.receiver().is_none()) {
            self.note_call(&call.func, &self.known.paths[&name]);
            return self.own_call(&name, &arguments, may_mutate);
        }
        let arguments = all(arguments, |argument| self.value(argument), " ")?;
        let function = match name.as_str() {
            "Vec::new" => "Rust.empty ()",
            "Vec::with_capacity" => "Rust.with_capacity",
            "drop" => "Rust.drop",
            "std::hint::select_unpredictable" => "Rust.select",
            "u32::from" => "Rust.widen",
            "u32::max" => "Rust.max",
            "usize::from" => "Rust.from_bool",
            "usize::min" => "Rust.min",
            _ => return self.construct(call, &name, &arguments),
        };
        self.note_call(&call.func, &name);
        Ok(format!("({function} {arguments})"))
    }

    /// A variant or a tuple struct, which looks like a call and is none.
    fn construct(&self, call: &syn::ExprCall, name: &str, arguments: &str) -> Translated {
        let constructor = match name {
            "Ok" | "Some" => "Rust.ok",
            "Err" => "Rust.err",
            _ if self.known.newtypes.contains(name) => return Ok(format!("({arguments} : int)")),
            _ if self.evidence_place == Some(call.span().start()) => name,
            _ if self.known.evidence.contains(name) => {
                return refuse(call, "evidence that is not the function's last result");
            }
            _ => &self.variant(name).map_or_else(|| refuse(call, "this function"), Ok)?,
        };
        Ok(format!("({constructor} {arguments})"))
    }

    pub fn method_call(&mut self, call: &syn::ExprMethodCall, may_mutate: bool) -> Translated {
        let name = call.method.to_string();
        if call.turbofish.is_some() {
            return refuse(call, "a generic method");
        }
        if self.known.functions.get(&name).is_some_and(|own| own.receiver().is_some()) {
            self.note_call(&call.method, &self.known.paths[&name]);
            let arguments = Vec::from_iter([&*call.receiver].into_iter().chain(&call.args));
            return self.own_call(&name, &arguments, may_mutate);
        }
        self.note_call(&call.method, &format!(".{name}"));
        let receiver = self.operand(&call.receiver)?;
        let arguments = all(&call.args, |argument| self.value(argument), " ")?;
        let result = format!("(Rust.{name} {receiver} {arguments})");
        if READING.contains(&name.as_str()) {
            Ok(result)
        } else if CHANGING.contains(&name.as_str()) && may_mutate {
            self.store(&call.receiver, &result)
        } else {
            refuse(call, "this method, here,")
        }
    }

    /// Each place that is lent as `&mut` is copied to a variable, and back after the call.
    fn own_call(&mut self, name: &str, arguments: &[&Expr], may_mutate: bool) -> Translated {
        let signature = &self.known.functions[name];
        let is_trait_method = self.known.trait_methods.contains(name);
        self.calls.insert(name.into());
        let mut call = function_name(name);
        let mut copy_in = String::new();
        let mut copy_out = String::new();
        for (at, (argument, parameter)) in arguments.iter().zip(&signature.inputs).enumerate() {
            let is_opaque = is_trait_method && matches!(parameter, FnArg::Receiver(_));
            if is_opaque || !is_mutable(parameter) {
                call += &format!(" {}", self.operand(argument)?);
                continue;
            }
            let place = match argument {
                Expr::Reference(lent) if lent.mutability.is_some() => &lent.expr,
                place => *place,
            };
            if !may_mutate {
                return refuse(argument, "a `&mut` in an operand");
            }
            copy_in += &format!("let ref lent'{at} = {} in ", self.operand(place)?);
            call += &format!(" lent'{at}");
            copy_out += &format!("{}; ", self.store(place, &format!("lent'{at}"))?);
            // Storing evaluates the place again, so an index in it must not have changed.
            if has_index(place)
                && signature.inputs.iter().filter(|input| is_mutable(input)).count() > 1
            {
                return refuse(argument, "an element lent beside another `&mut`");
            }
        }
        let unit = if arguments.is_empty() { " ()" } else { "" };
        match copy_in.is_empty() {
            true => Ok(format!("({call}{unit})")),
            false => Ok(format!("({copy_in}let it' = {call} in {copy_out}it')")),
        }
    }

    /// Any number of calls of the closure, whose results are in `results'`. The closure changes
    /// nothing that the proof looks into, so it does not matter that the calls overlap.
    fn on_threads(&mut self, call: &syn::ExprCall) -> Translated {
        let [count, Expr::Closure(work)] = Vec::from_iter(&call.args)[..] else {
            return refuse(call, "work that is no closure");
        };
        let start =
            format!("let _ = {} in let ref results' = Rust.empty () in", self.value(count)?);
        let invariants = self.invariants();
        let step = format!("results' <- Rust.push results' {}", self.value(&work.body)?);
        Ok(format!("({start} while any bool do\n{invariants}{step} done; results')"))
    }
}

fn has_index(place: &Expr) -> bool {
    spelling(place).contains('[')
}
