//! NumPy's arrays in the types that SciPy gives them, so that none is copied.

use numpy::{Complex32, Complex64, Element, PyReadonlyArray1};
use pyo3::prelude::*;
use std::ops::{AddAssign, Mul, Sub};

/// `indptr` and `indices`, or the rows and the columns.
#[derive(FromPyObject)]
pub enum Indices<'py> {
    Narrow(PyReadonlyArray1<'py, i32>, PyReadonlyArray1<'py, i32>),
    Wide(PyReadonlyArray1<'py, i64>, PyReadonlyArray1<'py, i64>),
}

/// LAPACK's four types.
#[derive(FromPyObject)]
pub enum Values<'py> {
    Double(PyReadonlyArray1<'py, f64>),
    DoubleComplex(PyReadonlyArray1<'py, Complex64>),
    Single(PyReadonlyArray1<'py, f32>),
    SingleComplex(PyReadonlyArray1<'py, Complex32>),
}

/// Evaluates `$body` with the two arrays of `$indices` as slices, whatever their type.
macro_rules! with_indices {
    ($indices:expr, |$first:ident, $second:ident| $body:expr) => {
        match &$indices {
            $crate::arrays::Indices::Narrow(first, second) => {
                let ($first, $second) = (first.as_slice()?, second.as_slice()?);
                $body
            }
            $crate::arrays::Indices::Wide(first, second) => {
                let ($first, $second) = (first.as_slice()?, second.as_slice()?);
                $body
            }
        }
    };
}
pub(crate) use with_indices;

/// Evaluates `$body` with the array of `$values`, whatever its type.
macro_rules! with_values {
    ($values:expr, |$array:ident| $body:expr) => {
        match &$values {
            $crate::arrays::Values::Double($array) => $body,
            $crate::arrays::Values::DoubleComplex($array) => $body,
            $crate::arrays::Values::Single($array) => $body,
            $crate::arrays::Values::SingleComplex($array) => $body,
        }
    };
}
pub(crate) use with_values;

/// A real or complex number of either precision.
pub trait Scalar: Element + Copy + Default + PartialEq + AddAssign + Sub<Output = Self> + Mul<Output = Self> {
    const EPSILON: f64;
    const SMALLEST_NORMAL: f64;
    /// The real and the imaginary part.
    fn parts(self) -> (f64, f64);
    fn conjugate(self) -> Self;
    /// Multiplies by one and then the other, in double precision, as their product may overflow.
    fn scaled(self, first: f64, second: f64) -> Self;
    /// |re| + |im|, which LAPACK too takes for the modulus, as it needs no root.
    fn magnitude(self) -> f64;
}

macro_rules! scalar {
    ($real:ty, $complex:ty) => {
        impl Scalar for $real {
            const EPSILON: f64 = <$real>::EPSILON as f64;
            const SMALLEST_NORMAL: f64 = <$real>::MIN_POSITIVE as f64;
            fn parts(self) -> (f64, f64) {
                (self.into(), 0.0)
            }
            fn conjugate(self) -> Self {
                self
            }
            fn scaled(self, first: f64, second: f64) -> Self {
                (f64::from(self) * first * second) as Self
            }
            fn magnitude(self) -> f64 {
                self.abs().into()
            }
        }

        impl Scalar for $complex {
            const EPSILON: f64 = <$real>::EPSILON as f64;
            const SMALLEST_NORMAL: f64 = <$real>::MIN_POSITIVE as f64;
            fn parts(self) -> (f64, f64) {
                (self.re.into(), self.im.into())
            }
            fn conjugate(self) -> Self {
                self.conj()
            }
            fn scaled(self, first: f64, second: f64) -> Self {
                Self::new(self.re.scaled(first, second), self.im.scaled(first, second))
            }
            fn magnitude(self) -> f64 {
                self.re.magnitude() + self.im.magnitude()
            }
        }
    };
}
scalar!(f32, Complex32);
scalar!(f64, Complex64);
