//! Memory for factors. What cannot fit is refused before it is touched, as a failed allocation would abort the host.

use crate::error::Failure;
use crate::solve::scalar::Scalar;
use crate::support::memory::memory_limit;
use memmap2::MmapMut;
use std::ops::{Deref, DerefMut};

/// Any machine has this much, and asking takes longer than solving a small system.
const SURELY_FITS: f64 = 5e7;
/// From this size on, a buffer is mapped in huge pages. Faulting in small ones takes as long as a narrow band's LU.
const LEAST_MAPPED_BYTES: usize = 1 << 22;

pub(in crate::solve) fn fits(bytes: f64) -> bool {
    bytes <= SURELY_FITS || memory_limit().is_none_or(|limit| bytes <= limit as f64)
}

pub(in crate::solve) fn shortage(band: Option<f64>, sparse: Option<f64>) -> Failure {
    let is_beyond = |limit: &u64| band.or(sparse).is_some_and(|bytes| bytes > *limit as f64);
    Failure::Memory { band, sparse, limit: memory_limit().filter(is_beyond) }
}

pub(in crate::solve) fn require_room_for_band(bytes: f64) -> Result<(), Failure> {
    if fits(bytes) { Ok(()) } else { Err(shortage(Some(bytes), None)) }
}

/// An array that starts as zeros.
pub(super) enum Buffer<T> {
    Heap(Vec<T>),
    Mapped(MmapMut),
}

impl<T: Scalar> Buffer<T> {
    pub fn new(length: usize) -> Result<Self, Failure> {
        let bytes = length.saturating_mul(size_of::<T>());
        if bytes < LEAST_MAPPED_BYTES {
            return Ok(Self::Heap(vec![T::default(); length]));
        }
        require_room_for_band(bytes as f64)?;
        let map = MmapMut::map_anon(bytes).map_err(|_| shortage(Some(bytes as f64), None))?;
        // Without huge pages it is only slower.
        #[cfg(target_os = "linux")]
        drop(map.advise(memmap2::Advice::HugePage));
        Ok(Self::Mapped(map))
    }

    /// Makes it at least this long, and keeps its first `kept` values.
    pub fn grow(&mut self, length: usize, kept: usize) -> Result<(), Failure> {
        if length > self.len() {
            let mut larger = Self::new(length + length / 2)?;
            larger[..kept].copy_from_slice(&self[..kept]);
            *self = larger;
        }
        Ok(())
    }
}

impl<T: Scalar> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            Self::Heap(values) => values,
            Self::Mapped(map) => bytemuck::cast_slice(map),
        }
    }
}

impl<T: Scalar> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            Self::Heap(values) => values,
            Self::Mapped(map) => bytemuck::cast_slice_mut(map),
        }
    }
}

/// Where some values lie in a [`Store`].
#[derive(Clone, Copy)]
pub(super) struct Place {
    buffer: usize,
    offset: usize,
}

/// Holds panels one after another. It grows when interchanges make U larger than was expected.
pub(super) struct Store<T> {
    buffers: Vec<Buffer<T>>,
    /// How much of the last buffer is taken.
    used: usize,
    capacity: usize,
}

impl<T: Scalar> Store<T> {
    pub fn new(expected: usize) -> Result<Self, Failure> {
        Ok(Self { buffers: vec![Buffer::new(expected)?], used: 0, capacity: expected })
    }

    /// Room for `most` values, of which [`keep`](Self::keep) then takes some.
    pub fn room(&mut self, most: usize) -> Result<&mut [T], Failure> {
        if self.used + most > self.buffers.last().map_or(0, |buffer| buffer.len()) {
            let length = most.max(self.capacity / 4);
            self.capacity += length;
            require_room_for_band(self.capacity as f64 * size_of::<T>() as f64)?;
            self.buffers.push(Buffer::new(length)?);
            self.used = 0;
        }
        Ok(&mut self.buffers.last_mut().expect("there is always one")[self.used..][..most])
    }

    pub fn keep(&mut self, count: usize) -> Place {
        let place = Place { buffer: self.buffers.len() - 1, offset: self.used };
        self.used += count;
        place
    }

    #[inline]
    pub fn get(&self, place: Place, count: usize) -> &[T] {
        &self.buffers[place.buffer][place.offset..][..count]
    }
}
