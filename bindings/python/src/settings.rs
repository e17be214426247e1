//! From Python's keywords to the library's options.

use bwreorder::{Error, Options};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict};
use std::time::Duration;

/// A keyword that is absent or `None` keeps its default.
pub fn options(settings: &Bound<PyDict>) -> PyResult<Options> {
    let mut options = Options::default();
    // Threads of the call's own end with it. A lasting pool would hang in a forked child.
    options.threads = Some(bwreorder::cores());
    for (name, value) in settings.iter().filter(|(_, value)| !value.is_none()) {
        let name: String = name.extract()?;
        set(&mut options, &name, &value).map_err(|error| {
            PyValueError::new_err(format!("{name} is out of range or of the wrong type: {}", error.value(value.py())))
        })?;
    }
    Ok(options)
}

fn set(options: &mut Options, name: &str, value: &Bound<PyAny>) -> PyResult<()> {
    match name {
        "effort" => options.effort = choice(value)?,
        "solves" => options.solves = Some(value.extract()?),
        "cholesky" => options.cholesky = value.is_truthy()?,
        "time_limit" => {
            let limit = Duration::try_from_secs_f64(value.extract()?);
            options.time_limit = Some(limit.map_err(|error| PyValueError::new_err(error.to_string()))?);
        }
        "seed" => options.seed = value.extract()?,
        "start" => options.start = choice(value)?,
        "refine" => options.refine = choice(value)?,
        "exact" => options.exact = Some(choice(value)?),
        "objective" => options.objective = choice(value)?,
        "separate" => options.separate = value.is_truthy()?,
        "border" if value.is_instance_of::<PyBool>() => options.border = value.is_truthy()?.then_some(usize::MAX),
        "border" => options.border = Some(value.extract()?),
        "block" => options.block = Some(value.extract()?),
        "couple" => options.couple = value.extract()?,
        "first" => options.first = value.extract()?,
        "last" => options.last = value.extract()?,
        "threads" => options.threads = Some(value.extract()?),
        _ => return Err(PyValueError::new_err("there is no such option")),
    }
    Ok(())
}

fn choice<T: std::str::FromStr<Err = Error>>(value: &Bound<PyAny>) -> PyResult<T> {
    value.extract::<String>()?.parse().map_err(crate::to_python)
}
