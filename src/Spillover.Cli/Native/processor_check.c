/* Runs before the runtime, whose own check aborts without saying what to do. */
#include <stdio.h>
#include <stdlib.h>

__attribute__((constructor)) static void refuse_an_older_processor(void)
{
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2"))
        return;
    fputs("error: This build of Spillover needs a processor with AVX2, and this one has none. Use the baseline build: "
          "'scripts/publish.sh --baseline' makes it, and the R and Python packages take its path from the "
          "environment variable SPILLOVER.\n",
          stderr);
    _Exit(2);
}
