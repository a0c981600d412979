#include "blatrs.h"

#include <stdio.h>

int main(void)
{
    return puts(blatrs_kernel_name()) == EOF;
}
