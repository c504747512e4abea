// A FUSE pass-through that treats names as APFS does by default: it ignores case and Unicode
// normalisation, keeps the spelling that a file was given, and lets a rename change only that.
//
// usage: caseless-fs <backing directory> <mount point> [FUSE options]
#define _GNU_SOURCE
#define FUSE_USE_VERSION 31

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fuse.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>
#include <utf8proc.h>

// Room for a path whose stored spelling is longer than the one asked for.
#define ROOM (4 * PATH_MAX)

static int backing;

static int result(long status) { return status < 0 ? -errno : (int)status; }

static bool is_ascii(const char *name) {
  while (*name)
    if (*name++ & 0x80) return false;
  return true;
}

// NULL for a name that is not UTF-8.
static char *folded(const char *name) {
  utf8proc_uint8_t *text = NULL;
  utf8proc_map((const utf8proc_uint8_t *)name, 0, &text,
               UTF8PROC_NULLTERM | UTF8PROC_DECOMPOSE | UTF8PROC_CASEFOLD);
  return (char *)text;
}

static bool is_same_name(const char *a, const char *b) {
  if (is_ascii(a) && is_ascii(b)) return strcasecmp(a, b) == 0;
  char *first = folded(a), *second = folded(b);
  bool same = first && second && strcmp(first, second) == 0;
  free(first);
  free(second);
  return same;
}

static bool exists(const char *path) {
  struct stat stats;
  return fstatat(backing, path, &stats, AT_SYMLINK_NOFOLLOW) == 0;
}

// Gives each name in a path the spelling under which it is stored. A new name stays as it is.
static void respell(char *path) {
  char *slash = strrchr(path, '/');
  if (!slash || exists(path)) return;
  char name[PATH_MAX];
  snprintf(name, sizeof name, "%s", slash + 1);
  *slash = '\0';
  respell(path);
  int descriptor = openat(backing, path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW);
  DIR *directory = descriptor < 0 ? NULL : fdopendir(descriptor);
  struct dirent *entry = NULL;
  while (directory && (entry = readdir(directory)) && !is_same_name(entry->d_name, name)) continue;
  strcat(strcat(path, "/"), entry ? entry->d_name : name);
  if (directory) closedir(directory);
}

static char *locate(const char *path, char *room) {
  snprintf(room, PATH_MAX, ".%s", path);
  respell(room);
  return room;
}

// The path in the backing directory. It lasts until the end of the enclosing block.
#define STORED(path) locate(path, (char[ROOM]){0})

// What a user makes is theirs, though root runs the file system.
static int made(int status, const char *stored) {
  if (status < 0) return -errno;
  const struct fuse_context *caller = fuse_get_context();
  if (caller->uid == geteuid()) return 0;
  return result(fchownat(backing, stored, caller->uid, caller->gid, AT_SYMLINK_NOFOLLOW));
}

static void *on_init(struct fuse_conn_info *connection, struct fuse_config *config) {
  (void)connection;
  config->use_ino = 1;
  config->hard_remove = 1;
  config->nullpath_ok = 1;
  // The kernel takes two spellings for two files, so what it cached for one would go stale.
  config->entry_timeout = config->attr_timeout = config->negative_timeout = 0;
  return NULL;
}

static int on_getattr(const char *path, struct stat *stats, struct fuse_file_info *file) {
  if (file) return result(fstat(file->fh, stats));
  if (path[1] && fstatat(backing, path + 1, stats, AT_SYMLINK_NOFOLLOW) == 0) return 0;
  return result(fstatat(backing, STORED(path), stats, AT_SYMLINK_NOFOLLOW));
}

static int on_readlink(const char *path, char *text, size_t size) {
  ssize_t length = readlinkat(backing, STORED(path), text, size - 1);
  if (length < 0) return -errno;
  text[length] = '\0';
  return 0;
}

static int on_mknod(const char *path, mode_t mode, dev_t device) {
  const char *stored = STORED(path);
  return made(mknodat(backing, stored, mode, device), stored);
}

static int on_mkdir(const char *path, mode_t mode) {
  const char *stored = STORED(path);
  return made(mkdirat(backing, stored, mode), stored);
}

static int on_symlink(const char *text, const char *path) {
  const char *stored = STORED(path);
  return made(symlinkat(text, backing, stored), stored);
}

static int on_link(const char *from, const char *to) {
  return result(linkat(backing, STORED(from), backing, STORED(to), 0));
}

static int on_unlink(const char *path) { return result(unlinkat(backing, STORED(path), 0)); }

static int on_rmdir(const char *path) {
  return result(unlinkat(backing, STORED(path), AT_REMOVEDIR));
}

// A file that replaces another takes over the other's spelling.
static int on_rename(const char *from, const char *to, unsigned int flags) {
  char *source = STORED(from), *target = STORED(to);
  if (strcmp(source, target) == 0) strcpy(strrchr(target, '/'), strrchr(to, '/'));
  return result(renameat2(backing, source, backing, target, flags));
}

static int on_chmod(const char *path, mode_t mode, struct fuse_file_info *file) {
  return result(file ? fchmod(file->fh, mode) : fchmodat(backing, STORED(path), mode, 0));
}

static int on_chown(const char *path, uid_t user, gid_t group, struct fuse_file_info *file) {
  if (file) return result(fchown(file->fh, user, group));
  return result(fchownat(backing, STORED(path), user, group, AT_SYMLINK_NOFOLLOW));
}

static int on_utimens(const char *path, const struct timespec times[2],
                      struct fuse_file_info *file) {
  if (file) return result(futimens(file->fh, times));
  return result(utimensat(backing, STORED(path), times, AT_SYMLINK_NOFOLLOW));
}

static int on_truncate(const char *path, off_t size, struct fuse_file_info *file) {
  if (file) return result(ftruncate(file->fh, size));
  int descriptor = openat(backing, STORED(path), O_WRONLY);
  if (descriptor < 0) return -errno;
  int status = result(ftruncate(descriptor, size));
  close(descriptor);
  return status;
}

static int on_open(const char *path, struct fuse_file_info *file) {
  int descriptor = openat(backing, STORED(path), file->flags);
  file->fh = descriptor;
  return descriptor < 0 ? -errno : 0;
}

static int on_create(const char *path, mode_t mode, struct fuse_file_info *file) {
  const char *stored = STORED(path);
  int descriptor = openat(backing, stored, file->flags, mode);
  file->fh = descriptor;
  return made(descriptor, stored);
}

static int on_read(const char *path, char *bytes, size_t size, off_t offset,
                   struct fuse_file_info *file) {
  (void)path;
  return result(pread(file->fh, bytes, size, offset));
}

static int on_write(const char *path, const char *bytes, size_t size, off_t offset,
                    struct fuse_file_info *file) {
  (void)path;
  return result(pwrite(file->fh, bytes, size, offset));
}

static int on_release(const char *path, struct fuse_file_info *file) {
  (void)path;
  return result(close(file->fh));
}

static int on_readdir(const char *path, void *list, fuse_fill_dir_t add, off_t offset,
                      struct fuse_file_info *file, enum fuse_readdir_flags flags) {
  (void)path, (void)offset, (void)flags;
  DIR *directory = fdopendir(dup(file->fh));
  if (!directory) return -errno;
  rewinddir(directory);
  for (struct dirent *entry; (entry = readdir(directory));) {
    struct stat stats = {.st_ino = entry->d_ino, .st_mode = DTTOIF(entry->d_type)};
    add(list, entry->d_name, &stats, 0, 0);
  }
  return result(closedir(directory));
}

static int on_statfs(const char *path, struct statvfs *stats) {
  (void)path;
  return result(fstatvfs(backing, stats));
}

static const struct fuse_operations operations = {
    .init = on_init,       .getattr = on_getattr,   .readlink = on_readlink,
    .mknod = on_mknod,     .mkdir = on_mkdir,       .symlink = on_symlink,
    .link = on_link,       .unlink = on_unlink,     .rmdir = on_rmdir,
    .rename = on_rename,   .chmod = on_chmod,       .chown = on_chown,
    .utimens = on_utimens, .truncate = on_truncate, .open = on_open,
    .create = on_create,   .read = on_read,         .write = on_write,
    .release = on_release, .opendir = on_open,      .readdir = on_readdir,
    .statfs = on_statfs,   .releasedir = on_release,
};

int main(int count, char **arguments) {
  if (count < 3) {
    fputs("usage: caseless-fs <backing directory> <mount point> [FUSE options]\n", stderr);
    return 2;
  }
  backing = open(arguments[1], O_RDONLY | O_DIRECTORY);
  if (backing < 0) {
    perror(arguments[1]);
    return 1;
  }
  // The kernel has applied the caller's umask already.
  umask(0);
  arguments[1] = arguments[0];
  return fuse_main(count - 1, arguments + 1, &operations, NULL);
}
