//! How a type gets a form on disk.

use serde::Serialize;
use serde::de::DeserializeOwned;

/// A type that has a form on disk.
pub trait Stored {
    type Form: Serialize + DeserializeOwned;
    fn store(self) -> Self::Form;
    fn load(form: Self::Form) -> Self;
}

/// The notes of a plain proof's stretch take no bytes.
impl Stored for () {
    type Form = ();

    fn store(self) {}

    fn load((): ()) {}
}

impl<T: Stored> Stored for Vec<T> {
    type Form = Vec<T::Form>;

    fn store(self) -> Self::Form {
        self.into_iter().map(T::store).collect()
    }

    fn load(form: Self::Form) -> Self {
        form.into_iter().map(T::load).collect()
    }
}

impl<T: Stored> Stored for Option<T> {
    type Form = Option<T::Form>;

    fn store(self) -> Self::Form {
        self.map(T::store)
    }

    fn load(form: Self::Form) -> Self {
        form.map(T::load)
    }
}

impl<A: Stored, B: Stored> Stored for (A, B) {
    type Form = (A::Form, B::Form);

    fn store(self) -> Self::Form {
        (self.0.store(), self.1.store())
    }

    fn load(form: Self::Form) -> Self {
        (A::load(form.0), B::load(form.1))
    }
}

/// Implements `Stored` from pairs of a live shape and its frozen one. Each shape serves both as a
/// pattern and as an expression. The variables after `with` are converted in turn, and the others
/// are moved.
macro_rules! stored_as {
    ($live:ty => $form:ty; $([$($ours:tt)+] = [$($frozen:tt)+] $(with $($inner:ident),+)?;)+) => {
        impl Stored for $live {
            type Form = $form;

            fn store(self) -> $form {
                match self {
                    $($($ours)+ => {
                        $($(let $inner = $inner.store();)+)?
                        $($frozen)+
                    })+
                }
            }

            fn load(form: $form) -> $live {
                match form {
                    $($($frozen)+ => {
                        $($(let $inner = Stored::load($inner);)+)?
                        $($ours)+
                    })+
                }
            }
        }
    };
}

pub(crate) use stored_as;
