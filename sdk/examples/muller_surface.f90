! The Muller-Brown surface, written as older codes are: its arguments and results are globals.
! SPDX-License-Identifier: MIT
module surface
  use iso_c_binding, only: c_double
  implicit none
  real(c_double) :: position(2), potential, force(2)

contains

  subroutine compute()
    real(c_double), parameter :: height(4) = [-200d0, -100d0, -170d0, 15d0]
    real(c_double), parameter :: a(4) = [-1d0, -1d0, -6.5d0, 0.7d0]
    real(c_double), parameter :: b(4) = [0d0, 0d0, 11d0, 0.6d0]
    real(c_double), parameter :: c(4) = [-10d0, -10d0, -6.5d0, 0.7d0]
    real(c_double), parameter :: x0(4) = [1d0, 0d0, -0.5d0, -1d0]
    real(c_double), parameter :: y0(4) = [0d0, 0.5d0, 1.5d0, 1d0]
    real(c_double) :: dx(4), dy(4), term(4)

    dx = position(1) - x0
    dy = position(2) - y0
    term = height * exp(a * dx**2 + b * dx * dy + c * dy**2)
    potential = sum(term)
    force = -[sum(term * (2 * a * dx + b * dy)), sum(term * (b * dx + 2 * c * dy))]
  end subroutine

  ! All that has to be added to such a code: one routine that C can call.
  function muller_gradient(x, g) result(energy) bind(c)
    real(c_double), intent(in) :: x(2)
    real(c_double), intent(out) :: g(2)
    real(c_double) :: energy

    position = x
    call compute()
    g = -force
    energy = potential
  end function

end module
