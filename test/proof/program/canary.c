/* Commits the fault that its argument names, to show that a sanitizer's report would be seen. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv)
{
    if (argc > 1 && !strcmp(argv[1], "overflow")) {
        volatile int largest = INT_MAX;
        return largest + argc;
    }
    char *volatile freed = malloc(1);
    free(freed);
    return *freed;
}
