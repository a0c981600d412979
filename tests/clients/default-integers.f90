! Sizes of the default kind, and arrays of any rank.
program default_integers
  use blatrs_default
  implicit none
  integer, parameter :: n = 2
  double precision :: a(n, n) = reshape([2, 0, 1, 4], [n, n]), b(n, 1) = 8, scale(1), rcond

  if (blatrs_dsolve(blatrs_col_major, blatrs_left, blatrs_upper, blatrs_no_trans, blatrs_non_unit, &
                    n, 1, a, n, b, n, scale) /= blatrs_ok) error stop
  if (blatrs_dtrcon(blatrs_col_major, blatrs_norm_one, blatrs_upper, blatrs_non_unit, n, a, n, &
                    rcond) /= blatrs_ok) error stop
  if (any(b(:, 1) /= [3, 2]) .or. scale(1) /= 1 .or. abs(rcond - 0.4d0) > 1d-15) error stop
end program
