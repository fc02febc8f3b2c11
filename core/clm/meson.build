core_sources += files(
  'dynamics_plain.c',
  'integrator.c',
  'interval.c',
  'ring.c',
  'schedule.c',
  'shuffle.c',
  'step_size.c',
)
core_kernels += files('dynamics_kernel.c')
