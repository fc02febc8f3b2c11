lbfgs = cc.find_library('lbfgs', has_headers: 'lbfgs.h')

network_levels = []
foreach level, args : cpu_levels
  network_levels += static_library('network-' + level, 'kernel_coarse.c', 'kernel_exact.c',
    c_args: args, dependencies: [sdk, sleef], gnu_symbol_visibility: 'hidden')
endforeach

network = declare_dependency(
  link_with: static_library('network', 'decay.c', 'network.c',
    dependencies: [sdk, libm], link_with: network_levels, gnu_symbol_visibility: 'hidden'),
  dependencies: [sdk, lbfgs, libm, sleef],
  include_directories: include_directories('.'))

mlp_sources = files('dataset.c', 'forecast.c', 'mlp.c', 'picture.c', 'results.c', 'saved.c',
  'selection.c', 'source.c', 'training.c', 'variable.c')
