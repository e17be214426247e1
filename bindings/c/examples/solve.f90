! Solves a badly numbered convection-diffusion system twice: with bwreorder's solver, and with LAPACK's in its order.
program solve
  use bwreorder
  use, intrinsic :: iso_c_binding, only: c_ptr
  implicit none
  integer, parameter :: nx = 40, ny = 15, n = nx * ny
  integer :: row_starts(n + 1), columns(5 * n), perm(n), pivots(n), info
  double precision :: values(5 * n), f(n), x(n), y(n)
  double precision, allocatable :: ab(:, :)
  type(c_ptr) :: factors
  type(bwreorder_solution_report) :: report
  type(bwreorder_band_shape) :: band
  external :: dgbsv

  call assemble()

  call check(bwreorder_factor(n, row_starts, columns, values, 1, factors=factors))
  call check(bwreorder_solve(factors, BWREORDER_PLAIN, 1, f, x, report))
  call bwreorder_free(factors)
  print '(a, es8.1, a, es8.1)', 'backward error ', report%backward_error, ', rcond ', report%rcond

  call check(bwreorder_csr(n, row_starts, columns, 1, perm=perm))
  call check(bwreorder_band(n, row_starts, columns, values, 1, perm=perm, shape=band))
  allocate (ab(band%rows, n))
  call check(bwreorder_band(n, row_starts, columns, values, 1, perm=perm, shape=band, ab=ab))
  y = f(perm)
  call dgbsv(n, band%lower, band%upper, 1, ab, band%rows, pivots, y, n, info)
  print '(a, i0, a, es8.1)', 'bandwidth ', band%lower, ', difference ', maxval(abs(x(perm) - y))
  if (info /= 0 .or. .not. all(abs(x(perm) - y) < 1d-12) .or. band%lower /= ny) error stop 'the solutions differ'

contains

  subroutine check(code)
    integer, intent(in) :: code
    if (code /= BWREORDER_OK) error stop bwreorder_message()
  end subroutine

  ! Row i belongs to the grid point 7 (i - 1) modulo n. 343 is the inverse of 7 modulo n.
  subroutine assemble()
    integer, parameter :: dx(5) = [0, -1, 1, 0, 0], dy(5) = [0, 0, 0, -1, 1]
    double precision, parameter :: stencil(5) = [4.5d0, -1.5d0, -0.5d0, -1d0, -1d0]
    integer :: row, arm, px, py, next
    next = 1
    do row = 1, n
      row_starts(row) = next
      f(row) = sin(dble(row))
      do arm = 1, 5
        px = mod(mod(7 * (row - 1), n), nx) + dx(arm)
        py = mod(7 * (row - 1), n) / nx + dy(arm)
        if (px < 0 .or. px >= nx .or. py < 0 .or. py >= ny) cycle
        columns(next) = mod(343 * (py * nx + px), n) + 1
        values(next) = stencil(arm)
        next = next + 1
      end do
    end do
    row_starts(n + 1) = next
  end subroutine
end program
