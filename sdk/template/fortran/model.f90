! @NAME@: a problem for clmhost. Put your function in `gradient`, and say in `initial` roughly where
! its minimum may be. Then `clmhost check` tells you whether the gradient is right.
!
! Several threads call these routines at once. If yours write to COMMON blocks, module variables or
! SAVEd ones, see the end of glue.c.
module model
  use iso_c_binding, only: c_double, c_size_t
  implicit none

  integer, parameter :: n = 5 ! the number of variables

contains

  ! Returns the function to minimize, and sets every entry of g to its derivative. This one is a
  ! rippled bowl, whose lowest minimum is 0 at (2, 2, ...). Never STOP: return NaN or infinity
  ! where the function is not defined. If you have no derivatives, see the end of glue.c.
  function gradient(x, g) result(energy) bind(c, name="model_gradient")
    real(c_double), intent(in) :: x(n)
    real(c_double), intent(out) :: g(n)
    real(c_double) :: energy
    real(c_double), parameter :: ripple = 4

    energy = sum((x - 2)**2 + ripple * (1 - cos(3 * (x - 2))))
    g = 2 * (x - 2) + 3 * ripple * sin(3 * (x - 2))
  end function

  ! On entry x holds random numbers between 0 and 1. Turn them into one starting point. Their spread
  ! should cover the region where the minimum may be; it is no bound.
  subroutine initial(x) bind(c, name="model_initial")
    real(c_double), intent(inout) :: x(n)

    x = -10 + 20 * x
  end subroutine

  function variables() bind(c, name="model_variables")
    integer(c_size_t) :: variables

    variables = n
  end function

end module
