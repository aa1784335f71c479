/* Files. Nothing here opens a FIFO or a device, which could block or, as a watchdog does, act. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "host.h"

/* Declares the C string `name` from an argument, or leaves the function. */
#define PATH_ARGUMENT(name, position) \
    char name[PATH_MAX]; \
    if (!get_text(ctx, name, sizeof name, argv[position])) \
    return JS_EXCEPTION

static JSValue absent_or_error(JSContext *ctx)
{
    return errno == ENOENT || errno == ENOTDIR ? JS_UNDEFINED : throw_errno(ctx, errno);
}

static int open_plain(const char *path, int flags)
{
    struct stat file;
    if (stat(path, &file)) {
        if (errno == ENOENT && !(flags & O_CREAT))
            return -1;
    } else if (!S_ISREG(file.st_mode) && !S_ISDIR(file.st_mode)) {
        errno = ENXIO;
        return -1;
    }
    /* musl follows open() with a second call, for kernels too old to know O_CLOEXEC. */
    return openat(AT_FDCWD, path, flags | O_NONBLOCK | O_NOCTTY | O_CLOEXEC, 0600);
}

/* Reads until it has `enough` or meets the end: files in /proc and /sys do not know their size. */
static int read_all(int fd, Buffer *content, size_t enough)
{
    struct stat file;
    if (fstat(fd, &file))
        return -1;
    size_t more = S_ISREG(file.st_mode) && file.st_size > 0 && file.st_size < INT32_MAX
                      ? (size_t)file.st_size + 1
                      : 4096;
    if (more > enough)
        more = enough;
    for (;; more = content->size < content->capacity ? 1 : 4096) {
        if (!buffer_reserve(content, more)) {
            errno = ENOMEM;
            return -1;
        }
        ssize_t count = read(fd, content->data + content->size, content->capacity - content->size);
        if (count <= 0)
            return (int)count;
        content->size += (size_t)count;
        if (content->size >= enough)
            return 0;
        /* There was room for one byte more than the size, so asking again would give nothing. */
        if (content->size == more - 1 && (off_t)content->size == file.st_size)
            return 0;
    }
}

NATIVE(read_file)
{
    PATH_ARGUMENT(path, 0);
    uint32_t enough;
    if (JS_ToUint32(ctx, &enough, argv[1]))
        return JS_EXCEPTION;
    int fd = open_plain(path, O_RDONLY);
    if (fd < 0)
        return absent_or_error(ctx);
    Buffer content = {0};
    JSValue result = read_all(fd, &content, enough ? enough : SIZE_MAX)
                         ? throw_errno(ctx, errno)
                         : buffer_take(ctx, &content);
    free(content.data);
    close(fd);
    return result;
}

/* Only root can give a file away, and in a user namespace only to the ids mapped there. */
static int set_owner(int fd, uid_t uid, gid_t gid)
{
    return !fchown(fd, uid, gid) || errno == EINVAL || (errno == EPERM && geteuid()) ? 0 : -1;
}

static int fill(int fd, const uint8_t *bytes, size_t size, mode_t mode, uid_t uid, gid_t gid)
{
    struct stat file;
    if (fstat(fd, &file) || (file.st_size && ftruncate(fd, 0)))
        return -1;
    if ((file.st_uid != uid || file.st_gid != gid) && set_owner(fd, uid, gid))
        return -1;
    if ((file.st_mode & 07777) != mode && fchmod(fd, mode))
        return -1;
    for (size_t done = 0; done < size;) {
        ssize_t count = write(fd, bytes + done, size - done);
        if (count == 0)
            errno = ENOSPC;
        if (count <= 0)
            return -1;
        done += (size_t)count;
    }
    /* Writing, or changing the owner, may have cleared these two bits. */
    return mode & (S_ISUID | S_ISGID) ? fchmod(fd, mode) : 0;
}

NATIVE(write_file)
{
    PATH_ARGUMENT(path, 0);
    uint32_t mode, uid = geteuid(), gid = getegid();
    if (JS_ToUint32(ctx, &mode, argv[2]) ||
        (!JS_IsUndefined(argv[3]) && JS_ToUint32(ctx, &uid, argv[3])) ||
        (!JS_IsUndefined(argv[4]) && JS_ToUint32(ctx, &gid, argv[4])))
        return JS_EXCEPTION;
    size_t size;
    const uint8_t *bytes = get_bytes(ctx, &size, argv[1]);
    if (!bytes)
        return JS_EXCEPTION;
    int fd = open_plain(path, O_WRONLY | O_CREAT);
    if (fd < 0)
        return throw_errno(ctx, errno);
    if (!fill(fd, bytes, size, mode & 07777, uid, gid))
        return check_call(ctx, close(fd));
    close_quietly(fd);
    return throw_errno(ctx, errno);
}

NATIVE(sync_file)
{
    PATH_ARGUMENT(path, 0);
    int fd = open_plain(path, O_RDONLY);
    if (fd < 0)
        return throw_errno(ctx, errno);
    /* EINVAL: this file system has nothing to sync, as with squashfs. */
    int result = !fsync(fd) || errno == EINVAL ? 0 : -1;
    close_quietly(fd);
    return check_call(ctx, result);
}

NATIVE(stat_file)
{
    PATH_ARGUMENT(path, 0);
    struct stat file;
    if (stat(path, &file))
        return absent_or_error(ctx);
    double fields[] = {file.st_mode, file.st_uid, file.st_gid, (double)file.st_size};
    return new_numbers(ctx, fields, COUNT(fields));
}

NATIVE(read_link)
{
    PATH_ARGUMENT(path, 0);
    char target[PATH_MAX];
    ssize_t size = readlink(path, target, sizeof target);
    if (size < 0)
        return errno == EINVAL ? JS_UNDEFINED : absent_or_error(ctx);
    return JS_NewUint8ArrayCopy(ctx, (uint8_t *)target, (size_t)size);
}

NATIVE(real_path)
{
    PATH_ARGUMENT(path, 0);
    char real[PATH_MAX];
    return realpath(path, real) ? new_bytes(ctx, real) : throw_errno(ctx, errno);
}

NATIVE(list_folder)
{
    PATH_ARGUMENT(path, 0);
    DIR *folder = opendir(path);
    if (!folder)
        return absent_or_error(ctx);
    Buffer names = {0};
    for (struct dirent *entry; errno = 0, (entry = readdir(folder));) {
        if (!buffer_append(&names, entry->d_name, strlen(entry->d_name) + 1)) {
            errno = ENOMEM;
            break;
        }
    }
    JSValue result = errno ? throw_errno(ctx, errno) : buffer_take(ctx, &names);
    free(names.data);
    closedir(folder);
    return result;
}

NATIVE(space)
{
    PATH_ARGUMENT(path, 0);
    struct statvfs fs;
    if (statvfs(path, &fs))
        return throw_errno(ctx, errno);
    double unit = (double)(fs.f_frsize ? fs.f_frsize : fs.f_bsize);
    double sizes[] = {unit * fs.f_blocks, unit * fs.f_bfree, unit * fs.f_bavail};
    return new_numbers(ctx, sizes, COUNT(sizes));
}

NATIVE(rename_file)
{
    PATH_ARGUMENT(from, 0);
    PATH_ARGUMENT(to, 1);
    return check_call(ctx, rename(from, to));
}

NATIVE(remove_file)
{
    PATH_ARGUMENT(path, 0);
    return remove(path) ? absent_or_error(ctx) : JS_TRUE;
}

NATIVE(make_folder)
{
    PATH_ARGUMENT(path, 0);
    uint32_t mode;
    if (JS_ToUint32(ctx, &mode, argv[1]))
        return JS_EXCEPTION;
    struct stat made;
    if (mkdir(path, mode) || stat(path, &made))
        return throw_errno(ctx, errno);
    return check_call(ctx, (made.st_mode & 07777) == mode ? 0 : chmod(path, mode));
}

NATIVE(try_lock)
{
    PATH_ARGUMENT(path, 0);
    int fd = open_plain(path, O_RDONLY);
    if (fd < 0)
        return throw_errno(ctx, errno);
    if (!flock(fd, LOCK_EX | LOCK_NB))
        return JS_NewInt32(ctx, fd);
    close_quietly(fd);
    return errno == EWOULDBLOCK ? JS_UNDEFINED : throw_errno(ctx, errno);
}

const Native file_natives[] = {
    {"readFile", 2, read_file},
    {"writeFile", 5, write_file},
    {"sync", 1, sync_file},
    {"stat", 1, stat_file},
    {"readLink", 1, read_link},
    {"realPath", 1, real_path},
    {"list", 1, list_folder},
    {"space", 1, space},
    {"rename", 2, rename_file},
    {"remove", 1, remove_file},
    {"makeFolder", 2, make_folder},
    {"tryLock", 1, try_lock},
    {0},
};
