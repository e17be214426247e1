! The Fortran view of bwreorder.h, which documents every field. Compile it with your program.
module bwreorder
  use, intrinsic :: iso_c_binding
  implicit none
  private
  public :: bwreorder_csr, bwreorder_csr64, bwreorder_elements, bwreorder_elements64, bwreorder_message
  public :: bwreorder_blocks, bwreorder_set_interrupt
  public :: bwreorder_factor, bwreorder_refactor, bwreorder_solve, bwreorder_free, bwreorder_band
  public :: bwreorder_forward_error, bwreorder_determinant, bwreorder_csr_values

  integer(c_int32_t), parameter, public :: &
    BWREORDER_OK = 0, BWREORDER_BAD_MATRIX = 1, BWREORDER_BAD_OPTIONS = 2, BWREORDER_FAILED = 3, &
    BWREORDER_EFFORT_LEAST = -1, BWREORDER_EFFORT_DEFAULT = 0, BWREORDER_EFFORT_FAST = 1, BWREORDER_EFFORT_HIGH = 2, &
    BWREORDER_DOUBTFUL = 4, BWREORDER_UNSOLVABLE = 5, &
    BWREORDER_MIRROR_NONE = 0, BWREORDER_MIRROR_SYMMETRIC = 1, BWREORDER_MIRROR_HERMITIAN = 2, &
    BWREORDER_METHOD_AUTO = 0, BWREORDER_METHOD_BAND = 1, BWREORDER_METHOD_SPARSE = 2, BWREORDER_DEFINITE = 256, &
    BWREORDER_PLAIN = 0, BWREORDER_TRANSPOSE = 1, BWREORDER_ADJOINT = 2, &
    BWREORDER_STORAGE_GENERAL = 0, BWREORDER_STORAGE_SYMMETRIC = 1, &
    BWREORDER_BORDER_ANY = -1, &
    BWREORDER_LEAD_COUPLE = 0, BWREORDER_LEAD_FIRST = 1, BWREORDER_LEAD_LAST = 2, &
    BWREORDER_OBJECTIVE_BANDWIDTH = 0, BWREORDER_OBJECTIVE_PROFILE = 1, &
    BWREORDER_START_AUTO = 0, BWREORDER_START_RCM = 1, BWREORDER_START_CM = 2, BWREORDER_START_GPS = 3, &
    BWREORDER_START_SLOAN = 4, BWREORDER_START_INPUT = 5, BWREORDER_START_RANDOM = 6, &
    BWREORDER_REFINE_AUTO = 0, BWREORDER_REFINE_NONE = 1, BWREORDER_REFINE_ANNEAL = 2, &
    BWREORDER_REFINE_DUECK_JEFFS = 3, BWREORDER_REFINE_EVOLVE = 4, &
    BWREORDER_EXACT_OFF = 0, BWREORDER_EXACT_AUTO = 1, BWREORDER_EXACT_INTERVAL = 2, &
    BWREORDER_EXACT_PARTITION_TREE = 3, BWREORDER_EXACT_PARTITION_SUBSET = 4

  type, bind(c), public :: bwreorder_options
    real(c_double) :: time_limit = 0
    integer(c_int64_t) :: seed = 0
    integer(c_int32_t) :: effort = 0, start = 0, refine = 0, exact = 0, objective = 0
    integer(c_int32_t) :: separate = 0, block = 0, threads = 0, symmetric = 0, solves = 0, border = 0
    integer(c_int32_t) :: reserved(13) = 0
  end type

  type, bind(c), public :: bwreorder_metrics
    integer(c_int64_t) :: bandwidth, lower, upper, band_rows, profile, max_wavefront
    real(c_double) :: rms_wavefront
  end type

  type, bind(c), public :: bwreorder_border
    integer(c_int64_t) :: rows, bandwidth, lower, upper
  end type

  type, bind(c), public :: bwreorder_report
    type(bwreorder_metrics) :: before, after
    integer(c_int64_t) :: lower_bound, optimal, components
    real(c_double) :: seconds
    type(bwreorder_border) :: border
    integer(c_int64_t) :: reserved(4)
  end type

  ! The three arrays are given by c_loc.
  type, bind(c), public :: bwreorder_leads
    integer(c_int32_t) :: count
    type(c_ptr) :: roles, starts, rows
  end type

  type, bind(c), public :: bwreorder_partition
    integer(c_int64_t) :: blocks
    real(c_double) :: work, work_before
  end type

  type, bind(c), public :: bwreorder_solver_options
    integer(c_int32_t) :: is_complex = 0, mirror = 0, method = 0, solves = 0, threads = 0, unchecked = 0
    integer(c_int32_t) :: reserved(10) = 0
  end type

  type, bind(c), public :: bwreorder_solution_report
    real(c_double) :: backward_error, rcond
    integer(c_int64_t) :: reserved(6)
  end type

  type, bind(c), public :: bwreorder_weights
    integer(c_int32_t) :: is_complex = 0, two_sum = 0
    real(c_double) :: ignore_below = 0, two_sum_before = 0, two_sum_after = 0, two_sum_lower_bound = 0
    integer(c_int64_t) :: ignored_entries = 0
    real(c_double) :: ignored_share_of_norm = 0
    integer(c_int64_t) :: full_bandwidth = 0
  end type

  type, bind(c), public :: bwreorder_band_shape
    integer(c_int32_t) :: storage = 0, lower = 0, upper = 0, rows = 0
  end type

  interface
    ! Each returns BWREORDER_OK, or the code of an error.
    integer(c_int32_t) function bwreorder_csr(n, row_starts, columns, base, options, perm, col_perm, report) bind(c)
      import
      integer(c_int32_t), value :: n, base
      integer(c_int32_t), intent(in) :: row_starts(*), columns(*)
      type(bwreorder_options), intent(in), optional :: options
      integer(c_int32_t), intent(out) :: perm(*)
      integer(c_int32_t), intent(out), optional :: col_perm(*)
      type(bwreorder_report), intent(out), optional :: report
    end function

    integer(c_int32_t) function bwreorder_csr_values(n, row_starts, columns, values, base, options, weights, perm, &
        report) bind(c)
      import
      integer(c_int32_t), value :: n, base
      integer(c_int32_t), intent(in) :: row_starts(*), columns(*)
      type(*), intent(in) :: values(*)
      type(bwreorder_options), intent(in), optional :: options
      type(bwreorder_weights), intent(inout) :: weights
      integer(c_int32_t), intent(out) :: perm(*)
      type(bwreorder_report), intent(out), optional :: report
    end function

    integer(c_int32_t) function bwreorder_csr64(n, row_starts, columns, base, options, perm, col_perm, report) bind(c)
      import
      integer(c_int64_t), value :: n
      integer(c_int32_t), value :: base
      integer(c_int64_t), intent(in) :: row_starts(*), columns(*)
      type(bwreorder_options), intent(in), optional :: options
      integer(c_int64_t), intent(out) :: perm(*)
      integer(c_int64_t), intent(out), optional :: col_perm(*)
      type(bwreorder_report), intent(out), optional :: report
    end function

    integer(c_int32_t) function bwreorder_elements(n, elements, element_starts, nodes, base, options, perm, report) bind(c)
      import
      integer(c_int32_t), value :: n, elements, base
      integer(c_int32_t), intent(in) :: element_starts(*), nodes(*)
      type(bwreorder_options), intent(in), optional :: options
      integer(c_int32_t), intent(out) :: perm(*)
      type(bwreorder_report), intent(out), optional :: report
    end function

    integer(c_int32_t) function bwreorder_elements64(n, elements, element_starts, nodes, base, options, perm, report) bind(c)
      import
      integer(c_int64_t), value :: n, elements
      integer(c_int32_t), value :: base
      integer(c_int64_t), intent(in) :: element_starts(*), nodes(*)
      type(bwreorder_options), intent(in), optional :: options
      integer(c_int64_t), intent(out) :: perm(*)
      type(bwreorder_report), intent(out), optional :: report
    end function

    integer(c_int32_t) function bwreorder_blocks(n, row_starts, columns, base, options, leads, perm, sizes, partition) bind(c)
      import
      integer(c_int32_t), value :: n, base
      integer(c_int32_t), intent(in) :: row_starts(*), columns(*)
      type(bwreorder_options), intent(in), optional :: options
      type(bwreorder_leads), intent(in), optional :: leads
      integer(c_int32_t), intent(out) :: perm(*), sizes(*)
      type(bwreorder_partition), intent(out) :: partition
    end function

    ! `factors` is a type(c_ptr). The values, b, x and ab are real(c_double), or complex(c_double) with is_complex.
    integer(c_int32_t) function bwreorder_factor(n, row_starts, columns, values, base, options, perm, factors) bind(c)
      import
      integer(c_int32_t), value :: n, base
      integer(c_int32_t), intent(in) :: row_starts(*), columns(*)
      type(*), intent(in) :: values(*)
      type(bwreorder_solver_options), intent(in), optional :: options
      integer(c_int32_t), intent(in), optional :: perm(*)
      type(c_ptr), intent(out) :: factors
    end function

    integer(c_int32_t) function bwreorder_refactor(factors, row_starts, columns, values) bind(c)
      import
      type(c_ptr), value :: factors
      integer(c_int32_t), intent(in) :: row_starts(*), columns(*)
      type(*), intent(in) :: values(*)
    end function

    integer(c_int32_t) function bwreorder_solve(factors, operation, sides, b, x, report) bind(c)
      import
      type(c_ptr), value :: factors
      integer(c_int32_t), value :: operation, sides
      type(*), intent(in) :: b(*)
      type(*), intent(inout) :: x(*)
      type(bwreorder_solution_report), intent(out), optional :: report
    end function

    real(c_double) function bwreorder_forward_error(report) bind(c)
      import
      type(bwreorder_solution_report), intent(in) :: report
    end function

    ! `sign` is an array of one value, real or complex as the matrix is.
    integer(c_int32_t) function bwreorder_determinant(factors, sign, logarithm) bind(c)
      import
      type(c_ptr), value :: factors
      type(*), intent(inout) :: sign(*)
      real(c_double), intent(out) :: logarithm
    end function

    subroutine bwreorder_free(factors) bind(c)
      import
      type(c_ptr), value :: factors
    end subroutine

    integer(c_int32_t) function bwreorder_band(n, row_starts, columns, values, base, options, perm, col_perm, shape, ab) bind(c)
      import
      integer(c_int32_t), value :: n, base
      integer(c_int32_t), intent(in) :: row_starts(*), columns(*)
      type(*), intent(in) :: values(*)
      type(bwreorder_solver_options), intent(in), optional :: options
      integer(c_int32_t), intent(in), optional :: perm(*), col_perm(*)
      type(bwreorder_band_shape), intent(inout) :: shape
      type(*), intent(inout), optional :: ab(*)
    end function

    subroutine bwreorder_set_interrupt(should_stop, data) bind(c)
      import
      type(c_funptr), value :: should_stop
      type(c_ptr), value :: data
    end subroutine

    type(c_ptr) function bwreorder_last_error() bind(c)
      import
    end function

    integer(c_size_t) function strlen(text) bind(c)
      import
      type(c_ptr), value :: text
    end function
  end interface

contains

  ! Why this thread's last call failed.
  function bwreorder_message() result(message)
    character(:), allocatable :: message
    character(kind=c_char), pointer :: letters(:)
    type(c_ptr) :: text
    text = bwreorder_last_error()
    call c_f_pointer(text, letters, [strlen(text)])
    allocate (character(size(letters)) :: message)
    message = transfer(letters, message)
  end function
end module
