/* Preloaded, this has every path with a folder named nfs in it pass for NFS. */
#include <linux/magic.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/vfs.h>
#include <unistd.h>

int statfs(const char *file, struct statfs *buf)
{
    int status = (int)syscall(SYS_statfs, file, buf);
    if (status == 0 && strstr(file, "/nfs/"))
        buf->f_type = NFS_SUPER_MAGIC;
    return status;
}
