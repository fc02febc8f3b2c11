core_sources += files('descent.c', 'descent_plain.c', 'lane_control.c')
core_kernels += files('descent_kernel.c')
