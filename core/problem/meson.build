core_sources += files(
  'batch.c',
  'difference.c',
  'draw.c',
  'evaluator.c',
  'instances.c',
  'library.c',
  'points.c',
  'prior.c',
  'setup.c',
  'shape.c',
  'table_service.c',
  'task.c',
)
