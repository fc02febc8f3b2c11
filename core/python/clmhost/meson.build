package_files = [
  '__init__.py',
  '_arguments.py',
  '_ase_journal.py',
  '_ase_model.py',
  '_ase_proposals.py',
  '_ase_rounds.py',
  '_aside.py',
  '_batches.py',
  '_constraints.py',
  '_curves.py',
  '_engine.pyi',
  '_fitting.py',
  '_minimize.py',
  '_objective.py',
  '_plugin.py',
  '_processes.py',
  '_progress.py',
  '_result.py',
  '_search.py',
  '_session.py',
  '_squares.py',
  '_wording.py',
  'ase.py',
  'py.typed',
]
install_data(package_files, install_dir: package_dir)

# The library is linked in, so the package needs no libclm.so, wherever it is installed.
shared_module('_engine', module_sources, library_sources, name_prefix: '', name_suffix: 'abi3.so',
  c_args: '-DPy_LIMITED_API=0x030B0000', include_directories: library_include,
  dependencies: [core, python_headers],
  link_args: '-Wl,--version-script=' + module_exports, link_depends: module_exports,
  install: true, install_dir: package_dir)

# So that the package can be imported where it was built, laid out as in a wheel.
links = {
  'plugins': meson.project_build_root() / 'plugins',
  'conf': meson.project_source_root() / 'conf',
}
foreach name : package_files
  links += {name: meson.current_source_dir() / name}
endforeach
foreach name, target : links
  run_command('ln', '-sfn', target, meson.current_build_dir() / name, check: true)
endforeach
