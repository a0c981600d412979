! An unchanged caller of LAPACK's DLATRS. Only the link line is new:
!
!     gfortran relinked.f90 $(pkg-config --libs blatrs-lapack)
program relinked
  implicit none
  integer, parameter :: n = 1100
  double precision, save :: a(n, n)
  double precision :: x(n), cnorm(n), scale
  integer :: info
  external :: dlatrs

  ! Each unknown is twice the one below it, so the first is 2**1099.
  a = -1
  x = 1
  call dlatrs('Upper', 'No transpose', 'Unit', 'N', n, a, n, x, scale, cnorm, info)
  print '(a, i0, a, i0)', 'x(1) = 2**', exponent(x(1)) - 1, ', scale = 2**', exponent(scale) - 1
  if (info /= 0 .or. x(1) /= 2d0**970 .or. scale /= 2d0**(-129)) error stop
end program
