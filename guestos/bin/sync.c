/* sync: starts every delayed write. */
#include <unistd.h>

int main(void)
{
    sync();
    return 0;
}
