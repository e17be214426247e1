//! From Python's keywords to the library's options.

use bwreorder::solve::{Plan, Settings};
use bwreorder::{Error, Options, Permutation};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict};
use std::time::Duration;

/// A keyword that is absent or `None` keeps its default.
pub fn options(settings: &Bound<PyDict>) -> PyResult<Options> {
    let mut options = Options::default();
    // Threads of the call's own end with it. A lasting pool would hang in a forked child.
    options.threads = Some(bwreorder::cores());
    for_each(settings, |name, value| set(&mut options, name, value)).map(|()| options)
}

/// The same for the solver.
pub fn for_solver(keywords: &Bound<PyDict>) -> PyResult<Settings> {
    let mut settings = Settings::default();
    settings.threads = Some(bwreorder::cores());
    for_each(keywords, |name, value| set_for_solver(&mut settings, name, value)).map(|()| settings)
}

fn for_each(keywords: &Bound<PyDict>, mut set: impl FnMut(&str, &Bound<PyAny>) -> PyResult<()>) -> PyResult<()> {
    keywords.iter().filter(|(_, value)| !value.is_none()).try_for_each(|(name, value)| {
        let name: String = name.extract()?;
        set(&name, &value).map_err(|error| {
            PyValueError::new_err(format!("{name} is out of range or of the wrong type: {}", error.value(value.py())))
        })
    })
}

fn set_for_solver(settings: &mut Settings, name: &str, value: &Bound<PyAny>) -> PyResult<()> {
    match name {
        "method" => settings.method = choice(value)?,
        "solves" => settings.solves = value.extract()?,
        "check" => settings.check = value.is_truthy()?,
        "componentwise" => settings.componentwise = value.is_truthy()?,
        "definite" => settings.definite = value.is_truthy()?,
        "perm" => settings.order = Some(permutation(value.extract()?)?),
        "plan" => {
            let mut plan = Plan::default();
            let (rows, columns): (Option<_>, Option<_>);
            (plan.is_sparse, rows, columns, plan.border) = value.extract()?;
            (plan.rows, plan.columns) = (rows.map(permutation).transpose()?, columns.map(permutation).transpose()?);
            settings.plan = Some(plan);
        }
        "threads" => settings.threads = Some(value.extract()?),
        _ => return Err(PyValueError::new_err("there is no such option")),
    }
    Ok(())
}

fn permutation(old_of_new: PyReadonlyArray1<i32>) -> PyResult<Permutation> {
    Permutation::from_old_of_new(old_of_new.as_array().iter().map(|&old| old as u32).collect())
        .map_err(crate::to_python)
}

fn set(options: &mut Options, name: &str, value: &Bound<PyAny>) -> PyResult<()> {
    match name {
        "effort" => options.effort = choice(value)?,
        "solves" => options.solves = Some(value.extract()?),
        "time_limit" => {
            let limit = Duration::try_from_secs_f64(value.extract()?);
            options.time_limit = Some(limit.map_err(|error| PyValueError::new_err(error.to_string()))?);
        }
        "seed" => options.seed = value.extract()?,
        "start" => options.start = choice(value)?,
        "refine" => options.refine = choice(value)?,
        "exact" => options.exact = Some(choice(value)?),
        "objective" => options.objective = choice(value)?,
        "ignore_below" => options.ignore_below = Some(value.extract()?),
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
