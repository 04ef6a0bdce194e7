/** The WASI preview 1 calls that the runtime makes. This file's name is the module that they are imported from. */

export declare function args_get(pointers: usize, text: usize): i32;
export declare function args_sizes_get(count: usize, size: usize): i32;
export declare function environ_get(pointers: usize, text: usize): i32;
export declare function environ_sizes_get(count: usize, size: usize): i32;
export declare function clock_time_get(clock: i32, precision: i64, time: usize): i32;
export declare function fd_close(fd: i32): i32;
export declare function fd_fdstat_get(fd: i32, stat: usize): i32;
export declare function fd_filestat_get(fd: i32, stat: usize): i32;
export declare function fd_filestat_set_size(fd: i32, size: i64): i32;
export declare function fd_pread(fd: i32, vectors: usize, count: i32, offset: i64, done: usize): i32;
export declare function fd_prestat_dir_name(fd: i32, name: usize, length: i32): i32;
export declare function fd_prestat_get(fd: i32, stat: usize): i32;
export declare function fd_pwrite(fd: i32, vectors: usize, count: i32, offset: i64, done: usize): i32;
export declare function fd_read(fd: i32, vectors: usize, count: i32, done: usize): i32;
export declare function fd_sync(fd: i32): i32;
export declare function fd_write(fd: i32, vectors: usize, count: i32, done: usize): i32;
export declare function path_open(
  directory: i32,
  lookup: i32,
  path: usize,
  length: i32,
  flags: i32,
  rights: i64,
  inherited: i64,
  fdFlags: i32,
  fd: usize,
): i32;
export declare function path_rename(
  directory: i32,
  path: usize,
  length: i32,
  newDirectory: i32,
  newPath: usize,
  newLength: i32,
): i32;
export declare function path_unlink_file(directory: i32, path: usize, length: i32): i32;
export declare function poll_oneoff(subscriptions: usize, events: usize, count: i32, done: usize): i32;
export declare function proc_exit(status: i32): void;
export declare function random_get(bytes: usize, length: i32): i32;
export declare function path_filestat_get(directory: i32, lookup: i32, path: usize, length: i32, stat: usize): i32;
export declare function path_create_directory(directory: i32, path: usize, length: i32): i32;
export declare function path_remove_directory(directory: i32, path: usize, length: i32): i32;
