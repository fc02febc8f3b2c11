project('clmhost', 'c',
  version: '0.2.0',
  license: ['GPL-3.0-or-later', 'MIT'],
  meson_version: '>= 1.0.0',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2',
    'pkgconfig.relocatable=true'])

cc = meson.get_compiler('c')
add_project_arguments('-D_GNU_SOURCE', '-fno-math-errno', language: 'c')
libm = cc.find_library('m')

# A kernel is compiled once for each of these levels, and one is chosen at run time.
kernel_args = ['-ffp-contract=fast']
cpu_levels = {'portable': kernel_args + ['-DCLM_LEVEL=portable']}
if host_machine.cpu_family() == 'x86_64'
  cpu_levels += {
    'avx2': kernel_args + ['-DCLM_LEVEL=avx2', '-mavx2', '-mfma'],
    'avx512': kernel_args + ['-DCLM_LEVEL=avx512', '-mavx512f', '-mavx512dq', '-mavx512vl', '-mfma'],
  }
endif

plugin_dir = get_option('libdir') / 'clmhost'
program_dir = get_option('libexecdir') / 'clmhost'
conf_dir = get_option('datadir') / 'clmhost' / 'conf'
sdk_dir = get_option('datadir') / 'clmhost' / 'sdk'

wheel = get_option('wheel')
subdir('sdk')
# A plugin's project needs only the SDK, and none of the host's dependencies.
if meson.is_subproject()
  subdir_done()
endif

# The Python that runs Meson, or the one that runs pip.
python = import('python').find_installation(required: get_option('python'), pure: false)
python_headers = dependency('', required: false)
package_dir = 'clmhost'
if python.found() and python.language_version().version_compare('>= 3.11')
  python_headers = python.dependency(required: false).partial_dependency(
    compile_args: true, includes: true)
  package_dir = python.get_install_dir(subdir: 'clmhost')
  # Meson 1.0 gives Debian's folder under any prefix, but Python looks there only under /usr.
  if not wheel and get_option('prefix') != '/usr' and '/python3/dist-packages/' in package_dir
    package_dir = 'lib' / 'python' + python.language_version() / (
      get_option('prefix') == '/usr/local' ? 'dist-packages' : 'site-packages') / 'clmhost'
  endif
endif
with_python = python_headers.found() and cc.has_header('Python.h', dependencies: python_headers)
if get_option('python').enabled() and not with_python
  error('the Python package needs Python 3.11 or later with its headers: install python3-dev')
endif
if wheel
  plugin_dir = package_dir / 'plugins'
  conf_dir = package_dir / 'conf'
  subdir('packaging/wheel')
endif

subdir('core')
subdir('plugins')
if with_python
  subdir('core/python')
endif
install_subdir('conf', install_dir: conf_dir, strip_directory: true)
if wheel
  subdir_done()
endif

# At the top of the build folder, where it finds plugins/ and conf/ beside it.
clmhost = executable('clmhost', cli_sources, dependencies: core, install: true)
executable('clmhost-daemon', server_sources, dependencies: [core, server_deps], install: true,
  install_dir: program_dir)

# A program that links a sanitized library needs the sanitizers too.
sanitizers = get_option('b_sanitize') == 'none' ? [] : ['-fsanitize=' + get_option('b_sanitize')]
libclm = shared_library('clm', library_sources, include_directories: library_include,
  dependencies: core, link_args: '-Wl,--version-script=' + library_exports,
  link_depends: library_exports, soversion: 0, version: meson.project_version(), install: true)
install_headers(library_header, subdir: 'clm')
import('pkgconfig').generate(name: 'clm', description: 'The global optimizer of clmhost',
  libraries: [libclm, sanitizers], install_dir: get_option('libdir') / 'pkgconfig')

run_command('ln', '-sfn', meson.current_source_dir() / 'conf', meson.current_build_dir() / 'conf',
  check: true)

subdir('packaging')
if not get_option('tests').disabled()
  subdir('sdk/examples')
endif
subdir('tests')
