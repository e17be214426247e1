! The status of a call with a negative size, and its message.
subroutine misuse()
  use bwreorder
  implicit none
  integer :: perm(1)
  if (bwreorder_csr(-1, [1], [1], 1, perm=perm) /= BWREORDER_BAD_MATRIX) error stop 'the status is wrong'
  if (index(bwreorder_message(), 'n = -1') == 0) error stop 'the message is wrong'
end subroutine
