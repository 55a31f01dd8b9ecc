#include "io/table/netcdf_library.h"

#include <dlfcn.h>
#include <string.h>

static bool find_function(void *handle, const char *name, void *pointer) {
    void *address = dlsym(handle, name);
    memcpy(pointer, &address, sizeof address);
    return address;
}

/* Releases of netCDF-C differ in their file's name, not in these functions. */
static void *open_library(void) {
    static const char *const names[] = {"libnetcdf.so",    HAMLS_NETCDF_LIBRARY, "libnetcdf.so.22",
                                        "libnetcdf.so.19", "libnetcdf.so.18",    "libnetcdf.so.15"};
    void *handle = NULL;
#ifdef HAMLS_IN_WHEEL
    handle = dlopen("$ORIGIN/../hamls/libhamls-netcdf.so", RTLD_LAZY | RTLD_LOCAL);
#endif
    for (size_t i = 0; !handle && i < sizeof names / sizeof *names; i++)
        handle = dlopen(names[i], RTLD_LAZY | RTLD_LOCAL);
    return handle;
}

hamls_status hamls_netcdf_load(hamls_context *ctx, hamls_netcdf_library *library) {
    void *handle = open_library();
    bool found = handle;
#define FIND(name) found = found && find_function(handle, "nc_" #name, &library->name);
    HAMLS_NETCDF_FUNCTIONS(FIND)
#undef FIND
    if (found) return HAMLS_OK;
    return HAMLS_FAIL(ctx, HAMLS_ERROR_IO,
                      "reading netCDF data needs the netCDF-C library, which can't be loaded. On "
                      "Debian or Ubuntu: apt-get install libnetcdf-dev");
}
