//! `ratchet_sat._native`: the library's calls, on plain values that can pass between processes.
//! `ratchet_sat/_native.pyi` has the same types for Python.

mod binary;
mod clauses;
mod job;
mod outcome;
mod waiting;

#[pyo3::pymodule(gil_used = false)]
mod _native {
    #[pymodule_export]
    use crate::binary::steps_as_text;
    #[pymodule_export]
    use crate::clauses::{BadList, clause_lines, dimacs};
    #[pymodule_export]
    use crate::job::validate;
    #[pymodule_export]
    use crate::waiting::run;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
