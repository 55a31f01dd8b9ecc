target_sources(${target} PRIVATE ${PROJECT_SOURCE_DIR}/cli/plot/polylines.c)
