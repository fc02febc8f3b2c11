# Debian 12 has no pkg-config file for these three.
libraries = []
foreach name, header : {'glpk': 'glpk.h', 'ltdl': 'ltdl.h', 'iniparser': 'iniparser/iniparser.h'}
  found = dependency(name, required: false, method: 'pkg-config')
  libraries += found.found() ? found : cc.find_library(name, has_headers: header)
endforeach
libraries += [dependency('dl'), dependency('jansson'), dependency('zlib')]
# Debian keeps the reference libraries in folders of their own; see base/dense.h.
multiarch = run_command(cc.cmd_array(), '-print-multiarch', check: false).stdout().strip()
foreach name : ['lapack', 'blas']
  reference = '/usr/lib' / multiarch / name / 'lib' + name + '.a'
  libraries += (import('fs').exists(reference) ? declare_dependency(link_args: reference)
                                               : cc.find_library(name))
endforeach

core_include = include_directories('.')
core_deps = [sdk, libm, libraries, dependency('threads')]
core_sources = []
core_kernels = []

# Each folder adds to the lists above, and imports only from those before it.
folders = ['base', 'table', 'config', 'problem', 'local', 'clm', 'strategy', 'search', 'run',
           'library']
folders += wheel ? ['report'] : ['process', 'ranks', 'report', 'check', 'daemon']
foreach folder : folders
  subdir(folder)
endforeach

core_levels = []
foreach level, args : cpu_levels
  core_levels += static_library('core-' + level, core_kernels,
    c_args: args, dependencies: sdk, include_directories: core_include)
endforeach

core = declare_dependency(
  link_with: static_library('core', core_sources,
    dependencies: core_deps, include_directories: core_include, link_with: core_levels),
  dependencies: core_deps,
  include_directories: core_include)

if not wheel
  subdir('cli')
endif
