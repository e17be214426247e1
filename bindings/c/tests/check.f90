! The module against the library: both index types, the elements, the options and an error.
program check
  use bwreorder
  use, intrinsic :: iso_c_binding, only: c_int64_t, c_sizeof
  implicit none
  ! The path 2 - 4 - 1 - 3, and a triangle with a line from one of its corners.
  integer, parameter :: starts(5) = [1, 2, 3, 3, 4], columns(3) = [3, 4, 1]
  integer, parameter :: element_starts(3) = [1, 4, 6], nodes(5) = [1, 2, 4, 1, 3]
  integer, parameter :: long = c_int64_t
  integer :: perm(4), status
  integer(long) :: wide(4)
  type(bwreorder_options) :: options
  type(bwreorder_report) :: report

  call require(c_sizeof(options) == 112 .and. c_sizeof(report) == 208, 'the sizes of the structures')

  options%effort = BWREORDER_EFFORT_FAST
  status = bwreorder_csr64(4_long, int(starts, long), int(columns, long), 1, options, wide, report=report)
  call require(status == BWREORDER_OK .and. all(wide == [2, 4, 1, 3]), '64-bit indices')
  call require(report%before%bandwidth == 3 .and. report%after%bandwidth == 1 .and. report%optimal == 1, 'the report')

  status = bwreorder_elements(4, 2, element_starts, nodes, 1, perm=perm, report=report)
  ! At a bandwidth of 2 the triangle's nodes are consecutive, so the line's end is first or last.
  call require(status == BWREORDER_OK .and. report%after%bandwidth == 2 .and. any(perm([1, 4]) == 3), 'elements')
  status = bwreorder_elements64(4_long, 2_long, int(element_starts, long), int(nodes, long), 1, perm=wide)
  call require(status == BWREORDER_OK .and. all(wide == perm), 'elements with 64-bit indices')

  options = bwreorder_options(start=BWREORDER_START_INPUT, refine=BWREORDER_REFINE_NONE)
  status = bwreorder_csr(4, starts, columns, 1, options, perm, report=report)
  call require(status == BWREORDER_OK .and. report%after%bandwidth == 3, 'the start and the refinement')

  status = bwreorder_csr(4, starts, columns, 1, bwreorder_options(solves=-1), perm)
  call require(status == BWREORDER_BAD_OPTIONS, 'the code of an error')
  call require(index(bwreorder_message(), 'solves') > 0, 'the message of an error')
  ! The path 1 - 2 - 3 - 4, whose ends are coupled.
  block
    use, intrinsic :: iso_c_binding, only: c_loc
    integer, target :: roles(1) = [BWREORDER_LEAD_COUPLE], lead_starts(2) = [1, 3], rows(2) = [1, 4]
    integer :: order(4), sizes(4)
    type(bwreorder_partition) :: found
    if (bwreorder_blocks(4, [1, 2, 3, 4, 4], [2, 3, 4], 1, perm=order, sizes=sizes, partition=found, &
                         leads=bwreorder_leads(1, c_loc(roles), c_loc(lead_starts), c_loc(rows))) /= BWREORDER_OK) &
      error stop 'the blocks are refused'
    if (found%blocks /= 3 .or. any(sizes(:3) /= [1, 2, 1]) .or. nint(found%work) /= 22) error stop 'the blocks are wrong'
  end block
  print '(a)', 'the Fortran interface holds'

contains

  subroutine require(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (.not. holds) error stop 'wrong: '//what
  end subroutine
end program
