//! The native part of the Python package `neutral_engine`. See `docs/python.md`.

mod plain;
mod process;
mod schemas;
mod scripts;
mod template;
mod values;

use pyo3::prelude::*;

// Only threads that hold the GIL take this module's locks, which is what keeps them free across a fork.
#[pymodule(gil_used = true)]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<template::NeutralTemplate>()?;
    module.add("__version__", env!("CARGO_PKG_VERSION"))
}
