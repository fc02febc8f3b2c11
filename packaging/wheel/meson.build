# pip cannot install these, so one message names all that are missing.
missing = []
foreach package, header : {
  'libcsv-dev': 'csv.h',
  'libglpk-dev': 'glpk.h',
  'libiniparser-dev': 'iniparser/iniparser.h',
  'libjansson-dev': 'jansson.h',
  'liblbfgs-dev': 'lbfgs.h',
  'libltdl-dev': 'ltdl.h',
  'libsleef-dev': 'sleef.h',
  'zlib1g-dev': 'zlib.h',
}
  missing += cc.has_header(header) ? [] : package
endforeach
missing += cc.find_library('lapack', required: false).found() ? [] : 'liblapack-dev'
missing += find_program('pkg-config', required: false).found() ? [] : 'pkgconf'
missing += import('fs').is_file(get_option('chartjs')) ? [] : 'libjs-chart.js'
if missing.length() > 0
  error('clmhost needs system libraries that are missing. On Debian or Ubuntu: sudo apt install',
    ' '.join(missing))
endif
