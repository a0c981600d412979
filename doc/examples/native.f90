! The native interface, whose exponents survive when the scale underflows:
!
!     gfortran $(pkg-config --variable=fortran_module blatrs) native.f90 $(pkg-config --libs blatrs)
program native
  use, intrinsic :: iso_c_binding
  use blatrs
  implicit none
  integer(c_int64_t), parameter :: n = 2200, columns = 2
  real(c_double), save :: a(n, n)
  real(c_double) :: x(n, columns), rcond
  integer(c_int64_t) :: e(columns)
  integer(c_int) :: status

  a = -1
  x(:, 1) = 1
  x(:, 2) = 8
  status = blatrs_dsolve(blatrs_col_major, blatrs_left, blatrs_upper, blatrs_no_trans, &
                         blatrs_unit, n, columns, a, n, x, n, exponent=e, &
                         options=blatrs_options(threads=2))
  print '(2a, 2(1x, i0))', blatrs_strerror(status), ': A x = 2**e b, with e =', e
  if (status /= blatrs_ok .or. any(e /= [-1229, -1232])) error stop

  status = blatrs_dtrcon(blatrs_col_major, blatrs_norm_one, blatrs_upper, blatrs_unit, &
                         4_c_int64_t, a, n, rcond)
  print '(a, f0.1)', 'the leading 4 by 4 block has condition number ', 1 / rcond
  if (status /= blatrs_ok .or. rcond /= 1d0 / 32) error stop
end program
