! Calls the solves and estimators of the Fortran module on the matrix [4], or its factor [2].
program every_interface
  use, intrinsic :: iso_c_binding
  use blatrs
  implicit none
  integer(c_int64_t), parameter :: one = 1, zero = 0
  real(c_double) :: x(1), rcond(5)
  complex(c_double_complex) :: z(1) = 8
  integer(c_int64_t) :: e(1)
  integer(c_int) :: results(16)

  x = 524288
  results(1) = blatrs_dgetrs(blatrs_col_major, blatrs_trans, one, one, [4d0], one, [1_c_int32_t], &
                             x, one, exponent=e)
  results(2) = blatrs_dpotrs(blatrs_col_major, blatrs_upper, one, one, [2d0], one, x, one, exponent=e)
  results(3) = blatrs_dsolve_banded(blatrs_lower, blatrs_no_trans, blatrs_non_unit, one, zero, one, &
                                    [4d0], one, x, one, exponent=e)
  results(4) = blatrs_dsolve_shifted(blatrs_col_major, blatrs_left, blatrs_upper, blatrs_no_trans, &
                                     one, one, [4d0], one, [2d0], x, one, exponent=e)
  results(5) = blatrs_dgbcon(blatrs_norm_one, one, zero, zero, [4d0], one, [1_c_int32_t], 4d0, rcond(1))
  results(6) = blatrs_dpbcon(blatrs_upper, one, zero, [2d0], one, 4d0, rcond(2))
  results(7) = blatrs_dtbcon(blatrs_norm_inf, blatrs_upper, blatrs_non_unit, one, zero, [4d0], one, &
                             rcond(3))
  results(8) = blatrs_dsytrs(blatrs_col_major, blatrs_lower, one, one, [4d0], one, [1_c_int32_t], &
                             x, one, exponent=e)
  results(9) = blatrs_zhecon(blatrs_col_major, blatrs_upper, one, [(4d0, 0d0)], one, [1_c_int32_t], &
                             4d0, rcond(4))
  results(10) = blatrs_dsolve_batch(blatrs_col_major, blatrs_left, blatrs_upper, blatrs_no_trans, &
                                    blatrs_non_unit, one, one, [4d0], one, zero, x, one, one, one, exponent=e)
  results(11) = blatrs_dgetrs_batch(blatrs_col_major, blatrs_trans, one, one, [4d0], one, zero, &
                                    [1_c_int32_t], zero, x, one, one, one, exponent=e)
  results(12) = blatrs_dpotrs_batch(blatrs_col_major, blatrs_upper, one, one, [2d0], one, zero, x, one, &
                                    one, one, exponent=e)
  results(13) = blatrs_dgttrs(blatrs_row_major, blatrs_trans, one, one, [0d0], [4d0], [0d0], [0d0], &
                              [1_c_int32_t], x, one, exponent=e)
  results(14) = blatrs_dpttrs(blatrs_col_major, blatrs_upper, one, one, [4d0], [0d0], x, one, exponent=e)
  results(15) = blatrs_dgtcon(blatrs_norm_one, one, [0d0], [4d0], [0d0], [0d0], [1_c_int32_t], 4d0, rcond(5))
  results(16) = blatrs_dsolve_schur(blatrs_col_major, blatrs_trans, one, one, [4d0], one, [(4d0, 2d0)], &
                                    z, one, exponent=e)
  if (z(1) /= (0, 4)) error stop
  call blatrs_set_num_threads(3)
  if (blatrs_get_num_threads() /= 3) error stop
  if (any(results /= blatrs_ok) .or. x(1) /= 1 .or. any(rcond /= 1)) error stop
end program
