//! LAPACK's four types of numbers.

use faer::complex::{Complex32, Complex64};
use std::ops::{Add, AddAssign, Mul, Sub, SubAssign};

/// A real or complex number of either precision: `f32`, `f64`, [`Complex32`] or [`Complex64`].
pub trait Scalar: Number {}
impl<T: Number> Scalar for T {}

/// What the solver needs of a number. No other crate can name this trait, so none depends on it.
pub trait Number:
    faer::traits::ComplexField
    + bytemuck::Pod
    + Default
    + PartialEq
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + AddAssign
    + SubAssign
{
    /// The same kind of number in double precision.
    type Double: Number;
    const IS_COMPLEX: bool;
    const EPSILON: f64;
    const SMALLEST_NORMAL: f64;

    /// The real and the imaginary part.
    fn parts(self) -> (f64, f64);
    /// A real type ignores the imaginary part.
    fn from_parts(real: f64, imaginary: f64) -> Self;
    fn conjugated(self) -> Self;
    /// |re| + |im|, which LAPACK too takes for the modulus, as it needs no root.
    fn magnitude(self) -> f64;

    #[inline(always)]
    fn of(real: f64) -> Self {
        Self::from_parts(real, 0.0)
    }

    #[inline(always)]
    fn is_nonzero(self) -> bool {
        self != Self::default()
    }

    #[inline(always)]
    fn has_finite_parts(self) -> bool {
        self.parts().0.is_finite() & self.parts().1.is_finite()
    }

    /// Multiplies by one factor and then the other, in double precision, as their product may overflow.
    #[inline(always)]
    fn scaled(self, first: f64, second: f64) -> Self {
        let (real, imaginary) = self.parts();
        Self::from_parts(real * first * second, imaginary * first * second)
    }

    #[inline(always)]
    fn reciprocal(self) -> Self {
        Self::recip_impl(&self)
    }

    fn converted<U: Number>(self) -> U {
        U::from_parts(self.parts().0, self.parts().1)
    }
}

macro_rules! numbers {
    ($real:ty, $complex:ty) => {
        impl Number for $real {
            type Double = f64;
            const IS_COMPLEX: bool = false;
            const EPSILON: f64 = <$real>::EPSILON as f64;
            const SMALLEST_NORMAL: f64 = <$real>::MIN_POSITIVE as f64;

            #[inline(always)]
            fn parts(self) -> (f64, f64) {
                (self.into(), 0.0)
            }
            #[inline(always)]
            fn from_parts(real: f64, _: f64) -> Self {
                real as Self
            }
            #[inline(always)]
            fn conjugated(self) -> Self {
                self
            }
            #[inline(always)]
            fn magnitude(self) -> f64 {
                self.abs().into()
            }
        }

        impl Number for $complex {
            type Double = Complex64;
            const IS_COMPLEX: bool = true;
            const EPSILON: f64 = <$real>::EPSILON as f64;
            const SMALLEST_NORMAL: f64 = <$real>::MIN_POSITIVE as f64;

            #[inline(always)]
            fn parts(self) -> (f64, f64) {
                (self.re.into(), self.im.into())
            }
            #[inline(always)]
            fn from_parts(real: f64, imaginary: f64) -> Self {
                Self::new(real as $real, imaginary as $real)
            }
            #[inline(always)]
            fn conjugated(self) -> Self {
                self.conj()
            }
            #[inline(always)]
            fn magnitude(self) -> f64 {
                self.re.magnitude() + self.im.magnitude()
            }
        }
    };
}
numbers!(f32, Complex32);
numbers!(f64, Complex64);

/// ‖x‖∞, which passes over NaNs.
pub(super) fn largest<T: Number>(values: &[T]) -> f64 {
    values.iter().fold(0.0, |most, value| larger(most, value.magnitude()))
}

/// ‖x‖₁.
pub(super) fn total<T: Number>(values: &[T]) -> f64 {
    values.iter().map(|value| value.magnitude()).sum()
}

/// Unlike `f64::max`, this is one instruction.
#[inline(always)]
pub(super) fn larger(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

pub(super) fn are_finite<T: Number>(values: &[T]) -> bool {
    values.iter().fold(true, |all, value| all & value.has_finite_parts())
}

pub(super) fn conjugate<T: Number>(values: &mut [T]) {
    values.iter_mut().for_each(|value| *value = value.conjugated());
}
