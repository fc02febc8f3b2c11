chartjs = get_option('chartjs')
if not import('fs').is_file(chartjs)
  error('Chart.js 3 is not at', chartjs, '- install libjs-chart.js, or set -Dchartjs=FILE')
endif

page_parts = files(
  'page/style.css',
  'page/elements.js',
  'page/charts.js',
  'page/course.js',
  'page/ensemble.js',
  'page/plot.js',
  'page/scene.js',
  'page/tables.js',
  'page/main.js',
)
core_sources += custom_target('report_page',
  input: ['page/page.html', chartjs, page_parts], output: 'report_page.c',
  command: [find_program('embed.py'), '@OUTPUT@', '@INPUT@'])
core_sources += files('facts.c', 'report.c', 'sentence.c')
