core_sources += files(
  'axis.c',
  'descent.c',
  'descent_plain.c',
  'lagrangian.c',
  'lane_control.c',
  'linear_model.c',
  'marquardt.c',
  'line.c',
  'metric.c',
  'qp.c',
  'secant.c',
  'sqp.c',
  'stationary.c',
  'stencil.c',
  'sweep.c',
)
core_kernels += files('descent_kernel.c')
