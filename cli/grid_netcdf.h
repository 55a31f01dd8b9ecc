/* Grids as CF netCDF, in the form that GMT, CDO and xarray all place correctly. */
#ifndef HAMLS_CLI_GRID_NETCDF_H
#define HAMLS_CLI_GRID_NETCDF_H

#include <hamls/grid.h>

#include "io/output_file.h"

/* Holds one field in memory at a time. */
hamls_status cli_write_grid_netcdf(hamls_context *ctx, const hamls_model *model,
                                   const hamls_grid *grid, hamls_output_file *file);

#endif
